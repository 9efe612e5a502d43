//! A shop's goods: the options on a card, prepaid deliveries, and what subscribing saves.

use plancompare_core::{Column, Entry, Period, Terms, Unit};
use yew::AttrValue;

use super::{Writer, token};
use crate::content::{Choice, PurchaseOptions};

impl Writer<'_> {
    pub(super) fn purchase_options(&self, index: usize) -> Option<PurchaseOptions> {
        let column = Some(&self.columns()[index]).filter(|column| column.has_options())?;
        let variants = column.variants().into_iter().map(|entry| Choice {
            value: token(&entry.plan.reference()).into(),
            label: variant(entry).map_or_else(|| self.title(column), |name| self.locale.text(name)),
            hint: None,
            chosen: variant(entry) == variant(column.entry()),
        });
        Some(PurchaseOptions {
            id: format!("options-{index}").into(),
            product: self.title(column),
            variants: variants.collect(),
            frequencies: self.frequencies(column),
        })
    }

    fn frequencies(&self, column: &Column<'_>) -> Vec<(Choice, AttrValue)> {
        let entries = column.frequencies();
        let names: Vec<_> = entries.iter().map(|entry| self.frequency(entry)).collect();
        let row = |(entry, name): (&&Entry<'_>, &Option<AttrValue>)| {
            // The merchant's label can promise more than the terms do, so it is the last resort.
            let is_telling = name.is_some() && names.iter().filter(|other| *other == name).count() == 1;
            let label = entry.plan.option.as_ref().and_then(|option| option.label.as_deref());
            let label = label.filter(|_| !is_telling).map(|label| self.locale.text(label)).or(name.clone());
            let saving = entry.terms.as_ref().and_then(|terms| terms.subscription_saving);
            let choice = Choice {
                value: token(&entry.plan.reference()).into(),
                label: label.unwrap_or_else(|| self.locale.say("period.unknown")),
                hint: saving.map(|saving| self.saving("saving", saving.percent)),
                chosen: std::ptr::eq(*entry, column.entry()),
            };
            (choice, entry.terms.as_ref().map(|terms| self.option_price(terms)).unwrap_or_default())
        };
        entries.iter().zip(&names).map(row).collect()
    }

    /// "Every 2 weeks", or "Monthly, prepaid for 6 months"; `None` where the period is unknown.
    fn frequency(&self, entry: &Entry<'_>) -> Option<AttrValue> {
        let (locale, terms) = (self.locale, entry.terms.as_ref()?);
        let Some(period) = terms.regular.period else { return Some(locale.say("goods.once")) };
        let name = |period: Period, recurs: bool| match period.canonical() {
            Period { count: 1, .. } if recurs => locale.period_name(period),
            _ => locale.capitalized(&locale.billing(Some(period), recurs)).into(),
        };
        let span = locale.span(Some(period).filter(|period| period.unit != Unit::Unknown)?);
        Some(match terms.deliveries.map(|deliveries| deliveries.period) {
            None => name(period, terms.recurs()),
            Some(None) => locale.fill("goods.prepaidOnly", &[("span", &span)]),
            Some(Some(between)) => {
                locale.fill("goods.prepaid", &[("frequency", &name(between, true)), ("span", &span)])
            }
        })
    }

    /// For one delivery, so that the options can be compared.
    fn option_price(&self, terms: &Terms) -> AttrValue {
        let (locale, stage) = (self.locale, terms.headline());
        match terms.deliveries.and_then(|deliveries| deliveries.amount) {
            Some(each) => locale.fill("goods.each", &[("price", &locale.money(each, stage.currency))]),
            None => locale.payment(stage),
        }
    }

    pub(super) fn per_delivery(&self, terms: &Terms) -> Option<AttrValue> {
        let deliveries = terms.deliveries?;
        let key = if deliveries.exact { "goods.perDelivery" } else { "goods.perDelivery.rounded" };
        Some(
            self.locale
                .fill(key, &[("price", &self.locale.money(deliveries.amount?, terms.headline().currency))]),
        )
    }

    /// The terms that only goods have.
    pub(super) fn goods(&self, column: &Column<'_>, terms: &Terms) -> impl Iterator<Item = AttrValue> {
        let locale = self.locale;
        let is_untold = terms.deliveries.is_some() && column.frequencies().is_empty();
        let saving = terms.subscription_saving.map(|saving| {
            let (percent, price) = (
                locale.number(u64::from(saving.percent)),
                locale.money(saving.one_time_amount, terms.currency),
            );
            locale.fill("goods.saving", &[("percent", &percent), ("price", &price)])
        });
        // With one variant there is no menu to name it, and the card's title is the product's.
        let sole_variant =
            variant(column.entry()).filter(|_| column.has_options() && column.variants().is_empty());
        [
            sole_variant.map(|name| locale.text(name)),
            self.frequency(column.entry()).filter(|_| is_untold),
            saving,
            (terms.prorated && !column.entry().current).then(|| locale.say("goods.prorated")),
        ]
        .into_iter()
        .flatten()
    }
}

fn variant<'a>(entry: &Entry<'a>) -> Option<&'a str> {
    entry.plan.option.as_ref()?.variant.as_deref()
}
