use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::Icon;
use crate::browser::{self, value_of};

/// Values with their labels, for a [`Menu`] or [`Segments`].
pub(crate) fn choices(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs.iter().map(|&(value, label)| (value.into(), label.into())).collect()
}

#[derive(PartialEq, Properties)]
pub(crate) struct FieldProps {
    pub label: AttrValue,
    pub value: AttrValue,
    pub onchange: Callback<String>,
    #[prop_or(AttrValue::Static("text"))]
    pub kind: AttrValue,
    #[prop_or_default]
    pub inputmode: Option<AttrValue>,
    #[prop_or_default]
    pub placeholder: Option<AttrValue>,
    #[prop_or_default]
    pub invalid: bool,
}

#[component]
pub(crate) fn Field(props: &FieldProps) -> Html {
    html! {
        <label class="field">
            <span>{&props.label}</span>
            <input type={&props.kind} value={&props.value} inputmode={&props.inputmode} placeholder={&props.placeholder}
                aria-invalid={props.invalid.then_some("true")} autocomplete="off" spellcheck="false"
                oninput={props.onchange.reform(|event: InputEvent| value_of(&event))} />
        </label>
    }
}

#[derive(PartialEq, Properties)]
pub(crate) struct ChoiceProps {
    pub label: AttrValue,
    pub value: AttrValue,
    pub choices: Vec<(String, String)>,
    pub onchange: Callback<String>,
}

impl ChoiceProps {
    /// The first choice stands in for a value that is not on offer.
    fn current(&self) -> &str {
        let found = self.choices.iter().find(|(value, _)| *value == *self.value);
        found.or(self.choices.first()).map_or("", |(value, _)| value)
    }
}

#[component]
pub(crate) fn Menu(props: &ChoiceProps) -> Html {
    let select = use_node_ref();
    // Once the user has touched a menu, it follows its `value` and no longer its options' attributes.
    use_effect({
        let (select, current) = (select.clone(), props.current().to_owned());
        move || select.get().into_iter().for_each(|select| browser::set_field(&select, "value", &current))
    });
    html! {
        <label class="field">
            <span>{&props.label}</span>
            <select ref={select} aria-label={&props.label} onchange={props.onchange.reform(|event: Event| value_of(&event))}>
                {for props.choices.iter().map(|(value, label)| html! { <option value={value.clone()}>{label}</option> })}
            </select>
        </label>
    }
}

#[component]
pub(crate) fn Segments(props: &ChoiceProps) -> Html {
    let segment = |(value, label): &(String, String)| {
        let chosen = value.clone();
        html! {
            <label>
                <input type="radio" name={&props.label} checked={value == props.current()}
                    onchange={props.onchange.reform(move |_| chosen.clone())} />
                {label}
            </label>
        }
    };
    html! {
        <fieldset class="field">
            <legend>{&props.label}</legend>
            <div class="segments">{for props.choices.iter().map(segment)}</div>
        </fieldset>
    }
}

#[derive(PartialEq, Properties)]
pub(crate) struct CopyProps {
    pub label: AttrValue,
    pub text: AttrValue,
}

#[component]
pub(crate) fn CopyButton(CopyProps { label, text }: &CopyProps) -> Html {
    let outcome = use_state(|| None);
    let onclick = {
        let (outcome, text) = (outcome.clone(), text.clone());
        move |_| {
            let (outcome, text) = (outcome.clone(), text.clone());
            spawn_local(async move {
                outcome.set(Some(browser::copy(&text).await));
                browser::pause(3_000).await;
                outcome.set(None);
            });
        }
    };
    let said = outcome.map(|is_copied| if is_copied { "Copied" } else { "Select the text to copy it" });
    html! {
        <span class="copy">
            <span role="status">{said.unwrap_or_default()}</span>
            <button class="button" {onclick}>{if *outcome == Some(true) { Icon::Check } else { Icon::Copy }.draw()}{label}</button>
        </span>
    }
}
