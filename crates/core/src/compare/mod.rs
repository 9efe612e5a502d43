//! Plans side by side: columns, periods, equivalents, savings and the lowest cost.

mod columns;
mod cost;
mod features;

use serde::{Serialize, Serializer};

pub use features::FeatureRow;

use crate::quote::{check_months, check_quantity};
use crate::{Amount, Catalog, Country, Currency, Date, Error, Offer, Period, Phase, Plan};

/// A shopper's choices.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompareOptions {
    /// Decides which plans are on sale.
    pub today: Date,
    /// The period to show; unless set, the one that most columns have.
    pub period: Option<Period>,
    /// Picks among each plan's offers, and never relabels one.
    pub currency: Option<Currency>,
    /// Picks among each plan's offers.
    pub country: Option<Country>,
    /// The units wanted.
    pub quantity: u32,
    /// The horizon over which the lowest cost is found.
    pub months: u32,
    /// The shopper's present plan. A name that fits no plan marks nothing.
    pub current: Option<String>,
    /// The plan whose column stands out, in place of the catalog's own choice.
    pub highlight: Option<String>,
}

impl CompareOptions {
    /// One unit of each plan's default offer, over twelve months.
    pub fn new(today: Date) -> Self {
        Self {
            today,
            period: None,
            currency: None,
            country: None,
            quantity: 1,
            months: 12,
            current: None,
            highlight: None,
        }
    }
}

/// The plans on sale, arranged for a table.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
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
    /// In the catalog's order.
    pub columns: Vec<Column<'a>>,
    /// The cheapest plan of known cost in each currency; currencies are never ranked against each other.
    pub lowest: Vec<Lowest<'a>>,
}

/// One product, at each period that it is sold for.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Column<'a> {
    /// The plans' name, without its period word where there are several.
    pub title: String,
    /// Shortest period first; never empty.
    pub entries: Vec<Entry<'a>>,
    /// The index of the entry to show: the one nearest to the chosen period and currency.
    pub shown: usize,
    /// Whether it stands out.
    pub highlighted: bool,
    /// How it stands to the shopper's present plan, where that can be told.
    pub relation: Option<Relation>,
}

/// One plan, priced for the shopper.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Entry<'a> {
    /// The plan.
    #[serde(flatten, serialize_with = "name_plan")]
    #[cfg_attr(feature = "schema", schemars(with = "PlanName"))]
    pub plan: &'a Plan,
    /// The offer for the shopper's currency and country; `null` in a "contact us" column.
    pub offer: Option<&'a Offer>,
    /// The regular period in its largest whole unit; `null` for a purchase for good.
    pub period: Option<Period>,
    /// The quantity priced: the nearest to the one wanted that the plan allows.
    pub quantity: u32,
    /// One regular charge, which is the headline; `null` where it is unknown.
    pub amount: Option<Amount>,
    /// The regular charge as a rounded monthly equivalent; `null` for a monthly plan and one paid once.
    pub per_month: Option<Amount>,
    /// What it saves against the same product's shortest period.
    pub saving: Option<Saving>,
    /// Whether it is the shopper's present plan.
    pub current: bool,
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
    /// Its whole cost, fees and trials included, per month of the horizon that it covers; rounded.
    pub per_month: Amount,
}

#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
struct PlanName<'a> {
    /// The plan's id.
    plan_id: &'a str,
    /// The plan's source.
    source: &'a str,
    /// The plan's name.
    name: &'a str,
}

fn name_plan<S: Serializer>(plan: &&Plan, serializer: S) -> Result<S::Ok, S::Error> {
    PlanName { plan_id: &plan.id, source: &plan.source, name: &plan.name }.serialize(serializer)
}

impl<'a> Entry<'a> {
    fn new(plan: &'a Plan, options: &CompareOptions) -> Self {
        let offer = plan.offer_for(options.currency, options.country);
        let regular = offer.and_then(Offer::regular);
        let quantity = plan.nearest_quantity(options.quantity);
        let mut entry = Self {
            plan,
            offer,
            period: regular.and_then(|phase| phase.period).map(Period::canonical),
            quantity,
            amount: regular.and_then(|phase| phase.price.total(quantity)),
            per_month: None,
            saving: None,
            current: false,
        };
        entry.per_month = cost::monthly_equivalent(&entry);
        entry
    }

    /// The phase whose price is the headline.
    pub fn regular(&self) -> Option<&'a Phase> {
        self.offer?.regular()
    }

    /// The currency of the headline.
    pub fn currency(&self) -> Option<Currency> {
        self.regular()?.currency.or(self.offer?.currency)
    }

    fn length(&self) -> Option<u64> {
        self.period?.length()
    }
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
            let at_period = || column.entries.iter().filter(|entry| entry.period == Some(period));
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
    let named = |name: &Option<String>| match name.as_deref().map(|name| catalog.find(name)) {
        Some(Err(error)) if error.code() == "ambiguous-plan" => Err(error),
        found => Ok(found.and_then(Result::ok)),
    };
    let (current, highlight) = (named(&options.current)?, named(&options.highlight)?);

    let (mut currencies, mut countries) = (Vec::new(), Vec::new());
    let mut entries = Vec::new();
    for plan in catalog.plans.iter().filter(|plan| plan.is_on_sale(options.today)) {
        for offer in &plan.offers {
            offer.currency.into_iter().for_each(|currency| insert_sorted(&mut currencies, currency));
            offer.countries.iter().for_each(|&country| insert_sorted(&mut countries, country));
        }
        let is_current = current.is_some_and(|current| std::ptr::eq(current, plan));
        entries.push(Entry { current: is_current, ..Entry::new(plan, options) });
    }

    let mut columns = columns::arrange(&entries);
    let (periods, most_common) = columns::periods(&columns);
    let wanted = options.period.map(Period::canonical).filter(|period| periods.contains(period));
    let period = wanted.or(most_common);
    let current = current.map(|plan| Entry::new(plan, options));
    for column in &mut columns {
        column.shown = columns::nearest(column, period, options);
        column.highlighted = column.entries.iter().any(|entry| match highlight {
            Some(plan) => std::ptr::eq(plan, entry.plan),
            None => entry.plan.presentation.as_ref().is_some_and(|shown| shown.highlighted),
        });
        column.relation = current.as_ref().and_then(|current| cost::relation(column, current));
    }
    let lowest = cost::lowest(&columns, wanted.is_some(), options);
    Ok(Comparison { periods, period, currencies, countries, columns, lowest })
}

fn insert_sorted<T: Ord>(items: &mut Vec<T>, item: T) {
    if let Err(index) = items.binary_search(&item) {
        items.insert(index, item);
    }
}
