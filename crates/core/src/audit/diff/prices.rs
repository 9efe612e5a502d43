//! Whether two prices are the same, and which is the dearer.

use std::cmp::Ordering;

use crate::limits::MAX_USAGE;
use crate::{Amount, PackageRounding, Period, Price, Tier, UsageCharge, sort};

/// Each edge is priced through all tiers, so that more would take quadratic time.
const MAX_EDGES: usize = 200;

/// The price in one spelling of those that charge the same.
pub(super) fn canonical(price: &Price) -> Price {
    let mut price = price.clone();
    match &mut price {
        free if free.is_free() => return Price::FREE,
        Price::Graduated { tiers }
        | Price::Volume { tiers }
        | Price::GraduatedPackage { tiers }
        | Price::VolumePackage { tiers } => {
            for Tier { unit_amount, flat_amount, .. } in tiers {
                if unit_amount.or(*flat_amount).is_some() {
                    unit_amount.get_or_insert(Amount::ZERO);
                    flat_amount.get_or_insert(Amount::ZERO);
                }
            }
        }
        Price::IncludedUnits { price, .. } | Price::Metered { price } => **price = canonical(price),
        Price::WithUsage { base, usage } => {
            **base = canonical(base);
            *usage = canonical_usage(usage);
        }
        _ => {}
    }
    price
}

pub(super) fn canonical_usage(charges: &[UsageCharge]) -> Vec<UsageCharge> {
    let canonical = |charge: &UsageCharge| UsageCharge {
        period: charge.period.map(Period::canonical),
        cap: charge.cap,
        ..UsageCharge::new(&charge.meter, canonical(&charge.price))
    };
    let mut charges: Vec<_> = charges.iter().map(canonical).collect();
    sort::by(&mut charges, |one, other| one.meter.cmp(&other.meter));
    charges
}

/// How `new` stands to `old` at every quantity from 1; `None` where it is dearer at some and cheaper at others.
///
/// Between the edges of their tiers both are straight lines, or stairs of one width, so the edges decide.
pub(super) fn order(old: &Price, new: &Price) -> Option<Ordering> {
    if canonical(old) == canonical(new) {
        return Some(Ordering::Equal);
    }
    if let (Price::Metered { price: old }, Price::Metered { price: new }) = (old, new) {
        return order(old, new);
    }
    let mut edges = [old.edges(), new.edges()].concat();
    let is_free = old.is_free() || new.is_free();
    if edges.len() > MAX_EDGES || !is_free && packages(old, 0) != packages(new, 0) {
        return None;
    }
    let most = [old, new].into_iter().filter_map(Price::most_units).min().unwrap_or(MAX_USAGE);
    edges.extend([0, most]);
    let probes = edges.into_iter().flat_map(|edge| [edge, edge.saturating_add(1)]);
    let at = |units| Some(new.total_for(units)?.cmp(&old.total_for(units)?));
    agreeing(probes.filter(|units| (1..=most).contains(units)).map(at))
}

/// Where each run of packages begins, with their size and rounding.
fn packages(price: &Price, before: u64) -> Vec<(u64, u64, PackageRounding)> {
    match price {
        Price::Package { size, round, .. } => vec![(before, *size, *round)],
        Price::IncludedUnits { units, price } => packages(price, before.saturating_add(*units)),
        _ => {
            let floors = [0].into_iter().chain(price.tiers().iter().filter_map(|tier| tier.up_to));
            let sized = price.tiers().iter().zip(floors).filter_map(|(tier, floor)| {
                Some((before.saturating_add(floor), tier.package_size?, PackageRounding::Up))
            });
            sized.collect()
        }
    }
}

/// The one way in which any of them go, unless one is unknown or two disagree.
pub(super) fn agreeing(orders: impl IntoIterator<Item = Option<Ordering>>) -> Option<Ordering> {
    orders.into_iter().try_fold(Ordering::Equal, |so_far, order| {
        let order = order?;
        (order.is_eq() || order != so_far.reverse()).then(|| so_far.then(order))
    })
}
