//! The caller's store of text.

use std::time::Duration;

use js_sys::{Function, Promise};
use plancompare_service::store::{KeyValue, Pending};
use send_wrapper::SendWrapper;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use crate::js;

#[wasm_bindgen]
extern "C" {
    pub type Store;
    #[wasm_bindgen(method, catch)]
    fn get(this: &Store, key: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch)]
    fn put(this: &Store, key: &str, value: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch, js_name = putIfAbsent)]
    fn put_if_absent(this: &Store, key: &str, value: &str, seconds: u32) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, getter, js_name = putIfAbsent)]
    fn put_if_absent_method(this: &Store) -> JsValue;
}

impl Store {
    pub(crate) fn is_atomic(&self) -> bool {
        self.put_if_absent_method().is_instance_of::<Function>()
    }
}

pub(crate) struct JsStore(SendWrapper<Store>);

impl JsStore {
    pub(crate) fn new(store: Store) -> Self {
        Self(SendWrapper::new(store))
    }
}

/// A method may answer at once or with a promise.
fn settle<'a, T: 'a>(
    call: Result<JsValue, JsValue>,
    read: fn(JsValue) -> Result<T, String>,
) -> Pending<'a, T> {
    Box::pin(SendWrapper::new(async move {
        let answer = async { JsFuture::from(Promise::resolve(&call?)).await };
        read(answer.await.map_err(|error| format!("the store failed: {}", js::message(&error)))?)
    }))
}

impl KeyValue for JsStore {
    fn get<'a>(&'a self, key: &'a str) -> Pending<'a, Option<String>> {
        settle(self.0.get(key), |value| match value.as_string() {
            None if !value.is_null_or_undefined() => Err("the store's `get` must give text, or null".into()),
            text => Ok(text),
        })
    }

    fn put<'a>(&'a self, key: &'a str, value: String) -> Pending<'a, ()> {
        settle(self.0.put(key, &value), |_| Ok(()))
    }

    fn is_atomic(&self) -> bool {
        self.0.is_atomic()
    }

    fn put_if_absent<'a>(&'a self, key: &'a str, value: String, keep_for: Duration) -> Pending<'a, bool> {
        let seconds = keep_for.as_secs().try_into().unwrap_or(u32::MAX);
        // Redis answers "OK" or null, and 1 or 0.
        settle(self.0.put_if_absent(key, &value, seconds), |answer| match answer.is_undefined() {
            true => Err("the store's `putIfAbsent` must tell whether it stored the value".into()),
            false => Ok(answer.is_truthy()),
        })
    }
}
