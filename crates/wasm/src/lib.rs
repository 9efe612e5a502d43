//! The npm API over plancompare-core. Conversion only: `npm/src/index.ts` is its public face.

mod failure;
mod options;
mod output;

use js_sys::{Object, Uint8Array};
use plancompare_core::limits::{MAX_INPUT_BYTES, MAX_MONTHS, MAX_QUANTITY};
use plancompare_core::{self as core, Catalog, CompareOptions, Date, Input, QuoteOptions};
use wasm_bindgen::prelude::*;

use crate::failure::Failure;
use crate::options::Options;
use crate::output::to_js;

/// Smaller and quicker than the default.
#[cfg(target_arch = "wasm32")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

#[wasm_bindgen]
pub fn normalize(inputs: Vec<Uint8Array>, options: Object) -> Result<JsValue, Failure> {
    let mut options = Options::new(options);
    let mut settings = core::Options::default();
    settings.vendor = options.parse("vendor")?;
    settings.source = options.text("source")?;
    settings.assume_currency = options.parse("assumeCurrency")?.unwrap_or_default();
    options.finish()?;
    to_js(&read(&inputs, "", &settings)?)
}

#[wasm_bindgen]
pub fn compare(catalog: Vec<Uint8Array>, options: Object) -> Result<JsValue, Failure> {
    let mut options = Options::new(options);
    let mut settings = CompareOptions::new(day_or_today(&mut options, "today")?);
    settings.period = options.parse("period")?;
    settings.currency = options.parse("currency")?;
    settings.country = options.parse("country")?;
    settings.quantity = options.count("quantity", MAX_QUANTITY)?.unwrap_or(settings.quantity);
    settings.months = options.count("months", MAX_MONTHS)?.unwrap_or(settings.months);
    settings.current = options.text("current")?;
    settings.highlight = options.text("highlight")?;
    settings.add_ons = options.add_ons()?;
    settings.usage = options.usage()?;
    settings.tab = options.text("tab")?;
    options.finish()?;
    to_js(&core::compare(&read(&catalog, "", &Default::default())?, &settings)?)
}

#[wasm_bindgen]
pub fn quote(catalog: Vec<Uint8Array>, options: Object) -> Result<JsValue, Failure> {
    let mut options = Options::new(options);
    let (plan, months) = (options.text("plan")?, options.count("months", MAX_MONTHS)?);
    let mut settings = QuoteOptions::new(day_or_today(&mut options, "start")?, 0);
    settings.quantity = options.count("quantity", MAX_QUANTITY)?;
    settings.currency = options.parse("currency")?;
    settings.country = options.parse("country")?;
    settings.add_ons = options.add_ons()?;
    settings.usage = options.usage()?;
    options.finish()?;
    let plan = plan.ok_or_else(|| Failure::in_option("plan", "name the plan to quote"))?;
    settings.months = months.ok_or_else(|| Failure::in_option("months", "say how many months to quote"))?;
    let catalog = read(&catalog, "", &Default::default())?;
    catalog.check_meters(&settings.usage)?;
    to_js(&core::quote(catalog.find(&plan)?, &settings)?)
}

#[wasm_bindgen]
pub fn diff(before: Vec<Uint8Array>, after: Vec<Uint8Array>, options: Object) -> Result<JsValue, Failure> {
    let mut options = Options::new(options);
    let today = day_or_today(&mut options, "today")?;
    options.finish()?;
    let settings = core::Options::default();
    to_js(&core::diff(&read(&before, "before", &settings)?, &read(&after, "after", &settings)?, today))
}

/// `name` is what messages call a lone input; several are called by their index.
fn read(arrays: &[Uint8Array], name: &str, options: &core::Options) -> Result<Catalog, Failure> {
    // Wasm memory never shrinks, so no more is copied than the core needs to see that it is too much.
    let mut room = MAX_INPUT_BYTES as u32 + 1;
    let mut files = Vec::new();
    for (index, array) in arrays.iter().enumerate() {
        let length = array.length().min(room);
        room -= length;
        let name = if arrays.len() == 1 { name.to_owned() } else { format!("{name}[{index}]") };
        files.push((name, array.subarray(0, length).to_vec()));
    }
    let inputs: Vec<_> = files.iter().map(|(name, bytes)| Input { name, bytes }).collect();
    Ok(core::normalize(&inputs, options)?)
}

fn day_or_today(options: &mut Options, name: &'static str) -> Result<Date, Failure> {
    let day = options.parse(name)?.or_else(|| Date::from_unix_millis(js_sys::Date::now() as i64));
    day.ok_or_else(|| Failure::in_option(name, "the clock is past the year 9999, so give a date"))
}
