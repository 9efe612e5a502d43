//! Where a button leads, and what is taken off a card because it would not be charged there.

use plancompare_core::{Catalog, Checkout, Date, PhaseKind, Plan, QuoteOptions, quote};
use plancompare_proxy::{Config, Live};
use plancompare_sandbox::StandIn;
use serde_json::json;

use super::{RETURN, SESSION, TOP};
use crate::harness::Folder;

struct Table {
    catalog: Catalog,
    /// The settings that have no effect, one on each line.
    undone: String,
    dead: String,
}

impl Table {
    async fn of(vendor: &str, top: &str, source: &str, table: &str) -> Self {
        let (vendor, folder) = (StandIn::start(vendor).unwrap(), Folder::new());
        folder.shop(&vendor, top, source, table);
        let today = Date::from_unix_millis(chrono::Utc::now().timestamp_millis()).unwrap();
        let config = folder.load();
        let live = Live::fetch(&config, |_| {}).await;
        let (catalog, unmatched) = live.served_table("main", today).unwrap();
        let undone = unmatched.iter().map(|it| format!("{it}\n")).collect();
        Self { catalog, undone, dead: live.dead_buttons("main", today).unwrap().join("\n") }
    }

    fn plan(&self, id: &str) -> &Plan {
        self.catalog.find(id).unwrap()
    }

    fn button(&self, id: &str) -> (Option<Checkout>, Option<&str>) {
        let plan = self.plan(id);
        (plan.presentation.as_ref().and_then(|shown| shown.checkout), plan.checkout_url.as_deref())
    }

    /// The trial that a card promises.
    fn trial(&self, id: &str) -> Option<String> {
        let first = &self.plan(id).offers[0].phases[0];
        (first.kind == PhaseKind::Trial && !first.conditional).then(|| first.period.unwrap().to_string())
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[tokio::test]
async fn a_plans_own_link_goes_before_a_session_and_the_tables_after_it() {
    let table = format!("{RETURN}\ncheckout_url = '/buy/{{id}}'\ngroup.scale.checkout_url = '/sales'");
    let table = Table::of("kilnworks", TOP, SESSION, &table).await;
    assert_eq!(table.button("price_team_monthly"), (Some(Checkout::Session), None));
    assert_eq!(table.button("price_scale_monthly"), (None, Some("/sales")));
    // Its meters are monthly, and a Checkout Session has one interval.
    assert_eq!(table.button("price_team_yearly"), (None, Some("/buy/price_team_yearly")));
    assert_has(&table.undone, &["checkout: for \"price_team_yearly\"", "another billing period"]);
    assert_eq!(table.dead, "");
}

#[tokio::test]
async fn a_trial_is_promised_only_where_the_button_gives_it() {
    let table = format!("{RETURN}\ngroup.business.checkout_url = '/sales'\ngroup.starter.trial = '7d'");
    let stripe = Table::of("stripe", TOP, SESSION, &table).await;
    let trials = ["starter", "team", "business"].map(|name| stripe.trial(&format!("price_{name}_monthly")));
    assert_eq!(trials, [Some("7-day".into()), Some("14-day".into()), None]);

    for source in [SESSION, ""] {
        let table = "group.sketch.trial = '30d'\ngroup.studio.trial = '2w'\ngroup.agency.trial = '7d'";
        let paddle = Table::of("paddle", TOP, source, table).await;
        let trials = ["sketch", "studio", "agency"].map(|name| paddle.trial(&format!("pri_{name}_monthly")));
        assert_eq!(trials, [Some("14-day".into()), Some("2-week".into()), None]);
        assert_has(&paddle.undone, &["trial: for", "pri_agency_monthly", "set it at the vendor"]);
    }
    let own_page =
        Table::of("paddle", TOP, "", "group.agency = { trial = '7d', checkout_url = '/buy' }").await;
    assert_eq!((own_page.trial("pri_agency_monthly"), &*own_page.undone), (Some("7-day".into()), ""));
}

#[tokio::test]
async fn an_add_on_that_the_checkout_cannot_sell_is_not_offered() {
    let paddle = Table::of("paddle", TOP, SESSION, "add_on.sketch.plans = ['sketch']").await;
    let counts = ["studio", "agency"].map(|name| paddle.plan(&format!("pri_{name}_monthly")).add_ons.len());
    assert_eq!(counts, [1, 0]);
    assert_has(&paddle.undone, &["add_on.\"sketch\": for \"pri_agency_monthly\"", "different trials"]);

    for source in [SESSION, ""] {
        let table = "add_on.inbox.plans = ['essential']\nadd_on.phone-number.depends_on = ['inbox']";
        let chargebee = Table::of("chargebee", TOP, source, table).await;
        let ids: Vec<_> = chargebee.plan("growth-monthly").add_ons.iter().map(|it| &it.id).collect();
        assert_eq!(ids, ["single-sign-on"]);
    }
}

#[tokio::test]
async fn a_price_is_shown_with_tax_only_where_the_session_adds_it() {
    let settings = format!("{RETURN}\ntax_rates = {{ DE = '19' }}");
    for (source, rates) in [(SESSION, 0), ("checkout = 'session'\nautomatic_tax = true", 1)] {
        let table = Table::of("stripe", TOP, source, &settings).await;
        let shown = table.plan("price_team_monthly").presentation.as_ref().unwrap();
        assert_eq!((shown.tax_rates.len(), table.undone.contains("automatic_tax")), (rates, rates == 0));
    }
}

#[tokio::test]
async fn a_link_for_one_unit_offers_no_quantity() {
    let table = Table::of("stripe", TOP, "", "group.team.unit_label = 'seat'").await;
    let by_quantity =
        ["team", "scale"].map(|name| table.plan(&format!("price_{name}_monthly")).is_sold_by_quantity());
    assert_eq!(by_quantity, [false, true]);
    assert_has(&table.undone, &["price_team_monthly", "one unit only"]);
}

#[tokio::test]
async fn a_button_that_cannot_work_names_the_setting_to_add() {
    for (vendor, top, source, table, advice) in [
        ("razorpay", TOP, "", "", r#"add checkout = "session" to [sources.shop]"#),
        ("openpay", TOP, "", "", "add checkout_url ="),
        ("ascendott", TOP, "", "", "or `grant_secret`"),
        ("stripe", TOP, SESSION, "", "add return_url ="),
        ("stripe", "", SESSION, RETURN, "add allow_origins ="),
        ("gatepay", "", "", "", "add allow_origins ="),
        ("kilnworks", TOP, SESSION, RETURN, "give the plan a `checkout_url`"),
    ] {
        assert_has(&Table::of(vendor, top, source, table).await.dead, &[advice]);
    }
    for (vendor, source, table) in [
        ("openpay", "", "checkout = 'event'"),
        ("openpay", "", "checkout_url = '/buy'"),
        ("razorpay", SESSION, ""),
    ] {
        assert_eq!(Table::of(vendor, TOP, source, table).await.dead, "");
    }
}

#[test]
fn a_setting_that_the_vendor_lacks_is_refused_at_its_line() {
    for (vendor, source, table, message) in [
        ("pabbly", SESSION, "", "Pabbly has no checkout sessions"),
        ("stripe", "checkout = 'sessions'", "", r#"be "session" or "link""#),
        ("stripe", "", SESSION, "belongs in the source"),
        ("recurly", "webhook_secret = { file = 'grant.secret' }", "", "only polled"),
        ("chargebee", "webhook_secret = { file = 'grant.secret' }", "", "user:password"),
    ] {
        let (vendor, folder) = (StandIn::start(vendor).unwrap(), Folder::new());
        let error = Config::load(folder.shop(&vendor, "", source, table)).unwrap_err().to_string();
        assert!(error.contains(message) && !error.contains("PRIVATE"), "{error}");
    }
}

#[tokio::test]
async fn a_saved_replys_link_charges_the_vendors_trial_whatever_the_table_sets() {
    let cycle = |sequence, kind, cycles, price| {
        json!({
            "sequence": sequence, "tenure_type": kind, "total_cycles": cycles,
            "frequency": {"interval_unit": "MONTH", "interval_count": 1},
            "pricing_scheme": {"fixed_price": {"value": price, "currency_code": "USD"}},
        })
    };
    let cycles = [cycle(1, "TRIAL", 1, "49"), cycle(2, "REGULAR", 0, "20")];
    let plan = json!({"id": "P-M", "product_id": "PROD-1", "name": "Pro", "status": "ACTIVE", "billing_cycles": cycles});
    let start = "2027-01-01".parse().unwrap();
    for (settings, two_months, reason) in [
        ("trial = '14d'", "69", "cannot give this trial"),
        ("trial = '1mo'\ntrial_price = '5'", "69", "cannot give this trial"),
        ("trial = false", "69", "charges for the trial"),
        ("trial = false\ncheckout_url = '/buy'", "40", ""),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        let config = format!(
            "sources.shop.file = 'plan.json'\ntables.main.sources = ['shop']\n[tables.main.plan.P-M]\n{settings}"
        );
        std::fs::write(path("plan.json"), plan.to_string()).unwrap();
        std::fs::write(path("plancompare.toml"), config).unwrap();
        let config = Config::load(path("plancompare.toml")).unwrap();
        let (table, undone) = Live::fetch(&config, |_| {}).await.served_table("main", start).unwrap();
        let total = quote(&table.plans[0], &QuoteOptions::new(start, 2)).unwrap().total;
        assert_eq!(total, two_months.parse().unwrap(), "{settings}");
        let undone: String = undone.iter().map(ToString::to_string).collect();
        assert!(undone.contains(reason) && undone.is_empty() == reason.is_empty(), "{undone}");
    }
}
