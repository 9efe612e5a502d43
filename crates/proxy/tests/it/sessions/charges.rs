//! For selections drawn at random, the stand-in's checkout charges what the card says, on the same days.

use std::collections::{BTreeMap, BTreeSet};

use plancompare_core::{Amount, Catalog, ChargeKind, CompareOptions, Date, Entry, Selection, compare};
use plancompare_sandbox::{Lasts, Off, StandIn};
use serde_json::json;

use super::{KILN, SESSION, Shop, checkout_url, invoices};

const COUPONS: [(Off, Lasts); 5] = [
    (Off::Percent(20), Lasts::Months(3)),
    (Off::Percent(33), Lasts::Months(1)),
    (Off::Percent(15), Lasts::Once),
    (Off::Cents(250), Lasts::Months(2)),
    (Off::Percent(7), Lasts::Forever),
];
const DRAWS_PER_COUPON: usize = 16;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len() + 1)).copied()
    }
}

/// What a shopper might set on the table.
fn draw(catalog: &Catalog, random: &mut Random) -> CompareOptions {
    let mut options =
        CompareOptions::new(Date::from_unix_millis(chrono::Utc::now().timestamp_millis()).unwrap());
    options.interactive = true;
    let offered = compare(catalog, &options).unwrap();
    options.period = random.pick(&offered.periods);
    options.country = random.pick(&offered.countries);
    options.currency = random.pick(&offered.currencies).filter(|_| offered.countries.is_empty());
    options.quantity = random.pick(&[2, 3, 10, 11, 21, 51, 101]).unwrap_or(1);
    let add_ons: BTreeSet<_> = catalog.plans.iter().flat_map(|plan| &plan.add_ons).map(|it| &it.id).collect();
    for id in add_ons {
        options.add_ons.extend(random.pick(&[1, 4]).map(|quantity| (id.clone(), Some(quantity))));
    }
    options
}

/// The card's payments by day. Usage is left out, since no checkout knows it.
fn promised(selection: &Selection<'_>) -> Vec<(String, Amount)> {
    let (bill, mut by_day) = (selection.bill(), BTreeMap::from([(selection.start, Amount::ZERO)]));
    for payment in bill.payments(60).unwrap().filter(|payment| payment.kind != ChargeKind::Usage) {
        let sum = by_day.entry(payment.date).or_insert(Amount::ZERO);
        *sum = sum.checked_add(payment.amount.unwrap()).unwrap();
    }
    let currency = selection.offer.currency.unwrap();
    by_day.into_iter().map(|(day, amount)| (format!("{day} {currency}"), amount)).collect()
}

fn charged(page: &str) -> Vec<(String, Amount)> {
    let read = |invoice: &str| {
        let [day, amount, currency] = invoice.split(' ').collect::<Vec<_>>()[..] else { panic!("{invoice}") };
        (format!("{day} {currency}"), amount.parse().unwrap())
    };
    invoices(page).into_iter().map(read).collect()
}

async fn press(shop: &Shop, entry: &Entry<'_>, selection: &Selection<'_>) -> String {
    let mut url = match selection.checkout_link() {
        Some(link) => link,
        None => {
            let add_ons: BTreeMap<_, _> =
                selection.add_ons.iter().map(|it| (&it.add_on.id, it.quantity)).collect();
            let body = json!({
                "planId": entry.plan.reference(),
                "quantity": entry.plan.is_sold_by_quantity().then_some(entry.quantity),
                "currency": selection.offer.currency,
                "country": selection.country,
                "addOns": add_ons,
            });
            checkout_url(&shop.proxy.subscribe(body).await)
        }
    };
    if let Some(country) = selection.country.filter(|_| url.contains('?')) {
        url += &format!("&country={country}");
    }
    shop.visit(&url).await
}

/// `expected` names what the draws must have covered, so that the test cannot pass on plain plans alone.
async fn check(vendor: impl Fn() -> StandIn, source: &str, table: &str, expected: &str) {
    let (mut random, mut covered) = (Random(20_261_224), BTreeSet::new());
    for (off, lasts) in COUPONS {
        let vendor = vendor();
        vendor.edit_coupons(|coupons| coupons.iter_mut().for_each(|it| (it.off, it.lasts) = (off, lasts)));
        let shop = Shop::start(vendor, source, table).await;
        let catalog = shop.catalog().await;
        for _ in 0..DRAWS_PER_COUPON {
            let options = draw(&catalog, &mut random);
            let comparison = compare(&catalog, &options).unwrap();
            let entry = comparison.columns[random.below(comparison.columns.len())].entry();
            let (selection, terms) = (entry.selection.as_ref().unwrap(), entry.terms.as_ref().unwrap());
            let mut left = selection.left_to_checkout();
            // `press` gives the country at checkout, as a shopper's address does.
            left.country = false;
            if left != Default::default() {
                covered.insert("left");
                continue;
            }
            // What a fixed coupon takes off a setup fee that is due during a trial.
            if terms.setup_fee.as_ref().is_some_and(|fee| fee.cost.amount.is_none()) {
                covered.insert("unknown");
                continue;
            }
            let page = press(&shop, entry, selection).await;
            let (mut card, mut checkout) = (promised(selection), charged(&page));
            card.truncate(5);
            checkout.truncate(5);
            assert_eq!(checkout, card, "{} with {off:?} {lasts:?} and {options:?}", entry.plan.id);
            assert_eq!(page.matches("data-metered").count(), terms.usage.len());

            let has_trial =
                card.get(1).is_some() && terms.opening.first().is_some_and(|it| it.price.is_free());
            let kinds = [
                ("add-ons", !selection.add_ons.is_empty()),
                ("coupon", terms.promotion.is_some()),
                (
                    "coupon-in-trial",
                    terms.promotion.is_some() && has_trial && matches!(lasts, Lasts::Months(_)),
                ),
                ("currency", selection.offer.currency != entry.plan.offers[0].currency),
                ("quantity", selection.quantity > 1 && terms.regular.price.depends_on_quantity()),
                ("setup", terms.setup_fee.is_some()),
                ("trial", has_trial),
                ("usage", !terms.usage.is_empty()),
            ];
            covered.extend(kinds.into_iter().filter(|(_, is_covered)| *is_covered).map(|(kind, _)| kind));
        }
    }
    assert_eq!(Vec::from_iter(covered).join(" "), expected);
}

fn stand_in(name: &'static str) -> impl Fn() -> StandIn {
    move || StandIn::start(name).unwrap()
}

/// Every plan by the seat, and every second one with a trial.
fn with_seats(name: &'static str) -> impl Fn() -> StandIn {
    move || {
        let vendor = StandIn::start(name).unwrap();
        vendor.edit_plans(|plans| {
            for (index, plan) in plans.iter_mut().enumerate() {
                (plan.per_seat, plan.trial_days) = (true, [0, 45][index % 2] + plan.trial_days);
                plan.add_ons.iter_mut().for_each(|add_on| add_on.per_unit = true);
            }
        });
        vendor
    }
}

const SPRING: &str = "coupon = 'SPRING'";

#[tokio::test]
async fn stripe_sessions() {
    let table = "coupon = 'SPRING'\ngroup.starter.trial = '1mo'\ngroup.business = { trial = '45d', unit_label = 'seat' }";
    check(stand_in("stripe"), SESSION, table, "coupon coupon-in-trial currency quantity trial").await;
    check(stand_in("kilnworks"), SESSION, KILN, "add-ons coupon coupon-in-trial quantity trial usage").await;
}

#[tokio::test]
async fn stripe_links() {
    check(stand_in("stripe"), "", SPRING, "coupon coupon-in-trial left trial").await;
}

#[tokio::test]
async fn paddle_sessions() {
    let table = "coupon = 'SPRING'\nadd_on.sketch.plans = ['sketch']";
    let expected = "add-ons coupon coupon-in-trial currency quantity trial";
    check(stand_in("paddle"), SESSION, table, expected).await;
}

#[tokio::test]
async fn chargebee_sessions() {
    let table = "coupon = 'SPRING'\ngroup.essential.trial = false\ngroup.growth.trial = '45d'";
    check(stand_in("chargebee"), SESSION, table, "add-ons coupon coupon-in-trial quantity setup trial").await;
}

#[tokio::test]
async fn chargebee_links() {
    check(stand_in("chargebee"), "", SPRING, "add-ons coupon coupon-in-trial quantity setup trial").await;
}

#[tokio::test]
async fn paypal_sessions() {
    check(with_seats("paypal"), SESSION, "group.digital.trial = '3d'", "quantity setup trial").await;
}

#[tokio::test]
async fn paypal_links() {
    check(with_seats("paypal"), "", "", "setup trial").await;
}

#[tokio::test]
async fn razorpay_sessions() {
    let table = "group.achiever = { trial = '2w', unit_label = 'seat' }\ngroup.mentor.setup_fee = '499.50'";
    check(stand_in("razorpay"), SESSION, table, "quantity setup trial").await;
}

#[tokio::test]
async fn recurly_links() {
    let expected = "add-ons coupon coupon-in-trial currency quantity setup trial unknown";
    check(with_seats("recurly"), "", SPRING, expected).await;
}

#[tokio::test]
async fn recurly_links_with_seats_as_an_add_on() {
    let vendor = || {
        let vendor = StandIn::start("recurly").unwrap();
        vendor.edit_plans(|plans| {
            plans.truncate(2);
            for plan in plans {
                let mut seats = plan.add_ons[0].clone();
                (seats.name, seats.per_unit, seats.required) = ("Seats", true, true);
                plan.add_ons.push(seats);
            }
        });
        vendor
    };
    check(vendor, "", "", "add-ons currency quantity").await;
}

#[tokio::test]
async fn lemonsqueezy_links() {
    let table = "coupon = 'SPRING'\ngroup.team.unit_label = 'seat'";
    check(with_seats("lemonsqueezy"), "", table, "coupon coupon-in-trial quantity setup trial").await;
}

#[tokio::test]
async fn links_that_take_no_choices() {
    let table = "group.shop = { trial = '14d', unit_label = 'seat' }\nadd_on.stall.plans = ['stall']";
    check(stand_in("paystack"), "", table, "").await;
    check(stand_in("pabbly"), "", "group.flow.trial = '30d'", "left setup trial").await;
}

#[tokio::test]
async fn gatepay_orders() {
    check(stand_in("gatepay"), "", "", "trial").await;
}
