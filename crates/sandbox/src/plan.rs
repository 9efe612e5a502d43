//! A plan as the merchant set it up, before a stand-in puts it in its vendor's words.

/// The unit of a billing period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Day,
    Week,
    Month,
    Year,
    /// Paid once, for good.
    Once,
}

/// One band of a tiered price.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tier {
    pub up_to: Option<u64>,
    pub cents: u64,
}

/// The price in another country or currency.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Regional {
    pub country: &'static str,
    pub currency: &'static str,
    pub cents: u64,
}

/// Something whose use is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meter {
    pub key: &'static str,
    pub name: &'static str,
}

/// What the use of a meter costs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Usage {
    pub meter: Meter,
    /// Graduated bands, each as its last unit and a unit's price in hundredths, which may have a fraction.
    pub bands: Vec<(Option<u64>, &'static str)>,
}

/// Something that a buyer may add to a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AddOn {
    pub name: &'static str,
    /// For a month; a year costs ten months.
    pub monthly_cents: u64,
    /// Whether the buyer says how many.
    pub per_unit: bool,
    /// Whether the buyer cannot decline it.
    pub required: bool,
    /// What it grants, written as a plan's features are.
    pub features: Vec<&'static str>,
}

impl AddOn {
    pub(crate) fn new(name: &'static str, monthly_cents: u64) -> Self {
        Self { name, monthly_cents, per_unit: false, required: false, features: Vec::new() }
    }

    pub(crate) fn code(&self) -> String {
        slug(self.name, "-")
    }
}

/// A plan. A stand-in leaves out whatever its vendor cannot express.
///
/// Every amount is in hundredths of the major unit, whatever the currency.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// What the vendor's checkout takes.
    pub id: String,
    /// The name without its period.
    pub product: String,
    pub name: String,
    pub description: String,
    pub active: bool,
    pub cents: u64,
    pub currency: &'static str,
    pub unit: Unit,
    pub count: u32,
    pub renews: bool,
    pub trial_days: u32,
    pub setup_cents: u64,
    /// How many periods are billed at an opening price, and that price.
    pub intro: Option<(u32, u64)>,
    pub per_seat: bool,
    /// Bands that take the place of `cents`.
    pub tiers: Vec<Tier>,
    pub regional: Vec<Regional>,
    /// A bullet, or `label: value`.
    pub features: Vec<&'static str>,
    /// The price's own name, beside its product's.
    pub label: Option<String>,
    /// What a seat is called.
    pub unit_label: &'static str,
    /// Makes this a metered price of its product, in place of `cents`.
    pub usage: Option<Usage>,
    pub add_ons: Vec<AddOn>,
    /// What it cost before a sale.
    pub former_cents: Option<u64>,
    /// Whether it is goods that are sent to the buyer.
    pub shipped: bool,
    /// How many deliveries one charge pays for.
    pub deliveries: u32,
}

impl Plan {
    pub(crate) fn new(product: &str, description: &str, cents: u64, unit: Unit) -> Self {
        let period = match unit {
            Unit::Month => " Monthly",
            Unit::Year => " Yearly",
            _ => "",
        };
        Self {
            id: String::new(),
            product: product.into(),
            name: format!("{product}{period}"),
            description: description.into(),
            active: true,
            cents,
            currency: "",
            unit,
            count: 1,
            renews: unit != Unit::Once,
            trial_days: 0,
            setup_cents: 0,
            intro: None,
            per_seat: false,
            tiers: Vec::new(),
            regional: Vec::new(),
            features: Vec::new(),
            label: None,
            unit_label: "seat",
            usage: None,
            add_ons: Vec::new(),
            former_cents: None,
            shipped: false,
            deliveries: 1,
        }
    }

    /// One product, billed monthly and yearly.
    pub(crate) fn pair(product: &str, description: &str, monthly: u64, yearly: u64) -> [Self; 2] {
        [(monthly, Unit::Month), (yearly, Unit::Year)]
            .map(|(cents, unit)| Self::new(product, description, cents, unit))
    }

    pub(crate) fn retired(number: usize) -> Self {
        let product = format!("PRIVATE {number}");
        Self { active: false, ..Self::new(&product, "PRIVATE: no longer sold", 100, Unit::Month) }
    }

    /// An amount for this plan's period, where a year costs ten months.
    pub(crate) fn scaled(&self, monthly: u64) -> u64 {
        if self.unit == Unit::Year { monthly * 10 } else { monthly }
    }

    /// Adds prices from `(country, currency, monthly amount)`.
    pub(crate) fn abroad(mut self, prices: &[(&'static str, &'static str, u64)]) -> Self {
        for &(country, currency, monthly) in prices {
            self.regional.push(Regional { country, currency, cents: self.scaled(monthly) });
        }
        self
    }

    /// Adds bands from `(last unit, monthly amount)`.
    pub(crate) fn tiered(mut self, bands: &[(Option<u64>, u64)]) -> Self {
        for &(up_to, monthly) in bands {
            self.tiers.push(Tier { up_to, cents: self.scaled(monthly) });
        }
        self
    }

    pub(crate) fn trial(self, trial_days: u32) -> Self {
        Self { trial_days, ..self }
    }

    pub(crate) fn setup(self, setup_cents: u64) -> Self {
        Self { setup_cents, ..self }
    }

    pub(crate) fn seats(self) -> Self {
        Self { per_seat: true, ..self }
    }

    pub(crate) fn with(self, features: &[&'static str]) -> Self {
        Self { features: features.to_vec(), ..self }
    }

    pub(crate) fn offering(self, add_ons: &[AddOn]) -> Self {
        Self { add_ons: add_ons.to_vec(), ..self }
    }

    /// The vendor's word for the unit, from its words for day, week, month, year and once.
    pub(crate) fn unit_as(&self, words: [&'static str; 5]) -> &'static str {
        words[self.unit as usize]
    }

    /// A number for the product that stays the same when plans come and go.
    pub(crate) fn product_number(&self) -> u64 {
        number_of(&self.product)
    }
}

pub(crate) fn number_of(name: &str) -> u64 {
    name.bytes().fold(7, |hash, byte| (hash * 131 + u64::from(byte)) % 2_147_483_647)
}

/// The first plan of each product.
pub(crate) fn products(plans: &[Plan]) -> Vec<Plan> {
    let mut seen = std::collections::HashSet::new();
    plans.iter().filter(|plan| seen.insert(&plan.product)).cloned().collect()
}

/// Major units without trailing zeros: 1250 is `12.5`.
pub(crate) fn major(cents: u64) -> String {
    let text = format!("{}.{:02}", cents / 100, cents % 100);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// Major units as a JSON number.
pub(crate) fn major_number(cents: u64) -> serde_json::Value {
    major(cents).parse().unwrap_or_default()
}

pub(crate) fn slug(text: &str, separator: &str) -> String {
    text.to_lowercase().replace(' ', separator)
}
