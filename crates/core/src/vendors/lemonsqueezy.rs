//! Lemon Squeezy: a plan is a variant joined with its product, its newest price and its store.

mod discounts;
mod history;
mod offers;
mod pages;

use std::borrow::Cow;

use foldhash::HashSet;

use self::history::newest;
use self::pages::{kind_of, short_lists};
use crate::json::Node;
use crate::read::Reader;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::{combined_status, unknown_offer};
use crate::read::reply::index::{self, Index};
use crate::read::reply::products::{Labels, Products};
use crate::read::reply::{Adapter, Replies, coupons, data_envelope, html, rounding, warn_partial};
use crate::{Error, Offer, Order, Plan, Status, Vendor, link};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::LemonSqueezy,
    error,
    unwrap: data_envelope,
    recognizes: |record| {
        record.has("attributes")
            && matches!(
                &*record.get("type").word(),
                "stores" | "products" | "variants" | "prices" | "discounts"
            )
    },
    could_be_plan: |_| false,
    refusal: |record| {
        let is_other = record.get("attributes").is_object() && record.has("type");
        is_other.then_some(
            "a JSON:API resource that is not a Lemon Squeezy store, product, variant, price or discount",
        )
    },
    read,
};

fn error(document: Node<'_>) -> Option<String> {
    let first = document.get("errors").items().next()?;
    let is_own = document.has("jsonapi") || first.has("status") || first.has("title");
    is_own.then(|| {
        error_code(&[first.get("status"), first.get("code").or(first.get("title"))], first.get("detail"))
    })
}

/// Ids are unique only within a type, so each has its own index.
#[derive(Default)]
struct Joins<'a> {
    /// Each store's `currency`.
    currencies: Index<'a>,
    /// The currency of the only store, for a variant whose product was not passed.
    sole_currency: Option<Node<'a>>,
    /// Their `attributes`.
    products: Index<'a>,
    /// Their ids.
    variants: HashSet<Cow<'a, str>>,
    /// By variant.
    prices: Index<'a>,
    /// The products that have a published variant.
    published: HashSet<Cow<'a, str>>,
    /// Each variant's record once, by product.
    siblings: Index<'a>,
    /// Whether a list of variants has pages that were not passed.
    lacks_variants: bool,
    /// For each store, a product whose formatted price shows the scale.
    scaled: Index<'a>,
}

impl Joins<'_> {
    fn has_variant(&self, id: Node<'_>) -> bool {
        id.text().is_some_and(|id| self.variants.contains(&*id))
    }
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let mut joins = Joins::default();
    let (mut variants, mut prices, mut has_one_currency) = (Vec::new(), Vec::new(), true);
    let mut discounts = Vec::new();
    // What comes with a discount belongs to it, and may be of any product.
    let pages = replies.documents.iter().filter(|&&page| kind_of(page).word() != "discounts");
    let included = pages.flat_map(|page| page.get("included").items());
    for (index, record) in replies.records.iter().copied().chain(included).enumerate() {
        let (id, fields) = (record.get("id").text(), record.get("attributes"));
        match &*record.get("type").word() {
            "stores" => {
                let currency = fields.get("currency");
                has_one_currency &= joins.sole_currency.is_none_or(|other| other.word() == currency.word());
                joins.sole_currency = Some(currency).filter(|_| has_one_currency);
                joins.currencies.add(id, currency);
            }
            "products" => {
                let store_id = fields.get("store_id");
                if !joins.scaled.has(store_id) && offers::shown_scale(fields).is_some() {
                    joins.scaled.add(store_id.text(), fields);
                }
                joins.products.add(id, fields);
            }
            "variants" => {
                if fields.get("status").word() == "published" {
                    joins.published.extend(fields.get("product_id").text());
                }
                if id.is_none_or(|id| joins.variants.insert(id)) {
                    joins.siblings.add(fields.get("product_id").text(), record);
                }
                variants.push(record);
            }
            "discounts" => discounts.push(record),
            kind if kind == "prices" || fields.has("renewal_interval_unit") => {
                joins.prices.add(fields.get("variant_id").text(), record);
                prices.push(record);
            }
            _ if index < replies.records.len() || record.get("type").is_absent() => {
                reader.skip(record, "it is not a store, product, variant, price or discount");
            }
            _ => {}
        }
    }

    // An id that is no number is damaged, and not just another store's.
    let is_damaged = |price: &Node<'_>| {
        let id = price.get("attributes").get("variant_id");
        !variants.is_empty() && id.whole().is_none() && !joins.has_variant(id)
    };
    joins.prices.stray = joins.prices.stray.or(prices.iter().copied().find(is_damaged));

    let short_lists = short_lists(replies);
    joins.lacks_variants = short_lists.iter().any(|&page| kind_of(page).word() == "variants");

    let (mut groups, first_plan) = (Products::new(reader), reader.plans_mut().len());
    for &variant in &variants {
        plan(reader, &joins, &mut groups, variant, variant.get("id"), variant.get("attributes"));
    }
    let mut lone = Index::default();
    for price in prices {
        let id = price.get("attributes").get("variant_id");
        if joins.has_variant(id) || lone.has(id) {
            continue;
        }
        lone.add(id.text(), id);
        if variants.is_empty() {
            plan(reader, &joins, &mut groups, price, id, id);
        } else {
            reader.warn(
                "unmatched-record",
                id,
                "the price is left out: its variant is not among those passed",
            );
        }
    }
    groups.separate(reader, Labels::Public);
    keep_order_within_one_product(&mut reader.plans_mut()[first_plan..]);
    if let Some(page) = short_lists.first() {
        warn_partial(reader, page.get("meta").get("page").get("lastPage"));
    }
    replies.require_plans(reader, "there is no variant among these Lemon Squeezy records; pass the store, /products?include=variants and /prices together")?;
    coupons::read_all(reader, Vendor::LemonSqueezy, discounts, &|reader, record| {
        discounts::read(reader, &joins, record)
    })?;
    index::check_limit(&[&joins.currencies, &joins.products, &joins.prices, &joins.scaled, &joins.siblings])
}

/// A variant's `sort` orders it among its own product's only.
fn keep_order_within_one_product(plans: &mut [Plan]) {
    let mut on_sale = plans.iter().filter(|plan| plan.status == Status::Active);
    let first = on_sale.clone().next().map(|plan| &plan.product_id);
    if on_sale.any(|plan| Some(&plan.product_id) != first || plan.order.is_none()) {
        plans.iter_mut().for_each(|plan| plan.order = None);
    }
}

/// Where only a variant's prices were passed, `variant` is its `id`.
fn plan<'a>(
    reader: &mut Reader,
    joins: &Joins<'a>,
    groups: &mut Products<'a>,
    record: Node<'a>,
    id: Node<'a>,
    variant: Node<'a>,
) {
    let product_id = variant.get("product_id");
    let product = joins.products.first(product_id).unwrap_or(product_id);
    let store_id = product.get("store_id");
    // Variants and prices cannot be asked for by store, so those of other stores come along.
    if variant.is_object() && !joins.products.is_empty() && !product.is_object()
        || !store_id.is_absent() && !joins.currencies.is_empty() && !joins.currencies.has(store_id)
    {
        reader.warn(
            "unmatched-record",
            product_id,
            "the variant is left out: its product or store is not among those passed",
        );
        return;
    }
    let Some(mut plan) = reader.begin(Vendor::LemonSqueezy, record, id) else { return };
    let label = Some(variant.get("name")).filter(|name| !matches!(&*name.word(), "" | "default"));
    match product.get("name").string() {
        Some(name) => plan.name = name,
        None => {
            reader.warn(
                "missing-name",
                product_id,
                "the product's name is unseen; pass the reply of /products?include=variants too",
            );
            plan.name = label.and_then(Node::string).unwrap_or_else(|| plan.id.clone());
            plan.group = product_id.string().unwrap_or_default();
        }
    }
    plan.description = html::description(variant.get("description"))
        .or_else(|| html::description(product.get("description")));
    if !variant.is(id) {
        plan.status = variant_status(reader, joins, variant);
    }
    if product.is_object() {
        plan.status =
            combined_status(plan.status, reader.status_word(product.get("status"), "published", &["draft"]));
    }
    plan.checkout_url = checkout_link(reader, product.get("buy_now_url"), variant.get("slug"));

    let code = joins.currencies.first(store_id).or(joins.sole_currency);
    let currency = reader.iso_currency(code.unwrap_or(record.get("currency")));
    let scale = offers::scale(currency, || joins.scaled.first(store_id).and_then(offers::shown_scale));
    let offer = match joins.prices.all(id) {
        [] if joins.prices.is_empty() => {
            let message = "without the variant's prices, any tiers, usage billing or setup fee is unseen; pass the reply of /prices too";
            reader.warn("missing-detail", record, message);
            Some(offers::from_variant(reader, variant, scale))
        }
        history => newest(reader, record, history, joins.prices.stray)
            .map(|price| offers::from_price(reader, price.get("attributes"), scale)),
    };
    let mut offer = Offer { currency, ..offer.unwrap_or_else(|| unknown_offer(None)) };
    offers::apply_licence(reader, variant, &mut offer);
    if let Some(link) =
        plan.checkout_url.as_ref().filter(|_| offer.phases.iter().any(|it| it.price.depends_on_quantity()))
    {
        plan.presentation.get_or_insert_default().checkout_template =
            Some([link, "?quantity={quantity}"].concat());
    }
    plan.offers = vec![offer];
    rounding::note(&mut plan, |currency| Some(currency.usual_decimals()));
    plan.order = variant.get("sort").whole().and_then(|sort| sort.try_into().ok()).map(Order::Position);
    groups.finish(reader, plan, record, product_id, label);
}

/// A product's only variant is "pending", and on sale until the product has others.
fn variant_status(reader: &mut Reader, joins: &Joins<'_>, variant: Node<'_>) -> Status {
    let (status, product_id) = (variant.get("status"), variant.get("product_id"));
    if status.word() != "pending" {
        return reader.status_word(status, "published", &["draft"]);
    }
    if product_id.text().is_some_and(|id| joins.published.contains(&id)) {
        return reader.status(status, Some(false));
    }
    if joins.lacks_variants || product_id.text().is_some_and(|id| joins.siblings.count(&id) > 1) {
        let message = "the plan is not shown: a pending variant is on sale only as its product's only one, and this product has or may have others";
        reader.warn("unknown-status", status, message);
        return Status::Unknown;
    }
    reader.status(status, Some(true))
}

/// The product's link is that of one variant, whose slug ends it.
fn checkout_link(reader: &mut Reader, product_link: Node<'_>, slug: Node<'_>) -> Option<String> {
    let mut link = reader.link(product_link)?;
    link.truncate(link.find("/buy/")? + "/buy/".len());
    Some(link + &link::encode(&slug.text()?))
}
