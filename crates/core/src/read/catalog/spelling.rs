//! Finds misspelt fields. An unknown field may be from a later release and is ignored, but one that is
//! nearly the name of a missing field, such as `setup_fee`, must not silently change a price.

use crate::json::Node;
use crate::read::Reader;
use crate::{Plan, Price, Status};

/// The fields of one kind of record, separated by spaces.
struct Shape {
    /// Those without which the record would say something untrue.
    vital: &'static str,
    other: &'static str,
    /// The fields that hold a record, or a list of records, to be checked with it.
    parts: &'static [(&'static str, &'static Shape)],
}

static PLAN: Shape = Shape {
    vital: "offers quantity covers availableFrom availableUntil status unlisted",
    other: "id source vendor group name description checkoutUrl unitLabel features presentation maxQuantity \
        productId order unranked meters addOns promotion option",
    parts: &[("offers", &OFFER), ("quantity", &RANGE), ("presentation", &PRESENTATION)],
};
/// The vital fields of a plan that decide whether it is shown, and not what it costs.
const SALE_FIELDS: [&str; 4] = ["availableFrom", "availableUntil", "status", "unlisted"];
static OFFER: Shape = Shape {
    vital: "currency countries tax taxRate setupFee endsOn phases chargeDecimals setupFeeAfterTrial endsWithTrial \
        latestBillingDay sale",
    other: "lifetime prorated deliveries oneTimePrice",
    parts: &[("phases", &PHASE), ("setupFee", &PRICE), ("sale", &SALE)],
};
static SALE: Shape =
    Shape { vital: "former availableFrom availableUntil", other: "", parts: &[("former", &PRICE)] };
static PHASE: Shape = Shape {
    vital: "kind period cycles minimumCycles currency price conditional",
    other: "",
    parts: &[("period", &PERIOD), ("price", &PRICE)],
};
static PRICE: Shape = Shape {
    vital: "model amount startingAmount tiers size round units price minimum maximum suggested base usage",
    other: "",
    parts: &[("tiers", &TIER), ("price", &PRICE), ("base", &PRICE), ("usage", &USAGE)],
};
static TIER: Shape = Shape { vital: "upTo unitAmount flatAmount packageSize", other: "", parts: &[] };
static USAGE: Shape = Shape {
    vital: "meter period price cap",
    other: "priceId",
    parts: &[("period", &PERIOD), ("price", &PRICE)],
};
static PERIOD: Shape = Shape { vital: "count unit", other: "", parts: &[] };
static RANGE: Shape = Shape { vital: "min max", other: "", parts: &[] };
static PRESENTATION: Shape = Shape {
    vital: "",
    other: "badge buttonText highlighted checkout checkoutTemplate selectionTemplate addOnParameters singleUnitLink \
        changeUrl multipleSubscriptions highlights includes tab termsUrl taxRates",
    parts: &[],
};
static FEATURE: Shape = Shape { vital: "value", other: "key label section description unknown", parts: &[] };
static ADD_ON: Shape = Shape {
    vital: "prices quantity dependsOn",
    other: "id name description unitLabel excludes features",
    parts: &[("prices", &ADD_ON_PRICE), ("quantity", &RANGE)],
};
static ADD_ON_PRICE: Shape = Shape {
    vital: "currency countries period cycles price",
    other: "id",
    parts: &[("period", &PERIOD), ("price", &PRICE)],
};
static COUPON: Shape = Shape {
    vital: "discount duration availableFrom availableUntil ended appliesTo planOnly excludesSetupFee",
    other: "id source code linkParameter",
    parts: &[],
};

/// Longer than any field's name.
const LONGEST_KEY: usize = 30;

/// The vital fields that are misspelt.
pub(super) struct Doubts(Vec<&'static str>);

impl Doubts {
    pub(super) fn apply(&self, plan: &mut Plan) {
        if self.0.iter().any(|field| SALE_FIELDS.contains(field)) && plan.status == Status::Active {
            plan.status = Status::Unknown;
        }
        if self.0.iter().any(|field| !SALE_FIELDS.contains(field)) {
            let phases = plan.offers.iter_mut().flat_map(|offer| &mut offer.phases);
            phases.for_each(|phase| phase.price = Price::Unknown);
        }
    }
}

pub(super) fn check_plan(reader: &mut Reader, record: Node<'_>) -> Doubts {
    Doubts(misspelt(reader, record, &PLAN))
}

pub(super) fn is_feature_in_doubt(reader: &mut Reader, record: Node<'_>) -> bool {
    !misspelt(reader, record, &FEATURE).is_empty()
}

pub(super) fn is_add_on_in_doubt(reader: &mut Reader, record: Node<'_>) -> bool {
    !misspelt(reader, record, &ADD_ON).is_empty()
}

pub(super) fn is_coupon_in_doubt(reader: &mut Reader, record: Node<'_>) -> bool {
    !misspelt(reader, record, &COUPON).is_empty()
}

/// Warns of each near miss in the record and its parts, and returns the vital fields that were meant.
fn misspelt(reader: &mut Reader, record: Node<'_>, shape: &Shape) -> Vec<&'static str> {
    let names = || shape.vital.split_ascii_whitespace().chain(shape.other.split_ascii_whitespace());
    let mut doubts = Vec::new();
    // Looked up only once there is an unknown field.
    let mut missing: Option<Vec<&'static str>> = None;
    for (key, field) in record.fields() {
        if let Some((_, part)) = shape.parts.iter().find(|(name, _)| *name == key) {
            field.items().chain([field]).for_each(|inner| doubts.extend(misspelt(reader, inner, part)));
        } else if key.len() <= LONGEST_KEY && !names().any(|name| name == key) {
            let missing = missing.get_or_insert_with(|| names().filter(|name| !record.has(name)).collect());
            let Some(&meant) = missing.iter().find(|name| is_near(&key, name)) else { continue };
            let is_vital =
                !field.is_absent() && shape.vital.split_ascii_whitespace().any(|name| name == meant);
            let consequence = if is_vital { ", and what it decides is unknown" } else { "" };
            reader.warn(
                "misspelt-field",
                field,
                format!("the field is not read{consequence}; write `{meant}`"),
            );
            doubts.extend(is_vital.then_some(meant));
        }
    }
    doubts
}

/// The same but for case, separators or a plural, or one slip of a finger in a longer name.
fn is_near(key: &str, name: &str) -> bool {
    let stem = |text: &str| {
        let letters = text.to_ascii_lowercase().replace(['_', '-', ' '], "");
        let singular = letters.strip_suffix("ies").map(|stem| format!("{stem}y"));
        singular.unwrap_or_else(|| letters.trim_end_matches('s').to_owned())
    };
    let (key, name) = (stem(key), stem(name));
    key == name
        || name.len() >= 5 && strsim::osa_distance(&key, &name) == 1
        || matches!((&*key, &*name), ("minimum", "min") | ("maximum", "max"))
}
