use plancompare_core::{FeatureValue, Plan};

use super::*;

/// Each feature as `section/label=value`.
pub(super) fn lines(plan: &Plan) -> Vec<String> {
    let line = |feature: &plancompare_core::Feature| {
        let section = feature.section.as_ref().map(|section| format!("{section}/")).unwrap_or_default();
        let value = match &feature.value {
            FeatureValue::Flag(flag) => {
                if *flag {
                    "yes"
                } else {
                    "no"
                }
            }
            FeatureValue::Text(text) => text,
        };
        format!("{section}{}={value}", feature.label)
    };
    plan.features.iter().map(line).collect()
}

#[test]
fn a_feature_takes_a_number_and_a_description_and_names_a_wrong_key() {
    let features = json!([{"label": "Projects", "value": 100, "description": "Active ones."}, {"label": "Uptime", "value": 99.95}]);
    let table = clean_table(&[monthly("Pro")], json!({"group": {"pro": {"features": features}}}));
    assert_eq!(lines(&table.plans[0]), ["Projects=100", "Uptime=99.95"]);
    assert_eq!(table.plans[0].features[0].description.as_deref(), Some("Active ones."));
    assert!(
        unreadable(json!({"group": {"g": {"features": [{"label": "A", "vaule": 1}]}}})).contains("`vaule`")
    );
}

#[test]
fn a_plan_has_the_features_of_the_groups_below_it_unless_it_says_otherwise() {
    let starter =
        json!({"features": ["Email", {"label": "Storage", "value": "1 GB", "section": "Limits"}, "Ads"]});
    let table = clean_table(
        &[monthly("Team"), monthly("Pro"), with(monthly("Starter"), starter)],
        json!({
            "group": {
                "team": {"includes": "pro", "features": ["SSO"]},
                "pro": {"includes": "starter", "features": [{"label": "Storage", "value": "50 GB"}, {"label": "Ads", "value": false}]},
            },
            "column": [{"kind": "contact", "name": "Big", "url": "/sales", "includes": "team", "features": ["SLA"]}],
        }),
    );
    assert_eq!(lines(&table.plans[3]), ["Email=yes", "Limits/Storage=50 GB", "Ads=no", "SSO=yes", "SLA=yes"]);
    assert_eq!(lines(&table.plans[2]), ["Email=yes", "Limits/Storage=1 GB", "Ads=yes"]);
    assert_eq!(shown(&table, "includes"), json!(["pro", "starter", null, "team"]));
}

#[test]
fn a_yearly_plan_includes_the_yearly_plan_below_it() {
    let plans = [
        with(monthly("Solo Monthly"), json!({"features": ["Email"]})),
        with(priced("y", "Solo Yearly", "year", "100"), json!({"features": ["Phone"]})),
        priced("p", "Pro Yearly", "12-month", "200"),
    ];
    assert_eq!(
        lines(&clean_table(&plans, json!({"group": {"pro": {"includes": "solo"}}})).plans[2]),
        ["Phone=yes"]
    );
}

#[test]
fn one_label_in_two_sections_stays_two_features() {
    let limit = |section, value| json!({"label": "Limit", "section": section, "value": value});
    let table = clean_table(
        &[monthly("Solo"), monthly("Pro")],
        json!({"group": {
            "solo": {"features": [limit("Mail", "1"), limit("Disk", "2")]},
            "pro": {"includes": "solo", "features": [limit("Disk", "9")]},
        }}),
    );
    assert_eq!(lines(&table.plans[1]), ["Mail/Limit=1", "Disk/Limit=9"]);
}

#[test]
fn a_circle_of_includes_is_refused_or_else_reported() {
    let error =
        refused(json!({"group": {"a": {"includes": "b"}, "b": {"includes": "c"}, "c": {"includes": "b"}}}));
    assert_eq!(
        error.to_string(),
        r#"group."b".includes: it leads round in a circle: "b" includes "c" includes "b""#
    );

    let plans = [with(monthly("A"), json!({"productId": "prod_a"})), monthly("B")];
    let (table, reports) =
        table(&plans, json!({"group": {"a": {"includes": "b"}, "b": {"includes": "prod_a"}}}));
    assert_eq!((shown(&table, "includes"), reports.len()), (json!([null, null]), 2));
}

#[test]
fn a_card_never_refers_to_a_group_that_the_table_does_not_show() {
    let (table, reports) = table(
        &[monthly("Solo"), monthly("Pro")],
        json!({"plans": ["pro"], "group": {"pro": {"includes": "solo"}}}),
    );
    assert_eq!(shown(&table, "includes"), json!([null]));
    assert_eq!(reports, [r#"group."pro".includes: the table shows no group "solo"; the groups are "pro""#]);
}
