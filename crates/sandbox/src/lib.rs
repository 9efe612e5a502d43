//! Local stand-ins that speak the billing vendors' protocols.
//!
//! Each one listens on its own loopback port and enforces its vendor's authentication, paging and
//! errors. They share no code with the clients and adapters that they check.
//!
//! ```
//! use plancompare_sandbox::{Fault, StandIn};
//!
//! let pabbly = StandIn::start("pabbly")?;
//! assert!(pabbly.base_url().starts_with("http://127.0.0.1:"));
//! pabbly.generate(450);
//! pabbly.set_fault(Fault::FailPage(3));
//! # Ok::<(), std::io::Error>(())
//! ```

mod account;
mod checkout;
mod coupon;
mod fault;
mod plan;
mod port;
mod shops;
mod stand_in;
mod vendors;
mod wire;

pub use coupon::{Coupon, Lasts, Off};
pub use fault::Fault;
pub use plan::{AddOn, Meter, Plan, Regional, Tier, Unit, Usage};
pub use shops::SHOPS;
pub use stand_in::StandIn;
pub use vendors::VENDORS;
pub use wire::Call;

/// A word held, in some letter case, by every credential, private text field and inactive plan's name.
pub const PRIVATE: &str = "PRIVATE";

/// The value of every private number, such as a subscriber count.
pub const PRIVATE_NUMBER: u64 = 918_273_645;

/// One list reply of `vendor` that holds `count` [generated](StandIn::generate) plans, all active.
pub fn list_reply(vendor: &str, count: usize) -> Option<Vec<u8>> {
    let vendor = vendors::named(vendor)?;
    let plans: Vec<Plan> = (1..=count).map(|number| vendor.generated(number)).collect();
    Some((vendor.list)(&plans, "https://vendor.example").to_string().into_bytes())
}
