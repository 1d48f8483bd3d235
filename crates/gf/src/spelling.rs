//! The ways that people write field orders, elements and moduli.

use std::str::FromStr;

use crate::integers::split_order;
use crate::{Error, Field};

/// No field has a modulus of a higher degree.
const MAX_DEGREE: u64 = 64;

/// Reads `285`, `0x11d`, `0b101` or `2^8`.
///
/// # Errors
///
/// It is none of those, or past 2^64.
pub fn parse_integer(text: &str) -> Result<u64, Error> {
    let lower = text.trim().to_lowercase().replace("**", "^");
    let value = match (lower.split_once('^'), lower.split_at_checked(2)) {
        (Some((base, exponent)), _) => base
            .trim()
            .parse()
            .ok()
            .zip(exponent.trim().parse().ok())
            .and_then(|(base, exponent)| u64::checked_pow(base, exponent)),
        (_, Some(("0x", digits))) => u64::from_str_radix(digits, 16).ok(),
        (_, Some(("0b", digits))) => u64::from_str_radix(digits, 2).ok(),
        _ => lower.parse().ok(),
    };
    value.ok_or_else(|| Error::Unreadable {
        text: text.into(),
        what: "an integer such as 256, 0x100 or 2^8",
    })
}

/// A field's modulus. It parses from `0x11d`, `285`, `x^8+x^4+x^3+x^2+1` or `1,0,1,1,1,0,0,0,1`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Modulus {
    /// The integer whose base-p digits are the coefficients.
    Number(u64),
    /// The coefficients, constant term first.
    Coefficients(Vec<u64>),
    /// Each term's coefficient, which may be negative, and its degree.
    Terms(Vec<(i64, usize)>),
}

impl Modulus {
    /// GF(`order`) under this modulus.
    ///
    /// # Errors
    ///
    /// As [`Field::with_modulus`].
    pub fn field(&self, order: u64) -> Result<Field, Error> {
        let p = u64::from(split_order(order)?.0);
        let coefficients = match self {
            Self::Coefficients(coefficients) => coefficients.clone(),
            Self::Number(number) => {
                std::iter::successors(Some(*number), |rest| Some(rest / p).filter(|&rest| rest > 0))
                    .map(|rest| rest % p)
                    .collect()
            }
            Self::Terms(terms) => {
                let mut coefficients = vec![
                    0;
                    terms
                        .iter()
                        .map(|term| term.1.min(MAX_DEGREE as usize) + 1)
                        .max()
                        .unwrap_or(0)
                ];
                for &(coefficient, degree) in terms {
                    let (size, slot) = (
                        coefficient.unsigned_abs(),
                        &mut coefficients[degree.min(MAX_DEGREE as usize)],
                    );
                    *slot = u64::saturating_add(
                        *slot,
                        if coefficient < 0 && size < p { p - size } else { size },
                    );
                }
                coefficients
            }
        };
        Field::with_modulus(order, &coefficients)
    }
}

impl FromStr for Modulus {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let packed = text.replace(' ', "").replace("**", "^").replace('-', "+-").to_lowercase();
        let coefficients = || {
            packed
                .split(',')
                .map(|item| item.parse().ok())
                .collect::<Option<_>>()
                .map(Self::Coefficients)
        };
        let terms = || {
            packed
                .trim_start_matches('+')
                .split('+')
                .map(term)
                .collect::<Option<_>>()
                .map(Self::Terms)
        };
        let modulus =
            parse_integer(text).ok().map(Self::Number).or_else(coefficients).or_else(terms);
        modulus.ok_or_else(|| Error::Unreadable {
            text: text.into(),
            what: "a modulus such as 0x11d, 285, x^8+x^4+x^3+x^2+1 or 1,0,1,1,1,0,0,0,1",
        })
    }
}

/// Reads `3`, `x`, `-x^2` or `2*x^5`. MATLAB names the variable D.
fn term(text: &str) -> Option<(i64, usize)> {
    let Some((factor, power)) = text.split_once(['x', 'd']) else {
        return Some((text.parse().ok()?, 0));
    };
    let coefficient = match factor.trim_end_matches('*') {
        "" => 1,
        "-" => -1,
        number => number.parse().ok()?,
    };
    Some((coefficient, if power.is_empty() { 1 } else { power.strip_prefix('^')?.parse().ok()? }))
}
