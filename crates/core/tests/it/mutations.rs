//! Damage to any one field may make a price unknown, and never makes it another price.

use plancompare_core::{Catalog, Offer, Phase, PhaseKind, Plan, Price, Unit, Vendor};
use serde_json::{Value, json};

use crate::support::*;
use crate::vendors::every_vendors_replies;

const QUANTITIES: [u32; 4] = [1, 4, 7, 150];

/// Fields without which a reply is still valid, and says something else: no trial, say, or a count of 1.
fn optional_fields(vendor: Vendor) -> &'static str {
    match vendor {
        Vendor::AscendOtt => "multiplier",
        Vendor::Pabbly => "billing_period_num trial_period setup_fee plan_type is_metered",
        Vendor::GatePay => "interval trialDays totalPayCount promoRate",
        Vendor::OpenPay => "intervalCount trialDays",
        Vendor::Stripe => {
            "interval_count trial_period_days transform_quantity tiers/1/flat_amount tiers/1/unit_amount"
        }
        Vendor::Paddle => "frequency billing_cycle trial_period",
        Vendor::Chargebee => {
            "period trial_period billing_cycles free_quantity quantity metered pricing_type item_type"
        }
        Vendor::Recurly => "interval_length trial_length setup_fees default_quantity",
        Vendor::PayPal => {
            "interval_count total_cycles quantity_supported payment_preferences setup_fee pricing_scheme"
        }
        Vendor::Razorpay => "interval active",
        Vendor::LemonSqueezy => {
            "renewal_interval_quantity trial_interval_quantity setup_fee_enabled fixed_fee usage_aggregation"
        }
        Vendor::Paystack => "invoice_limit is_deleted",
        Vendor::Shopify => "intervalCount",
        Vendor::WooCommerce => {
            "value value/0/id subscription_period_interval subscription_length subscription_discount subscription_sale_price"
        }
        Vendor::Polar => "recurring_interval_count trial_interval_count seat_tier_type",
        _ => "",
    }
}

/// A JSON pointer to every value inside `value`.
fn pointers(value: &Value, at: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, field)| (format!("{at}/{key}"), field)).collect(),
        Value::Array(items) => {
            items.iter().enumerate().map(|(index, item)| (format!("{at}/{index}"), item)).collect()
        }
        _ => Vec::new(),
    };
    children.into_iter().flat_map(|(at, child)| [pointers(child, &at), vec![at]].concat()).collect()
}

/// What may stand in a value's place; `None` removes it.
fn damage(value: &Value) -> Vec<Option<Value>> {
    let wrong = match value {
        Value::Null => return Vec::new(),
        Value::Bool(_) => json!(["perhaps", [], {}]),
        Value::Number(_) => json!(["n/a", -3, true, [], {}]),
        Value::String(text) if text == "false" => json!(["perhaps", [], {}]),
        Value::String(_) => json!([true, [], {}]),
        Value::Array(_) => json!(["n/a", true, {"a": 1}]),
        Value::Object(_) => json!(["n/a", true, [1]]),
    };
    [None, Some(Value::Null)].into_iter().chain(wrong.as_array().unwrap().iter().cloned().map(Some)).collect()
}

fn is_price_kept(damaged: &Price, clean: &Price) -> bool {
    let (damaged, clean) = (damaged.base(), clean.base());
    QUANTITIES.into_iter().all(|n| damaged.total(n).is_none() || damaged.total(n) == clean.total(n))
}

fn has_unknown_period(phase: &Phase) -> bool {
    phase.period.is_some_and(|period| period.unit == Unit::Unknown)
}

/// A number of charges that is unreadable shows as renewing, which a diagnostic must say.
fn is_phase_kept(damaged: &Phase, clean: &Phase, is_noted: bool) -> bool {
    is_price_kept(&damaged.price, &clean.price)
        && (has_unknown_period(damaged)
            || damaged.period == clean.period && (damaged.cycles == clean.cycles || is_noted))
}

fn is_offer_kept(damaged: &Offer, clean: &Offer, is_noted: bool) -> bool {
    // An unreadable trial or promotion adds a phase that is unknown, even where there was none.
    let is_added = |phase: &Phase| {
        damaged.phases.len() > clean.phases.len()
            && !clean.phases.contains(phase)
            && phase.kind != PhaseKind::Regular
            && (phase.price == Price::Unknown || has_unknown_period(phase))
    };
    let phases: Vec<_> = damaged.phases.iter().filter(|phase| !is_added(phase)).collect();
    let fee = |offer: &Offer| offer.setup_fee.clone().unwrap_or(Price::Flat { amount: amount("0") });
    phases.len() == clean.phases.len()
        && phases.iter().zip(&clean.phases).all(|(one, other)| is_phase_kept(one, other, is_noted))
        && is_price_kept(&fee(damaged), &fee(clean))
}

/// Whether each offer on sale says nothing that the clean plan does not.
fn is_plan_kept(damaged: &Plan, clean: &Catalog, is_noted: bool) -> bool {
    let Ok(clean) = clean.find(&damaged.id) else {
        return charges(damaged, [1]) == ["?"];
    };
    damaged.offers.iter().all(|offer| {
        let fits = |other: &&Offer| offer.currency.is_none() || offer.currency == other.currency;
        offer.regular().unwrap().price == Price::Unknown
            || clean.offers.iter().filter(fits).any(|other| is_offer_kept(offer, other, is_noted))
    })
}

fn has_free_plan(catalog: &Catalog) -> bool {
    catalog.plans.iter().flat_map(|plan| &plan.offers).any(|offer| offer.regular().unwrap().price.is_free())
}

#[test]
fn no_damaged_field_makes_a_price_zero_or_another_price() {
    let today = date("2027-01-01");
    let mut faults = Vec::new();
    for (vendor, replies) in every_vendors_replies() {
        let whole = read_all(&replies);
        let (clean, replies) = (whole.public(today), json!(replies));
        for pointer in pointers(&replies, "") {
            let (parent, key) = pointer.rsplit_once('/').unwrap();
            let original = replies.pointer(&pointer).unwrap();
            for replacement in damage(original) {
                let mut damaged = replies.clone();
                match (&replacement, damaged.pointer_mut(parent).unwrap()) {
                    (None, Value::Object(fields)) => drop(fields.remove(key)),
                    (None, _) => continue,
                    (Some(value), _) => *damaged.pointer_mut(&pointer).unwrap() = value.clone(),
                }
                let Ok(catalog) = try_read_with(damaged.as_array().unwrap(), &Default::default()) else {
                    continue;
                };
                let is_optional = replacement.as_ref().is_none_or(Value::is_null)
                    && optional_fields(vendor).split(' ').any(|name| pointer.ends_with(&format!("/{name}")));
                // A record that is lost whole is reported, and is then as one that was never passed.
                let is_record = |value: &Value| value.get("id").is_some();
                let is_lost = codes(&catalog).contains(&"plan-skipped")
                    && (key == "planNo"
                        || is_record(original)
                        || original.as_object().is_some_and(|wrapper| wrapper.values().all(is_record)));
                let is_noted = catalog.diagnostics.iter().any(|note| !whole.diagnostics.contains(note));
                let shown = catalog.public(today);
                let wrong = shown.plans.iter().find(|plan| !is_plan_kept(plan, &clean, is_noted));
                if has_free_plan(&catalog) || wrong.is_some() && !is_optional && !is_lost {
                    let result = wrong.map(|plan| (&plan.id, all_terms(plan), setup_fee(plan)));
                    faults.push(format!("{vendor} {pointer} = {}: {result:?}", json!(replacement)));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
