use std::collections::BTreeMap;

use serde::Serialize;

use super::{Coupon, Date, Diagnostic, Plan};
use crate::error::{not_among, quoted};
use crate::{Error, sort};

/// Subscription plans from any vendors, in one exact form.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Catalog {
    /// The version of this format.
    #[cfg_attr(feature = "schema", schemars(extend("const" = 1)))]
    schema_version: u32,
    /// In the order to show them.
    pub plans: Vec<Plan>,
    /// Everything guessed, skipped or not understood.
    #[serde(default)]
    pub diagnostics: Vec<Diagnostic>,
    /// Set where prices may be out of date: the day on which they were last confirmed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stale_since: Option<Date>,
    /// The vendors' coupons, which are private: a table publishes only the one that it names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub coupons: Vec<Coupon>,
    /// By language, a merchant's wording for any text of the table, or for an interface message by its key.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub translations: BTreeMap<String, BTreeMap<String, String>>,
}

impl Default for Catalog {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl Catalog {
    pub(crate) const SCHEMA_VERSION: u32 = 1;

    /// A catalog of these plans, with no diagnostics.
    pub fn new(plans: Vec<Plan>) -> Self {
        Self {
            schema_version: Self::SCHEMA_VERSION,
            plans,
            diagnostics: Vec::new(),
            stale_since: None,
            coupons: Vec::new(),
            translations: BTreeMap::new(),
        }
    }

    /// Reads a catalog that nobody has vouched for. A bad plan is left out with a diagnostic, a
    /// price model or unit from a later release becomes unknown, and an unsafe link is dropped.
    ///
    /// Other JSON, such as a vendor's reply, fails with the code `not-a-catalog`.
    ///
    /// ```
    /// use plancompare_core::{Catalog, Price};
    ///
    /// let catalog = Catalog::from_json(r#"{"schemaVersion": 1, "plans": [{"id": "pro", "name": "Pro", "offers": [
    ///     {"currency": "EUR", "phases": [{"period": {"count": 1, "unit": "month"}, "price": {"model": "auction"}}]}]}]}"#)?;
    /// assert_eq!(catalog.plans[0].offers[0].phases[0].price, Price::Unknown);
    /// assert_eq!(catalog.diagnostics[0].path, "plans[0].offers[0].phases[0].price.model");
    ///
    /// assert_eq!(Catalog::from_json(r#"{"data": []}"#).unwrap_err().code(), "not-a-catalog");
    /// # Ok::<(), plancompare_core::Error>(())
    /// ```
    pub fn from_json(bytes: impl AsRef<[u8]>) -> Result<Self, Error> {
        crate::read::catalog_from_json(bytes.as_ref())
    }

    /// Adds all that `other` holds. The earlier `stale_since` stands, and of two translations of one text, this one's.
    pub fn append(&mut self, other: Self) {
        let Self { schema_version: _, plans, diagnostics, stale_since, coupons, translations } = other;
        self.plans.extend(plans);
        self.diagnostics.extend(diagnostics);
        self.stale_since = [self.stale_since, stale_since].into_iter().flatten().min();
        self.coupons.extend(coupons);
        for (language, mut texts) in translations {
            texts.extend(self.translations.remove(&language).unwrap_or_default());
            self.translations.insert(language, texts);
        }
    }

    /// What is fit to publish: the plans listed `today`, without diagnostics, and with no coupon but
    /// a promotion that can be redeemed.
    pub fn public(&self, today: Date) -> Self {
        let mut plans: Vec<_> = self.plans.iter().filter(|plan| plan.is_listed(today)).cloned().collect();
        for plan in &mut plans {
            plan.promotion.take_if(|coupon| !coupon.is_redeemable(today));
        }
        Self { stale_since: self.stale_since, translations: self.translations.clone(), ..Self::new(plans) }
    }

    /// The plan named by `source:id`, or by a bare id that fits only one.
    pub fn find(&self, name: &str) -> Result<&Plan, Error> {
        Ok(&self.plans[self.position(name)?])
    }

    /// Fails with the code `not-offered` where `usage` names a meter that no plan has, as a misspelt one would.
    pub fn check_meters(&self, usage: &BTreeMap<String, u64>) -> Result<(), Error> {
        if usage.is_empty() {
            return Ok(());
        }
        let known = sort::distinct(self.plans.iter().flat_map(Plan::meter_ids));
        match usage.keys().find(|meter| known.binary_search(&meter.as_str()).is_err()) {
            Some(meter) => Err(not_among("meter", meter, known.into_iter())),
            None => Ok(()),
        }
    }

    pub(crate) fn position(&self, name: &str) -> Result<usize, Error> {
        if let Some(index) = self.plans.iter().position(|plan| plan.has_reference(name)) {
            return Ok(index);
        }
        let mut fitting = self.plans.iter().enumerate().filter(|(_, plan)| plan.id == name);
        match (fitting.next(), fitting.next()) {
            (Some((index, _)), None) => Ok(index),
            (Some((_, first)), Some((_, second))) => Err(Error::new(
                "ambiguous-plan",
                format!(
                    "{} fits two plans; write {} or {}",
                    quoted(name),
                    quoted(&first.reference()),
                    quoted(&second.reference())
                ),
            )),
            _ => Err(Error::new("plan-not-found", format!("no plan has the id {}", quoted(name)))),
        }
    }
}
