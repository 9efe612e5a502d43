use super::*;
use crate::model::listing::Listing;
use crate::model::view::Filter;

fn shop() -> Library {
    library_of([catalog(&[
        plan("Pro Monthly", "14", "USD", "month"),
        plan("Pro Yearly", "96", "USD", "year"),
        plan("Mystery", "", "USD", "month"),
        plan("Élan", "20", "EUR", "month"),
        with(plan("Legacy", "9", "USD", "month"), "status", "inactive"),
    ])])
}

fn shown(change: impl FnOnce(&mut Filter)) -> Vec<String> {
    let (library, mut filter) = (shop(), Filter::default());
    change(&mut filter);
    let listing = library.listing();
    let order = listing.sorted(&filter.sort, filter.descending);
    let rows = listing.matching(&library, &order, &filter, &["shop:mystery".into()]);
    rows.into_iter().map(|index| library.plan(listing.rows[index].place).name.clone()).collect()
}

#[test]
fn a_search_needs_every_word_in_any_order_and_case() {
    assert_eq!(shown(|filter| filter.search = " YEAR  pro".into()), ["Pro Yearly"]);
    assert_eq!(shown(|filter| filter.search = "éLAN".into()), ["Élan"]);
    assert_eq!(shown(|filter| filter.search = "shop:leg".into()), ["Legacy"]);
    assert!(shown(|filter| filter.search = "pro legacy".into()).is_empty());
}

#[test]
fn each_filter_narrows_the_list() {
    assert_eq!(shown(|filter| filter.period = "year".into()), ["Pro Yearly"]);
    assert_eq!(shown(|filter| filter.currency = "EUR".into()), ["Élan"]);
    assert_eq!(shown(|filter| filter.status = "off".into()), ["Legacy"]);
    assert_eq!(shown(|filter| filter.status = "picked".into()), ["Mystery"]);
}

#[test]
fn prices_are_ordered_within_their_currency_with_the_unknown_last() {
    let by =
        |sort: &str, descending| shown(|filter| (filter.sort, filter.descending) = (sort.into(), descending));
    assert_eq!(by("price", false), ["Élan", "Legacy", "Pro Monthly", "Pro Yearly", "Mystery"]);
    assert_eq!(by("price", true), ["Élan", "Pro Yearly", "Pro Monthly", "Legacy", "Mystery"]);
    assert_eq!(by("monthly", false)[..3], ["Élan", "Pro Yearly", "Pro Monthly"]);
}

#[test]
fn a_currency_filter_shows_the_price_in_that_currency() {
    let [mut both, euros] =
        [("10", "USD"), ("9", "EUR")].map(|(amount, code)| plan("Pro", amount, code, "month"));
    both["offers"].as_array_mut().unwrap().push(euros["offers"][0].clone());
    let row = Listing::of(&library_of([catalog(&[both])]), "EUR".parse().ok()).rows.remove(0);
    assert_eq!(
        (row.amount, row.monthly, row.currency),
        ("9".parse().ok(), "9".parse().ok(), "EUR".parse().ok())
    );
}

#[test]
fn a_yearly_row_has_its_equivalent_and_a_saving_that_is_rounded_down() {
    let library = shop();
    let yearly = &library.listing().rows[1];
    assert_eq!((yearly.monthly, yearly.saving), (Some("8".parse().unwrap()), Some(42)));
}
