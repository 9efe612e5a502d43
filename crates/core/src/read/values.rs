//! Typed readings of single values. Each leaves a diagnostic where it cannot give one.

use super::{Reader, Topic};
use crate::json::Node;
use crate::limits::MAX_QUANTITY;
use crate::model::{AmountFault, TierMode};
use crate::{Amount, Country, Currency, Date, Period, Price, QuantityRange, Status, Tier, Unit, link};

/// An optional field, where "not there" and "not understood" mean different things.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stated<T> {
    Absent,
    /// A diagnostic has been left.
    Unreadable,
    Value(T),
}

impl<T> Stated<T> {
    pub(crate) fn value(self) -> Option<T> {
        match self {
            Self::Value(value) => Some(value),
            Self::Absent | Self::Unreadable => None,
        }
    }

    /// The optional value; `None` where it is unreadable.
    pub(crate) fn readable(self) -> Option<Option<T>> {
        (!matches!(self, Self::Unreadable)).then(|| self.value())
    }
}

impl Stated<Amount> {
    /// A flat setup fee; zero means none.
    pub(crate) fn into_fee(self) -> Option<Price> {
        Some(Price::flat(self.value())).filter(|fee| self != Self::Absent && !fee.is_free())
    }
}

impl Reader {
    /// An amount that may be absent. `places` is 0 for major units, else the vendor's scale for minor ones.
    pub(crate) fn optional_amount(&mut self, topic: Topic, node: Node<'_>, places: u32) -> Stated<Amount> {
        self.cite(topic, node);
        let (code, cause) = match node.text() {
            None if node.is_absent() => return Stated::Absent,
            None => ("unreadable-price", format!("{} is not a number", node.shown())),
            Some(text) => {
                match Amount::read(&text).and_then(|a| a.shifted(places).ok_or(AmountFault::TooLong)) {
                    Ok(amount) => return Stated::Value(amount),
                    Err(fault @ AmountFault::Ambiguous) => ("ambiguous-number", fault.describe(&text)),
                    Err(fault) => ("unreadable-price", fault.describe(&text)),
                }
            }
        };
        self.warn(code, node, format!("the amount is unknown: {cause}"));
        Stated::Unreadable
    }

    /// An amount that must be there.
    pub(crate) fn amount(&mut self, topic: Topic, node: Node<'_>, places: u32) -> Option<Amount> {
        let amount = self.optional_amount(topic, node, places);
        if amount == Stated::Absent {
            self.warn("missing-price", node, "no amount is stated, so the price is unknown");
        }
        amount.value()
    }

    /// A whole number that may be absent.
    pub(crate) fn whole<T: TryFrom<u64>>(&mut self, topic: Topic, node: Node<'_>) -> Stated<T> {
        self.cite(topic, node);
        match node.whole().and_then(|whole| whole.try_into().ok()) {
            Some(whole) => Stated::Value(whole),
            None if node.is_absent() => Stated::Absent,
            None => {
                self.warn("unreadable-count", node, format!("{} is not a usable whole number", node.shown()));
                Stated::Unreadable
            }
        }
    }

    /// A number of charges, where zero or none means no bound. Where it is unreadable, so is the plan's price:
    /// shown without its end or its commitment, that would pass for the whole.
    pub(crate) fn cycles(&mut self, node: Node<'_>) -> Option<u32> {
        let cycles = self.whole(Topic::Period, node);
        self.has_unknown_term |= cycles == Stated::Unreadable;
        cycles.value().filter(|&cycles| cycles > 0)
    }

    /// The unit that the adapter made of `node`; `None` leaves a diagnostic.
    pub(crate) fn unit(&mut self, topic: Topic, node: Node<'_>, unit: Option<Unit>) -> Unit {
        self.cite(topic, node);
        unit.unwrap_or_else(|| {
            self.warn(
                "unknown-period",
                node,
                format!("the period is unknown: {} is not a known unit", node.shown()),
            );
            Unit::Unknown
        })
    }

    /// A period of `count` units. A missing count is 1; an unreadable one makes the period unknown.
    pub(crate) fn period(&mut self, topic: Topic, unit: Unit, count: Node<'_>) -> Period {
        match self.whole(topic, count) {
            Stated::Value(count @ 1..) => Period { count, unit },
            _ if unit == Unit::Unknown => Period::UNKNOWN,
            Stated::Absent => {
                self.info(
                    "assumed-count",
                    count,
                    "no number of units per period is stated, so it is taken as 1",
                );
                Period { count: 1, unit }
            }
            Stated::Value(_) => {
                self.warn("unknown-period", count, "the period is unknown: its length is zero");
                Period::UNKNOWN
            }
            Stated::Unreadable => Period::UNKNOWN,
        }
    }

    /// A trial's length; `None` where it is absent or zero. `unit` is asked only where there is a trial.
    pub(crate) fn trial_period(
        &mut self,
        count: Node<'_>,
        unit: impl FnOnce(&mut Self) -> Unit,
    ) -> Option<Period> {
        match self.whole(Topic::Trial, count) {
            Stated::Absent | Stated::Value(0) => None,
            Stated::Value(count) => Some(Period { count, unit: unit(self) }),
            Stated::Unreadable => Some(Period::UNKNOWN),
        }
    }

    /// The stated currency, else the one that the caller assumes.
    pub(crate) fn currency(&mut self, node: Node<'_>) -> Option<Currency> {
        self.cite(Topic::Currency, node);
        if !node.is_absent() {
            let currency = node.text().and_then(|code| Currency::read(&code));
            if currency.is_none() {
                self.warn("unknown-currency", node, format!("{} is not a currency code", node.shown()));
            }
            return currency;
        }
        let assumed = self.assumed.anywhere();
        if assumed.is_none() {
            self.warn("missing-currency", node, "no currency is stated; set an assumed currency to name it");
        }
        assumed
    }

    pub(crate) fn country(&mut self, node: Node<'_>) -> Option<Country> {
        self.cite(Topic::Currency, node);
        let country = node.text().and_then(|code| Country::read(&code));
        if country.is_none() {
            self.warn("unknown-country", node, format!("{} is not a two-letter country code", node.shown()));
        }
        country
    }

    /// The status that the adapter made of `node`: on sale, not, or with `None` not recognised.
    pub(crate) fn status(&mut self, node: Node<'_>, is_active: Option<bool>) -> Status {
        self.cite(Topic::Status, node);
        match is_active {
            Some(true) => Status::Active,
            Some(false) => Status::Inactive,
            None => {
                let message = format!("the plan is not shown: {} is not a known status", node.shown());
                self.warn("unknown-status", node, message);
                Status::Unknown
            }
        }
    }

    /// A day that bounds a plan's sale. Where it is unreadable, nobody knows whether the plan is on sale.
    pub(crate) fn sale_date(&mut self, node: Node<'_>, status: &mut Status) -> Option<Date> {
        self.cite(Topic::Status, node);
        let date = node.text().and_then(|text| Date::read_day_or_moment(&text));
        if date.is_none() && !node.is_absent() {
            let message = format!("the plan is not shown: {} is not a date such as 2027-01-31", node.shown());
            self.warn("unreadable-date", node, message);
            if *status == Status::Active {
                *status = Status::Unknown;
            }
        }
        date
    }

    pub(crate) fn link(&mut self, node: Node<'_>) -> Option<String> {
        let link = node.text().and_then(|text| link::web_link(&text));
        if link.is_none() && !node.is_absent() {
            self.warn("unsafe-link", node, "the link is dropped: it is not an http(s) address");
        }
        link
    }

    /// A catalog's link, which the merchant may have written.
    pub(crate) fn merchant_link(&mut self, node: Node<'_>) -> Option<String> {
        let link = node.text().and_then(|text| link::merchant_link(&text));
        if link.is_none() && !node.is_absent() {
            self.warn(
                "unsafe-link",
                node,
                "the link is dropped: it is not http(s), mailto: or a relative path",
            );
        }
        link
    }

    /// The bounds on a quantity; a missing or zero bound is none.
    pub(crate) fn quantity_range(&mut self, min: Node<'_>, max: Node<'_>) -> QuantityRange {
        let min = self.whole::<u32>(Topic::Price, min).value().unwrap_or(1).clamp(1, MAX_QUANTITY);
        QuantityRange { min, max: self.whole(Topic::Price, max).value().filter(|&max| max >= min) }
    }

    /// A tiered price, or with a diagnostic an unknown one. `tiers` is `None` where one was unreadable.
    pub(crate) fn tiered(&mut self, at: Node<'_>, mode: TierMode, tiers: Option<Vec<Tier>>) -> Price {
        tiers.and_then(|tiers| Price::tiered(mode, tiers)).unwrap_or_else(|| {
            self.warn(
                "unreadable-tiers",
                at,
                "the price is unknown: its tiers are missing, unreadable or out of order",
            );
            Price::Unknown
        })
    }

    pub(crate) fn unknown_model(&mut self, node: Node<'_>) -> Price {
        self.cite(Topic::Price, node);
        self.warn(
            "unknown-model",
            node,
            format!("the price is unknown: {} is not a known pricing model", node.shown()),
        );
        Price::Unknown
    }
}
