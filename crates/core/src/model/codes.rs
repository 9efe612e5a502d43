use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::error::quoted;

const MAX_CURRENCY_LENGTH: usize = 10;

/// A currency's code in upper case: ISO 4217 (`EUR`) or a token (`USDT`).
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Currency([u8; MAX_CURRENCY_LENGTH]);

impl Currency {
    pub(crate) fn read(text: &str) -> Option<Self> {
        // A token may hold a sign, as USDC.E does, but "USD." is a slip and not another currency.
        let fits = matches!(text.as_bytes(), [first, .., last] if first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric())
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.'))
            && text.bytes().any(|byte| byte.is_ascii_alphabetic());
        let mut code = [0; MAX_CURRENCY_LENGTH];
        code.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        code.make_ascii_uppercase();
        fits.then_some(Self(code))
    }

    /// The code.
    pub fn as_str(&self) -> &str {
        let length = self.0.iter().position(|&byte| byte == 0).unwrap_or(MAX_CURRENCY_LENGTH);
        str::from_utf8(&self.0[..length]).unwrap_or_default()
    }

    /// The decimal places that prices are usually written with. This is for rounding equivalents
    /// and for display; a vendor's minor units follow that vendor's own table.
    pub fn usual_decimals(self) -> u32 {
        let is_among = |codes: &[u8]| {
            self.0[3] == 0
                && codes.as_chunks::<4>().0.iter().any(|[code @ .., _]| self.0.first_chunk() == Some(code))
        };
        if is_among(b"BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF ") {
            0
        } else if is_among(b"BHD IQD JOD KWD LYD OMR TND ") {
            3
        } else {
            2
        }
    }
}

impl FromStr for Currency {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text.trim()).ok_or_else(|| {
            Error::new("invalid-argument", format!("{} is not a currency code such as EUR", quoted(text)))
        })
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

text_form!(Currency, "^[A-Z0-9_.-]{2,10}$", "A currency's code, such as \"EUR\" or \"USDT\".");

/// A country's two-letter code in upper case.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Country([u8; 2]);

impl Country {
    pub(crate) fn read(text: &str) -> Option<Self> {
        let code: [u8; 2] = text.as_bytes().try_into().ok()?;
        code.iter().all(u8::is_ascii_alphabetic).then(|| Self(code.map(|byte| byte.to_ascii_uppercase())))
    }

    /// The code.
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default()
    }
}

impl FromStr for Country {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text.trim()).ok_or_else(|| {
            Error::new(
                "invalid-argument",
                format!("{} is not a two-letter country code such as DE", quoted(text)),
            )
        })
    }
}

impl fmt::Display for Country {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

text_form!(Country, "^[A-Z]{2}$", "A country's ISO 3166-1 code, such as \"DE\".");
