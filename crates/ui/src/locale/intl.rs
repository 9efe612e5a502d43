//! Formatting by JavaScript's `Intl`.

use std::cell::RefCell;
use std::collections::BTreeMap;

use js_sys::{Array, Function, JsString, Object, Reflect};
use plancompare_core::Date;
use wasm_bindgen::JsValue;

use super::{Formats, intl_tag};

/// More than a large page shows at once.
const MAX_REMEMBERED: usize = 2000;

pub(super) struct Intl {
    tag: String,
    /// Making a formatter takes far longer than using one.
    made: RefCell<Vec<(String, JsValue)>>,
    /// Each drawing writes most of the last one's numbers again, and a call into JavaScript is slow.
    written: RefCell<BTreeMap<String, String>>,
}

impl Intl {
    pub(super) fn new(tag: &str) -> Self {
        Self { tag: intl_tag(tag), made: RefCell::default(), written: RefCell::default() }
    }

    #[cfg(all(feature = "ssr", target_arch = "wasm32"))]
    pub(super) fn likeliest_country(&self) -> Option<plancompare_core::Country> {
        let class = Function::from(member(&member(&js_sys::global(), "Intl")?, "Locale")?);
        let locale = Reflect::construct(&class, &Array::of1(&self.tag.as_str().into())).ok()?;
        let likeliest = Function::from(member(&locale, "maximize")?).call0(&locale).ok()?;
        member(&likeliest, "region")?.as_string()?.parse().ok()
    }

    /// `new Intl[class](tag, options)[method](value)`.
    fn call(&self, class: &str, options: &[(&str, &str)], method: &str, value: &JsValue) -> Option<String> {
        let mut key = class.to_owned();
        key.extend(options.iter().map(|(_, value)| *value));
        let known = self.made.borrow().iter().find(|(made, _)| *made == key).map(|(_, it)| it.clone());
        let formatter = match known {
            Some(formatter) => formatter,
            None => {
                let formatter = self.construct(class, options)?;
                self.made.borrow_mut().push((key, formatter.clone()));
                formatter
            }
        };
        Function::from(member(&formatter, method)?).call1(&formatter, value).ok()?.as_string()
    }

    fn construct(&self, class: &str, options: &[(&str, &str)]) -> Option<JsValue> {
        let bag = Object::new();
        for (name, value) in options {
            Reflect::set(&bag, &(*name).into(), &(*value).into()).ok()?;
        }
        // Without "en", a language that the browser lacks would be formatted in the browser's own.
        let tags = Array::of2(&self.tag.as_str().into(), &"en".into());
        let class = Function::from(member(&member(&js_sys::global(), "Intl")?, class)?);
        Reflect::construct(&class, &Array::of2(&tags, &bag)).ok()
    }

    /// `Intl` takes decimal strings exactly, so no digit passes through a float.
    fn decimal(&self, decimal: &str, style: &[(&str, &str)]) -> Option<String> {
        let key = [decimal, style.last().map_or("", |(_, currency)| currency)].join(" ");
        if let Some(text) = self.written.borrow().get(&key) {
            return Some(text.clone());
        }
        let digits = decimal.split_once('.').map_or(0, |(_, fraction)| fraction.len()).to_string();
        let precision = [("minimumFractionDigits", digits.as_str()), ("maximumFractionDigits", &digits)];
        let text = self.call("NumberFormat", &[style, &precision].concat(), "format", &decimal.into())?;
        let mut written = self.written.borrow_mut();
        if written.len() == MAX_REMEMBERED {
            written.clear();
        }
        written.insert(key, text.clone());
        Some(text)
    }
}

fn member(object: &JsValue, name: &str) -> Option<JsValue> {
    Reflect::get(object, &name.into()).ok()
}

impl Formats for Intl {
    fn number(&self, decimal: &str) -> Option<String> {
        self.decimal(decimal, &[])
    }

    fn currency(&self, decimal: &str, code: &str) -> Option<String> {
        self.decimal(decimal, &[("style", "currency"), ("currency", code)])
    }

    fn date(&self, date: Date) -> Option<String> {
        let options = [("dateStyle", "medium"), ("timeZone", "UTC"), ("calendar", "gregory")];
        self.call("DateTimeFormat", &options, "format", &(date.unix_millis() as f64).into())
    }

    fn plural(&self, count: u32) -> Option<String> {
        self.call("PluralRules", &[], "select", &count.into())
    }

    fn country(&self, code: &str) -> Option<String> {
        self.call("DisplayNames", &[("type", "region")], "of", &code.into())
    }

    /// Rust's own would add Unicode's tables to the download.
    fn upper_case(&self, text: &str) -> String {
        JsString::from(text).to_upper_case().into()
    }
}
