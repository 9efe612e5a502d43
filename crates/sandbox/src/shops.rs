//! Invented companies whose pricing is larger than a vendor's own demo catalog.

use crate::coupon::{Coupon, Lasts, Off};
use crate::plan::{Meter, Usage};
use crate::{Plan, Unit};

/// The shops that [`StandIn::start`](crate::StandIn::start) knows beside the vendors.
pub const SHOPS: [&str; 3] = [ALL[0].name, ALL[1].name, ALL[2].name];

const ALL: [&Shop; 3] = [
    &Shop { name: "kilnworks", vendor: "stripe", plans: kilnworks, coupons: kilnworks_coupons },
    &Shop { name: "tidegauge", vendor: "paddle", plans: tidegauge, coupons: Coupon::usual },
    &Shop { name: "nightjar", vendor: "stripe", plans: nightjar, coupons: Coupon::usual },
];

pub(crate) struct Shop {
    pub name: &'static str,
    pub vendor: &'static str,
    pub plans: fn() -> Vec<Plan>,
    pub coupons: fn() -> Vec<Coupon>,
}

pub(crate) fn named(name: &str) -> Option<&'static Shop> {
    ALL.into_iter().find(|shop| shop.name == name)
}

type Bands = &'static [(Option<u64>, &'static str)];

/// A product's monthly and yearly fee, and a monthly price for each meter.
fn with_meters(
    name: &str,
    description: &str,
    monthly: u64,
    rates: impl IntoIterator<Item = (Meter, Bands)>,
) -> Vec<Plan> {
    let metered = rates.into_iter().map(|(meter, bands)| Plan {
        name: format!("{name} {}", meter.key),
        usage: Some(Usage { meter, bands: bands.to_vec() }),
        ..Plan::new(name, description, 0, Unit::Month)
    });
    Plan::pair(name, description, monthly, monthly * 10).into_iter().chain(metered).collect()
}

fn add_on(name: &str, description: &str, monthly: u64) -> [Plan; 2] {
    Plan::pair(name, description, monthly, monthly * 10)
}

const BUILDS: Meter = Meter { key: "build_minutes", name: "Build minutes" };
const STORAGE: Meter = Meter { key: "storage", name: "Artifact storage" };
const TRANSFER: Meter = Meter { key: "transfer", name: "Data transfer" };

/// A build service: a base fee, three meters on each plan, and products that are sold as add-ons.
fn kilnworks() -> Vec<Plan> {
    let product = |name, description, monthly, features: &[&'static str], rates: [Bands; 3]| {
        let plans =
            with_meters(name, description, monthly, [BUILDS, STORAGE, TRANSFER].into_iter().zip(rates));
        plans.into_iter().map(|plan| plan.with(features)).collect::<Vec<_>>()
    };
    let solo = ["Linux runners", "Preview deployments", "Build cache", "Community support"];
    let team = [
        "Linux runners",
        "Preview deployments",
        "Build cache",
        "macOS runners",
        "Flaky test reports",
        "Email support",
    ];
    let scale = [&team[..], &["GPU runners", "Private networking", "Audit log"]].concat();
    [
        product(
            "Solo",
            "For side projects and a first product.",
            1200,
            &solo,
            [
                &[(Some(2_000), "0"), (None, "1")],
                &[(Some(10), "0"), (None, "25")],
                &[(Some(100), "0"), (None, "12")],
            ],
        ),
        product(
            "Team",
            "For teams that ship every day.",
            7900,
            &team,
            [
                &[(Some(15_000), "0"), (Some(50_000), "0.8"), (None, "0.6")],
                &[(Some(100), "0"), (None, "20")],
                &[(Some(1_000), "0"), (None, "9")],
            ],
        ),
        product(
            "Scale",
            "For large codebases, with the lowest rates.",
            34900,
            &scale,
            [
                &[(Some(80_000), "0"), (Some(250_000), "0.5"), (None, "0.4")],
                &[(Some(500), "0"), (Some(2_000), "15"), (None, "10")],
                &[(Some(5_000), "0"), (None, "6")],
            ],
        ),
        add_on("Single sign-on", "SAML and SCIM, with any identity provider.", 6000).into(),
        add_on("Dedicated runner", "A machine of your own, always warm.", 4500)
            .map(|plan| Plan { unit_label: "runner", ..plan.seats() })
            .into(),
        add_on("Priority support", "A reply within an hour, day and night.", 15000).into(),
    ]
    .concat()
}

fn kilnworks_coupons() -> Vec<Coupon> {
    let launch = Coupon::new("FIRSTFIRE", Off::Percent(25), Lasts::Months(3)).ending_in(30);
    let mut coupons = Coupon::usual();
    coupons.push(Coupon { products: vec!["Team".into(), "Scale".into()], ..launch });
    coupons
}

/// Web analytics: three products, each with a price for every step of monthly pageviews.
fn tidegauge() -> Vec<Plan> {
    const STEPS: [&str; 8] = ["10k", "100k", "250k", "500k", "1M", "2M", "5M", "10M"];
    let products = [
        ("Starter", "The numbers that matter, for one site.", [8, 17, 27, 42, 60, 84, 120, 160]),
        ("Growth", "Goals and shared dashboards, for a team.", [13, 26, 41, 64, 92, 128, 182, 244]),
        ("Business", "Funnels, revenue and an API, for many sites.", [21, 38, 58, 90, 132, 186, 264, 352]),
    ];
    let mut plans = Vec::new();
    for (product, description, dollars) in products {
        for (step, dollars) in STEPS.into_iter().zip(dollars) {
            plans.extend(Plan::pair(product, description, dollars * 100, dollars * 1000).map(|plan| Plan {
                name: plan.name.replacen(' ', &format!(" {step} "), 1),
                label: Some(format!("{step} pageviews")),
                ..plan.trial(30)
            }));
        }
    }
    plans
}

const LOGS: Meter = Meter { key: "logs", name: "Logs" };
const CHECKS: Meter = Meter { key: "checks", name: "Browser checks" };

/// A monitoring service, and the demo's largest page: five products, two meters and three add-ons.
fn nightjar() -> Vec<Plan> {
    let product = |name, description, monthly, logs: Bands, checks: Bands| {
        with_meters(name, description, monthly, [(LOGS, logs), (CHECKS, checks)])
    };
    [
        product(
            "Hobby",
            "For one app and one pager.",
            900,
            &[(Some(10), "0"), (None, "90")],
            &[(Some(500), "0"), (None, "2")],
        ),
        product(
            "Startup",
            "For a first product in production.",
            3900,
            &[(Some(50), "0"), (None, "70")],
            &[(Some(3_000), "0"), (None, "1.5")],
        ),
        product(
            "Team",
            "For teams that share the on-call.",
            12900,
            &[(Some(250), "0"), (None, "50")],
            &[(Some(15_000), "0"), (None, "1")],
        ),
        product(
            "Business",
            "For many services and many teams.",
            39900,
            &[(Some(1_000), "0"), (Some(5_000), "35"), (None, "30")],
            &[(Some(60_000), "0"), (None, "0.8")],
        ),
        product(
            "Enterprise",
            "For audits, regions and volume.",
            99900,
            &[(Some(4_000), "0"), (Some(20_000), "25"), (None, "18")],
            &[(Some(200_000), "0"), (None, "0.5")],
        ),
        add_on("Status page", "On your own domain, with subscribers.", 1500)
            .map(|plan| Plan { unit_label: "page", ..plan.seats() })
            .into(),
        add_on("Private probe", "Runs checks inside your own network.", 2500)
            .map(|plan| Plan { unit_label: "probe", ..plan.seats() })
            .into(),
        add_on("Named engineer", "Knows your systems, and joins your incidents.", 30000).into(),
    ]
    .concat()
}
