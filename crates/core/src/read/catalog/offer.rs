use super::{Fault, is_set, list, usage};
use crate::json::Node;
use crate::model::TierMode;
use crate::read::{Reader, Stated, Topic};
use crate::{
    Country, Currency, Date, Offer, PackageRounding, Period, Phase, PhaseKind, Price, Sale, Tax, Tier, Unit,
};

pub(super) fn read<'a>(reader: &mut Reader, record: Node<'a>) -> Result<Offer, Fault<'a>> {
    let mut offer = Offer::new(None, Vec::new());
    offer.countries = countries(reader, record.get("countries"))?;
    let currency = record.get("currency");
    let local = offer.countries.first().and_then(|&country| reader.assumed.in_country(country));
    let assumed = local.or(reader.assumed.anywhere());
    offer.currency = match assumed {
        Some(_) if currency.is_absent() => assumed,
        _ if currency.is_null() => None,
        _ => reader.currency(currency),
    };
    offer.tax = Tax::from_word(&record.get("tax").word()).unwrap_or(Tax::Unknown);
    offer.tax_rate = reader.optional_amount(Topic::Price, record.get("taxRate"), 0).value();
    let fee = record.get("setupFee");
    offer.setup_fee = (!fee.is_absent()).then(|| price(reader, Topic::SetupFee, fee));
    offer.ends_on = day(record.get("endsOn"), "endsOn must be a date such as 2027-01-31")?;
    offer.charge_decimals = reader.whole(Topic::Price, record.get("chargeDecimals")).value();
    offer.setup_fee_after_trial = is_set(record.get("setupFeeAfterTrial"));
    offer.ends_with_trial = is_set(record.get("endsWithTrial"));
    offer.lifetime = is_set(record.get("lifetime"));
    offer.latest_billing_day = reader.whole(Topic::Period, record.get("latestBillingDay")).value();
    offer.prorated = is_set(record.get("prorated"));
    offer.sale = sale(reader, record.get("sale"))?;
    offer.deliveries = reader.whole(Topic::Period, record.get("deliveries")).value();
    offer.one_time_price = reader.optional_amount(Topic::Price, record.get("oneTimePrice"), 0).value();

    let phases = record.get("phases");
    let count = phases.items().count();
    if count == 0 {
        return Err((phases, "an offer needs a list of one or more phases"));
    }
    offer.phases.reserve_exact(count);
    for (index, item) in phases.items().enumerate() {
        offer.phases.push(phase(reader, item, index + 1 == count, offer.currency)?);
    }
    Ok(offer)
}

fn day<'a>(node: Node<'a>, otherwise: &'static str) -> Result<Option<Date>, Fault<'a>> {
    let day = node.text().and_then(|day| Date::read(&day));
    if day.is_some() || node.is_absent() { Ok(day) } else { Err((node, otherwise)) }
}

fn sale<'a>(reader: &mut Reader, record: Node<'a>) -> Result<Option<Box<Sale>>, Fault<'a>> {
    if record.is_absent() {
        return Ok(None);
    }
    let bound = |key| day(record.get(key), "a sale's bounds must be dates such as 2027-01-31");
    let (available_from, available_until) = (bound("availableFrom")?, bound("availableUntil")?);
    let former = price(reader, Topic::Price, record.get("former"));
    Ok(Some(Sale { former, available_from, available_until }.into()))
}

pub(super) fn countries<'a>(reader: &mut Reader, codes: Node<'a>) -> Result<Vec<Country>, Fault<'a>> {
    // Dropping a bad country would offer its price everywhere.
    let country = |code| reader.country(code).ok_or((code, "a country must be a two-letter code"));
    list(codes, "countries must be a list")?.items().map(country).collect()
}

fn phase<'a>(
    reader: &mut Reader,
    record: Node<'a>,
    is_last: bool,
    offer_currency: Option<Currency>,
) -> Result<Phase, Fault<'a>> {
    if !record.is_object() {
        return Err((record, "a phase must be an object"));
    }
    let by_place = if is_last { PhaseKind::Regular } else { PhaseKind::Intro };
    let kind = PhaseKind::from_word(&record.get("kind").word()).unwrap_or(by_place);
    if is_last && kind != PhaseKind::Regular {
        return Err((
            record.get("kind"),
            "the last phase must be regular, to say what is charged afterwards",
        ));
    }
    let topic = |otherwise| if kind == PhaseKind::Trial { Topic::Trial } else { otherwise };

    let stated_period = record.get("period");
    let period = (!stated_period.is_null()).then(|| period(reader, topic(Topic::Period), stated_period));
    let stated_cycles = record.get("cycles");
    let cycles = match reader.whole(topic(Topic::Period), stated_cycles) {
        Stated::Value(cycles @ 1..) => Some(cycles),
        Stated::Absent if period.is_none() || !is_last && !stated_cycles.exists() => Some(1),
        Stated::Absent if is_last => None,
        Stated::Absent => return Err((stated_cycles, "only the last phase can renew with no end")),
        _ => return Err((stated_cycles, "cycles must be a whole number from 1, or null")),
    };
    if period.is_none() && (cycles != Some(1) || !is_last) {
        return Err((stated_period, "only a last phase that is charged once can have no period"));
    }

    let mut phase = Phase::new(kind, period, cycles, price(reader, topic(Topic::Price), record.get("price")));
    phase.minimum_cycles = reader.cycles(record.get("minimumCycles"));
    phase.conditional = kind == PhaseKind::Trial && is_set(record.get("conditional"));
    let currency = record.get("currency");
    if !currency.is_absent() {
        let own =
            reader.currency(currency).ok_or((currency, "a phase's currency must be a code such as EUR"))?;
        phase.currency = Some(own).filter(|&own| Some(own) != offer_currency);
    }
    Ok(phase)
}

pub(super) fn period(reader: &mut Reader, topic: Topic, record: Node<'_>) -> Period {
    let unit = record.get("unit");
    let unit = reader.unit(topic, unit, Unit::from_word(&unit.word()));
    reader.period(topic, unit, record.get("count"))
}

pub(super) fn price(reader: &mut Reader, topic: Topic, record: Node<'_>) -> Price {
    let model = record.get("model");
    reader.cite(topic, model);
    let mut amount = |key| reader.amount(topic, record.get(key), 0);
    let known = match &*model.word() {
        "flat" => Some(Price::flat(amount("amount"))),
        "perunit" => Some(Price::per_unit(amount("amount"))),
        "variable" => amount("startingAmount").map(|starting_amount| Price::Variable { starting_amount }),
        "graduated" | "graduatedpackage" => {
            Some(tiered(reader, topic, TierMode::Graduated, record.get("tiers")))
        }
        "volume" | "volumepackage" => Some(tiered(reader, topic, TierMode::Volume, record.get("tiers"))),
        "package" => package(reader, topic, record),
        "includedunits" => required_count(reader, topic, record.get("units"), 0).map(|units| {
            Price::IncludedUnits { units, price: price(reader, topic, record.get("price")).into() }
        }),
        "metered" => Some(Price::Metered { price: price(reader, topic, record.get("price")).into() }),
        "withusage" => usage::read_price(reader, topic, record),
        "plusshipping" => Some(price(reader, topic, record.get("base")).plus_shipping()),
        "paywhatyouwant" => {
            let mut bound = |key| reader.optional_amount(topic, record.get(key), 0).value();
            Some(Price::PayWhatYouWant {
                minimum: bound("minimum"),
                maximum: bound("maximum"),
                suggested: bound("suggested"),
            })
        }
        "unknown" => None,
        _ => Some(reader.unknown_model(model)),
    };
    known.unwrap_or(Price::Unknown)
}

fn required_count(reader: &mut Reader, topic: Topic, node: Node<'_>, least: u64) -> Option<u64> {
    reader.cite(topic, node);
    let count = node.whole().filter(|&count| count >= least);
    if count.is_none() {
        reader.warn(
            "unreadable-count",
            node,
            format!("the price is unknown: {} is not a usable count", node.shown()),
        );
    }
    count
}

fn package(reader: &mut Reader, topic: Topic, record: Node<'_>) -> Option<Price> {
    let stated = record.get("round");
    let Some(round) = PackageRounding::from_word(&stated.word()) else {
        reader.warn("unknown-model", stated, "the price is unknown: a package must round \"up\" or \"down\"");
        return None;
    };
    let amount = reader.amount(topic, record.get("amount"), 0)?;
    Some(Price::Package { amount, size: required_count(reader, topic, record.get("size"), 1)?, round })
}

fn tiered(reader: &mut Reader, topic: Topic, mode: TierMode, list: Node<'_>) -> Price {
    let tier = |record: Node<'_>| {
        let mut amount = |key| reader.optional_amount(topic, record.get(key), 0).readable();
        Some(Tier {
            unit_amount: amount("unitAmount")?,
            flat_amount: amount("flatAmount")?,
            up_to: reader.whole(topic, record.get("upTo")).readable()?,
            package_size: reader.whole(topic, record.get("packageSize")).readable()?,
        })
    };
    let tiers = list.items().map(tier).collect();
    reader.tiered(list, mode, tiers)
}
