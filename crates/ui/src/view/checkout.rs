//! A plan's button. It is a link wherever it can be, so that it works with no script.

use plancompare_core::{Column, Entry, Relation};
use yew::Html;

use super::Scene;
use super::markup::{element, node, text, words};
use crate::wording::costs_nothing;

impl Scene<'_> {
    pub(super) fn action(&self, column: &Column<'_>) -> Html {
        let button = if column.entry().current {
            text("p", "cta", "", &self.locale.say("cta.current"))
        } else {
            self.button(column)
        };
        // The runtime writes here how a checkout went.
        let id = ["outcome-", &column.entry().plan.reference()].concat();
        let outcome = element(
            "p",
            &["class", "part", "role", "id"],
            &["outcome", "outcome", "status", &id],
            Vec::new(),
        );
        node("div", "action", "", vec![button, outcome])
    }

    fn button(&self, column: &Column<'_>) -> Html {
        let entry = column.entry();
        let plan = entry.plan;
        let link = plan.checkout_link(entry.offer, self.choices.home, entry.quantity);
        let through_proxy = plan.presentation.as_ref().and_then(|shown| shown.checkout);
        let label = self.label(column);
        let stands_out = column.highlighted
            || column.relation != Some(Relation::Downgrade)
                && !self.choices.comparison.columns.iter().any(|other| other.highlighted);
        element(
            if link.is_some() { "a" } else { "button" },
            &[
                "class",
                "part",
                "id",
                "aria-label",
                "type",
                "href",
                "data-plan",
                "data-source",
                "data-quantity",
                "data-offer",
                "data-checkout",
            ],
            &[
                if stands_out { "cta primary" } else { "cta" },
                "cta",
                &["cta-", &plan.reference()].concat(),
                &[&label, ": ", &column.title].concat(),
                if link.is_some() { "" } else { "button" },
                link.as_deref().unwrap_or_default(),
                &plan.id,
                &plan.source,
                &entry.quantity.to_string(),
                &offer_json(entry).unwrap_or_default(),
                through_proxy.map_or("", |checkout| checkout.as_str()),
            ],
            vec![words(&label)],
        )
    }

    fn label(&self, column: &Column<'_>) -> String {
        let entry = column.entry();
        let is_free = entry.offer.is_some_and(costs_nothing);
        let renews = entry.regular().is_some_and(|phase| phase.renews());
        let own_text = entry.plan.presentation.as_ref().and_then(|shown| shown.button_text.clone());
        // A pass is bought beside a subscription, not in its place.
        let key = match (column.relation.filter(|_| renews || is_free), own_text, entry.offer) {
            (Some(Relation::Upgrade), ..) => "cta.upgrade",
            (Some(Relation::Downgrade), ..) => "cta.downgrade",
            (Some(Relation::Current), ..) => "cta.switch",
            (_, Some(text), _) => return text,
            (.., None) => "cta.contact",
            _ if is_free => "cta.free",
            (.., Some(offer)) if matches!(&offer.phases[..], [first, _, ..] if first.price.is_free()) => {
                "cta.trial"
            }
            _ if renews => "cta.subscribe",
            _ => "cta.buy",
        };
        self.locale.say(key)
    }
}

/// For `plan-select`, which the shell must send at once, before it has the catalog.
#[cfg(feature = "ssr")]
fn offer_json(entry: &Entry<'_>) -> Option<String> {
    serde_json::to_string(entry.offer?).ok()
}

/// The offer's index: the runtime has the catalog, and the wasm is spared a JSON writer.
#[cfg(not(feature = "ssr"))]
fn offer_json(entry: &Entry<'_>) -> Option<String> {
    let offer = entry.offer?;
    Some(entry.plan.offers.iter().position(|other| std::ptr::eq(other, offer))?.to_string())
}
