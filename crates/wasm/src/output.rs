//! Hands a result to JavaScript.

use js_sys::JSON;
use serde::Serialize;
use wasm_bindgen::JsValue;

use crate::failure::Failure;

/// As JSON text: serde-wasm-bindgen calls into JavaScript for each field, which is slower.
pub(crate) fn to_js(value: &impl Serialize) -> Result<JsValue, Failure> {
    let text = serde_json::to_string(value).map_err(|_| Failure::unrepresentable())?;
    JSON::parse(&text).map_err(|_| Failure::unrepresentable())
}
