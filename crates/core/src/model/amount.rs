use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroU64;
use std::str::FromStr;

use crate::Error;
use crate::error::quoted;
use crate::limits::{MAX_DECIMALS, MAX_DIGITS};

/// An exact sum of money in major units, never negative.
///
/// It prints the digits that it was read with, and compares by value. Arithmetic gives `None`
/// rather than round or overflow.
///
/// ```
/// use plancompare_core::Amount;
///
/// let price: Amount = "0.10".parse()?;
/// assert_eq!(price.checked_mul(3).unwrap().to_string(), "0.30");
/// assert_eq!(price, "0.1".parse()?);
/// assert!("1,299".parse::<Amount>().is_err());
/// # Ok::<(), plancompare_core::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Amount {
    low: u64,
    // 56 more bits of digits under a byte holding the scale plus one, so that `Option<Amount>` costs nothing.
    high: NonZeroU64,
}

const SCALE_SHIFT: u32 = 56;
const MAX_SCALE: u32 = 36;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Round {
    Down,
    Nearest,
    Up,
}

/// Why text is not an amount.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AmountFault {
    NotANumber,
    Ambiguous,
    Negative,
    TooLong,
}

impl AmountFault {
    pub(crate) fn describe(self, text: &str) -> String {
        let cause = match self {
            Self::NotANumber => "is not a number",
            Self::Ambiguous => {
                "is ambiguous: a comma can mark thousands or decimals, so write it like 1299.50"
            }
            Self::Negative => "is negative",
            Self::TooLong => "is past the limit of 30 digits and 24 decimal places",
        };
        format!("{} {cause}", quoted(text))
    }
}

impl Amount {
    /// Nothing to pay.
    pub const ZERO: Self = Self { low: 0, high: NonZeroU64::new(1 << SCALE_SHIFT).unwrap() };

    pub(crate) const ONE: Self = Self { low: 1, ..Self::ZERO };
    pub(crate) const HUNDRED: Self = Self { low: 100, ..Self::ZERO };

    fn new(digits: u128, scale: u32) -> Option<Self> {
        let high = (digits >> 64) as u64;
        if high >> SCALE_SHIFT != 0 || scale > MAX_SCALE {
            return None;
        }
        Some(Self { low: digits as u64, high: NonZeroU64::new(high | u64::from(scale + 1) << SCALE_SHIFT)? })
    }

    fn digits(self) -> u128 {
        u128::from(self.high.get() & ((1 << SCALE_SHIFT) - 1)) << 64 | u128::from(self.low)
    }

    fn digits_at(self, scale: u32) -> Option<u128> {
        self.digits().checked_mul(10u128.checked_pow(scale.checked_sub(self.decimals())?)?)
    }

    /// The number of decimal places that it prints.
    pub fn decimals(self) -> u32 {
        (self.high.get() >> SCALE_SHIFT) as u32 - 1
    }

    /// Whether there is nothing to pay.
    pub fn is_zero(self) -> bool {
        self.digits() == 0
    }

    /// The same value without zeros at the end of its decimals.
    pub fn trimmed(self) -> Self {
        let (mut digits, mut scale) = (self.digits(), self.decimals());
        while scale > 0 && digits % 10 == 0 {
            (digits, scale) = (digits / 10, scale - 1);
        }
        Self::new(digits, scale).unwrap_or(self)
    }

    /// The exact sum.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        let scale = self.decimals().max(other.decimals());
        Self::new(self.digits_at(scale)?.checked_add(other.digits_at(scale)?)?, scale)
    }

    /// The exact difference, where it is not negative.
    pub fn checked_sub(self, other: Self) -> Option<Self> {
        let scale = self.decimals().max(other.decimals());
        Self::new(self.digits_at(scale)?.checked_sub(other.digits_at(scale)?)?, scale)
    }

    /// The exact multiple.
    pub fn checked_mul(self, times: u64) -> Option<Self> {
        Self::new(self.digits().checked_mul(times.into())?, self.decimals())
    }

    /// The exact product, as for a rate of exchange.
    pub fn checked_product(self, other: Self) -> Option<Self> {
        Self::new(self.digits().checked_mul(other.digits())?, self.decimals() + other.decimals())
    }

    /// Reads minor units as major ones: 4194 with two places is 41.94.
    pub(crate) fn shifted(self, places: u32) -> Option<Self> {
        Self::new(self.digits(), self.decimals().checked_add(places)?)?.within_limits()
    }

    /// The exact sum, where it is fit to be a price.
    pub(crate) fn plus_price(self, other: Self) -> Option<Self> {
        self.checked_add(other)?.within_limits()
    }

    /// A total may be longer, but a price past the limits could not be read back from its catalog.
    fn within_limits(self) -> Option<Self> {
        const TOO_MANY_DIGITS: u128 = 10u128.pow(MAX_DIGITS as u32);
        let fits = |amount: &Self| amount.decimals() <= MAX_DECIMALS && amount.digits() < TOO_MANY_DIGITS;
        Some(self).filter(fits).or_else(|| Some(self.trimmed()).filter(fits))
    }

    /// `self × numerator ÷ denominator`, to `decimals` places.
    pub(crate) fn share(self, numerator: u64, denominator: u64, decimals: u32, round: Round) -> Option<Self> {
        let scale = decimals.max(self.decimals());
        let denominator = u128::from(denominator).checked_mul(10u128.checked_pow(scale - decimals)?)?;
        let nudge = match round {
            Round::Down => 0,
            Round::Nearest => denominator / 2,
            Round::Up => denominator.checked_sub(1)?,
        };
        let product = self.digits_at(scale)?.checked_mul(numerator.into())?;
        Self::new(product.checked_add(nudge)?.checked_div(denominator)?, decimals)
    }

    /// How many whole `parts`ths of `whole` this is, rounded down: with 100, a percentage.
    pub(crate) fn parts_of(self, whole: Self, parts: u64) -> Option<u64> {
        let scale = self.decimals().max(whole.decimals());
        self.digits_at(scale)?
            .checked_mul(parts.into())?
            .checked_div(whole.digits_at(scale)?)?
            .try_into()
            .ok()
    }

    /// The value, where it is a whole number.
    pub(crate) fn to_whole(self) -> Option<u64> {
        let trimmed = self.trimmed();
        if trimmed.decimals() == 0 { trimmed.digits().try_into().ok() } else { None }
    }

    pub(crate) fn read(text: &str) -> Result<Self, AmountFault> {
        if let Some(magnitude) = text.strip_prefix('-') {
            let amount = Self::read_unsigned(magnitude)?;
            return if amount.is_zero() { Ok(amount) } else { Err(AmountFault::Negative) };
        }
        Self::read_unsigned(text.strip_prefix('+').unwrap_or(text))
    }

    fn read_unsigned(text: &str) -> Result<Self, AmountFault> {
        let (mut digits, mut length, mut scale) = (0u128, 0, 0i64);
        let (mut seen_digit, mut seen_point) = (false, false);
        for (index, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => {
                    seen_digit = true;
                    let is_full = length == MAX_DIGITS || scale == i64::from(MAX_DECIMALS);
                    if is_full && seen_point && byte == b'0' {
                        continue;
                    }
                    if is_full {
                        return Err(AmountFault::TooLong);
                    }
                    digits = digits * 10 + u128::from(byte - b'0');
                    length += usize::from(digits != 0);
                    scale += i64::from(seen_point);
                }
                b'.' if !seen_point => seen_point = true,
                b',' if seen_digit => return Err(AmountFault::Ambiguous),
                b'e' | b'E' if seen_digit => {
                    scale -= exponent(text.get(index + 1..).unwrap_or_default())?;
                    break;
                }
                _ => return Err(AmountFault::NotANumber),
            }
        }
        if !seen_digit {
            return Err(AmountFault::NotANumber);
        }
        let zeros = (-scale).max(0) as usize;
        if length + zeros > MAX_DIGITS || scale > i64::from(MAX_DECIMALS) {
            return Err(AmountFault::TooLong);
        }
        Self::new(digits * 10u128.pow(zeros as u32), scale.max(0) as u32).ok_or(AmountFault::TooLong)
    }
}

fn exponent(text: &str) -> Result<i64, AmountFault> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(AmountFault::NotANumber);
    }
    let size = digits.bytes().fold(0, |size, byte| (size * 10 + i64::from(byte - b'0')).min(1_000));
    Ok(if text.starts_with('-') { -size } else { size })
}

impl From<u64> for Amount {
    fn from(whole: u64) -> Self {
        Self { low: whole, ..Self::ZERO }
    }
}

impl FromStr for Amount {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text.trim()).map_err(|fault| Error::new("invalid-argument", fault.describe(text)))
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut buffer = [b'0'; 40];
        let mut start = buffer.len();
        let (mut rest, scale) = (self.digits(), self.decimals() as usize);
        for (place, slot) in buffer.iter_mut().rev().enumerate() {
            if rest == 0 && place > scale + usize::from(scale > 0) {
                break;
            }
            start -= 1;
            if scale > 0 && place == scale {
                *slot = b'.';
            } else if let Ok(small) = u64::try_from(rest) {
                // 128-bit division is slow, in wasm above all.
                (*slot, rest) = (b'0' + (small % 10) as u8, (small / 10).into());
            } else {
                (*slot, rest) = (b'0' + (rest % 10) as u8, rest / 10);
            }
        }
        f.pad(str::from_utf8(&buffer[start..]).unwrap_or_default())
    }
}

impl Ord for Amount {
    fn cmp(&self, other: &Self) -> Ordering {
        let scale = self.decimals().max(other.decimals());
        // Only one side is scaled up, so a side that overflows is the larger.
        self.digits_at(scale).unwrap_or(u128::MAX).cmp(&other.digits_at(scale).unwrap_or(u128::MAX))
    }
}

impl PartialOrd for Amount {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Amount {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Amount {}

text_form!(Amount, "^[0-9]+(\\.[0-9]+)?$", "An exact decimal in major units, such as \"24.50\".");
