use yew::prelude::*;

use super::fields::menu;
use super::{foreign, use_locale};
use crate::content::{self, Choice};

/// It is a form so that its radio buttons are a group of their own, though every card's have one name.
/// With `method="dialog"`, pressing Enter in it goes nowhere.
#[component]
pub(super) fn PurchaseOptions(
    content::PurchaseOptions { id, product, variants, frequencies }: &content::PurchaseOptions,
) -> Html {
    let locale = use_locale();
    let label = |key| locale.fill("list.labelled", &[("label", &locale.say(key)), ("value", product)]);
    let menu_id = AttrValue::from(format!("{id}-variant"));
    html! {
        <form class="options live" part="options" method="dialog">
            if !variants.is_empty() {
                <div class="field" part="field">
                    <label class="unseen" for={&menu_id}>{label("goods.variant")}</label>
                    {menu(menu_id.clone(), "variant", variants)}
                </div>
            }
            if !frequencies.is_empty() {
                <fieldset>
                    <legend class="unseen">{label("goods.frequency")}</legend>
                    for (index, (Choice { value, label, hint, chosen }, price)) in frequencies.iter().enumerate() {
                        <label part="option">
                            <input type="radio" id={format!("{id}-{index}")} name="frequency" {value} checked={*chosen} />
                            <span>{foreign(label)}</span>
                            <span class="figure">
                                {price}
                                if let Some(hint) = hint {
                                    {" "}<small>{hint}</small>
                                }
                            </span>
                        </label>
                    }
                </fieldset>
            }
        </form>
    }
}
