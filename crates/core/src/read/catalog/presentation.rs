use std::collections::BTreeMap;

use super::{is_set, strings};
use crate::json::Node;
use crate::read::{Reader, Topic};
use crate::{AddOnParameters, Checkout, Country, Presentation};

pub(super) fn read(reader: &mut Reader, record: Node<'_>) -> Presentation {
    let mut tax_rates = BTreeMap::new();
    for (code, rate) in record.get("taxRates").fields() {
        match Country::read(&code) {
            Some(country) => {
                tax_rates.extend(reader.amount(Topic::Price, rate, 0).map(|rate| (country, rate)))
            }
            None => reader.warn(
                "unknown-country",
                rate,
                "the tax rate is left out: it needs a two-letter country code",
            ),
        }
    }
    Presentation {
        badge: record.get("badge").string(),
        button_text: record.get("buttonText").string(),
        highlighted: is_set(record.get("highlighted")),
        checkout: Checkout::from_word(&record.get("checkout").word()),
        checkout_template: reader.merchant_link(record.get("checkoutTemplate")),
        selection_template: reader.merchant_link(record.get("selectionTemplate")),
        add_on_parameters: add_on_parameters(record.get("addOnParameters")),
        single_unit_link: is_set(record.get("singleUnitLink")),
        change_url: reader.merchant_link(record.get("changeUrl")),
        multiple_subscriptions: is_set(record.get("multipleSubscriptions")),
        highlights: strings(record.get("highlights")),
        includes: record.get("includes").string(),
        tab: record.get("tab").string(),
        terms_url: reader.merchant_link(record.get("termsUrl")),
        tax_rates,
    }
}

fn add_on_parameters(record: Node<'_>) -> Option<AddOnParameters> {
    let first_index = record.get("firstIndex").whole().unwrap_or(0).try_into().ok()?;
    Some(AddOnParameters::new(record.get("id").string()?, record.get("quantity").string()?, first_index))
}

pub(super) fn read_translations(
    node: Node<'_>,
    translations: &mut BTreeMap<String, BTreeMap<String, String>>,
) {
    for (language, texts) in node.fields() {
        let texts = texts.fields().filter_map(|(text, wording)| Some((text.into(), wording.string()?)));
        translations.entry(language.into()).or_default().extend(texts);
    }
}
