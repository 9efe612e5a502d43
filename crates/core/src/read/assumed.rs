use std::str::FromStr;

use crate::{Country, Currency, Error};

/// The currency to use where a vendor states none: `EUR`, `IN=INR` for one country, or several with commas.
///
/// ```
/// use plancompare_core::AssumedCurrency;
///
/// assert!("USD,IN=INR".parse::<AssumedCurrency>().is_ok());
/// assert_eq!("USD,EUR".parse::<AssumedCurrency>().unwrap_err().code(), "invalid-argument");
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct AssumedCurrency {
    anywhere: Option<Currency>,
    by_country: Vec<(Country, Currency)>,
}

impl AssumedCurrency {
    /// The one that is assumed for this country by name.
    pub(crate) fn in_country(&self, country: Country) -> Option<Currency> {
        self.by_country.iter().find(|&&(listed, _)| listed == country).map(|&(_, currency)| currency)
    }

    pub(crate) fn anywhere(&self) -> Option<Currency> {
        self.anywhere
    }
}

impl FromStr for AssumedCurrency {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut assumed = Self::default();
        for part in text.split(',').filter(|part| !part.trim().is_empty()) {
            let (country, currency) = match part.split_once('=') {
                Some((country, currency)) => (Some(country.parse()?), currency.parse()?),
                None => (None, part.parse()?),
            };
            let earlier = match country {
                Some(country) => {
                    assumed.by_country.iter().find(|listed| listed.0 == country).map(|listed| listed.1)
                }
                None => assumed.anywhere,
            };
            if let Some(earlier) = earlier.filter(|&earlier| earlier != currency) {
                let message = format!("both {earlier} and {currency} are assumed for the same place");
                return Err(Error::new("invalid-argument", message));
            }
            match country {
                Some(country) => assumed.by_country.push((country, currency)),
                None => assumed.anywhere = Some(currency),
            }
        }
        Ok(assumed)
    }
}
