use super::*;
use crate::model::examples::EXAMPLES;
use crate::model::link::{pack, read, unpack, write};
use crate::model::view::{Page, View};
use crate::model::words;

/// Made with zlib, not by this crate. People keep links: never change it, nor what the test expects of it.
const FIRST_VERSION: &str = "#\
v1.pVNNb9swDP0rA3d1O7vZms7n9rgPrMiAociBkWVbiCx5EpXNCPrfR0rJ2mGnbjACm5Qe-d4jc4SD0T-gPcKMg4YWlI8EFcxG7\
XUH7QPE0c_twqn8McG2AuPirBXJ-TlbQW8s6SCVosagRj6bgxecT0FJ6Xu-KqV1MF6gC9_jWKUQtFMLZ-42XwRASCly6F2GB8q1D\
BepoNNRadcZN0BLIenHqlDmvpN3NApudV2qZOBVfbW-qJuLVcPJ7wkdGZJeKw4nRm6cIQHd1H9y2dzfSsInR0Hi2zsOA5KO0ouZv\
pEbLTSXDTwyi870_ScruhBK9FGMhR1HetqJWUewuPgkrCakYH7yEY16EnM6DHsOUbE6ufC6fru-ebfOPTuT7RBVoxlGyz86W79kT\
6w56MxSPjKd4jrDHqTrTtunASgktH7Io1LcHr_qEA2b3TY8HYuuoIxomZ4PMBb8gf33QWLWMMtQhuDT_HvgDrOiz8G_-iAjscvzo\
aIi4ViB73vum1v9Zfs8YjyR3xsnRIIeks37ct6fYxlOZp14iMJW2oGsxKKs4F2ytjrtTt6QLhvRW5Qlx6kUgKa-rGu2bctPdVK-_\
J_yb7zcLxJedv8fhee_0st1v79-0r2V1y8";

fn open(fragment: &str) -> (Library, View) {
    read(fragment, today()).unwrap().unwrap()
}

fn refusal(fragment: &str) -> String {
    read(fragment, today()).unwrap().err().unwrap()
}

fn contents(fragment: &str) -> String {
    String::from_utf8(unpack(fragment.strip_prefix("v1.").unwrap()).unwrap()).unwrap()
}

#[test]
fn a_link_of_the_first_version_opens_for_ever() {
    let (library, View { page, picked, inspected, filter, cost, diff_old, diff_new, embed }) =
        open(FIRST_VERSION);
    let prices: Vec<_> =
        library.plans().filter_map(|plan| Some(words::listed(plan, None, today())?.headline())).collect();
    assert_eq!(prices, ["10.00 USD every month", "96.00 EUR every year"]);
    assert_eq!((page, picked), (Page::Cost, vec!["shop:y".into(), "shop:m".into()]));
    assert_eq!([inspected, diff_old, diff_new], ["shop:m", "a", "b"]);
    assert!(filter.descending);
    assert_eq!(
        [filter.search, filter.source, filter.period, filter.currency, filter.status, filter.sort],
        ["pro", "Shop", "year", "EUR", "on", "price"]
    );
    assert_eq!(cost.rates["EUR/USD"], "1.1");
    assert_eq!(
        [cost.months, cost.start, cost.quantity, cost.most_units, cost.currency, cost.country],
        ["36", "2027-01-31", "3", "80", "USD", "DE"]
    );
    assert_eq!(
        [embed.layout, embed.theme, embed.accent, embed.radius, embed.highlight, embed.delivery],
        ["matrix", "dark", "#047857", "6", "shop:y", "live"]
    );
}

#[test]
fn a_link_restores_every_vendors_prices_and_the_view() {
    let library =
        library_of(EXAMPLES.map(|example| Draft::new(example.label(), Origin::Example, files_of(example))));
    let mut view =
        View { page: Page::Embed, picked: vec!["stripe:price_SoloYearly".into()], ..View::default() };
    let (opened, restored) = open(&write(&library, &view).unwrap());
    view.cost.start = "2027-01-15".into();
    assert_eq!(restored, view);
    let on_sale: Vec<_> =
        library.plans().filter(|plan| plan.is_on_sale(today())).map(|plan| &plan.offers).collect();
    assert_eq!(opened.plans().map(|plan| &plan.offers).collect::<Vec<_>>(), on_sale);
}

#[test]
fn a_link_holds_nothing_private() {
    let hidden = with(plan("Secret", "1", "USD", "month"), "status", "inactive");
    let sold = with(plan("Pro", "10", "USD", "month"), "checkoutUrl", "https://pay.example/secret");
    let library = library_of([catalog(&[hidden, with(sold, "note", "secret")])]);
    let mut view =
        View { picked: vec!["shop:secret".into()], inspected: "shop:secret".into(), ..View::default() };
    view.embed.proxy = "https://secret.example".into();
    view.embed.checkout_url = "https://secret.example".into();
    view.embed.base_urls.insert("shop".into(), "https://secret.example".into());
    let text = contents(&write(&library, &view).unwrap());
    assert!(text.contains("\"Pro\"") && !text.to_lowercase().contains("secret"), "{text}");
}

#[test]
fn a_handwritten_link_brings_no_checkout_and_no_address() {
    let shown = json!({ "checkout": "order", "checkoutTemplate": "https://other.example/{quantity}" });
    let sold = with(
        with(plan("Pro", "10", "USD", "month"), "checkoutUrl", "https://other.example"),
        "presentation",
        shown,
    );
    let link = json!({
        "view": { "page": "later", "picked": ["shop:pro", "shop:pro", "gone"], "embed": { "proxy": "https://other.example" } },
        "sources": [{ "label": "Shop", "catalog": { "schemaVersion": 1, "plans": [sold] } }],
    });
    let (library, view) = open(&pack(link.to_string().as_bytes()));
    let text = serde_json::to_string(&library.catalog().plans).unwrap();
    assert!(text.contains("\"Pro\"") && !text.contains("other.example") && !text.contains("order"), "{text}");
    assert_eq!(
        (view.page, view.picked, view.embed.proxy),
        (Page::Plans, vec!["shop:pro".into()], String::new())
    );
}

#[test]
fn a_link_that_cannot_be_opened_says_why() {
    assert!(refusal(&FIRST_VERSION[..200]).contains("cut short"));
    assert!(refusal("#v2.abc").contains("format 2"));
    assert!(refusal(&pack(&vec![b' '; 17 << 20])).contains("16 MiB"));
    assert!(read("#pricing", today()).is_none());
    assert_eq!(references(&open(&format!("{FIRST_VERSION}).")).0), ["shop:m", "shop:y"]);
}
