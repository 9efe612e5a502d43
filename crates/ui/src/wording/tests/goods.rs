use super::*;
use crate::ssr;

fn shipped(amount: &str) -> Value {
    json!({ "model": "plusShipping", "base": per_unit(amount) })
}

fn every(count: u32, unit: &str, amount: &str) -> Value {
    with(monthly(shipped(amount)), json!({ "period": { "count": count, "unit": unit } }))
}

fn option(id: &str, variant: &str, offer: Value) -> Value {
    let option = json!({ "variant": variant, "label": format!("Half price {id}") });
    json!({ "id": id, "name": format!("Oolong – {variant}"), "group": format!("oolong/{id}"), "option": option, "offers": [offer] })
}

fn shop() -> Catalog {
    let saving = |phases: &[Value]| with(offer(phases), json!({ "oneTimePrice": "20" }));
    let first = with(every(1, "month", "10"), json!({ "kind": "intro", "cycles": 1 }));
    catalog(&[
        option("fortnight", "Small", saving(&[every(2, "week", "17")])),
        option("month", "Small", saving(&[first, every(1, "month", "18")])),
        option(
            "prepaid",
            "Small",
            with(offer(&[every(3, "month", "50")]), json!({ "deliveries": 3, "oneTimePrice": "60" })),
        ),
        option("once", "Small", offer(&[with(monthly(shipped("20")), json!({ "period": null }))])),
        option("large", "Large", with(offer(&[every(6, "month", "180")]), json!({ "deliveries": 6 }))),
    ])
}

fn frequencies(plan: &Plan) -> Vec<String> {
    let rows = plan.options.as_ref().unwrap().frequencies.iter().map(|(choice, price)| {
        let mark = if choice.chosen { "* " } else { "" };
        plain(&format!("{mark}{} {price} {}", choice.label, choice.hint.as_deref().unwrap_or_default()))
    });
    rows.collect()
}

#[test]
fn a_product_is_one_card_with_its_subscriptions_beside_the_one_time_price() {
    let page = page(&shop(), "");
    assert_eq!((page.plans.len(), &*page.plans[0].name, page.controls.periods.len()), (1, "Oolong", 0));
    assert_eq!(
        frequencies(&page.plans[0]),
        [
            "One-time purchase $20",
            "Every 2 weeks $17 Save 15%",
            "* Monthly $18 Save 10%",
            "Monthly, prepaid for 3 months $16.67/delivery Save 16%",
        ]
    );
    assert_eq!(
        card(&page.plans[0]),
        [
            "$18 per month",
            "Plus any shipping, shown at checkout",
            "$10 for 1 month, then $18 per month",
            "10% less than $20 without a subscription",
        ]
    );
}

#[test]
fn a_prepaid_term_shows_what_is_billed_and_what_a_delivery_costs() {
    let card = |query| card(&page(&shop(), query).plans[0]);
    assert_eq!(card("frequency=prepaid")[..2], ["$50 every 3 months", "About $16.67 per delivery"]);
    assert_eq!(
        card("variant=large&frequency=once"),
        [
            "$180 every 6 months",
            "$30 per delivery",
            "Plus any shipping, shown at checkout",
            "Monthly, prepaid for 6 months",
        ]
    );
}

#[test]
fn the_merchants_label_shows_only_where_the_terms_cannot_tell_options_apart() {
    let plans = catalog(&[
        option("a", "Tin", offer(&[every(1, "month", "18")])),
        option("b", "Tin", offer(&[every(1, "month", "19")])),
        option("c", "Tin", offer(&[every(1, "week", "17")])),
    ]);
    let page = page(&plans, "frequency=b");
    assert_eq!(frequencies(&page.plans[0]), ["Half price a $18", "* Half price b $19", "Weekly $17"]);
    assert_eq!(card(&page.plans[0]).last().unwrap(), "Tin");
}

#[test]
fn the_schedule_and_search_engines_get_the_price_of_the_goods() {
    let html = ssr::fragment(&shop(), &options("frequency=fortnight"), TODAY.parse().unwrap());
    // 27 fortnights begin within 365 days.
    assert!(html.contains(">$17 + shipping<") && html.contains(">At least $459<"), "{html}");
    assert!(ssr::json_ld(&shop(), TODAY.parse().unwrap()).contains(r#""price":"17""#));
}

#[test]
fn a_sale_shows_its_former_price_until_its_last_day() {
    let until = |day: &str| {
        let sale = json!({ "sale": { "former": per_unit("8"), "availableUntil": day } });
        plan("Reader", with(offer(&[monthly(per_unit("6"))]), sale))
    };
    assert_eq!(
        only(until("2027-01-31"), ""),
        ["~$8~ $6 per month", "Discounted for as long as you subscribe", "Offer valid until Jan 31, 2027"]
    );
    assert_eq!(only(until("2026-12-31"), ""), ["$8 per month"]);
    assert!(!ssr::json_ld(&catalog(&[until("2026-12-31")]), TODAY.parse().unwrap()).contains("price"));
}

#[test]
fn a_fixed_billing_day_leaves_the_first_payment_to_checkout() {
    let first = json!({ "kind": "intro", "period": { "count": 1, "unit": "unknown" }, "price": { "model": "unknown" } });
    let plan = plan("Box", with(offer(&[first, monthly(flat("8"))]), json!({ "prorated": true })));
    assert_eq!(
        only(plan, ""),
        ["$8 per month", "Renews on a fixed day, so the first payment is shown at checkout"]
    );
}

#[test]
fn a_one_time_purchase_has_a_total_and_no_first_year() {
    let says_year =
        |query| ssr::fragment(&shop(), &options(query), TODAY.parse().unwrap()).contains("First year");
    assert!(says_year("frequency=month") && says_year("frequency=month&layout=matrix"));
    assert!(!says_year("frequency=once") && !says_year("frequency=once&layout=matrix"));
}
