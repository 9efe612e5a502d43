//! Paddle Billing prices, with their products included, passed beside them or holding them.

mod discounts;
mod offers;

use self::discounts::is_discount;
use crate::json::Node;
use crate::read::Reader;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::{Scale, combined_status, is_among};
use crate::read::reply::index::{self, Index};
use crate::read::reply::products::{Labels, Products};
use crate::read::reply::{Adapter, Replies, coupons, data_envelope, has_more};
use crate::{Currency, Error, QuantityRange, Status, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Paddle,
    error,
    unwrap: data_envelope,
    recognizes: |record| record.has("id") && (is_price(record) || is_product(record) || is_discount(record)),
    could_be_plan: |record| record.has("id") && (record.has("unit_price") || record.has("billing_cycle")),
    refusal: |record| {
        if record.get("details").get("line_items").is_array() {
            return Some(
                "a Paddle preview or transaction, priced for one buyer; pass the reply of /prices?include=product",
            );
        }
        is_price(record)
            .then_some("a request to create a Paddle price, with no id; pass the reply of /prices")
    },
    read,
};

/// Whether the bounds are those that Paddle's API or dashboard gives a price whose merchant set none.
fn is_default(range: QuantityRange) -> bool {
    range.min == 1 && matches!(range.max, Some(100 | 999_999 | 9_999_999 | 99_999_999 | 999_999_999))
}

fn is_price(record: Node<'_>) -> bool {
    record.get("unit_price").has("currency_code")
        || record.has("unit_price_overrides")
        || record.has("tax_mode")
}

fn is_product(record: Node<'_>) -> bool {
    record.has("tax_category") || record.get("id").word().starts_with("pro_") && record.has("image_url")
}

fn error(document: Node<'_>) -> Option<String> {
    let error = document.get("error");
    (error.has("code") && error.has("detail")).then(|| error_code(&[error.get("code")], error.get("detail")))
}

/// Paddle adds currencies now and then; one without cents that is not listed here could go either way.
fn scale(currency: Currency) -> Scale {
    if is_among(currency, "JPY KRW VND CLP") {
        Some(0)
    } else {
        Some(currency.usual_decimals()).filter(|&places| places == 2)
    }
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let holds_prices = |record: Node<'_>| !record.has("unit_price") && is_product(record);
    let mut products = Index::default();
    for &record in &replies.records {
        if holds_prices(record) {
            products.add(record.get("id").text(), record);
        } else if replies.documents.len() > 1 {
            // Another reply may have the same price without its product.
            let product = record.get("product");
            if !products.has(product.get("id")) {
                products.add(product.get("id").text(), product);
            }
        }
    }
    let (mut groups, mut discounts) = (Products::new(reader), Vec::new());
    for &record in &replies.records {
        if is_discount(record) {
            discounts.push(record);
        } else if holds_prices(record) {
            record.get("prices").items().for_each(|price| plan(reader, &mut groups, price, record));
        } else {
            let own = record.get("product");
            let product =
                if own.is_object() { own } else { products.first(record.get("product_id")).unwrap_or(own) };
            plan(reader, &mut groups, record, product);
        }
    }
    groups.separate(reader, Labels::Public);
    index::check_limit(&[&products])?;
    replies.check_cursor(reader, &|page| has_more(page.get("meta").get("pagination")), &|record| {
        u8::from(holds_prices(record)) + 2 * u8::from(is_discount(record))
    });
    replies.require_plans(
        reader,
        "these are Paddle products or discounts, which hold no prices; pass the reply of /prices?include=product",
    )?;
    coupons::read_all(reader, Vendor::Paddle, discounts, &discounts::read)
}

fn plan<'a>(reader: &mut Reader, groups: &mut Products<'a>, record: Node<'a>, product: Node<'a>) {
    let Some(mut plan) = reader.begin(Vendor::Paddle, record, record.get("id")) else { return };
    let (product_id, label) = (record.get("product_id").or(product.get("id")), record.get("name"));
    plan.status = status(reader, record);
    if product.is_object() {
        plan.status = combined_status(plan.status, status(reader, product));
    }
    match product.get("name").string() {
        Some(name) => plan.name = name,
        None => {
            let message = "the product's name is unseen; fetch with include=product, or pass /products too";
            reader.warn("missing-name", product, message);
            plan.name = label.string().unwrap_or_else(|| plan.id.clone());
            plan.group = product_id.string().unwrap_or_default();
        }
    }
    // The price's own description is an internal note.
    plan.description = product.get("description").string();
    let quantity = record.get("quantity");
    if quantity.is_object() {
        let range = reader.quantity_range(quantity.get("minimum"), quantity.get("maximum"));
        if is_default(range) {
            plan.max_quantity = range.max;
        } else {
            plan.quantity = Some(range);
        }
    }
    plan.offers = offers::read(reader, record, plan.quantity.is_some_and(|range| range.max == Some(1)));
    groups.finish(reader, plan, record, product_id, Some(label));
}

/// Of a price or a product. A custom one was made for a single deal.
fn status(reader: &mut Reader, record: Node<'_>) -> Status {
    let (status, kind) =
        (reader.status_word(record.get("status"), "active", &["archived"]), record.get("type"));
    if kind.is_absent() {
        status
    } else {
        combined_status(status, reader.status_word(kind, "standard", &["custom"]))
    }
}
