use plancompare_core::{Catalog, Date, Offer, Phase, Plan, Price, Tax, Unit};
use serde_json::{Value, json};

/// schema.org products and offers, safe inside `<script type="application/ld+json">`.
///
/// An offer is left out unless its regular price, period and currency are all known.
pub fn json_ld(catalog: &Catalog, today: Date) -> String {
    let products: Vec<_> = catalog
        .plans
        .iter()
        .filter(|plan| plan.is_listed(today))
        .filter_map(|plan| product(plan, today))
        .collect();
    json!({ "@context": "https://schema.org", "@graph": products }).to_string().replace('<', "\\u003c")
}

fn product(plan: &Plan, today: Date) -> Option<Value> {
    let offers: Vec<_> = plan
        .offers
        .iter()
        .filter(|it| sale_end(it).is_none_or(|last| today <= last))
        .filter_map(|each| offer(plan, each))
        .collect();
    offers.first()?;
    Some(without_nulls(json!({
        "@type": "Product",
        "name": plan.name,
        "description": plan.description,
        "sku": plan.id,
        "offers": offers,
    })))
}

fn sale_end(offer: &Offer) -> Option<Date> {
    offer.sale.as_ref()?.available_until
}

fn offer(plan: &Plan, offer: &Offer) -> Option<Value> {
    let regular = offer.regular()?;
    let quantity = plan.nearest_quantity(1);
    // schema.org's price never holds shipping.
    let goods = if let Price::PlusShipping { base } = &regular.price { base } else { &regular.price };
    let (price, currency) = (goods.total(quantity)?, regular.currency.or(offer.currency)?);
    let specification = without_nulls(json!({
        "@type": "UnitPriceSpecification",
        "price": price,
        "priceCurrency": currency,
        "referenceQuantity": time_paid_for(regular)?,
        "valueAddedTaxIncluded": (offer.tax != Tax::Unknown).then_some(offer.tax == Tax::Inclusive),
    }));
    Some(without_nulls(json!({
        "@type": "Offer",
        "price": price,
        "priceCurrency": currency,
        "priceValidUntil": sale_end(offer),
        "priceSpecification": specification,
        "eligibleRegion": Some(&offer.countries).filter(|countries| !countries.is_empty()),
        "availability": "https://schema.org/InStock",
        "availabilityEnds": plan.available_until,
        "url": plan.checkout_link(Some(offer), None, quantity).filter(|link| link.starts_with("http")),
    })))
}

/// Null for a one-time purchase. The codes are UN/CEFACT's.
fn time_paid_for(phase: &Phase) -> Option<Value> {
    let Some(period) = phase.period else { return Some(Value::Null) };
    let code = match period.unit {
        Unit::Hour => "HUR",
        Unit::Day => "DAY",
        Unit::Week => "WEE",
        Unit::Month => "MON",
        Unit::Year => "ANN",
        _ => return None,
    };
    Some(json!({ "@type": "QuantitativeValue", "value": period.count, "unitCode": code }))
}

fn without_nulls(mut object: Value) -> Value {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    object
}
