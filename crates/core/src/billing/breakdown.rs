//! What a price comes to for a quantity, with the working.

use crate::model::TierMode;
use crate::{Amount, PackageRounding, Price, Tier};

/// One charge, line by line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breakdown {
    /// In the order of the units.
    pub lines: Vec<Line>,
    /// The sum of the lines.
    pub total: Amount,
}

/// `count × rate = amount`, for the units `first` to `last`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// What is counted.
    pub kind: LineKind,
    /// The first unit that the line covers, from 1.
    pub first: u64,
    /// The last unit that the line covers.
    pub last: u64,
    /// Units or packages; 1 for a flat amount.
    pub count: u64,
    /// The price of each.
    pub rate: Amount,
    /// What the line adds.
    pub amount: Amount,
}

/// What a line of a breakdown counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineKind {
    /// One amount for the whole range.
    Flat,
    /// Single units.
    Units,
    /// Packages of this many units.
    Packages(u64),
    /// Units that cost nothing.
    Included,
}

/// Takes a line's kind, range of units, count and rate.
type Sink<'a> = dyn FnMut(LineKind, (u64, u64), u64, Amount) -> Option<()> + 'a;

impl Price {
    /// One charge for `quantity` units; `None` where it cannot be known beforehand.
    pub fn total(&self, quantity: u32) -> Option<Amount> {
        self.total_for(quantity.into())
    }

    pub(crate) fn total_for(&self, units: u64) -> Option<Amount> {
        let mut total = Amount::ZERO;
        self.itemize(0, units, &mut |_, _, count, rate| {
            total = total.checked_add(rate.checked_mul(count)?)?;
            Some(())
        })?;
        Some(total)
    }

    /// As [`total`](Self::total), with the working.
    pub fn breakdown(&self, quantity: u32) -> Option<Breakdown> {
        self.breakdown_for(quantity.into())
    }

    pub(super) fn breakdown_for(&self, units: u64) -> Option<Breakdown> {
        let mut lines = Vec::new();
        self.itemize(0, units, &mut |kind, (first, last), count, rate| {
            lines.push(Line { kind, first, last, count, rate, amount: rate.checked_mul(count)? });
            Some(())
        })?;
        Some(Breakdown { lines, total: self.total_for(units)? })
    }

    /// The most units that have a price, where the last tier ends.
    pub(crate) fn most_units(&self) -> Option<u64> {
        match self {
            Self::IncludedUnits { units, price } => Some(units.saturating_add(price.most_units()?)),
            _ => self.tiers().last()?.up_to,
        }
    }

    /// The quantities after which the charge may bend or jump.
    pub(crate) fn edges(&self) -> Vec<u64> {
        match self {
            Self::IncludedUnits { units, price } => {
                [0].into_iter().chain(price.edges()).map(|edge| edge.saturating_add(*units)).collect()
            }
            _ => self.tiers().iter().filter_map(|tier| tier.up_to).collect(),
        }
    }

    /// The units that add nothing to the charge, and the price of those beyond them, counted from 1.
    pub(crate) fn split_allowance(&self) -> (u64, Self) {
        match self {
            Self::IncludedUnits { units, price } => {
                let (more, rest) = price.split_allowance();
                (units.saturating_add(more), rest)
            }
            Self::Graduated { tiers } | Self::GraduatedPackage { tiers } => {
                let is_zero = |amount: Option<Amount>| amount.is_none_or(Amount::is_zero);
                let is_free = |tier: &&Tier| {
                    tier.unit_amount.or(tier.flat_amount).is_some()
                        && is_zero(tier.unit_amount)
                        && is_zero(tier.flat_amount)
                };
                let free = tiers.iter().take_while(|tier| is_free(tier) && tier.up_to.is_some()).count();
                let Some(units) = tiers[..free].last().and_then(|tier| tier.up_to) else {
                    return (0, self.clone());
                };
                let rebase =
                    |tier: &Tier| Tier { up_to: tier.up_to.map(|top| top.saturating_sub(units)), ..*tier };
                let rest = match tiers[free..] {
                    [Tier { up_to: None, unit_amount: Some(amount), flat_amount, package_size }]
                        if is_zero(flat_amount) =>
                    {
                        let package = |size| Self::Package { amount, size, round: PackageRounding::Up };
                        Some(package_size.map_or(Self::PerUnit { amount }, package))
                    }
                    ref rest => Self::tiered(TierMode::Graduated, rest.iter().map(rebase).collect()),
                };
                (units, rest.unwrap_or(Self::Unknown))
            }
            _ => (0, self.clone()),
        }
    }

    /// Prices `units` units that follow `before` included ones.
    fn itemize(&self, before: u64, units: u64, add: &mut Sink<'_>) -> Option<()> {
        let all = (before + 1, before + units);
        match self {
            Self::Flat { amount } => add(LineKind::Flat, all, 1, *amount),
            Self::Metered { .. }
            | Self::WithUsage { .. }
            | Self::PlusShipping { .. }
            | Self::PayWhatYouWant { .. }
            | Self::Variable { .. }
            | Self::Unknown => None,
            // The first tier's flat amount is due even where nothing is used.
            _ if units == 0 => match self.tiers().first().and_then(|tier| tier.flat_amount) {
                Some(flat) if before == 0 && !flat.is_zero() => add(LineKind::Flat, all, 1, flat),
                _ => Some(()),
            },
            Self::PerUnit { amount } => add(LineKind::Units, all, units, *amount),
            Self::Package { amount, size, round } => {
                let whole = units.checked_div(*size)?;
                let is_part_paid = *round == PackageRounding::Up && !units.is_multiple_of(*size);
                add(LineKind::Packages(*size), all, whole + u64::from(is_part_paid), *amount)
            }
            Self::IncludedUnits { units: included, price } => {
                let free = units.min(*included);
                if free > 0 {
                    add(LineKind::Included, (before + 1, before + free), free, Amount::ZERO)?;
                }
                if units == free { Some(()) } else { price.itemize(before + free, units - free, add) }
            }
            Self::Volume { tiers } | Self::VolumePackage { tiers } => {
                itemize_tier(tiers.iter().find(|tier| tier.up_to.is_none_or(|top| units <= top))?, all, add)
            }
            Self::Graduated { tiers } | Self::GraduatedPackage { tiers } => {
                let mut priced = 0;
                for tier in tiers {
                    let top = tier.up_to.map_or(units, |top| top.min(units));
                    itemize_tier(tier, (before + priced + 1, before + top), add)?;
                    if top == units {
                        return Some(());
                    }
                    priced = top;
                }
                None
            }
        }
    }
}

fn itemize_tier(tier: &Tier, range: (u64, u64), add: &mut Sink<'_>) -> Option<()> {
    let units = (range.1 + 1).checked_sub(range.0)?;
    tier.unit_amount.or(tier.flat_amount)?;
    // A zero beside a real amount adds nothing to the working.
    let flat = tier.flat_amount.filter(|flat| !flat.is_zero() || tier.unit_amount.is_none());
    if let Some(rate) = tier.unit_amount.filter(|rate| !rate.is_zero() || flat.is_none()) {
        match tier.package_size {
            Some(0) => return None,
            Some(size) => add(LineKind::Packages(size), range, units.div_ceil(size), rate)?,
            None => add(LineKind::Units, range, units, rate)?,
        }
    }
    flat.map_or(Some(()), |flat| add(LineKind::Flat, range, 1, flat))
}
