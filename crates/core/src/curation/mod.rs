//! What a merchant sets for a table, applied to the plans so that the catalog carries it anywhere.

mod add_ons;
mod apply;
mod coupon;
mod facts;
mod features;
mod former_keys;
mod links;
mod moves;
mod names;
mod report;
mod repriced;
mod savings;
mod sections;
mod selection;
mod settings;
mod sheet;
mod translations;
mod usage;
mod validate;
mod values;

use std::collections::BTreeMap;

use serde::Deserialize;

pub use links::LinkTemplate;
pub use report::Unmatched;
pub use settings::{AddOnSettings, ColumnKind, ExtraColumn, MeterSettings, PlanSettings};
pub use sheet::FeatureSheet;
pub use values::{FeatureSetting, Lasts, Trial};

use crate::{Amount, Country};

/// A table's settings.
///
/// A plan is named by its id, and a group by its key or its vendor's product id. Either may have
/// `source:` before it.
///
/// ```
/// use plancompare_core::{Catalog, Curation, Offer, Period, Phase, Plan, Price};
///
/// let monthly = Phase::regular(Period::MONTH, None, Price::Flat { amount: "12".parse()? });
/// let mut catalog = Catalog::new(vec![Plan::new("p1", "Pro Monthly", vec![Offer::new(None, vec![monthly])])]);
///
/// let curation: Curation = serde_json::from_str(r#"{"group": {"pro": {"trial": "14d"}, "team": {}}}"#)?;
/// curation.validate()?;
/// let unmatched = curation.apply(&mut catalog);
///
/// assert_eq!(catalog.plans[0].offers[0].phases[0].period, Some("14-day".parse()?));
/// assert_eq!(unmatched[0].to_string(), r#"group."team": no group has this name; the groups are "pro""#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Curation {
    /// Only these plans and groups, in this order.
    pub plans: Option<Vec<String>>,
    /// The plan, group or extra column that stands out.
    pub highlight: Option<String>,
    /// The text of every button that has none of its own.
    pub button_text: Option<String>,
    /// The link for plans whose vendor gives none. It may hold `{id}`, `{source}`, `{group}`, `{period}`,
    /// `{quantity}`, `{currency}`, `{country}`, `{add_ons}` and `{coupon}`.
    pub checkout_url: Option<String>,
    /// Where a subscriber's buttons lead, in place of a checkout. It takes the placeholders of `checkout_url`.
    pub change_plan_url: Option<String>,
    /// Whether a subscriber's buttons lead to checkout, for a second subscription.
    pub multiple_subscriptions: bool,
    /// Where the terms of a subscription are.
    pub terms_url: Option<String>,
    /// Percentages by country. There, a price that excludes tax is shown with it.
    #[serde(deserialize_with = "values::percentages")]
    pub tax_rates: BTreeMap<Country, Amount>,
    /// The vendor's id or code for the one coupon that the table publishes.
    #[serde(deserialize_with = "values::optional_id")]
    pub coupon: Option<String>,
    /// The features spreadsheet, which the caller reads from the file that its config names.
    #[serde(skip)]
    pub sheet: Option<FeatureSheet>,
    /// Settings for all plans of a group.
    pub group: BTreeMap<String, PlanSettings>,
    /// Settings for single plans, which win over their group's.
    pub plan: BTreeMap<String, PlanSettings>,
    /// How each meter is shown, by its id.
    pub meter: BTreeMap<String, MeterSettings>,
    /// Add-ons by their id: new ones, and changes to those that a vendor states.
    pub add_on: BTreeMap<String, AddOnSettings>,
    /// Columns that no vendor has.
    pub column: Vec<ExtraColumn>,
    /// By language, the wording for any text of the table, or for an interface message by its key.
    #[serde(deserialize_with = "values::translations")]
    pub translations: BTreeMap<String, BTreeMap<String, String>>,
}
