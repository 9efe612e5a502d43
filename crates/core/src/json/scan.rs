//! The JSON grammar, without recursion.

use super::lookup::key_mark;
use super::node::unescape;
use super::{Kind, Slot};
use crate::Error;
use crate::error::quoted;
use crate::input::framing::is_blank;
use crate::limits::MAX_NESTING;

/// Appends the document at `start` to `slots` and `key_marks`, and returns where it ends.
#[inline(never)]
pub(super) fn document(
    text: &str,
    start: usize,
    slots: &mut Vec<Slot>,
    key_marks: &mut Vec<u8>,
    max_slots: usize,
) -> Result<usize, Error> {
    let mut scanner = Scanner { text, at: start };
    if !matches!(scanner.peek(), b'{' | b'[') {
        return Err(scanner.place().not_a_document());
    }
    let mut next = Slot { kind: Kind::Null, has_escaped_key: false, parent: 0, key: 0, start: 0, end: 0 };
    let (mut parent, mut depth, mut is_in_array) = (slots.len(), 0, true);
    loop {
        let mut mark = 0;
        if !is_in_array {
            next.key = scanner.at as u32 + 1;
            (mark, next.has_escaped_key) = scanner.key()?;
        }
        if slots.len() >= max_slots {
            return Err(scanner.place().past_limit("the input is past the limit of 8,000,000 JSON values"));
        }
        next.start = scanner.at as u32;
        next.kind = scanner.value()?;
        let is_container = matches!(next.kind, Kind::Array | Kind::Object);
        next.end = if is_container { slots.len() + 1 } else { scanner.at } as u32;
        next.parent = parent as u32;
        slots.push(next);
        key_marks.push(mark);

        if is_container {
            scanner.skip_space();
            if depth == MAX_NESTING {
                return Err(scanner.place().past_limit("the JSON is past the nesting limit of 128"));
            }
            if !scanner.eat(closer(next.kind == Kind::Array)) {
                depth += 1;
                is_in_array = next.kind == Kind::Array;
                (parent, next.key) = (slots.len() - 1, 0);
                continue;
            }
        }

        // Close containers until one goes on with a comma.
        loop {
            if depth == 0 {
                return Ok(scanner.at);
            }
            scanner.skip_space();
            if scanner.eat(b',') {
                scanner.skip_space();
                next.key += 1;
                break;
            }
            if !scanner.eat(closer(is_in_array)) {
                return Err(scanner.expected(if is_in_array { "a comma or ]" } else { "a comma or }" }));
            }
            let end = slots.len() as u32;
            let closed = &mut slots[parent];
            (closed.end, parent, next.key) = (end, closed.parent as usize, closed.key);
            is_in_array = slots[parent].kind == Kind::Array;
            depth -= 1;
        }
    }
}

#[inline(always)]
fn closer(is_array: bool) -> u8 {
    if is_array { b']' } else { b'}' }
}

/// Its methods are all inlined and its address is never taken, so that it stays in registers.
struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    fn place(&self) -> Place<'a> {
        Place { text: self.text, at: self.at }
    }

    #[inline(always)]
    fn expected(&self, what: &str) -> Error {
        self.place().expected(what)
    }

    /// Zero at the end, which no rule accepts.
    #[inline(always)]
    fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == byte;
        if is_next {
            self.at += 1;
        }
        is_next
    }

    #[inline(always)]
    fn skip_space(&mut self) {
        // As a signed byte, both ASCII's spaces and all that is not ASCII are at most a space.
        while self.peek() as i8 <= b' ' as i8 {
            match self.peek() {
                b' ' | b'\n' | b'\r' | b'\t' => self.at += 1,
                0x80.. => return self.at = self.place().after_pasted_space(),
                _ => return,
            }
        }
    }

    /// Reads `"key":`, and returns its mark and whether it has an escape.
    #[inline(always)]
    fn key(&mut self) -> Result<(u8, bool), Error> {
        if self.peek() != b'"' {
            return Err(self.expected("a field name in double quotes"));
        }
        let start = self.at + 1;
        let key = match self.string()? {
            Kind::Text => (key_mark(&self.text.as_bytes()[start..self.at - 1]), false),
            _ => (escaped_key_mark(&self.text[start..self.at - 1]), true),
        };
        self.skip_space();
        if !self.eat(b':') {
            return Err(self.expected("a colon"));
        }
        self.skip_space();
        Ok(key)
    }

    /// Reads a whole scalar, or the bracket that opens a container.
    #[inline(always)]
    fn value(&mut self) -> Result<Kind, Error> {
        if self.peek() == b'"' {
            return self.string();
        }
        let (length, kind) = match self.text.as_bytes().get(self.at..).unwrap_or_default() {
            [b'-' | b'0'..=b'9', ..] => return self.number(),
            [b'{', ..] => (1, Kind::Object),
            [b'[', ..] => (1, Kind::Array),
            [b'n', b'u', b'l', b'l', ..] => (4, Kind::Null),
            [b't', b'r', b'u', b'e', ..] => (4, Kind::True),
            [b'f', b'a', b'l', b's', b'e', ..] => (5, Kind::False),
            _ => return Err(self.place().not_a_value()),
        };
        self.at += length;
        Ok(kind)
    }

    #[inline(always)]
    fn string(&mut self) -> Result<Kind, Error> {
        let mut kind = Kind::Text;
        self.at += 1;
        loop {
            self.skip_plain_text();
            if self.eat(b'"') {
                return Ok(kind);
            }
            match self.peek() {
                b'\\' => (kind, self.at) = (Kind::EscapedText, after_escape(self.text, self.at)?),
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
            // Flipping one bit puts the quote right after the control codes.
            let stops = (below(bytes ^ (ONES * 0x02), 0x21) | below(bytes ^ (ONES * 0x5c), 1)) & (ONES << 7);
            if stops != 0 {
                return self.at += stops.trailing_zeros() as usize / 8;
            }
            self.at += 8;
        }
    }

    #[inline(always)]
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

    #[inline(always)]
    fn digits(&mut self) -> Result<(), Error> {
        let start = self.at;
        while self.peek().is_ascii_digit() {
            self.at += 1;
        }
        if self.at == start { Err(self.expected("a digit")) } else { Ok(()) }
    }
}

#[cold]
#[inline(never)]
fn escaped_key_mark(raw: &str) -> u8 {
    key_mark(unescape(raw).as_bytes())
}

/// Checks the escape whose backslash is `at`, and returns where it ends.
#[inline(never)]
fn after_escape(text: &str, at: usize) -> Result<usize, Error> {
    let mut scanner = Scanner { text, at: at + 1 };
    if matches!(scanner.peek(), b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't') {
        return Ok(at + 2);
    }
    if !scanner.eat(b'u') {
        return Err(scanner.expected("an escape such as \\n or \\\\"));
    }
    for _ in 0..4 {
        if !scanner.peek().is_ascii_hexdigit() {
            return Err(scanner.expected("four hexadecimal digits after \\u"));
        }
        scanner.at += 1;
    }
    Ok(scanner.at)
}

/// Where the text is not what the grammar usually finds.
struct Place<'a> {
    text: &'a str,
    at: usize,
}

impl Place<'_> {
    fn rest(&self) -> &str {
        self.text.get(self.at..).unwrap_or_default()
    }

    #[cold]
    #[inline(never)]
    fn after_pasted_space(&self) -> usize {
        self.text.len() - self.rest().trim_start_matches(is_blank).len()
    }

    #[cold]
    fn past_limit(&self, message: &str) -> Error {
        self.error("limit-exceeded", message.into())
    }

    #[cold]
    fn not_a_value(&self) -> Error {
        let is_cut = ["null", "true", "false"].iter().any(|word| word.starts_with(self.rest()));
        Self { at: if is_cut { self.text.len() } else { self.at }, ..*self }.expected("a value")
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
            'N' | 'I' | 'T' | 'F'
                if ["NaN", "Infinity", "None", "True", "False"]
                    .iter()
                    .any(|word| self.rest().starts_with(word)) =>
            {
                "NaN, Infinity, None, True and False, as Python writes them, are not JSON".into()
            }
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
