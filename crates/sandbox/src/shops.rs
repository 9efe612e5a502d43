//! Invented companies whose pricing is larger than a vendor's own demo catalog.

use crate::coupon::{Coupon, Lasts, Off};
use crate::plan::{Meter, Usage};
use crate::{Plan, Unit};

/// The shops that [`StandIn::start`](crate::StandIn::start) knows beside the vendors.
pub const SHOPS: [&str; 2] = [ALL[0].name, ALL[1].name];

const ALL: [&Shop; 2] = [
    &Shop { name: "kilnworks", vendor: "stripe", plans: kilnworks, coupons: kilnworks_coupons },
    &Shop { name: "tidegauge", vendor: "paddle", plans: tidegauge, coupons: Coupon::usual },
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

const BUILDS: Meter = Meter { key: "build_minutes", name: "Build minutes" };
const STORAGE: Meter = Meter { key: "storage", name: "Artifact storage" };
const TRANSFER: Meter = Meter { key: "transfer", name: "Data transfer" };

/// A build service: a base fee, three meters on each plan, and products that are sold as add-ons.
fn kilnworks() -> Vec<Plan> {
    type Bands = &'static [(Option<u64>, &'static str)];
    let product = |name, description, monthly: u64, features: &[&'static str], rates: [Bands; 3]| {
        let fees = Plan::pair(name, description, monthly, monthly * 10);
        let metered = [BUILDS, STORAGE, TRANSFER].into_iter().zip(rates).map(|(meter, bands)| Plan {
            name: format!("{name} {}", meter.key),
            usage: Some(Usage { meter, bands: bands.to_vec() }),
            ..Plan::new(name, description, 0, Unit::Month)
        });
        fees.into_iter().chain(metered).map(|plan| plan.with(features)).collect::<Vec<_>>()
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
    let add_on = |name, description, monthly: u64| Plan::pair(name, description, monthly, monthly * 10);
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
