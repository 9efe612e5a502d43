//! The Pricing2Yaml format, on pricings of our own. Expected amounts are worked out in the comments.

mod published;

use plancompare_core::{AddOn, Catalog, Feature, FeatureValue, Plan, Price, QuantityRange, Unlisted, Vendor};

use crate::support::*;

const TIDEPOOL: &str = include_str!("../../../../../www/explorer/examples/pricing2yaml/pricing.yml");

fn tidepool() -> Catalog {
    try_read_bytes(TIDEPOOL).unwrap()
}

fn pricing(body: &str) -> Catalog {
    try_read_bytes(format!("saasName: Acme\ncurrency: EUR\n{body}")).unwrap()
}

/// Each row as `Label: value`.
fn cells(features: &[Feature]) -> Vec<String> {
    let cell = |feature: &Feature| match &feature.value {
        _ if feature.unknown => format!("{}: ?", feature.label),
        FeatureValue::Flag(flag) => format!("{}: {flag}", feature.label),
        FeatureValue::Text(text) => format!("{}: {text}", feature.label),
    };
    features.iter().map(cell).collect()
}

fn add_on<'a>(plan: &'a Plan, id: &str) -> &'a AddOn {
    plan.add_ons.iter().find(|add_on| add_on.id == id).unwrap()
}

fn add_on_ids(plan: &Plan) -> Vec<&str> {
    plan.add_ons.iter().map(|add_on| &*add_on.id).collect()
}

#[test]
fn a_plan_is_a_group_with_a_price_for_each_billing_entry() {
    let catalog = tidepool();
    let priced = catalog.plans.iter().filter(|plan| !plan.offers.is_empty());
    let priced: Vec<_> = priced.map(|plan| format!("{} {} {}", plan.id, plan.name, terms(plan))).collect();
    // 15 × 0.8 × 12 = 144, and 32.50 × 0.8 × 12 = 312.
    let expected = [
        "FREE/monthly Free USD: regular month 0/unit",
        "FREE/annual Free USD: regular year 0/unit",
        "TEAM/monthly Team USD: regular month 15/unit",
        "TEAM/annual Team USD: regular year 144/unit",
        "BUSINESS_PLUS/monthly Business Plus USD: regular month 32.50/unit",
        "BUSINESS_PLUS/annual Business Plus USD: regular year 312/unit",
    ];
    assert_eq!(priced, expected);
    let contact = catalog.plans.last().unwrap();
    assert_eq!(
        (&*contact.id, &*contact.group, contact.offers.len()),
        ("ENTERPRISE/monthly", "ENTERPRISE", 0)
    );
    assert_eq!((contact.vendor, codes(&catalog)), (Vendor::Pricing2Yaml, vec!["assumed-value"]));
}

#[test]
fn a_limit_shares_its_features_row_and_has_its_unit() {
    let catalog = tidepool();
    let expected = [
        "Minimum users: 5 users",
        "Maximum users: Unlimited",
        "Shared inboxes: Unlimited",
        "File storage: 500 GB",
        "Live chat: true",
        "Custom domain: true",
        "Routing rules: true",
        "AI draft replies: false",
        "Public API: 500,000 calls/month",
        "SAML single sign-on: false",
        "SCIM provisioning: false",
        "Support response time: 4 hours",
        "Guided setup: false",
        "Payment methods: Card, Wire transfer",
    ];
    assert_eq!(cells(&catalog.find("BUSINESS_PLUS/annual").unwrap().features), expected);
    let free = &catalog.plans[0].features;
    assert_eq!(
        cells(&free[..3]),
        ["Minimum users: false", "Maximum users: 2 users", "Shared inboxes: 1 inbox"]
    );
    assert_eq!(free[2].section.as_deref(), Some("Inbox"));
    assert_eq!(free[2].description.as_deref(), Some("Addresses that your whole team answers together."));
}

#[test]
fn limits_on_users_bound_the_seats() {
    let catalog = tidepool();
    let range = |id| catalog.find(id).unwrap().quantity;
    assert_eq!(range("FREE/monthly"), Some(QuantityRange { min: 1, max: Some(2) }));
    assert_eq!(range("TEAM/monthly"), None);
    assert_eq!(range("BUSINESS_PLUS/annual"), Some(QuantityRange { min: 5, max: None }));
    assert_eq!(catalog.plans[2].unit_label.as_deref(), Some("user"));
}

#[test]
fn add_ons_are_flat_per_unit_metered_or_paid_once() {
    let catalog = tidepool();
    let plan = catalog.find("BUSINESS_PLUS/annual").unwrap();
    let price = |id| {
        let stated = &add_on(plan, id).prices[0];
        (stated.period.map(|period| period.to_string()), stated.price.clone())
    };
    let per_unit = |text| Price::PerUnit { amount: amount(text) };
    // A year is 0.8 × 12 = 9.6 months' price, usage has the factor alone, and a single payment has none.
    assert_eq!(price("tidepoolAi"), (Some("year".into()), per_unit("48")));
    assert_eq!(price("extraStorage"), (Some("year".into()), per_unit("96")));
    assert_eq!(price("singleSignOn"), (Some("year".into()), Price::Flat { amount: amount("480") }));
    assert_eq!(
        price("textMessages"),
        (Some("month".into()), Price::Metered { price: per_unit("0.04").into() })
    );
    assert_eq!(price("guidedSetup"), (None, Price::Flat { amount: amount("400") }));
    assert_eq!(add_on(plan, "tidepoolAi").name, "Tidepool AI");
    assert_eq!(cells(&add_on(plan, "extraStorage").features), ["File storage: +100 GB"]);
    assert_eq!(cells(&add_on(plan, "singleSignOn").features), ["SAML single sign-on: true"]);
    assert_eq!(add_on(plan, "directorySync").depends_on, ["singleSignOn"]);
    assert!(catalog.plans[0].add_ons.is_empty());
}

#[test]
fn exclusions_are_mutual_and_an_add_on_goes_with_what_it_needs() {
    let catalog = pricing(
        "plans: {A: {price: 1}, B: {price: 2}}
addOns:
  gold: {price: 3, excludes: [silver]}
  silver: {price: 2, availableFor: [B]}
  polish: {price: 1, dependsOn: [silver]}
  secret: {price: 1, private: true}
  orphan: {price: 1, dependsOn: [missing]}",
    );
    assert_eq!(add_on_ids(&catalog.plans[0]), ["gold"]);
    assert_eq!(add_on_ids(&catalog.plans[1]), ["gold", "silver", "polish"]);
    assert_eq!(add_on(&catalog.plans[1], "silver").excludes, ["gold"]);
    assert_eq!(codes(&catalog), ["unmatched-record"]);
}

#[test]
fn with_no_plans_each_add_on_that_stands_alone_is_a_column() {
    let catalog = pricing(
        "addOns:
  login: {price: 2, unit: user/month}
  directory: {price: 3, unit: user/month, excludes: [login]}
  lifecycle: {price: 4, unit: user/month, dependsOn: [directory]}",
    );
    assert_eq!(ids(&catalog), ["login/monthly", "directory/monthly"]);
    assert!(catalog.plans[0].add_ons.is_empty());
    assert_eq!(add_on_ids(&catalog.plans[1]), ["lifecycle"]);
    assert!(catalog.plans[1].add_ons[0].depends_on.is_empty());
}

#[test]
fn a_price_that_is_not_a_plain_monthly_amount_is_never_made_one() {
    let read = |fields: &str| {
        let catalog = pricing(&format!("variables: {{x: 2}}\nplans: {{A: {{{fields}}}}}"));
        let plan = only(&catalog);
        let price = if plan.offers.is_empty() { "contact".into() } else { terms(plan) };
        format!("{price} {:?} {:?}", plan.description.as_deref().unwrap_or_default(), codes(&catalog))
    };
    assert_eq!(read("price: '5 * #x'"), r#"contact "" ["unreadable-price"]"#);
    assert_eq!(read("price: 2 + 3"), r#"contact "" ["unreadable-price"]"#);
    assert_eq!(read("price: Let's talk"), r#"contact "" []"#);
    assert_eq!(read("price: 2% of sales"), r#"contact "Price: 2% of sales" ["unreadable-price"]"#);
    assert_eq!(read("price: '9,99'"), r#"EUR: regular month unknown "" ["ambiguous-number"]"#);
    assert_eq!(read("unit: /month"), r#"EUR: regular month unknown "" ["missing-price"]"#);
    assert_eq!(read("price: 120, unit: site/year"), r#"EUR: regular month unknown "" ["unknown-period"]"#);
    assert_eq!(read("price: 13, unit: 500 contacts/month"), r#"EUR: regular month 13 "For 500 contacts" []"#);
    assert_eq!(read("price: 0, unit: forever"), r#"EUR: regular month 0 "" []"#);
    assert_eq!(read("price: 7, unit: per editor per month"), r#"EUR: regular month 7/unit "" []"#);
}

#[test]
fn billing_entries_name_their_periods_and_charges_are_whole_cents() {
    let catalog = pricing(
        "billing: {semester: 0.95, annually: 0.83, 24months: 0.5, soon: 1, quarterly: 20}\nplans: {A: {price: 7.53}}",
    );
    // 7.53 × 0.95 × 6 = 42.921, 7.53 × 0.83 × 12 = 74.9988, and 7.53 × 0.5 × 24 = 90.36.
    let all: Vec<_> = catalog.plans.iter().map(terms).collect();
    let expected = ["6-month 42.921", "year 74.9988", "2-year 90.36", "unknown unknown", "3-month unknown"];
    assert_eq!(all, expected.map(|terms| format!("EUR: regular {terms}")));
    assert_eq!(total(&catalog.plans[1], 12).map(|total| amount(&total)), Some(amount("75")));
}

#[test]
fn the_first_and_the_newest_syntax_are_read() {
    let first = pricing("hasAnnualPayment: true\nplans: {A: {monthlyPrice: 10, annualPrice: 8}}");
    assert_eq!(
        first.plans.iter().map(terms).collect::<Vec<_>>(),
        ["EUR: regular month 10", "EUR: regular year 96"]
    );
    let newest = pricing(
        "syntaxVersion: '3.0'
features:
  exports: {valueType: BOOLEAN, defaultValue: yes, render: ENABLED, expression: 'quit()'}
  internal: {valueType: BOOLEAN, defaultValue: true, render: DISABLED}
usageLimits:
  exportsLimit: {valueType: NUMERIC, defaultValue: 3, unit: query, type: RENEWABLE, linkedFeatures: [exports]}
  syncs: {valueType: NUMERIC, defaultValue: 1, unit: sync, type: RENEWABLE, period: {value: 6, unit: HOUR}}
  rows: {valueType: NUMERIC, defaultValue: 10000000000}
plans: {A: {price: 1}, PARTNER: {price: 2, private: true}}
addOns:
  more: {price: 1, usageLimitsExtensions: {exportsLimit: {value: 10}}, subscriptionConstraints: {minQuantity: 2, maxQuantity: .inf}}",
    );
    let expected =
        ["Syncs: 1 sync/6 hours", "Rows: Unlimited", "Exports: true", "Exports limit: 3 queries/month"];
    assert_eq!(cells(&newest.plans[0].features), expected);
    assert_eq!(newest.plans[0].add_ons[0].quantity, Some(QuantityRange { min: 2, max: None }));
    assert_eq!((newest.plans[1].unlisted, codes(&newest)), (Some(Unlisted::Variant), vec![]));
    let later = try_read_bytes("syntaxVersion: '4.0'\nplans: {A: {price: 1}}").unwrap_err();
    assert_eq!(later.code(), "unsupported-version");
}

#[test]
fn infinity_that_json_has_lost_is_unknown_and_not_the_default() {
    let json = r#"{"saasName": "Acme", "currency": "EUR", "usageLimits": {"sites": {"valueType": "NUMERIC", "defaultValue": 1}},
        "plans": {"A": {"price": 1, "usageLimits": {"sites": {"value": null}, "stes": {"value": 2}}}}}"#;
    let catalog = try_read_bytes(json).unwrap();
    assert_eq!(cells(&only(&catalog).features), ["Sites: ?"]);
    assert_eq!(codes(&catalog), ["unreadable-value", "unmatched-record"]);
}

#[test]
fn a_pricing_past_a_limit_is_refused() {
    let entries = |count: usize, body: &str| {
        (0..count).map(|index| format!("  k{index}: {body}\n")).collect::<String>()
    };
    let (flag, plan) = ("{defaultValue: true}", "{price: 1}");
    let long = format!("{{defaultValue: true, description: {}}}", "x".repeat(100_000));
    for (body, limit) in [
        (format!("features:\n{}plans:\n{}", entries(201, flag), entries(100, plan)), "20,000 cells"),
        (format!("addOns:\n{}", entries(201, plan)), "200 add-ons"),
        (format!("addOns:\n{}", entries(51, "{price: 1, unit: hour}")), "50 metered"),
        (format!("features:\n{}plans:\n{}", entries(1, &long), entries(700, plan)), "64 MiB"),
    ] {
        let error = try_read_bytes(format!("saasName: Acme\n{body}")).unwrap_err();
        assert!(error.code() == "limit-exceeded" && error.message().contains(limit), "{error}");
    }
}

#[test]
fn its_catalog_reads_back_whole() {
    let catalog = tidepool();
    assert_eq!(Catalog::from_json(serde_json::to_vec(&catalog).unwrap()), Ok(catalog));
}
