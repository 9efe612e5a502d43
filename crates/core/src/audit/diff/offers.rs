//! What changed in the terms of the offer that one buyer gets.

use std::cmp::Ordering;

use super::prices::{agreeing, canonical, canonical_usage, order};
use super::{Change, ChangeKind, pairing};
use crate::audit::describe::{self, Wording, list_selection};
use crate::{
    Amount, Country, Currency, Date, Offer, Period, PhaseKind, Plan, Price, Renewal, Stage, Terms,
    UsageCharge, UsageTerms, sort,
};

/// The places in which the offer that comes first is compared; more would take quadratic time.
const MAX_PLACES: usize = 500;

pub(super) fn compare(old: &Plan, new: &Plan, today: Date, changes: &mut Vec<Change>) {
    if old.offers == new.offers && old.meters == new.meters {
        return;
    }
    let [olds, news] =
        [old, new].map(|plan| plan.offers.iter().filter(|offer| !offer.has_ended(today)).collect::<Vec<_>>());
    let first_change = changes.len();
    for ((was, is), countries) in pairing::offers(&olds, &news) {
        let was = was.map(|index| Side::new(old, olds[index], today));
        let is = is.map(|index| Side::new(new, news[index], today));
        let currency = is.as_ref().or(was.as_ref()).and_then(|side| side.words.terms.regular.currency);
        let found = match (&was, &is) {
            (Some(was), Some(is)) => differences(was, is),
            _ => {
                let kind = if is.is_some() { ChangeKind::OfferAdded } else { ChangeKind::OfferWithdrawn };
                let [before, after] = [&was, &is].map(|side| side.as_ref().map(|side| side.words.headline()));
                vec![Change::new(kind, new, before, after)]
            }
        };
        changes.extend(found.into_iter().map(|it| Change { currency, countries: countries.clone(), ..it }));
    }
    let found = &changes[first_change..];
    if !found.iter().any(|change| change.kind == ChangeKind::Currency) {
        let places = if found.is_empty() { places(&news) } else { vec![(None, None)] };
        changes.extend(places.into_iter().find_map(|place| first_offer(old, new, place, today)));
    }
}

type Place = (Option<Currency>, Option<Country>);

/// What a buyer may name that leaves several offers to choose from, starting with nothing.
fn places(offers: &[&Offer]) -> Vec<Place> {
    let named = offers.iter().filter(|_| offers.len() > 1).flat_map(|offer| {
        let countries = offer.countries.iter().map(|&country| (None, Some(country)));
        countries.chain([(offer.currency, None)])
    });
    let mut places = sort::distinct(named.chain([(None, None)]));
    places.truncate(MAX_PLACES);
    places
}

/// The order of a plan's offers decides which one a buyer gets who names no currency or no country.
fn first_offer(old: &Plan, new: &Plan, (currency, country): Place, today: Date) -> Option<Change> {
    let (was, is) = (old.offer_on(today, currency, country)?, new.offer_on(today, currency, country)?);
    let is_same_place = was.countries.is_empty() && is.countries.is_empty()
        || was.countries.iter().any(|country| is.countries.contains(country));
    if was.currency == is.currency && (is_same_place || country.is_some()) {
        return None;
    }
    let [before, after] = [was, is].map(|offer| {
        let code = offer.currency.map_or("no stated currency".to_owned(), |code| code.to_string());
        let place = offer.countries.first().filter(|_| !is_same_place);
        Some(format!("{code}{} first", place.map(|country| format!(" for {country}")).unwrap_or_default()))
    });
    Some(Change {
        countries: country.into_iter().collect(),
        ..Change::new(ChangeKind::Currency, new, before, after)
    })
}

/// One version of an offer.
struct Side<'a> {
    words: Wording<'a>,
    opening_usage: Vec<(Option<Period>, Option<u32>, Vec<UsageCharge>)>,
}

/// A stage without its spelling: the period, the number of payments, the currency and the price.
type StageKey = (Option<Period>, Option<u32>, Option<Currency>, Price);

impl<'a> Side<'a> {
    fn new(plan: &'a Plan, offer: &'a Offer, today: Date) -> Self {
        let selection = list_selection(plan, offer, today);
        let opening_usage = selection.opening_usage().map(|phase| {
            (phase.period.map(Period::canonical), phase.cycles, canonical_usage(phase.price.usage()))
        });
        Self { opening_usage: opening_usage.collect(), words: Wording::of(&selection) }
    }

    fn terms(&self) -> &Terms {
        &self.words.terms
    }

    fn opening(&self, is_trial: bool) -> Vec<StageKey> {
        let stages = self.terms().opening.iter().filter(|stage| (stage.kind == PhaseKind::Trial) == is_trial);
        let key = |stage: &Stage| {
            let (currency, price) = priced(&stage.price, stage.currency);
            match stage.duration().filter(|_| is_trial && price.is_free()) {
                Some(duration) => (Some(duration.canonical()), Some(1), None, price),
                None => (stage.period.map(Period::canonical), stage.cycles, currency, price),
            }
        };
        stages.map(key).collect()
    }

    fn setup_fee(&self) -> &Price {
        self.terms().setup_fee.as_ref().map_or(&Price::FREE, |fee| &fee.price)
    }
}

/// Nothing is nothing in any currency.
fn priced(price: &Price, currency: Option<Currency>) -> (Option<Currency>, Price) {
    (currency.filter(|_| !price.is_free()), canonical(price))
}

struct Pair<'s, 'a> {
    was: &'s Side<'a>,
    is: &'s Side<'a>,
    found: Vec<Change>,
}

impl<'s, 'a> Pair<'s, 'a> {
    /// Notes a change where the `key`s differ.
    fn compare<Key: PartialEq>(
        &mut self,
        kind: ChangeKind,
        key: impl Fn(&'s Side<'a>) -> Key,
        wording: impl Fn(&Wording<'a>) -> Option<String>,
    ) -> Option<&mut Change> {
        if key(self.was) == key(self.is) {
            return None;
        }
        self.add(kind, wording(&self.was.words), wording(&self.is.words))
    }

    fn add(
        &mut self,
        kind: ChangeKind,
        before: Option<String>,
        after: Option<String>,
    ) -> Option<&mut Change> {
        self.found.push(Change::new(kind, self.is.words.plan, before, after));
        self.found.last_mut()
    }

    fn is_same<Key: PartialEq>(&self, key: impl Fn(&Terms) -> Key) -> bool {
        key(self.was.terms()) == key(self.is.terms())
    }

    /// Whether amounts in the one mean the same as in the other.
    fn is_same_money(&self) -> bool {
        self.is_same(|terms| (terms.currency, terms.regular.currency, terms.tax.treatment))
    }

    fn price(&mut self) {
        let (was, is) = (&self.was.terms().regular, &self.is.terms().regular);
        let kind = if was.currency == is.currency { ChangeKind::Price } else { ChangeKind::Currency };
        let is_like = self.is_same_money() && self.is_same(|it| it.regular.period.map(Period::canonical));
        let key = |side: &Side<'_>| {
            let terms = side.terms();
            (priced(&terms.regular.price, terms.regular.currency), terms.shipping)
        };
        if let Some(change) = self.compare(kind, key, |words| Some(words.price()))
            && kind == ChangeKind::Price
        {
            change.measure(&was.price, &is.price, is_like);
        }
    }

    fn opening(&mut self) {
        let is_conditional = |side: &Side<'_>| side.words.has_conditional_trial;
        let trial = if is_conditional(self.was) == is_conditional(self.is) {
            Wording::trial
        } else {
            Wording::qualified_trial
        };
        self.compare(ChangeKind::Trial, |side| (side.opening(true), is_conditional(side)), trial);

        let (was, is) = (self.was.opening(false), self.is.opening(false));
        let is_like = self.is_same_money() && was.len() == is.len();
        let in_stage = |(was, is): (&StageKey, &StageKey)| {
            order(&was.3, &is.3)
                .filter(|_| (was.0, was.1) == (is.0, is.1) && was.2.zip(is.2).is_none_or(|(a, b)| a == b))
        };
        if let Some(change) = self.compare(ChangeKind::Intro, |side| side.opening(false), Wording::intro) {
            change.set_direction(agreeing(was.iter().zip(&is).map(in_stage)).filter(|_| is_like));
        }
    }

    fn setup_fee(&mut self) {
        let way = order(self.was.setup_fee(), self.is.setup_fee()).filter(|_| self.is_same_money());
        let key = |side: &Side<'_>| {
            let is_late = side.terms().setup_fee.as_ref().is_some_and(|fee| fee.after_trial);
            (priced(side.setup_fee(), side.terms().currency), is_late)
        };
        if let Some(change) = self.compare(ChangeKind::SetupFee, key, Wording::setup_fee) {
            change.set_direction(way);
        }
    }

    fn usage(&mut self) {
        let (was, is) = (self.was, self.is);
        let count = self.found.len();
        let mut olds: Vec<_> = was.words.usage_on_top().collect();
        let mut pairs = Vec::new();
        for new in is.words.usage_on_top() {
            let index = olds.iter().position(|old| (&old.meter, old.opening) == (&new.meter, new.opening));
            pairs.push((index.map(|index| olds.remove(index)), Some(new)));
        }
        // A meter is named by its price's id unless the vendor names it, so a replaced price renames it.
        let mut unpaired = pairs.iter_mut().filter(|(old, _)| old.is_none());
        if let (Some((old, _)), None, 1) = (unpaired.next(), unpaired.next(), olds.len()) {
            *old = olds.pop();
        }
        pairs.extend(olds.into_iter().map(|old| (Some(old), None)));

        let key = |side: &Side<'_>, usage: &UsageTerms| {
            let period = usage.period.filter(|&own| Some(own) != side.terms().regular.period);
            let rate = priced(&usage.rate, side.terms().currency);
            (
                usage.meter.clone(),
                period.map(Period::canonical),
                usage.allowance,
                rate,
                usage.cap,
                usage.opening,
            )
        };
        let is_same_money = self.is_same_money();
        for (old, new) in pairs {
            if old.map(|old| key(was, old)) != new.map(|new| key(is, new)) {
                let (before, after) = (old.map(|it| was.words.rate(it)), new.map(|it| is.words.rate(it)));
                if let Some(change) = self.add(ChangeKind::Usage, before, after) {
                    change.set_direction(usage_order(old, new).filter(|_| is_same_money));
                }
            }
        }
        if self.found.len() == count && was.opening_usage != is.opening_usage {
            let [before, after] = [was, is].map(|side| {
                let time = |(period, cycles, _): &(Option<Period>, Option<u32>, _)| {
                    describe::length(
                        period.zip(*cycles).and_then(|(it, n)| it.times(n)).unwrap_or(Period::UNKNOWN),
                    )
                };
                let times = side.opening_usage.iter().map(time);
                describe::joined(times, " and ").map(|time| format!("other rates for {time} at first"))
            });
            self.add(ChangeKind::Usage, before, after);
        }
        let own_meter = |words: &Wording<'_>| {
            let is_metered = words.terms.stages().any(|stage| matches!(stage.price, Price::Metered { .. }));
            Some(format!("the meter {}", words.plan.meters.first().filter(|_| is_metered)?.id))
        };
        self.compare(ChangeKind::Usage, |side| own_meter(&side.words), own_meter);
    }
}

fn usage_order(old: Option<&UsageTerms>, new: Option<&UsageTerms>) -> Option<Ordering> {
    let whole = |usage: Option<&UsageTerms>| {
        usage.map_or(Price::FREE, |it| Price::IncludedUnits {
            units: it.allowance,
            price: it.rate.clone().into(),
        })
    };
    let rates = order(&whole(old), &whole(new));
    let Some((old, new)) = old.zip(new) else { return rates };
    // No cap is the highest.
    let cap = |usage: &UsageTerms| (usage.cap.is_none(), usage.cap);
    let is_like = old.period.map(Period::canonical) == new.period.map(Period::canonical);
    agreeing([rates, Some(cap(new).cmp(&cap(old)))]).filter(|_| is_like)
}

fn differences<'a>(was: &Side<'a>, is: &Side<'a>) -> Vec<Change> {
    let mut pair = Pair { was, is, found: Vec::new() };
    pair.price();
    let billing = |side: &Side<'_>| {
        let terms = side.terms();
        let is_for_good = terms.renewal == Renewal::Lifetime;
        let is_trial = terms.regular.kind == PhaseKind::Trial;
        (terms.regular.period.map(Period::canonical), terms.recurs(), is_for_good, is_trial)
    };
    pair.compare(ChangeKind::Period, billing, |words| Some(words.billing()));
    pair.usage();
    pair.opening();
    pair.setup_fee();
    let term = |side: &Side<'_>| {
        let terms = side.terms();
        let committed = terms.commitment.map(|commitment| commitment.payments);
        (side.words.payments(), committed, terms.ends_on, terms.renewal == Renewal::EndsWithTrial)
    };
    pair.compare(ChangeKind::Term, term, Wording::term);
    pair.compare(ChangeKind::Term, |side| side.terms().deliveries.map(|it| it.count), Wording::deliveries);
    // A former price is only ever charged where the sale ends.
    let sale = |side: &Side<'_>| side.terms().sale_until.map(|last| (last, side.terms().regular.cost.former));
    pair.compare(ChangeKind::Term, sale, Wording::sale);
    pair.compare(ChangeKind::Tax, |side| side.terms().tax, Wording::tax);
    pair.compare(
        ChangeKind::Rounding,
        |side| side.terms().charge_decimals,
        |words| {
            Some(format!("to {}", describe::count(words.terms.charge_decimals? as usize, "decimal place")))
        },
    );
    pair.compare(
        ChangeKind::BillingDay,
        |side| side.terms().latest_billing_day,
        |words| Some(format!("day {} of the month at the latest", words.terms.latest_billing_day?)),
    );
    pair.found
}

impl Change {
    /// `is_like` tells whether the two prices buy the same.
    pub(super) fn measure(&mut self, old: &Price, new: &Price, is_like: bool) {
        let amount = |price: &Price| match price {
            Price::Flat { amount } | Price::PerUnit { amount } => Some(*amount),
            _ => None,
        };
        (self.old_amount, self.new_amount) = (amount(old), amount(new));
        let Some((before, after)) = self.old_amount.zip(self.new_amount) else {
            return self.set_direction(order(old, new).filter(|_| is_like));
        };
        let is_same_model = old.depends_on_quantity() == new.depends_on_quantity();
        if is_like && is_same_model || before.is_zero() || after.is_zero() {
            self.set_direction(Some(after.cmp(&before)));
            self.percent = percent_between(before, after);
        }
    }
}

fn percent_between(before: Amount, after: Amount) -> Option<u32> {
    let step = before.max(after).checked_sub(before.min(after))?;
    step.parts_of(before, 100)?.try_into().ok().filter(|&percent| percent > 0)
}
