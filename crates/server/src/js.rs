//! JavaScript's streams and errors, as the service takes them.

use bytes::Bytes;
use futures_util::stream::{self, StreamExt};
use js_sys::{Reflect, Uint8Array};
use plancompare_service::host::{ReplyBody, TransportError};
use send_wrapper::SendWrapper;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{ReadableStream, ReadableStreamDefaultReader, ReadableStreamReadResult};

/// Node's codes for a request that reached nobody.
const NEVER_SENT: [&str; 4] = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "UND_ERR_CONNECT_TIMEOUT"];

/// A body as it arrives. `guard` is dropped with the stream.
pub(crate) fn chunks(body: ReadableStream, guard: impl 'static + Sized) -> ReplyBody {
    let next = async |(reader, guard): (Result<ReadableStreamDefaultReader, JsValue>, _)| {
        let reader = reader?;
        let read: ReadableStreamReadResult = JsFuture::from(reader.read()).await?.unchecked_into();
        let chunk = || Bytes::from(Uint8Array::new(&read.get_value()).to_vec());
        Ok((read.get_done() != Some(true)).then(|| (chunk(), (Ok(reader), guard))))
    };
    let chunks = stream::try_unfold((ReadableStreamDefaultReader::new(&body), guard), next);
    SendWrapper::new(chunks.map(|chunk| chunk.map_err(|error: JsValue| transport_error(&error)))).boxed()
}

fn text(of: &JsValue, key: &str) -> Option<String> {
    Reflect::get(of, &key.into()).ok()?.as_string()
}

pub(crate) fn message(error: &JsValue) -> String {
    text(error, "message").or_else(|| error.as_string()).unwrap_or_else(|| "an error with no message".into())
}

pub(crate) fn transport_error(error: &JsValue) -> TransportError {
    // Node says only "fetch failed", and keeps the reason in the error's cause.
    let code = Reflect::get(error, &"cause".into()).ok().and_then(|cause| text(&cause, "code"));
    TransportError {
        never_sent: code.as_deref().is_some_and(|code| NEVER_SENT.contains(&code)),
        timed_out: code.as_deref().is_some_and(|code| code.contains("TIME")),
        cause: code.map_or_else(|| message(error), |code| format!("{} ({code})", message(error))),
    }
}
