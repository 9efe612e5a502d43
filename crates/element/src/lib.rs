//! The wasm behind `<plan-compare>`: it holds a catalog and draws it. `ts/runtime.ts` is its only caller.

use js_sys::Function;
use plancompare_core::{Catalog, Date, Severity};
use plancompare_ui::{Locale, Options, table};
use wasm_bindgen::prelude::*;
use web_sys::Element;
use yew::{AppHandle, Component, Context, Html, Renderer};

/// Smaller and quicker than the default.
#[cfg(target_arch = "wasm32")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

/// A catalog and the Yew tree that draws it.
#[wasm_bindgen]
pub struct View {
    catalog: Catalog,
    locale: Locale,
    app: Option<AppHandle<Canvas>>,
}

#[wasm_bindgen]
impl View {
    #[wasm_bindgen(constructor)]
    pub fn new(json: &str) -> Result<View, JsError> {
        let catalog = Catalog::from_json(json).map_err(|error| JsError::new(&error.to_string()))?;
        Ok(Self { catalog, locale: Locale::in_browser(""), app: None })
    }

    /// Why plans were left out of the catalog, a line for each; empty if none was.
    pub fn skipped(&self) -> String {
        let mut lines = String::new();
        for fault in self.catalog.diagnostics.iter().filter(|it| it.severity == Severity::Error) {
            lines += &format!("{}: {}\n", fault.path, fault.message);
        }
        lines
    }

    /// The catalog as it was checked, as JSON.
    pub fn catalog(&self) -> String {
        serde_json::to_string(&self.catalog).unwrap_or_default()
    }

    /// Sets the interface text, given as keys and texts in turn. The catalog's translations rank between the two.
    pub fn translate(&mut self, tag: &str, built_in: Vec<String>, from_page: Vec<String>) {
        self.locale = Locale::in_browser(tag)
            .with_messages(pairs(&built_in))
            .with_translations(&self.catalog)
            .with_messages(pairs(&from_page));
    }

    /// Draws into `mount`, which must be the same on each call, and then calls `drawn`.
    /// Returns why a plan's name in `settings` was refused, if one was.
    pub fn draw(
        &mut self,
        mount: Element,
        settings: Vec<String>,
        open_schedules: Vec<String>,
        now: f64,
        drawn: Function,
    ) -> Option<String> {
        let options = Options::from_pairs(pairs(&settings)).with_open_schedules(open_schedules);
        let today = Date::from_unix_millis(now as i64);
        let html = today.map(|today| table(&self.catalog, &options, &self.locale, today));
        let app = self.app.get_or_insert_with(|| Renderer::with_root(mount).render());
        app.send_message((html.unwrap_or_default(), drawn));
        options.ambiguity(&self.catalog).map(|error| error.message().to_owned())
    }
}

impl Drop for View {
    fn drop(&mut self) {
        if let Some(app) = self.app.take() {
            app.destroy();
        }
    }
}

fn pairs(texts: &[String]) -> impl Iterator<Item = (&str, &str)> {
    texts.chunks_exact(2).map(|pair| (pair[0].as_str(), pair[1].as_str()))
}

/// Shows the tree that it was last sent.
#[derive(Default)]
struct Canvas {
    html: Html,
    waiting: Vec<Function>,
}

impl Component for Canvas {
    type Message = (Html, Function);
    type Properties = ();

    fn create(_: &Context<Self>) -> Self {
        Self::default()
    }

    fn update(&mut self, _: &Context<Self>, (html, drawn): Self::Message) -> bool {
        self.html = html;
        self.waiting.push(drawn);
        true
    }

    fn view(&self, _: &Context<Self>) -> Html {
        self.html.clone()
    }

    fn rendered(&mut self, _: &Context<Self>, _: bool) {
        for drawn in self.waiting.drain(..) {
            let _ = drawn.call0(&JsValue::UNDEFINED);
        }
    }
}
