//! Seeded properties over every vendor's plans, with their counts and amounts redrawn.

use std::sync::LazyLock;

use plancompare_core::{Amount, Catalog, ChargeKind, CompareOptions, Plan, Renewal, Status};
use proptest::prelude::*;

use super::*;
use crate::vendors::every_vendors_replies;

static PLANS: LazyLock<Vec<Plan>> = LazyLock::new(|| {
    let plans = every_vendors_replies().flat_map(|(_, replies)| read_all(&replies).plans);
    let on_sale = |mut plan: Plan| {
        (plan.status, plan.available_from, plan.available_until, plan.unlisted) =
            (Status::Active, None, None, None);
        plan
    };
    plans.filter(|plan| !plan.offers.is_empty()).map(on_sale).collect()
});

/// A vendor's plan, often with an introductory phase, an end or a commitment that its reply did not have.
fn plans() -> impl Strategy<Value = Plan> {
    let count = || prop::option::of(1..14u32);
    (prop::sample::select(PLANS.clone()), count(), count(), count()).prop_map(
        |(mut plan, intro, cycles, least)| {
            let phases = &mut plan.offers[0].phases;
            let mut last = phases.pop().unwrap();
            if last.period.is_some() {
                if let Some(intro) = intro {
                    let mut first = last.clone();
                    (first.kind, first.cycles) = (plancompare_core::PhaseKind::Intro, Some(intro));
                    phases.push(first);
                }
                (last.cycles, last.minimum_cycles) = (cycles.or(last.cycles), least.or(last.minimum_cycles));
            }
            phases.push(last);
            plan
        },
    )
}

fn prices(catalog: &Catalog, plan: &Plan, interactive: bool) -> Value {
    let comparison = compared(catalog, |options: &mut CompareOptions| options.interactive = interactive);
    let entry = comparison.columns.iter().flat_map(|column| &column.entries).find(|it| it.plan == plan);
    json!(
        entry.map(|entry| (
            &entry.terms.as_ref().unwrap().regular.cost,
            entry.terms.as_ref().unwrap().payments
        ))
    )
}

#[test]
fn every_vendor_takes_part() {
    for &vendor in plancompare_core::Vendor::ALL {
        assert!(PLANS.iter().any(|plan| plan.vendor == vendor), "{vendor}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_terms_say_what_the_bill_lists(plan in plans(), day in 0..400i64) {
        let choices = Choices::new(date("2027-01-01").add_days(day).unwrap());
        let selection = Selection::new(&plan, &choices).unwrap();
        let (terms, bill) = (selection.terms(), selection.bill());
        prop_assume!(terms.stages().all(|stage| stage.period.is_none_or(|it| it.unit != plancompare_core::Unit::Unknown)));
        let own = || bill.payments(1200).unwrap().filter(|it| matches!(it.kind, ChargeKind::Phase(_))).take(400);

        match terms.payments {
            Some(payments) => prop_assert_eq!(own().count(), (payments as usize).min(400)),
            None => prop_assert!(own().count() == 400 || own().last().unwrap().date.days_since(choices.start) > 90 * 365),
        }
        prop_assert_eq!(terms.renewal == Renewal::UntilCancelled, terms.payments.is_none());
        prop_assert_eq!(bill.last_day().is_some(), !matches!(terms.renewal, Renewal::UntilCancelled | Renewal::OneTime | Renewal::Lifetime));
        if let Some(last) = bill.last_day().filter(|_| !matches!(terms.regular.price, plancompare_core::Price::Metered { .. })) {
            prop_assert!(own().all(|payment| payment.date <= last));
        }
        if let Some(commitment) = terms.commitment {
            // A paid trial is listed, but binds nobody.
            let bound = own().filter(|it| it.kind != ChargeKind::Phase(plancompare_core::PhaseKind::Trial));
            let owed: Vec<_> = bound.take(commitment.payments as usize).map(|it| it.amount.filter(|_| it.currency.is_none())).collect();
            prop_assert_eq!(owed.len(), commitment.payments as usize);
            prop_assert_eq!(owed.into_iter().try_fold(Amount::ZERO, |sum, it| sum.checked_add(it?)), commitment.total);
        }
    }

    #[test]
    fn a_total_is_the_sum_of_its_payments(plan in plans(), months in 1..30u32) {
        let bill = Selection::new(&plan, &Choices::new(date("2027-01-31"))).unwrap().bill();
        let payments: Vec<_> = bill.payments(months).unwrap().collect();
        let known = payments.iter().filter(|it| it.currency.is_none()).flat_map(|it| it.items).filter_map(|it| it.cost.amount);
        let total = bill.total(months).unwrap();
        prop_assert_eq!((total.payments, total.amount), (payments.len(), known.fold(Amount::ZERO, |a, b| a.checked_add(b).unwrap())));
        prop_assert!(payments.is_sorted_by_key(|it| it.date));
    }

    #[test]
    fn no_price_changes_because_other_plans_join(plan in plans(), others in prop::collection::vec(plans(), 1..5), interactive: bool) {
        let others = others.into_iter().filter(|other| other.reference() != plan.reference());
        let (alone, together) = (Catalog::new(vec![plan.clone()]), Catalog::new(others.chain([plan.clone()]).collect()));
        prop_assert_eq!(prices(&alone, &plan, interactive), prices(&together, &plan, interactive));
    }
}
