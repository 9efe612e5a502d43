//! The platform's time, and work that outlasts a reply.

use std::time::Duration;

use chrono::{DateTime, Utc};
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use gloo_timers::future::TimeoutFuture;
use js_sys::Function;
use plancompare_service::host::{Clock, Executor};
use send_wrapper::SendWrapper;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::future_to_promise;

use crate::js;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn monotonic_millis() -> f64;
}

pub(crate) struct JsClock;

impl Clock for JsClock {
    fn now(&self) -> DateTime<Utc> {
        DateTime::from_timestamp_millis(js_sys::Date::now() as i64).unwrap_or_default()
    }

    fn monotonic(&self) -> Duration {
        Duration::from_millis(monotonic_millis() as u64)
    }

    fn sleep(&self, time: Duration) -> BoxFuture<'static, ()> {
        // A longer delay overflows, and the timer then fires at once.
        let millis = time.as_millis().min(i32::MAX as u128) as u32;
        // No timer is set for a wait that is never needed, as most time limits are not.
        Box::pin(SendWrapper::new(async move { TimeoutFuture::new(millis).await }))
    }
}

/// Runs work at once, and tells the platform of it where that could freeze the instance meanwhile.
pub(crate) struct Background(Option<SendWrapper<Function>>);

impl Background {
    pub(crate) fn new(wait_until: Option<Function>) -> Self {
        Self(wait_until.map(SendWrapper::new))
    }
}

impl Executor for Background {
    fn spawn(&self, work: BoxFuture<'static, ()>) {
        let work = future_to_promise(work.map(|()| Ok(JsValue::UNDEFINED)));
        if let Some(Err(error)) = self.0.as_ref().map(|wait_until| wait_until.call1(&JsValue::NULL, &work)) {
            tracing::warn!(error = js::message(&error), "waitUntil failed, so a refresh may be cut off");
        }
    }
}
