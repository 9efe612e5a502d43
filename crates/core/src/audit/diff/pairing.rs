//! Which old plan or offer each new one continues.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::audit::regular_period;
use crate::{Country, Currency, Offer, Period, Plan};

type Key<'a> = (&'a str, &'a str, Option<Period>, Option<Currency>);

fn in_default_offer<'a>(plan: &Plan, first: &'a str, second: &'a str) -> Key<'a> {
    let offer = plan.offers.first();
    (first, second, offer.and_then(regular_period), offer.and_then(|offer| offer.currency))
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
        let mut fitting: HashMap<Key<'_>, [Vec<usize>; 2]> = HashMap::new();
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
    earlier
}

/// The indices of an old and a new offer that the same buyer would get.
type Pair = (Option<usize>, Option<usize>);

/// The first offer for each country (`None` is everywhere else) and currency.
struct Markets(BTreeMap<Option<Country>, BTreeMap<Option<Currency>, usize>>);

impl Markets {
    fn of(offers: &[Offer]) -> Self {
        let mut markets: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
        for (index, offer) in offers.iter().enumerate() {
            let elsewhere = offer.countries.is_empty().then_some(None);
            for country in offer.countries.iter().copied().map(Some).chain(elsewhere) {
                markets.entry(country).or_default().entry(offer.currency).or_insert(index);
            }
        }
        Self(markets)
    }

    /// A country without a price of its own pays that of everywhere else.
    fn open_to(&self, country: Option<Country>) -> Option<&BTreeMap<Option<Currency>, usize>> {
        self.0.get(&country).or(self.0.get(&None))
    }
}

/// Each pair of offers, with the countries in which the one took the other's place.
pub(super) fn offers(old: &[Offer], new: &[Offer]) -> Vec<(Pair, Vec<Country>)> {
    let (old, new) = (Markets::of(old), Markets::of(new));
    let nothing = BTreeMap::new();
    let mut pairs: BTreeMap<(bool, Pair), Vec<Country>> = BTreeMap::new();
    for &country in distinct(old.0.keys().chain(new.0.keys())) {
        let [was, is] = [&old, &new].map(|side| side.open_to(country).unwrap_or(&nothing));
        let mut add = |pair: Pair| pairs.entry((country.is_some(), pair)).or_default().extend(country);
        if !was.keys().any(|currency| is.contains_key(currency)) && was.len().min(is.len()) == 1 {
            // One price gave way to another in a different currency.
            add((was.values().min().copied(), is.values().min().copied()));
            if country.is_some() || was.len() == is.len() {
                continue;
            }
            let first = (was.values().min(), is.values().min());
            was.values().filter(|&index| Some(index) != first.0).for_each(|&index| add((Some(index), None)));
            is.values().filter(|&index| Some(index) != first.1).for_each(|&index| add((None, Some(index))));
            continue;
        }
        let stated = [&old, &new].into_iter().filter_map(|side| side.0.get(&country));
        for currency in distinct(stated.flat_map(BTreeMap::keys)) {
            add((was.get(currency).copied(), is.get(currency).copied()));
        }
    }
    pairs.into_iter().map(|((_, pair), countries)| (pair, countries)).collect()
}

/// Not `collect`, which sorts first and so adds 20 KB to the wasm.
fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> BTreeSet<T> {
    let mut set = BTreeSet::new();
    set.extend(items);
    set
}
