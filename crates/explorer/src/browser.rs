//! What the explorer asks of the browser. Nothing here sends anything: the only requests are plain GETs.

use gloo_net::http::Request;
use js_sys::{Array, Reflect, Uint8Array};
use plancompare_core::Date;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    AbortSignal, Blob, Document, Event, EventTarget, FileList, HtmlAnchorElement,
    ReadableStreamDefaultReader, Url, Window,
};

use crate::model::library::TOO_LARGE;
use crate::model::source::File;

const DOWNLOAD_DEADLINE_MS: u32 = 60_000;
const MAX_FILES: u32 = 1_000;

pub(crate) fn window() -> Window {
    web_sys::window().unwrap_throw()
}

pub(crate) fn document() -> Document {
    window().document().unwrap_throw()
}

pub(crate) fn today() -> Date {
    Date::from_unix_millis(js_sys::Date::now() as i64).expect_throw("the clock is not set")
}

/// The URL, resolved against the page, where it is http(s).
pub(crate) fn web_url(text: &str) -> Option<Url> {
    let url = Url::new_with_base(text.trim(), &window().location().href().ok()?).ok()?;
    matches!(url.protocol().as_str(), "http:" | "https:").then_some(url)
}

/// The folder that holds `plancompare.js`, without a final slash. Under a proxy, this is its root.
pub(crate) fn element_host() -> String {
    let named = document().query_selector("meta[name=plancompare-root]").ok().flatten();
    let root = named.and_then(|meta| web_url(&meta.get_attribute("content")?));
    root.map(|url| url.href().trim_end_matches('/').to_owned()).unwrap_or_default()
}

/// Listens until dropped.
pub(crate) struct Listener(EventTarget, &'static str, Closure<dyn Fn(Event)>);

impl Listener {
    pub(crate) fn new(target: &EventTarget, name: &'static str, handle: impl Fn(Event) + 'static) -> Self {
        let closure = Closure::<dyn Fn(Event)>::new(handle);
        let _ = target.add_event_listener_with_callback(name, closure.as_ref().unchecked_ref());
        Self(target.clone(), name, closure)
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        let _ = self.0.remove_event_listener_with_callback(self.1, self.2.as_ref().unchecked_ref());
    }
}

/// The `value` of the input, menu or text area that an event came from.
pub(crate) fn value_of(event: &Event) -> String {
    event.target().and_then(|target| field(&target, "value").as_string()).unwrap_or_default()
}

pub(crate) fn field(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

pub(crate) fn set_field(object: &JsValue, name: &str, value: &str) {
    let _ = Reflect::set(object, &name.into(), &value.into());
}

pub(crate) fn listed(files: Option<FileList>) -> Vec<web_sys::File> {
    files.map(|list| (0..list.length()).filter_map(|index| list.get(index)).collect()).unwrap_or_default()
}

/// Refuses more than `room` bytes before reading any.
pub(crate) async fn read_files(chosen: Vec<web_sys::File>, room: usize) -> Result<Vec<File>, String> {
    if chosen.len() > MAX_FILES as usize {
        return Err("At most 1,000 files can be read at once.".into());
    }
    if chosen.iter().map(|file| file.size()).sum::<f64>() > room as f64 {
        return Err(TOO_LARGE.into());
    }
    let mut files = Vec::new();
    for file in chosen {
        let unreadable =
            |_| format!("{} cannot be read. If it is a folder, choose the files in it.", file.name());
        let buffer = JsFuture::from(file.array_buffer()).await.map_err(unreadable)?;
        files.push(File { name: file.name(), bytes: Uint8Array::new(&buffer).to_vec().into() });
    }
    Ok(files)
}

/// Stops as soon as the reply passes `room` bytes.
pub(crate) async fn download(url: &str, room: usize) -> Result<Vec<u8>, String> {
    let deadline = AbortSignal::timeout_with_u32(DOWNLOAD_DEADLINE_MS);
    let failed = || match deadline.aborted() {
        true => format!("{url} did not answer within a minute."),
        false => {
            format!("{url} cannot be reached. Check the address, and that allow_origins includes this page.")
        }
    };
    let reply = Request::get(url).abort_signal(Some(&deadline)).send().await.map_err(|_| failed())?;
    let mut bytes = Vec::new();
    if let Some(body) = reply.body() {
        let reader: ReadableStreamDefaultReader = body.get_reader().unchecked_into();
        while let Ok(chunk) = field(&JsFuture::from(reader.read()).await.map_err(|_| failed())?, "value")
            .dyn_into::<Uint8Array>()
        {
            if bytes.len() + chunk.length() as usize > room {
                let _ = reader.cancel();
                return Err(TOO_LARGE.into());
            }
            bytes.extend(chunk.to_vec());
        }
    }
    if reply.ok() {
        return Ok(bytes);
    }
    let problem = js_sys::JSON::parse(&String::from_utf8_lossy(&bytes[..bytes.len().min(2_000)]));
    let detail = problem.ok().and_then(|problem| field(&problem, "detail").as_string());
    Err(format!(
        "{url} answered with status {}{}",
        reply.status(),
        detail.map_or(".".into(), |why| format!(": {why}"))
    ))
}

pub(crate) fn save(name: &str, text: &str) -> Result<(), JsValue> {
    let url = Url::create_object_url_with_blob(&Blob::new_with_str_sequence(&Array::of1(&text.into()))?)?;
    let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    let release = Closure::once_into_js(move || drop(Url::revoke_object_url(&url)));
    window().set_timeout_with_callback_and_timeout_and_arguments_0(release.unchecked_ref(), 60_000).map(drop)
}

/// False where the browser refuses, as it does on plain http.
pub(crate) async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok()
}

/// Lets the page paint, before work that will hold it up.
pub(crate) async fn pause(millis: i32) {
    let timer = js_sys::Promise::new(&mut |resume, _| {
        let _ = window().set_timeout_with_callback_and_timeout_and_arguments_0(&resume, millis);
    });
    let _ = JsFuture::from(timer).await;
}
