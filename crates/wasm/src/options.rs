use std::collections::BTreeMap;
use std::str::FromStr;

use js_sys::{Object, Reflect, Symbol};
use plancompare_core::Error;
use plancompare_core::limits::{MAX_QUANTITY, MAX_USAGE};
use wasm_bindgen::JsValue;

use crate::failure::Failure;

/// A caller's options, read one at a time so that an error can name the one at fault.
pub(crate) struct Options {
    object: Object,
    known: Vec<&'static str>,
}

impl Options {
    pub(crate) fn new(object: Object) -> Self {
        Self { object, known: Vec::new() }
    }

    fn get(&mut self, name: &'static str) -> Option<JsValue> {
        self.known.push(name);
        Reflect::get(&self.object, &name.into()).ok().filter(|value| !value.is_null_or_undefined())
    }

    pub(crate) fn text(&mut self, name: &'static str) -> Result<Option<String>, Failure> {
        let Some(value) = self.get(name) else { return Ok(None) };
        value.as_string().map(Some).ok_or_else(|| Failure::in_option(name, "must be a string"))
    }

    pub(crate) fn parse<T: FromStr<Err = Error>>(
        &mut self,
        name: &'static str,
    ) -> Result<Option<T>, Failure> {
        let parsed = self.text(name)?.map(|text| text.parse::<T>()).transpose();
        parsed.map_err(|error| Failure::in_option(name, error.message()))
    }

    /// A whole number from 1 to `limit`.
    pub(crate) fn count(&mut self, name: &'static str, limit: u32) -> Result<Option<u32>, Failure> {
        self.get(name).map(|value| count(name, &value, limit)).transpose()
    }

    /// `{ sso: true, disk: 3 }`, where `true` sets no quantity and `false` leaves the add-on out.
    pub(crate) fn add_ons(&mut self) -> Result<BTreeMap<String, Option<u32>>, Failure> {
        let mut add_ons = BTreeMap::new();
        for (id, value) in self.entries("addOns", "{ sso: 1, disk: 3 }")? {
            let quantity = match value.as_bool() {
                Some(false) => continue,
                Some(true) => None,
                None => Some(count(&format!("addOns.{id}"), &value, MAX_QUANTITY)?),
            };
            add_ons.insert(id, quantity);
        }
        Ok(add_ons)
    }

    /// `{ storage: 120 }`.
    pub(crate) fn usage(&mut self) -> Result<BTreeMap<String, u64>, Failure> {
        let read = |(meter, value)| {
            whole_number(&format!("usage.{meter}"), &value, 0, MAX_USAGE).map(|used| (meter, used))
        };
        self.entries("usage", "{ storage: 120 }")?.into_iter().map(read).collect()
    }

    /// The fields of a plain object that have a value. A `Map` or an array would read as empty or as indices.
    fn entries(&mut self, name: &'static str, example: &str) -> Result<Vec<(String, JsValue)>, Failure> {
        let Some(value) = self.get(name) else { return Ok(Vec::new()) };
        let is_iterable = || Reflect::has(&value, &Symbol::iterator()).unwrap_or(false);
        let Some(object) = Object::try_from(&value).filter(|_| !is_iterable()) else {
            return Err(Failure::in_option(name, &format!("must be an object such as {example}")));
        };
        let field = |key: JsValue| {
            let value = Reflect::get(object, &key).ok().filter(|value| !value.is_null_or_undefined())?;
            Some((key.as_string()?, value))
        };
        Ok(Object::keys(object).into_iter().filter_map(field).collect())
    }

    /// Refuses any option that was not read: a misspelt one would silently give another price.
    pub(crate) fn finish(self) -> Result<(), Failure> {
        let mut names = Object::keys(&self.object).into_iter().filter_map(|name| name.as_string());
        match names.find(|name| !self.known.contains(&name.as_str())) {
            Some(name) => Err(Failure::in_option(&name, &format!("not one of {}", self.known.join(", ")))),
            None => Ok(()),
        }
    }
}

fn count(name: &str, value: &JsValue, limit: u32) -> Result<u32, Failure> {
    whole_number(name, value, 1, limit.into()).map(|number| number as u32)
}

/// Every limit is below 2^53, so JavaScript holds the number exactly.
fn whole_number(name: &str, value: &JsValue, least: u64, limit: u64) -> Result<u64, Failure> {
    let refusal =
        || Failure::in_option(name, &format!("must be a whole number from {least} to the limit of {limit}"));
    match value.as_f64() {
        Some(number) if number > limit as f64 => Err(refusal().past_limit()),
        Some(number) if number >= least as f64 && number.fract() == 0.0 => Ok(number as u64),
        _ => Err(refusal()),
    }
}
