//! Brotli and gzip, for replies that are prepared once.

use std::io::{Read, Write};

use brotli::enc::BrotliEncoderParams;
use bytes::Bytes;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use plancompare_service::host::{Compressor, Effort};

/// Brotli's top quality takes a second per megabyte and many times the body in memory.
const SMALL_BODY: usize = 256 * 1024;

pub(crate) struct Compression;

impl Compressor for Compression {
    fn brotli(&self, mut plain: &[u8], effort: Effort) -> Option<Bytes> {
        // Unoptimized, the top quality takes seconds even for a small body.
        let best = effort == Effort::Best && plain.len() <= SMALL_BODY && !cfg!(debug_assertions);
        let params = BrotliEncoderParams {
            quality: if best { 11 } else { 5 },
            lgwin: (plain.len().max(1).ilog2() as i32 + 1).clamp(10, 20),
            ..BrotliEncoderParams::default()
        };
        let mut compressed = Vec::new();
        brotli::BrotliCompress(&mut plain, &mut compressed, &params).ok()?;
        Some(compressed.into_boxed_slice().into())
    }

    fn gzip(&self, plain: &[u8]) -> Option<Bytes> {
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(plain).ok()?;
        encoder.finish().ok().map(|bytes| bytes.into_boxed_slice().into())
    }

    fn gunzip(&self, compressed: &[u8]) -> Option<Bytes> {
        let mut plain = Vec::new();
        GzDecoder::new(compressed).read_to_end(&mut plain).ok()?;
        Some(plain.into())
    }
}
