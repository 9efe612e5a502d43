use std::fmt;
use std::str::FromStr;

use serde::Serialize;

use crate::Error;
use crate::error::quoted;

/// A twelfth of 365.25 days in half-hours, the largest step that measures every unit whole.
pub(crate) const MONTH_LENGTH: u64 = 1_461;

word_enum! {
    /// What a period is counted in.
    Unit {
        /// 60 minutes.
        Hour = "hour",
        /// 24 hours.
        Day = "day",
        /// 7 days.
        Week = "week",
        /// A calendar month.
        Month = "month",
        /// 12 months.
        Year = "year",
        /// Not stated, or not understood.
        Unknown = "unknown",
    }
}

/// The time between two charges. As text it is `month`, `year` or `3-month`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Period {
    /// How many units.
    #[cfg_attr(feature = "schema", schemars(range(min = 1)))]
    pub count: u32,
    /// Of what.
    pub unit: Unit,
}

impl Period {
    /// One calendar month.
    pub const MONTH: Self = Self { count: 1, unit: Unit::Month };
    /// One year.
    pub const YEAR: Self = Self { count: 1, unit: Unit::Year };
    pub(crate) const UNKNOWN: Self = Self { count: 1, unit: Unit::Unknown };

    /// The same period in its largest whole unit, so that equal periods are `==`.
    /// 12 months are a year and 7 days a week, but 30 days are not a month.
    pub fn canonical(self) -> Self {
        let (step, unit) = match self.unit {
            Unit::Hour => (24, Unit::Day),
            Unit::Day => (7, Unit::Week),
            Unit::Month => (12, Unit::Year),
            _ => return self,
        };
        if self.count.is_multiple_of(step) {
            Self { count: self.count / step, unit }.canonical()
        } else {
            self
        }
    }

    pub(crate) fn times(self, cycles: u32) -> Option<Self> {
        Some(Self { count: self.count.checked_mul(cycles)?, ..self })
    }

    /// The average length in half-hours; `None` where it is unknown.
    pub(crate) fn length(self) -> Option<u64> {
        let unit = match self.unit {
            Unit::Hour => 2,
            Unit::Day => 48,
            Unit::Week => 7 * 48,
            Unit::Month => MONTH_LENGTH,
            Unit::Year => 12 * MONTH_LENGTH,
            Unit::Unknown => 0,
        };
        Some(unit * u64::from(self.count)).filter(|&length| length > 0)
    }
}

impl FromStr for Period {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (count, unit) = text.trim().split_once('-').unwrap_or(("1", text.trim()));
        match (count.parse(), Unit::from_word(unit.strip_suffix('s').unwrap_or(unit))) {
            (Ok(count @ 1..), Some(unit)) if unit != Unit::Unknown => Ok(Self { count, unit }),
            _ => Err(Error::new(
                "invalid-argument",
                format!("{} is not a period such as month, year or 3-month", quoted(text)),
            )),
        }
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.count != 1 {
            write!(f, "{}-", self.count)?;
        }
        f.write_str(self.unit.as_str())
    }
}
