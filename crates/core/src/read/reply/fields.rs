//! Readings that several vendors' fields need. Each leaves a diagnostic where it cannot give a value.

use super::english_unit;
use crate::json::Node;
use crate::read::{Reader, Stated, Topic};
use crate::{Amount, Currency, Offer, Period, Phase, Price, QuantityRange, Status};

/// The decimal places in a vendor's minor unit of a currency; `None` where nobody can say.
pub(crate) type Scale = Option<u32>;

pub(crate) const ANY_QUANTITY: QuantityRange = QuantityRange { min: 1, max: None };

/// Whether the currency is among three-letter `codes` with a space between each two.
pub(crate) fn is_among(currency: Currency, codes: &str) -> bool {
    let code = currency.as_str().as_bytes();
    codes.as_bytes().chunks(4).any(|listed| listed.get(..3) == Some(code))
}

pub(crate) fn unknown_offer(currency: Option<Currency>) -> Offer {
    Offer::new(currency, vec![Phase::regular(Period::UNKNOWN, None, Price::Unknown)])
}

/// The status of a plan that its product can also take off sale.
pub(crate) fn combined_status(one: Status, other: Status) -> Status {
    if one == Status::Active || other == Status::Inactive { other } else { one }
}

impl Reader {
    /// As [`currency`](Self::currency), for vendors that know only three-letter codes.
    pub(crate) fn iso_currency(&mut self, node: Node<'_>) -> Option<Currency> {
        let currency = self.currency(node)?;
        if currency.as_str().len() != 3 {
            self.warn(
                "unknown-currency",
                node,
                [currency.as_str(), " is not a three-letter currency code"].concat(),
            );
            return None;
        }
        Some(currency)
    }

    /// An amount in minor units that may be absent. `whole` holds an integer; `decimal`, its twin
    /// that may hold a fraction, wins.
    pub(crate) fn optional_minor(
        &mut self,
        topic: Topic,
        whole: Node<'_>,
        decimal: Option<Node<'_>>,
        scale: Scale,
    ) -> Stated<Amount> {
        let decimal = decimal.filter(|decimal| !decimal.is_absent());
        let node = decimal.unwrap_or(whole);
        let units = match self.optional_amount(topic, node, 0) {
            Stated::Value(units) => units.trimmed(),
            unread => return unread,
        };
        if units.decimals() > 0 && decimal.is_none() {
            self.warn(
                "unreadable-price",
                node,
                "the amount is unknown: it should be a whole number of minor units",
            );
            return Stated::Unreadable;
        }
        if decimal.is_some()
            && units.decimals() == 0
            && whole.whole().is_some_and(|twin| Amount::from(twin) != units)
        {
            self.warn(
                "conflicting-amounts",
                whole,
                "this amount and its decimal twin differ; the twin is used",
            );
        }
        let Some(places) = scale else {
            let message =
                "the amount is unknown: the size of the vendor's minor unit in this currency is not known";
            self.warn("unknown-scale", node, message);
            return Stated::Unreadable;
        };
        // Where it is too long, reading it again says so.
        let amount = units.shifted(places).or_else(|| self.amount(topic, node, places));
        amount.map_or(Stated::Unreadable, Stated::Value)
    }

    /// As [`optional_minor`](Self::optional_minor), for an amount that must be there.
    pub(crate) fn minor(
        &mut self,
        topic: Topic,
        whole: Node<'_>,
        decimal: Option<Node<'_>>,
        scale: Scale,
    ) -> Option<Amount> {
        match self.optional_minor(topic, whole, decimal, scale) {
            Stated::Absent => self.amount(topic, whole, 0),
            amount => amount.value(),
        }
    }

    /// A period whose unit is an English word.
    pub(crate) fn english_period(&mut self, topic: Topic, unit: Node<'_>, count: Node<'_>) -> Period {
        let unit = self.unit(topic, unit, english_unit(&unit.word()));
        self.period(topic, unit, count)
    }

    /// A trial that costs nothing, where its length is stated and not zero.
    pub(crate) fn free_trial(&mut self, unit: Node<'_>, count: Node<'_>) -> Option<Phase> {
        let period =
            self.trial_period(count, |reader| reader.unit(Topic::Trial, unit, english_unit(&unit.word())))?;
        Some(Phase::trial(period, Price::FREE))
    }

    /// A flag that is `default` where absent; `None` where it is unreadable.
    pub(crate) fn flag_or(&mut self, topic: Topic, node: Node<'_>, default: bool) -> Option<bool> {
        self.cite(topic, node);
        let flag = node.flag().or(node.is_absent().then_some(default));
        if flag.is_none() {
            self.unreadable(node, "true or false");
        }
        flag
    }

    /// The status from a flag that means on sale where it is `on_sale` or absent.
    pub(crate) fn status_flag(&mut self, node: Node<'_>, on_sale: bool) -> Status {
        self.status(node, node.flag().map(|flag| flag == on_sale).or(node.is_absent().then_some(true)))
    }

    /// The status from a word that is `on_sale` or one of `withdrawn`.
    pub(crate) fn status_word(&mut self, node: Node<'_>, on_sale: &str, withdrawn: &[&str]) -> Status {
        let word = node.word();
        self.status(node, (word == on_sale || withdrawn.contains(&&*word)).then_some(word == on_sale))
    }

    /// Whether an optional list is a list or absent.
    pub(crate) fn check_list(&mut self, node: Node<'_>) -> bool {
        let is_readable = node.is_array() || node.is_absent();
        if !is_readable {
            self.unreadable(node, "a list");
        }
        is_readable
    }

    pub(crate) fn unreadable(&mut self, node: Node<'_>, expected: &str) {
        self.warn("unreadable-value", node, [&node.shown(), " is not ", expected].concat());
    }

    /// The top of a tier; `None` where it is unreadable. It has none where it is absent, `inf`, or the
    /// zero that Go's SDKs write for null.
    pub(crate) fn tier_end(&mut self, end: Node<'_>) -> Option<Option<u64>> {
        if end.word() == "inf" {
            return Some(None);
        }
        Some(self.whole(Topic::Price, end).readable()?.filter(|&top| top > 0))
    }

    /// The top of a tier that states both its bounds. `None` where one is unreadable, or where the
    /// tier does not start right after `below`, the top of the one before.
    pub(crate) fn tier_top(&mut self, start: Node<'_>, end: Node<'_>, below: u64) -> Option<Option<u64>> {
        let start = self.whole::<u64>(Topic::Price, start).readable()?;
        let follows = start.is_none_or(|start| start.saturating_sub(1) == below);
        self.tier_end(end).filter(|_| follows)
    }
}
