//! Secrets, which the config names and never holds.

use std::env::{self, VarError};
use std::fmt;
use std::path::Path;

use super::read_text;
use super::reader::{Entry, Result, mistake};

const MAX_BYTES: u64 = 16 * 1024;

#[derive(Clone, PartialEq)]
pub(crate) struct Secret(String);

impl Secret {
    /// Space around the value is dropped, since editors and `echo` add a newline.
    pub(super) fn read(entry: Entry, folder: &Path) -> Result<Self> {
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
            Some(name) => from_environment(name.text()?),
            None => from_file(&place.require("file", r#""path""#)?.path(folder)?),
        };
        match value.as_deref().map(str::trim) {
            Ok("") => mistake(at, format!("`{key}`: the secret is empty; give it a value")),
            Ok(value) if value.contains(char::is_control) => {
                mistake(at, format!("`{key}`: the secret has several lines; keep only the value itself"))
            }
            Ok(value) => Ok(Self(value.into())),
            Err(why) => mistake(at, format!("`{key}`: {why}")),
        }
    }

    pub(crate) fn expose(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Secret(…)")
    }
}

fn from_environment(name: &str) -> std::result::Result<String, String> {
    // People paste the secret itself here, so only what looks like a name is repeated.
    let looks_like_a_name = name.bytes().all(|b| b.is_ascii_uppercase() || b.is_ascii_digit() || b == b'_')
        && name.bytes().filter(u8::is_ascii_digit).count() <= 4;
    env::var(name).map_err(|error| match error {
        VarError::NotUnicode(_) => "the environment variable does not hold UTF-8 text".into(),
        VarError::NotPresent if looks_like_a_name => {
            format!("the environment variable {name} is not set; export it before starting")
        }
        VarError::NotPresent => {
            "that environment variable is not set; `env` takes its name, without $, and not the secret".into()
        }
    })
}

fn from_file(path: &Path) -> std::result::Result<String, String> {
    // The path is left out, for the same reason.
    read_text(path, MAX_BYTES).map(|(text, _)| text).map_err(|why| {
        format!("cannot read the file named here: {why}; a relative path starts at the config's folder")
    })
}
