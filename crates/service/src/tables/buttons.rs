//! Decides where each plan's button leads, and leaves on the plan only what is charged there.

use std::collections::{BTreeMap, HashMap};

use plancompare_clients::{Checkout as Kind, Client, Loss, fit_to_link};
use plancompare_core::{Catalog, Checkout, Plan, Unmatched, Vendor};

use crate::config::{SourceConfig, TableConfig};

const MAX_PLANS_NAMED: usize = 5;
const EXAMPLE_LINK: &str = r#"checkout_url = "https://shop.example/buy?plan={id}""#;

/// Whether a subscriptions route is served with the table. An exported table has none.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Route {
    Served,
    Absent,
}

/// Before curation, which withdraws a session from a plan that it gives a link of its own.
pub(super) fn propose(plan: &mut Plan, source: &SourceConfig, route: Route) {
    let has_sessions = source.client().is_some_and(|client| client.checkout_kind() == Kind::Session);
    // A catalog saved from some proxy names that proxy's route, which is not ours.
    set_checkout(plan, (has_sessions && route == Route::Served).then_some(Checkout::Session));
}

/// After curation. Gives the settings that were undone, and why any button leads nowhere.
pub(super) fn settle(
    catalog: &mut Catalog,
    table: &TableConfig,
    sources: &[(&SourceConfig, &Catalog)],
    route: Route,
) -> (Vec<Unmatched>, Vec<String>) {
    let sellers: HashMap<_, _> = (sources.iter())
        .map(|(source, catalog)| {
            let stated = catalog.plans.iter().map(|plan| (plan.id.as_str(), plan)).collect();
            (source.name.as_str(), Seller { client: source.client(), stated })
        })
        .collect();
    let mut lost: BTreeMap<_, Vec<String>> = BTreeMap::new();
    let mut dead: BTreeMap<_, Vec<String>> = BTreeMap::new();
    for plan in catalog.plans.iter_mut().filter(|plan| plan.unlisted.is_none()) {
        let seller = sellers.get(plan.source.as_str());
        let (mut losses, obstacle) = seller.map(|it| it.settle(plan, table, route)).unwrap_or_default();
        if plan.checkout_url.is_none() && checkout_of(plan).is_none() && !table.page_handles_checkout {
            let why = obstacle.unwrap_or_else(|| missing_setting(plan, seller, table));
            dead.entry(why).or_default().push(plan.id.clone());
        } else {
            losses.extend(obstacle.map(|why| Loss { setting: "checkout".into(), why }));
        }
        for Loss { setting, why } in losses {
            lost.entry((setting, why)).or_default().push(plan.id.clone());
        }
    }
    // Usage and add-on prices are sold only with the plans that carry them.
    catalog.plans.iter_mut().filter(|plan| plan.unlisted.is_some()).for_each(|plan| set_checkout(plan, None));
    let lost = lost
        .into_iter()
        .map(|((setting, why), ids)| Unmatched::new(setting, format!("for {}, {why}", named(&ids))));
    let dead = dead.into_iter().map(|(why, ids)| format!("{} cannot be bought: {why}", named(&ids)));
    (lost.collect(), dead.collect())
}

struct Seller<'a> {
    /// `None` for a file.
    client: Option<&'a Client>,
    /// The source's plans before curation, by id.
    stated: HashMap<&'a str, &'a Plan>,
}

impl Seller<'_> {
    /// Gives what was taken off the plan, and why the vendor's checkout cannot sell it.
    fn settle(&self, plan: &mut Plan, table: &TableConfig, route: Route) -> (Vec<Loss>, Option<String>) {
        let Some(client) = self.client else { return (self.fit_to_vendors_link(plan), None) };
        let has_no_link = plan.checkout_url.is_none() && route == Route::Served;
        let checkout = match client.checkout_kind() {
            Kind::Order if has_no_link => Some(Checkout::Order),
            Kind::Subscription if has_no_link && table.grant_secret.is_some() => Some(Checkout::Grant),
            _ => checkout_of(plan),
        };
        set_checkout(plan, checkout);
        let mut obstacle = None;
        // With a grant, it is the merchant who takes the payment.
        if checkout.is_some_and(|checkout| checkout != Checkout::Grant) {
            match client.fit_to_checkout(plan, &self.stated, table.return_url.is_some()) {
                Ok(losses) => {
                    plan.remove_checkout_link();
                    return (losses, None);
                }
                Err(why) => obstacle = Some(why),
            }
            set_checkout(plan, None);
        }
        if route == Route::Absent && client.checkout_kind() == Kind::Session && plan.checkout_url.is_none() {
            let why = "only a served table can create sessions; give the table a `checkout_url`".into();
            return (vec![Loss { setting: "checkout".into(), why }], None);
        }
        (self.fit_to_vendors_link(plan), obstacle)
    }

    /// The links in a hand-written catalog are the merchant's own, and are trusted as those in the config are.
    fn fit_to_vendors_link(&self, plan: &mut Plan) -> Vec<Loss> {
        let stated = self.stated.get(plan.id.as_str()).filter(|own| own.vendor != Vendor::Custom);
        let linked = stated.filter(|own| own.checkout_url.is_some() && own.checkout_url == plan.checkout_url);
        linked.map(|own| fit_to_link(plan, own)).unwrap_or_default()
    }
}

fn missing_setting(plan: &Plan, seller: Option<&Seller<'_>>, table: &TableConfig) -> String {
    let (source, name) = (&plan.source, &table.name);
    let link = format!("add {EXAMPLE_LINK} to [tables.{name}]");
    let fix = match seller.and_then(|seller| Some(seller.client?.profile().checkout)) {
        Some(Kind::Session) => format!(r#"add checkout = "session" to [sources.{source}], or {link}"#),
        Some(Kind::Subscription) => format!("{link}, or `grant_secret`"),
        _ => link,
    };
    format!(
        r#"the button has no link; {fix}; if your page handles plan-select, set checkout = "event" in the table"#
    )
}

pub(crate) fn checkout_of(plan: &Plan) -> Option<Checkout> {
    plan.presentation.as_ref()?.checkout
}

fn set_checkout(plan: &mut Plan, checkout: Option<Checkout>) {
    if checkout != checkout_of(plan) {
        plan.presentation.get_or_insert_default().checkout = checkout;
        plan.presentation.take_if(|shown| **shown == Default::default());
    }
}

fn named(ids: &[String]) -> String {
    let listed: Vec<_> = ids.iter().take(MAX_PLANS_NAMED).map(|id| format!("{id:?}")).collect();
    match ids.len() - listed.len() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}
