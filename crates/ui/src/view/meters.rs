use yew::prelude::*;

use super::fields::{number, starting_with};
use super::foreign;
use crate::content;

/// A field and a slider for the same number. The slider's value is the index of a step.
#[component]
pub(super) fn Meter(content::Meter { label, unit, count, steps, step, ends }: &content::Meter) -> Html {
    let reading = if count.text.is_empty() { &ends.0 } else { &count.text };
    let slider = html! {
        <input
            type="range"
            id={format!("{}-slider", count.id)}
            max={steps.len().saturating_sub(1).to_string()}
            data-steps={steps.iter().map(u64::to_string).collect::<Vec<_>>().join(" ")}
            aria-label={label}
            aria-controls={&count.id}
            aria-valuetext={unit.as_ref().map_or(reading.clone(), |unit| format!("{reading} {unit}").into())}
        />
    };
    html! {
        <div class="meter" part="meter" data-meter={&count.item}>
            <label for={&count.id}>{foreign(label)}</label>
            <span class="reading">
                {number(count, false)}
                {for unit.iter().map(foreign)}
            </span>
            {starting_with(slider, step.to_string().into())}
            <p class="ends" aria-hidden="true"><span>{&ends.0}</span><span>{&ends.1}</span></p>
        </div>
    }
}
