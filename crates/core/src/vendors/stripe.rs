//! Stripe prices and legacy plans, with their products expanded or passed beside them.

mod coupons;
mod offers;
mod rows;
mod superseded;
mod unmatched;

use crate::json::Node;
use crate::read::Reader;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::combined_status;
use crate::read::reply::index::{self, Index};
use crate::read::reply::products::{Labels, Products};
use crate::read::reply::usage::join_metered;
use crate::read::reply::{Adapter, Replies, has_more, rounding};
use crate::{Error, Feature, FeatureValue, Meter, Status, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Stripe,
    error,
    unwrap: rows::unwrap,
    recognizes: |record| match &*record.get("object").word() {
        "price" | "product" | "promotion_code" | "billing.meter" => true,
        "coupon" => record.has("percent_off") || record.has("amount_off"),
        "plan" => record.has("interval") || record.has("billing_scheme"),
        _ => {
            record.has("id")
                && (record.has("billing_scheme") || record.has("recurring") && record.has("unit_amount"))
                || rows::is_synced_price(record)
                || rows::is_synced_product(record)
                || rows::is_exported(record)
        }
    },
    could_be_plan: |record| {
        record.has("id") && (record.has("unit_amount") || record.has("recurring") || record.has("interval"))
    },
    refusal: rows::refusal,
    read,
};

/// Enough for a list and a few requests with other expansions.
const MAX_COPIES: usize = 8;

fn error(document: Node<'_>) -> Option<String> {
    let error = document.get("error");
    let is_own = error.get("type").word().ends_with("_error") && error.has("message");
    is_own.then(|| error_code(&[error.get("type"), error.get("code")], error.get("message")))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Price,
    LegacyPlan,
    Product,
    Meter,
    Coupon,
    PromotionCode,
}

fn kind(record: Node<'_>) -> Kind {
    match &*record.get("object").word() {
        "price" => Kind::Price,
        "product" => Kind::Product,
        "billing.meter" => Kind::Meter,
        "coupon" => Kind::Coupon,
        "promotion_code" => Kind::PromotionCode,
        _ if record.has("unit_amount") || rows::is_exported(record) => Kind::Price,
        _ if rows::is_synced_product(record) => Kind::Product,
        _ if record.has("interval") || record.has("amount") => Kind::LegacyPlan,
        _ => Kind::Price,
    }
}

/// Stripe's Go SDK writes a reference that was not expanded as an object of zero values around its id.
fn is_stub(reference: Node<'_>) -> bool {
    let object = reference.get("object");
    object.exists() && object.is_absent() && reference.get("name").is_absent()
}

/// The id of a reference, expanded or not.
fn id_of(reference: Node<'_>) -> Node<'_> {
    if reference.is_object() { reference.get("id") } else { reference }
}

/// A price or a legacy plan.
#[derive(Clone, Copy)]
struct Listing<'a, 'b> {
    record: Node<'a>,
    is_legacy: bool,
    /// The same price wherever it was passed, perhaps with other fields expanded.
    copies: &'b [Node<'a>],
}

impl<'a> Listing<'a, '_> {
    /// A part of the price, from a copy where only that has it expanded.
    fn expanded(self, part: &dyn Fn(Node<'a>) -> Node<'a>) -> Node<'a> {
        let own = part(self.record);
        let mut all = [own].into_iter().chain(self.copies.iter().map(|&copy| part(copy)));
        all.find(|&part| part.is_object() && !is_stub(part) || part.is_array()).unwrap_or(own)
    }
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let mut records = Vec::with_capacity(replies.records.len());
    for &record in &replies.records {
        let kind = kind(record);
        records.push((kind, record));
        if kind == Kind::Product {
            records.extend(record.get("prices").items().map(|price| (Kind::Price, price)));
        }
    }
    let (mut products, mut prices, mut meters) = (Index::default(), Index::default(), Index::default());
    if replies.documents.len() > 1 || records.iter().any(|&(kind, _)| kind != Kind::Price) {
        for &(kind, record) in &records {
            let Some(id) = record.get("id").text() else { continue };
            match kind {
                Kind::Product => products.add(Some(id), record),
                Kind::Meter => meters.add(Some(id), record),
                Kind::Price if prices.count(&id) < MAX_COPIES => prices.add(Some(id), record),
                _ => {}
            }
        }
    }
    let first_plan = reader.plans_mut().len();
    let mut groups = Products::new(reader);
    let (mut sources, mut coupons, mut codes) = (Vec::with_capacity(records.len()), Vec::new(), Vec::new());
    let mut skipped = Vec::new();
    for (kind, record) in records {
        let price = match kind {
            Kind::Price | Kind::LegacyPlan => record,
            Kind::Product if !is_stub(record.get("default_price")) => record.get("default_price"),
            Kind::Product | Kind::Meter => continue,
            Kind::Coupon | Kind::PromotionCode => {
                if kind == Kind::Coupon { &mut coupons } else { &mut codes }.push(record);
                continue;
            }
        };
        // A price also appears as a legacy plan and as its product's default, where it says less.
        if kind != Kind::Price && (!price.is_object() || prices.has(price.get("id"))) {
            continue;
        }
        let listing = Listing {
            record: price,
            is_legacy: kind == Kind::LegacyPlan,
            copies: prices.all(price.get("id")),
        };
        let product = listing.expanded(&|price| price.get("product"));
        // A synced row has its product under its table's name, or only the id.
        let product =
            if product.exists() { product } else { price.get("products").or(price.get("product_id")) };
        let product = if is_stub(product) { id_of(product) } else { product };
        let product = if kind == Kind::Product { record } else { products.first(product).unwrap_or(product) };
        let index = reader.plans_mut().len();
        plan(reader, &mut groups, listing, product, &meters);
        if reader.plans_mut().len() > index {
            sources.push((index, price, product));
        } else {
            skipped.push(price);
        }
    }
    superseded::mark(reader.plans_mut(), &sources);
    groups.separate(reader, Labels::Private);
    join_metered(&mut reader.plans_mut()[first_plan..]);
    unmatched::doubt_fees(reader, &sources, &skipped);
    index::check_limit(&[&products, &prices, &meters])?;
    replies.check_cursor(reader, &has_more, &|record| kind(record) as u8);
    replies.require_plans(
        reader,
        "these are Stripe products, meters or coupons, which hold no prices; pass the reply of /v1/prices too",
    )?;
    coupons::read(reader, &coupons, &codes)
}

fn plan<'a>(
    reader: &mut Reader,
    groups: &mut Products<'a>,
    listing: Listing<'a, '_>,
    product: Node<'a>,
    meters: &Index<'_>,
) {
    let Listing { record, is_legacy, .. } = listing;
    let id = record.get("id");
    let is_exported = !id.exists() && rows::is_exported(record);
    let id = if is_exported { record.get("price_id") } else { id };
    let Some(mut plan) = reader.begin(Vendor::Stripe, record, id) else { return };
    if is_exported {
        let message =
            "the export does not say whether a price is archived or per package, so it is taken as neither";
        reader.info("assumed-value", record, message);
    }
    let product_id = id_of(product);
    // `nickname` is hidden from customers, so it never stands in. Only the oldest plans have a `name`.
    match product.get("name").string().or_else(|| record.get("name").or(record.get("product_name")).string())
    {
        Some(name) => plan.name = name,
        None => {
            let message = "the name is the product's, so the id stands in; fetch with expand[]=data.product, or pass /v1/products too";
            reader.warn("missing-name", record.get("product"), message);
            plan.name.clone_from(&plan.id);
            plan.group = product_id.string().unwrap_or_default();
        }
    }
    let active = record.get("active");
    plan.status = if is_legacy || is_exported {
        reader.status_flag(active, true)
    } else {
        reader.status(active, active.flag())
    };
    if product.is_object() {
        plan.status = combined_status(plan.status, product_status(reader, product));
        plan.description = product.get("description").string();
        plan.unit_label = product.get("unit_label").string();
        let bullets = product.get("marketing_features").or(product.get("features")).items();
        let labels = bullets.filter_map(|bullet| bullet.get("name").string());
        plan.features = labels.map(|label| Feature::labelled(label, FeatureValue::Flag(true))).collect();
    }
    plan.offers = offers::read(reader, listing);
    rounding::note(&mut plan, |currency| Some(offers::charge_places(currency)));
    if !meters.is_empty() {
        let meter_id = record.get("recurring").get("meter").or(record.get("meter"));
        plan.meters.extend(meters.first(meter_id).and_then(meter));
    }
    groups.finish(
        reader,
        plan,
        record,
        product_id,
        Some(record.get("lookup_key").or(record.get("nickname"))),
    );
}

/// A meter's `event_name` never changes, and its id is private.
fn meter(record: Node<'_>) -> Option<Meter> {
    let mut meter = Meter::new(record.get("event_name").string()?);
    meter.label = record.get("display_name").string();
    Some(meter)
}

fn product_status(reader: &mut Reader, product: Node<'_>) -> Status {
    combined_status(
        reader.status_flag(product.get("active"), true),
        reader.status_flag(product.get("deleted"), false),
    )
}
