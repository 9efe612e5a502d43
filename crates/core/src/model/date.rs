use std::fmt;
use std::str::FromStr;

use chrono::{Datelike, Months, NaiveDate};

use crate::Error;
use crate::error::quoted;

const MILLIS_PER_DAY: i64 = 86_400_000;
/// 1970-01-01, counted from the first day of year 1.
const UNIX_EPOCH_DAY: i64 = 719_163;

/// A day in UTC, in the years 1 to 9999, written `2027-01-31`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Date(NaiveDate);

impl Date {
    fn within_range(date: Option<NaiveDate>) -> Option<Self> {
        date.filter(|date| (1..=9999).contains(&date.year())).map(Self)
    }

    fn from_day_number(day: i64) -> Option<Self> {
        Self::within_range(NaiveDate::from_num_days_from_ce_opt(day.try_into().ok()?))
    }

    /// The day of a moment given as milliseconds since 1970, as JavaScript's `Date.now()` is.
    pub fn from_unix_millis(millis: i64) -> Option<Self> {
        Self::from_day_number(millis.div_euclid(MILLIS_PER_DAY) + UNIX_EPOCH_DAY)
    }

    /// The day's first moment, in milliseconds since 1970.
    pub fn unix_millis(self) -> i64 {
        (i64::from(self.0.num_days_from_ce()) - UNIX_EPOCH_DAY) * MILLIS_PER_DAY
    }

    /// The year, the month from 1 and the day from 1.
    pub fn year_month_day(self) -> (i32, u32, u32) {
        (self.0.year(), self.0.month(), self.0.day())
    }

    /// A later day, or with a negative count an earlier one.
    pub fn add_days(self, days: i64) -> Option<Self> {
        Self::from_day_number(days.checked_add(self.0.num_days_from_ce().into())?)
    }

    /// The same day in a later month, or that month's last day where it is shorter.
    pub fn add_months(self, months: u32) -> Option<Self> {
        Self::within_range(self.0.checked_add_months(Months::new(months)))
    }

    /// The days from `earlier` to this day.
    pub fn days_since(self, earlier: Self) -> i64 {
        (self.0.num_days_from_ce() - earlier.0.num_days_from_ce()).into()
    }

    pub(crate) fn read(text: &str) -> Option<Self> {
        let number = |part: Option<&str>, length: usize| {
            part.filter(|part| part.len() == length && part.bytes().all(|byte| byte.is_ascii_digit()))?
                .parse::<u32>()
                .ok()
        };
        let mut parts = text.split('-');
        let (year, month, day) =
            (number(parts.next(), 4)?, number(parts.next(), 2)?, number(parts.next(), 2)?);
        Self::within_range(NaiveDate::from_ymd_opt(year as i32, month, day))
            .filter(|_| parts.next().is_none())
    }

    /// Reads a day, or the UTC day of an RFC 3339 moment.
    pub(crate) fn read_day_or_moment(text: &str) -> Option<Self> {
        let (day, time) = text.split_at_checked(10)?;
        let day = Self::read(day)?;
        if time.is_empty() {
            return Some(day);
        }
        let minutes = |clock: &str| -> Option<i64> {
            let part = |text: Option<&str>| text?.parse::<u32>().ok().map(i64::from);
            Some(part(clock.get(..2))? * 60 + part(clock.get(2..)?.trim_start_matches(':').get(..2))?)
        };
        let time = time.strip_prefix(['T', 't', ' '])?;
        let offset = match (time.split_once('+'), time.split_once('-')) {
            (Some((_, offset)), _) => minutes(offset)?,
            (_, Some((_, offset))) => -minutes(offset)?,
            _ => 0,
        };
        day.add_days((minutes(time)? - offset).div_euclid(24 * 60))
    }
}

impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text.trim()).ok_or_else(|| {
            Error::new("invalid-argument", format!("{} is not a date such as 2027-01-31", quoted(text)))
        })
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.year_month_day();
        write!(f, "{:04}-{month:02}-{day:02}", year.unsigned_abs())
    }
}

text_form!(Date, "^[0-9]{4}-[0-9]{2}-[0-9]{2}$", "A day in UTC, such as \"2027-01-31\".");
