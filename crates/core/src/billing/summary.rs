//! Sums a bill up as its terms.

use super::series::Series;
use super::{
    AddOnTerms, Bill, ChargeKind, ChosenAddOn, Estimate, Item, ItemCost, PromotionTerms, Rate, Renewal,
    Selection, SetupFee, Stage, Subject, TaxTerms, Terms, UnitPrice, UsageTerms,
};
use crate::model::{MONTH_LENGTH, Round};
use crate::{Amount, Period, PhaseKind, Price, Tax, Unit};

impl<'a> Selection<'a> {
    /// What the buyer must know of the [`bill`](Self::bill).
    pub fn terms(&self) -> Terms {
        self.terms_of(&self.bill())
    }

    /// As [`terms`](Self::terms), with no tax added: in the vendor's own amounts, as a quote has them.
    pub fn terms_before_tax(&self) -> Terms {
        let mut terms = Self { adds_tax: false, ..self.clone() }.terms();
        terms.tax.rate = self.added_tax().or(terms.tax.rate);
        terms
    }

    pub(crate) fn terms_of(&self, bill: &Bill<'a>) -> Terms {
        let mut opening = stages(bill);
        let regular = opening.pop().unwrap_or_else(|| unknown_stage(self));
        let payments = bill.plan_payments();
        let added_tax = bill.pricing.tax_rate;
        let mut terms = Terms {
            currency: self.offer.currency,
            countries: self.offer.countries.clone(),
            quantity: self.quantity,
            free: is_free(bill),
            renewal: self.renewal(&regular, payments),
            opening,
            regular,
            per_month: None,
            unit_price: None,
            payments,
            commitment: bill.commitment(|item| item.cost.amount),
            setup_fee: setup_fee(bill),
            usage: usage(bill),
            add_ons: self.add_ons.iter().map(|chosen| self.add_on_terms(chosen, Some(bill))).collect(),
            promotion: self.promotion_terms(bill),
            estimate: None,
            tax: TaxTerms {
                treatment: if added_tax.is_some() { Tax::Inclusive } else { self.offer.tax },
                rate: added_tax.or(self.offer.tax_rate),
                added: added_tax.is_some(),
            },
            ends_on: self.offer.ends_on,
            latest_billing_day: self.offer.latest_billing_day,
            charge_decimals: self.offer.charge_decimals,
            shipping: items(bill).any(|item| item.subject == Subject::Shipping),
            prorated: self.offer.prorated,
            sale_until: self.sale_until(),
            deliveries: None,
            subscription_saving: None,
        };
        terms.deliveries = self.deliveries(&terms);
        terms.subscription_saving = self.subscription_saving(&terms);
        // Goods are priced by the delivery, however often that is.
        let headline = terms.headline().cost.amount.filter(|_| self.plan.option.is_none() && !terms.shipping);
        terms.per_month = headline.and_then(|amount| terms.monthly_equivalent(amount));
        terms.unit_price = self.plan.unit_label.as_ref().and_then(|_| unit_price(&terms));
        terms.estimate = estimate(&terms, bill);
        terms
    }

    fn renewal(&self, regular: &Stage, payments: Option<u32>) -> Renewal {
        match payments {
            _ if self.ends_with_trial() => Renewal::EndsWithTrial,
            Some(..=1) if regular.period.is_none() && self.offer.lifetime => Renewal::Lifetime,
            Some(..=1) if regular.period.is_none() => Renewal::OneTime,
            Some(1) if regular.cycles == Some(1) => Renewal::Pass,
            None if self.offer.ends_on.is_none() => Renewal::UntilCancelled,
            _ => Renewal::Ends,
        }
    }

    /// With a `bill` that has the add-on, its cost is as a promotion leaves it.
    pub(crate) fn add_on_terms(&self, chosen: &ChosenAddOn<'a>, bill: Option<&Bill<'a>>) -> AddOnTerms {
        let is_own =
            |item: &&Item<'_>| matches!(item.subject, Subject::AddOn(it) if it.id == chosen.add_on.id);
        let billed = bill.and_then(|bill| items(bill).find(is_own)).map(|item| item.cost);
        let cost = billed.or_else(|| Some(self.add_on_item(chosen)?.cost));
        AddOnTerms {
            id: chosen.add_on.id.clone(),
            quantity: chosen.quantity,
            period: chosen.price.period,
            cycles: chosen.price.cycles,
            price: self.pricing().shown(&chosen.price.price),
            cost: cost.unwrap_or_else(|| self.pricing().cost(Some(Amount::ZERO))),
            unit_cost: match *chosen.price.price.base() {
                // Rounding a rate of a few cents would misstate the price of thousands of units.
                Price::PerUnit { amount } if amount < Amount::ONE => None,
                Price::Flat { amount } | Price::PerUnit { amount } => {
                    self.pricing().cost(Some(amount)).amount
                }
                _ => None,
            },
        }
    }

    fn promotion_terms(&self, bill: &Bill<'_>) -> Option<PromotionTerms> {
        let is_lowered = |series: &&Series<'_>| series.items.iter().any(|item| item.cost.discount.is_some());
        let coupon = self.promotion.filter(|_| bill.series.iter().any(|series| is_lowered(&series)))?;
        let mut lowered = bill.plan_series().filter(is_lowered);
        Some(PromotionTerms {
            code: coupon.code.clone(),
            payments: lowered.try_fold(0u32, |sum, series| Some(sum.saturating_add(series.count?))),
            available_until: coupon.available_until,
        })
    }
}

impl Terms {
    /// As [`unit_price`](Self::unit_price), for the period that is billed in place of a month.
    pub fn unit_price_as_billed(&self) -> Option<UnitPrice> {
        self.unit_price.and_then(|_| self.share_of_unit(None))
    }

    /// The headline for one unit; with `months`, for one of that many months too.
    fn share_of_unit(&self, months: Option<u64>) -> Option<UnitPrice> {
        let stage = self.headline();
        let parts = months.unwrap_or(1).checked_mul(self.quantity.into())?;
        let each = |whole: Amount| whole.share(1, parts, whole.decimals_in(stage.currency), Round::Nearest);
        let whole = stage.cost.amount?;
        let amount = each(whole).filter(|amount| amount.is_zero() == whole.is_zero())?;
        Some(UnitPrice {
            amount,
            former: stage.cost.former.and_then(each),
            period: months.map_or(stage.period, |_| Some(Period::MONTH)),
            exact: amount.checked_mul(parts) == Some(whole),
        })
    }

    /// Whether the plan's fee is paid more than once.
    pub fn recurs(&self) -> bool {
        let paid = || self.stages().filter(|stage| stage.kind != PhaseKind::Trial);
        self.regular.period.is_some() && (self.regular.cycles != Some(1) || paid().count() > 1)
    }

    /// `amount`, paid each period, as a rounded amount a month; `None` where that would tell nothing.
    pub(crate) fn monthly_equivalent(&self, amount: Amount) -> Option<Amount> {
        let stage = self.headline();
        let length = stage.period?.length()?;
        let is_telling = self.recurs() && length != MONTH_LENGTH && !amount.is_zero();
        is_telling.then(|| Rate::new(amount, length).per_month(amount.decimals_in(stage.currency)))?
    }
}

fn items<'b, 'a>(bill: &'b Bill<'a>) -> impl Iterator<Item = &'b Item<'a>> {
    bill.series.iter().flat_map(|series| &series.items)
}

/// A price that is only discounted to nothing, or free at this quantity or use, can still be charged.
fn is_free(bill: &Bill<'_>) -> bool {
    !bill.series.is_empty() && items(bill).all(|item| item.price.is_free())
}

fn stages(bill: &Bill<'_>) -> Vec<Stage> {
    let mut stages: Vec<Stage> = Vec::new();
    for series in bill.plan_series() {
        let (ChargeKind::Phase(kind), Some(item)) = (series.kind, series.items.first()) else { continue };
        let price = bill.pricing.shown(item.price);
        let stage = Stage {
            kind,
            period: series.period,
            cycles: series.count,
            currency: series.currency.or(bill.pricing.currency),
            price: if series.in_arrears { Price::Metered { price: price.into() } } else { price },
            cost: item.cost,
            breakdown: item.units.and_then(|units| item.price.breakdown_for(units)),
        };
        // An add-on that stops splits the bill, but not the plan's own fee.
        match stages.last_mut().filter(|last| Stage { cycles: stage.cycles, ..(**last).clone() } == stage) {
            Some(last) => last.cycles = last.cycles.zip(stage.cycles).map(|(a, b)| a.saturating_add(b)),
            None => stages.push(stage),
        }
    }
    stages
}

/// For an offer that was built with no phases.
fn unknown_stage(selection: &Selection<'_>) -> Stage {
    Stage {
        kind: PhaseKind::Regular,
        period: Some(Period::UNKNOWN),
        cycles: None,
        currency: selection.offer.currency,
        price: Price::Unknown,
        cost: ItemCost::UNKNOWN,
        breakdown: None,
    }
}

fn setup_fee(bill: &Bill<'_>) -> Option<SetupFee> {
    let series = bill.series.iter().find(|series| series.kind == ChargeKind::SetupFee)?;
    let item = series.items.first()?;
    let after_trial = series.start != bill.plan_series().next()?.start;
    Some(SetupFee { price: bill.pricing.shown(item.price), cost: item.cost, after_trial })
}

/// One for each meter and rate, however many stages share it.
fn usage(bill: &Bill<'_>) -> Vec<UsageTerms> {
    let lasting_from =
        bill.plan_series().rfind(|series| series.kind != ChargeKind::Phase(PhaseKind::Regular));
    let lasting_from = lasting_from.and_then(Series::end_offset).unwrap_or(0);
    let mut all: Vec<UsageTerms> = Vec::new();
    for series in &bill.series {
        for item in &series.items {
            let Subject::Usage { meter, add_on } = item.subject else { continue };
            let (allowance, rate) = item.price.split_allowance();
            let terms = UsageTerms {
                meter: meter.to_owned(),
                add_on: add_on.map(|add_on| add_on.id.clone()),
                period: series.period,
                allowance,
                rate: bill.pricing.shown(&rate),
                limit: item.price.most_units(),
                cap: item.cap.and_then(|cap| bill.pricing.cost(Some(cap)).amount),
                used: item.units,
                cost: item.cost,
                breakdown: item.units.and_then(|units| item.price.breakdown_for(units)),
                opening: add_on.is_none() && series.end_offset().is_some_and(|end| end <= lasting_from),
            };
            let is_same = |other: &&mut UsageTerms| {
                (&other.meter, &other.add_on, other.period, other.allowance, &other.rate, other.cap)
                    == (&terms.meter, &terms.add_on, terms.period, allowance, &terms.rate, terms.cap)
            };
            match all.iter_mut().find(is_same) {
                Some(earlier) => earlier.opening &= terms.opening,
                None => all.push(terms),
            }
        }
    }
    all
}

fn unit_price(terms: &Terms) -> Option<UnitPrice> {
    let stage = terms.headline();
    if !matches!(stage.price, Price::PerUnit { .. }) || stage.price.is_free() {
        return None;
    }
    let months = match stage.period.filter(|_| terms.recurs()) {
        Some(Period { count, unit: Unit::Month }) => Some(u64::from(count)),
        Some(Period { count, unit: Unit::Year }) => Some(12 * u64::from(count)),
        _ => None,
    };
    terms.share_of_unit(months)
}

fn estimate(terms: &Terms, bill: &Bill<'_>) -> Option<Estimate> {
    if terms.add_ons.is_empty() && terms.usage.is_empty() {
        return None;
    }
    let headline = terms.headline();
    let period = headline.period;
    // A plan that is all usage has its cost among the meters'.
    let fee = (!matches!(headline.price, Price::Metered { .. })).then_some((headline.cost, period));
    let add_ons = terms.add_ons.iter().map(|add_on| (add_on.cost, add_on.period));
    let usage = terms.usage.iter().filter(|usage| !usage.opening).map(|usage| (usage.cost, usage.period));

    let mut estimate =
        Estimate { amount: Amount::ZERO, former: None, period, once: None, exact: !terms.shipping };
    let mut former = Amount::ZERO;
    for (cost, own_period) in fee.into_iter().chain(add_ons).chain(usage) {
        let add = |sum: Amount, amount: Option<Amount>| {
            sum.checked_add(bill.pricing.over_period(amount?, own_period, period)?)
        };
        if own_period.is_none() && period.is_some() {
            let once =
                cost.amount.and_then(|amount| amount.checked_add(estimate.once.unwrap_or(Amount::ZERO)));
            estimate.exact &= once.is_some();
            estimate.once = once.or(estimate.once);
        } else if let Some(sums) =
            add(estimate.amount, cost.amount).zip(add(former, cost.former.or(cost.amount)))
        {
            (estimate.amount, former) = sums;
        } else {
            estimate.exact = false;
        }
    }
    estimate.former = Some(former).filter(|&former| former != estimate.amount);
    Some(estimate)
}
