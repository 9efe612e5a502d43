//! From bytes as people save them to JSON documents.

#[cfg(feature = "spreadsheet")]
mod csv;
mod deserialize;
mod encoding;
mod format;
pub(crate) mod framing;
mod tree;
#[cfg(feature = "yaml")]
mod yaml;

pub(crate) use encoding::surrogate_pair;
pub use encoding::{Text, decode_text};
#[cfg(feature = "vendors")]
pub(crate) use encoding::{check_size, windows_1252};
pub(crate) use format::Format;

/// One saved file or reply.
#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    /// What messages call it; may be empty.
    pub name: &'a str,
    /// JSON in any usual encoding, perhaps with HTTP headers or a code fence, perhaps several pages.
    /// With the crate's `yaml` and `spreadsheet` features, also YAML and CSV.
    pub bytes: &'a [u8],
}
