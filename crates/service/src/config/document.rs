//! A config's text, and errors that name its lines.

use std::fmt;

use plancompare_core::decode_text;

use super::reader::{self, Section};

/// The text of a config, however an editor saved it.
pub struct Document {
    name: String,
    text: String,
    is_windows_1252: bool,
}

/// What is wrong with a config, on which line, and the fix. It never quotes a secret.
#[derive(Debug)]
pub struct ConfigError {
    file: String,
    line: Option<usize>,
    message: String,
}

impl Document {
    pub const MAX_BYTES: usize = 4 << 20;

    /// `name` is what messages call it.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, ConfigError> {
        let (text, is_windows_1252) =
            text_of(bytes, Self::MAX_BYTES).map_err(|why| ConfigError::unreadable(name, why))?;
        let text = without_code_fence(text.replace("\r\n", "\n").replace('\r', "\n"));
        Ok(Self { name: name.into(), text, is_windows_1252 })
    }

    /// Hands the top-level keys to `read`. A host reads its own keys this way.
    pub fn read<T>(&self, read: impl FnOnce(Section) -> reader::Result<T>) -> Result<T, ConfigError> {
        Section::parse(&self.text).and_then(read).map_err(|error| self.error(error.at, error.message))
    }

    pub(super) fn end(&self) -> usize {
        self.text.trim_end().len()
    }

    pub(super) fn warning(&self) -> Option<String> {
        let message = "this is not UTF-8, so it is read as Windows-1252; save the file as UTF-8";
        self.is_windows_1252
            .then(|| self.error(self.text.find(|c: char| !c.is_ascii()), message.into()).to_string())
    }

    fn error(&self, at: Option<usize>, message: String) -> ConfigError {
        let line = at.map(|at| self.text.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1);
        ConfigError { file: self.name.clone(), line, message }
    }
}

/// A config copied from Markdown. The fence's lines stay, empty, so that line numbers hold.
fn without_code_fence(text: String) -> String {
    let Some(fenced) = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```")) else {
        return text;
    };
    let before = &text[..text.len() - text.trim_start().len()];
    fenced.find('\n').map_or_else(String::new, |newline| [before, &fenced[newline..]].concat())
}

/// Text in any encoding that an editor may have saved it in, and whether that was a guess.
pub(super) fn text_of(bytes: &[u8], max_bytes: usize) -> Result<(String, bool), String> {
    if bytes.len() > max_bytes {
        return Err(format!("it is larger than {} KiB", max_bytes / 1024));
    }
    decode_text(bytes)
        .map(|text| (text.content.into_owned(), text.is_windows_1252))
        .map_err(|error| error.to_string())
}

impl ConfigError {
    pub fn unreadable(name: &str, why: impl fmt::Display) -> Self {
        Self { file: name.into(), line: None, message: format!("cannot read the config: {why}") }
    }
}

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.message),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

impl std::error::Error for ConfigError {}
