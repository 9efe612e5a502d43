//! A [`Catalog`] from any serde format, by way of JSON, so that it passes the checks of `from_json`.

use std::fmt::{self, Display};
use std::rc::Rc;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::tree::Value;
use crate::Catalog;
use crate::json::JsonFile;
use crate::limits::{MAX_INPUT_BYTES, MAX_NESTING};

/// The keys under which serde_json passes an exact number, and toml a date.
const WRAPPERS: [&str; 2] = ["$serde_json::private::Number", "$__toml_private_datetime"];

/// The most digits that a float is sure to have kept.
const FLOAT_DIGITS: usize = 15;

/// Reads a catalog from any self-describing format, with the checks and diagnostics of
/// [`Catalog::from_json`].
///
/// Write amounts as strings. A format may round a bare number before it arrives here, so one of more
/// than 15 digits is unknown.
///
/// ```
/// use plancompare_core::Catalog;
///
/// #[derive(serde::Deserialize)]
/// struct Shop {
///     prices: Catalog,
/// }
///
/// let shop: Shop = serde_json::from_str(r#"{"prices": {"schemaVersion": 1, "plans": [
///     {"id": "pro", "name": "Pro", "checkoutUrl": "javascript:void(0)", "offers": []}]}}"#)?;
/// assert_eq!(shop.prices.plans[0].checkout_url, None);
/// assert_eq!(shop.prices.diagnostics[0].code, "unsafe-link");
///
/// assert!(serde_json::from_str::<Catalog>(r#"{"schemaVersion": 2, "plans": []}"#).is_err());
/// # Ok::<(), serde_json::Error>(())
/// ```
impl<'de> Deserialize<'de> for Catalog {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = AnyValue { depth: 0 }.deserialize(deserializer)?;
        if !matches!(value, Value::Map(_) | Value::List(_)) {
            return Err(Error::custom("expected a plancompare catalog"));
        }
        let mut json = String::new();
        if value.write(&mut json, MAX_INPUT_BYTES).is_err() {
            return Err(Error::custom("the catalog is past the limit of 64 MiB"));
        }
        JsonFile::converted(json).and_then(|file| crate::read::catalog_in(&file)).map_err(Error::custom)
    }
}

#[derive(Clone, Copy)]
struct AnyValue {
    depth: usize,
}

impl AnyValue {
    fn inner(self) -> Self {
        Self { depth: self.depth + 1 }
    }
}

impl<'de> DeserializeSeed<'de> for AnyValue {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        if self.depth > MAX_NESTING {
            return Err(Error::custom("the catalog is past the nesting limit of 128"));
        }
        deserializer.deserialize_any(self)
    }
}

fn text<E>(value: impl Display) -> Result<Value, E> {
    Ok(Value::Text(value.to_string().into()))
}

/// A float's shortest form is what was written, unless that had more digits than a float keeps.
fn float<E>(value: impl Display) -> Result<Value, E> {
    let written = value.to_string();
    let digits = written.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    text(if digits > FLOAT_DIGITS { format!("about {written}") } else { written })
}

impl<'de> Visitor<'de> for AnyValue {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a part of a plancompare catalog")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        self.inner().deserialize(deserializer)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        self.inner().deserialize(deserializer)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(Value::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        text(value)
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        text(value)
    }

    fn visit_i128<E>(self, value: i128) -> Result<Value, E> {
        text(value)
    }

    fn visit_u128<E>(self, value: u128) -> Result<Value, E> {
        text(value)
    }

    fn visit_f32<E>(self, value: f32) -> Result<Value, E> {
        float(value)
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        float(value)
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(Value::Text(value.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self.inner())? {
            items.push(item);
        }
        Ok(Value::List(items.into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let mut fields: Vec<(Rc<str>, Value)> = Vec::new();
        while let Some((key, value)) = map.next_entry_seed(self.inner(), self.inner())? {
            let Value::Text(key) = key else { return Err(Error::custom("a key must be text")) };
            fields.push((key, value));
        }
        match &fields[..] {
            [(key, value)] if WRAPPERS.contains(&&**key) => Ok(value.clone()),
            _ => Ok(Value::Map(fields.into())),
        }
    }
}
