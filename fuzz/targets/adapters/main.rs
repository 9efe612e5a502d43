//! Whatever an adapter makes of a reply is a catalog that survives saving, and that every calculation accepts.

#![no_main]

mod mutate;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use plancompare_core::curves::{Scenario, cost_by_quantity, cost_over_time};
use plancompare_core::{
    Catalog, CompareOptions, Date, Input, Options, QuoteOptions, catalog_csv, check, compare, comparison_csv,
    diff, explain, quote,
};

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    match mutate::json(&data[..size], seed).filter(|changed| changed.len() <= max_size) {
        Some(changed) => {
            data[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        None => fuzzer_mutate(data, size, max_size),
    }
});

fuzz_target!(|bytes: &[u8]| {
    let Ok(explained) = explain(&[Input { name: "", bytes }], &Options::default()) else { return };
    let catalog = explained.catalog;
    assert_eq!(explained.origins.len(), catalog.plans.len());
    assert_eq!(explained.diagnostic_spans.len(), catalog.diagnostics.len());

    let saved = serde_json::to_vec(&catalog).unwrap();
    assert_eq!(Catalog::from_json(saved).unwrap().plans, catalog.plans);
    for link in catalog.plans.iter().filter_map(|plan| plan.checkout_url.as_deref()) {
        let link = link.to_ascii_lowercase();
        assert!(link.starts_with("https://") || link.starts_with("http://"), "{link}");
    }
    calculate(&catalog, [1, 7, 1_000_000_000][bytes.len() % 3]);
});

fn calculate(catalog: &Catalog, quantity: u32) {
    let today: Date = "2027-01-31".parse().unwrap();
    assert!(diff(catalog, catalog, today).changes.is_empty());
    check(catalog, today);
    catalog_csv(catalog);

    let mut options = CompareOptions::new(today);
    options.quantity = quantity;
    if let Ok(comparison) = compare(catalog, &options) {
        comparison_csv(&comparison);
        let entries = comparison.columns.iter().flat_map(|column| &column.entries);
        assert!(entries.filter_map(|entry| entry.saving.as_ref()).all(|saving| saving.percent <= 100));
    }

    let plans: Vec<_> = catalog.plans.iter().take(3).collect();
    let mut options = QuoteOptions::new(today, 13);
    options.quantity = Some(quantity);
    for quote in plans.iter().filter_map(|plan| quote(plan, &options).ok()) {
        assert!(quote.charges.is_sorted_by_key(|charge| charge.date));
        assert!(!quote.exact || quote.charges.iter().all(|charge| charge.amount.is_some()));
    }
    let scenario = Scenario::new(today, 13, plans.first().and_then(|plan| plan.offers.first()?.currency));
    cost_over_time(&plans, &scenario).ok();
    cost_by_quantity(&plans, &scenario).ok();
}
