use plancompare_core::{Catalog, Price, QuantityRange, Status, Vendor, check_reply, html_to_text};
use serde_json::{Value, json};

use crate::support::*;

fn record(changes: Value) -> Value {
    let base = json!({
        "id": "p1", "product_id": "prod1", "plan_name": "Studio", "plan_code": "studio", "plan_active": "true",
        "price": 35, "currency_code": "GBP", "billing_cycle": "lifetime", "billing_cycle_num": null,
        "billing_period": "m", "billing_period_num": "1", "trial_period": 0, "setup_fee": 0, "plan_description": ""
    });
    with(base, changes)
}

fn reply(records: &[Value]) -> Value {
    json!({"status": "success", "message": "Plan data", "data": records})
}

fn list(changes: Value) -> Catalog {
    read(reply(&[record(changes)]))
}

fn terms_of(changes: Value) -> String {
    terms(&list(changes).plans[0])
}

pub fn replies() -> Vec<Value> {
    vec![reply(&[
        record(json!({"trial_period": 7, "trial_type": "day", "trial_amount": 1, "setup_fee": 9.5})),
        record(
            json!({"id": "p2", "plan_type": "per_unit", "billing_cycle": "specific", "billing_cycle_num": "6", "billing_period_num": "3"}),
        ),
        record(json!({"id": "p3", "billing_cycle": "onetime", "is_metered": true})),
        record(json!({"id": "p4", "plan_active": "false"})),
    ])]
}

#[test]
fn lifetime_renews_for_ever_whatever_the_stale_count_says() {
    assert_eq!(terms_of(json!({"billing_cycle_num": "2"})), "GBP: regular month 35");
    assert!(list(json!({})).diagnostics.is_empty());
}

#[test]
fn specific_has_a_number_of_charges_and_onetime_has_no_period() {
    let specific = json!({"billing_cycle": "specific", "billing_cycle_num": "6", "billing_period": "w", "billing_period_num": "2"});
    assert_eq!(terms_of(specific), "GBP: regular 2-week x6 35");
    let once = list(json!({"billing_cycle": "onetime", "billing_period": "", "billing_period_num": ""}));
    assert_eq!(terms(&once.plans[0]), "GBP: regular for-good x1 35");
    assert!(once.diagnostics.is_empty());
}

#[test]
fn an_unknown_cycle_or_period_is_neither_monthly_nor_one_time() {
    assert_eq!(terms_of(json!({"billing_cycle": "seasonal"})), "GBP: regular unknown 35");
    assert_eq!(terms_of(json!({"billing_period": ""})), "GBP: regular unknown 35");
}

#[test]
fn the_string_false_is_false_and_an_empty_string_is_no_price() {
    assert_eq!(list(json!({"plan_active": "false"})).plans[0].status, Status::Inactive);
    assert_eq!(list(json!({"plan_active": "paused"})).plans[0].status, Status::Unknown);
    for price in [json!(""), json!(null), json!("-"), json!(-5), json!("free"), json!({})] {
        assert_eq!(terms_of(json!({"price": price})), "GBP: regular month unknown");
    }
}

#[test]
fn no_currency_is_not_dollars_and_an_assumption_never_relabels() {
    let catalog = list(json!({"currency_code": "-", "currency_symbol": "$"}));
    assert_eq!(
        (terms(&catalog.plans[0]).as_str(), codes(&catalog)),
        ("?: regular month 35", vec!["missing-currency"])
    );
    let both = reply(&[record(json!({"currency_code": "-"})), record(json!({"id": "p2"}))]);
    let catalog = try_read_with(&[both], &assuming("EUR")).unwrap();
    assert_eq!(
        catalog.plans.iter().map(terms).collect::<Vec<_>>(),
        ["EUR: regular month 35", "GBP: regular month 35"]
    );
}

#[test]
fn a_trial_is_free_only_where_its_amount_says_so() {
    assert_eq!(terms_of(json!({"trial_period": 10})), "GBP: trial 10-day x1 unknown, regular month 35");
    assert_eq!(codes(&list(json!({"trial_period": 10}))), ["unknown-trial-price"]);
    assert_eq!(
        terms_of(json!({"trial_period": 10, "trial_amount": 0})),
        "GBP: trial 10-day x1 0, regular month 35"
    );
    let paid = json!({"trial_period": 2, "trial_type": "month", "trial_amount": "1.50"});
    assert_eq!(terms_of(paid), "GBP: trial 2-month x1 1.50, regular month 35");
    let odd = json!({"trial_period": 2, "trial_type": "moon", "trial_amount": 0});
    assert_eq!(terms_of(odd), "GBP: trial 2-unknown x1 0, regular month 35");
}

#[test]
fn a_setup_fee_of_zero_is_none_and_an_unreadable_one_is_unknown() {
    let fee = |fee: Value| list(json!({"setup_fee": fee})).plans[0].offers[0].setup_fee.clone();
    assert_eq!(fee(json!(0)), None);
    assert_eq!(fee(json!(12.5)), Some(Price::Flat { amount: amount("12.5") }));
    assert_eq!(fee(json!("ask")), Some(Price::Unknown));
}

#[test]
fn each_plan_type_has_its_own_model() {
    let seats = list(json!({"plan_type": "per_unit", "min_quantity": 3, "max_quantity": 50}));
    assert_eq!(terms(&seats.plans[0]), "GBP: regular month 35/unit");
    assert_eq!(seats.plans[0].quantity, Some(QuantityRange { min: 3, max: Some(50) }));
    assert_eq!(terms_of(json!({"plan_type": "donation"})), "GBP: regular month payWhatYouWant");
    assert_eq!(terms_of(json!({"plan_type": "variable"})), "GBP: regular month variable");
    assert_eq!(terms_of(json!({"plan_type": "volume"})), "GBP: regular month unknown");
    assert_eq!(
        terms_of(json!({"billing_cycle": "onetime", "is_metered": true})),
        "GBP: regular for-good x1 metered"
    );
}

#[test]
fn html_descriptions_become_text() {
    let html = "<p>For <b>small</b> teams &amp; caf&eacute;s</p><ul><li>5&nbsp;seats</li><li>a &lt;b&gt; tag</li></ul>";
    let description = list(json!({"plan_description": html})).plans[0].description.clone();
    assert_eq!(description.as_deref(), Some("For small teams & cafés\n5 seats\na <b> tag"));
    assert_eq!(list(json!({"plan_description": "<p><br></p>"})).plans[0].description, None);
    for (html, text) in [
        ("a<script>if (1 < 2) alert('</p>')</SCRIPT>b", "ab"),
        ("<a title=\"x > y\" href='#'>link</a><!-- note -->", "link"),
        ("1 < 2 & 3 > 2 &unknown; &#8364;&#x35;", "1 < 2 & 3 > 2 &unknown; €5"),
        ("cut <img src=x onerror=", "cut"),
    ] {
        assert_eq!(html_to_text(html), text);
    }
}

#[test]
fn only_pabblys_own_links_are_upgraded_and_only_web_links_are_kept() {
    let link = |link: &str| {
        list(json!({"checkout_page": link, "redirect_url": "https://thanks.example/"})).plans[0]
            .checkout_url
            .clone()
    };
    assert_eq!(
        link("http://payments.pabbly.com/subscribe/p1/a(b)").unwrap(),
        "https://payments.pabbly.com/subscribe/p1/a(b)"
    );
    assert_eq!(link("http://pay.shop.example/x").unwrap(), "http://pay.shop.example/x");
    assert_eq!(
        link("http://payments.pabbly.com.shop.example/").unwrap(),
        "http://payments.pabbly.com.shop.example/"
    );
    for unsafe_link in
        ["javascript:alert(1)", "data:text/html,x", "//shop.example", "https:///x", "https://a\nb", "-"]
    {
        assert_eq!(link(unsafe_link), None, "{unsafe_link}");
    }
}

#[test]
fn names_group_plans_but_never_across_products() {
    let named = |id: &str, name: &str, product: &str| {
        record(json!({"id": id, "plan_name": name, "product_id": product}))
    };
    let catalog = read(reply(&[
        named("1", "Pro Monthly", "a"),
        named("2", "Pro (annual)", "a"),
        named("3", "Basic Monthly", "a"),
        named("4", "Basic Yearly", "b"),
    ]));
    assert_eq!(
        catalog.plans.iter().map(|plan| &*plan.group).collect::<Vec<_>>(),
        ["pro", "pro", "basic-a", "basic-b"]
    );
}

#[test]
fn both_error_shapes_are_errors_and_only_nothing_found_is_empty() {
    for error in [
        json!({"status": "error", "message": "Invalid user api"}),
        json!({"success": false, "error": "Slow down"}),
    ] {
        assert_eq!(refusal(error.clone()).code(), "vendor-error");
        assert!(check_reply(Vendor::Pabbly, error.to_string().as_bytes()).is_err());
    }
    for empty in
        [json!({"status": "error", "message": "No data found"}), json!({"status": "success", "data": null})]
    {
        assert_eq!(read(empty.clone()), Catalog::default());
        assert_eq!(check_reply(Vendor::Pabbly, empty.to_string().as_bytes()), Ok(()));
    }
    assert_eq!(read(json!({"status": "success", "data": record(json!({}))})).plans.len(), 1);
}

#[test]
fn one_bad_plan_costs_only_itself_and_private_data_stays_out() {
    let private = json!({"id": "p2", "meta_data": {"margin": "PRIVATE"}, "user_id": "PRIVATE"});
    let catalog = read(reply(&[json!(7), record(json!({"id": "-"})), record(private)]));
    assert_eq!(catalog.plans.len(), 1);
    let paths: Vec<_> = catalog.diagnostics.iter().map(|note| (&*note.code, &*note.path)).collect();
    assert_eq!(paths, [("plan-skipped", "data[0]"), ("plan-skipped", "data[1].id")]);
    assert!(!json!(catalog).to_string().contains("PRIVATE"));
}
