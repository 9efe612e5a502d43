//! The JSON grammar, without recursion.

use super::{Kind, Slot};
use crate::Error;
use crate::error::quoted;
use crate::input::framing::is_blank;
use crate::limits::MAX_NESTING;

/// Appends the document at `start` to `slots`, and returns where it ends.
pub(super) fn document(
    text: &str,
    start: usize,
    slots: &mut Vec<Slot>,
    max_slots: usize,
) -> Result<usize, Error> {
    let mut scanner = Scanner { text, at: start };
    if !matches!(scanner.peek(), b'{' | b'[') {
        return Err(scanner.not_a_document());
    }
    let mut next = Slot {
        kind: Kind::Null,
        is_key_escaped: false,
        key_length: 0,
        key: 0,
        parent: slots.len() as u32,
        start: 0,
        end: 0,
    };
    let mut depth = 0;
    loop {
        if slots.len() >= max_slots {
            return Err(scanner
                .error("limit-exceeded", "the input is past the limit of 8,000,000 JSON values".into()));
        }
        next.start = scanner.at as u32;
        next.kind = scanner.value()?;
        next.end = scanner.at as u32;
        let mut finished = slots.len();
        slots.push(next);
        scanner.skip_space();

        if matches!(next.kind, Kind::Array | Kind::Object) {
            if depth == MAX_NESTING {
                return Err(
                    scanner.error("limit-exceeded", "the JSON is past the nesting limit of 128".into())
                );
            }
            if !scanner.eat(closer(next.kind)) {
                depth += 1;
                let container = next.kind;
                (next.parent, next.key) = (finished as u32, 0);
                scanner.member_key(container, &mut next)?;
                continue;
            }
            slots[finished].end = slots.len() as u32;
        }

        // Close containers until one goes on with a comma.
        loop {
            if depth == 0 {
                return Ok(scanner.at);
            }
            scanner.skip_space();
            let Slot { parent, key, .. } = slots[finished];
            let container = slots[parent as usize].kind;
            if scanner.eat(b',') {
                scanner.skip_space();
                (next.parent, next.key) = (parent, key + 1);
                scanner.member_key(container, &mut next)?;
                break;
            }
            if !scanner.eat(closer(container)) {
                return Err(scanner.expected(if container == Kind::Array {
                    "a comma or ]"
                } else {
                    "a comma or }"
                }));
            }
            finished = parent as usize;
            slots[finished].end = slots.len() as u32;
            depth -= 1;
        }
    }
}

fn closer(container: Kind) -> u8 {
    if container == Kind::Array { b']' } else { b'}' }
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl Scanner<'_> {
    /// Zero at the end, which no rule accepts.
    #[inline(always)]
    fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == byte;
        self.at += usize::from(is_next);
        is_next
    }

    fn rest(&self) -> &str {
        self.text.get(self.at..).unwrap_or_default()
    }

    #[inline(always)]
    fn skip_space(&mut self) {
        loop {
            match self.peek() {
                b' ' | b'\n' | b'\r' | b'\t' => self.at += 1,
                0x80.. => return self.skip_pasted_space(),
                _ => return,
            }
        }
    }

    #[cold]
    fn skip_pasted_space(&mut self) {
        self.at = self.text.len() - self.rest().trim_start_matches(is_blank).len();
    }

    /// Reads `"key":` in an object; does nothing in an array.
    #[inline(always)]
    fn member_key(&mut self, container: Kind, slot: &mut Slot) -> Result<(), Error> {
        if container == Kind::Array {
            (slot.key_length, slot.is_key_escaped) = (0, false);
            return Ok(());
        }
        if self.peek() != b'"' {
            return Err(self.expected("a field name in double quotes"));
        }
        let start = self.at + 1;
        slot.is_key_escaped = self.string()? == Kind::EscapedText;
        slot.key = start as u32;
        // No field that anyone looks up is this long, so an overlong key is kept as an empty one.
        slot.key_length = u16::try_from(self.at - 1 - start).unwrap_or(0);
        self.skip_space();
        if !self.eat(b':') {
            return Err(self.expected("a colon"));
        }
        self.skip_space();
        Ok(())
    }

    /// Reads a whole scalar, or the bracket that opens a container.
    #[inline(always)]
    fn value(&mut self) -> Result<Kind, Error> {
        let (word, kind) = match self.peek() {
            b'"' => return self.string(),
            b'-' | b'0'..=b'9' => return self.number(),
            bracket @ (b'{' | b'[') => {
                self.at += 1;
                return Ok(if bracket == b'{' { Kind::Object } else { Kind::Array });
            }
            b't' => ("true", Kind::True),
            b'f' => ("false", Kind::False),
            _ => ("null", Kind::Null),
        };
        if !self.rest().starts_with(word) {
            if word.starts_with(self.rest()) {
                self.at = self.text.len();
            }
            return Err(self.expected("a value"));
        }
        self.at += word.len();
        Ok(kind)
    }

    #[inline]
    fn string(&mut self) -> Result<Kind, Error> {
        let mut kind = Kind::Text;
        self.at += 1;
        loop {
            self.skip_plain_text();
            match self.peek() {
                b'"' => {
                    self.at += 1;
                    return Ok(kind);
                }
                b'\\' => {
                    kind = Kind::EscapedText;
                    self.escape()?;
                }
                0..0x20 => return Err(self.expected("a closing quote")),
                _ => self.at += 1,
            }
        }
    }

    /// Passes, eight bytes at a time, text with no quote, backslash or control code.
    #[inline(always)]
    fn skip_plain_text(&mut self) {
        const ONES: u64 = u64::MAX / 255;
        while let Some(chunk) = self.text.as_bytes().get(self.at..).and_then(<[u8]>::first_chunk) {
            let bytes = u64::from_le_bytes(*chunk);
            let below = |bytes: u64, bound: u64| bytes.wrapping_sub(ONES * bound) & !bytes;
            let stops =
                below(bytes, 0x20) | below(bytes ^ (ONES * 0x22), 1) | below(bytes ^ (ONES * 0x5c), 1);
            let plain = (stops & (ONES << 7)).trailing_zeros() as usize / 8;
            self.at += plain;
            if plain < 8 {
                return;
            }
        }
    }

    fn escape(&mut self) -> Result<(), Error> {
        self.at += 1;
        if self.eat(b'u') {
            for _ in 0..4 {
                if !self.peek().is_ascii_hexdigit() {
                    return Err(self.expected("four hexadecimal digits after \\u"));
                }
                self.at += 1;
            }
        } else if matches!(self.peek(), b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't') {
            self.at += 1;
        } else {
            return Err(self.expected("an escape such as \\n or \\\\"));
        }
        Ok(())
    }

    fn number(&mut self) -> Result<Kind, Error> {
        self.eat(b'-');
        if !self.eat(b'0') {
            self.digits()?;
        }
        if self.eat(b'.') {
            self.digits()?;
        }
        if self.eat(b'e') || self.eat(b'E') {
            let _ = self.eat(b'+') || self.eat(b'-');
            self.digits()?;
        }
        Ok(Kind::Number)
    }

    fn digits(&mut self) -> Result<(), Error> {
        let start = self.at;
        while self.peek().is_ascii_digit() {
            self.at += 1;
        }
        if self.at == start { Err(self.expected("a digit")) } else { Ok(()) }
    }

    fn error(&self, code: &'static str, message: String) -> Error {
        Error::new(code, message).at_offset(self.text, self.at)
    }

    /// Names one character at most, since the text around a fault may be private.
    #[cold]
    fn expected(&self, what: &str) -> Error {
        let Some(found) = self.rest().trim_end_matches(is_blank).chars().next() else {
            return self
                .error("truncated-json", format!("the JSON is cut off: it ends where {what} should follow"));
        };
        let follows_comma = self.text.get(..self.at).is_some_and(|before| before.trim_end().ends_with(','));
        let cause = match found {
            '}' | ']' if follows_comma => format!("a trailing comma before {found} is not allowed"),
            '“' | '”' | '„' | '‘' | '’' => {
                "curly quotes, as word processors write them, must be straight ones".into()
            }
            '\'' => "text must be in double quotes, not single ones".into(),
            '/' | '#' => "comments are not allowed".into(),
            '\n' | '\r' => format!("expected {what}, but the line ends; it may have been wrapped"),
            '\0'..' ' => format!("expected {what}, found a control character"),
            _ => format!("expected {what}, found {}", quoted(found.encode_utf8(&mut [0; 4]))),
        };
        self.error("invalid-json", format!("not valid JSON: {cause}"))
    }

    #[cold]
    fn not_a_document(&self) -> Error {
        let cause = match self.rest().as_bytes() {
            [b'<', ..] => "this is HTML or XML, perhaps an error or login page",
            [b'"', b'{' | b'[', ..] => "this is JSON inside a quoted string; decode it once more",
            [b'$' | b'>' | b'%', b' ', ..] | [b'P', b'S', b' ', ..] => {
                "this line is a shell prompt; remove it"
            }
            _ => return self.expected("{ or ["),
        };
        self.error("invalid-json", format!("not JSON: {cause}"))
    }
}
