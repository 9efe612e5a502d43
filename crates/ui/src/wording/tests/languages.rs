use super::*;
use crate::ssr;

#[test]
fn the_merchants_translations_are_in_the_first_paint() {
    let mut plans =
        catalog(&[priced("Pro", flat("9"), json!({ "features": [{ "label": "Priority support" }] }))]);
    let texts = |pairs: &[(&str, &str)]| pairs.iter().map(|&(from, to)| (from.into(), to.into())).collect();
    plans
        .translations
        .insert("de".into(), texts(&[("Priority support", "Vorrang"), ("cta.subscribe", "Los")]));
    plans.translations.insert("de-CH".into(), texts(&[("cta.subscribe", "Hopp")]));
    let html = |query| ssr::fragment(&plans, &options(query), TODAY.parse().unwrap());
    let has = |query, words: [&str; 2]| words.iter().all(|word| html(query).contains(&format!(">{word}<")));
    assert!(has("locale=de-AT", ["Vorrang", "Los"]));
    assert!(has("lang=de-CH", ["Vorrang", "Hopp"]));
    assert!(has("locale=en", ["Priority support", "Subscribe"]));
}

#[test]
fn with_no_region_the_server_takes_the_languages_likeliest() {
    let local = with(offer(&[monthly(flat("299"))]), json!({ "currency": "INR", "countries": ["IN"] }));
    let plans = catalog(&[with(
        priced("Mail", flat("12"), json!({})),
        json!({ "offers": [offer(&[monthly(flat("12"))]), local] }),
    )]);
    let html = |query| ssr::fragment(&plans, &options(query), TODAY.parse().unwrap());
    assert!(html("locale=hi").contains(">₹299<"));
    assert!(html("locale=hi&region=US").contains(">$12<"));
}

#[test]
fn options_that_draw_differently_have_different_cache_keys() {
    let plans = catalog(&[priced("Pro", flat("9"), json!({}))]);
    let key = |query| ssr::cache_key(&plans, &options(query));
    let queries = [
        "",
        "period=month",
        "currency=EUR",
        "country=DE",
        "located=FR",
        "quantity=2",
        "add-ons=a",
        "usage=a:1",
        "tab=a",
        "variant=a",
        "frequency=a",
        "layout=page",
        "rows=differences",
        "versus=a",
        "locale=de",
        "highlight=pro",
        "current=pro",
        "current=gone",
        "theme=dark",
    ];
    assert_eq!(queries.map(key).into_iter().collect::<std::collections::HashSet<_>>().len(), queries.len());
    assert_eq!(key("current=gone"), key("current=other"));
    assert_eq!(key("highlight=gone&utm=1"), key(""));
}

/// A key that the English lacks would be shown to shoppers as it is.
#[test]
fn every_key_in_the_source_has_a_message() {
    let english = Locale::on_server("en");
    let mut checked = 0;
    for folder in ["view", "wording"] {
        let files = std::fs::read_dir(format!("{}/src/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        for source in files.filter_map(|file| std::fs::read_to_string(file.unwrap().path()).ok()) {
            let is_word =
                |word: &str| !word.is_empty() && word.chars().all(|letter| letter.is_ascii_alphabetic());
            let is_key = |text: &&str| text.contains('.') && text.split('.').all(is_word);
            for key in source.split('"').skip(1).step_by(2).filter(is_key) {
                assert!(english.find(key).is_some(), "{key}");
                checked += 1;
            }
        }
    }
    assert!(checked > 100);
}
