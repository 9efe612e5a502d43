//! The HTML route: the shopper's country, and what variants and large tables cost.

use serde_json::{Value, json};

use crate::harness::Proxy;
use crate::tables::written_by_hand;

const HTML: &str = "/v1/tables/main/html";

fn offer(amount: &str, currency: &str, countries: &[&str]) -> Value {
    let price = json!({ "model": "flat", "amount": amount });
    let phase = json!({ "kind": "regular", "period": { "count": 1, "unit": "month" }, "cycles": null, "price": price });
    json!({ "currency": currency, "countries": countries, "phases": [phase] })
}

async fn cache_bytes(proxy: &Proxy) -> usize {
    let metrics = proxy.metrics().await;
    let name = r#"plancompare_table_html_cache_bytes{table="main"} "#;
    metrics.lines().find_map(|line| line.strip_prefix(name)).unwrap().parse().unwrap()
}

#[tokio::test]
async fn the_country_header_ranks_between_country_and_locale() {
    let offers = [offer("12", "USD", &[]), offer("299", "INR", &["IN"]), offer("47", "BRL", &["BR"])];
    let folder = written_by_hand(&[json!({ "id": "pro", "offers": offers })], "");
    let plain = folder.start().await;
    let config = std::fs::read_to_string(folder.path("plancompare.toml")).unwrap();
    folder.write("plancompare.toml", format!("country_header = \"CF-IPCountry\"\n{config}"));
    let proxy = folder.start().await;

    for (query, header, price) in [
        ("locale=en", "IN", "₹299"),
        ("locale=en", "br", "R$47"),
        ("locale=en&country=BR", "IN", "R$47"),
        ("locale=en-IN", "BR", "R$47"),
        ("locale=en&region=IN&located=IN", "US", "$12"),
        ("locale=en&region=IN", "XX", "₹299"),
        ("locale=en&region=IN", "T1", "₹299"),
        ("locale=en&region=IN", "BR&country=BR", "₹299"),
    ] {
        let reply = proxy.get_with(&format!("{HTML}?{query}"), &[("cf-ipcountry", header)]).await;
        let shown = ["₹299", "R$47", "$12"].map(|price| reply.text().contains(price));
        assert_eq!(shown, ["₹299", "R$47", "$12"].map(|it| it == price), "{query} from {header}");
        assert_eq!(reply.header("vary"), "Accept-Encoding, cf-ipcountry");
    }

    let from_india = [("cf-ipcountry", "in")];
    let catalog = proxy.get_with("/v1/tables/main", &from_india).await;
    let headers =
        ["plancompare-country", "access-control-expose-headers", "vary"].map(|name| catalog.header(name));
    assert_eq!(headers, ["IN", "plancompare-country", "Accept-Encoding, cf-ipcountry"]);
    let again = proxy
        .get_with("/v1/tables/main", &[("cf-ipcountry", "BR"), ("if-none-match", catalog.header("etag"))])
        .await;
    assert_eq!((again.status, again.header("plancompare-country")), (304, "BR"));

    assert_eq!(plain.get_with("/v1/tables/main", &from_india).await.header("plancompare-country"), "");
    assert!(plain.get_with(&format!("{HTML}?locale=en"), &from_india).await.text().contains("$12"));
}

#[tokio::test]
async fn queries_that_draw_alike_share_one_page() {
    let proxy = written_by_hand(&[json!({ "id": "pro" })], "").start().await;
    let get = async |tab: &str| proxy.get(&format!("{HTML}?tab={tab}")).await;
    let first = get("none").await;
    let one_page = cache_bytes(&proxy).await;
    for tab in ["a", "b", "c", "d", "e", "f"] {
        assert_eq!(get(tab).await.header("etag"), first.header("etag"), "{tab}");
    }
    assert!(cache_bytes(&proxy).await < 3 * one_page);
}

#[tokio::test]
async fn a_matrix_past_the_limit_costs_no_more_than_cards() {
    let plan = |number| {
        let feature = |row| json!({ "key": format!("f-{number}-{row}"), "label": format!("Feature {number}.{row}"), "value": true });
        json!({ "id": format!("plan-{number}"), "features": Vec::from_iter((0..10).map(feature)) })
    };
    let proxy = written_by_hand(&Vec::from_iter((0..200).map(plan)), "").start().await;
    let cards = proxy.get(HTML).await;
    for layout in ["matrix", "page"] {
        let reply = proxy.get(&format!("{HTML}?layout={layout}")).await;
        assert!(reply.status == 200 && reply.text().contains("plan-199"));
        assert!(reply.body.len() < 2 * cards.body.len(), "{layout}: {} bytes", reply.body.len());
    }
}
