use super::{ColumnKind, Curation, ExtraColumn, FeatureSetting, PlanSettings, Unmatched};
use crate::error::quoted;
use crate::{
    Amount, Catalog, Feature, FeatureValue, Offer, Phase, PhaseKind, Plan, Price, Tax, Vendor, grouping, link,
};

impl Curation {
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
            if let Some(text) = self.button_text.as_ref().filter(|text| !text.trim().is_empty()) {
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
    fn fill_facts(&self, plans: &mut [Plan], indices: &[usize]) -> Vec<&'static str> {
        let mut used = Vec::new();
        for &index in indices {
            let offers = &mut plans[index].offers;
            let default_currency = offers.first().and_then(|offer| offer.currency);
            for offer in offers {
                self.fill_offer(offer, offer.currency == default_currency, &mut used);
            }
        }
        let stated = [
            self.trial_price.map(|_| "trial_price"),
            self.intro_price.map(|_| "intro_price"),
            self.setup_fee.map(|_| "setup_fee"),
            self.tax_included.map(|_| "tax_included"),
        ];
        stated.into_iter().flatten().filter(|fact| !used.contains(fact)).collect()
    }

    /// An amount is in the currency of the plan's default offer; only zero holds in the others too.
    fn fill_offer(&self, offer: &mut Offer, is_default_currency: bool, used: &mut Vec<&'static str>) {
        let price = |amount: Option<Amount>| {
            amount
                .filter(|amount| is_default_currency || amount.is_zero())
                .map(|amount| Price::Flat { amount })
        };
        for phase in offer.phases.iter_mut().filter(|phase| phase.price == Price::Unknown) {
            let (fact, amount) = match phase.kind {
                PhaseKind::Trial => ("trial_price", self.trial_price),
                PhaseKind::Intro => ("intro_price", self.intro_price),
                PhaseKind::Regular => continue,
            };
            if let Some(price) = price(amount) {
                phase.price = price;
                used.push(fact);
            }
        }
        if self.setup_fee.is_some() && offer.setup_fee.as_ref().is_none_or(|stated| *stated == Price::Unknown)
        {
            offer.setup_fee =
                Some(price(self.setup_fee).unwrap_or(Price::Unknown)).filter(|fee| !fee.is_free());
            used.push("setup_fee");
        }
        if let Some(is_included) = self.tax_included.filter(|_| offer.tax == Tax::Unknown) {
            offer.tax = if is_included { Tax::Inclusive } else { Tax::Exclusive };
            used.push("tax_included");
        }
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
        let mut plan = Plan::blank(id.clone(), Vendor::Custom.as_str().to_owned(), Vendor::Custom);
        if self.kind == ColumnKind::Free {
            plan.offers.push(Offer::new(None, vec![Phase::once(Price::FREE)]));
        }
        let settings = PlanSettings {
            name: Some(self.name.clone()),
            group: Some(id),
            description: self.description.clone(),
            badge: self.badge.clone(),
            button_text: self.button_text.clone().filter(|text| !text.trim().is_empty()),
            checkout_url: Some(self.url.clone()),
            features: self.features.clone(),
            ..PlanSettings::default()
        };
        settings.dress(&mut plan);
        plan
    }
}
