//! The days on which periods begin.

use crate::{Date, Period, Unit};

/// Hours since 1970, for telling which of two charges comes first.
pub(super) type Moment = i64;

/// Later than any date.
pub(super) const NEVER: Moment = Moment::MAX;

const MILLIS_PER_HOUR: i64 = 3_600_000;

pub(super) fn start_of(day: Date) -> Moment {
    day.unix_millis() / MILLIS_PER_HOUR
}

pub(super) fn day_of(moment: Moment) -> Option<Date> {
    Date::from_unix_millis(moment.checked_mul(MILLIS_PER_HOUR)?)
}

/// A moment as a distance from an anchor, so that 31 January leads to 28 February and then 31 March.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Clock {
    anchor: Date,
    months: u64,
    hours: u64,
    latest_day: Option<u8>,
}

impl Clock {
    pub(super) fn new(start: Date, latest_day: Option<u8>) -> Self {
        Self { anchor: start, months: 0, hours: 0, latest_day }
    }

    /// [`NEVER`] past the year 9999.
    pub(super) fn moment(self) -> Moment {
        let hour = (self.hours % 24) as i64;
        self.day().map_or(NEVER, |day| start_of(day) + hour)
    }

    fn day(self) -> Option<Date> {
        let mut day = self.anchor.add_months(self.months.try_into().ok()?)?;
        if let Some(latest) = self.latest_day.filter(|&latest| latest > 0 && self.months > 0) {
            let (_, _, of_month) = day.year_month_day();
            day = day.add_days(-i64::from(of_month.saturating_sub(latest.into())))?;
        }
        day.add_days((self.hours / 24).try_into().ok()?)
    }

    /// The clock `times` periods later.
    pub(super) fn after(mut self, period: Period, times: u32) -> Self {
        let (months, hours) = match period.unit {
            Unit::Hour => (0, 1),
            Unit::Day => (0, 24),
            Unit::Week => (0, 7 * 24),
            Unit::Month => (1, 0),
            Unit::Year => (12, 0),
            Unit::Unknown => (0, 0),
        };
        // Months that follow a trial in days count from the day on which the trial ends.
        if let Some(day) = self.day().filter(|_| months > 0 && times > 0 && self.hours >= 24) {
            self = Self { anchor: day, months: 0, hours: self.hours % 24, ..self };
        }
        let units = u64::from(period.count) * u64::from(times);
        self.months = self.months.saturating_add(units.saturating_mul(months));
        self.hours = self.hours.saturating_add(units.saturating_mul(hours));
        self
    }

    /// How many periods, of at most `most`, begin before `limit`.
    pub(super) fn periods_before(self, period: Period, limit: Moment, most: u32) -> u32 {
        let (mut low, mut high) = (0, most);
        while low < high {
            let middle = low + (high - low) / 2;
            if self.after(period, middle).moment() < limit {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }
}
