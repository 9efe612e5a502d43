//! Secrets, which the config names and never holds.

use std::fmt;
use std::io::ErrorKind;

use super::document::text_of;
use super::reader::{Entry, Result, fail};
use crate::host::Files;

const MAX_BYTES: usize = 16 * 1024;

#[derive(Clone, PartialEq)]
pub struct Secret(String);

impl Secret {
    /// Space around the value is dropped, since editors and `echo` add a newline.
    pub fn read(entry: Entry, files: &dyn Files) -> Result<Self> {
        let (key, at) = (entry.key.clone(), entry.at);
        if entry.value.as_table().is_none_or(|table| table.len() != 1) {
            let name = key.to_uppercase();
            return entry.must(&format!(
                r#"say where the secret is kept: write {key} = {{ env = "{name}" }} or {key} = {{ file = "path" }}"#
            ));
        }
        let mut place = entry.section(key.clone())?;
        place.allow_only(&["env", "file"])?;
        let value = match place.take("env") {
            Some(name) => from_environment(name.text()?, files),
            None => from_file(place.require("file", r#""path""#)?.path()?, files),
        };
        match value.as_deref().map(str::trim) {
            Ok("") => fail(at, format!("`{key}`: the secret is empty; give it a value")),
            Ok(value) if value.contains(char::is_control) => {
                fail(at, format!("`{key}`: the secret has several lines; keep only the value itself"))
            }
            Ok(value) => Ok(Self(value.into())),
            Err(why) => fail(at, format!("`{key}`: {why}")),
        }
    }

    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Secret(…)")
    }
}

fn from_environment(name: &str, files: &dyn Files) -> std::result::Result<String, String> {
    // People paste the secret itself here, so only what looks like a name is repeated.
    let looks_like_a_name = name.bytes().all(|b| b.is_ascii_uppercase() || b.is_ascii_digit() || b == b'_')
        && name.bytes().filter(u8::is_ascii_digit).count() <= 4;
    files.env(name).map_err(|error| match error.kind() {
        ErrorKind::NotFound if looks_like_a_name => {
            format!("the environment variable {name} is not set; export it before starting")
        }
        ErrorKind::NotFound => {
            "that environment variable is not set; `env` takes its name, without $, and not the secret".into()
        }
        _ => "the environment variable does not hold UTF-8 text".into(),
    })
}

fn from_file(name: &str, files: &dyn Files) -> std::result::Result<String, String> {
    let bytes = files.read(name, MAX_BYTES + 1).map_err(|error| error.to_string());
    let text = bytes.and_then(|bytes| text_of(&bytes, MAX_BYTES)).map(|(text, _)| text);
    // The name is left out, for the same reason.
    text.map_err(|why| format!("cannot read the file named here: {why}; {}", files.advice()))
}
