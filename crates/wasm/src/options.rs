use std::str::FromStr;

use js_sys::{Object, Reflect};
use plancompare_core::Error;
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
        let Some(value) = self.get(name) else { return Ok(None) };
        let refusal =
            || Failure::in_option(name, &format!("must be a whole number from 1 to the limit of {limit}"));
        match value.as_f64() {
            Some(number) if number > f64::from(limit) => Err(refusal().past_limit()),
            Some(number) if number >= 1.0 && number.fract() == 0.0 => Ok(Some(number as u32)),
            _ => Err(refusal()),
        }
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
