//! Chargebee's entitlements, as features.

use super::Joins;
use crate::json::Node;
use crate::{Feature, FeatureValue};

/// Far more than a comparison can show.
const MAX_FEATURES: usize = 1_000;

/// What an item grants. Its price's own entitlement replaces the item's.
pub(super) fn of(joins: &Joins<'_>, item_id: Node<'_>, price: Option<Node<'_>>) -> Vec<Feature> {
    let mut features: Vec<Feature> = Vec::new();
    let own = price.map_or(&[][..], |price| joins.entitlements.all(price.get("id")));
    for &entitlement in joins.entitlements.all(item_id).iter().chain(own).take(MAX_FEATURES) {
        let (Some(key), Some(value)) = (entitlement.get("feature_id").string(), value(entitlement)) else {
            continue;
        };
        match features.iter_mut().find(|feature| feature.key == key) {
            Some(inherited) => inherited.value = value,
            None => {
                let label = entitlement.get("feature_name").string().unwrap_or_else(|| key.clone());
                features.push(Feature { key, ..Feature::labelled(label, value) });
            }
        }
    }
    features
}

/// A switch that is on says `true` or `available`. Any other kind has a `name` for display, such as "20 users".
fn value(entitlement: Node<'_>) -> Option<FeatureValue> {
    let value = entitlement.get("value");
    let switch =
        value.flag().filter(|_| value.whole().is_none()).or((value.word() == "available").then_some(true));
    switch
        .map(FeatureValue::Flag)
        .or_else(|| entitlement.get("name").or(value).string().map(FeatureValue::Text))
}

/// Adds what a mandatory add-on grants to a plan's own features.
pub(super) fn include(features: &mut Vec<Feature>, granted: Vec<Feature>) {
    for feature in granted {
        let has_room = features.len() < MAX_FEATURES;
        match (features.iter_mut().find(|own| own.key == feature.key), feature.value) {
            (Some(_), FeatureValue::Flag(false)) => {}
            (Some(Feature { value: FeatureValue::Text(own), .. }), FeatureValue::Text(more)) => {
                own.extend([" + ", &more]);
            }
            (Some(Feature { value: FeatureValue::Text(_), .. }), _) => {}
            (Some(own), value) => own.value = value,
            (None, value) if has_room => features.push(Feature { value, ..feature }),
            (None, _) => {}
        }
    }
}
