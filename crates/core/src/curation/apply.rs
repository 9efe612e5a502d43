//! The order in which settings take effect.

use std::borrow::Cow;
use std::collections::HashSet;

use super::add_ons::{self, AddOnSection};
use super::coupon::Promotion;
use super::names::Names;
use super::report::Report;
use super::sections::{Draft, Section, Sections};
use super::settings::{non_blank, replace_text};
use super::{
    ColumnKind, Curation, ExtraColumn, Unmatched, facts, features, links, selection, translations, usage,
};
use crate::{Catalog, Date, Offer, Phase, Plan, Presentation, Price, Vendor, grouping, link};

impl Curation {
    /// Selects, orders and describes the catalog's plans, and tells which settings had no effect.
    /// The catalog keeps no coupon but the table's own, as the promotion of the plans that it lowers.
    pub fn apply(&self, catalog: &mut Catalog) -> Vec<Unmatched> {
        self.curate(catalog, None)
    }

    /// The table as shoppers may see it `today`: [`apply`](Self::apply), and then [`Catalog::public`].
    /// Knowing the date, it also reports a coupon that has run out.
    pub fn publish(&self, mut catalog: Catalog, today: Date) -> (Catalog, Vec<Unmatched>) {
        let unmatched = self.curate(&mut catalog, Some(today));
        (catalog.public(today), unmatched)
    }

    fn curate(&self, catalog: &mut Catalog, today: Option<Date>) -> Vec<Unmatched> {
        let mut report = Report::default();
        let coupons = std::mem::take(&mut catalog.coupons);
        let sections = Sections::new(self);
        let column_sections: Vec<_> = self.column.iter().enumerate().map(column_section).collect();

        // These see every plan, since a price named as usage or an add-on need not be in `plans`.
        let (mut drafts, names) = sections.assign(std::mem::take(&mut catalog.plans), &mut report);
        for draft in &mut drafts {
            set_texts(draft);
            facts::apply(draft, &mut report);
        }
        let mut parts = HashSet::new();
        let add_on_sections: Vec<_> = (self.add_on.iter())
            .map(|section| AddOnSection::new(section, &mut drafts, &names, &mut parts, &mut report))
            .collect();
        usage::attach(&mut drafts, &names, &mut parts, &mut report);
        let plans = drafts.iter().map(|draft| &draft.plan);
        let promotion =
            self.coupon.as_ref().and_then(|name| Promotion::find(name, &coupons, plans, today, &mut report));

        if let Some(listed) = &self.plans {
            drafts = selection::select(drafts, listed, &names, &parts, &mut report);
        }
        drafts.iter_mut().for_each(|draft| self.set_defaults(&mut draft.plan));
        let of_kind = |kind| {
            let columns = self.column.iter().zip(&column_sections);
            columns.filter(move |(column, _)| column.kind == kind).map(column_draft)
        };
        drafts.splice(..0, of_kind(ColumnKind::Free));
        drafts.extend(of_kind(ColumnKind::Contact));

        // These see the table's own plans, extra columns included.
        let names = Names::new(drafts.iter().map(|draft| &draft.plan));
        add_ons::attach(&add_on_sections, &mut drafts, &names, &mut report);
        usage::describe_meters(&self.meter, &mut drafts, &mut report);
        features::apply(&mut drafts, self.sheet.as_ref(), &names, &mut report);
        self.set_checkout(&mut drafts, promotion.as_ref(), &mut report);
        self.set_highlight(&mut drafts, &names, &mut report);

        catalog.plans = drafts.into_iter().map(|draft| draft.plan).collect();
        for plan in &mut catalog.plans {
            plan.presentation.take_if(|shown| **shown == Presentation::default());
        }
        translations::apply(&self.translations, catalog, &mut report);
        report.finish()
    }

    /// What the table sets for each of its vendors' plans.
    fn set_defaults(&self, plan: &mut Plan) {
        let shown = plan.presentation.get_or_insert_default();
        if shown.button_text.is_none() {
            shown.button_text = self.button_text.as_deref().and_then(non_blank);
        }
        if let Some(terms) = &self.terms_url {
            shown.terms_url = link::merchant_link(terms);
        }
        shown.tax_rates.extend(&self.tax_rates);
    }

    fn set_checkout(&self, drafts: &mut [Draft<'_>], promotion: Option<&Promotion<'_>>, report: &mut Report) {
        for draft in drafts {
            let has_own_link = links::apply(draft, self.checkout_url.as_ref());
            let plan = &mut draft.plan;
            links::set_for_subscribers(plan, self);
            // A catalog saved from another table can carry that table's promotion.
            if self.coupon.is_some() {
                plan.promotion =
                    promotion.and_then(|promotion| promotion.for_plan(plan, has_own_link)).map(Box::new);
            }
            if promotion.is_some() {
                let why_not = "it lowers none of the table's plans: it is for other products or currencies";
                report.attempt("coupon".into(), plan.promotion.is_some() && plan.unlisted.is_none(), why_not);
            }
        }
    }

    fn set_highlight(&self, drafts: &mut [Draft<'_>], names: &Names, report: &mut Report) {
        let Some(name) = &self.highlight else { return };
        let chosen: HashSet<_> = match names.plan_or_group(name) {
            Ok(members) => members.into_iter().collect(),
            Err(message) => return report.add("highlight", message),
        };
        for (index, draft) in drafts.iter_mut().enumerate() {
            draft.plan.presentation.get_or_insert_default().highlighted = chosen.contains(&index);
        }
    }
}

fn set_texts(Draft { plan, sections }: &mut Draft<'_>) {
    for settings in sections.iter().rev().map(|section| &*section.settings) {
        if let Some(name) = settings.name.as_deref().and_then(non_blank) {
            plan.name = name;
        }
        replace_text(&mut plan.description, &settings.description);
        replace_text(&mut plan.unit_label, &settings.unit_label);
        let shown = plan.presentation.get_or_insert_default();
        replace_text(&mut shown.badge, &settings.badge);
        replace_text(&mut shown.button_text, &settings.button_text);
        replace_text(&mut shown.tab, &settings.tab);
        if let Some(highlights) = &settings.highlights {
            shown.highlights = highlights.iter().filter_map(|line| non_blank(line)).collect();
        }
    }
}

fn column_section((index, column): (usize, &ExtraColumn)) -> Section<'_> {
    Section { path: format!("column[{index}]"), settings: Cow::Owned(column.settings()) }
}

fn column_draft<'a>((column, section): (&ExtraColumn, &'a Section<'a>)) -> Draft<'a> {
    let id = grouping::slug(&column.name);
    let mut plan = Plan::blank(id.clone(), Vendor::Custom.as_str().to_owned(), Vendor::Custom);
    plan.group = id;
    if column.kind == ColumnKind::Free {
        plan.offers.push(Offer::new(None, vec![Phase::once(Price::FREE)]));
    }
    let mut draft = Draft { plan, sections: vec![section] };
    set_texts(&mut draft);
    draft
}
