//! The table's coupon, as the promotion of the plans that it lowers.

use std::collections::{HashMap, HashSet};

use super::report::{Report, choices};
use crate::error::quoted;
use crate::{Coupon, Date, Discount, Plan, sort};

/// The named coupon. A vendor can list it more than once, as for each product.
pub(super) struct Promotion<'a> {
    candidates: Vec<Candidate<'a>>,
    /// The product of each price, by source and id, since a coupon can name an add-on by its product.
    products: HashMap<(String, String), String>,
}

struct Candidate<'a> {
    /// Without its `applies_to`, which can be long.
    coupon: Coupon,
    applies_to: Option<HashSet<&'a str>>,
}

impl<'a> Promotion<'a> {
    /// `None`, with a report, where no coupon of this name can still be redeemed.
    pub(super) fn find<'p>(
        name: &str,
        coupons: &'a [Coupon],
        plans: impl Iterator<Item = &'p Plan>,
        today: Option<Date>,
        report: &mut Report,
    ) -> Option<Self> {
        let named = named(name, coupons);
        let has_ended = |coupon: &Coupon| {
            coupon.ended || coupon.available_until.zip(today).is_some_and(|(last, today)| last < today)
        };
        let Some(first) = named.first() else {
            let current = coupons.iter().filter(|coupon| !has_ended(coupon));
            let choices = choices("coupons", current.map(|coupon| quoted(&coupon.id)));
            report.add(
                "coupon",
                format!("no coupon that was read has the id or code {}; {choices}", quoted(name)),
            );
            return None;
        };
        let candidate = |coupon: &'a Coupon| Candidate {
            coupon: Coupon { applies_to: None, ..coupon.clone() },
            applies_to: coupon.applies_to.as_ref().map(|ids| ids.iter().map(String::as_str).collect()),
        };
        let candidates: Vec<_> =
            named.iter().copied().filter(|coupon| !has_ended(coupon)).map(candidate).collect();
        if candidates.is_empty() {
            let cause = match first.available_until.filter(|&last| today.is_some_and(|today| last < today)) {
                Some(last) => format!("ended on {last}"),
                None => "has ended, is used up or is switched off".to_owned(),
            };
            report.add("coupon", format!("{} {cause}, so full prices are shown", quoted(name)));
            return None;
        }
        let product = |plan: &Plan| Some(((plan.source.clone(), plan.id.clone()), plan.product_id.clone()?));
        Some(Self { candidates, products: plans.filter_map(product).collect() })
    }

    /// The coupon as `plan` publishes it: it names nothing that the plan does not.
    pub(super) fn for_plan(&self, plan: &Plan, has_own_link: bool) -> Option<Coupon> {
        let mut fitting = self.candidates.iter().filter(|candidate| fits(&candidate.coupon, plan));
        fitting.find_map(|Candidate { coupon, applies_to }| {
            let is_listed = |id: &str| applies_to.as_ref().is_none_or(|ids| ids.contains(id));
            let is_lowered = |id: &&String| {
                let product = self.products.get(&(plan.source.clone(), (*id).clone()));
                is_listed(id) || product.is_some_and(|product| is_listed(product))
            };
            let own = Some(&plan.id).filter(|_| has_fee(plan));
            let mut lowered: Vec<_> = own.into_iter().filter(is_lowered).cloned().collect();
            if !coupon.plan_only {
                lowered.extend(parts(plan).filter(is_lowered).cloned());
            }
            sort::by(&mut lowered, Ord::cmp);
            lowered.dedup();
            (!lowered.is_empty()).then(|| Coupon {
                applies_to: applies_to.as_ref().map(|_| lowered),
                // The parameter belongs to the vendor's link. The merchant's has `{coupon}`.
                link_parameter: coupon.link_parameter.clone().filter(|_| !has_own_link),
                ..coupon.clone()
            })
        })
    }
}

/// By id, or else by the code that shoppers type, in any letter case.
fn named<'a>(name: &str, coupons: &'a [Coupon]) -> Vec<&'a Coupon> {
    let spellings = |coupon: &Coupon| {
        [Some(name), name.strip_prefix(&coupon.source).and_then(|rest| rest.strip_prefix(':'))]
            .into_iter()
            .flatten()
    };
    let by_id: Vec<_> = coupons.iter().filter(|coupon| spellings(coupon).any(|id| id == coupon.id)).collect();
    let has_code = |coupon: &&Coupon| {
        coupon.code.as_ref().is_some_and(|code| spellings(coupon).any(|name| name.eq_ignore_ascii_case(code)))
    };
    if by_id.is_empty() { coupons.iter().filter(has_code).collect() } else { by_id }
}

fn fits(coupon: &Coupon, plan: &Plan) -> bool {
    let has_currency = match &coupon.discount {
        Discount::Percent { .. } => !plan.offers.is_empty(),
        Discount::Fixed { amounts } | Discount::PerUnit { amounts } => amounts.iter().any(|money| {
            plan.offers.iter().any(|offer| money.currency.is_none() || money.currency == offer.currency)
        }),
    };
    has_currency && (coupon.source.is_empty() || coupon.source == plan.source)
}

fn has_fee(plan: &Plan) -> bool {
    plan.offers
        .iter()
        .any(|offer| offer.setup_fee.is_some() || offer.phases.iter().any(|phase| !phase.price.is_free()))
}

/// The ids of the plan's add-ons, of their prices, and of the prices billed on top of it.
fn parts(plan: &Plan) -> impl Iterator<Item = &String> {
    let add_ons = plan.add_ons.iter().map(|add_on| &add_on.id);
    add_ons.chain(super::selection::carried_prices(plan))
}
