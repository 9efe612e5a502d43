use std::borrow::Cow;

use crate::Error;
use crate::limits::MAX_INPUT_BYTES;

/// Decoded text, without its byte order mark.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text<'a> {
    /// Borrowed where the bytes were UTF-8.
    pub content: Cow<'a, str>,
    /// Whether the bytes were not Unicode and were taken for Windows-1252, which deserves a warning.
    pub is_windows_1252: bool,
}

/// What Windows-1252 has where Latin-1 has control codes.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

pub(crate) fn check_size(bytes: usize) -> Result<(), Error> {
    if bytes > MAX_INPUT_BYTES {
        return Err(Error::new("limit-exceeded", "the input is past the limit of 64 MiB"));
    }
    Ok(())
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte order mark, or else Windows-1252.
///
/// ```
/// use plancompare_core::decode_text;
///
/// assert_eq!(decode_text(b"\xff\xfe9\0 \0\xac\x20")?.content, "9 €");
/// let legacy = decode_text(b"9 \x80")?;
/// assert_eq!((&*legacy.content, legacy.is_windows_1252), ("9 €", true));
/// # Ok::<(), plancompare_core::Error>(())
/// ```
pub fn decode_text(bytes: &[u8]) -> Result<Text<'_>, Error> {
    check_size(bytes.len())?;
    let unicode = |content| Ok(Text { content, is_windows_1252: false });
    let binary = |what: &str| {
        Err(Error::new("invalid-encoding", format!("this is {what}, not text; unpack it first")))
    };
    let (width, is_big_endian) = match bytes {
        [0x1f, 0x8b, ..] => return binary("gzip data"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return binary("Zstandard data"),
        [b'P', b'K', 3, 4, ..] => {
            let message = "this is a zip file or a workbook, not text; unpack it, or save the sheet as CSV";
            return Err(Error::new("invalid-encoding", message));
        }
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => (2, true),
        _ => (1, false),
    };
    if width > 1 {
        return unicode(decode_wide(bytes, width, is_big_endian)?.into());
    }
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes());
    let bytes = unmarked.unwrap_or(bytes);
    let fault = match str::from_utf8(bytes) {
        Ok(text) => return unicode(text.into()),
        Err(fault) => fault,
    };

    let valid = str::from_utf8(&bytes[..fault.valid_up_to()]).unwrap_or_default();
    if unmarked.is_some()
        || is_mostly_utf8(bytes)
        || fault.error_len().is_none() && bytes.len() - valid.len() > 1
    {
        let cause = match fault.error_len() {
            None => "the text is cut off in the middle of a character",
            Some(_) => "the text is UTF-8 up to here, and then damaged or in another encoding",
        };
        return Err(Error::new("invalid-encoding", cause).at_offset(valid, valid.len()));
    }
    let content: String = bytes.iter().copied().map(windows_1252).collect();
    Ok(Text { content: content.into(), is_windows_1252: true })
}

pub(crate) fn windows_1252(byte: u8) -> char {
    WINDOWS_1252.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(byte.into())
}

/// Such text is damaged, and not in another encoding. Windows-1252 makes a UTF-8 character only by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut characters, mut faults) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        characters += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    characters >= faults
}

fn decode_wide(bytes: &[u8], width: usize, is_big_endian: bool) -> Result<String, Error> {
    let mut text = String::with_capacity(bytes.len() / width);
    let mut units = bytes.chunks(width).map(|unit| {
        let join = |code: u32, &byte: &u8| code << 8 | u32::from(byte);
        let code = if is_big_endian { unit.iter().fold(0, join) } else { unit.iter().rev().fold(0, join) };
        // A lone line feed is what `echo >>` leaves at the end of such a file.
        (unit.len() == width || unit == b"\n").then_some(code)
    });
    while let Some(unit) = units.next() {
        let code = match unit {
            Some(high @ 0xd800..0xdc00) => units.next().flatten().and_then(|low| surrogate_pair(high, low)),
            other => other,
        };
        match code.and_then(char::from_u32) {
            Some('\u{feff}') if text.is_empty() => {}
            Some(character) => text.push(character),
            None => {
                let cause = format!("the UTF-{} text is cut off or damaged", width * 8);
                return Err(Error::new("invalid-encoding", cause).at_offset(&text, text.len()));
            }
        }
    }
    Ok(text)
}

pub(crate) fn surrogate_pair(high: u32, low: u32) -> Option<u32> {
    (0xdc00..0xe000).contains(&low).then(|| 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00))
}
