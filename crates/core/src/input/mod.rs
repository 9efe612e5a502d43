//! From bytes as people save them to JSON documents.

mod encoding;
pub(crate) mod framing;

#[cfg(feature = "vendors")]
pub(crate) use encoding::check_size;
pub(crate) use encoding::surrogate_pair;
pub use encoding::{Text, decode_text};

/// One saved file or reply.
#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    /// What messages call it; may be empty.
    pub name: &'a str,
    /// JSON in any usual encoding, perhaps with HTTP headers or a code fence, perhaps several pages.
    pub bytes: &'a [u8],
}
