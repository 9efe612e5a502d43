//! Shopify products with selling plans, from the Storefront API or as a theme's JSON.
//!
//! The two mostly differ in spelling, which lookups ignore. What is bought is a variant with one of its
//! allocations, or the variant alone.

mod offers;

use foldhash::{HashMap, HashMapExt};

use self::offers::Purchase;
use crate::grouping::slug;
use crate::json::Node;
use crate::limits::MAX_PLANS;
use crate::read::reply::detect::error_code;
use crate::read::reply::index::{self, Index};
use crate::read::reply::{Adapter, Replies, goods, html, warn_partial};
use crate::read::{Reader, Topic, too_many_plans};
use crate::{Country, Error, Plan, PurchaseOption, QuantityRange, Status, Vendor, sort};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Shopify,
    error,
    unwrap,
    recognizes: |record| {
        record.has("variants") && (is_theme(record) || record.get("id").word().starts_with(PRODUCT_ID))
    },
    could_be_plan: |record| items(record.get("variants")).any(|it| it.has("sellingPlanAllocations")),
    refusal,
    read,
};

const PRODUCT_ID: &str = "gid://shopify/product/";

fn is_theme(product: Node<'_>) -> bool {
    product.has("selling_plan_groups") && product.get("id").whole().is_some()
}

/// GraphQL reports errors with HTTP 200, even beside partial data.
fn error(document: Node<'_>) -> Option<String> {
    let errors = document.get("errors");
    if errors.text().is_some() {
        return Some(error_code(&[], errors));
    }
    let first = errors.items().next()?;
    let is_own = first.has("message") && ["extensions", "locations", "path"].iter().any(|key| first.has(key));
    is_own.then(|| error_code(&[first.get("extensions").get("code")], first.get("message")))
}

fn unwrap(node: Node<'_>) -> Option<Node<'_>> {
    if node.has("id") {
        return None;
    }
    // A product may be kept from one country's market.
    if node.has("localization") && node.get("product").is_null() {
        return Some(node.get("product"));
    }
    let wrappers = ["data", "product", "productByHandle", "products", "nodes", "edges", "node"];
    let inside = wrappers.into_iter().map(|key| (key, node.get(key)));
    inside.into_iter().find(|&(key, it)| it.is_object() || it.is_array() && key != "data").map(|(_, it)| it)
}

fn refusal(record: Node<'_>) -> Option<&'static str> {
    if record.has("cart") || record.has("cartCreate") || record.has("item_count") && record.has("items") {
        Some("a Shopify cart, which has no billing period; pass the Storefront API's reply for the product")
    } else if record.get("product").is_null() || record.get("productByHandle").is_null() {
        Some("a Shopify reply with no product: no published product has that handle")
    } else if record.has("handle") && record.has("variants") {
        Some("a Shopify product without its id or selling plans; pass the Storefront API's reply for it")
    } else {
        None
    }
}

/// The rows of a plain list, or of a connection in either of its forms.
fn items(list: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let edges = list.get("edges").items().map(|edge| edge.get("node"));
    list.get("nodes").or(list).items().chain(edges.filter(move |_| !list.has("nodes")))
}

/// The digits of `gid://shopify/ProductVariant/3`, which are all that a theme gives and a link takes.
fn digits(id: Node<'_>) -> Option<String> {
    let text = id.text()?;
    let last = text.split('?').next()?.rsplit('/').next()?;
    (!last.is_empty() && last.bytes().all(|byte| byte.is_ascii_digit())).then(|| last.to_owned())
}

/// The country whose prices a reply has; `None` for the shop's default ones.
fn country_of(document: Node<'_>) -> Node<'_> {
    let localization = document.get("data").or(document).get("localization");
    localization.get("country").get("isoCode").or(document.get("extensions").get("context").get("country"))
}

/// Each plan with what every reply says of it, in the shop's order.
#[derive(Default)]
struct Purchases<'a> {
    plans: Vec<(String, Vec<Purchase<'a>>)>,
    places: HashMap<String, usize>,
    descriptions: Index<'a>,
}

impl<'a> Purchases<'a> {
    fn add(&mut self, id: String, purchase: Purchase<'a>) {
        let place = *self.places.entry(id.clone()).or_insert(self.plans.len());
        match self.plans.get_mut(place) {
            Some((_, purchases)) => purchases.push(purchase),
            None => self.plans.push((id, vec![purchase])),
        }
    }

    fn add_product(
        &mut self,
        reader: &mut Reader,
        product: Node<'a>,
        country: Option<Country>,
    ) -> Result<(), Error> {
        let variants = product.get("variants");
        if !(variants.is_array() || variants.get("nodes").or(variants.get("edges")).is_array()) {
            reader.skip(product, "it is not a product with variants");
            return Ok(());
        }
        let mut selling_plans = Index::default();
        for plan in items(product.get("sellingPlanGroups")).flat_map(|group| items(group.get("sellingPlans")))
        {
            selling_plans.add(plan.get("id").text(), plan);
        }
        if product.has("description") && !self.descriptions.has(product.get("id")) {
            self.descriptions.add(product.get("id").text(), product.get("description"));
        }
        let is_theme = is_theme(product);
        let only_subscribed = product.get("requiresSellingPlan");
        for variant in items(variants) {
            let Some(variant_id) = digits(variant.get("id")) else {
                reader.skip(variant.get("id"), "the variant has no id");
                continue;
            };
            let is_sold_once = variant.get("requiresSellingPlan").or(only_subscribed).flag() == Some(false);
            let once = Purchase { product, variant, subscription: None, country, is_theme, is_sold_once };
            // A product's groups cover any of its variants; only an allocation says that this one is.
            let allocations = variant.get("sellingPlanAllocations");
            for allocation in items(allocations) {
                let (own, id) = (allocation.get("sellingPlan"), allocation.get("selling_plan_id"));
                let plan = selling_plans.first(id).unwrap_or(own);
                match digits(own.get("id").or(id)) {
                    None => reader.skip(allocation, "its selling plan has no id"),
                    Some(_) if plan.get("recurringDeliveries").flag() == Some(false) => {
                        reader.info("not-a-subscription", plan, "a pre-order or a try-out is left out");
                    }
                    Some(id) => {
                        self.add(
                            [&variant_id, "/", &id].concat(),
                            Purchase { subscription: Some((allocation, plan)), ..once },
                        );
                    }
                }
            }
            if has_next_page(allocations).flag() == Some(true) {
                warn_partial(reader, has_next_page(allocations));
            }
            if is_sold_once {
                self.add(variant_id, once);
            }
        }
        index::check_limit(&[&selling_plans])
    }
}

fn has_next_page(connection: Node<'_>) -> Node<'_> {
    connection.get("pageInfo").get("hasNextPage")
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let (mut purchases, mut countries) = (Purchases::default(), Vec::new());
    // For each product and country, the mark of a page that promises more, unless another ends the list.
    let mut unfinished = HashMap::new();
    for &document in &replies.documents {
        let stated = country_of(document);
        let country = if stated.is_absent() { None } else { reader.country(stated) };
        if country.is_none() && !stated.is_absent() {
            continue;
        }
        countries.extend(country);
        for product in replies.records_of(document) {
            purchases.add_product(reader, product, country)?;
            let mark = has_next_page(product.get("variants"));
            let open = unfinished.entry((product.get("id").text(), country)).or_insert(Some(mark));
            *open = open.filter(|_| mark.flag() == Some(true));
        }
        if purchases.plans.len() > MAX_PLANS {
            return Err(too_many_plans());
        }
    }
    if let Some(mark) = unfinished.into_values().flatten().min_by_key(|mark| mark.range().start) {
        warn_partial(reader, mark);
    }
    let countries = sort::distinct(countries);
    reader.reserve(purchases.plans.len());
    for (id, mut all) in purchases.plans {
        // Each plan gets a copy of its product's description.
        purchases.descriptions.all(all[0].product.get("id"));
        index::check_limit(&[&purchases.descriptions])?;
        sort::by_key(&mut all, |purchase| purchase.country);
        plan(reader, id, &all, &countries);
    }
    Ok(())
}

/// `all` has the default prices first, where they were passed.
fn plan(reader: &mut Reader, id: String, all: &[Purchase<'_>], countries: &[Country]) {
    let Some(&Purchase { product, variant, subscription, .. }) = all.first() else { return };
    let record = subscription.map_or(variant, |(allocation, _)| allocation);
    let Some(mut plan) = reader.begin_with_id(Vendor::Shopify, record, id) else { return };
    plan.name = product.get("title").string().unwrap_or_default();
    let description = product.get("description");
    plan.description = if all[0].is_theme { html::description(description) } else { description.string() };
    plan.product_id = digits(product.get("id"));
    let sold: Vec<_> = all.iter().copied().filter(|it| it.status(reader) == Status::Active).collect();
    if sold.is_empty() {
        plan.status = if all[0].is_sold_out() { Status::Inactive } else { Status::Unknown };
    }
    plan.quantity = quantity(reader, variant.get("quantityRule"));
    plan.offers = offers::read(reader, if sold.is_empty() { all } else { &sold }, countries);

    let option = PurchaseOption {
        variant: variant.get("title").string().filter(|title| title != "Default Title"),
        label: subscription.and_then(|(_, selling_plan)| selling_plan.get("name").string()),
    };
    let card = product.get("handle").string().or_else(|| plan.product_id.clone());
    goods::make_option(&mut plan, &card.unwrap_or_else(|| slug(&product.get("title").word())), option);
    link(reader, &mut plan, product.get("onlineStoreUrl"));
    reader.finish(plan, record);
}

/// A rule that takes any quantity is no sign of selling by quantity.
fn quantity(reader: &mut Reader, rule: Node<'_>) -> Option<QuantityRange> {
    let range = reader
        .quantity_range(rule.get("minimum").or(rule.get("min")), rule.get("maximum").or(rule.get("max")));
    let step = rule.get("increment");
    if reader.whole::<u32>(Topic::Price, step).value().is_some_and(|step| step > 1) {
        reader.info("quantity-step", step, "it is sold in multiples, of which only the least is offered");
        return Some(QuantityRange { max: Some(range.min), ..range });
    }
    Some(range).filter(|range| range.min > 1 || range.max.is_some())
}

/// A cart permalink (`/cart/3:1`) would lose the selling plan. A product that is not on the online store has no link.
fn link(reader: &mut Reader, plan: &mut Plan, product_page: Node<'_>) {
    let Some(page) = reader.link(product_page) else { return };
    let Some((shop, _)) = page.rsplit_once("/products/") else { return };
    let id = plan.id.clone();
    let parameters: Vec<_> = ["id", "selling_plan"].into_iter().zip(id.split('/')).collect();
    goods::link_to_cart(plan, &format!("{shop}/cart/add"), &parameters);
}
