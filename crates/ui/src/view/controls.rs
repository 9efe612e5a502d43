use yew::prelude::*;

use super::fields::{differences, menu, stepper, switch};
use super::{unseen, use_locale};
use crate::content::{self, Choice};

#[component]
pub(super) fn Controls(controls: &content::Controls) -> Html {
    let locale = use_locale();
    let content::Controls { tabs, periods, countries, currencies, quantity, layouts, .. } = controls;
    let field = |name: &'static str, label: &str, choices: &[Choice]| {
        html! {
            if !choices.is_empty() {
                <div class="field" part="field">
                    <label for={name}>{locale.say(label)}</label>
                    {menu(name, name, choices)}
                </div>
            }
        }
    };
    let has_choices = [periods, countries, currencies, layouts].iter().any(|choices| !choices.is_empty());
    html! {
        <>
            {switch("tab", "tabs live", "tabs", locale.say("control.tab"), tabs)}
            if has_choices || quantity.is_some() || controls.differences.is_some() {
                <div class="controls live" part="controls">
                    {switch("period", "switch", "period-switch", locale.say("control.period"), periods)}
                    {field("country", "control.country", countries)}
                    {field("currency", "control.currency", currencies)}
                    if let Some((count, unit)) = quantity {
                        <div class="field" part="field">
                            <label for={&count.id}>
                                if let Some(unit) = unit {
                                    {unseen(format!("{}: ", locale.say("control.quantity")).into())}{unit}
                                } else {
                                    {locale.say("control.quantity")}
                                }
                            </label>
                            {stepper(count, None, false, &locale)}
                        </div>
                    }
                    {switch("layout", "switch", "layout-switch", locale.say("control.layout"), layouts)}
                    {differences(controls.differences, &locale)}
                </div>
            }
        </>
    }
}
