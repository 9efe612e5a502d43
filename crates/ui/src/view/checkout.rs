use yew::prelude::*;

use crate::content;

/// A plan's button. It is a link wherever it can be, so that it works with no script.
#[component]
pub(super) fn Action(content::Action { id, label, button }: &content::Action) -> Html {
    html! {
        <div class="action">
            if let Some(button) = button {
                <@{if button.link.is_some() { "a" } else { "button" }}
                    class={classes!("cta", button.is_primary.then_some("primary"))}
                    part="cta"
                    {id}
                    aria-label={&button.name}
                    type={button.link.is_none().then_some("button")}
                    href={&button.link}
                    data-plan={&button.plan}
                    data-source={&button.source}
                    data-quantity={button.quantity.to_string()}
                    data-offer={&button.offer}
                    data-selection={&button.selection}
                    data-checkout={button.checkout}
                >
                    {label}
                </@>
            } else {
                <p class="cta">{label}</p>
            }
            // The runtime writes here how a checkout went.
            <p class="outcome" part="outcome" role="status" />
        </div>
    }
}
