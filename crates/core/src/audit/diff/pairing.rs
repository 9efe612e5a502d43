//! Which old plan or offer each new one continues.

use std::collections::HashMap;

use crate::{Country, Currency, Offer, Period, Plan, Unlisted, grouping, sort};

type Key<'a> = (&'a str, &'a str, Option<Period>, Option<Currency>);

fn in_default_offer<'a>(plan: &Plan, first: &'a str, second: &'a str) -> Key<'a> {
    let period = grouping::billing_of(plan).and_then(|phase| phase.period).map(Period::canonical);
    (first, second, period, plan.offers.first().and_then(|offer| offer.currency))
}

/// From the surest sign that two plans are one to the least sure. The later ones find a renamed
/// source, a price replaced by a new one, and a move to another vendor.
const KEYS: [fn(&Plan) -> Key<'_>; 4] = [
    |plan| (&plan.source, &plan.id, None, None),
    |plan| (plan.vendor.as_str(), &plan.id, None, None),
    |plan| in_default_offer(plan, &plan.source, &plan.group),
    |plan| in_default_offer(plan, "", &plan.name),
];

/// For each new plan, the index of the old one. A key counts only where it fits one plan on each side.
pub(super) fn plans(old: &[&Plan], new: &[&Plan]) -> Vec<Option<usize>> {
    let mut earlier = vec![None; new.len()];
    let mut is_taken = vec![false; old.len()];
    for key in KEYS {
        let mut fitting = HashMap::<_, [Vec<usize>; 2]>::new();
        for index in (0..old.len()).filter(|&index| !is_taken[index]) {
            fitting.entry(key(old[index])).or_default()[0].push(index);
        }
        for index in (0..new.len()).filter(|&index| earlier[index].is_none()) {
            fitting.entry(key(new[index])).or_default()[1].push(index);
        }
        for [was, is] in fitting.values() {
            if let ([was], [is]) = (&was[..], &is[..]) {
                (earlier[*is], is_taken[*was]) = (Some(*was), true);
            }
        }
    }
    add_successors(old, new, &mut earlier);
    earlier
}

/// A superseded price stays on sale, and so keeps its pair. The one in its place continues it too.
fn add_successors(old: &[&Plan], new: &[&Plan], earlier: &mut [Option<usize>]) {
    let mut fitting = HashMap::<_, [Vec<usize>; 2]>::new();
    for (index, plan) in new.iter().enumerate() {
        let (side, index) = match (earlier[index], plan.unlisted) {
            (Some(was), Some(Unlisted::Superseded)) if old[was].unlisted.is_none() => (0, was),
            (None, None) => (1, index),
            _ => continue,
        };
        fitting.entry(in_default_offer(plan, &plan.source, &plan.group)).or_default()[side].push(index);
    }
    for [was, is] in fitting.values() {
        if let ([was], [is]) = (&was[..], &is[..]) {
            earlier[*is] = Some(*was);
        }
    }
}

/// The indices of an old and a new offer that the same buyer would get.
type Pair = (Option<usize>, Option<usize>);

/// A country (`None` is everywhere else), a currency, and the index of the first offer for them.
type Market = (Option<Country>, Option<Currency>, usize);

/// In order of country, then of currency.
fn markets(offers: &[&Offer]) -> Vec<Market> {
    let mut markets = Vec::new();
    for (index, offer) in offers.iter().enumerate() {
        let elsewhere = offer.countries.is_empty().then_some(None);
        for country in offer.countries.iter().copied().map(Some).chain(elsewhere) {
            markets.push((country, offer.currency, index));
        }
    }
    one_each(markets)
}

fn one_each(mut markets: Vec<Market>) -> Vec<Market> {
    sort::by(&mut markets, Ord::cmp);
    markets.dedup_by_key(|&mut (country, currency, _)| (country, currency));
    markets
}

/// A country without a price of its own pays that of everywhere else.
fn open_to(markets: &[Market], country: Option<Country>) -> &[Market] {
    let rest = &markets[markets.partition_point(|market| market.0 < country)..];
    let own = &rest[..rest.partition_point(|market| market.0 == country)];
    if own.is_empty() && country.is_some() { open_to(markets, None) } else { own }
}

fn offer_in(markets: &[Market], currency: Option<Currency>) -> Option<usize> {
    Some(markets[markets.binary_search_by_key(&currency, |market| market.1).ok()?].2)
}

/// Each pair of offers, with the countries in which the one took the other's place.
pub(super) fn offers(old: &[&Offer], new: &[&Offer]) -> Vec<(Pair, Vec<Country>)> {
    let (old, new) = (markets(old), markets(new));
    let mut pairs = Vec::new();
    for stated in one_each([&old[..], &new].concat()).chunk_by(|one, other| one.0 == other.0) {
        let country = stated[0].0;
        let (was, is) = (open_to(&old, country), open_to(&new, country));
        let mut add = |pair: Pair| pairs.push(((country.is_some(), pair), country));
        if was.len().min(is.len()) != 1 || was.iter().any(|market| offer_in(is, market.1).is_some()) {
            stated.iter().for_each(|market| add((offer_in(was, market.1), offer_in(is, market.1))));
            continue;
        }
        // One price gave way to another in a different currency.
        let [was, is] = [was, is].map(|side| side.iter().map(|market| Some(market.2)));
        let first = (was.clone().min().flatten(), is.clone().min().flatten());
        add(first);
        if country.is_none() {
            was.filter(|&index| index != first.0).for_each(|index| add((index, None)));
            is.filter(|&index| index != first.1).for_each(|index| add((None, index)));
        }
    }
    sort::by(&mut pairs, Ord::cmp);
    let runs = pairs.chunk_by(|one, other| one.0 == other.0);
    runs.map(|run| (run[0].0.1, run.iter().filter_map(|&(_, country)| country).collect())).collect()
}
