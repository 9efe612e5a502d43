//! What a merchant sets for a table, applied to the plans so that the catalog carries it anywhere.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;

use crate::error::quoted;
use crate::{
    Amount, Catalog, Error, Feature, FeatureValue, Offer, Phase, PhaseKind, Plan, Price, Tax, Vendor,
    grouping, link,
};

/// A table's settings. Plans are named by `source:id`, or by an id that fits only one.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Curation {
    /// Only these plans, in this order.
    pub plans: Option<Vec<String>>,
    /// The plan or extra column that stands out.
    pub highlight: Option<String>,
    /// The text of every button that has none of its own.
    pub button_text: Option<String>,
    /// The link for plans whose vendor gives none. It may hold `{id}`, `{source}`, `{group}`, `{period}`,
    /// `{quantity}`, `{currency}` and `{country}`.
    pub checkout_url: Option<String>,
    /// Settings for all plans of a group, by `group` or `source:group`.
    pub group: BTreeMap<String, PlanSettings>,
    /// Settings for single plans, which win over their group's.
    pub plan: BTreeMap<String, PlanSettings>,
    /// Columns that no vendor has.
    pub column: Vec<ExtraColumn>,
}

/// What a merchant says about a plan, in place of the vendor.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlanSettings {
    /// The name.
    pub name: Option<String>,
    /// The description; empty for none.
    pub description: Option<String>,
    /// Moves the plan to this group of its source.
    pub group: Option<String>,
    /// A short label. It cannot hold a percentage, since savings are worked out.
    pub badge: Option<String>,
    /// The button's text.
    pub button_text: Option<String>,
    /// A link in place of the vendor's, with the same placeholders as the table's.
    pub checkout_url: Option<String>,
    /// In place of the vendor's features.
    pub features: Option<Vec<FeatureSetting>>,
    /// What one unit is called, such as "seat".
    pub unit_label: Option<String>,
    /// The trial's price, where the vendor does not state it.
    pub trial_price: Option<Amount>,
    /// The introductory price, where the vendor does not state it.
    pub intro_price: Option<Amount>,
    /// The setup fee, where the vendor states none.
    pub setup_fee: Option<Amount>,
    /// Whether prices hold tax, where the vendor does not say.
    pub tax_included: Option<bool>,
}

/// A feature: a label alone, or a table with more.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
#[serde(
    expecting = "a feature is text, or a table with label and optionally value (true, false or text), key and section"
)]
#[non_exhaustive]
pub enum FeatureSetting {
    /// Included.
    Label(String),
    /// With a value, a section or a key of its own.
    Detailed {
        /// Plain text.
        label: String,
        /// `true` unless set.
        #[serde(default)]
        value: FeatureValue,
        /// From the label unless set.
        key: Option<String>,
        /// The heading in a matrix.
        section: Option<String>,
    },
}

/// A free or "contact us" column. It becomes a plan of the source `custom`, whose id is its name's slug.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ExtraColumn {
    /// A free column comes first, and a contact column last.
    pub kind: ColumnKind,
    /// The heading.
    pub name: String,
    /// Where the button leads.
    pub url: String,
    /// Plain text.
    pub description: Option<String>,
    /// A short label.
    pub badge: Option<String>,
    /// The button's text.
    pub button_text: Option<String>,
    /// What the buyer gets.
    pub features: Option<Vec<FeatureSetting>>,
}

/// What an extra column offers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ColumnKind {
    /// Nothing to pay.
    Free,
    /// A price on request.
    Contact,
}

/// A setting that had no effect.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unmatched {
    /// Which one, such as `plans` or `plan."shop:pro".trial_price`.
    pub setting: String,
    /// Why.
    pub message: String,
}

impl fmt::Display for Unmatched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.setting, self.message)
    }
}

const PLACEHOLDERS: [&str; 7] = ["id", "source", "group", "period", "quantity", "currency", "country"];

impl Curation {
    /// Finds what is wrong whatever the plans are. The error's path names the setting.
    pub fn validate(&self) -> Result<(), Error> {
        check_texts("", self.checkout_url.as_deref(), "checkout_url", None, &self.button_text)?;
        for (kind, entries) in [("group", &self.group), ("plan", &self.plan)] {
            for (name, settings) in entries {
                let place = format!("{kind}.{}.", quoted(name));
                let link = settings.checkout_url.as_deref();
                check_texts(&place, link, "checkout_url", settings.badge.as_deref(), &settings.button_text)?;
            }
        }
        for (index, column) in self.column.iter().enumerate() {
            let place = format!("column[{index}].");
            check_texts(&place, Some(&column.url), "url", column.badge.as_deref(), &column.button_text)?;
            let id = grouping::slug(&column.name);
            if id.is_empty() || self.column[..index].iter().any(|other| grouping::slug(&other.name) == id) {
                return Err(Error::new("invalid-setting", "each column needs a name of its own")
                    .at_path(place + "name"));
            }
        }
        Ok(())
    }

    /// Selects, orders and dresses the catalog's plans, and tells which settings had no effect.
    pub fn apply(&self, catalog: &mut Catalog) -> Vec<Unmatched> {
        let mut unmatched = Vec::new();
        let mut report =
            |setting: String, message: &str| unmatched.push(Unmatched { setting, message: message.into() });
        if let Some(names) = &self.plans {
            let mut chosen = Vec::new();
            for name in names {
                match catalog.position(name) {
                    Ok(index) if chosen.contains(&index) => {}
                    Ok(index) => chosen.push(index),
                    Err(error) => report("plans".into(), error.message()),
                }
            }
            catalog.plans = chosen.into_iter().map(|index| catalog.plans[index].clone()).collect();
        }

        let mut own_settings = Vec::new();
        for (name, settings) in &self.plan {
            let setting = format!("plan.{}", quoted(name));
            match catalog.position(name) {
                Ok(index) => own_settings.push((setting, vec![index], settings)),
                Err(error) => report(setting, error.message()),
            }
        }
        // Plans move first, so that a group's settings reach the plans moved into it.
        for (_, indices, settings) in &own_settings {
            if let Some(group) = &settings.group {
                catalog.plans[indices[0]].group.clone_from(group);
            }
        }
        let mut group_settings = Vec::new();
        for (name, settings) in &self.group {
            let is_member =
                |plan: &Plan| plan.group == *name || *name == [&plan.source, ":", &plan.group].concat();
            let members: Vec<_> =
                (0..catalog.plans.len()).filter(|&index| is_member(&catalog.plans[index])).collect();
            let setting = format!("group.{}", quoted(name));
            if members.is_empty() {
                report(setting, "no plan is in this group");
            } else {
                group_settings.push((setting, members, settings));
            }
        }
        for (_, indices, settings) in group_settings.iter().chain(&own_settings) {
            indices.iter().for_each(|&index| settings.dress(&mut catalog.plans[index]));
        }
        // Facts fill only what is still unknown, so here a plan's own go first.
        for (setting, indices, settings) in own_settings.iter().chain(&group_settings) {
            for fact in settings.fill_facts(&mut catalog.plans, indices) {
                report(
                    format!("{setting}.{fact}"),
                    "the vendor states this itself, or the plan has no such charge",
                );
            }
        }

        for plan in &mut catalog.plans {
            if let Some(template) = self.checkout_url.as_ref().filter(|_| plan.checkout_url.is_none()) {
                set_link(plan, template);
            }
            if let Some(text) = &self.button_text {
                plan.presentation.get_or_insert_default().button_text.get_or_insert_with(|| text.clone());
            }
        }
        let of_kind =
            |kind| self.column.iter().filter(move |column| column.kind == kind).map(ExtraColumn::plan);
        catalog.plans.splice(..0, of_kind(ColumnKind::Free));
        catalog.plans.extend(of_kind(ColumnKind::Contact));
        match self.highlight.as_ref().map(|name| catalog.position(name)) {
            Some(Ok(index)) => {
                catalog
                    .plans
                    .iter_mut()
                    .flat_map(|plan| &mut plan.presentation)
                    .for_each(|shown| shown.highlighted = false);
                catalog.plans[index].presentation.get_or_insert_default().highlighted = true;
            }
            Some(Err(error)) => report("highlight".into(), error.message()),
            None => {}
        }
        unmatched
    }
}

fn check_texts(
    place: &str,
    link: Option<&str>,
    link_key: &str,
    badge: Option<&str>,
    button_text: &Option<String>,
) -> Result<(), Error> {
    let refuse = |key: &str, message: String| {
        Err(Error::new("invalid-setting", message).at_path([place, key].concat()))
    };
    if let Some(template) = link {
        let filled = link::fill(template, &mut |name| PLACEHOLDERS.contains(&name).then(|| "x".to_owned()));
        if link::web_link(&filled).is_none() {
            return refuse(link_key, "a link must start with https:// or http://".into());
        }
        if filled.contains(['{', '}']) {
            return refuse(link_key, format!("the only placeholders are {{{}}}", PLACEHOLDERS.join("}, {")));
        }
    }
    for (key, text) in [("badge", badge), ("button_text", button_text.as_deref())] {
        if text.is_some_and(|text| text.contains(['%', '％', '٪']) && text.contains(char::is_numeric)) {
            return refuse(
                key,
                "a percentage cannot be typed here: savings are worked out from the prices".into(),
            );
        }
    }
    Ok(())
}

/// Fills in what the plan decides, and keeps the template where the shopper decides the rest.
fn set_link(plan: &mut Plan, template: &str) {
    let period = plan.offers.first().and_then(|offer| offer.regular()?.period);
    let template = link::fill(template.trim(), &mut |name| match name {
        "id" => Some(plan.id.clone()),
        "source" => Some(plan.source.clone()),
        "group" => Some(plan.group.clone()),
        "period" => Some(period.map(|period| period.canonical().to_string()).unwrap_or_default()),
        _ => None,
    });
    let template = link::web_link(&template);
    let open_template = template.clone().filter(|template| template.contains('{'));
    if open_template.is_some() || plan.presentation.is_some() {
        plan.presentation.get_or_insert_default().checkout_template = open_template;
    }
    plan.checkout_url = template;
    plan.checkout_url = plan.checkout_link(plan.offers.first(), None, plan.nearest_quantity(1));
}

impl PlanSettings {
    fn dress(&self, plan: &mut Plan) {
        for (own, setting) in [(&mut plan.name, &self.name), (&mut plan.group, &self.group)] {
            if let Some(text) = setting.as_ref().filter(|text| !text.trim().is_empty()) {
                own.clone_from(text);
            }
        }
        let replace = |own: &mut Option<String>, setting: &Option<String>| {
            if let Some(text) = setting {
                *own = Some(text.trim().to_owned()).filter(|text| !text.is_empty());
            }
        };
        replace(&mut plan.description, &self.description);
        replace(&mut plan.unit_label, &self.unit_label);
        if self.badge.is_some() || self.button_text.is_some() {
            let shown = plan.presentation.get_or_insert_default();
            replace(&mut shown.badge, &self.badge);
            replace(&mut shown.button_text, &self.button_text);
        }
        if let Some(features) = &self.features {
            plan.features = features.iter().map(FeatureSetting::feature).collect();
        }
        if let Some(template) = &self.checkout_url {
            set_link(plan, template);
        }
    }

    /// Fills in what the vendor left unknown, and returns the facts that had nowhere to go.
    /// An amount is in the currency of a plan's default offer, and reaches no offer in another.
    fn fill_facts(&self, plans: &mut [Plan], indices: &[usize]) -> Vec<&'static str> {
        let mut unused = vec![
            ("trial_price", self.trial_price.is_some()),
            ("intro_price", self.intro_price.is_some()),
            ("setup_fee", self.setup_fee.is_some()),
            ("tax_included", self.tax_included.is_some()),
        ];
        for &index in indices {
            let offers = &mut plans[index].offers;
            let default_currency = offers.first().and_then(|offer| offer.currency);
            for offer in offers {
                let in_currency = |amount: Option<Amount>| {
                    amount.filter(|a| a.is_zero() || offer.currency == default_currency)
                };
                let (trial, intro, fee) = (
                    in_currency(self.trial_price),
                    in_currency(self.intro_price),
                    in_currency(self.setup_fee),
                );
                for phase in offer.phases.iter_mut().filter(|phase| phase.price == Price::Unknown) {
                    let (fact, amount) = match phase.kind {
                        PhaseKind::Trial => (0, trial),
                        PhaseKind::Intro => (1, intro),
                        PhaseKind::Regular => continue,
                    };
                    phase.price = Price::flat(amount);
                    unused[fact].1 &= amount.is_none();
                }
                if fee.is_some() && offer.setup_fee.as_ref().is_none_or(|stated| *stated == Price::Unknown) {
                    offer.setup_fee = Some(Price::flat(fee)).filter(|fee| !fee.is_free());
                    unused[2].1 = false;
                }
                if let Some(is_included) = self.tax_included.filter(|_| offer.tax == Tax::Unknown) {
                    offer.tax = if is_included { Tax::Inclusive } else { Tax::Exclusive };
                    unused[3].1 = false;
                }
            }
        }
        unused.into_iter().filter(|&(_, is_unused)| is_unused).map(|(fact, _)| fact).collect()
    }
}

impl FeatureSetting {
    fn feature(&self) -> Feature {
        match self {
            Self::Label(label) => Feature::labelled(label.clone(), FeatureValue::Flag(true)),
            Self::Detailed { label, value, key, section } => {
                let feature = Feature::labelled(label.clone(), value.clone());
                Feature { key: key.clone().unwrap_or(feature.key), section: section.clone(), ..feature }
            }
        }
    }
}

impl ExtraColumn {
    fn plan(&self) -> Plan {
        let id = grouping::slug(&self.name);
        let mut plan = Plan::new(id.clone(), Vendor::Custom.as_str().to_owned(), Vendor::Custom);
        if self.kind == ColumnKind::Free {
            plan.offers.push(Offer::new(None, vec![Phase::once(Price::FREE)]));
        }
        let settings = PlanSettings {
            name: Some(self.name.clone()),
            group: Some(id),
            description: self.description.clone(),
            badge: self.badge.clone(),
            button_text: self.button_text.clone(),
            checkout_url: Some(self.url.clone()),
            features: self.features.clone(),
            ..PlanSettings::default()
        };
        settings.dress(&mut plan);
        plan
    }
}
