use plancompare_core::{Input, normalize};

use super::*;

fn fault(name: &str) -> Catalog {
    let path = format!("{}/../core/tests/it/table/faults/{name}.json", env!("CARGO_MANIFEST_DIR"));
    normalize(&[Input { name, bytes: &std::fs::read(path).unwrap() }], &Default::default()).unwrap()
}

fn cards(name: &str, query: &str) -> Vec<Vec<String>> {
    page(&fault(name), query).plans.iter().map(card).collect()
}

#[test]
fn a_flat_plan_says_nothing_of_its_neighbours_quantity() {
    let expected = [vec!["$9 per month"], vec!["$12 per seat per month", "Total for 14: $168 per month"]];
    assert_eq!(cards("flat-beside-seats", "quantity=14"), expected);
    assert!(page(&fault("paddle-999999"), "").controls.quantity.is_none());
}

#[test]
fn a_one_time_price_lasts_for_good_only_where_that_is_stated() {
    assert_eq!(cards("pass", "")[1], ["$19 one-time"]);
    let once = offer(&[json!({ "kind": "regular", "period": null, "cycles": 1, "price": flat("99") })]);
    let lifetime = plan("Forever", with(once, json!({ "lifetime": true })));
    assert_eq!(only(lifetime, ""), ["$99 one-time", "Pay once, keep it for good"]);
}

#[test]
fn a_fee_with_usage_is_never_the_whole_price() {
    assert_eq!(cards("zero-base-plus-usage", ""), [["$0.02 each", "Billed for what you use"]]);
    assert_eq!(cards("base-plus-usage", ""), [["$89 per month, plus usage", "Usage", "$0.04 each"]]);
}

#[test]
fn a_subscriber_is_promised_no_trial() {
    let labels = |query| {
        let plans = page(&fault("subscriber-trial"), query).plans;
        plans.iter().map(|plan| plan.action.label.to_string()).collect::<Vec<_>>()
    };
    assert!(labels("").contains(&"Start free trial".to_owned()));
    for query in ["current=pri_b", "current=unheard-of"] {
        assert!(!labels(query).contains(&"Start free trial".to_owned()), "{query}");
    }
}

#[test]
fn a_language_does_not_pick_the_country_and_a_countrys_price_names_it() {
    assert_eq!(page(&fault("language-as-country"), "locale=hi&region=US").plans[0].headline.figure, "$12");
    assert_eq!(cards("language-as-country", "located=IN&region=US"), [["₹299 per month", "Price for India"]]);
}

#[test]
fn a_dollar_is_qualified_where_the_shopper_has_their_own() {
    assert_eq!(cards("bare-dollar", "locale=en&country=CA"), [["US$12 per month"]]);
    assert_eq!(cards("bare-dollar", "locale=en&region=AU&currency=USD"), [["US$12 per month"]]);
    assert_eq!(cards("bare-dollar", "locale=en&country=DE"), [["$12 per month"]]);
}

#[test]
fn payments_and_commitments_count_across_stages() {
    let intro = |cycles: u32| with(monthly(flat("10")), json!({ "kind": "intro", "cycles": cycles }));
    let last = with(monthly(flat("50")), json!({ "cycles": 1 }));
    assert_eq!(
        only(plan("Course", offer(&[intro(2), last])), ""),
        ["$50 per month", "$10 per month for 2 months, then $50 per month", "Ends after 3 payments"]
    );
    let committed = with(monthly(flat("50")), json!({ "minimumCycles": 6 }));
    let lines = only(plan("Gym", offer(&[intro(6), committed])), "");
    assert_eq!(lines[2], "Commitment of 12 payments, $360 in all");
}

#[test]
fn a_trial_that_ends_the_plan_is_not_followed_by_a_price() {
    let ends = with(offer(&[trial(14), monthly(flat("30"))]), json!({ "endsWithTrial": true }));
    assert_eq!(
        only(plan("Pro", ends), ""),
        ["$30 per month", "Free for 14 days", "Ends with the trial, unless you choose to go on"]
    );
}

#[test]
fn a_seats_price_has_the_billed_total_beside_it() {
    let yearly = with(monthly(per_unit("144")), json!({ "period": { "count": 1, "unit": "year" } }));
    let team = with(plan("Team", offer(&[yearly])), json!({ "unitLabel": "user" }));
    assert_eq!(only(team.clone(), ""), ["$12 per user per month", "Billed as $144 per year"]);
    assert_eq!(only(team, "quantity=1000"), ["$12 per user per month", "Total for 1,000: $144,000 per year"]);
}

#[test]
fn a_breakdown_does_not_repeat_the_headline() {
    assert_eq!(
        only(priced("Team", per_unit("12"), json!({ "quantity": { "min": 1 } })), ""),
        ["$12 per month"]
    );
    assert_eq!(only(priced("Free", flat("0"), json!({})), ""), ["$0"]);
    assert_eq!(only(priced("Hobby", flat("0"), json!({})), ""), ["Free"]);
}

#[test]
fn tax_is_added_for_the_shoppers_country_and_said_to_be() {
    let net = with(offer(&[monthly(flat("100"))]), json!({ "tax": "exclusive" }));
    let pro = with(plan("Pro", net), json!({ "presentation": { "taxRates": { "DE": "19" } } }));
    // Picking a currency must not lose a country that was only guessed.
    assert_eq!(only(pro.clone(), "region=DE&currency=USD"), ["$119 per month", "Includes 19% tax (Germany)"]);
    assert_eq!(only(pro, "region=FR"), ["$100 per month", "Plus tax"]);
}

fn promoted(coupon: Value, phases: &[Value]) -> Value {
    let spring = json!({
        "id": "c1", "code": "SPRING", "discount": { "kind": "percent", "percent": "25" },
        "duration": { "kind": "payments", "count": 3 },
    });
    with(
        plan("Pro", offer(phases)),
        json!({ "promotion": with(spring, coupon), "checkoutUrl": "https://pay.example/p" }),
    )
}

#[test]
fn a_promotion_tells_how_long_it_lasts_and_what_follows() {
    let regular = [monthly(flat("40"))];
    assert_eq!(
        only(promoted(json!({ "availableUntil": "2027-01-31" }), &regular), ""),
        ["~$40~ $30 per month", "For 3 months, then $40 per month", "Offer valid until Jan 31, 2027"]
    );
    assert_eq!(
        only(promoted(json!({}), &[trial(7), monthly(flat("40"))]), "")[1],
        "Free for 7 days, then $30 per month for 3 months, then $40 per month"
    );
    assert_eq!(only(promoted(json!({ "availableUntil": "2026-12-31" }), &regular), ""), ["$40 per month"]);
}

#[test]
fn what_a_link_cannot_carry_is_left_to_checkout() {
    let small_print = |plan: Value, query| texts(&page(&catalog(&[plan]), query).plans[0].small_print);
    let seats = with(promoted(json!({}), &[monthly(per_unit("40"))]), json!({ "unitLabel": "seat" }));
    assert_eq!(
        small_print(seats, "quantity=4"),
        ["Choose at checkout: quantity", "Enter the code SPRING at checkout", "Renews until cancelled"]
    );
    let carried = promoted(json!({ "linkParameter": "code" }), &[monthly(flat("40"))]);
    assert_eq!(small_print(carried, ""), ["Renews until cancelled"]);

    let german = with(offer(&[monthly(flat("8"))]), json!({ "currency": "EUR", "countries": ["DE"] }));
    let markets = json!({ "checkoutUrl": "https://shop.example/cart", "offers": [offer(&[monthly(flat("9"))]), german] });
    let regional = priced("Tea", flat("9"), markets);
    assert_eq!(small_print(regional.clone(), "country=DE")[0], "Choose at checkout: country");
    assert_eq!(small_print(regional, "country=US"), ["Renews until cancelled"]);
}

#[test]
fn beside_a_tiered_plan_every_headline_is_a_total() {
    let tiers =
        json!({ "model": "graduated", "tiers": [{ "upTo": 2, "unitAmount": "9" }, { "unitAmount": "5" }] });
    let seat = json!({ "unitLabel": "seat" });
    let plans = catalog(&[priced("Team", per_unit("12"), seat.clone()), priced("Scale", tiers, seat)]);
    let headlines: Vec<_> =
        page(&plans, "quantity=3").plans.iter().map(|plan| card(plan)[0].clone()).collect();
    assert_eq!(headlines, ["$36 per month", "$23 per month"]);
}

#[test]
fn a_base_fee_comes_before_the_tiers_of_seats() {
    let tiers = json!([{ "upTo": 10, "unitAmount": "8", "flatAmount": "49" }, { "unitAmount": "6" }]);
    let plan =
        priced("Team", json!({ "model": "graduated", "tiers": tiers }), json!({ "unitLabel": "seat" }));
    assert_eq!(
        only(plan, "quantity=12"),
        ["$141 per month", "Flat fee $49", "10 × $8 per seat $80", "2 × $6 per seat $12"]
    );
}

#[test]
fn a_common_unit_is_in_the_shoppers_language_unless_the_merchant_has_a_word_for_it() {
    let mut catalog = catalog(&[priced("Team", per_unit("12"), json!({ "unitLabel": "seat" }))]);
    assert_eq!(card(&page(&catalog, "locale=de").plans[0])[0], "12 $ pro Platz pro Monat");
    catalog.translations.insert("de".into(), [("seat".into(), "Lizenz".into())].into());
    assert_eq!(card(&page(&catalog, "locale=de").plans[0])[0], "12 $ pro Lizenz pro Monat");
}

#[test]
fn a_second_trial_continues_the_sentence_of_the_first() {
    let paid = json!({ "kind": "trial", "period": month(), "cycles": 2, "price": flat("5") });
    let card = only(plan("Pro", offer(&[trial(7), paid, monthly(flat("20"))])), "");
    assert_eq!(card[1], "Free for 7 days, then $5 per month for 2 months, then $20 per month");
}

#[test]
fn a_subscribers_own_card_asks_for_no_setup_fee() {
    let plan = plan("Pro", with(offer(&[monthly(flat("20"))]), json!({ "setupFee": flat("99") })));
    let mentions_fee = |query| only(plan.clone(), query).iter().any(|line| line.contains("$99"));
    assert_eq!([mentions_fee(""), mentions_fee("current=pro")], [true, false]);
}
