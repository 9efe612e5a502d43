use plancompare_core::{Status, Unit, Vendor, check_reply};
use serde_json::{Value, json};

use crate::support::*;

fn money(amount: &str) -> Value {
    json!({"amount": amount, "currencyCode": "EUR"})
}

fn policy(text: &str) -> Value {
    let (count, unit) = text.split_once(' ').unwrap();
    json!({"interval": unit, "intervalCount": count.parse::<u32>().unwrap()})
}

/// An allocation, from each entry's price and the orders that it lasts.
fn allocation(id: u32, billed: &str, entries: &[(&str, Option<u32>)]) -> Value {
    let prices =
        entries.iter().map(|(price, _)| json!({"price": money(price), "compareAtPrice": {"amount": "20.0"}}));
    json!({
        "priceAdjustments": prices.collect::<Value>(),
        "sellingPlan": {
            "id": format!("gid://shopify/SellingPlan/{id}"), "name": "Every week, 50% off", "recurringDeliveries": true,
            "priceAdjustments": entries.iter().map(|(_, orders)| json!({"orderCount": orders})).collect::<Value>(),
            "billingPolicy": policy(billed), "deliveryPolicy": policy(billed),
        },
    })
}

fn prepaid() -> Value {
    let mut prepaid = allocation(9, "3 MONTH", &[("50.0", None)]);
    prepaid["sellingPlan"]["deliveryPolicy"] = policy("1 MONTH");
    prepaid["priceAdjustments"][0]["compareAtPrice"]["amount"] = json!("60.0");
    prepaid
}

fn variant(id: u64, title: &str, allocations: &[Value]) -> Value {
    json!({
        "id": format!("gid://shopify/ProductVariant/{id}"), "title": title, "availableForSale": true,
        "price": money("20.0"), "sku": "PRIVATE-sku", "barcode": "PRIVATE", "quantityAvailable": PRIVATE_NUMBER,
        "sellingPlanAllocations": {"pageInfo": {"hasNextPage": false}, "nodes": allocations},
    })
}

fn product(variants: &[Value]) -> Value {
    json!({
        "id": "gid://shopify/Product/70", "handle": "oolong", "title": "Oolong", "description": "Tea <3 & more",
        "onlineStoreUrl": "https://tea.example/de/products/oolong", "requiresSellingPlan": true, "tags": ["PRIVATE"],
        "variants": {"pageInfo": {"hasNextPage": false}, "nodes": variants},
    })
}

fn reply(product: Value) -> Value {
    json!({"data": {"product": product}})
}

fn sold_with(allocation: Value) -> Value {
    reply(product(&[variant(3, "Default Title", &[allocation])]))
}

fn monthly(price: &str) -> Value {
    allocation(2, "1 MONTH", &[(price, None)])
}

fn in_country(mut reply: Value, country: &str) -> Value {
    reply["data"]["localization"] = json!({"country": {"isoCode": country}});
    reply
}

pub fn replies() -> Vec<Value> {
    let ways = [monthly("18.0"), allocation(5, "2 WEEK", &[("10.0", Some(1)), ("17.0", None)]), prepaid()];
    let tins = [
        with(variant(3, "100 g", &ways), json!({"requiresShipping": true})),
        variant(4, "250 g", &ways[..1]),
    ];
    let other = json!({"id": "gid://shopify/Product/71", "handle": "sencha", "title": "Sencha"});
    let products = [
        with(product(&tins), json!({"requiresSellingPlan": false})),
        with(product(&[variant(6, "Default Title", &ways[..1])]), other),
    ];
    vec![json!({"data": {"products": {"nodes": products}}})]
}

fn theme(variant: Value) -> Value {
    let rule = json!([{"order_count": null, "position": 1, "value_type": "percentage", "value": 10}]);
    let plan = |id: u64, name| {
        json!({
            "id": id, "name": name, "recurring_deliveries": true, "price_adjustments": rule,
            "options": [{"name": "Delivery every", "value": "3MONTH"}],
        })
    };
    let base = json!({
        "id": 44_000_000_001u64, "title": "Default Title", "public_title": null, "price": 100_000, "available": true,
        "sku": "PRIVATE", "barcode": "PRIVATE", "inventory_quantity": PRIVATE_NUMBER,
        "selling_plan_allocations": [{
            "selling_plan_id": 68_000_000_002u64, "selling_plan_group_id": "same-hash", "price": 90_000,
            "price_adjustments": [{"position": 1, "price": 90_000}], "compare_at_price": 100_000, "per_delivery_price": 90_000,
        }],
    });
    json!({
        "id": 80_000_000_001u64, "title": "Matcha", "handle": "matcha", "description": "<p>Stone&nbsp;ground</p>",
        "tags": ["PRIVATE"], "requires_selling_plan": false, "variants": [with(base, variant)], "url": "/products/matcha",
        "selling_plan_groups": [{
            "id": "same-hash", "app_id": "PRIVATE-app",
            "selling_plans": [plan(68_000_000_002, "Every 3 months"), plan(68_000_000_003, "For another variant")],
        }],
    })
}

#[test]
fn a_plan_is_a_variant_with_one_of_its_own_allocations_or_alone() {
    let catalog = read_all(&replies());
    assert_eq!(ids(&catalog), ["3/2", "3/5", "3/9", "3", "4/2", "4", "6/2"]);
    let all: Vec<_> = catalog.plans.iter().take(4).map(terms).collect();
    assert_eq!(
        all,
        [
            "EUR: regular month 18.0/unit+shipping",
            "EUR: intro 2-week x1 10.0/unit+shipping, regular 2-week 17.0/unit+shipping",
            "EUR: regular 3-month 50.0/unit+shipping",
            "EUR: regular for-good x1 20.0/unit+shipping",
        ]
    );
    let names = [0, 4, 6].map(|index| &*catalog.plans[index].name);
    assert_eq!(names, ["Oolong – 100 g", "Oolong – 250 g", "Sencha"]);
    assert_eq!(catalog.plans[0].description.as_deref(), Some("Tea <3 & more"));
    assert_eq!((catalog.plans[2].offers[0].deliveries, codes(&catalog)), (Some(3), vec![]));
    assert_nothing_private(&catalog);
}

#[test]
fn each_kind_of_adjustment() {
    for (entries, expected) in [
        (&[][..], "EUR: regular month 20.0/unit"),
        (&[("0.0", Some(1)), ("18.0", None)], "EUR: intro month x1 0.0/unit, regular month 18.0/unit"),
        (&[("9.99", Some(3)), ("18.0", None)], "EUR: intro month x3 9.99/unit, regular month 18.0/unit"),
        (&[("9.0", Some(2))], "EUR: intro month x2 9.0/unit, regular month unknown [missing-price]"),
        (&[("9.0", None), ("18.0", None)], "EUR: regular month unknown [missing-price]"),
    ] {
        assert_eq!(outcome(&read(sold_with(allocation(2, "1 MONTH", entries)))), expected);
    }
}

#[test]
fn the_allocations_price_is_not_worked_out_again_from_its_percentage() {
    let mut rounded = monthly("17.95");
    rounded["sellingPlan"]["priceAdjustments"][0]["adjustmentValue"] = json!({"adjustmentPercentage": 10});
    assert_eq!(outcome(&read(sold_with(rounded))), "EUR: regular month 17.95/unit");
}

#[test]
fn compare_at_is_a_former_price_on_a_variant_and_the_one_time_price_on_an_allocation() {
    let read_at = |former: &str, subscribed: &str, is_required: bool| {
        let tin = with(variant(3, "Tin", &[monthly(subscribed)]), json!({"compareAtPrice": money(former)}));
        let catalog = read(reply(with(product(&[tin]), json!({"requiresSellingPlan": is_required}))));
        let offers = catalog.plans.iter().map(|plan| &plan.offers[0]);
        json!(
            offers
                .map(|it| (it.one_time_price, it.sale.as_ref().map(|sale| sale.former.total(1))))
                .collect::<Vec<_>>()
        )
    };
    assert_eq!(read_at("25.0", "18.0", false), json!([["20.0", null], [null, "25.0"]]));
    assert_eq!(read_at("20.0", "20.0", false), json!([[null, null], [null, null]]));
    // Nothing is saved on a price at which nobody can buy.
    assert_eq!(read_at("25.0", "18.0", true), json!([[null, null]]));
}

#[test]
fn theme_json_is_in_hundredths_even_of_yen_and_has_no_period() {
    let catalog = try_read_with(&[theme(json!({}))], &assuming("JPY")).unwrap();
    assert_eq!(ids(&catalog), ["44000000001/68000000002", "44000000001"]);
    assert_eq!(terms(&catalog.plans[0]), "JPY: regular unknown 900.00/unit");
    assert_eq!(terms(&catalog.plans[1]), "JPY: regular for-good x1 1000.00/unit");
    assert_eq!(
        (&*catalog.plans[0].name, codes(&catalog)),
        ("Matcha – Every 3 months", vec!["unknown-period"])
    );
    assert!(!catalog.plans[0].description.as_ref().unwrap().contains('<'));
    assert_nothing_private(&catalog);

    let unassumed = read(theme(json!({})));
    assert!(
        unassumed.plans[0].offers[0].currency.is_none() && codes(&unassumed).contains(&"missing-currency")
    );
}

#[test]
fn liquid_and_the_js_route_differ_in_options_which_do_not_matter() {
    let read_with = |options| read(with(theme(json!({})), json!({"options": options}))).plans;
    assert_eq!(
        read_with(json!(["Title"])),
        read_with(json!([{"name": "Title", "values": ["Default Title"]}]))
    );
}

#[test]
fn a_group_id_that_recurs_joins_no_products() {
    let other = with(theme(json!({"id": 7})), json!({"id": 8, "handle": "hojicha"}));
    let catalog = read_all(&[theme(json!({})), other]);
    let cards: Vec<_> = groups(&catalog).into_iter().map(|group| group.split('/').next().unwrap()).collect();
    assert_eq!(cards, ["matcha", "matcha", "hojicha", "hojicha"]);
}

#[test]
fn a_themes_prepaid_plan_tells_its_deliveries_by_their_price() {
    let mut product = theme(json!({}));
    product["variants"][0]["selling_plan_allocations"][0]["per_delivery_price"] = json!(12_857);
    let offer = &read(product).plans[0].offers[0];
    assert_eq!((offer.deliveries, offer.phases[0].period.unwrap().unit), (Some(7), Unit::Unknown));
}

#[test]
fn a_pre_order_is_no_subscription_and_a_sold_out_variant_is_not_on_sale() {
    let mut pre_order = allocation(8, "1 MONTH", &[]);
    pre_order["sellingPlan"]["recurringDeliveries"] = json!(false);
    let gone = with(variant(3, "Tin", &[pre_order, monthly("18.0")]), json!({"availableForSale": false}));
    let catalog = read(reply(product(&[gone])));
    assert_eq!((only(&catalog).status, codes(&catalog)), (Status::Inactive, vec!["not-a-subscription"]));
}

#[test]
fn edges_read_as_nodes_do() {
    let mut edged = sold_with(monthly("18.0"));
    let mut node = edged["data"]["product"]["variants"]["nodes"][0].clone();
    node["sellingPlanAllocations"] = json!({"edges": [{"node": monthly("18.0")}]});
    edged["data"]["product"]["variants"] = json!({"edges": [{"cursor": "a", "node": node}]});
    assert_eq!(read(edged), read(sold_with(monthly("18.0"))));
}

#[test]
fn each_countrys_reply_gives_an_offer_unless_it_is_the_default() {
    let in_pounds: Value = sold_with(monthly("16.0")).to_string().replace("EUR", "GBP").parse().unwrap();
    let mut saved = sold_with(monthly("19.0"));
    saved["extensions"] = json!({"context": {"country": "FR"}});
    let catalog = read_all(&[
        in_country(in_pounds, "GB"),
        sold_with(monthly("18.0")),
        in_country(sold_with(monthly("18.0")), "DE"),
        in_country(sold_with(monthly("19.0")), "BE"),
        saved,
        in_country(reply(json!(null)), "US"),
    ]);
    assert_eq!(
        all_terms(only(&catalog)),
        [
            "EUR: regular month 18.0/unit",
            "BE FR EUR: regular month 19.0/unit",
            "GB GBP: regular month 16.0/unit",
            "US EUR: regular month unknown",
        ]
    );
    let clash = read_all(&[sold_with(monthly("18.0")), sold_with(monthly("19.0"))]);
    assert_eq!(outcome(&clash), "EUR: regular month unknown [conflicting-duplicate]");
}

#[test]
fn the_link_fills_a_cart_with_the_selling_plan_and_the_quantity() {
    let catalog = read_all(&replies());
    let link = |id| catalog.find(id).unwrap().checkout_link(None, None, 2).unwrap();
    assert_eq!(link("3/5"), "https://tea.example/de/cart/add?id=3&selling_plan=5&quantity=2");
    assert_eq!(link("3"), "https://tea.example/de/cart/add?id=3&quantity=2");
    let headless = with(product(&[variant(3, "Tin", &[monthly("18.0")])]), json!({"onlineStoreUrl": null}));
    assert_eq!(only(&read(headless)).checkout_url, None);
}

#[test]
fn only_quantities_that_the_rule_takes_are_offered() {
    let range = |min: u32, max: Option<u32>, step: u32| {
        let rule = json!({"quantityRule": {"minimum": min, "maximum": max, "increment": step}});
        only(&read(product(&[with(variant(3, "Tin", &[monthly("18.0")]), rule)])))
            .quantity
            .map(|it| (it.min, it.max))
    };
    assert_eq!(
        [range(1, None, 1), range(2, Some(9), 1), range(6, None, 6)],
        [None, Some((2, Some(9))), Some((6, Some(6)))]
    );
}

#[test]
fn either_connection_can_be_partial() {
    for pointer in ["/variants/pageInfo", "/variants/nodes/0/sellingPlanAllocations/pageInfo"] {
        let mut partial = product(&[variant(3, "Tin", &[monthly("18.0")])]);
        partial.pointer_mut(pointer).unwrap()["hasNextPage"] = json!(true);
        assert_eq!(codes(&read(partial)), ["partial-list"]);
    }
}

#[test]
fn graphql_errors_are_errors_even_beside_data() {
    let errors =
        json!({"errors": [{"message": "Denied for PRIVATE token", "extensions": {"code": "ACCESS_DENIED"}}]});
    let partial = with(sold_with(monthly("18.0")), errors.clone());
    for failed in [errors, partial] {
        let text = failed.to_string();
        assert!(check_reply(Vendor::Shopify, text.as_bytes()).is_err());
        assert_eq!(vendor_error(failed), "Shopify replied with an error: ACCESS_DENIED");
    }
    assert!(vendor_error(json!({"errors": "Not Found"})).starts_with("Shopify"));
}

#[test]
fn what_is_no_product_with_plans_is_refused_by_name() {
    for (other, words) in [
        (reply(json!(null)), "no published product has that handle"),
        (json!({"data": {"cartCreate": {"cart": {"id": "PRIVATE?key=PRIVATE"}}}}), "Shopify cart"),
        (
            json!({"product": {"id": 7, "handle": "tea", "variants": [{"id": 8, "price": "18.00"}]}}),
            "selling plans",
        ),
    ] {
        let error = refusal(other);
        assert!(error.code() == "not-plans" && error.message().contains(words), "{error}");
        assert_nothing_private(&error);
    }
}
