//! Hands a result to JavaScript.

use std::io::{self, Write};

use js_sys::JSON;
use serde::Serialize;
use wasm_bindgen::JsValue;

use crate::failure::Failure;

/// As JSON text: serde-wasm-bindgen calls into JavaScript for each field, which is slower.
/// `size` is a guess at the text's length.
pub(crate) fn to_js(value: &impl Serialize, size: usize) -> Result<JsValue, Failure> {
    let mut buffer = Buffer(Vec::with_capacity(size));
    serde_json::to_writer(&mut buffer, value).map_err(|_| Failure::unrepresentable())?;
    let text = str::from_utf8(&buffer.0).map_err(|_| Failure::unrepresentable())?;
    JSON::parse(text).map_err(|_| Failure::unrepresentable())
}

/// Most pieces of JSON are one byte, and Node leaves the wasm to copy a slice, however short.
struct Buffer(Vec<u8>);

impl Write for Buffer {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match bytes {
            [byte] => self.0.push(*byte),
            _ => self.0.extend_from_slice(bytes),
        }
        Ok(bytes.len())
    }

    #[inline(always)]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write(bytes).map(drop)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
