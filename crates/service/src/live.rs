//! Reading sources once, with no server: for `fetch`, `check`, `export` and `subscribe`.

use std::sync::Arc;

use futures_util::future::join_all;
use plancompare_core::{Catalog, Date, Unmatched};

use crate::checkout::{Buyer, CheckoutRequest, Receipt, purchase, sellable, vendor_problem};
use crate::config::{Config, Origins, SourceConfig, TableConfig};
use crate::reply::Problem;
use crate::sources::{has_active_plan, is_partial, read};
use crate::tables::{Composed, Route, checkout_of, compose};
use plancompare_clients::Progress;

/// What a config's sources say now.
pub struct Live<'a> {
    config: &'a Config,
    sources: Vec<(&'a str, Result<Catalog, String>)>,
}

/// What vendors last answered, failures included, for a caller that loads its config again and again.
#[derive(Default)]
pub struct VendorReadings(Vec<(Arc<SourceConfig>, Result<Catalog, String>)>);

impl VendorReadings {
    /// Whether reading `config` would call no vendor.
    pub fn has_all_of(&self, config: &Config) -> bool {
        config.sources.iter().all(|source| source.client().is_none() || self.get(source).is_some())
    }

    fn get(&self, source: &SourceConfig) -> Option<&Result<Catalog, String>> {
        self.0.iter().find(|(earlier, _)| earlier.is_same_as(source)).map(|(_, reading)| reading)
    }
}

/// Why a table or a subscription could not be had, for the merchant's eyes.
#[derive(Debug)]
pub struct LiveError(String);

impl<'a> Live<'a> {
    /// Reads every source, all at once. `progress` is told the source's name and how far it is.
    pub async fn fetch(config: &'a Config, progress: impl Fn((&str, Progress)) + Sync) -> Self {
        Self::fetch_some(config, |_| true, progress).await
    }

    /// Reads only the sources of one table.
    pub async fn fetch_table(
        config: &'a Config,
        table: &str,
        progress: impl Fn((&str, Progress)) + Sync,
    ) -> Result<Self, LiveError> {
        let table = find_table(config, table)?;
        Ok(Self::fetch_some(config, |source| table.sources.contains(&source.name), progress).await)
    }

    /// Reads the files, and only those vendors that `earlier` lacks or has with other settings.
    pub async fn fetch_changed(config: &'a Config, earlier: &mut VendorReadings) -> Self {
        let mut fresh = Self::fetch_some(config, |source| earlier.get(source).is_none(), |_| {})
            .await
            .sources
            .into_iter();
        let readings: Vec<_> = (config.sources.iter())
            .filter_map(|source| {
                Some((source, earlier.get(source).cloned().or_else(|| Some(fresh.next()?.1))?))
            })
            .collect();
        let of_vendors = readings.iter().filter(|(source, _)| source.client().is_some());
        earlier.0 = of_vendors.map(|&(source, ref reading)| (source.clone(), reading.clone())).collect();
        Self {
            config,
            sources: readings.into_iter().map(|(source, reading)| (&*source.name, reading)).collect(),
        }
    }

    async fn fetch_some(
        config: &'a Config,
        is_wanted: impl Fn(&SourceConfig) -> bool,
        progress: impl Fn((&str, Progress)) + Sync,
    ) -> Self {
        let one = async |source: &'a Arc<SourceConfig>| {
            let reading = read(source, &config.host, &|so_far| progress((&source.name, so_far))).await;
            // With no last good catalog to fall back on, a missing detail leaves the result incomplete.
            let whole = reading.map_err(|failure| failure.to_string()).and_then(|reading| {
                match reading.failed_details.first() {
                    Some(failed) => Err(format!("cannot read the plan {}: {}", failed.plan_id, failed.error)),
                    None => Ok(reading.catalog),
                }
            });
            (source.name.as_str(), whole)
        };
        Self {
            config,
            sources: join_all(config.sources.iter().filter(|source| is_wanted(source)).map(one)).await,
        }
    }

    /// Each source's name and whole catalog, diagnostics included, or why it failed.
    pub fn sources(&self) -> impl Iterator<Item = (&str, Result<&Catalog, &str>)> {
        self.sources.iter().map(|(name, result)| (*name, result.as_ref().map_err(String::as_str)))
    }

    /// The table's public catalog, and its settings that match no plan. No plan in it is marked
    /// for the subscriptions route, which only a running proxy has.
    pub fn table(&self, name: &str, today: Date) -> Result<(Catalog, Vec<Unmatched>), LiveError> {
        self.compose(name, today, Route::Absent).map(|it| (it.catalog, it.unmatched))
    }

    /// As [`table`](Self::table), with the checkout that a running proxy would give each plan.
    pub fn served_table(&self, name: &str, today: Date) -> Result<(Catalog, Vec<Unmatched>), LiveError> {
        self.compose(name, today, Route::Served).map(|it| (it.catalog, it.unmatched))
    }

    /// Why buttons of the served table cannot work, each with the setting that would mend them.
    pub fn dead_buttons(&self, name: &str, today: Date) -> Result<Vec<String>, LiveError> {
        let Composed { catalog, mut dead_buttons, .. } = self.compose(name, today, Route::Served)?;
        let is_posted = catalog.plans.iter().any(|plan| checkout_of(plan).is_some());
        if is_posted && matches!(self.config.policy.origins, Origins::Default) {
            let fix = r#"add allow_origins = ["https://shop.example"] at the top, with your pages' origin"#;
            dead_buttons
                .push(format!("buttons post to the proxy, which takes no post from another site; {fix}"));
        }
        Ok(dead_buttons)
    }

    fn compose(&self, name: &str, today: Date, route: Route) -> Result<Composed, LiveError> {
        let table = find_table(self.config, name)?;
        let catalog_of = |wanted: &String| match self
            .config
            .source(wanted)
            .zip(self.sources().find(|(source, _)| source == wanted))
        {
            Some((source, (_, Ok(catalog)))) => Ok((&**source, catalog)),
            Some((_, (_, Err(why)))) => Err(LiveError(format!("source {wanted}: {why}"))),
            None => Err(LiveError(format!("source {wanted} was not fetched"))),
        };
        let sources: Vec<_> = table.sources.iter().map(catalog_of).collect::<Result<_, _>>()?;
        Ok(compose(table, &sources, today, route))
    }

    /// Why the table may have lost plans by accident since `earlier`, the catalog that it was last published as.
    pub fn suspected_loss(
        &self,
        name: &str,
        today: Date,
        earlier: &Catalog,
    ) -> Result<Option<String>, LiveError> {
        let (table, (catalog, unmatched)) = (find_table(self.config, name)?, self.table(name, today)?);
        let count = |catalog: &Catalog, source: &str| {
            catalog.plans.iter().filter(|plan| plan.source == source).count()
        };
        let of_source = |(source, read): (&str, Result<&Catalog, &str>)| {
            let (read, before) = (read.ok()?, count(earlier, source));
            let why = match count(&catalog, source) {
                plans if plans >= before => return None,
                _ if !has_active_plan(read) => "has no active plan",
                _ if is_partial(read).is_some() => "lacks some of its pages",
                _ => return None,
            };
            Some(format!("source {source} {why}, and had {before} in the table"))
        };
        let typo =
            unmatched.iter().find(|it| it.setting == "plans" && catalog.plans.len() < earlier.plans.len());
        let is_empty = table.sources.iter().all(|source| count(&catalog, source) == 0);
        Ok(self
            .sources()
            .find_map(of_source)
            .or_else(|| typo.map(ToString::to_string))
            .or_else(|| is_empty.then(|| "no plan is on sale".into())))
    }

    /// Does what the subscriptions route does. Whoever holds the vendor's credentials needs no grant.
    pub async fn subscribe(
        &self,
        table: &str,
        plan: &str,
        buyer: Buyer,
        today: Date,
    ) -> Result<Receipt, LiveError> {
        let (on_sale, _) = self.served_table(table, today)?;
        let refused = |problem: Problem| LiveError(problem.to_string());
        let (plan, _, client) = sellable(self.config, &on_sale, plan, today).map_err(refused)?;
        let selection = CheckoutRequest::default().select(plan, today).map_err(refused)?;
        let purchase = purchase(find_table(self.config, table)?, &selection, buyer);
        client.check_purchase(&purchase).map_err(|refusal| LiveError(refusal.to_string()))?;
        let created = client.checkout(&purchase).await;
        created.map(Receipt::from).map_err(|error| {
            LiveError(format!("{}: {error}", vendor_problem(&error, client.checkout_kind())))
        })
    }
}

fn find_table<'a>(config: &'a Config, name: &str) -> Result<&'a TableConfig, LiveError> {
    config.tables.iter().map(Arc::as_ref).find(|table| table.name == name).ok_or_else(|| {
        let known: Vec<_> = config.table_names().collect();
        LiveError(format!("the config has no table named {name:?}; it has: {}", known.join(", ")))
    })
}

impl std::fmt::Display for LiveError {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for LiveError {}
