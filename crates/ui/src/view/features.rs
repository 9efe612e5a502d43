use yew::prelude::*;

use super::{foreign, unseen, use_locale};
use crate::content::{self, Feature, Label};

/// A card's list. What is past its first lines is behind a disclosure.
#[component]
pub(super) fn Features(content::Features { id, lead, shown, more, rest }: &content::Features) -> Html {
    let locale = use_locale();
    let list = |features: &[Feature]| {
        html! {
            <ul class="features" part="features">
                for feature in features {
                    <li class={(!feature.is_included).then_some("absent")} part="feature">
                        <span class={if feature.is_included { "tick" } else { "dash" }} />
                        <div>
                            {label(&feature.label, feature.value.as_ref())}
                            if !feature.is_included {
                                {unseen(locale.say("feature.no"))}
                            }
                        </div>
                    </li>
                }
            </ul>
        }
    };
    html! {
        <div class="benefits">
            if let Some(lead) = lead {
                <p class="lead" part="includes">{lead}</p>
            }
            if !shown.is_empty() {
                {list(shown)}
            }
            if let Some(more) = more {
                if rest.is_empty() {
                    <p class="more">{more}</p>
                } else {
                    <details {id}>
                        <summary class="more" id={format!("{id}-summary")}>{more}</summary>
                        {list(rest)}
                    </details>
                }
            }
        </div>
    }
}

/// A disclosure, unlike a tooltip, works by keyboard and touch and with no script.
pub(super) fn label(Label { id, text, description }: &Label, value: Option<&AttrValue>) -> Html {
    let text = html! {
        <>
            <bdi class="feature-name">{text}</bdi>
            if let Some(value) = value {
                {" "}<b>{foreign(value)}</b>
            }
        </>
    };
    match description {
        Some(description) => html! {
            <details class="explained" {id}>
                <summary id={format!("{id}-summary")}>{text}</summary>
                <p part="feature-description">{foreign(description)}</p>
            </details>
        },
        None => html! { <p>{text}</p> },
    }
}
