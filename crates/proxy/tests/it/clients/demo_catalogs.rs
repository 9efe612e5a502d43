//! Each vendor's demo catalog, from its stand-in to prices and checkout pages.

use plancompare_core::Severity;
use plancompare_sandbox::{Plan, Unit};
use serde_json::Value;

use super::{catalog, client, client_with, for_vendors, on_sale, send, start, terms};

/// A plan's id or its end, and one of its offers.
fn expected(vendor: &str) -> &'static [(&'static str, &'static str)] {
    match vendor {
        "ascendott" => &[
            ("01", "USD 1month:499"),
            ("03", "INR 1month:39900"),
            ("06", "GBP 1year:12990"),
            ("07", "EUR 3dayx1:279"),
        ],
        "pabbly" => {
            &[("01", "USD 7dayx1:0 1month:1200"), ("06", "USD +4900 1year:89000"), ("07", "USD oncex1:34900")]
        }
        "gatepay" => &[("03", "USDT 7dayx1:0 1month:2900"), ("06", "USDT 1year:94900")],
        "openpay" => &[("01", "USDC 7dayx1:0 1month:450"), ("06", "USDC 1year:22800")],
        "stripe" => &[
            ("starter_monthly", "USD 1month:1900"),
            ("starter_yearly", "JPY 1year:2800000"),
            ("team_monthly", "EUR 14dayx1:0 1month:4500"),
            ("scale_monthly", "USD 1month:graduated(10@3900,50@2900,null@1900)"),
            ("scale_monthly", "EUR 1month:graduated(10@3600,50@2700,null@1800)"),
        ],
        "paddle" => &[("sketch_monthly", "USD 14dayx1:0 1month:800"), ("agency_yearly", "INR 1year:1599000")],
        "chargebee" => &[
            ("growth-yearly", "USD 14dayx1:0 1year:37200"),
            ("enterprise-monthly", "USD +50000 1month:volume(20@7900,100@6900,null@5900)"),
        ],
        "recurly" => &[
            ("taster-monthly", "USD 1month:1600"),
            ("taster-yearly", "EUR 1year:15000"),
            ("regular-monthly", "USD 1monthx3:1900 1month:2850"),
            ("roastery-monthly", "USD +3500 1month:5400"),
        ],
        "paypal" => &[
            ("01", "USD 1monthx3:100 1month:1200"),
            ("04", "USD 14dayx1:0 1year:21900"),
            ("05", "USD +1000 1month:3900"),
        ],
        "razorpay" => &[("01", "INR 1month:29900"), ("06", "INR 1year:1799900")],
        "lemonsqueezy" => {
            &[("01", "USD 1month:600"), ("04", "USD 7dayx1:0 1year:9600"), ("05", "USD +2500 1month:4900")]
        }
        "paystack" => &[("01", "NGN 1month:250000"), ("06", "NGN 1year:19200000")],
        "shopify" => &[
            ("68000010201", "USD 2week:1360+shipping"),
            ("68000020606", "GBP 6month:5760+shipping"),
            ("68000020303", "EUR 3month:8400+shipping"),
        ],
        "woocommerce" => &[
            ("101", "EUR 7dayx1:0 1month:600"),
            ("104", "EUR +1500 1year:19000"),
            ("/plan-6", "EUR 3month:1425+shipping"),
        ],
        "polar" => &[
            ("01", "EUR 14dayx1:0 1month:850"),
            ("04", "USD 1year:29000+usage"),
            ("05", "USD 1month:graduated(10@800,null@600)"),
        ],
        _ => unreachable!(),
    }
}

fn offers_of(plans: &[Value], id: &str) -> Vec<String> {
    let plan = plans.iter().find(|plan| plan["id"].as_str().unwrap().ends_with(id)).unwrap();
    plan["offers"].as_array().unwrap().iter().map(terms).collect()
}

for_vendors!(prices_are_right);
async fn prices_are_right(name: &str) {
    let vendor = start(name);
    let catalog = catalog(&client(&vendor)).await;
    let plans = on_sale(&catalog);
    let sold: Vec<Plan> = vendor.plans().into_iter().filter(|plan| plan.active).collect();
    let ids: Vec<_> = plans.iter().map(|plan| plan["id"].as_str().unwrap()).collect();
    assert_eq!(ids, sold.iter().map(|plan| &plan.id).collect::<Vec<_>>());
    for (id, offer) in expected(name) {
        let offers = offers_of(&plans, id);
        assert!(offers.iter().any(|own| own == offer), "{id}: {offer} is not among {offers:?}");
    }
    // Each option of a product has a group of its own, under the product's.
    let card = |plan: &Value| {
        let group = plan["group"].as_str().unwrap();
        group.split('/').next().filter(|_| plan["option"].is_object()).unwrap_or(group).to_owned()
    };
    for (a, b) in (0..sold.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        assert_eq!(
            card(&plans[a]) == card(&plans[b]),
            sold[a].product == sold[b].product,
            "{} {}",
            ids[a],
            ids[b]
        );
    }
    let trouble =
        catalog.diagnostics.iter().find(|d| d.severity == Severity::Error || d.code == "partial-list");
    assert_eq!(trouble, None);
}

for_vendors!(checkout_links_open_the_plan: pabbly stripe paddle chargebee recurly paypal lemonsqueezy paystack shopify woocommerce polar);
async fn checkout_links_open_the_plan(name: &str) {
    let vendor = start(name);
    for (plan, sold) in on_sale(&catalog(&client(&vendor)).await).iter().zip(vendor.plans()) {
        let link = plan["checkoutUrl"].as_str().unwrap();
        assert!(link.starts_with(&format!("{}/", vendor.base_url())), "{link}");
        let (status, page) = send(|http| http.get(link)).await;
        assert_eq!(status, 200, "{link}");
        assert!(page.contains(&format!("<h1>{}</h1>", sold.name)), "{link}");
    }
}

for_vendors!(a_changed_price_arrives_with_the_next_fetch);
async fn a_changed_price_arrives_with_the_next_fetch(name: &str) {
    let vendor = start(name);
    vendor.generate(2);
    let client = client(&vendor);
    assert!(terms(&on_sale(&catalog(&client).await)[0]["offers"][0]).ends_with("1month:1007"));
    vendor.edit_plans(|plans| (plans[0].cents, plans[1].active) = (123_456, false));
    let plans = on_sale(&catalog(&client).await);
    assert_eq!(plans.len(), 1);
    assert!(terms(&plans[0]["offers"][0]).ends_with("1month:123456"));
}

#[tokio::test]
async fn product_narrows_the_list() {
    // The ids are the stand-ins' own, read from a full reply.
    for (name, key) in [
        ("pabbly", "/data/2/product_id"),
        ("gatepay", "/data/list/2/productNo"),
        ("stripe", "/data/2/product/id"),
        ("paddle", "/data/2/product_id"),
        ("paypal", "/plans/2/product_id"),
        ("lemonsqueezy", "/data/1/id"),
    ] {
        let vendor = start(name);
        let replies = client(&vendor).fetch(&|_| {}).await.unwrap().replies;
        let bodies = replies.iter().map(|reply| serde_json::from_slice::<Value>(&reply.bytes).unwrap());
        let product = bodies.filter_map(|body| Some(body.pointer(key)?.as_str()?.to_owned())).next();
        let plans = on_sale(&catalog(&client_with(&vendor, |settings| settings.product = product)).await);
        let ids: Vec<_> = plans.iter().map(|plan| plan["id"].as_str().unwrap()).collect();
        assert_eq!(ids, [&vendor.plans()[2].id, &vendor.plans()[3].id], "{name}");
    }
    let vendor = start("chargebee");
    for (family, count) in [("desk", 6), ("other", 0)] {
        let client = client_with(&vendor, |settings| settings.product = Some(family.into()));
        assert_eq!(on_sale(&catalog(&client).await).len(), count);
    }
}

for_vendors!(one_time_prices_are_read_on_request: stripe paddle);
async fn one_time_prices_are_read_on_request(name: &str) {
    let vendor = start(name);
    vendor.generate(2);
    vendor.edit_plans(|plans| plans[1].unit = Unit::Once);
    assert_eq!(on_sale(&catalog(&client(&vendor)).await).len(), 1);
    let all = client_with(&vendor, |settings| drop(settings.extra.insert("one_time".into(), "true".into())));
    assert_eq!(terms(&on_sale(&catalog(&all).await)[1]["offers"][0]), "USD oncex1:1014");
}

#[tokio::test]
async fn chargebee_features_come_from_entitlements() {
    let plans = on_sale(&catalog(&client(&start("chargebee"))).await);
    let history =
        plans[2]["features"].as_array().unwrap().iter().find(|feature| feature["label"] == "History");
    assert_eq!(history.unwrap()["value"], "2 years");
}

#[tokio::test]
async fn a_chargebee_site_with_the_older_catalog_is_read_too() {
    let vendor = start("chargebee");
    let client = client_with(&vendor, |settings| {
        settings.base_url = Some(format!("{}/catalog-1", vendor.base_url()));
        settings.extra.insert("checkout_base".into(), "https://billing.shop.example".into());
    });
    let plans = on_sale(&catalog(&client).await);
    assert_eq!(plans.len(), 6);
    assert_eq!(
        offers_of(&plans, "enterprise-yearly"),
        ["USD +50000 1year:volume(20@79000,100@69000,null@59000)"]
    );
    assert_eq!(plans[0]["checkoutUrl"], "https://billing.shop.example/hosted_pages/plans/essential-monthly");
}

#[tokio::test]
async fn gatepay_takes_the_interval_from_the_detail() {
    let vendor = start("gatepay");
    vendor.generate(1);
    vendor.edit_plans(|plans| plans[0].count = 3);
    assert_eq!(terms(&on_sale(&catalog(&client(&vendor)).await)[0]["offers"][0]), "USDT 3month:1007");
}

#[tokio::test]
async fn a_plan_id_stays_one_part_of_its_link() {
    let vendor = start("recurly");
    vendor.edit_plans(|plans| plans[0].id = "a/../b?c#d".into());
    let plans = on_sale(&catalog(&client(&vendor)).await);
    assert_eq!(plans[0]["checkoutUrl"], format!("{}/subscribe/a%2F..%2Fb%3Fc%23d", vendor.base_url()));
}

#[tokio::test]
async fn a_link_carries_the_quantity_and_currency_that_the_table_shows() {
    let link_for_five = async |name, id: &str, offer: usize| {
        let vendor = start(name);
        vendor.edit_plans(|plans| plans[1].per_seat = false);
        let catalog = catalog(&client(&vendor)).await;
        let plan = catalog.find(id).unwrap();
        plan.checkout_link(plan.offers.get(offer), None, 5).unwrap().replace(&vendor.base_url(), "")
    };
    let chargebee = |id, quantity| {
        let item = "subscription_items%5Bitem_price_id%5D%5B0%5D";
        format!("/hosted_pages/checkout?{item}={id}&subscription_items%5Bquantity%5D%5B0%5D={quantity}")
    };
    assert_eq!(link_for_five("chargebee", "essential-monthly", 0).await, chargebee("essential-monthly", 5));
    assert_eq!(link_for_five("chargebee", "essential-yearly", 0).await, chargebee("essential-yearly", 1));
    assert_eq!(
        link_for_five("recurly", "taster-monthly", 1).await,
        "/subscribe/taster-monthly?quantity=5&currency=EUR"
    );
}
