//! What a checkout sells, and the invoices that follow from it. Amounts are in the currency's smallest unit.

use chrono::{Days, Months, NaiveDate, Utc};

use crate::{Coupon, Lasts, Off, Plan, Unit};

/// How many of the plan's periods are worked out.
const PERIODS: u32 = 13;

#[derive(Clone)]
pub(crate) struct Order {
    /// Gives the title and the billing period.
    pub plan: Plan,
    pub currency: &'static str,
    pub decimals: u32,
    /// The address for which it holds, where it is not the default.
    pub country: Option<&'static str>,
    pub items: Vec<Item>,
    pub today: NaiveDate,
    /// Later than `today` where there is a trial.
    pub first_billed: NaiveDate,
    pub coupon: Option<(Coupon, Counted)>,
}

#[derive(Clone)]
pub(crate) struct Item {
    pub name: String,
    pub quantity: u64,
    pub charge: Charge,
    /// Whether the order's coupon lowers it.
    pub is_discounted: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Charge {
    EachPeriod(u64),
    /// A lower amount for some periods, and then the usual one.
    Opening {
        periods: u32,
        amount: u64,
        then: u64,
    },
    Today(u64),
    ByUse,
}

/// How a vendor counts a coupon's months.
#[derive(Clone, Copy)]
pub(crate) enum Counted {
    /// So they run during a trial.
    FromToday,
    FromFirstInvoice,
    AsInvoices,
}

pub(crate) struct Invoice {
    pub date: NaiveDate,
    pub discount: u64,
    pub total: u64,
}

impl Item {
    pub fn new(name: &str, quantity: u64, charge: Charge) -> Self {
        Self { name: name.into(), quantity, charge, is_discounted: false }
    }

    /// `amount`, each of the plan's periods or once.
    pub fn of_plan(plan: &Plan, quantity: u64, amount: u64) -> Self {
        let charge = if plan.unit == Unit::Once { Charge::Today(amount) } else { Charge::EachPeriod(amount) };
        Self::new(&plan.name, quantity, charge)
    }

    pub fn discounted(self, is_discounted: bool) -> Self {
        Self { is_discounted, ..self }
    }

    /// Its part of the invoice for `period`, counted from 0, which may also be the one of today.
    fn due(&self, period: Option<u32>, is_today: bool) -> u64 {
        match (self.charge, period) {
            (Charge::Today(amount), _) if is_today => amount,
            (Charge::EachPeriod(amount), Some(_)) => amount,
            (Charge::Opening { periods, amount, .. }, Some(period)) if period < periods => amount,
            (Charge::Opening { then, .. }, Some(_)) => then,
            _ => 0,
        }
    }
}

impl Order {
    /// An order of nothing yet, with the plan's own trial.
    pub fn empty(plan: &Plan) -> Self {
        let today = Utc::now().date_naive();
        Self {
            plan: plan.clone(),
            currency: plan.currency,
            decimals: 2,
            country: None,
            items: Vec::new(),
            today,
            first_billed: today + Days::new(plan.trial_days.into()),
            coupon: None,
        }
    }

    /// The plan at its own price, with its opening price and setup fee.
    pub fn of_plan(plan: &Plan, quantity: u64) -> Self {
        let mut item = Item::of_plan(plan, quantity, plan.cents * quantity);
        if let Some((periods, cents)) = plan.intro {
            item.charge = Charge::Opening { periods, amount: cents * quantity, then: plan.cents * quantity };
        }
        let mut order = Self { items: vec![item], ..Self::empty(plan) };
        order.add_setup_fee(plan.setup_cents);
        order
    }

    pub fn add_setup_fee(&mut self, amount: u64) {
        self.items.extend((amount > 0).then(|| Item::new("Setup fee", 1, Charge::Today(amount))));
    }

    /// Ends the trial at a Unix time, or gives none.
    pub fn set_trial_end(&mut self, seconds: Option<i64>) {
        let end = seconds.and_then(|seconds| chrono::DateTime::from_timestamp(seconds, 0));
        self.first_billed = end.map_or(self.today, |end| end.date_naive());
    }

    fn start_of(&self, period: u32) -> NaiveDate {
        let (first, count) = (self.first_billed, self.plan.count * period);
        match self.plan.unit {
            Unit::Day => first + Days::new(count.into()),
            Unit::Week => first + Days::new(u64::from(count) * 7),
            Unit::Month => first + Months::new(count),
            Unit::Year => first + Months::new(count * 12),
            Unit::Once => first,
        }
    }

    /// Today's invoice, even where it is for nothing, and those of the first periods.
    pub fn invoices(&self) -> Vec<Invoice> {
        let periods = (0..if self.plan.renews { PERIODS } else { 1 }).map(|n| (self.start_of(n), Some(n)));
        let before = (self.first_billed > self.today).then_some((self.today, None));
        let (mut invoices, mut lowered) = (Vec::new(), Vec::new());
        for (date, period) in before.into_iter().chain(periods) {
            let due = |item: &Item| item.due(period, date == self.today);
            let reached: Vec<_> = self.items.iter().filter(|item| item.is_discounted).map(due).collect();
            let discount = self.discount(&reached, date, &lowered);
            lowered.extend((discount > 0).then_some(date));
            invoices.push(Invoice {
                date,
                discount,
                total: self.items.iter().map(due).sum::<u64>() - discount,
            });
        }
        invoices
    }

    /// What the coupon takes off these amounts, after the invoices that it has `lowered`.
    fn discount(&self, amounts: &[u64], date: NaiveDate, lowered: &[NaiveDate]) -> u64 {
        let Some((coupon, counted)) = &self.coupon else { return 0 };
        let is_running = match (coupon.lasts, counted) {
            (Lasts::Forever, _) => true,
            (Lasts::Once, _) => lowered.is_empty(),
            (Lasts::Months(count), Counted::AsInvoices) => lowered.len() < count as usize,
            (Lasts::Months(count), Counted::FromToday) => date < self.today + Months::new(count),
            (Lasts::Months(count), Counted::FromFirstInvoice) => {
                lowered.first().is_none_or(|first| date < *first + Months::new(count))
            }
        };
        match coupon.off {
            _ if !is_running => 0,
            Off::Percent(percent) => {
                amounts.iter().map(|amount| (amount * u64::from(percent) + 50) / 100).sum()
            }
            Off::Cents(cents) => cents.min(amounts.iter().sum()),
        }
    }
}
