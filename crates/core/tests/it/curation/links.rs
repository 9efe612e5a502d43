use super::*;

const SAFE: [&str; 9] = [
    "/terms",
    "./buy?plan=a:b",
    "../buy",
    "#contact",
    "?plan=pro",
    "signup/pro",
    "terms.html",
    "mailto:sales@shop.example?subject=Hello",
    "https://shop.example/buy",
];
const UNSAFE: [&str; 14] = [
    "javascript:buy()",
    " JavaScript:buy()//a@b",
    "java\tscript:buy()",
    "\u{1}javascript:buy()",
    "data:text/html,a",
    "//other.example",
    " //other.example",
    "/\\other.example",
    "\\\\other.example",
    "/\t/other.example",
    "shop.example/buy",
    "https:/shop.example",
    "mailto:",
    "see our site",
];

#[test]
fn a_config_takes_relative_and_mailto_links_and_no_others() {
    let places = |link: &str| {
        [
            json!({"terms_url": link}),
            json!({"checkout_url": link}),
            json!({"column": [{"kind": "contact", "name": "Big", "url": link}]}),
        ]
    };
    for link in SAFE {
        let [terms, checkout, column] = places(link).map(|settings| clean_table(&[monthly("Pro")], settings));
        assert_eq!(shown(&terms, "termsUrl"), json!([link]));
        assert_eq!(checkout.plans[0].checkout_url.as_deref(), Some(link));
        assert_eq!(column.plans[1].checkout_url.as_deref(), Some(link));
    }
    for settings in UNSAFE.into_iter().flat_map(places) {
        assert_eq!(refused(settings).code(), "invalid-setting");
    }
}

#[test]
fn a_catalog_drops_the_same_links() {
    for link in UNSAFE {
        let read = catalog(&[with(monthly("Pro"), json!({"checkoutUrl": link}))]);
        assert_eq!((&read.plans[0].checkout_url, codes(&read)), (&None, vec!["unsafe-link"]), "{link}");
    }
}

#[test]
fn a_placeholder_cannot_turn_a_path_into_a_host() {
    let plans = [plan("/other.example", "USD: regular for-good x1 5")];
    let link =
        |template: &str| clean_table(&plans, json!({"checkout_url": template})).plans.remove(0).checkout_url;
    assert_eq!(link("/{id}").as_deref(), Some("/%2Fother.example"));
    assert_eq!(link("/{period}/other.example"), None);
}

#[test]
fn the_shoppers_choices_stay_open_in_the_template() {
    let table = clean_table(
        &[monthly("Pro")],
        json!({"checkout_url": "/buy/{id}?n={quantity}&with={add_ons}&code={coupon}"}),
    );
    // A released reader fills in this one, and would leave the newer placeholders standing.
    assert_eq!(shown(&table, "checkoutTemplate"), json!(["/buy/Pro?n={quantity}&with=&code="]));
    assert_eq!(
        shown(&table, "selectionTemplate"),
        json!(["/buy/Pro?n={quantity}&with={add_ons}&code={coupon}"])
    );
    assert_eq!(table.plans[0].checkout_url.as_deref(), Some("/buy/Pro?n=1&with=&code="));
    assert!(table.plans[0].checkout_link(None, None, 4).unwrap().starts_with("/buy/Pro?n=4&"));
}
