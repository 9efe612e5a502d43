//! What a table would leave unsaid or unclear, where only the merchant can decide.

use std::collections::{HashMap, HashSet};

use super::settings::{self, Settings, TABLE, string};
use super::{Check, Finding, Priced};
use crate::audit::describe;
use crate::error::quoted;
use crate::limits::MAX_MATRIX_CELLS;
use crate::{Catalog, CompareOptions, Date, PhaseKind, Plan, Renewal, Unlisted, compare, grouping};

/// In a plan's name, as its slug has them, these suggest a price that is agreed with each buyer.
const SALES_WORDS: &str = "enterprise custom contact sales quote request negotiated bespoke \
    entreprise devis mesure empresa empresas empresarial medida personalizado anfrage individuell \
    unternehmen aziendale misura maat エンタープライズ";
/// These say that the zero is meant.
const FREE_WORDS: &str = "free trial gratis gratuit gratuito kostenlos";

pub(super) fn duplicates(defaults: &[&Priced<'_>], settings: &Settings<'_>) -> Vec<Finding> {
    let mut seen = HashMap::new();
    let mut numbers = HashMap::new();
    let mut findings = Vec::new();
    for priced in defaults {
        let (plan, terms) = (priced.plan, &priced.terms);
        let tab = plan.presentation.as_ref().and_then(|shown| shown.tab.as_ref());
        let market = (&plan.source, priced.period(), terms.currency, &terms.countries, &plan.covers, tab);
        let price = [vec![plan.group.clone(), priced.headline()], priced.usage()].concat().join("\n");
        let title = grouping::stem(&plan.name, grouping::billing_of(plan));
        let title = if title.is_empty() { &plan.name } else { &title }.to_lowercase();
        let keys = [
            ("name and period", plan.name.to_lowercase()),
            ("product, price and period", price),
            ("card title and period", title.clone()),
        ];
        let twins =
            keys.map(|(likeness, key)| (likeness, *seen.entry((market, likeness, key)).or_insert(plan)));
        let Some((likeness, first)) = twins.into_iter().find(|(_, first)| !std::ptr::eq(*first, plan)) else {
            continue;
        };
        // A group of its own is named once, for all of its periods.
        let is_own_group = plan.group != first.group;
        let own = if is_own_group { &plan.group } else { &plan.id };
        let named: &mut HashMap<_, _> = numbers.entry((&plan.source, title)).or_default();
        let next = named.len() + 2;
        let stem = grouping::stem(&plan.name, grouping::billing_of(plan));
        let name = format!("{stem} {}", named.entry(own).or_insert(next)).trim().to_owned();
        let line = format!("name = {}  # what sets it apart", string(&name));
        let mut setting = if is_own_group {
            settings.of_group(plan, &line)
        } else {
            settings.of_plan(plan, &format!("{line}\ngroup = {}", string(&grouping::slug(&name))))
        };
        let is_hidden = |other: &Plan| {
            other.source == plan.source && *own == *if is_own_group { &other.group } else { &other.id }
        };
        let hiding = settings.plans(None, is_hidden).unwrap_or_else(|| "leave it out of `plans`".to_owned());
        setting += &format!("\n# Or hide one of the two; to hide this one, in [tables.{TABLE}]: {hiding}");
        let what = format!("has the same {likeness} as the plan {}", quoted(&first.id));
        findings.push(Finding::new(Check::DuplicatePlan, plan, &what).with_setting(setting));
    }
    findings
}

pub(super) fn left_out(plan: &Plan, settings: &Settings<'_>) -> Option<Finding> {
    let why = plan.unlisted.filter(|why| matches!(why, Unlisted::Superseded | Unlisted::Variant))?;
    let what = format!("is left out of tables as {}: {}", describe::unlisted(why), quoted(&plan.id));
    let line = settings.plans(Some(plan), |_| false);
    let line = line.map_or(format!("# To show it, name {} in `plans`.", string(&plan.id)), |line| {
        line + "  # to show it"
    });
    Some(Finding::new(Check::LeftOut, plan, &what).with_setting(format!("[tables.{TABLE}]\n{line}")))
}

pub(super) fn zero_placeholder(priced: &Priced<'_>, settings: &Settings<'_>) -> Option<Finding> {
    let plan = priced.terms.free.then_some(priced.plan)?;
    let slug = grouping::slug(&plan.name);
    let has_any = |words: &str| words.split_whitespace().any(|word| slug.split('-').any(|own| own == word));
    if !has_any(SALES_WORDS) || has_any(FREE_WORDS) {
        return None;
    }
    let hiding = settings.plans(None, |other| std::ptr::eq(other, plan));
    let setting = format!(
        "[tables.{TABLE}]\n{}\n[[tables.{TABLE}.column]]\nkind = \"contact\"\nname = {}\nurl = \"/contact\"",
        hiding.unwrap_or_else(|| format!("# Leave {} out of `plans`.", string(&plan.id))),
        string(&plan.name),
    );
    let what = "costs nothing, and would be shown as free. Is its price agreed with each buyer?";
    Some(Finding::new(Check::ZeroPlaceholder, plan, what).with_setting(setting))
}

pub(super) fn unstated_duration(priced: &Priced<'_>, settings: &Settings<'_>) -> Option<Finding> {
    let is_goods = priced.plan.option.is_some() || priced.terms.shipping;
    let is_unstated = priced.terms.renewal == Renewal::OneTime && !priced.terms.free && !is_goods;
    let what = "is paid once, and nothing says how long it lasts, so it has no monthly figure and no rank";
    is_unstated.then(|| {
        let setting = settings.of_plan(priced.plan, "lasts = \"30d\"  # or \"forever\"");
        Finding::new(Check::UnstatedDuration, priced.plan, what).with_setting(setting)
    })
}

pub(super) fn unpromised_trial(priced: &Priced<'_>, settings: &Settings<'_>) -> Option<Finding> {
    let trial = priced.has_conditional_trial.then(|| priced.trial())??;
    let stage = priced.terms.stages().find(|stage| stage.kind == PhaseKind::Trial)?;
    let length = stage.duration().and_then(settings::length).unwrap_or_else(|| string("14d"));
    let line = format!("trial = {length}  # if your checkout gives it; false if not");
    let what =
        format!("has a trial ({trial}) only where the checkout asks for it, so tables do not promise it");
    Some(
        Finding::new(Check::UnpromisedTrial, priced.plan, &what)
            .with_setting(settings.of_plan(priced.plan, &line)),
    )
}

pub(super) fn ended_promotions(plans: &[&Plan], today: Date) -> Vec<Finding> {
    let mut seen = HashSet::new();
    let findings = plans.iter().filter_map(|&plan| {
        let coupon = plan.promotion.as_deref()?;
        let when = match coupon.available_until.filter(|&last| last < today) {
            Some(last) => format!("ended on {last}"),
            None if coupon.ended => "has ended or is used up".to_owned(),
            None => return None,
        };
        let what = format!("is shown at its full price, since the promotion {} {when}", quoted(&coupon.id));
        seen.insert((&plan.source, &coupon.id)).then(|| Finding::new(Check::PromotionEnded, plan, &what))
    });
    findings.collect()
}

pub(super) fn matrix_too_large(catalog: &Catalog, listed: &[&Plan], today: Date) -> Option<Finding> {
    let add_ons = listed.iter().flat_map(|plan| &plan.add_ons).flat_map(|add_on| &add_on.features);
    let features = listed.iter().flat_map(|plan| &plan.features).chain(add_ons);
    let rows: HashSet<_> = features.map(|feature| (&feature.key, &feature.section)).collect();
    if rows.len().saturating_mul(listed.len()) <= MAX_MATRIX_CELLS {
        return None;
    }
    // A page draws one tab at a time; the fullest has the most columns.
    let mut tabs = HashMap::<_, usize>::new();
    for tab in listed.iter().filter_map(|plan| plan.presentation.as_ref()?.tab.as_ref()) {
        *tabs.entry(tab).or_default() += 1;
    }
    let tab = tabs.into_iter().max_by_key(|&(tab, plans)| (plans, tab)).map(|(tab, _)| tab.clone());
    let comparison = compare(catalog, &CompareOptions { tab, ..CompareOptions::new(today) }).ok()?;
    let error = comparison.matrix().err()?;
    let finding = Finding::new(Check::MatrixTooLarge, comparison.columns.first()?.entry().plan, "");
    Some(Finding { message: format!("{}, so only cards are drawn", error.message()), ..finding })
}
