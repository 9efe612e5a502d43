//! WooCommerce Subscriptions: products and variations from the REST API, with the shop's settings.

mod offers;
mod shop;

use self::offers::{Item, Schedule};
use self::shop::{Shop, is_setting};
use crate::grouping::{billing_of, slug, stem};
use crate::json::Node;
use crate::limits::MAX_PLANS;
use crate::model::NAME_SEPARATOR;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::combined_status;
use crate::read::reply::index::{self, Index};
use crate::read::reply::{Adapter, Replies, data_envelope, goods, html, pairs};
use crate::read::{Reader, Topic, too_many_plans};
use crate::{Error, Order, Plan, PurchaseOption, QuantityRange, Status, Vendor, sort};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::WooCommerce,
    error,
    // A list is a bare array. WooCommerce's apps receive it under `data`.
    unwrap: |node| if node.is_array() { Some(node) } else { data_envelope(node) },
    recognizes: |record| is_product(record) || is_setting(record),
    could_be_plan: |record| record.has("id") && record.get("meta_data").is_array() && record.has("price"),
    refusal: |record| {
        record.get("prices").has("currency_minor_unit").then_some(
            "a product from WooCommerce's Store API, which has no period, trial or fee; \
             pass the reply of /wp-json/wc/v3/products",
        )
    },
    read,
};

fn is_product(record: Node<'_>) -> bool {
    record.has("id") && record.has("regular_price") && (record.has("meta_data") || record.has("permalink"))
}

fn error(document: Node<'_>) -> Option<String> {
    let is_own = document.has("code") && document.has("message") && document.get("data").has("status");
    is_own.then(|| error_code(&[document.get("code")], document.get("message")))
}

/// The value of a key in `meta_data`. Any plugin writes there, so nothing else in it is read.
fn meta<'a>(record: Node<'a>, key: &str) -> Node<'a> {
    let rows = record.get("meta_data");
    rows.items().find(|row| row.get("key").word() == key).unwrap_or(rows).get("value")
}

fn is_variation(record: Node<'_>) -> bool {
    record.get("type").word().ends_with("variation")
        || record.get("parent_id").whole() > Some(0)
        || !record.has("type") && record.get("attributes").items().any(|it| it.has("option"))
}

fn is_parent(record: Node<'_>) -> bool {
    record.get("type").word().starts_with("variable")
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let (settings, records): (Vec<Node<'a>>, Vec<_>) =
        replies.records.iter().partition(|&&it| is_setting(it));
    let shop = Shop::read(&settings);
    let (mut parents, mut by_child, mut children) = (Index::default(), Index::default(), Index::default());
    for &record in &records {
        if is_parent(record) {
            parents.add(record.get("id").text(), record);
            record.get("variations").items().for_each(|id| by_child.add(id.text(), record));
        }
    }
    let parent_of = |record: Node<'_>| {
        parents.first(record.get("parent_id")).or_else(|| by_child.first(record.get("id")))
    };
    for &record in records.iter().filter(|&&record| is_variation(record)) {
        children.add(parent_of(record).and_then(|parent| parent.get("id").text()), record);
    }

    let first = reader.plans_mut().len();
    for &record in &records {
        if !record.has("id") {
            reader.begin(Vendor::WooCommerce, record, record.get("id"));
        } else if is_variation(record) {
            if parent_of(record).is_none() {
                plans(reader, &shop, Item { record, product: record }, true);
            }
        } else if is_parent(record) {
            // A parent's own price and period come from different variations.
            let mut variations = children.all(record.get("id")).to_vec();
            sort::by_cached_key(&mut variations, |it| (it.get("menu_order").whole(), it.get("id").whole()));
            note_missing(reader, record, &variations);
            let has_variants = variations.iter().any(|&variation| has_variant(variation));
            for variation in variations {
                plans(reader, &shop, Item { record: variation, product: record }, has_variants);
                check_count(reader)?;
            }
        } else {
            plans(reader, &shop, Item { record, product: record }, false);
        }
        check_count(reader)?;
    }
    pairs::separate_doubtful(&mut reader.plans_mut()[first..]);
    index::check_limit(&[&parents, &by_child, &children])?;
    let advice = "the list may be partial: this page is full; pass the next ones too";
    replies.check_full_pages(reader, |record| is_product(record) && !is_variation(record), advice);
    replies.require_plans(
        reader,
        "there is no subscription with a price here; pass the replies of /wp-json/wc/v3/products and of each \
         variable product's /variations",
    )
}

/// Variations times plans can be far more than the input has records.
fn check_count(reader: &mut Reader) -> Result<(), Error> {
    if reader.plans_mut().len() < MAX_PLANS { Ok(()) } else { Err(too_many_plans()) }
}

fn note_missing(reader: &mut Reader, parent: Node<'_>, variations: &[Node<'_>]) {
    let is_subscribed =
        parent.get("type").word().ends_with("subscription") || meta(parent, SCHEMES).is_array();
    let has_some = parent.get("variations").items().next().is_some();
    if is_subscribed && has_some && variations.is_empty() && parent.get("status").word() == "publish" {
        let message =
            "a variable product is left out, since its variations have the prices; pass its /variations too";
        reader.warn("missing-detail", parent.get("variations"), message);
    }
}

const SCHEMES: &str = "_wcsatt_schemes";
/// Each plan reads its product again.
const MAX_SCHEMES: usize = 50;

/// Any ordinary product can have `_subscription_` keys left over, so only its type makes it a subscription.
fn plans(reader: &mut Reader, shop: &Shop<'_>, item: Item<'_>, has_variants: bool) {
    let kind = item.product.get("type");
    if kind.word().contains("subscription") {
        return plan(reader, shop, item, Some(&Schedule::own(item.record)), has_variants);
    }
    if kind.text().is_none() || is_variation(item.product) {
        return reader
            .skip(kind, "nothing says whether it is a subscription; pass its product too, with its type");
    }
    let schemes = schemes(reader, item.product);
    if schemes.len() > MAX_SCHEMES {
        return reader.skip(meta(item.product, SCHEMES), "the product is past the limit of 50 plans");
    }
    for &scheme in &schemes {
        if !scheme.get("id").is_absent() && scheme.get("id").text().is_none() {
            reader.skip(scheme.get("id"), "its id is unreadable");
            continue;
        }
        plan(reader, shop, item, Some(&Schedule::of_scheme(scheme)), true);
    }
    if !schemes.is_empty() && item.is_sold_once() {
        plan(reader, shop, item, None, true);
    }
}

/// The plans on an ordinary product, which its variations take too.
fn schemes<'a>(reader: &mut Reader, product: Node<'a>) -> Vec<Node<'a>> {
    let status = meta(product, "_wcsatt_schemes_status");
    let is_shops = match &*status.word() {
        "override" => false,
        "inherit" => true,
        "" if meta(product, "_wcsatt_disabled").word() != "yes" => {
            meta(product, "_wcsatt_storewide_selection_mode").exists()
        }
        _ => return Vec::new(),
    };
    if is_shops && product.get("status").word() == "publish" {
        let message = "a product is left out: it has the shop's own plans, which the API does not give";
        reader.warn("missing-detail", status, message);
    }
    let rows = meta(product, SCHEMES);
    // PHP writes a list with gaps as an object.
    rows.items().chain(rows.fields().map(|(_, row)| row)).filter(|_| !is_shops).collect()
}

/// `schedule` is `None` for the one-time purchase.
fn plan(
    reader: &mut Reader,
    shop: &Shop<'_>,
    item: Item<'_>,
    schedule: Option<&Schedule<'_>>,
    is_option: bool,
) {
    let Item { record, product } = item;
    let Some(own_id) = record.get("id").whole().map(|id| id.to_string()) else {
        return reader.skip(record.get("id"), "it has no id");
    };
    let scheme_key = schedule.and_then(Schedule::scheme_key);
    let id = scheme_key.as_ref().map_or_else(|| own_id.clone(), |key| format!("{own_id}/{key}"));
    let Some(mut plan) = reader.begin_with_id(Vendor::WooCommerce, record, id) else { return };
    let is_orphan = is_variation(product);
    let product_id =
        product.get(if is_orphan { "parent_id" } else { "id" }).string().unwrap_or_else(|| own_id.clone());
    plan.name = product.get("name").text().map(|name| html::html_to_text(&name)).unwrap_or_default();
    let descriptions = [product.get("short_description"), product.get("description")];
    plan.description = descriptions.into_iter().find_map(html::description);
    plan.status = combined_status(status(reader, product), status(reader, record));
    plan.order = product.get("menu_order").whole().and_then(|it| it.try_into().ok()).map(Order::Position);
    if product.get("sold_individually").flag() == Some(true) {
        plan.quantity = Some(QuantityRange { min: 1, max: Some(1) });
    }
    plan.offers = vec![offers::read(reader, shop, item, schedule)];

    let card = product.get("slug").string().filter(|_| !is_orphan).unwrap_or_else(|| product_id.clone());
    let is_shipped = shop.ships(record);
    let is_service = scheme_key.is_none() && schedule.is_some() && record.get("virtual").flag() == Some(true);
    if is_option && is_service && !is_orphan {
        // Tiers of a service stand side by side, and can save by their period.
        plan.group = slug(&card);
        if let Some(tier) = variant(record, &plan) {
            plan.group.extend(["/", &slug(&tier)]);
            plan.name.extend([NAME_SEPARATOR, &tier]);
        }
    } else if is_option || is_shipped && !record.is(product) {
        let variant = variant(record, &plan).filter(|_| !is_orphan);
        goods::make_option(&mut plan, &card, PurchaseOption { variant, label: None });
    } else if is_shipped || !record.is(product) {
        // Boxes that come weekly and monthly are not one product at two periods.
        plan.group = slug(&card);
    }

    if let Some(page) = reader.link(record.get("permalink")) {
        // Without this, an ordinary product is bought once.
        let convert = format!("convert_to_sub_{product_id}");
        let subscribe = scheme_key.as_deref().map(|key| (convert.as_str(), key));
        let parameters: Vec<_> = [("add-to-cart", own_id.as_str())].into_iter().chain(subscribe).collect();
        goods::link_to_cart(&mut plan, &page, &parameters);
    }
    plan.product_id = Some(product_id);
    reader.finish(plan, record);
}

fn options(variation: Node<'_>) -> impl Iterator<Item = String> {
    variation.get("attributes").items().filter_map(|it| Some(html::html_to_text(&it.get("option").text()?)))
}

/// A variation's options, without one that only names its period.
fn variant(variation: Node<'_>, plan: &Plan) -> Option<String> {
    let options: Vec<_> = options(variation).filter(|it| !stem(it, billing_of(plan)).is_empty()).collect();
    Some(options.join(", ")).filter(|text| !text.is_empty())
}

/// Whether a variation differs from others in more than its period.
fn has_variant(variation: Node<'_>) -> bool {
    // Its diagnostics are given when it is read as a plan.
    let phase = Schedule::own(variation).lasting_phase(&mut Reader::default());
    options(variation).any(|option| !stem(&option, Some(&phase)).is_empty())
}

/// A draft can be `purchasable`, so every sign counts.
fn status(reader: &mut Reader, record: Node<'_>) -> Status {
    let withdrawn = ["draft", "pending", "private", "future", "trash", "auto-draft"];
    let status = reader.status_word(record.get("status"), "publish", &withdrawn);
    let signs =
        ["catalog_visibility", "post_password", "purchasable", "stock_status"].map(|key| record.get(key));
    let [visibility, password, purchasable, stock] = signs;
    [visibility, purchasable, stock].into_iter().for_each(|sign| reader.cite(Topic::Status, sign));
    let is_hidden = matches!(&*visibility.word(), "hidden" | "search")
        || !password.is_absent()
        || purchasable.flag() == Some(false)
        || stock.word() == "outofstock";
    if is_hidden { Status::Inactive } else { status }
}
