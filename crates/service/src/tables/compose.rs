//! From sources' catalogs to a table's.

use plancompare_core::{Catalog, Date, FeatureSheet, Unmatched};

use super::buttons::{self, Route};
use crate::config::{SourceConfig, TableConfig};

pub(crate) struct Composed {
    /// The plans on sale, as the merchant wants them shown.
    pub(crate) catalog: Catalog,
    /// The settings that have no effect.
    pub(crate) unmatched: Vec<Unmatched>,
    /// Why some buttons lead nowhere, and the setting that would mend each.
    pub(crate) dead_buttons: Vec<String>,
}

pub(crate) fn compose(
    table: &TableConfig,
    sources: &[(&SourceConfig, &Catalog)],
    today: Date,
    route: Route,
) -> Composed {
    let mut all = Catalog::default();
    for (source, catalog) in sources {
        let mut catalog = (*catalog).clone();
        catalog.plans.iter_mut().for_each(|plan| buttons::propose(plan, source, route));
        all.append(catalog);
    }
    let mut curation = table.curation.clone();
    curation.sheet = table.features.as_ref().map(|file| FeatureSheet::clone(&file.sheet()));
    let (mut catalog, mut unmatched) = curation.publish(all, today);
    let (losses, dead_buttons) = buttons::settle(&mut catalog, table, sources, route);
    unmatched.extend(losses);
    Composed { catalog, unmatched, dead_buttons }
}
