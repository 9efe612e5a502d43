//! Compression by Node's own zlib. An edge host has none, and compresses replies itself.

use std::sync::OnceLock;

use bytes::Bytes;
use plancompare_service::host::{Compressor, Effort};
use send_wrapper::SendWrapper;
use wasm_bindgen::prelude::*;

/// Brotli's best quality takes a hundred times as long, and here it would hold up every request.
const QUICK_QUALITY: u8 = 5;
const BETTER_QUALITY: u8 = 9;

#[wasm_bindgen]
extern "C" {
    pub type Module;
    #[wasm_bindgen(method, catch)]
    fn brotli(this: &Module, plain: &[u8], quality: u8) -> Result<Vec<u8>, JsValue>;
    #[wasm_bindgen(method, catch)]
    fn gzip(this: &Module, plain: &[u8]) -> Result<Vec<u8>, JsValue>;
    #[wasm_bindgen(method, catch)]
    fn gunzip(this: &Module, compressed: &[u8]) -> Result<Vec<u8>, JsValue>;
}

pub(crate) struct Zlib(SendWrapper<Module>);

impl Zlib {
    pub(crate) fn shared(module: Module) -> &'static dyn Compressor {
        static ZLIB: OnceLock<Zlib> = OnceLock::new();
        ZLIB.get_or_init(|| Self(SendWrapper::new(module)))
    }
}

impl Compressor for Zlib {
    fn brotli(&self, plain: &[u8], effort: Effort) -> Option<Bytes> {
        let quality = if effort == Effort::Best { BETTER_QUALITY } else { QUICK_QUALITY };
        self.0.brotli(plain, quality).ok().map(Bytes::from)
    }

    fn gzip(&self, plain: &[u8]) -> Option<Bytes> {
        self.0.gzip(plain).ok().map(Bytes::from)
    }

    fn gunzip(&self, compressed: &[u8]) -> Option<Bytes> {
        self.0.gunzip(compressed).ok().map(Bytes::from)
    }
}
