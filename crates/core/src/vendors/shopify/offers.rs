//! What a variant costs, alone or with a selling plan.

use crate::json::Node;
use crate::model::Round;
use crate::read::reply::goods;
use crate::read::{Reader, Stated, Topic};
use crate::{Amount, Country, Currency, Offer, Period, Phase, PhaseKind, Price, Sale, Status, sort};

/// One reply's word on one way to buy a variant.
#[derive(Clone, Copy)]
pub(super) struct Purchase<'a> {
    pub(super) product: Node<'a>,
    pub(super) variant: Node<'a>,
    /// The allocation and its selling plan; `None` for the one-time purchase.
    pub(super) subscription: Option<(Node<'a>, Node<'a>)>,
    pub(super) country: Option<Country>,
    pub(super) is_theme: bool,
    pub(super) is_sold_once: bool,
}

/// One offer for each distinct price. `all` has the default prices first, where they were passed.
pub(super) fn read(reader: &mut Reader, all: &[Purchase<'_>], countries: &[Country]) -> Vec<Offer> {
    if let ([only], []) = (all, countries) {
        return vec![only.offer(reader)];
    }
    let mut by_place: Vec<(Option<Country>, Offer)> = Vec::new();
    for purchase in all {
        let offer = purchase.offer(reader);
        let is_rival = |(country, other): &&mut (_, Offer)| {
            *country == purchase.country && other.currency == offer.currency
        };
        match by_place.iter_mut().find(is_rival) {
            Some((_, other)) if *other == offer => {}
            Some((_, other)) => {
                let message =
                    "the plan appears twice with different prices or terms, so its price is unknown";
                reader.warn("conflicting-duplicate", purchase.variant, message);
                *other = unpriced(other);
            }
            None => by_place.push((purchase.country, offer)),
        }
    }
    // The default price must not pass for that of a country where it is not sold.
    if let Some(unsold) =
        by_place.first().filter(|(country, _)| country.is_none()).map(|(_, it)| unpriced(it))
    {
        let sold_in = sort::distinct(by_place.iter().filter_map(|&(country, _)| country));
        for &country in countries.iter().filter(|country| sold_in.binary_search(country).is_err()) {
            reader.info(
                "missing-price",
                all[0].variant,
                format!("it is not on sale in {country}, so it has no price there"),
            );
            by_place.push((Some(country), unsold.clone()));
        }
    }

    let mut offers: Vec<(Offer, Vec<Country>)> = Vec::new();
    for (country, offer) in by_place {
        match offers.iter_mut().find(|(other, _)| *other == offer) {
            Some((_, countries)) if countries.is_empty() => {}
            Some((_, countries)) => countries.extend(country),
            None => offers.push((offer, country.into_iter().collect())),
        }
    }
    offers.into_iter().map(|(offer, countries)| Offer { countries, ..offer }).collect()
}

fn unpriced(offer: &Offer) -> Offer {
    let phases = offer.regular().map(|phase| Phase { price: Price::Unknown, ..phase.clone() });
    Offer { deliveries: offer.deliveries, ..Offer::new(offer.currency, phases.into_iter().collect()) }
}

impl<'a> Purchase<'a> {
    fn availability(self) -> Node<'a> {
        self.variant.get("availableForSale").or(self.variant.get("available"))
    }

    pub(super) fn status(self, reader: &mut Reader) -> Status {
        reader.status_flag(self.availability(), true)
    }

    pub(super) fn is_sold_out(self) -> bool {
        self.availability().flag() == Some(false)
    }

    fn offer(self, reader: &mut Reader) -> Offer {
        let mut offer = match self.subscription {
            Some((allocation, plan)) => self.subscribed(reader, allocation, plan),
            None => self.once(reader),
        };
        if reader.flag_or(Topic::Price, self.variant.get("requiresShipping"), false) != Some(false) {
            goods::add_shipping(&mut offer);
        }
        offer
    }

    /// The Storefront API gives major units, and a theme hundredths in every currency, even yen.
    fn optional_money(self, reader: &mut Reader, money: Node<'_>) -> Stated<Amount> {
        if self.is_theme {
            reader.optional_minor(Topic::Price, money, None, Some(2))
        } else {
            reader.optional_amount(Topic::Price, money.get("amount").or(money), 0)
        }
    }

    fn money(self, reader: &mut Reader, money: Node<'_>) -> Option<Amount> {
        match self.optional_money(reader, money) {
            Stated::Absent => reader.amount(Topic::Price, money, 0),
            amount => amount.value(),
        }
    }

    fn currency(self, reader: &mut Reader, money: Node<'_>) -> Option<Currency> {
        reader.iso_currency(money.get("currencyCode").or(self.variant.get("price").get("currencyCode")))
    }

    /// On a variant, `compareAtPrice` is a former price.
    fn once(self, reader: &mut Reader) -> Offer {
        reader.cite(Topic::Period, self.product.get("requiresSellingPlan"));
        let price = self.variant.get("price");
        let amount = self.money(reader, price);
        let former = self.optional_money(reader, self.variant.get("compareAtPrice")).value();
        let mut offer = Offer::new(self.currency(reader, price), vec![Phase::once(Price::per_unit(amount))]);
        if amount.is_some() && former > amount {
            offer.sale = Some(Sale::new(Price::per_unit(former)).into());
        }
        offer
    }

    /// The allocation's prices are taken as they are, since Shopify has rounded them and applied the market.
    fn subscribed(self, reader: &mut Reader, allocation: Node<'a>, plan: Node<'a>) -> Offer {
        let period = billing_period(reader, plan.get("billingPolicy"));
        let (list, rules) = (allocation.get("priceAdjustments"), plan.get("priceAdjustments"));
        let entries: Vec<_> = list.items().take(3).collect();
        let first = entries.first().map_or(self.variant, |&entry| entry).get("price");
        let mut offer = Offer::new(self.currency(reader, first), Vec::with_capacity(entries.len()));
        // A theme has these on the allocation, for its first price.
        let details = if self.is_theme { allocation } else { entries.first().copied().unwrap_or(allocation) };
        let first = self.money(reader, first);
        offer.deliveries = self.deliveries(reader, plan, period, first, details.get("perDeliveryPrice"));

        let rule = rules.items().next().unwrap_or(rules);
        let orders = reader.whole::<u32>(Topic::Period, rule.get("orderCount")).readable();
        let is_whole = list.is_array() && (rules.items().count() == entries.len() || rules.is_absent());
        let lasting = match (&entries[..], orders) {
            ([], _) if is_whole && offer.deliveries.is_none() => first,
            ([_], Some(None)) if is_whole => first,
            ([_, rest @ ..], Some(Some(count @ 1..))) if is_whole && rest.len() < 2 => {
                offer.phases.push(Phase::new(
                    PhaseKind::Intro,
                    Some(period),
                    Some(count),
                    Price::per_unit(first),
                ));
                match rest.first() {
                    Some(second) => self.money(reader, second.get("price")),
                    None => unknown(reader, rule, "nothing says what the orders after these cost"),
                }
            }
            _ => unknown(reader, list, "its price adjustments do not say what each order costs"),
        };
        offer.phases.push(Phase::regular(period, None, Price::per_unit(lasting)));
        // On an allocation, `compareAtPrice` is the same deliveries bought one by one.
        let singly = self.optional_money(reader, details.get("compareAtPrice")).value();
        offer.one_time_price = singly.filter(|_| self.is_sold_once && lasting.is_some() && singly > lasting);
        offer
    }

    /// From the two policies, or else from the price of one delivery.
    fn deliveries(
        self,
        reader: &mut Reader,
        plan: Node<'_>,
        period: Period,
        price: Option<Amount>,
        each: Node<'_>,
    ) -> Option<u32> {
        let policy = plan.get("deliveryPolicy");
        let between = policy.has("interval").then(|| policy_period(reader, policy));
        let count = match period.length().zip(between.and_then(Period::length)) {
            Some((whole, part)) if whole.is_multiple_of(part) => whole / part,
            _ => {
                let each = self.optional_money(reader, each).value()?;
                price?.checked_add(each.share(1, 2, each.decimals(), Round::Down)?)?.parts_of(each, 1)?
            }
        };
        count.try_into().ok().filter(|&count| count > 1)
    }
}

fn unknown(reader: &mut Reader, at: Node<'_>, cause: &str) -> Option<Amount> {
    reader.warn("missing-price", at, ["the lasting price is unknown: ", cause].concat());
    None
}

/// A selling plan's name and options are free text, and may name the deliveries' period and not the charges'.
fn billing_period(reader: &mut Reader, policy: Node<'_>) -> Period {
    if policy.has("interval") {
        return policy_period(reader, policy);
    }
    let message = "the period is unknown: only the Storefront API's billingPolicy states it";
    reader.warn("unknown-period", policy, message);
    Period::UNKNOWN
}

fn policy_period(reader: &mut Reader, policy: Node<'_>) -> Period {
    reader.english_period(Topic::Period, policy.get("interval"), policy.get("intervalCount"))
}
