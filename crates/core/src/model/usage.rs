use serde::Serialize;

use super::{Amount, Offer, Period, PhaseKind, Plan, Price};
use crate::sort;

/// A named quantity that a buyer uses up, such as storage or page views.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Meter {
    /// Plans that share it are set by one control.
    pub id: String,
    /// What shoppers call it, such as "Storage".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// What it is counted in, such as "GB".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The stops of its slider, rising.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<u64>,
    /// The usage that a table starts with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub default: Option<u64>,
}

impl Meter {
    /// A meter known only by its id.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), label: None, unit: None, steps: Vec::new(), default: None }
    }
}

/// What one meter's usage costs, billed after each period in which it was used.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct UsageCharge {
    /// The meter's id.
    pub meter: String,
    /// What the vendor's checkout takes for it, where it is a price of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price_id: Option<String>,
    /// Present only where usage is counted over another period than the fee's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<Period>,
    /// For the units used in one period. An allowance is `includedUnits`, or a first tier that costs nothing.
    pub price: Price,
    /// The most that one period's usage can cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cap: Option<Amount>,
}

impl UsageCharge {
    /// Usage billed with each fee, with no cap.
    pub fn new(meter: impl Into<String>, price: Price) -> Self {
        Self { meter: meter.into(), price_id: None, period: None, price, cap: None }
    }
}

impl Plan {
    /// Each meter that it or its add-ons bill, with the price of its units. A meter may come several times.
    pub(crate) fn billed_meters(&self) -> impl Iterator<Item = (&str, &Price)> {
        let own =
            self.offers.iter().flat_map(|offer| &offer.phases).map(|phase| (self.own_meter(), &phase.price));
        let added = self.add_ons.iter().flat_map(|it| it.prices.iter().map(|price| (&*it.id, &price.price)));
        own.chain(added).flat_map(|(own_meter, price)| {
            let own =
                if let Price::Metered { price } = price.base() { Some((own_meter, &**price)) } else { None };
            own.into_iter().chain(price.usage().iter().map(|charge| (&*charge.meter, &charge.price)))
        })
    }

    /// The meters that it or its add-ons bill, and those that it `covers`: the keys that usage may have, in order.
    pub fn meter_ids(&self) -> Vec<&str> {
        sort::distinct(self.billed_meters().map(|(id, _)| id).chain(self.covers.keys().map(String::as_str)))
    }

    /// Bills another plan's price on top of this one's, for `meter`. In a currency that it lacks, the usage is unknown.
    pub(crate) fn bill_usage_of(&mut self, metered: &Self, meter: Meter) {
        let mut replaced = Vec::new();
        for offer in &mut self.offers {
            let country = offer.countries.first().copied();
            let theirs =
                metered.offer_for(offer.currency, country).filter(|it| it.currency == offer.currency);
            offer.charge_decimals = offer.charge_decimals.or(theirs.and_then(|it| it.charge_decimals));
            let rate = match theirs.and_then(Offer::regular).map(|phase| phase.price.base()) {
                Some(Price::Metered { price }) => price,
                Some(price) => price,
                None => &Price::Unknown,
            };
            let period = metered.offers.first().and_then(|it| it.regular()?.period);
            for phase in offer.phases.iter_mut().filter(|phase| phase.kind != PhaseKind::Trial) {
                // The price may have joined by itself already, under the vendor's name for its meter.
                if let Price::WithUsage { usage, .. } = &mut phase.price {
                    let same_price = usage.extract_if(.., |it| it.price_id.as_ref() == Some(&metered.id));
                    replaced.extend(same_price.map(|charge| charge.meter));
                }
                phase.price.add_usage(UsageCharge {
                    price_id: Some(metered.id.clone()),
                    period: period.filter(|own| Some(own.canonical()) != phase.period.map(Period::canonical)),
                    ..UsageCharge::new(&meter.id, rate.clone())
                });
            }
        }
        self.meters.retain(|other| other.id != meter.id && !replaced.contains(&other.id));
        self.meters.push(meter);
    }

    /// For usage that is billed on top in a way that cannot be told: the fee alone must not pass for the whole.
    pub(crate) fn make_usage_unknown(&mut self) {
        for phase in self.offers.iter_mut().flat_map(|offer| &mut offer.phases) {
            if phase.kind != PhaseKind::Trial {
                phase.price = Price::Unknown;
            }
        }
    }
}
