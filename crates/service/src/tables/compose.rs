//! From sources' catalogs to a table's.

use plancompare_core::{Catalog, Checkout, Date, FeatureSheet, Plan, Unmatched};

use crate::config::TableConfig;

/// The plans on sale `today` as the merchant wants them shown, and the settings that match nothing.
pub(crate) fn compose<'a>(
    table: &TableConfig,
    sources: impl IntoIterator<Item = &'a Catalog>,
    today: Date,
) -> (Catalog, Vec<Unmatched>) {
    let mut all = Catalog::default();
    sources.into_iter().for_each(|source| all.append(source.clone()));
    // A catalog saved from some proxy names that proxy's subscriptions route, which is not ours.
    all.plans.iter_mut().flat_map(|plan| &mut plan.presentation).for_each(|shown| shown.checkout = None);
    let mut curation = table.curation.clone();
    curation.sheet = table.features.as_ref().map(|file| FeatureSheet::clone(&file.sheet()));
    curation.publish(all, today)
}

/// Tells the element to use the subscriptions route, where that can work and the plan has no link of its own.
pub(crate) fn mark_checkout(
    table: &TableConfig,
    plan: &mut Plan,
    vendor_offers: plancompare_clients::Checkout,
) {
    let checkout = match vendor_offers {
        plancompare_clients::Checkout::Order => Checkout::Order,
        plancompare_clients::Checkout::Subscription if table.grant_secret.is_some() => Checkout::Grant,
        _ => return,
    };
    if plan.checkout_url.is_none() {
        plan.presentation.get_or_insert_default().checkout = Some(checkout);
    }
}
