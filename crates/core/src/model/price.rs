use serde::Serialize;

use super::{Amount, UsageCharge};

/// What one charge costs. A reader takes a `model` that it does not know for `unknown`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "model", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
pub enum Price {
    /// The same for any quantity.
    Flat {
        /// The whole charge.
        amount: Amount,
    },
    /// Multiplied by the quantity.
    PerUnit {
        /// The price of one unit.
        amount: Amount,
    },
    /// Each tier prices its own units.
    Graduated {
        /// In rising order.
        tiers: Vec<Tier>,
    },
    /// The tier reached prices all units. With flat amounts alone, this is a stairstep.
    Volume {
        /// In rising order.
        tiers: Vec<Tier>,
    },
    /// As `graduated`, where some tiers sell whole packages.
    GraduatedPackage {
        /// In rising order.
        tiers: Vec<Tier>,
    },
    /// As `volume`, where some tiers sell whole packages.
    VolumePackage {
        /// In rising order.
        tiers: Vec<Tier>,
    },
    /// Units are sold in whole packages.
    Package {
        /// The price of one package.
        amount: Amount,
        /// The units in a package.
        size: u64,
        /// What becomes of a part-filled package.
        round: PackageRounding,
    },
    /// The first units cost nothing.
    IncludedUnits {
        /// How many are included.
        units: u64,
        /// The price of the units beyond them, counted from 1.
        price: Box<Price>,
    },
    /// Billed by use, so that no charge is known beforehand.
    Metered {
        /// The rate for the units used.
        price: Box<Price>,
    },
    /// The buyer chooses the amount.
    PayWhatYouWant {
        /// The least that is taken.
        minimum: Option<Amount>,
        /// The most that is taken.
        maximum: Option<Amount>,
        /// What the merchant proposes.
        suggested: Option<Amount>,
    },
    /// Changes over time by rules that the vendor does not state.
    Variable {
        /// The price before any change.
        starting_amount: Amount,
    },
    /// Missing or not understood; never to be shown as zero.
    Unknown,
    /// A fee with usage billed on top.
    WithUsage {
        /// The fee, which is never the whole charge.
        base: Box<Price>,
        /// One for each meter.
        usage: Vec<UsageCharge>,
    },
    /// Goods to which a checkout may add shipping, so that no charge is known beforehand.
    PlusShipping {
        /// The price of the goods.
        base: Box<Price>,
    },
}

/// A band of quantities. With neither amount, its price is unknown.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Tier {
    /// The last unit in the band; `null` where it has no end.
    pub up_to: Option<u64>,
    /// Charged for each unit, or each package.
    pub unit_amount: Option<Amount>,
    /// Charged once where the band is used.
    pub flat_amount: Option<Amount>,
    /// In the package models, the units that `unitAmount` buys; a part-filled package is paid in full.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub package_size: Option<u64>,
}

word_enum! {
    /// What becomes of a part-filled package.
    PackageRounding {
        /// It is paid in full.
        Up = "up",
        /// It is not charged.
        Down = "down",
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TierMode {
    Graduated,
    Volume,
}

impl Tier {
    /// A band that ends at `up_to`, priced by the unit, as a whole, or both.
    pub fn new(up_to: Option<u64>, unit_amount: Option<Amount>, flat_amount: Option<Amount>) -> Self {
        Self { up_to, unit_amount, flat_amount, package_size: None }
    }
}

impl Price {
    pub(crate) const FREE: Self = Self::Flat { amount: Amount::ZERO };

    pub(crate) fn flat(amount: Option<Amount>) -> Self {
        amount.map_or(Self::Unknown, |amount| Self::Flat { amount })
    }

    pub(crate) fn per_unit(amount: Option<Amount>) -> Self {
        amount.map_or(Self::Unknown, |amount| Self::PerUnit { amount })
    }

    /// `None` unless there are tiers, they rise, and only the last is open-ended.
    pub(crate) fn tiered(mode: TierMode, tiers: Vec<Tier>) -> Option<Self> {
        let mut below = Some(0);
        for tier in &tiers {
            let floor = below?;
            if tier.up_to.is_some_and(|top| top <= floor) || tier.package_size == Some(0) {
                return None;
            }
            below = tier.up_to;
        }
        let has_packages = tiers.iter().any(|tier| tier.package_size.is_some());
        (!tiers.is_empty()).then_some(match (mode, has_packages) {
            (TierMode::Graduated, false) => Self::Graduated { tiers },
            (TierMode::Graduated, true) => Self::GraduatedPackage { tiers },
            (TierMode::Volume, false) => Self::Volume { tiers },
            (TierMode::Volume, true) => Self::VolumePackage { tiers },
        })
    }

    /// The price without any usage or shipping on top.
    pub fn base(&self) -> &Self {
        match self {
            Self::WithUsage { base, .. } | Self::PlusShipping { base } => base.base(),
            _ => self,
        }
    }

    /// What is billed on top of the [`base`](Self::base).
    pub fn usage(&self) -> &[UsageCharge] {
        match self {
            Self::WithUsage { usage, .. } => usage,
            _ => &[],
        }
    }

    /// The same with shipping on top. An unknown price stays unknown, and usage stays outermost.
    pub(crate) fn plus_shipping(self) -> Self {
        match self {
            Self::Unknown | Self::PlusShipping { .. } => self,
            Self::WithUsage { base, usage } => Self::WithUsage { base: base.plus_shipping().into(), usage },
            _ => Self::PlusShipping { base: self.into() },
        }
    }

    pub(crate) fn has_shipping(&self) -> bool {
        match self {
            Self::WithUsage { base, .. } => base.has_shipping(),
            _ => matches!(self, Self::PlusShipping { .. }),
        }
    }

    /// Bills `charge` on top, in place of any for the same meter. An unknown price stays unknown.
    pub(crate) fn add_usage(&mut self, charge: UsageCharge) {
        match self {
            Self::Unknown => {}
            Self::WithUsage { usage, .. } => {
                usage.retain(|other| other.meter != charge.meter);
                usage.push(charge);
            }
            _ => *self = Self::WithUsage { base: Box::new(self.clone()), usage: vec![charge] },
        }
    }

    /// Whether the vendor says that it costs nothing, whatever the quantity.
    pub fn is_free(&self) -> bool {
        matches!(self, Self::Flat { amount } | Self::PerUnit { amount } if amount.is_zero())
    }

    /// Whether the quantity bought changes the charge.
    pub fn depends_on_quantity(&self) -> bool {
        match self {
            Self::Flat { .. }
            | Self::Metered { .. }
            | Self::PayWhatYouWant { .. }
            | Self::Variable { .. }
            | Self::Unknown => false,
            Self::WithUsage { base, .. } | Self::PlusShipping { base } => base.depends_on_quantity(),
            _ => !self.is_free(),
        }
    }

    /// The tiers of any tiered model; empty for the others.
    pub fn tiers(&self) -> &[Tier] {
        match self {
            Self::Graduated { tiers }
            | Self::Volume { tiers }
            | Self::GraduatedPackage { tiers }
            | Self::VolumePackage { tiers } => tiers,
            _ => &[],
        }
    }
}
