//! Prices and terms in plain English, for the merchant's tools: the terminal, CSV, `diff`, `check` and the explorer.

mod wording;

pub use wording::{Wording, covers, meter, units};
pub(super) use wording::{list_selection, recurrence};

use crate::{
    Amount, CouponDuration, Currency, Discount, Money, PackageRounding, Period, Price, Tier, Unit, Unlisted,
};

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

/// The whole price, with every tier.
pub fn price(price: &Price, currency: Option<Currency>) -> String {
    price_per(price, currency, "unit")
}

/// As [`price`], with the name of its unit.
pub fn price_per(price: &Price, currency: Option<Currency>, unit: &str) -> String {
    price_after(0, price, currency, unit)
}

/// The price of the units after `included` free ones. Its tiers are told from the first unit, as a buyer counts.
fn price_after(included: u64, price: &Price, currency: Option<Currency>, unit: &str) -> String {
    let money = |amount: &Amount| money(*amount, currency);
    let inner = |price: &Price| price_after(included, price, currency, unit);
    let list =
        |tiers: &[Tier]| tiers.iter().map(|one| tier(included, one, currency)).collect::<Vec<_>>().join("; ");
    match price {
        Price::WithUsage { base, usage } => {
            let fee = if base.is_free() { money(&Amount::ZERO) } else { inner(base) };
            let rates = usage.iter().map(|charge| {
                let cap = charge.cap.map(|cap| format!(", at most {}", money(&cap))).unwrap_or_default();
                format!("{}: {}{cap}", charge.meter, self::price(&charge.price, currency))
            });
            format!("{fee} plus usage ({})", rates.collect::<Vec<_>>().join("; "))
        }
        _ if price.is_free() => "free".to_owned(),
        Price::Flat { amount } => money(amount),
        Price::PerUnit { amount } => format!("{} per {unit}", money(amount)),
        Price::Graduated { tiers } | Price::GraduatedPackage { tiers } => {
            format!("graduated ({})", list(tiers))
        }
        Price::Volume { tiers } | Price::VolumePackage { tiers } => format!("by volume ({})", list(tiers)),
        Price::Package { amount, size, round } => {
            let whole = if *round == PackageRounding::Down { "full " } else { "" };
            let units = if unit == "unit" { "units".to_owned() } else { format!("× {unit}") };
            format!("{} per {whole}{} {units}", money(amount), number(*size))
        }
        Price::IncludedUnits { units, price } => {
            let rest = price_after(included.saturating_add(*units), price, currency, unit);
            format!("{} included, then {rest}", number(*units))
        }
        Price::Metered { price } => format!("by use at {}", inner(price)),
        Price::PayWhatYouWant { minimum, maximum, suggested } => {
            let mut text = "the buyer's choice".to_owned();
            for (lead, amount) in [("at least", minimum), ("at most", maximum), ("suggested", suggested)] {
                text.extend(amount.as_ref().map(|amount| format!(", {lead} {}", money(amount))));
            }
            text
        }
        Price::Variable { starting_amount } => format!("variable, starting at {}", money(starting_amount)),
        Price::PlusShipping { base } => format!("{} plus shipping", self::price(base, currency)),
        Price::Unknown => "unknown".to_owned(),
    }
}

fn tier(included: u64, tier: &Tier, currency: Option<Currency>) -> String {
    let top = tier.up_to.map(|top| top.saturating_add(included));
    let reach = top.map_or("beyond".to_owned(), |top| format!("up to {}", number(top)));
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

/// `25% off for 3 months`.
pub fn discount(discount: &Discount, duration: CouponDuration) -> String {
    let amounts = |amounts: &[Money]| {
        joined(amounts.iter().map(|it| money(it.amount, it.currency)), " or ").unwrap_or_default()
    };
    let off = match discount {
        Discount::Percent { percent } => format!("{}% off", percent.trimmed()),
        Discount::Fixed { amounts: all } => format!("{} off", amounts(all)),
        Discount::PerUnit { amounts: all } => format!("{} off each unit", amounts(all)),
    };
    match duration {
        CouponDuration::Forever => format!("{off} for good"),
        CouponDuration::Payments { count: payments } => {
            format!("{off} for {}", count(payments as usize, "payment"))
        }
        CouponDuration::Time { period } => format!("{off} for {}", length(period)),
        CouponDuration::TimeFromFirstPayment { period } => {
            format!("{off} for {} from the first payment", length(period))
        }
    }
}

/// What a plan is, that tables leave it out.
pub fn unlisted(why: Unlisted) -> &'static str {
    match why {
        Unlisted::Superseded => "a superseded price",
        Unlisted::Variant => "a price variant",
        Unlisted::Usage => "another plan's usage",
        Unlisted::AddOn => "another plan's add-on",
    }
}

pub(super) fn joined(parts: impl Iterator<Item = String>, separator: &str) -> Option<String> {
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

    #[test]
    fn tiers_after_an_allowance_count_from_the_first_unit() {
        use crate::audit::testing::*;
        let free_first = tiered("graduated", &[(Some(15_000), "0"), (Some(50_000), "0.02"), (None, "0.01")]);
        let after = included(15_000, tiered("graduated", &[(Some(35_000), "0.02"), (None, "0.01")]));
        let rates = "15,000 included, then graduated (up to 50,000: 0.02 USD each; beyond: 0.01 USD each)";
        for rate in [free_first, after.clone()] {
            let catalog = catalog(&[plan("Pro", "month", with_usage("9", rate, serde_json::json!({})))]);
            let plan = &catalog.plans[0];
            assert_eq!(Wording::listed(plan, &plan.offers[0], today()).usage(), [format!("sms: {rates}")]);
        }
        let catalog = catalog(&[plan("Pro", "month", after)]);
        assert_eq!(price(&catalog.plans[0].offers[0].phases[0].price, "USD".parse().ok()), rates);
    }
}
