//! The npm API over plancompare-core.

use wasm_bindgen as _;
