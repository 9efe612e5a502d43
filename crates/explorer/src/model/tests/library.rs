use plancompare_core::{Severity, Topic, describe, diff};

use super::*;
use crate::model::examples::{EXAMPLES, REPRICED};
use crate::model::library::{MAX_SOURCES, TOO_LARGE};
use crate::model::sorting::sort_out;

/// An OpenPay page of plans with these numbers as their ids.
fn page(name: &str, ids: std::ops::Range<u32>, amount: u32) -> File {
    let plan = |id| {
        json!({ "id": format!("p{id}"), "name": format!("Plan {id}"), "amount": amount, "currency": "USD",
        "interval": "monthly", "trialDays": 0, "active": true })
    };
    file(name, &json!({ "plans": ids.map(plan).collect::<Vec<_>>() }))
}

fn labels(files: Vec<File>) -> Vec<String> {
    sort_out(files).into_iter().map(|draft| draft.label).collect()
}

#[test]
fn every_example_is_read_whole_as_its_vendor() {
    for example in EXAMPLES.into_iter().chain([REPRICED]) {
        let catalog = Draft::new("", Origin::Example, files_of(example)).read().unwrap().catalog;
        assert!(catalog.plans.len() >= 3, "{}", example.label());
        assert!(catalog.plans.iter().all(|plan| plan.vendor == example.vendor));
        assert!(
            catalog.diagnostics.iter().all(|note| note.severity != Severity::Error),
            "{:?}",
            catalog.diagnostics
        );
    }
}

#[test]
fn every_vendors_price_period_and_trial_can_be_traced_to_fields() {
    for example in EXAMPLES {
        let explained = Draft::new("", Origin::Example, files_of(example)).read().unwrap();
        for (plan, origin) in explained.catalog.plans.iter().zip(&explained.origins) {
            let trial = plan
                .offers
                .first()
                .and_then(|offer| describe::Wording::listed(plan, offer, today()).trial())
                .map(|_| Topic::Trial);
            for topic in [Topic::Price, Topic::Period].into_iter().chain(trial) {
                assert!(
                    origin.fields.iter().any(|field| field.0 == topic),
                    "{topic:?} of {}",
                    plan.reference()
                );
            }
        }
    }
}

#[test]
fn all_vendors_files_dropped_together_fall_into_their_sources_in_either_order() {
    let mut files: Vec<_> = EXAMPLES.into_iter().flat_map(files_of).collect();
    let apart = library_of(EXAMPLES.map(|example| Draft::new("", Origin::Example, files_of(example))));
    for _ in 0..2 {
        let together = library_of(sort_out(files.clone()));
        assert_eq!(together.sources.len(), EXAMPLES.len());
        assert_eq!(together.plans().count(), apart.plans().count());
        for plan in apart.plans() {
            assert_eq!(together.plan(together.place(&plan.reference()).unwrap()), plan);
        }
        files.reverse();
    }
}

#[test]
fn pages_are_joined_and_versions_stay_apart() {
    assert_eq!(labels(vec![page("a", 0..5, 9), page("b", 5..9, 9)]), ["a and 1 more"]);
    assert_eq!(labels(vec![page("a", 0..5, 9), page("shifted", 4..9, 9)]), ["a and 1 more"]);
    assert_eq!(labels(vec![page("a", 0..1, 9), page("repriced", 0..1, 10)]), ["a", "repriced"]);
    assert_eq!(labels(vec![page("a", 0..5, 9), page("extended", 0..6, 9)]), ["a", "extended"]);
    assert_eq!(labels(vec![page("a", 0..3, 9), page("tripled", 0..9, 9)]), ["a", "tripled"]);
    assert_eq!(labels(vec![file("stray", &json!({ "hello": 1 })), page("a", 0..5, 9)]), ["a", "stray"]);
}

#[test]
fn two_versions_have_distinct_references_and_still_match_in_a_diff() {
    let library = library_of(["10", "10.00"].map(|amount| catalog(&[plan("Pro", amount, "USD", "month")])));
    assert_eq!(references(&library), ["shop:pro", "shop-2:pro"]);
    let [old, new] = ["Shop", "Shop-2"].map(|label| library.source(label).unwrap().as_read());
    assert_eq!(new.plans[0].reference(), "shop:pro");
    assert_eq!(diff(&old, &new, today()).changes, []);
}

#[test]
fn limits_count_all_sources_together() {
    let blank =
        || Draft::new("", Origin::Files, vec![File { name: "x".into(), bytes: vec![b'x'; 33 << 20].into() }]);
    assert_eq!(library_of([blank()]).with(blank(), false).err().as_deref(), Some(TOO_LARGE));
    let full = library_of((0..MAX_SOURCES).map(|_| catalog(&[])));
    assert!(full.with(catalog(&[]), false).is_err_and(|why| why.contains("100 sources")));
    assert!(full.with(catalog(&[]), true).is_ok());
}
