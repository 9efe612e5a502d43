//! Lemon Squeezy: a plan is a variant joined with its product, its newest price and its store.

use super::detect::error_code;
use super::fields::{Scale, both, unknown_offer};
use super::join::{self, Index};
use super::products::{Labels, Products};
use super::{Adapter, Replies, data_envelope, html, warn_partial};
use crate::json::Node;
use crate::model::TierMode;
use crate::read::{Reader, Topic};
use crate::{
    Amount, Currency, Date, Error, Offer, PackageRounding, Period, Phase, Price, Status, Tier, Vendor, link,
};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::LemonSqueezy,
    error,
    unwrap: data_envelope,
    recognizes: |record| {
        record.has("attributes")
            && matches!(&*record.get("type").word(), "stores" | "products" | "variants" | "prices")
    },
    could_be_plan: |_| false,
    refusal: |record| {
        let is_other = record.has("attributes") && record.has("type");
        is_other.then_some("a JSON:API resource that is not a Lemon Squeezy store, product, variant or price")
    },
    read,
};

fn error(document: Node<'_>) -> Option<String> {
    let first = document.get("errors").items().next()?;
    let is_own = document.has("jsonapi") || first.has("status") || first.has("title");
    is_own.then(|| {
        error_code(&[first.get("status"), first.get("code").or(first.get("title"))], first.get("detail"))
    })
}

/// Ids are unique only within a type, so each has its own index. All hold `attributes` but `prices`.
#[derive(Default)]
struct Joins<'a> {
    /// Each store's `currency`.
    currencies: Index<'a>,
    /// The currency of the only store, for a variant whose product was not passed.
    sole_currency: Option<Node<'a>>,
    products: Index<'a>,
    variants: Index<'a>,
    /// By variant.
    prices: Index<'a>,
    /// Variants of each status, by product.
    published: Index<'a>,
    drafts: Index<'a>,
    /// A scale that a product's formatted price shows.
    shown_scale: Scale,
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let mut joins = Joins::default();
    let (mut variants, mut prices, mut has_one_currency) = (Vec::new(), Vec::new(), true);
    let included = replies.documents.iter().flat_map(|page| page.get("included").items());
    for (index, record) in replies.records.iter().copied().chain(included).enumerate() {
        let (id, fields) = (record.get("id").text(), record.get("attributes"));
        match &*record.get("type").word() {
            "stores" => {
                let currency = fields.get("currency");
                has_one_currency &= joins.sole_currency.is_none_or(|other| other.word() == currency.word());
                joins.sole_currency = Some(currency).filter(|_| has_one_currency);
                joins.currencies.add(id, currency);
            }
            "products" => {
                joins.shown_scale = joins.shown_scale.or_else(|| shown_scale(fields));
                joins.products.add(id, fields);
            }
            "variants" => {
                match &*fields.get("status").word() {
                    "published" => joins.published.add(fields.get("product_id").text(), fields),
                    "draft" => joins.drafts.add(fields.get("product_id").text(), fields),
                    _ => {}
                }
                joins.variants.add(id, fields);
                variants.push(record);
            }
            "prices" => {
                joins.prices.add(fields.get("variant_id").text(), record);
                prices.push(record);
            }
            _ if index < replies.records.len() || record.get("type").is_absent() => {
                reader.skip(record, "it is not a store, product, variant or price");
            }
            _ => {}
        }
    }

    let mut groups = Products::new(reader);
    for &variant in &variants {
        plan(reader, &joins, &mut groups, variant, variant.get("id"), variant.get("attributes"));
    }
    let mut lone = Index::default();
    for price in prices {
        let id = price.get("attributes").get("variant_id");
        if joins.variants.has(id) || lone.has(id) {
            continue;
        }
        lone.add(id.text(), id);
        if variants.is_empty() {
            plan(reader, &joins, &mut groups, price, id, id);
        } else {
            reader.warn(
                "unmatched-record",
                id,
                "the price is left out: its variant is not among those passed",
            );
        }
    }
    groups.separate(reader, Labels::Public);
    join::check_limit(&[&joins.currencies, &joins.products, &joins.prices])?;
    check_pages(replies, reader);
    replies.require_plans(reader, "there is no variant among these Lemon Squeezy records; pass the store, /products?include=variants and /prices together")
}

/// Pages are numbered within a list, which its first link names.
fn check_pages(replies: &Replies<'_>, reader: &mut Reader) {
    let (mut lists, mut seen) = (Index::default(), Index::default());
    let mut counts = Vec::new();
    for &document in &replies.documents {
        let page = document.get("meta").get("page");
        let kind = document.get("data").items().next().unwrap_or(document).get("type");
        let (list, number) =
            (document.get("links").get("first").or(kind).word(), page.get("currentPage").whole());
        let place = [&number.unwrap_or(0).to_string(), " ", &list].concat();
        if page.get("lastPage").whole() <= Some(1) || seen.count(&place) > 0 {
            continue;
        }
        seen.add(Some(place.into()), page);
        // One variant's prices come newest first, so its later pages hold only history.
        if !(number == Some(1) && kind.word() == "prices" && list.contains("variant_id")) {
            counts.push((list.clone(), page.get("lastPage")));
        }
        lists.add(Some(list), page);
    }
    let short = counts.iter().find(|(list, last)| Some(lists.count(list) as u64) < last.whole());
    if let Some(&(_, last)) = short {
        warn_partial(reader, last);
    }
}

/// `variant` is not an object where only its prices were passed.
fn plan<'a>(
    reader: &mut Reader,
    joins: &Joins<'a>,
    groups: &mut Products<'a>,
    record: Node<'a>,
    id: Node<'a>,
    variant: Node<'a>,
) {
    let product_id = variant.get("product_id");
    let product = joins.products.first(product_id).unwrap_or(product_id);
    let store_id = product.get("store_id");
    // Variants and prices cannot be asked for by store, so those of other stores come along.
    if variant.is_object() && !joins.products.is_empty() && !product.is_object()
        || !store_id.is_absent() && !joins.currencies.is_empty() && !joins.currencies.has(store_id)
    {
        reader.warn(
            "unmatched-record",
            product_id,
            "the variant is left out: its product or store is not among those passed",
        );
        return;
    }
    let Some(mut plan) = reader.begin(Vendor::LemonSqueezy, record, id) else { return };
    let label = Some(variant.get("name")).filter(|name| !matches!(&*name.word(), "" | "default"));
    match product.get("name").string() {
        Some(name) => plan.name = name,
        None => {
            reader.warn(
                "missing-name",
                product_id,
                "the product's name is unseen; pass the reply of /products?include=variants too",
            );
            plan.name = label.and_then(Node::string).unwrap_or_else(|| plan.id.clone());
            plan.group = product_id.string().unwrap_or_default();
        }
    }
    plan.description = html::description(variant.get("description"))
        .or_else(|| html::description(product.get("description")));
    if variant.is_object() {
        plan.status = variant_status(reader, joins, variant);
    }
    if product.is_object() {
        plan.status = both(plan.status, reader.status_word(product.get("status"), "published", &["draft"]));
    }
    plan.checkout_url = checkout_link(reader, product.get("buy_now_url"), variant.get("slug"));

    let code = joins.currencies.first(store_id).or(joins.sole_currency);
    let currency = reader.iso_currency(code.unwrap_or(record.get("currency")));
    let scale = scale(currency, joins.shown_scale);
    let offer = match joins.prices.all(id) {
        [] if joins.prices.is_empty() => {
            let message = "without the variant's prices, any tiers, usage billing or setup fee is unseen; pass the reply of /prices too";
            reader.warn("missing-detail", record, message);
            Some(offer_from_variant(reader, variant, scale))
        }
        history => newest(reader, record, history).map(|price| offer(reader, price.get("attributes"), scale)),
    };
    plan.offers = vec![Offer { currency, ..offer.unwrap_or_else(|| unknown_offer(None)) }];
    groups.finish(reader, plan, record, product_id, label);
}

/// A product's only variant is "pending", and on sale until the product has others.
fn variant_status(reader: &mut Reader, joins: &Joins<'_>, variant: Node<'_>) -> Status {
    let (status, product_id) = (variant.get("status"), variant.get("product_id"));
    if status.word() != "pending" {
        return reader.status_word(status, "published", &["draft"]);
    }
    let is_replaced = joins.published.has(product_id);
    if !is_replaced && joins.drafts.has(product_id) {
        let message =
            "the plan is not shown: whether a pending variant beside drafts is on sale is not documented";
        reader.warn("unknown-status", status, message);
        return Status::Unknown;
    }
    reader.status(status, Some(!is_replaced))
}

/// The product's link is that of one variant, whose slug ends it.
fn checkout_link(reader: &mut Reader, product_link: Node<'_>, slug: Node<'_>) -> Option<String> {
    let mut link = reader.link(product_link)?;
    link.truncate(link.find("/buy/")? + "/buy/".len());
    Some(link + &link::encode(&slug.text()?))
}

/// Amounts are "cents". For a currency that has none, only a formatted price tells what that means.
fn scale(currency: Option<Currency>, shown: Scale) -> Scale {
    match currency.map(Currency::usual_decimals) {
        Some(2) => Some(2),
        Some(usual) => shown.filter(|&shown| shown == 2 || shown == usual),
        None => shown.or(Some(2)),
    }
}

/// The scale at which a product's `price` is the first number in its `price_formatted`.
fn shown_scale(product: Node<'_>) -> Scale {
    let units =
        Amount::from(product.get("from_price").or(product.get("price")).whole().filter(|&units| units > 0)?);
    let text = product.get("price_formatted").text()?;
    let number = text.chars().skip_while(|c| !c.is_ascii_digit()).filter(|&c| c != ',');
    let number: String = number.take_while(|&c| c.is_ascii_digit() || c == '.').collect();
    let shown = Amount::read(&number).ok()?;
    [2, 0, 3].into_iter().find(|&places| units.shifted(places) == Some(shown))
}

/// Old prices stay in the list, and only their age marks them.
fn newest<'a>(reader: &mut Reader, variant: Node<'_>, history: &[Node<'a>]) -> Option<Node<'a>> {
    let Some(&first) = history.first() else {
        reader.warn(
            "missing-price",
            variant,
            "the price is unknown: none of the prices passed is this variant's",
        );
        return None;
    };
    if history.iter().all(|price| price.get("id").text() == first.get("id").text()) {
        return Some(first);
    }
    let mut newest = (None, first);
    for &price in history {
        let created = price.get("attributes").get("created_at");
        let Some(moment) = created.text().filter(|text| Date::read_day_or_moment(text).is_some()) else {
            reader.warn(
                "unreadable-date",
                created,
                "the price is unknown: without this date, the newest price cannot be told",
            );
            return None;
        };
        let age = Some((moment, price.get("id").whole()));
        if age > newest.0 {
            newest = (age, price);
        }
    }
    Some(newest.1)
}

fn offer(reader: &mut Reader, price: Node<'_>, scale: Scale) -> Offer {
    let category = price.get("category");
    reader.cite(Topic::Period, category);
    // A one-time price can still name a period.
    let regular = match &*category.word() {
        "subscription" => {
            let period = reader.english_period(
                Topic::Period,
                price.get("renewal_interval_unit"),
                price.get("renewal_interval_quantity"),
            );
            Phase::regular(period, None, charge(reader, price, scale))
        }
        "one_time" => Phase::once(charge(reader, price, scale)),
        "lead_magnet" => Phase::once(Price::FREE),
        "pwyw" => Phase::once(buyers_choice(reader, price, scale)),
        _ => Phase::regular(Period::UNKNOWN, None, reader.unknown_model(category)),
    };
    if !regular.renews() {
        return Offer::new(None, vec![regular]);
    }
    let trial = reader.free_trial(price.get("trial_interval_unit"), price.get("trial_interval_quantity"));
    let mut offer = Offer::new(None, trial.into_iter().chain([regular]).collect());
    let (is_enabled, fee) = (price.get("setup_fee_enabled"), price.get("setup_fee"));
    offer.setup_fee = match reader.flag_or(Topic::SetupFee, is_enabled, false) {
        Some(true) => {
            Some(Price::flat(reader.minor(Topic::SetupFee, fee, None, scale))).filter(|fee| !fee.is_free())
        }
        Some(false) => None,
        None => Some(Price::Unknown),
    };
    offer
}

fn buyers_choice(reader: &mut Reader, holder: Node<'_>, scale: Scale) -> Price {
    let mut amount = |key| reader.optional_minor(Topic::Price, holder.get(key), None, scale).value();
    let (minimum, suggested) = (amount("min_price"), amount("suggested_price"));
    Price::PayWhatYouWant { minimum, maximum: None, suggested: suggested.filter(|amount| !amount.is_zero()) }
}

fn unit_price(reader: &mut Reader, holder: Node<'_>, scale: Scale) -> Option<Amount> {
    reader.minor(Topic::Price, holder.get("unit_price"), Some(holder.get("unit_price_decimal")), scale)
}

fn charge(reader: &mut Reader, price: Node<'_>, scale: Scale) -> Price {
    let (scheme, usage) = (price.get("scheme"), price.get("usage_aggregation"));
    reader.cite(Topic::Price, scheme);
    reader.cite(Topic::Price, usage);
    let rate = match &*scheme.word() {
        "standard" => Price::per_unit(unit_price(reader, price, scale)),
        "package" => {
            let size = price.get("package_size");
            reader.cite(Topic::Price, size);
            match (unit_price(reader, price, scale), size.whole()) {
                (Some(amount), Some(size @ 1..)) => {
                    Price::Package { amount, size, round: PackageRounding::Up }
                }
                (None, _) => Price::Unknown,
                _ => reader.unknown_model(size),
            }
        }
        "graduated" => tiered(reader, price.get("tiers"), TierMode::Graduated, scale),
        "volume" => tiered(reader, price.get("tiers"), TierMode::Volume, scale),
        _ => reader.unknown_model(scheme),
    };
    match &*usage.word() {
        "sum" | "last_during_period" | "last_ever" | "max" => Price::Metered { price: rate.into() },
        _ if usage.is_absent() => rate,
        _ => reader.unknown_model(usage),
    }
}

fn tiered(reader: &mut Reader, list: Node<'_>, mode: TierMode, scale: Scale) -> Price {
    let tiers = list.items().map(|tier| {
        Some(Tier {
            up_to: reader.tier_end(tier.get("last_unit"))?,
            unit_amount: Some(unit_price(reader, tier, scale)?),
            flat_amount: reader
                .optional_minor(Topic::Price, tier.get("fixed_fee"), None, scale)
                .readable()?,
            package_size: None,
        })
    });
    let tiers = tiers.collect();
    let price = reader.tiered(list, mode, tiers);
    let has_fee = |tier: &Tier| tier.flat_amount.is_some_and(|fee| !fee.is_zero());
    if mode == TierMode::Graduated && price.tiers().len() > 1 && price.tiers().iter().any(has_fee) {
        let message =
            "each tier reached is taken to charge its fixed fee, which Lemon Squeezy does not document";
        reader.warn("assumed-value", list, message);
    }
    price
}

/// From the deprecated copy of its price that a variant holds.
fn offer_from_variant(reader: &mut Reader, variant: Node<'_>, scale: Scale) -> Offer {
    let price = match reader.flag_or(Topic::Price, variant.get("pay_what_you_want"), false) {
        Some(true) => buyers_choice(reader, variant, scale),
        Some(false) => Price::per_unit(reader.minor(Topic::Price, variant.get("price"), None, scale)),
        None => Price::Unknown,
    };
    let renews = variant.get("is_subscription");
    reader.cite(Topic::Period, renews);
    let period = match renews.flag() {
        Some(false) => return Offer::new(None, vec![Phase::once(price)]),
        Some(true) => {
            reader.english_period(Topic::Period, variant.get("interval"), variant.get("interval_count"))
        }
        None => {
            reader.warn(
                "unknown-period",
                renews,
                "the period is unknown: whether the variant renews is not stated",
            );
            Period::UNKNOWN
        }
    };
    // The trial's length is filled in even where there is none.
    let has_trial = reader.flag_or(Topic::Trial, variant.get("has_free_trial"), false) == Some(true);
    let trial = has_trial
        .then(|| reader.free_trial(variant.get("trial_interval"), variant.get("trial_interval_count")));
    Offer::new(None, trial.flatten().into_iter().chain([Phase::regular(period, None, price)]).collect())
}
