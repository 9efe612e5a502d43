use std::fmt;
use std::str::FromStr;

use chrono::{DateTime, Datelike, Months, NaiveDate};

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
    ///
    /// ```
    /// let day: plancompare_core::Date = "2028-01-31".parse()?;
    /// assert_eq!(day.add_months(1), Some("2028-02-29".parse()?));
    /// assert_eq!(day.add_months(100_000), None);
    /// # Ok::<(), plancompare_core::Error>(())
    /// ```
    pub fn add_months(self, months: u32) -> Option<Self> {
        Self::within_range(self.0.checked_add_months(Months::new(months)))
    }

    /// The days from `earlier` to this day.
    pub fn days_since(self, earlier: Self) -> i64 {
        (self.0.num_days_from_ce() - earlier.0.num_days_from_ce()).into()
    }

    pub(crate) fn read(text: &str) -> Option<Self> {
        Self::read_day_or_moment(text).filter(|_| text.len() == 10)
    }

    /// Reads a day, or the UTC day of a moment. A moment with no offset is in UTC.
    pub(crate) fn read_day_or_moment(text: &str) -> Option<Self> {
        // What is left out is filled in for chrono's RFC 3339 parser, which is far smaller than its general one.
        let (day, time) = text.split_at_checked(10)?;
        let time = if time.is_empty() { "T00:00" } else { time.trim_end_matches(" UTC") };
        let (clock, offset) = time.split_at(time.find(['+', '-', 'Z', 'z']).unwrap_or(time.len()));
        let clock = clock.trim_end();
        let seconds = if clock.len() == "T00:00".len() { ":00" } else { "" };
        let offset = match offset.split_at_checked(3) {
            Some((hours, "")) => format!("{hours}:00"),
            Some((hours, minutes)) => format!("{hours}:{}", minutes.strip_prefix(':').unwrap_or(minutes)),
            None if offset.is_empty() => "Z".to_owned(),
            None => offset.to_owned(),
        };
        let moment = DateTime::parse_from_rfc3339(&[day, clock, seconds, &offset].concat()).ok()?;
        Self::within_range(Some(moment.naive_utc().date()))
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

#[cfg(test)]
mod tests {
    use super::Date;

    #[test]
    fn a_moment_gives_its_day_in_utc() {
        for (moment, day) in [
            ("2027-01-31", "2027-01-31"),
            ("2027-01-31T23:59:59.123456Z", "2027-01-31"),
            ("2027-01-31t23:30:00-01:00", "2027-02-01"),
            ("2027-01-31T05:29+0530", "2027-01-30"),
            ("2027-01-31 00:30:00+01", "2027-01-30"),
            ("2027-01-31 10:00:00 UTC", "2027-01-31"),
            ("2027-01-31 23:00:00 -0500", "2027-02-01"),
            ("2027-01-31 10:00", "2027-01-31"),
        ] {
            assert_eq!(Date::read_day_or_moment(moment), day.parse().ok(), "{moment}");
        }
    }

    #[test]
    fn an_impossible_moment_is_no_day() {
        for time in ["T99:99", "T24:00", "T10:60:00Z", "T10:00:00+25:00", "T10:00 soon", "T", "x10:00"] {
            assert_eq!(Date::read_day_or_moment(&format!("2027-01-31{time}")), None, "{time}");
        }
        for day in ["2027-02-29", "27-01-31", "+027-01-31", "2027-1-31", "0000-01-01"] {
            assert_eq!(Date::read(day), None, "{day}");
        }
    }
}
