//! A running stand-in and its controls.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::Router;
use axum::body::Bytes;
use axum::extract::State;
use axum::http::request::Parts;
use axum::response::Response;
use serde_json::Value;
use tokio::runtime::{Builder, Handle};
use tokio::sync::oneshot;

use crate::account::Account;
use crate::port::Port;
use crate::vendors::{self, Vendor};
use crate::{Call, Coupon, Fault, Plan, checkout, fault, shops};

/// One vendor's API on a loopback port. It runs on a thread of its own, and stops when dropped.
pub struct StandIn {
    name: &'static str,
    vendor: &'static Vendor,
    base_url: String,
    settings: Vec<(&'static str, String)>,
    account: Arc<Mutex<Account>>,
    port: Port,
    runtime: Handle,
    _stop: oneshot::Sender<()>,
}

impl StandIn {
    /// Starts the stand-in for one of [`VENDORS`](crate::VENDORS), holding its demo catalog, or
    /// for the vendor of one of [`SHOPS`](crate::SHOPS), holding that shop's.
    pub fn start(name: &str) -> io::Result<Self> {
        let shop = shops::named(name);
        let vendor = vendors::named(shop.map_or(name, |shop| shop.vendor)).ok_or_else(|| {
            io::Error::new(io::ErrorKind::InvalidInput, format!("there is no stand-in for {name:?}"))
        })?;
        let port = Port::reserve()?;
        let base_url = format!("http://{}", port.address);
        let mut account = Account::new(vendor, base_url.clone());
        if let Some(shop) = shop {
            (account.plans, account.coupons) = (vendor.register_all((shop.plans)()), (shop.coupons)());
        }
        let account = Arc::new(Mutex::new(account));
        let server = axum::serve(port.clone(), Router::new().fallback(handle).with_state(account.clone()));
        let (stop, stopped) = oneshot::channel();
        let runtime = Builder::new_current_thread().enable_all().build()?;
        let handle = runtime.handle().clone();
        std::thread::Builder::new().name(format!("sandbox-{}", vendor.name)).spawn(move || {
            runtime.spawn(server.into_future());
            let _ = runtime.block_on(stopped);
        })?;
        let settings =
            vendor.settings.iter().map(|(name, value)| (*name, value.replace("{base_url}", &base_url)));
        let settings = settings.collect();
        let name = shop.map_or(vendor.name, |shop| shop.name);
        let stand_in = Self { name, vendor, base_url, settings, account, port, runtime: handle, _stop: stop };
        stand_in.open()?;
        Ok(stand_in)
    }

    fn open(&self) -> io::Result<()> {
        let _inside = self.runtime.enter();
        self.port.open()
    }

    /// The name that it was started by.
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn vendor(&self) -> &'static str {
        self.vendor.name
    }

    /// A source's `base_url`.
    pub fn base_url(&self) -> String {
        self.base_url.clone()
    }

    /// The credentials that it accepts, under their names in a source's config.
    pub fn credentials(&self) -> &'static [(&'static str, &'static str)] {
        self.vendor.credentials
    }

    /// The other keys that a source's config should have.
    pub fn settings(&self) -> Vec<(&str, &str)> {
        self.settings.iter().map(|(name, value)| (*name, value.as_str())).collect()
    }

    pub fn plans(&self) -> Vec<Plan> {
        lock(&self.account).plans.clone()
    }

    pub fn set_plans(&self, plans: Vec<Plan>) {
        lock(&self.account).plans = plans;
    }

    pub fn edit_plans(&self, edit: impl FnOnce(&mut Vec<Plan>)) {
        edit(&mut lock(&self.account).plans);
    }

    /// An account starts with `PRIVATESTAFF`, then `SPRING`: 20% off every plan for three months.
    pub fn edit_coupons(&self, edit: impl FnOnce(&mut Vec<Coupon>)) {
        edit(&mut lock(&self.account).coupons);
    }

    /// Replaces the catalog with `count` active plans, followed by three inactive ones.
    ///
    /// Plan `n`, counted from 1, costs 10 + 0.07 × `n`: monthly where `n` is odd, else yearly.
    pub fn generate(&self, count: usize) {
        let active = (1..=count).map(|number| self.vendor.generated(number));
        let retired = (1..=3).map(|number| self.vendor.register(90 + number, Plan::retired(number)));
        self.set_plans(active.chain(retired).collect());
    }

    /// Every API call so far, oldest first.
    pub fn calls(&self) -> Vec<Call> {
        lock(&self.account).calls.clone()
    }

    pub fn call_count(&self) -> usize {
        lock(&self.account).calls.len()
    }

    pub fn clear_calls(&self) {
        lock(&self.account).calls.clear();
    }

    /// The request bodies of the checkouts, orders and subscriptions that it created. A form is an object.
    pub fn created(&self) -> Vec<Value> {
        lock(&self.account).created.clone()
    }

    /// Has the fault until it is cleared or replaced.
    pub fn set_fault(&self, fault: Fault) {
        self.set_fault_times(fault, usize::MAX);
    }

    /// Has the fault for the next `times` calls that it applies to.
    ///
    /// # Panics
    /// Where the port cannot be opened again after [`Fault::Refuse`].
    pub fn set_fault_times(&self, fault: Fault, times: usize) {
        let refuse = fault == Fault::Refuse && times > 0;
        lock(&self.account).fault = Some((fault, times)).filter(|_| times > 0);
        if refuse {
            self.port.close();
        } else {
            self.open().expect("the stand-in keeps its port while it refuses connections");
        }
    }

    pub fn clear_fault(&self) {
        self.set_fault_times(Fault::Refuse, 0);
    }

    /// Revokes every token handed out so far.
    pub fn expire_tokens(&self) {
        lock(&self.account).tokens.clear();
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        self.port.close();
    }
}

fn lock(account: &Mutex<Account>) -> MutexGuard<'_, Account> {
    account.lock().unwrap_or_else(PoisonError::into_inner)
}

async fn handle(State(account): State<Arc<Mutex<Account>>>, parts: Parts, body: Bytes) -> Response {
    let response = answer(&mut lock(&account), Call::new(&parts, &body));
    match response {
        Some(response) => response,
        None => std::future::pending().await,
    }
}

fn answer(account: &mut Account, mut call: Call) -> Option<Response> {
    if let Some(page) = checkout::page(&call, account) {
        return Some(fault::send(page));
    }
    let response = fault::respond(account, &call);
    call.status = response.as_ref().map_or(0, |response| response.status().as_u16());
    account.calls.push(call);
    response
}
