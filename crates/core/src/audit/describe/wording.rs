//! The one English wording of [`Terms`].

use super::{count, every, joined, length, money, number, price, price_after, price_per};
use crate::{
    AddOnTerms, Choices, Country, Date, ItemCost, Offer, Period, PhaseKind, Plan, Price, Renewal, Selection,
    Stage, Tax, Terms, Trials, UsageTerms,
};

/// A selection's terms, in parts that a table can give a cell each. Amounts are before any added tax, as in a quote.
pub struct Wording<'a> {
    /// Names the meters, add-ons and unit.
    pub plan: &'a Plan,
    /// What is worded.
    pub terms: Terms,
    /// Whether the trial applies only where the checkout asks for it.
    pub has_conditional_trial: bool,
}

impl<'a> Wording<'a> {
    /// With the buyer's choices and any promotion.
    pub fn of(selection: &Selection<'a>) -> Self {
        let mut promised = selection.clone();
        promised.trials = Trials::Promised;
        let has_conditional_trial = promised.phases().count() < selection.phases().count();
        Self { plan: selection.plan, terms: selection.terms_before_tax(), has_conditional_trial }
    }

    /// The list price: the least quantity, with no add-ons, usage or promotion.
    pub fn listed(plan: &'a Plan, offer: &'a Offer, start: Date) -> Self {
        Self::of(&list_selection(plan, offer, start))
    }

    /// `every month`, `once, for 30 days` or `once`.
    pub fn billing(&self) -> String {
        match self.terms.regular.period {
            None if self.terms.renewal == Renewal::Lifetime => "once, for good".to_owned(),
            None => "once".to_owned(),
            Some(period) if self.terms.recurs() => every(period),
            Some(period) => format!("once, for {}", length(period)),
        }
    }

    /// The lasting price with every tier, and `plus usage` where it is not the whole.
    pub fn price(&self) -> String {
        let Stage { price: fee, currency, .. } = &self.terms.regular;
        let text = if self.terms.free { "free".to_owned() } else { self.fee(fee, &self.terms.regular) };
        match fee {
            Price::Unknown => price(fee, *currency),
            _ if self.has_usage_on_top() => text + " plus usage",
            _ if self.terms.shipping => text + " plus shipping",
            _ => text,
        }
    }

    /// `24.50 USD every month`.
    pub fn headline(&self) -> String {
        format!("{} {}", self.price(), self.billing())
    }

    /// One lasting payment in a few words, for a column: `24.50 USD`, `89.00 USD + usage` or `by use`.
    pub fn short_price(&self) -> String {
        let Stage { price, cost, currency, .. } = &self.terms.regular;
        match (price, cost.amount) {
            _ if self.terms.free => "free".to_owned(),
            (Price::Metered { .. }, _) => "by use".to_owned(),
            (Price::PayWhatYouWant { .. }, _) => "buyer's choice".to_owned(),
            (Price::Variable { .. }, _) => "varies".to_owned(),
            (_, None) => "unknown".to_owned(),
            (_, Some(fee)) if self.has_usage_on_top() => format!("{} + usage", money(fee, *currency)),
            (_, Some(fee)) if self.terms.shipping => format!("{} + shipping", money(fee, *currency)),
            (_, Some(fee)) => money(fee, *currency),
        }
    }

    /// `3 × seat`, where the quantity counts.
    pub fn quantity(&self) -> Option<String> {
        let Terms { quantity, regular, .. } = &self.terms;
        let counts =
            regular.price.depends_on_quantity() && (self.plan.is_sold_by_quantity() || *quantity > 1);
        counts.then(|| format!("{} × {}", number((*quantity).into()), self.unit()))
    }

    /// `14 days free`.
    pub fn trial(&self) -> Option<String> {
        self.opening(true)
    }

    /// As [`trial`](Self::trial), saying where it is conditional.
    pub fn qualified_trial(&self) -> Option<String> {
        let condition = if self.has_conditional_trial { " if the checkout asks for it" } else { "" };
        self.trial().map(|trial| trial + condition)
    }

    /// `5.00 USD every month for 3 months`, whether by an introductory price or a promotion.
    pub fn intro(&self) -> Option<String> {
        self.opening(false)
    }

    fn opening(&self, is_trial: bool) -> Option<String> {
        let stages = self.terms.opening.iter().filter(|stage| (stage.kind == PhaseKind::Trial) == is_trial);
        let parts = stages.map(|stage| {
            let time = length(stage.duration().unwrap_or(Period::UNKNOWN));
            let cost = match stage.price {
                Price::Unknown => "an unknown price".to_owned(),
                _ => self.lowered(&stage.cost, stage).unwrap_or_else(|| self.fee(&stage.price, stage)),
            };
            // A trial bills no usage, unless a rate of the opening stages may be its own.
            let has_usage = self.usage_on_top().any(|usage| !is_trial || usage.opening);
            match stage.period {
                _ if self.terms.prorated && !is_trial && stage.price == Price::Unknown => {
                    "an unknown charge until a fixed billing day".to_owned()
                }
                _ if stage.price.is_free() && !has_usage => format!("{time} free"),
                _ if stage.price.is_free() => format!("{time} with no fee but usage"),
                Some(period) if stage.cycles != Some(1) => format!("{cost} {} for {time}", every(period)),
                _ => format!("{time} for {cost}"),
            }
        });
        joined(parts, ", then ")
    }

    fn lowered(&self, cost: &ItemCost, stage: &Stage) -> Option<String> {
        let [amount, former] = [cost.amount?, cost.former?].map(|amount| money(amount, stage.currency));
        Some(format!("{amount} instead of {former}"))
    }

    /// Nothing to pay for one part is no reason to call the plan free.
    fn fee(&self, fee: &Price, stage: &Stage) -> String {
        match fee.total(1).filter(|_| fee.is_free()) {
            Some(zero) => money(zero, stage.currency),
            None if matches!(fee, Price::Metered { .. }) => price(fee, stage.currency),
            None => price_per(fee, stage.currency, self.unit()),
        }
    }

    fn unit(&self) -> &str {
        self.plan.unit_label.as_deref().unwrap_or("unit")
    }

    /// The fee, unless there is none to pay.
    pub fn setup_fee(&self) -> Option<String> {
        let fee = self.terms.setup_fee.as_ref()?;
        let when = if fee.after_trial { ", due after the trial" } else { "" };
        Some(price_per(&fee.price, self.terms.currency, self.unit()) + when)
    }

    /// A last payment, a commitment or an end date.
    pub fn term(&self) -> Option<String> {
        let terms = &self.terms;
        let with_trial = terms.renewal == Renewal::EndsWithTrial;
        let commitment = terms.commitment.map(|commitment| {
            let total = commitment.total.map(|total| money(total, terms.currency));
            let on_top = if self.has_usage_on_top() { " plus usage" } else { "" };
            let total = total.map(|total| format!(" ({total}{on_top})")).unwrap_or_default();
            format!("at least {}{total}", count(commitment.payments as usize, "payment"))
        });
        let parts = [
            with_trial.then(|| "ends with the trial, unless the buyer goes on".to_owned()),
            self.payments().map(|payments| format!("ends after {}", count(payments as usize, "payment"))),
            commitment,
            terms.ends_on.map(|day| format!("ends on {day}")),
        ];
        joined(parts.into_iter().flatten(), ", ")
    }

    /// The payments of a plan that recurs and ends, without what an end date or a lapsing trial cuts off.
    pub(in crate::audit) fn payments(&self) -> Option<u32> {
        let is_paid = |stage: &&Stage| stage.kind != PhaseKind::Trial || !stage.price.is_free();
        let mut paid = self.terms.stages().filter(is_paid);
        paid.try_fold(0u32, |sum, stage| Some(sum.saturating_add(stage.cycles?)))
            .filter(|_| self.terms.recurs())
    }

    /// `20% included`, where anything is said of tax.
    pub fn tax(&self) -> Option<String> {
        let way = match self.terms.tax.treatment {
            Tax::Inclusive => Some("included".to_owned()),
            Tax::Exclusive => Some("on top".to_owned()),
            Tax::Unknown => None,
        };
        joined(self.terms.tax.rate.map(|rate| format!("{}%", rate.trimmed())).into_iter().chain(way), " ")
    }

    /// `DE, AT`, where the price holds only there.
    pub fn countries(&self) -> Option<String> {
        joined(self.terms.countries.iter().map(Country::to_string), ", ")
    }

    /// The usage besides that of a `metered` price, which the price itself states.
    pub fn usage_on_top(&self) -> impl Iterator<Item = &UsageTerms> {
        self.terms.usage.iter().filter(|usage| {
            let is_rate_of = |stage: &Stage| match &stage.price {
                Price::Metered { price } => price.split_allowance() == (usage.allowance, usage.rate.clone()),
                _ => false,
            };
            let is_own =
                usage.add_on.is_none() && usage.cap.is_none() && usage.meter == self.plan.own_meter();
            !(is_own && self.terms.stages().any(is_rate_of))
        })
    }

    fn has_usage_on_top(&self) -> bool {
        self.usage_on_top().next().is_some()
    }

    /// `Storage: 10 GB included, then 0.25 USD per GB, at most 50.00 USD`.
    pub fn rate(&self, usage: &UsageTerms) -> String {
        let currency = self.terms.currency;
        let (name, unit) = meter(self.plan, &usage.meter);
        let mut text = format!("{name}: ");
        if usage.allowance > 0 {
            text += &format!("{} included, then ", units(usage.allowance, unit));
        }
        text += &match usage.rate {
            Price::Unknown => "an unknown rate".to_owned(),
            ref rate if rate.is_free() => "no charge".to_owned(),
            ref rate => price_after(usage.allowance, rate, currency, unit.unwrap_or("unit")),
        };
        let own_period = usage.period.filter(|&own| Some(own) != self.terms.regular.period);
        text.extend(usage.cap.map(|cap| format!(", at most {}", money(cap, currency))));
        text.extend(own_period.map(|period| format!(", counted {}", every(period))));
        text + if usage.opening { ", at first" } else { "" }
    }

    /// Each meter on top, with what the buyer's use of it costs.
    pub fn usage(&self) -> Vec<String> {
        let line = |usage: &UsageTerms| {
            let used = usage.used.zip(usage.cost.amount).map(|(used, cost)| {
                let unit = meter(self.plan, &usage.meter).1;
                format!(" ({} for {})", money(cost, self.terms.currency), units(used, unit))
            });
            self.rate(usage) + &used.unwrap_or_default()
        };
        self.usage_on_top().map(line).collect()
    }

    /// `Disk × 3: 15.00 USD every month` for each that is chosen.
    pub fn add_ons(&self) -> Vec<String> {
        let line = |chosen: &AddOnTerms| {
            let add_on = self.plan.add_ons.iter().find(|add_on| add_on.id == chosen.id);
            let mut text = add_on.map_or(&chosen.id, |add_on| &add_on.name).clone();
            text.extend((chosen.quantity > 1).then(|| format!(" × {}", number(chosen.quantity.into()))));
            let cost = match (chosen.price.base(), chosen.cost.amount) {
                (Price::Metered { .. }, _) => "by use".to_owned(),
                (_, Some(amount)) => money(amount, self.terms.currency),
                (_, None) => "an unknown price".to_owned(),
            };
            format!("{text}: {cost} {}", recurrence(chosen.period, chosen.cycles))
        };
        self.terms.add_ons.iter().map(line).collect()
    }

    /// `SPRING, to redeem by 2027-03-31`. [`intro`](Self::intro) gives a price that it lowers for a time.
    pub fn promotion(&self) -> Option<String> {
        let (promotion, regular) = (self.terms.promotion.as_ref()?, &self.terms.regular);
        let parts = [
            Some(promotion.code.clone().unwrap_or_else(|| "applied".to_owned())),
            self.lowered(&regular.cost, regular),
            promotion.available_until.map(|day| format!("to redeem by {day}")),
        ];
        joined(parts.into_iter().flatten(), ", ")
    }

    /// `6.00 USD instead of 8.00 USD until 2027-01-31`.
    pub(in crate::audit) fn sale(&self) -> Option<String> {
        let regular = Some(&self.terms.regular).filter(|stage| stage.cost.discount.is_none())?;
        let until = self.terms.sale_until.map(|day| format!(" until {day}")).unwrap_or_default();
        Some(self.lowered(&regular.cost, regular)? + &until)
    }

    /// `prepaid for 6 deliveries at 12.80 USD each`.
    pub(in crate::audit) fn deliveries(&self) -> Option<String> {
        let deliveries = self.terms.deliveries?;
        let about = if deliveries.exact { "" } else { "about " };
        let each =
            deliveries.amount.map(|each| format!(" at {about}{} each", money(each, self.terms.currency)));
        Some(format!("prepaid for {} deliveries{}", deliveries.count, each.unwrap_or_default()))
    }

    /// Everything besides the short price, its quantity and the billing that changes what is paid.
    pub fn notes(&self) -> Vec<String> {
        let led = |lead: &str, text: Option<String>| text.map(|text| format!("{lead} {text}"));
        let regular = &self.terms.regular;
        let needs_price = match regular.price {
            Price::Unknown => false,
            Price::Metered { .. } => true,
            _ => regular.cost.amount.is_none(),
        };
        let mut notes = Vec::from_iter(needs_price.then(|| self.fee(&regular.price, regular)));
        notes.extend(led("covers", covers(self.plan)));
        notes.extend(self.usage());
        notes.extend(self.add_ons());
        let rest = [
            led("trial:", self.qualified_trial()),
            led("at first", self.intro()),
            led("promotion", self.promotion()),
            led("sale:", self.sale()),
            self.deliveries(),
            self.terms.subscription_saving.map(|saving| format!("{}% less than one-time", saving.percent)),
            led("setup fee", self.setup_fee()),
            (self.terms.renewal == Renewal::Pass).then(|| "does not renew".to_owned()),
            self.term(),
            led("tax", self.tax()),
            led("in", self.countries()),
            (self.terms.currency.is_none() && !self.terms.free).then(|| "currency not stated".to_owned()),
        ];
        notes.extend(rest.into_iter().flatten());
        notes
    }
}

pub(in crate::audit) fn list_selection<'a>(plan: &'a Plan, offer: &'a Offer, start: Date) -> Selection<'a> {
    let mut selection = Selection::of_offer(plan, offer, plan.nearest_quantity(1), &Choices::new(start));
    selection.promotion = None;
    selection
}

/// What a plan calls a meter, and its unit.
pub fn meter<'a>(plan: &'a Plan, id: &'a str) -> (&'a str, Option<&'a str>) {
    let stated = plan.meters.iter().find(|meter| meter.id == id);
    let add_on = plan.add_ons.iter().find(|add_on| add_on.id == id);
    let label = stated.and_then(|meter| meter.label.as_deref()).or(add_on.map(|add_on| &*add_on.name));
    let unit = stated.and_then(|meter| meter.unit.as_deref()).or_else(|| add_on?.unit_label.as_deref());
    (label.unwrap_or(id), unit)
}

/// `120 GB`, or `120` where no unit is named.
pub fn units(count: u64, unit: Option<&str>) -> String {
    unit.map_or_else(|| number(count), |unit| format!("{} {unit}", number(count)))
}

/// `Pageviews up to 100,000`.
pub fn covers(plan: &Plan) -> Option<String> {
    let parts = plan.covers.iter().map(|(id, &most)| {
        let (name, unit) = meter(plan, id);
        format!("{name} up to {}", units(most, unit))
    });
    joined(parts, " and ")
}

/// `every month`, `every month, 3 times` or `once`.
pub(in crate::audit) fn recurrence(period: Option<Period>, cycles: Option<u32>) -> String {
    match (period, cycles) {
        (None, _) | (_, Some(1)) => "once".to_owned(),
        (Some(period), None) => every(period),
        (Some(period), Some(cycles)) => format!("{}, {} times", every(period), number(cycles.into())),
    }
}
