//! The catalog: what every vendor's plans become. Its JSON form is a public contract.

/// Declares an enum whose JSON form, `as_str` and `from_word` share one spelling per variant.
macro_rules! word_enum {
    ($(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_meta])* #[serde(rename = $word)] $variant,)+
        }

        impl $name {
            /// The spelling in JSON.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }

            #[allow(dead_code, reason = "results are only written")]
            pub(crate) fn from_word(word: &str) -> Option<Self> {
                [$(Self::$variant,)+].into_iter().find(|variant| variant.as_str().eq_ignore_ascii_case(word))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }
    };
}

/// Gives a type with `Display` and `FromStr` its JSON form, a string that fits `pattern`.
macro_rules! text_form {
    ($name:ident, $pattern:literal, $description:literal) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }

        #[cfg(feature = "schema")]
        impl schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({ "type": "string", "pattern": $pattern, "description": $description })
            }
        }
    };
}

pub(crate) use word_enum;

mod add_on;
mod amount;
mod catalog;
mod codes;
mod country_currency;
mod coupon;
mod date;
mod diagnostic;
mod feature;
mod goods;
mod offer;
mod period;
mod plan;
mod presentation;
mod price;
mod usage;
mod vendor;

pub use add_on::{AddOn, AddOnPrice};
pub use amount::Amount;
pub(crate) use amount::{AmountFault, Round};
pub use catalog::Catalog;
pub use codes::{Country, Currency};
pub use coupon::{Coupon, CouponDuration, Discount, Money};
pub use date::Date;
pub use diagnostic::{Diagnostic, Severity};
pub use feature::{Feature, FeatureValue};
#[cfg(feature = "vendors")]
pub(crate) use goods::NAME_SEPARATOR;
pub use goods::{PurchaseOption, Sale};
pub use offer::{Offer, Phase, PhaseKind, Tax};
pub(crate) use period::MONTH_LENGTH;
pub use period::{Period, Unit};
pub use plan::{Order, Plan, QuantityRange, Status, Unlisted};
pub use presentation::{AddOnParameters, Checkout, Presentation};
pub(crate) use price::TierMode;
pub use price::{PackageRounding, Price, Tier};
pub use usage::{Meter, UsageCharge};
pub use vendor::Vendor;
