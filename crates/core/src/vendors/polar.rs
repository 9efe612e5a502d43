//! Polar products. A product has one period, and its prices are the parts of one charge.

mod prices;

use std::collections::{BTreeMap, HashSet};

use crate::json::Node;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::combined_status;
use crate::read::reply::{Adapter, Replies, markdown, pairs, rounding, warn_partial};
use crate::read::{Reader, Topic};
use crate::{Error, Feature, FeatureValue, Period, Phase, Price, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Polar,
    error,
    unwrap: |node| {
        // The SDK puts a page under `result`.
        let page = if node.get("result").has("pagination") { node.get("result") } else { node };
        Some(page.get("items")).filter(|items| items.is_array() && page.has("pagination"))
    },
    recognizes: |record| record.has("id") && record.has("is_recurring") && record.has("prices"),
    could_be_plan: |record| record.has("id") && record.get("prices").items().any(|it| it.has("amount_type")),
    refusal: |record| {
        if record.has("payment_processor") && record.has("client_secret") {
            return Some("a Polar checkout or checkout link; pass the reply of /v1/products/");
        }
        let is_request = record.get("prices").items().any(|price| price.has("amount_type"));
        is_request.then_some("a request to create a Polar product; pass the reply of /v1/products/")
    },
    read,
};

fn error(document: Node<'_>) -> Option<String> {
    let (code, detail) = (document.get("error"), document.get("detail"));
    let is_own = detail.exists() && (code.text().is_some() || document.fields().count() == 1);
    is_own.then(|| error_code(&[code], detail))
}

fn read(replies: &Replies<'_>, reader: &mut Reader) -> Result<(), Error> {
    let first = reader.plans_mut().len();
    for &product in &replies.records {
        let live = product.get("prices").items().filter(|&price| is_live(price));
        if product.get("recurring_interval").is_absent() && product.get("is_recurring").flag() == Some(true) {
            legacy_plans(reader, product, live);
        } else {
            plan(reader, product, None, &live.collect::<Vec<_>>());
        }
    }
    pairs::separate_doubtful(&mut reader.plans_mut()[first..]);

    // The total counts products, and a legacy one is several plans.
    let ids: HashSet<_> = replies.records.iter().map(|record| record.get("id").text()).collect();
    let totals = replies
        .documents
        .iter()
        .map(|page| page.get("result").or(*page).get("pagination").get("total_count"));
    if let Some(total) =
        totals.max_by_key(|total| total.whole()).filter(|it| it.whole() > Some(ids.len() as u64))
    {
        warn_partial(reader, total);
    }
    Ok(())
}

/// An `ad_hoc` price was made for one checkout.
fn is_live(price: Node<'_>) -> bool {
    price.get("is_archived").flag() != Some(true) && price.get("source").word() != "ad_hoc"
}

/// A legacy product has no period of its own, but a price for each. Those are alternatives.
fn legacy_plans<'a>(reader: &mut Reader, product: Node<'a>, live: impl Iterator<Item = Node<'a>>) {
    let mut by_interval = BTreeMap::<_, Vec<_>>::new();
    live.for_each(|price| by_interval.entry(price.get("recurring_interval").word()).or_default().push(price));
    // With more intervals than there are units, the prices clash and so are unknown.
    if !(2..=4).contains(&by_interval.len()) {
        return plan(reader, product, None, &by_interval.into_values().flatten().collect::<Vec<_>>());
    }
    for prices in by_interval.values() {
        plan(reader, product, Some(prices[0].get("id")), prices);
    }
}

/// `price_id` tells a legacy product's plans apart.
fn plan(reader: &mut Reader, product: Node<'_>, price_id: Option<Node<'_>>, parts: &[Node<'_>]) {
    let id = product.get("id");
    let plan = match id.text().zip(price_id.and_then(Node::text)) {
        Some((product_id, price_id)) => {
            reader.begin_with_id(Vendor::Polar, product, format!("{product_id}/{price_id}"))
        }
        None => reader.begin(Vendor::Polar, product, id),
    };
    let Some(mut plan) = plan else { return };
    plan.product_id = id.string();
    plan.name = product.get("name").string().unwrap_or_default();
    plan.description = markdown::description(product.get("description"));
    plan.status = reader.status_flag(product.get("is_archived"), false);
    let visibility = product.get("visibility");
    if !visibility.is_absent() {
        plan.status =
            combined_status(plan.status, reader.status_word(visibility, "public", &["private", "draft"]));
    }
    let is_public = |benefit: &Node<'_>| {
        benefit.get("visibility").is_absent() || benefit.get("visibility").word() == "public"
    };
    let labels =
        product.get("benefits").items().filter(is_public).filter_map(|it| it.get("description").string());
    plan.features = labels.map(|label| Feature::labelled(label, FeatureValue::Flag(true))).collect();

    let period = period(reader, product, parts);
    let trial = period
        .and_then(|_| reader.free_trial(product.get("trial_interval"), product.get("trial_interval_count")));
    plan.offers = prices::offers(reader, &mut plan, product, parts, |price: Price| {
        let lasting = period.map_or(Phase::once(price.clone()), |period| Phase::regular(period, None, price));
        trial.iter().cloned().chain([lasting]).collect()
    });
    plan.offers.iter_mut().for_each(|offer| offer.lifetime = period.is_none());
    rounding::note(&mut plan, |currency| Some(prices::scale(currency)));
    reader.finish(plan, product);
}

/// `None` for a product that is bought once, for good.
fn period(reader: &mut Reader, product: Node<'_>, parts: &[Node<'_>]) -> Option<Period> {
    let (unit, count) = (product.get("recurring_interval"), product.get("recurring_interval_count"));
    reader.cite(Topic::Period, product.get("is_recurring"));
    if unit.is_absent() && product.get("is_recurring").flag() == Some(false) {
        return None;
    }
    let Some(price) = parts.first().filter(|_| unit.is_absent()) else {
        return Some(reader.english_period(Topic::Period, unit, count));
    };
    let unit = price.get("recurring_interval");
    let unit = reader.unit(Topic::Period, unit, crate::read::reply::english_unit(&unit.word()));
    // Legacy prices were only ever for one month or one year.
    Some(if count.is_absent() {
        Period { count: 1, unit }
    } else {
        reader.period(Topic::Period, unit, count)
    })
}
