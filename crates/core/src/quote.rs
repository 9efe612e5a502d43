//! The dated charges of one plan.

use serde::Serialize;

use crate::error::quoted;
use crate::limits::{MAX_MONTHS, MAX_QUANTITY};
use crate::{Amount, Country, Currency, Date, Error, Offer, Period, PhaseKind, Plan, Tax, Unit};

/// Who buys what, and for how long.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct QuoteOptions {
    /// The day of signing up.
    pub start: Date,
    /// Charges count up to, not including, this many months after the start.
    pub months: u32,
    /// The least that the plan allows, unless set.
    pub quantity: Option<u32>,
    /// Picks among the plan's offers.
    pub currency: Option<Currency>,
    /// Picks among the plan's offers.
    pub country: Option<Country>,
}

impl QuoteOptions {
    /// The default offer and quantity, from `start` for `months`.
    pub fn new(start: Date, months: u32) -> Self {
        Self { start, months, quantity: None, currency: None, country: None }
    }
}

/// Every charge within a horizon.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Quote {
    /// `null` where nothing says.
    pub currency: Option<Currency>,
    /// The sum of the charges that are known and in this currency.
    pub total: Amount,
    /// False where the total leaves something out.
    pub exact: bool,
    /// In order of date. A free trial is not a charge.
    pub charges: Vec<Charge>,
    /// Present where the vendor says whether the amounts hold tax. A quote never adds it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tax: Option<Tax>,
    /// The tax as a percentage, where one is stated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tax_rate: Option<Amount>,
    /// The last day covered, where the plan runs out before the horizon.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ends_on: Option<Date>,
}

/// One payment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Charge {
    /// The day it falls due.
    pub date: Date,
    /// `null` where it is unknown.
    pub amount: Option<Amount>,
    /// Present only where it differs from the quote's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<Currency>,
    /// What it pays for.
    #[serde(skip)]
    pub kind: ChargeKind,
}

/// What a charge pays for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChargeKind {
    /// The setup fee.
    SetupFee,
    /// One cycle of a phase.
    Phase(PhaseKind),
}

/// Lists what a buyer of `plan` pays, and when.
///
/// Fails where the plan is not offered in the currency, country or quantity asked for.
pub fn quote(plan: &Plan, options: &QuoteOptions) -> Result<Quote, Error> {
    let not_offered = |what: String| Error::new("not-offered", format!("{} {what}", quoted(&plan.name)));
    let offer = plan
        .offer_for(options.currency, options.country)
        .ok_or_else(|| not_offered("has no price to quote".to_owned()))?;
    if let Some(country) = options.country
        && !offer.countries.is_empty()
        && !offer.countries.contains(&country)
    {
        return Err(not_offered(format!("has no price for the country {country}")));
    }
    if let Some(currency) = options.currency.filter(|&currency| offer.currency != Some(currency)) {
        let place = options.country.map(|country| format!(" for {country}")).unwrap_or_default();
        return Err(not_offered(format!("has no price in {currency}{place}")));
    }
    let wanted = options.quantity.map(check_quantity).transpose()?;
    let quantity = plan.nearest_quantity(wanted.unwrap_or(1));
    if let Some(wanted) = wanted.filter(|&wanted| wanted != quantity) {
        let bound = if wanted < quantity { "least" } else { "most" };
        return Err(not_offered(format!("is sold in quantities of at {bound} {quantity}, not {wanted}")));
    }
    offer.quote(options.start, options.months, quantity)
}

pub(crate) fn check_quantity(quantity: u32) -> Result<u32, Error> {
    check_range("the quantity", quantity, MAX_QUANTITY)
}

pub(crate) fn check_months(months: u32) -> Result<u32, Error> {
    check_range("the horizon in months", months, MAX_MONTHS)
}

fn check_range(what: &str, value: u32, limit: u32) -> Result<u32, Error> {
    let code = if value == 0 { "invalid-argument" } else { "limit-exceeded" };
    if (1..=limit).contains(&value) {
        Ok(value)
    } else {
        Err(Error::new(code, format!("{what} must be from 1 to the limit of {limit}, not {value}")))
    }
}

impl Offer {
    /// As [`quote`], for an offer and quantity that are already chosen.
    pub fn quote(&self, start: Date, months: u32, quantity: u32) -> Result<Quote, Error> {
        let horizon = start
            .add_months(check_months(months)?)
            .ok_or_else(|| Error::new("limit-exceeded", "the horizon is past the year 9999"))?;
        let mut quote = Quote {
            currency: self.currency,
            total: Amount::ZERO,
            exact: true,
            charges: Vec::new(),
            tax: Some(self.tax).filter(|&tax| tax != Tax::Unknown),
            tax_rate: self.tax_rate,
            ends_on: None,
        };
        let is_due = |date: &Date| *date < horizon && self.ends_on.is_none_or(|last| *date <= last);
        if let Some(fee) = self.setup_fee.as_ref().filter(|fee| !fee.is_free() && is_due(&start)) {
            let amount = fee.total(quantity);
            quote.add(Charge { date: start, amount, currency: None, kind: ChargeKind::SetupFee });
        }

        let mut clock = BillingClock { anchor: start, months: 0, hours: 0 };
        let mut runs_out = true;
        'phases: for phase in &self.phases {
            let (amount, kind) = (phase.price.total(quantity), ChargeKind::Phase(phase.kind));
            for _ in 0..phase.cycles.unwrap_or(u32::MAX) {
                let Some(date) = clock.today().filter(is_due) else {
                    runs_out = false;
                    break 'phases;
                };
                if !phase.is_free_trial() {
                    quote.add(Charge { date, amount, currency: phase.currency, kind });
                }
                match phase.period {
                    Some(period) if period.length().is_some() => clock.advance(period),
                    unending => {
                        // After a period of unknown length, any further charge has no date.
                        let is_last_charge =
                            !phase.renews() && self.regular().is_some_and(|last| std::ptr::eq(last, phase));
                        quote.exact &= unending.is_none() || is_last_charge;
                        runs_out = false;
                        break 'phases;
                    }
                }
            }
        }
        let last_paid_day = clock.last_day().filter(|_| runs_out);
        quote.ends_on = [last_paid_day, self.ends_on]
            .into_iter()
            .flatten()
            .min()
            .filter(|&last| horizon.days_since(last) > 1);
        Ok(quote)
    }
}

impl Quote {
    fn add(&mut self, charge: Charge) {
        let counted = charge.amount.filter(|amount| charge.currency.is_none() || amount.is_zero());
        match counted.and_then(|amount| self.total.checked_add(amount)) {
            Some(total) => self.total = total,
            None => self.exact = false,
        }
        self.charges.push(charge);
    }
}

/// A moment as a distance from an anchor, so that 31 January leads to 28 February and then 31 March.
struct BillingClock {
    anchor: Date,
    months: u64,
    hours: u64,
}

impl BillingClock {
    fn today(&self) -> Option<Date> {
        self.anchor.add_months(self.months.try_into().ok()?)?.add_days((self.hours / 24).try_into().ok()?)
    }

    /// The last day with any time before this moment.
    fn last_day(&self) -> Option<Date> {
        self.today()?.add_days(if self.hours.is_multiple_of(24) { -1 } else { 0 })
    }

    fn advance(&mut self, period: Period) {
        let (months, hours) = match period.unit {
            Unit::Hour => (0, 1),
            Unit::Day => (0, 24),
            Unit::Week => (0, 7 * 24),
            Unit::Month => (1, 0),
            Unit::Year => (12, 0),
            Unit::Unknown => (0, 0),
        };
        // Months that follow a trial in days count from the day on which the trial ends.
        if let Some(today) = self.today().filter(|_| months > 0 && self.hours >= 24) {
            *self = Self { anchor: today, months: 0, hours: self.hours % 24 };
        }
        self.months += months * u64::from(period.count);
        self.hours += hours * u64::from(period.count);
    }
}
