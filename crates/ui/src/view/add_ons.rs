use yew::prelude::*;

use super::fields::stepper;
use super::{foreign, remarked_line, use_locale};
use crate::Locale;
use crate::content::{self, AddOn, AddOnControl};

#[component]
pub(super) fn AddOns(content::AddOns { items, totals }: &content::AddOns) -> Html {
    let locale = use_locale();
    html! {
        <div class="add-ons" part="add-ons">
            <h2 class="title" part="title">{locale.say("addOn.title")}</h2>
            // The totals float within this, and so never over the title.
            <div>
                <ul class="tiles">{for items.iter().map(|add_on| tile(add_on, &locale))}</ul>
                if !totals.is_empty() {
                    <div class="running" part="running-total">
                        <p>{locale.say("addOn.totals")}</p>
                        <ul>{for totals.iter().map(remarked_line)}</ul>
                    </div>
                }
            </div>
        </div>
    }
}

fn tile(add_on: &AddOn, locale: &Locale) -> Html {
    let control = add_on.control.as_ref().map(|control| match control {
        AddOnControl::Checkbox(id, value) => {
            let (checked, disabled) = (add_on.is_chosen, add_on.is_blocked);
            (id, html! { <input type="checkbox" name="add-ons" {id} {value} {checked} {disabled} /> })
        }
        AddOnControl::Stepper(count) => {
            (&count.id, stepper(count, Some(&add_on.name), add_on.is_blocked, locale))
        }
    });
    html! {
        <li
            class={classes!("add-on", add_on.is_chosen.then_some("chosen"), add_on.is_blocked.then_some("blocked"))}
            part="add-on"
            data-add-on-id={&add_on.id}
        >
            if let Some((id, control)) = control {
                <label for={id}>{foreign(&add_on.name)}</label>
                <span class="pick live">{control}</span>
            } else {
                <b>{foreign(&add_on.name)}</b>
            }
            for (price, plans) in &add_on.prices {
                <p class="cost">
                    <span>{price}</span>
                    if let Some(plans) = plans {
                        {" "}<span class="remark">{plans}</span>
                    }
                </p>
            }
            if let Some(description) = &add_on.description {
                <p class="description">{foreign(description)}</p>
            }
            for grant in &add_on.grants {
                <p class="grants"><span class="tick" />{foreign(grant)}</p>
            }
            if let Some(more) = &add_on.more {
                <p class="grants remark">{more}</p>
            }
            for rule in &add_on.rules {
                <p class="rule">{rule}</p>
            }
        </li>
    }
}
