//! Native form controls, each named after the attribute that it sets. Their ids let the focus outlive a redrawing.

use std::rc::Rc;

use yew::prelude::*;

use crate::Locale;
use crate::content::{Choice, Count};

/// A group of radio buttons; nothing where there is no choice.
pub(super) fn switch(
    name: &'static str,
    class: &'static str,
    part: &'static str,
    legend: AttrValue,
    choices: &[Choice],
) -> Html {
    html! {
        if !choices.is_empty() {
            <fieldset {class} {part}>
                <legend class="unseen">{legend}</legend>
                for Choice { value, label, hint, chosen } in choices {
                    <label>
                        <input type="radio" id={format!("{name}-{}", value.replace(' ', "-"))} {name} {value} checked={*chosen} />
                        {label}
                        if let Some(hint) = hint {
                            {" "}<small>{hint}</small>
                        }
                    </label>
                }
            </fieldset>
        }
    }
}

pub(super) fn menu(id: impl Into<AttrValue>, name: &'static str, choices: &[Choice]) -> Html {
    let id = id.into();
    html! {
        <span class="select">
            <select {id} {name}>
                for Choice { value, label, chosen, .. } in choices {
                    <option {value} selected={*chosen}>{label}</option>
                }
            </select>
        </span>
    }
}

/// It is a text field, since browsers disagree on what "1,000" is in a number field. The shell reads it.
pub(super) fn number(count: &Count, disabled: bool) -> Html {
    let field = html! {
        <input
            id={&count.id}
            name={count.name}
            type="text"
            inputmode="numeric"
            autocomplete="off"
            placeholder="0"
            min={count.min.to_string()}
            max={count.max.to_string()}
            data-item={&count.item}
            {disabled}
        />
    };
    starting_with(field, count.text.clone())
}

/// Gives an input its `value` as an attribute. As Yew's own `value`, it would overwrite what is being typed or dragged.
pub(super) fn starting_with(mut input: Html, value: AttrValue) -> Html {
    if let Html::VTag(tag) = &mut input {
        Rc::make_mut(tag).add_attribute("value", value);
    }
    input
}

/// `subject` tells the buttons from those of other steppers.
pub(super) fn stepper(count: &Count, subject: Option<&str>, disabled: bool, locale: &Locale) -> Html {
    let button = |step: &'static str, sign: &'static str, key: &str| {
        let label = match subject {
            Some(subject) => format!("{}: {subject}", locale.say(key)).into(),
            None => locale.say(key),
        };
        html! {
            <button type="button" id={format!("{}{step}", count.id)} data-step={step} aria-label={label} {disabled}>
                {sign}
            </button>
        }
    };
    html! {
        <span class="stepper">
            {button("-1", "−", "control.fewer")}
            {number(count, disabled)}
            {button("+1", "+", "control.more")}
        </span>
    }
}

pub(super) fn differences(checked: Option<bool>, locale: &Locale) -> Html {
    html! {
        if let Some(checked) = checked {
            <label class="field toggle live" part="field">
                <input type="checkbox" id="rows-differences" name="rows" value="differences" {checked} />
                {locale.say("control.differences")}
            </label>
        }
    }
}
