use yew::prelude::*;

use crate::content;

/// A plan's button. It is a link or a form wherever it can be, so that it works with no script.
#[component]
pub(super) fn Action(content::Action { id, label, button }: &content::Action) -> Html {
    let form = button.as_ref().and_then(|button| button.form.as_ref());
    let form_id = form.map(|_| AttrValue::from(format!("{id}-form")));
    html! {
        <div class="action">
            if let Some(button) = button {
                <@{if button.link.is_some() { "a" } else { "button" }}
                    class={classes!("cta", button.is_primary.then_some("primary"))}
                    part="cta"
                    {id}
                    aria-label={&button.name}
                    type={button.link.is_none().then_some(if form.is_some() { "submit" } else { "button" })}
                    form={&form_id}
                    href={&button.link}
                    // Vendors' checkouts refuse to be framed. A relative link belongs to the frame's own site.
                    target={button.link.as_ref().filter(|link| link.starts_with("https:") || link.starts_with("http:")).map(|_| "_top")}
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
            if let Some(form) = form {
                <form id={&form_id} method="post" action={&form.action} target="_top" hidden=true>
                    for (name, value) in &form.fields {
                        <input type="hidden" {name} {value} />
                    }
                </form>
            }
        </div>
    }
}
