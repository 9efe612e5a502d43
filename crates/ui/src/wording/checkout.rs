//! A plan's button, and the small print under it.

use std::collections::BTreeMap;

use plancompare_core::{Checkout, Column, Country, Currency, Entry, Relation, Renewal, Selection};
use serde::Serialize;
use yew::AttrValue;

use super::periods::opens_with_usage;
use super::{Writer, note, token};
use crate::content::{Action, Button, Form, Note};

/// The part of `plan-select`'s detail that the button has no attribute of its own for.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Detail<'a> {
    currency: Option<Currency>,
    country: Option<Country>,
    add_ons: BTreeMap<&'a str, u64>,
    usage: BTreeMap<&'a str, u64>,
    coupon: Option<Coupon<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    changes_plan: bool,
}

#[derive(Serialize)]
struct Coupon<'a> {
    id: &'a str,
    code: Option<&'a str>,
}

impl Writer<'_> {
    pub(super) fn action(&self, column: &Column<'_>) -> Action {
        let (entry, plan) = (column.entry(), column.entry().plan);
        let id = format!("cta-{}", token(&plan.reference())).into();
        if entry.current {
            return Action { id, label: self.locale.say("cta.current"), button: None };
        }
        let label = self.label(column);
        let link = match &entry.selection {
            Some(selection) if entry.changes_plan => selection.change_link(),
            Some(selection) => selection.checkout_link(),
            None => plan.checkout_link(None, self.choices.home, entry.quantity),
        };
        let checkout = plan.presentation.as_ref().and_then(|shown| shown.checkout);
        let checkout = checkout.filter(|_| !entry.changes_plan);
        // Only a script can get a grant.
        let is_form = link.is_none() && checkout.is_some_and(|checkout| checkout != Checkout::Grant);
        let is_any_highlighted = self.columns().iter().any(|other| other.highlighted);
        let button = Button {
            name: format!("{label}: {}", self.title(column)).into(),
            is_primary: column.highlighted
                || !is_any_highlighted && column.relation != Some(Relation::Downgrade),
            link: link.map(Into::into),
            plan: plan.id.clone().into(),
            source: plan.source.clone().into(),
            quantity: entry.quantity,
            offer: entry.offer.map(json),
            selection: json(&self.detail(entry)),
            checkout: checkout.map(Checkout::as_str),
            form: entry.selection.as_ref().filter(|_| is_form).and_then(|selection| self.form(selection)),
        };
        Action { id, label, button: Some(button) }
    }

    fn form(&self, selection: &Selection<'_>) -> Option<Form> {
        let (route, offer) = (self.options.checkout_route.as_ref()?, selection.offer);
        let mut fields = vec![("planId".into(), selection.plan.reference())];
        if selection.plan.is_sold_by_quantity() {
            fields.push(("quantity".into(), selection.quantity.to_string()));
        }
        fields.extend(offer.currency.map(|currency| ("currency".into(), currency.to_string())));
        // The card may show another country's price, for a currency that only that country has.
        let own = selection.country.filter(|own| offer.countries.is_empty() || offer.countries.contains(own));
        let country = own.or(offer.countries.first().copied());
        fields.extend(country.map(|country| ("country".into(), country.to_string())));
        let add_ons = selection.add_ons.iter();
        fields.extend(add_ons.map(|it| (format!("addOns[{}]", it.add_on.id), it.quantity.to_string())));
        Some(Form {
            action: format!("{route}?lang={}", self.locale.tag()).into(),
            fields: fields.into_iter().map(|(name, value)| (name.into(), value.into())).collect(),
        })
    }

    fn detail<'e>(&self, entry: &'e Entry<'_>) -> Detail<'e> {
        let terms = entry.terms.as_ref();
        let mut detail = Detail {
            currency: entry.offer.and_then(|offer| offer.currency),
            country: self.choices.home,
            changes_plan: entry.changes_plan,
            add_ons: BTreeMap::new(),
            usage: BTreeMap::new(),
            coupon: terms.and_then(|terms| terms.promotion.as_ref()).and_then(|promotion| {
                Some(Coupon { id: &entry.selection.as_ref()?.promotion?.id, code: promotion.code.as_deref() })
            }),
        };
        for add_on in terms.iter().flat_map(|terms| &terms.add_ons) {
            detail.add_ons.insert(&add_on.id, add_on.quantity.into());
        }
        for (meter, &used) in entry.selection.iter().flat_map(|selection| &selection.usage) {
            let is_billed = terms.is_some_and(|terms| terms.usage.iter().any(|usage| usage.meter == *meter));
            if is_billed || entry.plan.covers.contains_key(meter) {
                detail.usage.insert(meter, used);
            }
        }
        detail
    }

    fn label(&self, column: &Column<'_>) -> AttrValue {
        let entry = column.entry();
        let (is_free, recurs) =
            entry.terms.as_ref().map_or((false, false), |terms| (terms.free, terms.recurs()));
        let own_text = entry.plan.presentation.as_ref().and_then(|shown| shown.button_text.as_deref());
        let first = entry.terms.as_ref().map(|terms| terms.opening.first());
        // A pass is bought beside a subscription, not in its place.
        let key = match (column.relation.filter(|_| recurs || is_free), own_text, first) {
            (Some(Relation::Upgrade), ..) => "cta.upgrade",
            (Some(Relation::Downgrade), ..) => "cta.downgrade",
            (Some(Relation::Current), ..) if entry.plan.covers.is_empty() => "cta.switch",
            (Some(Relation::Current), ..) => "cta.change",
            (_, Some(text), _) => return self.locale.text(text),
            (.., None) => "cta.contact",
            _ if is_free => "cta.free",
            (.., Some(Some(first))) if first.price.is_free() && !opens_with_usage(entry) => "cta.trial",
            _ if recurs => "cta.subscribe",
            _ => "cta.buy",
        };
        self.locale.say(key)
    }

    pub(super) fn small_print(&self, entry: &Entry<'_>) -> Vec<Note> {
        let (Some(terms), Some(selection)) = (&entry.terms, &entry.selection) else { return Vec::new() };
        let mut sentences = Vec::new();
        if !entry.current && !entry.changes_plan {
            sentences.extend(self.left_to_checkout(selection, terms.promotion.is_some()));
        }
        let mut notes: Vec<_> =
            sentences.into_iter().map(|text| note("small-print at-checkout", text)).collect();
        let address = entry.plan.presentation.as_ref().and_then(|shown| shown.terms_url.clone());
        let link =
            address.filter(|_| !terms.free).map(|address| (address.into(), self.locale.say("term.link")));
        let renews = terms.renewal == Renewal::UntilCancelled && !terms.free;
        if renews || link.is_some() {
            let text = if renews { self.locale.say("term.renews") } else { AttrValue::default() };
            notes.push(Note { part: "small-print", text, link });
        }
        notes
    }

    /// The choices on the card that its button does not carry.
    fn left_to_checkout(&self, selection: &Selection<'_>, is_promoted: bool) -> Vec<AttrValue> {
        let (locale, left) = (self.locale, selection.left_to_checkout());
        let choices = [
            (left.quantity, "left.quantity"),
            (left.currency, "left.currency"),
            (left.country, "left.country"),
            (left.add_ons, "left.addOns"),
        ];
        let names =
            locale.list(choices.iter().filter(|(is_left, _)| *is_left).map(|(_, key)| locale.say(key)));
        let chosen = (!names.is_empty()).then(|| locale.fill("left.choose", &[("names", &names)]));
        let promotion =
            selection.promotion.filter(|_| is_promoted && left.promotion).map(|coupon| match &coupon.code {
                Some(code) => locale.fill("left.code", &[("code", code)]),
                None => locale.say("left.promotion"),
            });
        chosen.into_iter().chain(promotion).collect()
    }
}

pub(super) fn json(value: &impl Serialize) -> AttrValue {
    serde_json::to_string(value).unwrap_or_default().into()
}
