//! Terms in plain English, for the merchant's tools. Equal terms read the same and unequal ones
//! differently, which the diff relies on.

use crate::{Amount, Currency, Offer, PackageRounding, Period, Phase, PhaseKind, Price, Tax, Tier, Unit};

/// `1,299`.
pub fn number(value: u64) -> String {
    grouped(&value.to_string())
}

/// `1 plan`, `1,299 plans`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count as u64), if count == 1 { "" } else { "s" })
}

fn grouped(digits: &str) -> String {
    let mut text = String::with_capacity(digits.len() + 4);
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1,299.50 USD`, never rounded.
pub fn money(amount: Amount, currency: Option<Currency>) -> String {
    let digits = amount.trimmed().to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let places = currency.map_or(2, Currency::usual_decimals) as usize;
    let point = if places == 0 && fraction.is_empty() { "" } else { "." };
    let code = currency.map(|currency| format!(" {currency}")).unwrap_or_default();
    format!("{}{point}{fraction:0<places$}{code}", grouped(whole))
}

fn counted(Period { count, unit }: Period) -> String {
    match (count, unit) {
        (_, Unit::Unknown) => "an unknown time".to_owned(),
        (1, _) => format!("1 {unit}"),
        _ => format!("{count} {unit}s"),
    }
}

/// `14 days`, `1 year`. Weeks are given in days, as trials usually are.
pub fn length(period: Period) -> String {
    let period = period.canonical();
    match period.count.checked_mul(7).filter(|_| period.unit == Unit::Week) {
        Some(count) => counted(Period { count, unit: Unit::Day }),
        None => counted(period),
    }
}

/// `every month`, `every 3 months`.
pub fn every(period: Period) -> String {
    match period.canonical() {
        Period { unit: Unit::Unknown, .. } => "at an unknown period".to_owned(),
        Period { count: 1, unit } => format!("every {unit}"),
        period => format!("every {}", counted(period)),
    }
}

/// `every month`, `once, for 30 days` or `once`.
pub fn billing(phase: &Phase) -> String {
    match phase.period {
        None => "once".to_owned(),
        Some(period) if phase.renews() => every(period),
        Some(period) => format!("once, for {}", length(period)),
    }
}

/// The whole price, with every tier.
pub fn price(price: &Price, currency: Option<Currency>) -> String {
    let money = |amount: &Amount| money(*amount, currency);
    let list = |tiers: &[Tier]| tiers.iter().map(|one| tier(one, currency)).collect::<Vec<_>>().join("; ");
    match price {
        Price::WithUsage { .. } => "a fee with usage on top".to_owned(),
        _ if price.is_free() => "free".to_owned(),
        Price::Flat { amount } => money(amount),
        Price::PerUnit { amount } => format!("{} per unit", money(amount)),
        Price::Graduated { tiers } | Price::GraduatedPackage { tiers } => {
            format!("graduated ({})", list(tiers))
        }
        Price::Volume { tiers } | Price::VolumePackage { tiers } => format!("by volume ({})", list(tiers)),
        Price::Package { amount, size, round } => {
            let whole = if *round == PackageRounding::Down { "full " } else { "" };
            format!("{} per {whole}{} units", money(amount), number(*size))
        }
        Price::IncludedUnits { units, price } => {
            format!("{} included, then {}", number(*units), self::price(price, currency))
        }
        Price::Metered { price } => format!("by use at {}", self::price(price, currency)),
        Price::PayWhatYouWant { minimum, maximum, suggested } => {
            let mut text = "the buyer's choice".to_owned();
            for (lead, amount) in [("at least", minimum), ("at most", maximum), ("suggested", suggested)] {
                text.extend(amount.as_ref().map(|amount| format!(", {lead} {}", money(amount))));
            }
            text
        }
        Price::Variable { starting_amount } => format!("variable, starting at {}", money(starting_amount)),
        Price::Unknown => "unknown".to_owned(),
    }
}

fn tier(tier: &Tier, currency: Option<Currency>) -> String {
    let reach = tier.up_to.map_or("beyond".to_owned(), |top| format!("up to {}", number(top)));
    let per = tier.package_size.map_or("each".to_owned(), |size| format!("per {}", number(size)));
    let unit = tier.unit_amount.filter(|rate| !rate.is_zero());
    let flat = tier.flat_amount.filter(|flat| !flat.is_zero());
    let cost = match (unit.map(|rate| money(rate, currency)), flat.map(|flat| money(flat, currency))) {
        (Some(rate), Some(flat)) => format!("{rate} {per} plus {flat}"),
        (Some(rate), None) => format!("{rate} {per}"),
        (None, Some(flat)) => flat,
        (None, None) if tier.unit_amount.or(tier.flat_amount).is_some() => "free".to_owned(),
        (None, None) => "unknown".to_owned(),
    };
    format!("{reach}: {cost}")
}

/// The price of each of a phase's charges.
pub fn charge(offer: &Offer, phase: &Phase) -> String {
    price(&phase.price, phase.currency.or(offer.currency))
}

/// `24.50 USD every month`.
pub fn headline(offer: &Offer) -> Option<String> {
    let phase = offer.regular()?;
    Some(format!("{} {}", charge(offer, phase), billing(phase)))
}

/// `14 days free`.
pub fn trial(offer: &Offer) -> Option<String> {
    opening(offer, true)
}

/// `5.00 USD every month for 3 months`.
pub fn intro(offer: &Offer) -> Option<String> {
    opening(offer, false)
}

fn opening(offer: &Offer, is_trial: bool) -> Option<String> {
    let (_, phases) = offer.phases.split_last()?;
    let parts = phases.iter().filter(|phase| (phase.kind == PhaseKind::Trial) == is_trial).map(|phase| {
        let time = length(phase.duration().unwrap_or(Period::UNKNOWN));
        let cost = match phase.price {
            Price::Unknown => "an unknown price".to_owned(),
            _ => charge(offer, phase),
        };
        match phase {
            _ if phase.price.is_free() => format!("{time} free"),
            _ if phase.renews() => format!("{cost} {} for {time}", billing(phase)),
            _ => format!("{time} for {cost}"),
        }
    });
    joined(parts, ", then ")
}

/// The fee, unless there is none to pay.
pub fn setup_fee(offer: &Offer) -> Option<String> {
    offer.setup_fee.as_ref().filter(|fee| !fee.is_free()).map(|fee| price(fee, offer.currency))
}

/// A last payment, a commitment or an end date.
pub fn term(offer: &Offer) -> Option<String> {
    let last = offer.regular().filter(|phase| phase.renews()).and_then(|phase| phase.cycles);
    let commitments = offer.phases.iter().filter_map(|phase| phase.minimum_cycles).filter(|&least| least > 1);
    let parts = (last.map(|count| format!("ends after {count} payments")).into_iter())
        .chain(commitments.map(|least| format!("at least {least} payments")))
        .chain(offer.ends_on.map(|day| format!("ends on {day}")));
    joined(parts, ", ")
}

/// `20% included`, where the vendor says anything of tax.
pub fn tax(offer: &Offer) -> Option<String> {
    let way = match offer.tax {
        Tax::Inclusive => Some("included".to_owned()),
        Tax::Exclusive => Some("on top".to_owned()),
        Tax::Unknown => None,
    };
    joined(offer.tax_rate.map(|rate| format!("{}%", rate.trimmed())).into_iter().chain(way), " ")
}

fn joined(parts: impl Iterator<Item = String>, separator: &str) -> Option<String> {
    Some(parts.collect::<Vec<_>>().join(separator)).filter(|text| !text.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn money_is_padded_and_grouped_but_never_rounded() {
        let shown = |amount: &str, code: &str| money(amount.parse().unwrap(), code.parse().ok());
        assert_eq!(shown("1299.5", "USD"), "1,299.50 USD");
        assert_eq!(shown("1200000.00", "JPY"), "1,200,000 JPY");
        assert_eq!(shown("0.00001230", "BTC"), "0.0000123 BTC");
        assert_eq!(shown("999", ""), "999.00");
    }
}
