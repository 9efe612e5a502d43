//! An index over all plans, built once, so that a keystroke costs one pass over short strings.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use plancompare_core::{Amount, CompareOptions, Currency, Period, Plan, Terms, compare, describe, sort};

use super::library::{Library, Place};
use super::view::Filter;
use super::words;

/// A menu of more is no use, and would grow the page with the list.
const MAX_CHOICES: usize = 100;

pub(crate) struct Listing {
    pub rows: Vec<Row>,
    /// For the filters: each value with its label.
    pub periods: Vec<(String, String)>,
    pub currencies: Vec<(String, String)>,
}

pub(crate) struct Row {
    pub place: Place,
    /// One regular fee at the least quantity, without any usage on top.
    pub amount: Option<Amount>,
    /// Known only for plans on sale that renew.
    pub monthly: Option<Amount>,
    pub saving: Option<u32>,
    pub currency: Option<Currency>,
    period: String,
    is_on_sale: bool,
    /// In lower case, starting with the name.
    text: String,
}

impl Listing {
    /// Each plan is priced in `currency`, where it has such an offer.
    pub(crate) fn of(library: &Library, currency: Option<Currency>) -> Self {
        let mut options = CompareOptions::new(library.today);
        options.currency = currency;
        let mut equivalents = HashMap::new();
        for catalog in library.sources.iter().filter_map(|source| source.catalog()) {
            let columns = compare(catalog, &options).map(|all| all.columns);
            for entry in columns.into_iter().flatten().flat_map(|column| column.entries) {
                let is_monthly =
                    entry.period == Some(Period::MONTH) && entry.terms.as_ref().is_some_and(Terms::recurs);
                let monthly =
                    entry.per_month.or(entry.amount.filter(|amount| is_monthly || amount.is_zero()));
                equivalents
                    .insert(std::ptr::from_ref(entry.plan), (monthly, entry.saving.map(|s| s.percent)));
            }
        }
        let (mut periods, mut currencies) = (BTreeMap::new(), BTreeSet::new());
        let rows = library.all_places().map(|place| {
            let plan = library.plan(place);
            let regular = words::listed(plan, currency, library.today).map(|words| words.terms.regular);
            let period = regular.as_ref().and_then(|stage| stage.period).map(Period::canonical);
            periods.insert(period.map(|period| (period.unit, period.count)), period);
            currencies.extend(plan.offers.iter().filter_map(|offer| offer.currency));
            let (monthly, saving) = equivalents.get(&std::ptr::from_ref(plan)).copied().unwrap_or_default();
            let about = plan.description.as_deref().unwrap_or_default();
            Row {
                place,
                amount: regular.as_ref().and_then(|stage| stage.cost.amount),
                monthly,
                saving,
                currency: regular.and_then(|stage| stage.currency),
                period: period_key(period),
                is_on_sale: plan.is_listed(library.today),
                text: [&plan.name, &plan.reference(), plan.vendor.title(), about].join("\n").to_lowercase(),
            }
        });
        let rows = rows.collect();
        let choice =
            |period: Option<Period>| (period_key(period), period.map_or("once".into(), describe::every));
        Self {
            rows,
            periods: periods.into_values().take(MAX_CHOICES).map(choice).collect(),
            currencies: currencies
                .iter()
                .take(MAX_CHOICES)
                .map(|code| (code.to_string(), code.to_string()))
                .collect(),
        }
    }

    /// Every row's index. Amounts are ordered only within a currency, and unknown ones come last.
    pub(crate) fn sorted(&self, sort: &str, descending: bool) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.rows.len()).collect();
        let directed = |order: std::cmp::Ordering| if descending { order.reverse() } else { order };
        let by_amount = |a: &Row, b: &Row, amount: fn(&Row) -> Option<Amount>| {
            let group = |row: &Row| (amount(row).is_none(), row.currency.is_none(), row.currency);
            group(a).cmp(&group(b)).then_with(|| directed(amount(a).cmp(&amount(b))))
        };
        sort::by(&mut order, |&a, &b| {
            let (a, b) = (&self.rows[a], &self.rows[b]);
            match sort {
                "name" => directed(a.text.cmp(&b.text)),
                "price" => by_amount(a, b, |row| row.amount),
                "monthly" => by_amount(a, b, |row| row.monthly),
                _ => directed(a.place.cmp(&b.place)),
            }
        });
        order
    }

    /// The indices in `order` that pass. A search matches where each of its words occurs.
    pub(crate) fn matching(
        &self,
        library: &Library,
        order: &[usize],
        filter: &Filter,
        picked: &[String],
    ) -> Vec<usize> {
        let search = filter.search.to_lowercase();
        let words: Vec<_> = search.split_whitespace().collect();
        let source = library.sources.iter().position(|source| source.draft.label == filter.source);
        let currency = filter.currency.parse::<Currency>().ok();
        let is_sold_in = |plan: &Plan| plan.offers.iter().any(|offer| offer.currency == currency);
        let picked: HashSet<_> = picked.iter().filter_map(|name| library.place(name)).collect();
        let passes = |row: &Row| {
            let has_status = match filter.status.as_str() {
                "on" => row.is_on_sale,
                "off" => !row.is_on_sale,
                "picked" => picked.contains(&row.place),
                _ => true,
            };
            has_status
                && source.is_none_or(|index| index == row.place.0)
                && (filter.period.is_empty() || filter.period == row.period)
                && (currency.is_none() || is_sold_in(library.plan(row.place)))
                && words.iter().all(|word| row.text.contains(word))
        };
        order.iter().copied().filter(|&index| passes(&self.rows[index])).collect()
    }
}

fn period_key(period: Option<Period>) -> String {
    period.map_or("once".into(), |period| period.to_string())
}
