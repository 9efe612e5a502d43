//! A selection, in the terms that vendors' checkouts take.

use std::iter::once;

use plancompare_core::{Amount, Currency, Date, Period, PhaseKind, Price, Selection, Unit};

/// What goes with a plan. The default is one unit of it, and nothing else.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cart {
    pub(crate) units: Units,
    /// `None` where the plan is paid once, as a pass is.
    pub(crate) period: Option<Period>,
    pub(crate) currency: Option<Currency>,
    pub(crate) add_ons: Vec<Line>,
    /// The metered prices that are billed on top of the plan and its add-ons.
    pub(crate) usage: Vec<Line>,
    pub(crate) trial: Option<Trial>,
    pub(crate) setup_fee: Option<Amount>,
    pub(crate) coupon: Option<Coupon>,
}

/// One of the vendor's prices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    pub price_id: String,
    pub units: Units,
    pub period: Option<Period>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Units {
    /// The price is the same for any quantity.
    #[default]
    Flat,
    Counted(u32),
    Metered,
}

/// A free trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Trial {
    pub days: i64,
    /// The last second of the day on which the first payment is due. A repeat of the purchase
    /// must send the same time, and the trial must be no shorter than the card said.
    pub ends_at: i64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Coupon {
    pub id: String,
    pub code: Option<String>,
}

impl Cart {
    pub fn new(selection: &Selection<'_>) -> Self {
        let regular = selection.offer.regular().filter(|phase| phase.renews());
        let period = regular.and_then(|phase| phase.period).map(Period::canonical);
        let prices: Vec<_> = selection.phases().map(|phase| &phase.price).collect();
        let mut cart = Self {
            units: Units::of(&prices, selection.quantity),
            period,
            currency: selection.offer.currency,
            trial: Trial::of(selection),
            setup_fee: match selection.offer.setup_fee {
                Some(Price::Flat { amount }) if !amount.is_zero() => Some(amount),
                _ => None,
            },
            coupon: selection.coupon().map(|it| Coupon { id: it.id.clone(), code: it.code.clone() }),
            ..Self::default()
        };
        prices.iter().for_each(|price| cart.add_usage(price, period));
        for chosen in &selection.add_ons {
            let (price, period) = (&chosen.price.price, chosen.price.period.map(Period::canonical));
            let units = Units::of(&[price], chosen.quantity);
            cart.add_ons.push(Line { price_id: chosen.price_id().into(), units, period });
            cart.add_usage(price, period);
        }
        cart
    }

    fn add_usage(&mut self, price: &Price, period: Option<Period>) {
        for charge in price.usage() {
            let Some(id) = &charge.price_id else { continue };
            if self.usage.iter().all(|line| line.price_id != *id) {
                let period = charge.period.map(Period::canonical).or(period);
                self.usage.push(Line { price_id: id.clone(), units: Units::Metered, period });
            }
        }
    }
}

impl crate::Purchase {
    /// The plan, and then its add-ons.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Line> {
        let plan = Line { price_id: self.plan_id.clone(), units: self.cart.units, period: self.cart.period };
        once(plan).chain(self.cart.add_ons.iter().cloned())
    }
}

impl Units {
    fn of(prices: &[&Price], quantity: u32) -> Self {
        if prices.iter().any(|price| matches!(price.base(), Price::Metered { .. })) {
            Self::Metered
        } else if prices.iter().any(|price| price.depends_on_quantity()) {
            Self::Counted(quantity)
        } else {
            Self::Flat
        }
    }

    /// For a vendor that refuses a quantity where it makes no difference.
    pub fn counted(self) -> Option<u32> {
        if let Self::Counted(quantity) = self { Some(quantity) } else { None }
    }

    /// For a vendor that wants a quantity on every line.
    pub fn quantity(self) -> u32 {
        self.counted().unwrap_or(1)
    }
}

impl Trial {
    fn of(selection: &Selection<'_>) -> Option<Self> {
        let phase = selection.phases().find(|phase| phase.kind == PhaseKind::Trial)?;
        let end = after(selection.start, phase.duration().filter(|_| phase.price.is_free())?)?;
        Some(Self { days: end.days_since(selection.start), ends_at: end.unix_millis() / 1000 + 86_399 })
    }
}

fn after(day: Date, Period { count, unit }: Period) -> Option<Date> {
    match unit {
        Unit::Hour => day.add_days(count.div_ceil(24).into()),
        Unit::Day => day.add_days(count.into()),
        Unit::Week => day.add_days(i64::from(count) * 7),
        Unit::Month => day.add_months(count),
        Unit::Year => day.add_months(count.checked_mul(12)?),
        _ => None,
    }
}
