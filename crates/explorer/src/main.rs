//! The plan explorer. `model` holds the state and its logic and knows no browser; `pages` draws it.

mod app;
mod browser;
mod model;
mod pages;
mod store;
mod widgets;

fn main() {
    if let Some(root) = browser::document().get_element_by_id("app") {
        root.set_text_content(None);
        yew::Renderer::<app::App>::with_root(root).render();
    }
}
