//! The controls for usage and add-ons.

use plancompare_core::AddOn;
use yew::prelude::*;

use crate::model::extras::{Extras, Meter, quantity};
use crate::store::Store;
use crate::widgets::Field;

pub(super) fn controls(store: &Store, extras: &Extras<'_>) -> Html {
    html! {
        <>
            if !extras.meters.is_empty() {
                <fieldset class="extras">
                    <legend>{"Usage in each period"}</legend>
                    <div class="controls">{for extras.meters.iter().map(|meter| usage_field(store, meter))}</div>
                </fieldset>
            }
            if !extras.add_ons.is_empty() {
                <fieldset class="extras">
                    <legend>{"Add-ons"}</legend>
                    <div class="add-ons">{for extras.add_ons.iter().map(|add_on| add_on_choice(store, add_on))}</div>
                </fieldset>
            }
        </>
    }
}

fn usage_field(store: &Store, meter: &Meter<'_>) -> Html {
    let (settings, id) = (&store.view.cost, meter.id.to_owned());
    let onchange = store.on(move |state, text| drop(state.view.cost.usage.insert(id.clone(), text)));
    html! {
        <Field key={meter.id} label={meter.title()} inputmode="numeric" placeholder="Not given" value={meter.typed(settings)}
            invalid={meter.used(settings).is_err()} {onchange} />
    }
}

fn add_on_choice(store: &Store, add_on: &AddOn) -> Html {
    let typed = store.view.cost.add_ons.get(&add_on.id);
    let toggle = {
        let id = add_on.id.clone();
        store.on(move |state, _| {
            let chosen = &mut state.view.cost.add_ons;
            if chosen.remove(&id).is_none() {
                chosen.insert(id.clone(), String::new());
            }
        })
    };
    let oninput = {
        let id = add_on.id.clone();
        let set = store.on(move |state, text| drop(state.view.cost.add_ons.insert(id.clone(), text)));
        set.reform(|event: InputEvent| crate::browser::value_of(&event))
    };
    let is_counted = add_on.prices.iter().any(|price| price.price.depends_on_quantity());
    html! {
        <div class="add-on" key={add_on.id.clone()}>
            <label><input type="checkbox" checked={typed.is_some()} onchange={toggle} />{&add_on.name}</label>
            if let Some(typed) = typed.filter(|_| is_counted) {
                <input type="text" inputmode="numeric" autocomplete="off" placeholder="Auto" value={typed.clone()} {oninput}
                    aria-label={format!("Quantity of {}", add_on.name)}
                    aria-invalid={quantity(add_on, &store.view.cost).is_err().then_some("true")} />
            }
        </div>
    }
}
