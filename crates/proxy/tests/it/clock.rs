//! A clock that a test can set.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use futures_util::future::BoxFuture;
use plancompare_clients::Clock;
use plancompare_proxy::{Host, SystemClock};

use crate::harness::{Folder, Proxy};

/// The system's clock, with the calendar and the monotonic time each moved by some amount.
#[derive(Default)]
pub struct TestClock {
    system: SystemClock,
    offsets: Mutex<(TimeDelta, Duration)>,
}

impl TestClock {
    pub fn set(&self, time: &str) {
        self.offsets.lock().unwrap().0 = time.parse::<DateTime<Utc>>().unwrap() - Utc::now();
    }

    pub fn step(&self, hours: i64) {
        self.offsets.lock().unwrap().0 += TimeDelta::hours(hours);
    }

    /// Time passes, though sleepers do not wake sooner for it.
    pub fn pass(&self, time: Duration) {
        let mut offsets = self.offsets.lock().unwrap();
        *offsets = (offsets.0 + TimeDelta::from_std(time).unwrap(), offsets.1 + time);
    }

    pub async fn start(self: &Arc<Self>, folder: &Folder) -> Proxy {
        folder.start_on(|host| Host { clock: self.clone(), ..host }).await
    }
}

impl Clock for TestClock {
    fn now(&self) -> DateTime<Utc> {
        self.system.now() + self.offsets.lock().unwrap().0
    }

    fn monotonic(&self) -> Duration {
        self.system.monotonic() + self.offsets.lock().unwrap().1
    }

    fn sleep(&self, time: Duration) -> BoxFuture<'static, ()> {
        self.system.sleep(time)
    }
}
