//! The merchant's translations.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::report::Report;
use crate::error::quoted;
use crate::{Catalog, Feature, FeatureValue, Plan, grouping};

pub(super) fn apply(
    translations: &BTreeMap<String, BTreeMap<String, String>>,
    catalog: &mut Catalog,
    report: &mut Report,
) {
    if translations.is_empty() {
        return;
    }
    let mut texts: HashSet<String> = HashSet::new();
    for plan in &catalog.plans {
        // A column's title is the words that its plans' names start with, less their period.
        let stem = grouping::stem(&plan.name, grouping::billing_of(plan));
        texts.extend(stem.match_indices(' ').take(8).map(|(end, _)| stem[..end].to_owned()));
        texts.insert(stem);
        texts.extend(texts_of(plan).into_iter().cloned());
    }
    let by_slug: HashMap<_, _> = texts.iter().map(|text| (folded(text), text)).collect();
    for (language, wordings) in translations {
        for text in wordings.keys().filter(|text| !texts.contains(*text) && !could_be_message_key(text)) {
            let message = match by_slug.get(&folded(text)) {
                Some(near) => format!("the table has no such text; it has {}", quoted(near)),
                None => "the table has no such text; write it exactly as the table shows it".to_owned(),
            };
            report.add(format!("translations.{language}.{}", quoted(text)), message);
        }
        catalog.translations.entry(language.clone()).or_default().extend(wordings.clone());
    }
}

/// The interface's messages are not known here, but their keys look like `control.period`.
fn could_be_message_key(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_lowercase())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '.' | '-' | '_'))
}

fn folded(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Everything that a table can show of a plan in the vendor's or the merchant's words.
fn texts_of(plan: &Plan) -> Vec<&String> {
    let mut texts = vec![&plan.name];
    texts.extend([&plan.description, &plan.unit_label].into_iter().flatten());
    texts.extend(plan.features.iter().flat_map(texts_of_feature));
    texts.extend(plan.meters.iter().flat_map(|meter| [&meter.label, &meter.unit]).flatten());
    if let Some(shown) = &plan.presentation {
        texts.extend([&shown.badge, &shown.button_text, &shown.tab].into_iter().flatten());
        texts.extend(&shown.highlights);
    }
    for add_on in &plan.add_ons {
        texts.push(&add_on.name);
        texts.extend([&add_on.description, &add_on.unit_label].into_iter().flatten());
        texts.extend(add_on.features.iter().flat_map(texts_of_feature));
    }
    texts
}

fn texts_of_feature(feature: &Feature) -> impl Iterator<Item = &String> {
    let value = match &feature.value {
        FeatureValue::Text(text) => Some(text),
        FeatureValue::Flag(_) => None,
    };
    [Some(&feature.label), value, feature.section.as_ref(), feature.description.as_ref()]
        .into_iter()
        .flatten()
}
