//! Payment Links as checkout links, where one sells just what the table shows.

use std::collections::{BTreeSet, HashMap, HashSet};

use plancompare_core::{Amount, Catalog, Diagnostic, Period, Phase, PhaseKind, Plan, Price, Unit};

use crate::Fetched;
use crate::fetched::{mark_single_unit, web_url};
use crate::json::Json;
use crate::list::rows;

struct Link {
    url: String,
    /// The metered prices that it sells with the plan.
    usage: BTreeSet<String>,
    trial_days: u32,
    takes_codes: bool,
    asks_quantity: bool,
}

pub(super) fn add(fetched: &Fetched, catalog: &mut Catalog) {
    let mut by_price: HashMap<String, Vec<Link>> = HashMap::new();
    for (price, link) in rows(&fetched.link_replies, "data").filter_map(read) {
        by_price.entry(price).or_default().push(link);
    }
    let mut takes_codes = HashMap::new();
    for plan in &mut catalog.plans {
        let usage = usage_prices(plan).map(str::to_owned).collect();
        let Some(links) = by_price.get(&plan.id) else { continue };
        let cause = match links.iter().filter(|link| link.usage == usage).collect::<Vec<_>>()[..] {
            [link] => {
                plan.checkout_url = Some(link.url.clone());
                if !link.asks_quantity {
                    mark_single_unit(plan);
                }
                set_trial(plan, link.trial_days);
                takes_codes.insert(plan.id.clone(), link.takes_codes);
                continue;
            }
            [] => "none sells it with just the metered prices of its product",
            _ => "it has several, and one may be a private offer",
        };
        if plan.unlisted.is_none() {
            let message = format!("no Payment Link of this price is used: {cause}");
            catalog.diagnostics.push(Diagnostic::warning("link-skipped", &plan.id, message));
        }
    }
    limit_coupons(catalog, &takes_codes);
}

/// An open link, with the one fixed price that it sells one of. It keeps any trial that the price has.
fn read(link: Json<'_>) -> Option<(String, Link)> {
    let items = link.at("line_items.data").items();
    let (metered, fixed): (Vec<_>, Vec<_>) = match &items[..] {
        [only] => (Vec::new(), vec![*only]),
        _ => items.iter().partition(|item| item.at("price.recurring.usage_type").is("metered")),
    };
    let [item] = fixed[..] else { return None };
    let days = |trial: Json<'_>| trial.at("trial_period_days").number().unwrap_or(0);
    let trial_days = days(link.at("subscription_data"));
    // A link with restrictions closes after a number of sales, so it is an offer to a few.
    let is_open = link.at("active").is("true") && link.at("restrictions").is_null();
    let is_single = item.at("quantity").number().is_none_or(|quantity| quantity == 1);
    let is_whole =
        !link.at("line_items.has_more").is("true") && trial_days >= days(item.at("price.recurring"));
    let found = Link {
        url: web_url(&link.at("url").text()?)?.into(),
        usage: metered.iter().map(|item| item.at("price.id").text()).collect::<Option<_>>()?,
        trial_days: trial_days.try_into().ok()?,
        asks_quantity: item.at("adjustable_quantity.enabled").is("true"),
        takes_codes: link.at("allow_promotion_codes").is("true"),
    };
    Some((item.at("price.id").text()?, found)).filter(|_| is_open && is_single && is_whole)
}

fn usage_prices(plan: &Plan) -> impl Iterator<Item = &str> {
    let regular = plan.offers.first().and_then(|offer| offer.regular());
    regular.into_iter().flat_map(|phase| phase.price.usage()).filter_map(|charge| charge.price_id.as_deref())
}

/// The link's trial is the one that a buyer gets, so a table can promise it.
fn set_trial(plan: &mut Plan, days: u32) {
    let free = Price::Flat { amount: Amount::ZERO };
    for offer in plan.offers.iter_mut().filter(|_| days > 0) {
        offer.phases.retain(|phase| phase.kind != PhaseKind::Trial);
        offer.phases.insert(0, Phase::trial(Period { count: days, unit: Unit::Day }, free.clone()));
    }
}

/// Takes a coupon off the plans whose link cannot redeem it. `takes_codes` has the plans with a link.
fn limit_coupons(catalog: &mut Catalog, takes_codes: &HashMap<String, bool>) {
    for coupon in &mut catalog.coupons {
        coupon.link_parameter = Some("prefilled_promo_code".into());
        let named: Option<HashSet<_>> = coupon.applies_to.as_ref().map(|ids| ids.iter().collect());
        let is_named = |plan: &&Plan| {
            named
                .as_ref()
                .is_none_or(|ids| [&plan.id].into_iter().chain(&plan.product_id).any(|id| ids.contains(id)))
        };
        let is_barred =
            |plan: &&Plan| takes_codes.get(&plan.id).is_some_and(|&takes| !takes || coupon.code.is_none());
        let (barred, others): (Vec<&Plan>, Vec<_>) =
            catalog.plans.iter().filter(is_named).partition(is_barred);
        if barred.is_empty() {
            continue;
        }
        let cause = match coupon.code {
            Some(_) => "its Payment Link does not allow promotion codes",
            None => {
                "a Payment Link takes a promotion code, and the coupon has no one public code; name the code in `coupon`"
            }
        };
        for plan in &barred {
            let message = format!("the coupon is not shown on this plan: {cause}");
            catalog.diagnostics.push(Diagnostic::warning("coupon-skipped", &plan.id, message));
        }
        let their_usage: HashSet<_> = barred.iter().flat_map(|plan| usage_prices(plan)).collect();
        let ids = others.iter().map(|plan| plan.id.clone()).filter(|id| !their_usage.contains(id.as_str()));
        coupon.applies_to = Some(ids.collect());
    }
}

#[cfg(test)]
mod tests {
    use plancompare_core::{Options, Vendor};
    use serde_json::{Value, json};

    use super::*;
    use crate::Reply;

    fn reply(data: Value) -> Reply {
        Reply {
            name: String::new(),
            bytes: json!({ "object": "list", "data": data }).to_string().into_bytes(),
        }
    }

    fn price(id: &str, product: &str, recurring: Value) -> Value {
        let mut price = json!({
            "id": id, "object": "price", "active": true, "currency": "usd", "unit_amount": 900,
            "product": { "id": product, "name": product }, "recurring": recurring,
        });
        price["recurring"]["interval"] = json!("month");
        price
    }

    fn fixed(id: &str) -> Value {
        price(id, id, json!({ "usage_type": "licensed" }))
    }

    fn link(name: &str, prices: &[&Value]) -> Value {
        let items: Value = prices.iter().map(|price| json!({ "quantity": 1, "price": price })).collect();
        json!({ "active": true, "url": format!("https://buy.example/{name}"), "line_items": { "data": items } })
    }

    fn with(mut link: Value, key: &str, value: Value) -> Value {
        link[key] = value;
        link
    }

    fn catalog(records: Value, links: Value) -> Catalog {
        let mut fetched = Fetched::new(Vendor::Stripe, ["SPRING".into()].into());
        (fetched.replies, fetched.link_replies) = (vec![reply(records)], vec![reply(links)]);
        fetched.amend = Some(add);
        fetched.catalog(&Options::default()).unwrap()
    }

    fn links(catalog: &Catalog) -> Vec<(&str, &str)> {
        let linked = catalog.plans.iter().filter_map(|plan| Some((&*plan.id, plan.checkout_url.as_deref()?)));
        linked.map(|(id, url)| (id, url.trim_start_matches("https://buy.example/"))).collect()
    }

    #[test]
    fn a_link_counts_only_where_it_is_open_and_sells_what_the_table_shows() {
        let [plain, extra, five, twice, limited] = ["plain", "extra", "five", "twice", "limited"].map(fixed);
        let trial = price("trial", "trial", json!({ "usage_type": "licensed", "trial_period_days": 7 }));
        let mut five_seats = link("five", &[&five]);
        five_seats["line_items"]["data"][0]["quantity"] = json!(5);
        let first_fifty = json!({ "completed_sessions": { "count": 3, "limit": 50 } });
        let found = catalog(
            json!([plain, extra, five, twice, limited, trial]),
            json!([
                link("plain", &[&plain]),
                with(link("early", &[&plain]), "restrictions", first_fifty.clone()),
                with(link("limited", &[&limited]), "restrictions", first_fifty),
                link("bundle", &[&plain, &extra]),
                five_seats,
                link("no-trial", &[&trial]),
                link("public", &[&twice]),
                link("friends", &[&twice]),
            ]),
        );
        assert_eq!(links(&found), [("plain", "plain")]);
    }

    #[test]
    fn a_plan_with_usage_needs_a_link_that_sells_the_usage_too() {
        let (base, calls) = (fixed("base"), price("calls", "base", json!({ "usage_type": "metered" })));
        let both = json!([link("fee", &[&base]), link("whole", &[&base, &calls])]);
        assert_eq!(links(&catalog(json!([base, calls]), both)), [("base", "whole")]);
        let fee_only = catalog(json!([base, calls]), json!([link("fee", &[&base])]));
        assert_eq!((links(&fee_only), &*fee_only.diagnostics.last().unwrap().code), (vec![], "link-skipped"));
    }

    #[test]
    fn the_links_trial_is_the_one_that_is_promised() {
        let price = price("team", "team", json!({ "usage_type": "licensed", "trial_period_days": 7 }));
        let link = with(link("team", &[&price]), "subscription_data", json!({ "trial_period_days": 21 }));
        let found = catalog(json!([price]), json!([link]));
        let [trial, _] = &found.plans[0].offers[0].phases[..] else { panic!("{found:?}") };
        assert_eq!((trial.period, trial.conditional), (Some(Period { count: 21, unit: Unit::Day }), false));
    }

    #[test]
    fn a_coupon_is_taken_off_a_plan_whose_link_cannot_redeem_it() {
        let [open, closed, bare] = ["open", "closed", "bare"].map(fixed);
        let coupon = json!({ "object": "coupon", "id": "SPRING", "percent_off": 20, "duration": "once" });
        let code = json!({ "object": "promotion_code", "id": "promo_1", "code": "SPRING", "active": true, "promotion": { "coupon": "SPRING" } });
        let links = json!([
            with(link("open", &[&open]), "allow_promotion_codes", json!(true)),
            link("closed", &[&closed])
        ]);
        let with_code = catalog(json!([open, closed, bare, coupon, code]), links.clone());
        assert_eq!(with_code.coupons[0].applies_to.as_ref().unwrap(), &["open", "bare"]);
        assert!(with_code.diagnostics.last().unwrap().message.contains("does not allow promotion codes"));
        let without = catalog(json!([open, closed, bare, coupon]), links);
        assert_eq!(without.coupons[0].applies_to.as_ref().unwrap(), &["bare"]);
    }
}
