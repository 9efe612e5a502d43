//! Symbols that several currencies share.

/// Each symbol, with the currencies that are written with it at home.
const SHARED: [(&str, &str); 5] = [
    (
        "$",
        "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP UYU DOP CUP BBD BMD BND BSD BZD FJD GYD JMD KYD LRD NAD SBD \
         SRD TTD XCD",
    ),
    ("£", "GBP EGP FKP GIP SHP SSP"),
    ("¥", "JPY CNY"),
    ("￥", "JPY CNY"),
    ("kr", "SEK NOK DKK ISK"),
];

/// The symbols that the currency `home` shares with others. Homes with the same ones qualify prices alike.
#[cfg(feature = "ssr")]
pub(crate) fn shared_by(home: &str) -> Vec<&'static str> {
    SHARED.iter().filter(|(_, codes)| codes.contains(home)).map(|(symbol, _)| *symbol).collect()
}

/// `price`, which is in the currency `code`, so that one whose currency is `home` cannot take it for theirs.
pub(super) fn qualified(price: String, code: &str, home: &str) -> String {
    let is_shared = |codes: &str| code != home && codes.contains(code) && codes.contains(home);
    for (symbol, _) in SHARED.iter().filter(|(_, codes)| is_shared(codes)) {
        let Some((before, after)) = price.split_once(symbol) else { continue };
        if [before, after].iter().any(|part| part.contains(|letter: char| letter.is_ascii_uppercase())) {
            continue;
        }
        return match *symbol {
            "kr" => format!("{before}{code}{}", after.strip_prefix('.').unwrap_or(after)),
            // A currency's code starts with its country's.
            _ => format!("{before}{}{symbol}{after}", &code[..2]),
        };
    }
    price
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_symbol_that_could_be_the_shoppers_own_is_qualified() {
        for (price, code, home, expected) in [
            ("$12", "USD", "CAD", "US$12"),
            ("12 $", "USD", "MXN", "12 US$"),
            ("$12", "CAD", "USD", "CA$12"),
            ("¥900", "JPY", "CNY", "JP¥900"),
            ("99 kr.", "DKK", "SEK", "99 DKK"),
            ("$12", "USD", "USD", "$12"),
            ("$12", "USD", "EUR", "$12"),
            ("12 $US", "USD", "CAD", "12 $US"),
            ("CA$12", "CAD", "AUD", "CA$12"),
        ] {
            assert_eq!(qualified(price.to_owned(), code, home), expected);
        }
    }
}
