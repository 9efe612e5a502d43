//! Values from other formats than JSON. They are written as JSON, so that one reader checks them all.

use std::fmt::Write;
use std::rc::Rc;

/// Shared where a YAML alias repeats it.
#[derive(Clone)]
pub(crate) enum Value {
    Null,
    Bool(bool),
    /// A number or a string. Readers take either for the other, so the two need not be told apart.
    Text(Rc<str>),
    List(Rc<Vec<Value>>),
    Map(Rc<Vec<(Rc<str>, Value)>>),
}

/// The JSON has grown past its limit.
pub(crate) struct TooLong;

impl Value {
    /// Appends the value to `json`, and gives up once that is longer than `limit` bytes.
    pub(crate) fn write(&self, json: &mut String, limit: usize) -> Result<(), TooLong> {
        match self {
            Self::Null => json.push_str("null"),
            Self::Bool(flag) => json.push_str(if *flag { "true" } else { "false" }),
            Self::Text(text) if is_plain_number(text) => json.push_str(text),
            Self::Text(text) => write_string(json, text),
            Self::List(items) => {
                json.push('[');
                for (index, item) in items.iter().enumerate() {
                    json.push_str(if index == 0 { "" } else { "," });
                    item.write(json, limit)?;
                }
                json.push(']');
            }
            Self::Map(fields) => {
                json.push('{');
                for (index, (key, value)) in fields.iter().enumerate() {
                    json.push_str(if index == 0 { "" } else { "," });
                    write_string(json, key);
                    json.push(':');
                    value.write(json, limit)?;
                }
                json.push('}');
            }
        }
        if json.len() > limit { Err(TooLong) } else { Ok(()) }
    }
}

/// Such as `0` or `17.50`, and not `007`.
fn is_plain_number(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    is_digits(whole) && is_digits(fraction) && (whole == "0" || !whole.starts_with('0'))
}

fn write_string(json: &mut String, text: &str) {
    json.push('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => json.extend(['\\', character]),
            '\n' => json.push_str("\\n"),
            '\0'..' ' => _ = write!(json, "\\u{:04x}", u32::from(character)),
            _ => json.push(character),
        }
    }
    json.push('"');
}
