//! Real companies' pricings. The test loads each with another YAML library's tree, and works out what
//! it should give in whole millionths, by the format's rules.

use std::fs;

use plancompare_core::{Amount, Catalog, FeatureValue, Plan, Price, QuoteOptions, quote};
use saphyr::{LoadableYamlNode, Yaml};

use crate::support::*;

static NOTHING: Yaml<'static> = Yaml::BadValue;

fn field<'a>(map: &'a Yaml<'a>, key: &str) -> &'a Yaml<'a> {
    map.as_mapping_get(key).unwrap_or(&NOTHING)
}

fn entries<'a>(map: &'a Yaml<'a>, key: &str) -> Vec<(&'a str, &'a Yaml<'a>)> {
    let entries = field(map, key).as_mapping().into_iter().flatten();
    entries.map(|(key, value)| (key.as_str().unwrap(), value)).collect()
}

fn names<'a>(map: &'a Yaml<'a>, key: &str) -> Vec<&'a str> {
    field(map, key).as_sequence().into_iter().flatten().map(|name| name.as_str().unwrap()).collect()
}

fn text<'a>(map: &'a Yaml<'a>, key: &str) -> &'a str {
    field(map, key).as_str().unwrap_or_default().trim()
}

fn number(value: &Yaml<'_>) -> Option<f64> {
    let grouped = || value.as_str().filter(|text| text.contains('_'))?.replace('_', "").parse().ok();
    value.as_floating_point().or(value.as_integer().map(|whole| whole as f64)).or_else(grouped)
}

fn thousandths(value: &Yaml<'_>) -> Option<u64> {
    number(value).map(|number| (number * 1000.0).round() as u64)
}

fn from_millionths(count: u64) -> Amount {
    amount(&format!("{count}e-6"))
}

/// Each billing entry's name, months and factor in thousandths.
fn billing<'a>(pricing: &'a Yaml<'a>) -> Vec<(&'a str, u64, u64)> {
    let entry = |(name, factor)| (name, if name == "monthly" { 1 } else { 12 }, thousandths(factor).unwrap());
    let stated: Vec<_> = entries(pricing, "billing").into_iter().map(entry).collect();
    if stated.is_empty() { vec![("monthly", 1, 1000)] } else { stated }
}

/// The plans; or with none, the add-ons that need no other.
fn columns<'a>(pricing: &'a Yaml<'a>) -> Vec<(&'a str, &'a Yaml<'a>)> {
    let (plans, mut add_ons) = (entries(pricing, "plans"), entries(pricing, "addOns"));
    add_ons.retain(|(_, add_on)| names(add_on, "dependsOn").is_empty());
    if plans.is_empty() { add_ons } else { plans }
}

fn for_each_pricing(check: impl for<'a> Fn(&str, &'a Yaml<'a>, &Catalog)) {
    let files = fs::read_dir(shared("pricings")).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = files.filter(|file| file.extension().is_some_and(|it| it == "yml")).collect();
    assert!(files.len() >= 27);
    for file in files {
        let yaml = fs::read_to_string(&file).unwrap();
        let name = file.file_name().unwrap().to_str().unwrap();
        check(name, &Yaml::load_from_str(&yaml).unwrap()[0], &try_read_bytes(&yaml).unwrap());
    }
}

fn first_plan<'a>(catalog: &'a Catalog, key: &str) -> &'a Plan {
    catalog.plans.iter().find(|plan| plan.group == key).unwrap()
}

#[test]
#[cfg_attr(not(shared), ignore = "needs ../shared")]
fn every_plan_costs_its_price_times_the_factor_for_each_billing_entry() {
    for_each_pricing(|file, pricing, catalog| {
        let mut expected_ids = Vec::new();
        for (key, stated) in columns(pricing) {
            for (name, months, factor) in billing(pricing) {
                let plan = catalog.find(&format!("{key}/{name}")).unwrap();
                expected_ids.push(&*plan.id);
                assert!(
                    plan.description.as_deref().unwrap_or_default().starts_with(text(stated, "description"))
                );
                let Some(price) = thousandths(field(stated, "price")) else {
                    assert!(plan.offers.is_empty(), "{file} {key}");
                    break;
                };
                let is_per_unit = !matches!(text(stated, "unit"), "" | "/month");
                let quantity = if is_per_unit { plan.nearest_quantity(7) } else { 1 };
                let cents = (price * factor * months * u64::from(quantity) + 5_000) / 10_000;
                let mut options = QuoteOptions::new(date("2027-01-01"), 24);
                options.quantity = Some(quantity);
                let quoted = quote(plan, &options).unwrap();
                assert_eq!(
                    quoted.total,
                    from_millionths(cents * 10_000 * (24 / months)),
                    "{file} {}",
                    plan.id
                );
                assert_eq!(quoted.currency.unwrap().as_str(), text(pricing, "currency"));
                assert!(quoted.exact && plan.unit_label.is_some() == is_per_unit, "{file} {key}");
            }
        }
        assert_eq!(ids(catalog), expected_ids, "{file}");
        assert!(catalog.diagnostics.iter().all(|note| note.severity.as_str() == "info"), "{file}");
    });
}

#[test]
#[cfg_attr(not(shared), ignore = "needs ../shared")]
fn every_add_on_is_on_its_plans_with_its_price_and_rules() {
    for_each_pricing(|file, pricing, catalog| {
        let (add_ons, has_plans) = (entries(pricing, "addOns"), !entries(pricing, "plans").is_empty());
        for &(key, stated) in &add_ons {
            let (listed, mut is_anywhere) = (names(stated, "availableFor"), false);
            for plan in &catalog.plans {
                let found = plan.add_ons.iter().find(|add_on| add_on.id == key);
                let is_listed = listed.is_empty() || listed.contains(&&*plan.group);
                assert!(found.is_some() == is_listed || !has_plans, "{file} {key} on {}", plan.id);
                let Some(add_on) = found else { continue };
                is_anywhere = true;

                let (_, months, factor) =
                    *billing(pricing).iter().find(|it| plan.id.ends_with(it.0)).unwrap();
                let (price, is_once) = (&add_on.prices[0], text(stated, "unit").starts_with("one time"));
                let (charged, times) = match &price.price {
                    Price::Metered { price } => (price.total(1), factor),
                    other => (other.total(1), if is_once { 1000 } else { factor * months }),
                };
                let expected =
                    thousandths(field(stated, "price")).map(|price| from_millionths(price * times));
                assert_eq!((charged, price.period.is_none()), (expected, is_once), "{file} {key}");

                let mut needed = names(stated, "dependsOn");
                needed.retain(|&other| has_plans || other != plan.group);
                assert_eq!(add_on.depends_on, needed, "{file} {key}");
                for &(other, other_stated) in
                    add_ons.iter().filter(|it| plan.add_ons.iter().any(|on| on.id == it.0))
                {
                    let clashes = names(stated, "excludes").contains(&other)
                        || names(other_stated, "excludes").contains(&key);
                    assert_eq!(add_on.excludes.iter().any(|id| id == other), clashes, "{file} {key} {other}");
                }
                for (feature, value) in entries(stated, "features") {
                    let granted = add_on.features.iter().find(|granted| granted.key == feature);
                    let is_granted = granted.is_some_and(|it| it.value != FeatureValue::Flag(false));
                    assert_eq!(
                        is_granted,
                        field(value, "value").as_bool() != Some(false),
                        "{file} {key} {feature}"
                    );
                }
                for (section, sign) in [("usageLimits", ""), ("usageLimitsExtensions", "+")] {
                    for (limit, value) in entries(stated, section) {
                        let has = |cell: &FeatureValue| matches!(cell, FeatureValue::Text(text) if text.starts_with(sign) && shows(text, field(value, "value")));
                        assert!(add_on.features.iter().any(|it| has(&it.value)), "{file} {key} {limit}");
                    }
                }
                assert!(
                    add_on
                        .description
                        .as_deref()
                        .unwrap_or_default()
                        .starts_with(text(stated, "description"))
                );
            }
            assert!(is_anywhere, "{file} {key}");
        }
    });
}

/// Whether a cell's text states this value.
fn shows(cell: &str, value: &Yaml<'_>) -> bool {
    let letters = |text: &str| text.to_lowercase().replace(['_', ' '], "");
    match (number(value), value.as_sequence()) {
        (Some(1e9..), _) => cell == "Unlimited",
        (Some(number), _) => {
            cell.replace(',', "").split([' ', '%', '/']).next().unwrap().parse() == Ok(number)
        }
        (_, Some(items)) => items.iter().all(|item| letters(cell).contains(&letters(item.as_str().unwrap()))),
        _ => letters(cell) == letters(value.as_str().unwrap()),
    }
}

#[test]
#[cfg_attr(not(shared), ignore = "needs ../shared")]
fn every_feature_and_limit_has_its_value_section_and_description() {
    for_each_pricing(|file, pricing, catalog| {
        for (key, stated) in columns(pricing) {
            let plan = first_plan(catalog, key);
            let row = |name: &str| plan.features.iter().find(|feature| feature.key == name);
            let value = |section, name: &str| {
                let own = field(field(field(stated, section), name), "value");
                if own.is_badvalue() {
                    field(field(field(pricing, section), name), "defaultValue")
                } else {
                    own
                }
            };
            let is_no = |value: &Yaml<'_>| value.as_bool() == Some(false) || value.as_str() == Some("");
            for section in ["features", "usageLimits"] {
                for (name, definition) in entries(pricing, section) {
                    let (linked, value) =
                        (names(definition, "linkedFeatures"), (value(section, name), &value));
                    let row = row(name).or_else(|| row(linked[0])).unwrap();
                    let is_moot = !linked.is_empty()
                        && linked.iter().all(|feature| is_no(value.1("features", feature)));
                    let is_right = match &row.value {
                        _ if is_moot || is_no(value.0) => row.value == FeatureValue::Flag(false),
                        FeatureValue::Flag(_) if number(value.0) == Some(0.0) => true,
                        _ if value.0.as_bool() == Some(true) => row.value != FeatureValue::Flag(false),
                        FeatureValue::Text(cell) => shows(cell, value.0),
                        FeatureValue::Flag(_) => false,
                    };
                    assert!(is_right && !row.unknown, "{file} {key} {name}: {row:?}");
                    assert!(
                        row.description
                            .as_deref()
                            .unwrap_or_default()
                            .contains(text(definition, "description"))
                    );
                    if section == "features" {
                        assert_eq!(
                            row.section.as_deref().unwrap_or_default(),
                            text(definition, "tag"),
                            "{file} {name}"
                        );
                    }
                }
            }
        }
    });
}
