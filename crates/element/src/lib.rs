//! The wasm behind the `<plan-compare>` element.
