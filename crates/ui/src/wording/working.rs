//! How a total comes about, and the rates of a price that is billed by use.

use plancompare_core::{Amount, Currency, LineKind, Price};

use crate::Locale;

/// A label, and the figure across from it.
pub(crate) type Row = (String, String);

struct Worker<'a> {
    locale: &'a Locale,
    currency: Option<Currency>,
    unit: Option<&'a str>,
}

impl Locale {
    /// `unit` is what one unit is called.
    pub(crate) fn working(
        &self,
        price: &Price,
        quantity: u32,
        currency: Option<Currency>,
        unit: Option<&str>,
    ) -> Vec<Row> {
        let worker = Worker { locale: self, currency, unit };
        match price {
            Price::Metered { price } => worker.rates(price, 0),
            _ => worker.lines(price, quantity),
        }
    }
}

impl Worker<'_> {
    fn money(&self, amount: Amount) -> String {
        self.locale.money(amount, self.currency)
    }

    /// "$4 per seat", "$10 per 100" or "$4 each".
    fn rate(&self, amount: Amount, package: Option<u64>) -> String {
        let (locale, price) = (self.locale, self.money(amount));
        match package.map(|size| locale.number(size)).as_deref().or(self.unit) {
            Some(unit) => locale.fill("working.per", &[("price", &price), ("unit", unit)]),
            None => locale.fill("working.each", &[("price", &price)]),
        }
    }

    fn lines(&self, price: &Price, quantity: u32) -> Vec<Row> {
        let locale = self.locale;
        let lines = price.breakdown(quantity).map(|breakdown| breakdown.lines).unwrap_or_default();
        let rows = lines.iter().map(|line| {
            let count = locale.number(line.count);
            let times = |package| [&count, "\u{a0}× ", &self.rate(line.rate, package)].concat();
            let label = match line.kind {
                LineKind::Units => times(None),
                LineKind::Packages(size) => times(Some(size)),
                LineKind::Included => locale.fill("working.included", &[("count", &count)]),
                _ => locale.say("working.flat"),
            };
            (label, self.money(line.amount))
        });
        rows.collect()
    }

    /// The rates for the units after `included` free ones.
    fn rates(&self, price: &Price, included: u64) -> Vec<Row> {
        let locale = self.locale;
        let any_use = |figure| vec![(locale.say("working.usage"), figure)];
        match price {
            Price::Flat { amount } => any_use(self.money(*amount)),
            Price::PerUnit { amount } => any_use(self.rate(*amount, None)),
            Price::Package { amount, size, .. } => any_use(self.rate(*amount, Some(*size))),
            Price::IncludedUnits { units, price } => {
                let label = locale.fill("working.included", &[("count", &locale.number(*units))]);
                let mut rows = vec![(label, self.money(Amount::ZERO))];
                rows.extend(self.rates(price, included.saturating_add(*units)));
                rows
            }
            _ if price.tiers().is_empty() => any_use(locale.say("price.unknown")),
            _ => self.tiers(price, included),
        }
    }

    fn tiers(&self, price: &Price, included: u64) -> Vec<Row> {
        let locale = self.locale;
        let is_volume = matches!(price, Price::Volume { .. } | Price::VolumePackage { .. });
        let rows = price.tiers().iter().map(|tier| {
            let top = tier.up_to.map(|top| locale.number(top.saturating_add(included)));
            let key = if top.is_some() { "working.upTo" } else { "working.beyond" };
            let values = [("count", top.as_deref().unwrap_or_default())];
            let label = locale.variant(key, if is_volume { "all" } else { "" }, &values);
            let rate = tier.unit_amount.map(|amount| self.rate(amount, tier.package_size));
            let flat = tier
                .flat_amount
                .filter(|flat| rate.is_none() || !flat.is_zero())
                .map(|flat| self.money(flat));
            let figure = rate.into_iter().chain(flat).reduce(|rate, flat| [&rate, " + ", &flat].concat());
            (label, figure.unwrap_or_else(|| locale.say("price.unknown")))
        });
        rows.collect()
    }
}
