use super::*;

fn coupon(changes: Value) -> Value {
    let spring = json!({"id": "co_1", "source": "shop", "code": "SPRING", "linkParameter": "code",
        "discount": {"kind": "percent", "percent": "20"}, "duration": {"kind": "forever"}});
    with(spring, changes)
}

fn promoted(coupons: &[Value], settings: Value) -> (Catalog, Vec<String>) {
    let of_shop = |plan: Value, product: &str| {
        with(
            plan,
            json!({"source": "shop", "productId": product, "checkoutUrl": "https://vendor.example/buy"}),
        )
    };
    let plans = [
        of_shop(plan("Free", "USD: regular month 0"), "prod_free"),
        of_shop(monthly("Solo"), "prod_solo"),
        of_shop(plan("Pro", "EUR: regular month 20"), "prod_pro"),
        of_shop(monthly("SSO"), "prod_sso"),
        of_shop(monthly("Private deal"), "prod_private"),
        with(monthly("Other"), json!({"source": "other"})),
    ];
    let private = coupon(json!({"id": "PRIVATE", "code": "PRIVATE"}));
    let all = json!({"schemaVersion": 1, "plans": plans, "coupons": ([coupons, &[private]].concat())});
    let settings = with(json!({"plans": ["free", "solo", "pro", "other"]}), settings);
    let (table, reports) = publish(&curation(settings), Catalog::from_json(all.to_string()).unwrap());
    assert_nothing_private(&table);
    (table, reports)
}

fn lowered(table: &Catalog) -> Vec<&str> {
    table.plans.iter().filter(|plan| plan.promotion.is_some()).map(|plan| &*plan.id).collect()
}

#[test]
fn only_the_named_coupon_is_published_and_only_on_its_sources_paid_plans() {
    for name in ["co_1", "shop:co_1", "spring"] {
        let (table, reports) = promoted(&[coupon(json!({}))], json!({"coupon": name}));
        assert_eq!((lowered(&table), reports.len()), (vec!["Solo", "Pro"], 0), "{name}");
    }
    assert!(lowered(&promoted(&[coupon(json!({}))], json!({})).0).is_empty());
}

#[test]
fn a_promotion_names_only_what_its_plan_publishes() {
    let limited = coupon(json!({"appliesTo": ["prod_pro", "prod_sso", "prod_private", "Private deal"]}));
    let settings = json!({"coupon": "co_1", "add_on": {"sso": {"plans": ["SSO"], "available_for": ["pro"]}}});
    let (table, _) = promoted(&[limited], settings);
    assert_eq!(lowered(&table), ["Pro"]);
    assert_eq!(json!(table.plans[2].promotion)["appliesTo"], json!(["Pro", "SSO"]));
}

#[test]
fn a_code_that_is_listed_for_each_product_gives_each_plan_its_own() {
    let coupons =
        [coupon(json!({"appliesTo": ["prod_solo"]})), coupon(json!({"id": "co_2", "appliesTo": ["Pro"]}))];
    let (table, _) = promoted(&coupons, json!({"coupon": "SPRING"}));
    let ids: Vec<_> = table.plans.iter().flat_map(|plan| &plan.promotion).map(|coupon| &*coupon.id).collect();
    assert_eq!(ids, ["co_1", "co_2"]);
}

#[test]
fn the_vendors_parameter_does_not_go_on_the_merchants_link() {
    let (table, _) =
        promoted(&[coupon(json!({}))], json!({"coupon": "co_1", "group": {"pro": {"checkout_url": "/buy"}}}));
    let parameter = |index: usize| table.plans[index].promotion.as_ref().unwrap().link_parameter.as_deref();
    assert_eq!((parameter(1), parameter(2)), (Some("code"), None));
}

#[test]
fn a_coupon_that_is_missing_ended_or_fits_no_plan_is_reported() {
    let in_yen = json!({"discount": {"kind": "fixed", "amounts": [{"amount": "500", "currency": "JPY"}]}});
    for (changes, cause) in [
        (json!({"id": "co_2"}), "no coupon that was read has the id or code \"co_1\""),
        (json!({"ended": true}), "is used up"),
        (json!({"availableUntil": "2026-12-31"}), "ended on 2026-12-31"),
        (json!({"appliesTo": ["prod_private"]}), "lowers none"),
        (in_yen, "lowers none"),
    ] {
        let (table, reports) = promoted(&[coupon(changes)], json!({"coupon": "co_1"}));
        assert!(
            lowered(&table).is_empty() && reports.len() == 1 && reports[0].contains(cause),
            "{reports:?}"
        );
    }
}

#[test]
fn a_coupon_that_has_not_begun_waits_unpublished() {
    let (table, reports) =
        promoted(&[coupon(json!({"availableFrom": "2027-01-02"}))], json!({"coupon": "co_1"}));
    assert!(lowered(&table).is_empty() && reports.is_empty());
}
