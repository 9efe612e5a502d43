//! The real `<plan-compare>`, loaded when first shown. Its buttons lead nowhere.

use wasm_bindgen::JsValue;
use web_sys::Element;
use yew::prelude::*;

use crate::browser::{self, Listener};
use crate::widgets::Icon;

#[derive(PartialEq, Properties)]
pub(super) struct PreviewProps {
    pub catalog: String,
    pub layout: Option<&'static str>,
    pub theme: Option<&'static str>,
    pub style: String,
}

/// Adding a module's script again is harmless, and tells of a failure again.
fn add_script() -> Result<Element, JsValue> {
    let script = browser::document().create_element("script")?;
    script.set_attribute("type", "module")?;
    script.set_attribute("src", &format!("{}/plancompare.js", browser::element_host()))?;
    browser::document().body().ok_or(JsValue::NULL)?.append_child(&script)?;
    Ok(script)
}

#[component]
pub(super) fn Preview(props: &PreviewProps) -> Html {
    let element = use_node_ref();
    let remark = use_state_eq(String::new);
    use_effect_with((), {
        let (element, remark) = (element.clone(), remark.setter());
        move |()| {
            let script = add_script().ok();
            let failure = script.as_ref().map(|script| {
                let remark = remark.clone();
                let why = format!(
                    "The preview needs {}/plancompare.js, which did not load.",
                    browser::element_host()
                );
                Listener::new(script, "error", move |_| remark.set(why.clone()))
            });
            let selection = element.get().map(|element| {
                Listener::new(&element, "plan-select", move |event| {
                    event.prevent_default();
                    let link = browser::field(&browser::field(&event, "detail"), "checkoutUrl").as_string();
                    remark.set(match link {
                        Some(link) => format!("On your page, this button leads to {link}"),
                        None => "This plan has no checkout link. Type one below, or handle the plan-select event on your page.".into(),
                    });
                })
            });
            move || {
                drop((failure, selection));
                script.iter().for_each(Element::remove);
            }
        }
    });
    use_effect_with(props.catalog.clone(), {
        let element = element.clone();
        move |catalog| {
            element.get().into_iter().for_each(|element| browser::set_field(&element, "catalog", catalog))
        }
    });
    html! {
        <section class="preview" aria-label="Preview" data-theme={props.theme}>
            <plan-compare ref={element} layout={props.layout} theme={props.theme} style={props.style.clone()} />
            <div role="status">if !remark.is_empty() { <p class="note">{Icon::Info.draw()}{&*remark}</p> }</div>
        </section>
    }
}
