//! Every public type of a69c5ca, with its traits, fields and variants. The compiler is the test.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::str::FromStr;

use plancompare_core::curves::{
    BreakEven, Cost, Crossover, LeftOut, QuantityChart, QuantitySeries, Scenario, TimeChart, TimeSeries,
};
use plancompare_core::*;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

macro_rules! traits {
    ($($type:ty: $($trait:path),+;)+) => {$(
        const _: () = {
            const fn check<T: Send + Sync $(+ $trait)+>() {}
            check::<$type>();
        };
    )+};
}

macro_rules! fields {
    ($($type:ty { $($field:ident: $field_type:ty),+ })+) => {$(
        const _: fn(&$type) = |value| { $(let _: &$field_type = &value.$field;)+ };
    )+};
}

traits! {
    Amount: Copy, FromStr, Display, Ord, Serialize, DeserializeOwned, Debug, JsonSchema;
    AssumedCurrency: Debug, Clone, Default, Eq, FromStr;
    BreakEven: Debug, Copy, Eq;
    Breakdown: Debug, Clone, Eq;
    Catalog: Debug, Clone, Eq, Serialize, Default, JsonSchema;
    Change: Debug, Clone, Eq, Serialize, JsonSchema;
    ChangeKind: Debug, Copy, Eq, Serialize, JsonSchema;
    Charge: Debug, Copy, Eq, Serialize, JsonSchema;
    ChargeKind: Debug, Copy, Eq;
    Check: Debug, Copy, Hash, Ord, Serialize;
    Checkout: Debug, Copy, Hash, Ord, Serialize, Display, JsonSchema;
    Column<'static>: Debug, Clone, Eq, Serialize, JsonSchema;
    ColumnKind: Debug, Copy, Eq, DeserializeOwned;
    CompareOptions: Debug, Clone, Eq;
    Comparison<'static>: Debug, Clone, Eq, Serialize, JsonSchema;
    Cost: Debug, Copy, Eq;
    Country: Copy, Hash, Ord, FromStr, Display, Serialize, DeserializeOwned, Debug, JsonSchema;
    Crossover: Debug, Copy, Eq;
    Curation: Debug, Clone, Default, Eq, DeserializeOwned;
    Currency: Copy, Hash, Ord, FromStr, Display, Serialize, DeserializeOwned, Debug, JsonSchema;
    Date: Copy, Hash, Ord, FromStr, Display, Serialize, DeserializeOwned, Debug, JsonSchema;
    Diagnostic: Debug, Clone, Eq, Serialize, Display, JsonSchema;
    Diff: Debug, Clone, Eq, Serialize, JsonSchema;
    Direction: Debug, Copy, Eq, Serialize, JsonSchema;
    Entry<'static>: Debug, Clone, Eq, Serialize, JsonSchema;
    Error: Debug, Clone, Eq, Display, std::error::Error;
    Explained: Debug, Clone, Eq;
    ExtraColumn: Debug, Clone, Eq, DeserializeOwned;
    Feature: Debug, Clone, Eq, Serialize, JsonSchema;
    FeatureRow<'static>: Debug, Clone, Eq;
    FeatureSetting: Debug, Clone, Eq, DeserializeOwned;
    FeatureValue: Debug, Clone, Eq, Serialize, DeserializeOwned, Default, JsonSchema;
    Finding: Debug, Clone, Eq, Serialize;
    Input<'static>: Debug, Copy;
    LeftOut: Debug, Copy, Eq;
    Line: Debug, Copy, Eq;
    LineKind: Debug, Copy, Eq;
    Lowest<'static>: Debug, Clone, Eq, Serialize, JsonSchema;
    Offer: Debug, Clone, Eq, Serialize, JsonSchema;
    Options: Debug, Clone, Default, Eq;
    Origin: Debug, Clone, Eq;
    PackageRounding: Debug, Copy, Hash, Ord, Serialize, Display, JsonSchema;
    Period: Debug, Copy, Eq, Hash, Serialize, FromStr, Display, JsonSchema;
    Phase: Debug, Clone, Eq, Serialize, JsonSchema;
    PhaseKind: Debug, Copy, Hash, Ord, Serialize, Display, JsonSchema;
    Plan: Debug, Clone, Eq, Serialize, JsonSchema;
    PlanSettings: Debug, Clone, Default, Eq, DeserializeOwned;
    Presentation: Debug, Clone, Default, Eq, Serialize, JsonSchema;
    Price: Debug, Clone, Eq, Serialize, JsonSchema;
    QuantityChart: Debug, Clone, Eq;
    QuantityRange: Debug, Copy, Eq, Serialize, JsonSchema;
    QuantitySeries: Debug, Clone, Eq;
    Quote: Debug, Clone, Eq, Serialize, JsonSchema;
    QuoteOptions: Debug, Clone, Eq;
    Relation: Debug, Copy, Eq, Serialize, JsonSchema;
    Saving: Debug, Copy, Eq, Serialize, JsonSchema;
    Scenario: Debug, Clone, Eq;
    Severity: Debug, Copy, Hash, Ord, Serialize, Display, JsonSchema;
    Span: Debug, Clone, Eq;
    Status: Debug, Copy, Hash, Ord, Serialize, Display, JsonSchema, Default;
    Tax: Debug, Copy, Hash, Ord, Serialize, Display, JsonSchema, Default;
    Text<'static>: Debug, Clone, Eq;
    Tier: Debug, Copy, Eq, Serialize, JsonSchema;
    TimeChart: Debug, Clone, Eq;
    TimeSeries: Debug, Clone, Eq;
    Topic: Debug, Copy, Eq, Hash;
    Unit: Debug, Copy, Hash, Ord, Serialize, Display, JsonSchema;
    Unmatched: Debug, Clone, Eq, Display;
    Vendor: Debug, Copy, Hash, Ord, Serialize, Display, FromStr, JsonSchema;
}

fields! {
    BreakEven { cheaper: usize, than: usize, date: Date, month: u32, until: Option<Date>,
        lasting_from_month: Option<u32> }
    Breakdown { lines: Vec<Line>, total: Amount }
    Catalog { plans: Vec<Plan>, diagnostics: Vec<Diagnostic>, stale_since: Option<Date> }
    Change { kind: ChangeKind, source: String, plan_id: String, name: String, currency: Option<Currency>,
        countries: Vec<Country>, before: Option<String>, after: Option<String>, old_amount: Option<Amount>,
        new_amount: Option<Amount>, direction: Option<Direction>, percent: Option<u32>, message: String }
    Charge { date: Date, amount: Option<Amount>, currency: Option<Currency>, kind: ChargeKind }
    Column<'static> { title: String, entries: Vec<Entry<'static>>, shown: usize, highlighted: bool,
        relation: Option<Relation> }
    CompareOptions { today: Date, period: Option<Period>, currency: Option<Currency>,
        country: Option<Country>, quantity: u32, months: u32, current: Option<String>,
        highlight: Option<String> }
    Comparison<'static> { periods: Vec<Period>, period: Option<Period>, currencies: Vec<Currency>,
        countries: Vec<Country>, columns: Vec<Column<'static>>, lowest: Vec<Lowest<'static>> }
    Crossover { cheaper: usize, than: usize, quantity: u32 }
    Curation { plans: Option<Vec<String>>, highlight: Option<String>, button_text: Option<String>,
        checkout_url: Option<String>, group: BTreeMap<String, PlanSettings>,
        plan: BTreeMap<String, PlanSettings>, column: Vec<ExtraColumn> }
    Diagnostic { severity: Severity, code: Cow<'static, str>, input: Option<String>, path: String,
        plan_id: Option<String>, message: Cow<'static, str> }
    Diff { changes: Vec<Change> }
    Entry<'static> { plan: &'static Plan, offer: Option<&'static Offer>, period: Option<Period>,
        quantity: u32, amount: Option<Amount>, per_month: Option<Amount>, saving: Option<Saving>,
        current: bool }
    Explained { catalog: Catalog, texts: Vec<String>, origins: Vec<Origin>, diagnostic_spans: Vec<Span> }
    ExtraColumn { kind: ColumnKind, name: String, url: String, description: Option<String>,
        badge: Option<String>, button_text: Option<String>, features: Option<Vec<FeatureSetting>> }
    Feature { key: String, label: String, value: FeatureValue, section: Option<String> }
    FeatureRow<'static> { key: &'static str, label: &'static str, section: Option<&'static str>,
        values: Vec<Option<&'static FeatureValue>> }
    Finding { severity: Severity, check: Check, source: String, plan_id: String, message: String }
    Input<'static> { name: &'static str, bytes: &'static [u8] }
    Line { kind: LineKind, first: u64, last: u64, count: u64, rate: Amount, amount: Amount }
    Lowest<'static> { currency: Currency, plan: &'static Plan, per_month: Amount }
    Offer { currency: Option<Currency>, countries: Vec<Country>, tax: Tax, tax_rate: Option<Amount>,
        setup_fee: Option<Price>, phases: Vec<Phase>, ends_on: Option<Date> }
    Options { vendor: Option<Vendor>, source: Option<String>, assume_currency: AssumedCurrency }
    Origin { record: Span, fields: Vec<(Topic, Span)> }
    Period { count: u32, unit: Unit }
    Phase { kind: PhaseKind, period: Option<Period>, cycles: Option<u32>, minimum_cycles: Option<u32>,
        currency: Option<Currency>, price: Price }
    Plan { id: String, source: String, vendor: Vendor, group: String, name: String,
        description: Option<String>, status: Status, available_from: Option<Date>,
        available_until: Option<Date>, checkout_url: Option<String>, unit_label: Option<String>,
        quantity: Option<QuantityRange>, features: Vec<Feature>, offers: Vec<Offer>,
        presentation: Option<Box<Presentation>> }
    PlanSettings { name: Option<String>, description: Option<String>, group: Option<String>,
        badge: Option<String>, button_text: Option<String>, checkout_url: Option<String>,
        features: Option<Vec<FeatureSetting>>, unit_label: Option<String>, trial_price: Option<Amount>,
        intro_price: Option<Amount>, setup_fee: Option<Amount>, tax_included: Option<bool> }
    Presentation { badge: Option<String>, button_text: Option<String>, highlighted: bool,
        checkout: Option<Checkout>, checkout_template: Option<String> }
    QuantityChart { quantities: Vec<u32>, series: Vec<QuantitySeries>, left_out: Vec<(usize, LeftOut)>,
        crossovers: Vec<Crossover> }
    QuantityRange { min: u32, max: Option<u32> }
    QuantitySeries { plan: usize, costs: Vec<Cost>, ends_on: Option<Date> }
    Quote { currency: Option<Currency>, total: Amount, exact: bool, charges: Vec<Charge>, tax: Option<Tax>,
        tax_rate: Option<Amount>, ends_on: Option<Date> }
    QuoteOptions { start: Date, months: u32, quantity: Option<u32>, currency: Option<Currency>,
        country: Option<Country> }
    Saving { percent: u32, amount: Amount, against: Period }
    Scenario { start: Date, months: u32, quantity: u32, currency: Option<Currency>,
        country: Option<Country>, rates: BTreeMap<Currency, Amount> }
    Span { input: usize, range: Range<usize> }
    Text<'static> { content: Cow<'static, str>, is_windows_1252: bool }
    Tier { up_to: Option<u64>, unit_amount: Option<Amount>, flat_amount: Option<Amount>,
        package_size: Option<u64> }
    TimeChart { series: Vec<TimeSeries>, left_out: Vec<(usize, LeftOut)>, break_evens: Vec<BreakEven>,
        lowest: Vec<usize> }
    TimeSeries { plan: usize, quantity: u32, steps: Vec<(Date, Amount)>, unknown_from: Option<Date>,
        ends_on: Option<Date> }
    Unmatched { setting: String, message: String }
}

// With no wildcard, a match or a literal also shows that the type has not grown.
const _: fn(Input<'static>) -> Input<'static> = |it| Input { name: it.name, bytes: it.bytes };
const _: fn(Period) -> Period = |it| Period { count: it.count, unit: it.unit };
const _: fn(QuantityRange) -> QuantityRange = |it| QuantityRange { min: it.min, max: it.max };
const _: fn(&ChangeKind) -> bool = |it| {
    matches!(
        it,
        ChangeKind::Added
            | ChangeKind::Withdrawn
            | ChangeKind::Replaced
            | ChangeKind::OfferAdded
            | ChangeKind::OfferWithdrawn
            | ChangeKind::Price
            | ChangeKind::Currency
            | ChangeKind::Period
            | ChangeKind::Trial
            | ChangeKind::Intro
            | ChangeKind::SetupFee
            | ChangeKind::Term
            | ChangeKind::Tax
            | ChangeKind::Quantity
            | ChangeKind::Feature
            | ChangeKind::Name
            | ChangeKind::Availability
            | ChangeKind::Checkout
    )
};
const _: fn(&ChargeKind) -> bool = |it| matches!(it, ChargeKind::SetupFee | ChargeKind::Phase(_));
const _: fn(&Check) -> bool = |it| {
    matches!(
        it,
        Check::LongerPeriodDearer
            | Check::MoreCostsLess
            | Check::MissingPeriod
            | Check::MissingCurrency
            | Check::DuplicatePlan
            | Check::PastEndDate
            | Check::NoCheckout
    )
};
const _: fn(&Checkout) -> bool = |it| matches!(it, Checkout::Order | Checkout::Grant);
const _: fn(&ColumnKind) -> bool = |it| matches!(it, ColumnKind::Free | ColumnKind::Contact);
const _: fn(&Cost) = |it| match it {
    Cost::Known(_) | Cost::Unknown | Cost::Unavailable => (),
};
const _: fn(&Direction) = |it| match it {
    Direction::Up | Direction::Down => (),
};
const _: fn(&FeatureSetting) -> bool = |it| {
    matches!(
        it,
        FeatureSetting::Label(_) | FeatureSetting::Detailed { label: _, value: _, key: _, section: _ }
    )
};
const _: fn(&FeatureValue) = |it| match it {
    FeatureValue::Flag(_) | FeatureValue::Text(_) => (),
};
const _: fn(&LeftOut) -> bool =
    |it| matches!(it, LeftOut::NotOffered | LeftOut::NoCurrency | LeftOut::NoRate(_));
const _: fn(&LineKind) -> bool =
    |it| matches!(it, LineKind::Flat | LineKind::Units | LineKind::Packages(_) | LineKind::Included);
const _: fn(&PackageRounding) -> bool = |it| matches!(it, PackageRounding::Up | PackageRounding::Down);
const _: fn(&PhaseKind) -> bool = |it| matches!(it, PhaseKind::Trial | PhaseKind::Intro | PhaseKind::Regular);
const _: fn(&Price) -> bool = |it| {
    matches!(
        it,
        Price::Flat { amount: _ }
            | Price::PerUnit { amount: _ }
            | Price::Graduated { tiers: _ }
            | Price::Volume { tiers: _ }
            | Price::GraduatedPackage { tiers: _ }
            | Price::VolumePackage { tiers: _ }
            | Price::Package { amount: _, size: _, round: _ }
            | Price::IncludedUnits { units: _, price: _ }
            | Price::Metered { price: _ }
            | Price::PayWhatYouWant { minimum: _, maximum: _, suggested: _ }
            | Price::Variable { starting_amount: _ }
            | Price::Unknown
    )
};
const _: fn(&Relation) -> bool =
    |it| matches!(it, Relation::Current | Relation::Upgrade | Relation::Downgrade);
const _: fn(&Severity) -> bool = |it| matches!(it, Severity::Info | Severity::Warning | Severity::Error);
const _: fn(&Status) -> bool = |it| matches!(it, Status::Active | Status::Inactive | Status::Unknown);
const _: fn(&Tax) -> bool = |it| matches!(it, Tax::Inclusive | Tax::Exclusive | Tax::Unknown);
const _: fn(&Topic) -> bool = |it| {
    matches!(
        it,
        Topic::Price | Topic::Currency | Topic::Period | Topic::Trial | Topic::SetupFee | Topic::Status
    )
};
const _: fn(&Unit) -> bool =
    |it| matches!(it, Unit::Hour | Unit::Day | Unit::Week | Unit::Month | Unit::Year | Unit::Unknown);
const _: fn(&Vendor) -> bool = |it| {
    matches!(
        it,
        Vendor::AscendOtt
            | Vendor::Pabbly
            | Vendor::GatePay
            | Vendor::OpenPay
            | Vendor::Stripe
            | Vendor::Paddle
            | Vendor::Chargebee
            | Vendor::Recurly
            | Vendor::PayPal
            | Vendor::Razorpay
            | Vendor::LemonSqueezy
            | Vendor::Paystack
            | Vendor::Custom
    )
};
