//! Plans side by side: columns, periods, equivalents, savings and the lowest cost.

mod allowance;
mod columns;
mod controls;
mod entry;
mod features;
mod options;
mod order;
mod purchase_options;
mod ranking;
mod saving;
mod summary;

use serde::Serialize;

pub use controls::{AddOnChoice, MeterChoice, QuantityChoice};
pub use entry::Entry;
#[cfg(feature = "schema")]
use entry::PlanName;
use entry::name_plan;
pub use features::{Cell, FeatureRow};
pub use options::CompareOptions;
pub(crate) use ranking::stays_below;
pub use summary::{Summary, SummaryLine};

use crate::billing::{check_months, check_quantity, check_usage};
use crate::{Amount, Catalog, Choices, Country, Currency, Date, Error, Period, Plan, Trials, sort};

/// The plans on sale, arranged for a table.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Comparison<'a> {
    /// The periods to switch between, shortest first.
    pub periods: Vec<Period>,
    /// The one of them that is shown.
    pub period: Option<Period>,
    /// Every currency on offer, in alphabetical order.
    pub currencies: Vec<Currency>,
    /// Every country with a price of its own, in alphabetical order.
    pub countries: Vec<Country>,
    /// In the catalog's order, or by each plan's `order` where it has one.
    pub columns: Vec<Column<'a>>,
    /// The cheapest plan of known cost in each currency, unless tax that is not stated could change that.
    pub lowest: Vec<Lowest<'a>>,
    /// The index of the column that costs least for the usage given, where that can be told.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cheapest: Option<usize>,
    /// The quantity to ask for, where any plan is sold by it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<QuantityChoice<'a>>,
    /// The meters that change a price here.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub meters: Vec<MeterChoice<'a>>,
    /// The add-ons that any plan shown can have.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub add_ons: Vec<AddOnChoice<'a>>,
    /// The audiences to switch between.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tabs: Vec<&'a str>,
    /// The one of them that is shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tab: Option<&'a str>,
}

/// One product, at each period and volume that it is sold for.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Column<'a> {
    /// The plans' name, without its period word where there are several.
    pub title: String,
    /// Shortest period first, but purchase options in the catalog's order; never empty.
    pub entries: Vec<Entry<'a>>,
    /// The index of the entry to show: the one nearest to the chosen period, currency and usage.
    pub shown: usize,
    /// Whether it stands out.
    pub highlighted: bool,
    /// How it stands to the shopper's present plan, where that can be told.
    pub relation: Option<Relation>,
}

/// What a longer period saves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Saving {
    /// Rounded down; at least 1.
    pub percent: u32,
    /// Over one of the longer periods, rounded down.
    pub amount: Amount,
    /// The period that it is measured against.
    pub against: Period,
}

/// How a column stands to the shopper's present plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Relation {
    /// It holds the present plan, perhaps at another period than the one shown.
    Current,
    /// It costs more for the same time.
    Upgrade,
    /// It costs less for the same time.
    Downgrade,
}

/// The cheapest plan in a currency.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Lowest<'a> {
    /// The currency.
    pub currency: Currency,
    /// The plan.
    #[serde(flatten, serialize_with = "name_plan")]
    #[cfg_attr(feature = "schema", schemars(with = "PlanName"))]
    pub plan: &'a Plan,
    /// Its whole cost, with fees, trials and any commitment, per month of the horizon that it covers; rounded.
    pub per_month: Amount,
}

impl<'a> Column<'a> {
    /// The entry to show.
    pub fn entry(&self) -> &Entry<'a> {
        &self.entries[self.shown]
    }
}

impl Comparison<'_> {
    /// The largest saving of any plan billed at `period`, for a label such as "save up to 20%".
    pub fn best_saving(&self, period: Period) -> Option<u32> {
        let period = period.canonical();
        let shown = self.columns.iter().filter_map(|column| {
            let covers = &column.entry().plan.covers;
            let at_period =
                || column.entries.iter().filter(|it| it.period == Some(period) && it.plan.covers == *covers);
            at_period().find(|entry| entry.currency() == column.entry().currency()).or(at_period().next())
        });
        shown.filter_map(|entry| Some(entry.saving?.percent)).max()
    }
}

/// Arranges the plans that are on sale.
///
/// ```
/// use plancompare_core::{Catalog, CompareOptions, Period, compare};
///
/// let plan = |name: &str, unit: &str, amount: &str| format!(
///     r#"{{"id": "{unit}", "name": "{name}", "offers": [{{"currency": "EUR", "phases": [{{"kind": "regular",
///         "period": {{"count": 1, "unit": "{unit}"}}, "price": {{"model": "flat", "amount": "{amount}"}}}}]}}]}}"#
/// );
/// let plans = [plan("Pro Monthly", "month", "14"), plan("Pro Yearly", "year", "96")].join(",");
/// let catalog = Catalog::from_json(format!(r#"{{"schemaVersion": 1, "plans": [{plans}]}}"#))?;
///
/// let mut options = CompareOptions::new("2027-01-01".parse()?);
/// options.period = Some(Period::YEAR);
/// let comparison = compare(&catalog, &options)?;
///
/// let pro = &comparison.columns[0];
/// assert_eq!(pro.title, "Pro");
/// assert_eq!(pro.entry().per_month.unwrap().to_string(), "8.00");
/// assert_eq!(pro.entry().saving.unwrap().percent, 42); // 42.86, rounded down
/// # Ok::<(), plancompare_core::Error>(())
/// ```
pub fn compare<'a>(catalog: &'a Catalog, options: &CompareOptions) -> Result<Comparison<'a>, Error> {
    check_quantity(options.quantity)?;
    check_months(options.months)?;
    check_usage(&options.usage)?;
    let current = named(catalog, options.current.as_deref(), options)?;
    let highlight = named(catalog, options.highlight.as_deref(), options)?;
    let is_among = |plans: &[&Plan], plan: &Plan| plans.iter().any(|it| std::ptr::eq(*it, plan));

    let mut plans: Vec<_> = catalog.plans.iter().filter(|plan| plan.is_listed(options.today)).collect();
    let (tabs, tab) = controls::tabs(&plans, current.first().copied(), options)?;
    plans.retain(|plan| tab.is_none() || controls::tab_of(plan).is_none_or(|own| Some(own) == tab));
    let quantity = controls::quantity(&plans, options);
    let mut meters = controls::meters(&plans, options)?;
    let is_subscriber = options.current.is_some() && is_subscription(&current, options.today);
    let mut choices = Choices {
        currency: options.currency,
        country: options.country,
        quantity: Some(quantity.as_ref().map_or(options.quantity, |quantity| quantity.value)),
        trials: if options.current.is_some() { Trials::None } else { Trials::Promised },
        ..Choices::new(options.today)
    };
    choices.usage.extend(meters.iter().filter_map(|meter| Some((meter.id.to_owned(), meter.value?))));
    let chosen = controls::allowed_add_ons(&plans, options)?;
    choices
        .add_ons
        .extend(chosen.iter().filter_map(|it| Some((it.id.clone(), *options.add_ons.get(&it.id)?))));
    let entry = |plan: &'a Plan| {
        let is_counted = quantity.is_none() || plan.is_sold_by_quantity();
        let mut entry = match is_among(&current, plan) {
            true => Entry::for_holder(plan, &choices, is_counted),
            false if is_subscriber => Entry::for_subscriber(plan, &choices, is_counted),
            false => Entry::new(plan, &choices, is_counted),
        };
        entry.missing_add_ons.retain(|id| !chosen.iter().any(|it| it.id == *id && it.is_included_in(plan)));
        entry
    };

    let mut columns = columns::arrange(plans.iter().copied().map(entry).collect());
    if options.interactive {
        columns = purchase_options::join(columns);
    }
    order::apply(&mut columns);
    let (periods, most_common) = columns::periods(&columns);
    let wanted = options.period.map(Period::canonical).filter(|period| periods.contains(period));
    let period = wanted.or(most_common);
    let current = current.first().copied().map(entry);
    for column in &mut columns {
        column.shown = if column.has_options() {
            purchase_options::shown(column, options)
        } else {
            columns::nearest(column, period, options)
        };
        column.highlighted = column.entries.iter().any(|entry| match highlight[..] {
            [] => entry.plan.presentation.as_ref().is_some_and(|shown| shown.highlighted),
            _ => is_among(&highlight, entry.plan),
        });
        column.relation = current.as_ref().and_then(|current| ranking::relation(column, current));
    }
    controls::keep_billed(&mut meters, &columns);
    let offers =
        || plans.iter().flat_map(|plan| &plan.offers).filter(|offer| !offer.has_ended(options.today));
    Ok(Comparison {
        periods,
        period,
        currencies: sort::distinct(offers().filter_map(|offer| offer.currency)),
        countries: sort::distinct(offers().flat_map(|offer| offer.countries.iter().copied())),
        lowest: ranking::lowest(&columns, wanted.is_some(), &choices, options.months),
        cheapest: ranking::cheapest(&columns, &choices, options.months),
        add_ons: controls::add_ons(&columns, &choices),
        columns,
        quantity,
        meters,
        tabs,
        tab,
    })
}

/// Whether the shopper's present plan is paid for again and again. One that the catalog lacks may be.
fn is_subscription(current: &[&Plan], today: Date) -> bool {
    let is_billed = |plan: &&Plan| {
        let terms = Entry::new(plan, &Choices::new(today), false).terms;
        terms.is_none_or(|terms| terms.recurs() && !terms.free)
    };
    current.is_empty() || current.iter().any(is_billed)
}

/// The plan with this name, or else the plans of the group with it.
fn named<'a>(
    catalog: &'a Catalog,
    name: Option<&str>,
    options: &CompareOptions,
) -> Result<Vec<&'a Plan>, Error> {
    let Some(name) = name else { return Ok(Vec::new()) };
    match catalog.find(name) {
        Ok(plan) => Ok(vec![plan]),
        Err(error) if error.code() == "ambiguous-plan" && !options.interactive => Err(error),
        Err(error) if error.code() == "ambiguous-plan" => Ok(Vec::new()),
        Err(_) => {
            Ok(catalog.plans.iter().filter(|plan| plan.is_in_group(name)).take(columns::MAX_GROUP).collect())
        }
    }
}
