//! What a subscription product, or a plan on an ordinary one, costs.

use super::meta;
use super::shop::Shop;
use crate::json::Node;
use crate::model::Round;
use crate::read::reply::goods;
use crate::read::{Reader, Stated, Topic};
use crate::{Amount, Date, Offer, Period, Phase, PhaseKind, Price, Sale};

/// What goes into a cart: a variation with its parent, or a simple product as both.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub(super) record: Node<'a>,
    pub(super) product: Node<'a>,
}

impl Item<'_> {
    /// For an ordinary product with plans.
    pub(super) fn is_sold_once(self) -> bool {
        let forced = meta(self.product, "_wcsatt_force_subscription");
        forced.is_absent() || forced.word() == "no"
    }
}

/// The fields for the period, trial and fee.
pub(super) struct Schedule<'a> {
    /// The row that they are in, where it is one of an ordinary product's plans.
    scheme: Option<Node<'a>>,
    period: Node<'a>,
    interval: Node<'a>,
    length: Node<'a>,
    trial_period: Node<'a>,
    trial_length: Node<'a>,
    sign_up_fee: Node<'a>,
    sync_date: Node<'a>,
}

impl<'a> Schedule<'a> {
    /// From the `meta_data` of a subscription or its variation, where each key has an underscore before it.
    pub(super) fn own(record: Node<'a>) -> Self {
        let list = record.get("meta_data");
        let rows: Vec<_> = list.items().map(|row| (row.get("key").word(), row)).collect();
        Self::new(None, &|name| {
            let row = rows.iter().find(|(key, _)| key.strip_prefix('_') == Some(name));
            row.map_or(list, |&(_, row)| row).get("value")
        })
    }

    /// Lookups ignore underscores, so `subscription_sign_up_fee` finds the row's `subscription_signup_fee`.
    pub(super) fn of_scheme(row: Node<'a>) -> Self {
        Self::new(Some(row), &|name| row.get(name))
    }

    fn new(scheme: Option<Node<'a>>, field: &dyn Fn(&'static str) -> Node<'a>) -> Self {
        Self {
            scheme,
            period: field("subscription_period"),
            interval: field("subscription_period_interval"),
            length: field("subscription_length"),
            trial_period: field("subscription_trial_period"),
            trial_length: field("subscription_trial_length"),
            sign_up_fee: field("subscription_sign_up_fee"),
            sync_date: field("subscription_payment_sync_date"),
        }
    }

    /// What a link names a plan by: its id, or in older shops its interval, period and any length.
    pub(super) fn scheme_key(&self) -> Option<String> {
        let row = self.scheme?;
        let parts = [self.interval, self.period, self.length].into_iter().map(Node::word);
        let parts = parts.filter(|it| !matches!(&**it, "" | "0"));
        Some(row.get("id").string().unwrap_or_else(|| parts.collect::<Vec<_>>().join("_")))
    }

    /// With an unknown price.
    pub(super) fn lasting_phase(&self, reader: &mut Reader) -> Phase {
        let period = reader.english_period(Topic::Period, self.period, self.interval);
        // The length counts units, not charges: every 3 months for a length of 12 is four.
        let length = reader.cycles(self.length);
        Phase::regular(period, length.map(|length| length.div_ceil(period.count)), Price::Unknown)
    }

    /// Whether renewals fall on a fixed day of the week, month or year.
    fn is_synchronized(&self, reader: &mut Reader) -> bool {
        let day = if self.sync_date.is_object() { self.sync_date.get("day") } else { self.sync_date };
        !matches!(reader.whole::<u32>(Topic::Period, day), Stated::Absent | Stated::Value(0))
    }
}

/// `schedule` is `None` for the one-time purchase.
pub(super) fn read(
    reader: &mut Reader,
    shop: &Shop<'_>,
    item: Item<'_>,
    schedule: Option<&Schedule<'_>>,
) -> Offer {
    let record = item.record;
    let mut offer = Offer::new(shop.currency(reader, record), Vec::with_capacity(1));
    offer.tax = shop.tax(reader, record);
    // `_subscription_price` ignores a sale, and `price_html` may hold tax.
    let own = reader.amount(Topic::Price, record.get("price"), 0);
    let scheme = schedule.and_then(|schedule| schedule.scheme);
    let (amount, sale) = match scheme {
        Some(row) => scheme_price(reader, shop, record, row, own),
        None => (own, sale(reader, record, Some)),
    };
    let amount = amount.filter(|_| has_readable_meta(reader, item));
    offer.sale = sale.filter(|sale| amount.is_some() && sale.former.total(1) > amount).map(Box::new);
    match schedule {
        Some(schedule) => add_schedule(reader, &mut offer, schedule, Price::per_unit(amount)),
        None => {
            reader.cite(Topic::Period, item.product.get("type"));
            offer.phases.push(Phase::once(Price::per_unit(amount)));
        }
    }
    if scheme.is_some() && item.is_sold_once() && amount.is_some() && own > amount {
        offer.one_time_price = own;
    }
    if shop.ships(record) {
        goods::add_shipping(&mut offer);
    }
    offer
}

/// A row with no key could be the one that holds a trial or a fee.
fn has_readable_meta(reader: &mut Reader, item: Item<'_>) -> bool {
    let lists = [item.record, item.product].map(|it| it.get("meta_data"));
    let lists = &lists[..if item.record.is(item.product) { 1 } else { 2 }];
    let keyless = || lists.iter().flat_map(|list| list.items()).find(|row| row.get("key").text().is_none());
    let damaged = lists.iter().copied().find(|list| !list.is_array()).or_else(keyless);
    damaged
        .inspect(|&row| {
            reader.warn("unreadable-value", row, "the price is unknown: meta_data must be rows with keys")
        })
        .is_none()
}

fn add_schedule(reader: &mut Reader, offer: &mut Offer, schedule: &Schedule<'_>, price: Price) {
    let trial = reader.free_trial(schedule.trial_period, schedule.trial_length);
    offer.phases.extend(trial);
    let fee = reader.optional_amount(Topic::SetupFee, schedule.sign_up_fee, 0);
    offer.setup_fee = fee.into_fee().map(|_| Price::per_unit(fee.value()));

    let mut lasting = Phase { price, ..schedule.lasting_phase(reader) };
    if lasting.cycles != Some(1) && schedule.is_synchronized(reader) {
        let message = "renewals fall on a fixed day, so the first charge depends on the day of signing up";
        reader.info("prorated-first-charge", schedule.sync_date, message);
        offer.prorated = true;
        offer.phases.push(Phase::new(PhaseKind::Intro, Some(Period::UNKNOWN), Some(1), Price::Unknown));
        lasting.cycles = lasting.cycles.map(|cycles| cycles - 1);
    }
    offer.phases.push(lasting);
}

/// The product's sale while it runs, with `adjust` applied to its regular price. One to come is the merchant's secret.
fn sale(reader: &mut Reader, record: Node<'_>, adjust: impl Fn(Amount) -> Option<Amount>) -> Option<Sale> {
    record.get("on_sale").flag().filter(|&is_running| is_running)?;
    let regular = reader.optional_amount(Topic::Price, record.get("regular_price"), 0).value()?;
    let mut day = |key| {
        let node = record.get(key);
        let day = node.text().and_then(|text| Date::read_day_or_moment(&text));
        if day.is_none() && !node.is_absent() {
            reader.unreadable(node, "a date");
        }
        day
    };
    let available_from = day("date_on_sale_from_gmt");
    // West of Greenwich, a sale ends early on the next day in UTC, which is not the day that the shop announces.
    let available_until = [day("date_on_sale_to_gmt"), day("date_on_sale_to")].into_iter().flatten().min();
    Some(Sale { former: Price::per_unit(adjust(regular)), available_from, available_until })
}

/// A plan's price, by its own method, from the product's `own`.
fn scheme_price(
    reader: &mut Reader,
    shop: &Shop<'_>,
    record: Node<'_>,
    row: Node<'_>,
    own: Option<Amount>,
) -> (Option<Amount>, Option<Sale>) {
    let method = row.get("subscription_pricing_method");
    let mut stated = |key| reader.optional_amount(Topic::Price, row.get(key), 0).readable();
    let is_percent = match &*method.word() {
        "inherit" => true,
        "fixed_discount" => false,
        "override" => {
            return match (stated("subscription_regular_price"), stated("subscription_sale_price")) {
                (Some(None), Some(None)) => (own, sale(reader, record, Some)),
                (Some(regular), Some(reduced)) => {
                    let lower = [regular, reduced].into_iter().flatten().min();
                    (lower, Some(Sale::new(Price::per_unit(regular))))
                }
                _ => (None, None),
            };
        }
        _ => {
            reader.unknown_model(method);
            return (None, None);
        }
    };
    let Some(discount) = stated("subscription_discount") else { return (None, None) };
    let discounted =
        |price: Amount| match discount {
            None => Some(price),
            Some(percent) if is_percent => price
                .checked_product(Amount::HUNDRED.checked_sub(percent)?)?
                .share(1, 100, shop.decimals(), Round::Nearest),
            Some(off) => price.checked_sub(off.min(price))?.share(1, 1, shop.decimals(), Round::Nearest),
        };
    let amount = own.and_then(discounted);
    if own.is_some() && amount.is_none() {
        reader.warn(
            "unreadable-price",
            row.get("subscription_discount"),
            "the price is unknown: the discount is more than all of it",
        );
    }
    (amount, sale(reader, record, discounted))
}
