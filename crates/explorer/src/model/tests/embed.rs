use plancompare_core::Catalog;

use super::*;
use crate::model::embed::{Embed, serve_command};
use crate::model::examples::EXAMPLES;
use crate::model::view::EmbedSettings;

const HOST: &str = "https://plans.shop.example";

fn settings(fields: Value) -> EmbedSettings {
    serde_json::from_value(fields).unwrap()
}

fn embed<'a>(library: &'a Library, settings: &'a EmbedSettings) -> Embed<'a> {
    Embed::new(library, &library.plans().collect::<Vec<_>>(), settings)
}

#[test]
fn the_snippet_and_config_name_the_same_table_of_plans_on_sale() {
    let old = with(plan("Old", "5", "USD", "month"), "status", "inactive");
    let library = library_of([catalog(&[plan("Pro", "10", "USD", "month"), old])]);
    let settings =
        settings(json!({ "delivery": "files", "layout": "matrix", "radius": "0", "highlight": "shop:pro" }));
    let embed = embed(&library, &settings);
    assert_eq!(
        embed.snippet(HOST),
        r#"<script type="module" src="https://plans.shop.example/plancompare.js"></script>
<style>
  plan-compare {
    --plan-compare-radius: 0px;
  }
</style>
<plan-compare src="https://plans.shop.example/v1/tables/pricing" layout="matrix"></plan-compare>
"#
    );
    assert_eq!(
        embed.config(),
        r#"[sources.shop]
file = "shop-plans.json"

[tables.pricing]
sources = ["shop"]
plans = [
  "shop:pro",
]
highlight = "shop:pro"
"#
    );
    let (name, text) = embed.feeds[0].file();
    assert_eq!((&*name, Catalog::from_json(text).unwrap().plans.len()), ("shop-plans.json", 1));
}

#[test]
fn a_live_config_names_variables_and_carries_the_assumed_currency() {
    let pabbly = Draft::new("", Origin::Example, files_of(EXAMPLES[9]));
    let library = library_of([Draft { assumed_currency: "EUR".into(), ..pabbly }]);
    let config = embed(&library, &settings(json!({ "delivery": "live" }))).config();
    let source = r#"[sources.pabbly]
vendor = "pabbly"
api_key = { env = "PABBLY_API_KEY" }
secret = { env = "PABBLY_SECRET" }
assume_currency = "EUR"
"#;
    assert!(config.starts_with(source), "{config}");
}

#[test]
fn a_live_config_reads_one_time_prices_where_a_chosen_plan_is_one() {
    let config = |vendor: &str, is_one_time: bool| {
        let mut plan = with(plan("Pro", "10", "USD", "month"), "vendor", vendor);
        if is_one_time {
            let phase = &mut plan["offers"][0]["phases"][0];
            (phase["period"], phase["cycles"]) = (Value::Null, json!(1));
        }
        embed(&library_of([catalog(&[plan])]), &settings(json!({ "delivery": "live" }))).config()
    };
    for (vendor, is_one_time, is_set) in
        [("stripe", true, true), ("paddle", true, true), ("stripe", false, false), ("pabbly", true, false)]
    {
        assert_eq!(config(vendor, is_one_time).contains("one_time = true\n"), is_set, "{vendor}");
    }
    assert!(config("chargebee", false).contains("base_url = \"https://your-site.chargebee.com\"\n"));
}

#[test]
fn text_from_plans_and_links_stays_text() {
    let odd = with(with(plan("Pro", "10", "USD", "month"), "name", "</script><!--"), "id", "a\"]b");
    let library = library_of([catalog(&[with(odd, "source", "../x]y")])]);
    let text = "\"><b>";
    let mut settings = settings(json!({ "layout": text, "theme": text, "accent": text, "radius": text }));
    let snippet = embed(&library, &settings).snippet(HOST);
    assert_eq!(snippet.matches('<').count(), 6, "three elements and no more: {snippet}");
    settings.delivery = "files".into();
    let config = embed(&library, &settings).config();
    assert!(config.starts_with("[sources.xy]\nfile = \"xy-plans.json\"\n"), "{config}");
    assert!(config.contains(r#""xy:a\"]b","#), "{config}");
}

#[test]
fn a_typed_checkout_link_reaches_the_plans_and_the_config_only_if_it_is_sound() {
    let library = library_of([catalog(&[plan("Pro", "10", "USD", "month")])]);
    for (typed, link) in
        [("https://shop.example/{id}", Some("https://shop.example/pro")), ("javascript:{id}", None)]
    {
        let settings = EmbedSettings { checkout_url: typed.into(), ..EmbedSettings::default() };
        let embed = embed(&library, &settings);
        assert_eq!(embed.catalog().plans[0].checkout_url.as_deref(), link);
        assert_eq!(embed.config().contains(&format!("checkout_url = \"{typed}\"")), link.is_some());
    }
}

#[test]
fn text_on_the_accent_is_black_or_white_by_contrast() {
    let library = library_of([]);
    for (accent, ink) in [("#ffdd00", "#000"), ("#000080", "#fff")] {
        let declared = embed(&library, &settings(json!({ "accent": accent }))).declarations();
        assert_eq!(declared[1], format!("--plan-compare-on-accent: light-dark({ink}, #000)"));
    }
}

#[test]
fn a_proxy_on_this_machine_listens_where_the_snippet_points() {
    assert!(serve_command("http://localhost:9000").ends_with(".toml --listen 127.0.0.1:9000"));
    assert!(serve_command(HOST).ends_with(".toml"));
}
