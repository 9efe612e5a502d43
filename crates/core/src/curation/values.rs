//! Settings that can be written in more than one way, and how each is read.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::error::quoted;
use crate::limits::MAX_MONTHS;
use crate::model::MONTH_LENGTH;
use crate::{Amount, Country, Feature, FeatureValue, Period, Unit};

/// The trial that checkout gives: `"14d"`, or `false`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trial {
    /// Every new buyer gets one of this length. It is free unless `trial_price` is set.
    Given(Period),
    /// There is none, whatever the vendor states.
    Hidden,
}

/// What a one-time price buys: `"30d"`, or `"forever"`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lasts {
    /// A pass for this long.
    For(Period),
    /// The product, for good.
    Forever,
}

/// A feature: a label alone, or a table with more.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum FeatureSetting {
    /// Included.
    Label(String),
    /// With a value, a section or a key of its own.
    Detailed {
        /// Plain text.
        label: String,
        /// `true` unless set.
        value: FeatureValue,
        /// From the label unless set.
        key: Option<String>,
        /// The heading in a matrix.
        section: Option<String>,
    },
    /// With a description too.
    Described(Feature),
}

impl FeatureSetting {
    pub(super) fn feature(&self) -> Feature {
        match self {
            Self::Label(label) => Feature::labelled(label.clone(), FeatureValue::Flag(true)),
            Self::Detailed { label, value, key, section } => {
                let feature = Feature::labelled(label.clone(), value.clone());
                Feature { key: key.clone().unwrap_or(feature.key), section: section.clone(), ..feature }
            }
            Self::Described(feature) => feature.clone(),
        }
    }
}

/// A flag, or text that may have been typed as a number.
enum Scalar {
    Flag(bool),
    Text(String),
}

impl<'de> Deserialize<'de> for Scalar {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ScalarVisitor)
    }
}

struct ScalarVisitor;

impl Visitor<'_> for ScalarVisitor {
    type Value = Scalar;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text in quotes, a number, true or false")
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Scalar, E> {
        Ok(Scalar::Flag(flag))
    }

    fn visit_str<E>(self, text: &str) -> Result<Scalar, E> {
        Ok(Scalar::Text(text.to_owned()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Scalar, E> {
        Ok(Scalar::Text(number.to_string()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Scalar, E> {
        Ok(Scalar::Text(number.to_string()))
    }

    // Rust prints the shortest digits that give the same float, which are the digits that were typed.
    fn visit_f64<E>(self, number: f64) -> Result<Scalar, E> {
        Ok(Scalar::Text(number.to_string()))
    }
}

impl<'de> Deserialize<'de> for Trial {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let trial = match Scalar::deserialize(deserializer)? {
            Scalar::Flag(is_given) => (!is_given).then_some(Self::Hidden),
            Scalar::Text(text) => length(&text).map(Self::Given),
        };
        trial.ok_or_else(|| D::Error::custom(format!("`trial` must be false, or {LENGTHS}")))
    }
}

impl<'de> Deserialize<'de> for Lasts {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let lasts = match Scalar::deserialize(deserializer)? {
            Scalar::Text(text) if text.trim().eq_ignore_ascii_case("forever") => Some(Self::Forever),
            Scalar::Text(text) => length(&text).map(Self::For),
            Scalar::Flag(_) => None,
        };
        lasts.ok_or_else(|| D::Error::custom(format!("`lasts` must be \"forever\", or {LENGTHS}")))
    }
}

const LENGTHS: &str = r#"a length of up to 100 years, such as "48h", "14d", "2w", "3mo" or "1y""#;

/// "14d" or "3 months". "1m" is refused, since elsewhere in a config it is a minute.
fn length(text: &str) -> Option<Period> {
    let text = text.trim().to_ascii_lowercase();
    let (count, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit())?);
    let unit = match unit.trim_start_matches([' ', '-']) {
        "h" | "hour" | "hours" => Unit::Hour,
        "d" | "day" | "days" => Unit::Day,
        "w" | "week" | "weeks" => Unit::Week,
        "mo" | "month" | "months" => Unit::Month,
        "y" | "yr" | "year" | "years" => Unit::Year,
        _ => return None,
    };
    let period = Period { count: count.parse().ok()?, unit };
    (period.length()? <= u64::from(MAX_MONTHS) * MONTH_LENGTH).then_some(period)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FeatureTable {
    label: String,
    value: Option<Scalar>,
    key: Option<String>,
    section: Option<String>,
    description: Option<String>,
}

impl From<FeatureTable> for FeatureSetting {
    fn from(FeatureTable { label, value, key, section, description }: FeatureTable) -> Self {
        let value = match value.unwrap_or(Scalar::Flag(true)) {
            Scalar::Flag(flag) => FeatureValue::Flag(flag),
            Scalar::Text(text) => FeatureValue::Text(text),
        };
        let detailed = Self::Detailed { label, value, key, section };
        match description.filter(|text| !text.trim().is_empty()) {
            None => detailed,
            description => Self::Described(Feature { description, ..detailed.feature() }),
        }
    }
}

// By hand, because an untagged enum cannot say which key of the table is wrong.
impl<'de> Deserialize<'de> for FeatureSetting {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct LabelOrTable;

        impl<'de> Visitor<'de> for LabelOrTable {
            type Value = FeatureSetting;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a feature: text, or a table with label and optionally value, description, section and key")
            }

            fn visit_str<E>(self, label: &str) -> Result<FeatureSetting, E> {
                Ok(FeatureSetting::Label(label.to_owned()))
            }

            fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<FeatureSetting, A::Error> {
                FeatureTable::deserialize(MapAccessDeserializer::new(table)).map(Into::into)
            }
        }

        deserializer.deserialize_any(LabelOrTable)
    }
}

/// A vendor's id. Those in digits are often typed without quotes.
struct Id(String);

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Scalar::deserialize(deserializer)? {
            Scalar::Text(id) if !id.trim().is_empty() => Ok(Self(id.trim().to_owned())),
            _ => Err(D::Error::custom("an id is text in quotes, and not empty")),
        }
    }
}

/// A list of ids, where a lone id counts as a list of one.
struct Ids(Vec<String>);

impl<'de> Deserialize<'de> for Ids {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct OneOrMany;

        impl<'de> Visitor<'de> for OneOrMany {
            type Value = Ids;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an id in quotes, or a list of them")
            }

            fn visit_str<E>(self, id: &str) -> Result<Ids, E> {
                Ok(Ids(vec![id.trim().to_owned()]))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Ids, A::Error> {
                let ids = Vec::<Id>::deserialize(SeqAccessDeserializer::new(list))?;
                Ok(Ids(ids.into_iter().map(|Id(id)| id).collect()))
            }
        }

        deserializer.deserialize_any(OneOrMany)
    }
}

pub(super) fn optional_id<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    Ok(Option::deserialize(deserializer)?.map(|Id(id)| id))
}

pub(super) fn optional_ids<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<Vec<String>>, D::Error> {
    Ok(Option::deserialize(deserializer)?.map(|Ids(ids)| ids))
}

pub(super) fn ids_by_name<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<BTreeMap<String, Vec<String>>, D::Error> {
    Ok(BTreeMap::deserialize(deserializer)?.into_iter().map(|(name, Ids(ids))| (name, ids)).collect())
}

/// "19", 19 or "19%".
struct Percentage(Amount);

impl<'de> Deserialize<'de> for Percentage {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let rate = match Scalar::deserialize(deserializer)? {
            Scalar::Text(text) => text.trim().trim_end_matches('%').trim_end().parse().ok(),
            Scalar::Flag(_) => None,
        };
        rate.map(Self)
            .ok_or_else(|| D::Error::custom(r#"each of `tax_rates` is a percentage such as "19" or "8.1""#))
    }
}

pub(super) fn percentages<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<BTreeMap<Country, Amount>, D::Error> {
    Ok(BTreeMap::deserialize(deserializer)?
        .into_iter()
        .map(|(country, Percentage(rate))| (country, rate))
        .collect())
}

/// TOML takes the unquoted key `control.period` for a table inside a table.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a translation is text in quotes")]
enum Wording {
    Text(String),
    Nested(BTreeMap<String, Wording>),
}

type Translations = BTreeMap<String, BTreeMap<String, String>>;

pub(super) fn translations<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Translations, D::Error> {
    let mut translations = Translations::new();
    for (language, wordings) in BTreeMap::<String, BTreeMap<String, Wording>>::deserialize(deserializer)? {
        let texts = translations.entry(language).or_default();
        let mut pending: Vec<_> = wordings.into_iter().collect();
        while let Some((key, wording)) = pending.pop() {
            match wording {
                Wording::Nested(inner) => {
                    pending
                        .extend(inner.into_iter().map(|(step, wording)| (format!("{key}.{step}"), wording)));
                }
                Wording::Text(_) if texts.contains_key(&key) => {
                    return Err(D::Error::custom(format!("{} is translated twice", quoted(&key))));
                }
                Wording::Text(text) => _ = texts.insert(key, text),
            }
        }
    }
    Ok(translations)
}
