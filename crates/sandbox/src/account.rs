//! The merchant's account at a stand-in: plans, tokens, and the faults that strike inside a list.

use std::collections::HashSet;

use serde_json::Value;

use crate::checkout::Checkouts;
use crate::vendors::Vendor;
use crate::wire::{Call, Reply};
use crate::{Coupon, Fault, Plan};

pub(crate) struct Account {
    pub vendor: &'static Vendor,
    pub base_url: String,
    pub plans: Vec<Plan>,
    pub coupons: Vec<Coupon>,
    pub calls: Vec<Call>,
    pub created: Vec<Value>,
    pub checkouts: Checkouts,
    pub tokens: HashSet<String>,
    pub nonces: HashSet<String>,
    /// The fault, and how many more times it strikes.
    pub fault: Option<(Fault, usize)>,
    serial: usize,
}

pub(crate) struct Page {
    pub plans: Vec<Plan>,
    pub more: bool,
    pub total: usize,
}

impl Page {
    /// A page of a list that faults leave alone.
    pub fn of(plans: Vec<Plan>, offset: usize, size: usize) -> Self {
        let total = plans.len();
        Self {
            plans: plans.into_iter().skip(offset).take(size).collect(),
            more: offset + size < total,
            total,
        }
    }

    pub fn last_id(&self) -> &str {
        self.plans.last().map_or("", |plan| &plan.id)
    }

    pub fn rows(&self, row: impl Fn(&Plan) -> Value) -> Value {
        self.plans.iter().map(row).collect()
    }
}

impl Account {
    pub fn new(vendor: &'static Vendor, base_url: String) -> Self {
        Self {
            vendor,
            base_url,
            plans: vendor.demo_plans(),
            coupons: Coupon::usual(),
            calls: Vec::new(),
            created: Vec::new(),
            checkouts: Checkouts::default(),
            tokens: HashSet::new(),
            nonces: HashSet::new(),
            fault: None,
            serial: 0,
        }
    }

    pub fn serial(&mut self) -> usize {
        self.serial += 1;
        self.serial
    }

    /// Uses up one strike of the fault, where `applies` says that it strikes here.
    pub fn strike(&mut self, applies: impl Fn(&Fault) -> bool) -> Option<Fault> {
        let (fault, left) = self.fault.as_mut().filter(|(fault, left)| *left > 0 && applies(fault))?;
        *left -= 1;
        Some(fault.clone())
    }

    pub fn select(&self, keep: impl Fn(&Plan) -> bool) -> Vec<Plan> {
        self.plans.iter().filter(|plan| keep(plan)).cloned().collect()
    }

    /// The offset that follows a cursor, or `None` for a cursor that names no plan.
    pub fn after(&self, plans: &[Plan], cursor: Option<&str>) -> Option<usize> {
        match cursor {
            Some(id) if !matches!(self.fault, Some((Fault::EndlessPaging | Fault::StuckPaging, _))) => {
                plans.iter().position(|plan| plan.id == id).map(|index| index + 1)
            }
            _ => Some(0),
        }
    }

    /// A page of the vendor's main list.
    pub fn page(&mut self, plans: Vec<Plan>, offset: usize, size: usize) -> Result<Page, Reply> {
        let more = offset + size < plans.len();
        let fault = self.strike(|fault| match fault {
            Fault::FailPage(number) => *number == offset / size + 1,
            Fault::Shift | Fault::Shrink => more && offset == 0,
            Fault::Empty | Fault::EndlessPaging | Fault::StuckPaging => true,
            _ => false,
        });
        match fault {
            Some(Fault::FailPage(_)) => return Err((self.vendor.error)(500, "Internal Server Error")),
            Some(Fault::Empty) => return Ok(Page::of(Vec::new(), offset, size)),
            Some(Fault::StuckPaging) => return Ok(self.invented(|_, row| row, size)),
            Some(Fault::EndlessPaging) => return Ok(self.invented(|account, _| account.serial(), size)),
            Some(Fault::Shift) => self.plans.rotate_left(1),
            Some(Fault::Shrink) => drop(self.plans.remove(0)),
            _ => {}
        }
        Ok(Page::of(plans, offset, size))
    }

    fn invented(&mut self, number: fn(&mut Self, usize) -> usize, size: usize) -> Page {
        let vendor = self.vendor;
        let plans = (1..=size).map(|row| vendor.generated(number(self, row))).collect();
        Page { plans, more: true, total: i32::MAX as usize }
    }

    /// The plan that a detail call asks for.
    pub fn detail(&mut self, id: &str) -> Result<Option<Plan>, Reply> {
        if self.strike(|fault| matches!(fault, Fault::FailDetail(failing) if failing == id)).is_some() {
            return Err((self.vendor.error)(500, "Internal Server Error"));
        }
        Ok(self.plans.iter().find(|plan| plan.id == id).cloned())
    }

    /// The origin that links to the next page name.
    pub fn link_origin(&mut self) -> String {
        match self.strike(|fault| matches!(fault, Fault::ForeignNext(_))) {
            Some(Fault::ForeignNext(origin)) => origin,
            _ => self.base_url.clone(),
        }
    }
}
