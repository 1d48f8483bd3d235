//! The three kinds of value that a row can hold.

use anyhow::{Result, anyhow, bail, ensure};
use cover::gf::{Element, Field};
use cover::grassmann::{BigUint, Complex64};

use super::number::{complex, is_digits, may_be_thousands, whole_float};
use super::quoted;

/// No codebook has an index this long, and parsing is quadratic.
const MAX_INDEX_DIGITS: usize = 20_000;

/// One entry of an array.
#[derive(Clone, Debug)]
pub enum Entry {
    /// Of an integer or logical type.
    Integer(i128),
    /// Of a real or complex type, with the bits of its significand.
    Float(Complex64, i32),
    /// Of a string type.
    Text(String),
}

impl Entry {
    fn whole(value: Complex64, precision: i32) -> Result<u64> {
        let shown = if value.im == 0.0 { format!("{:?}", value.re) } else { value.to_string() };
        ensure!(value.im == 0.0 && value.re.fract() == 0.0, "{shown} is not an integer");
        ensure!(value.re >= 0.0, "{shown} is negative");
        ensure!(
            value.re < 2f64.powi(precision),
            "{shown} may have been rounded; use an integer type"
        );
        Ok(value.re as u64)
    }

    /// Reads a whole number as its digits would be read.
    fn into_whole<C: Cell>(self, cell: &C) -> Result<C::Value> {
        cell.parse(&match self {
            Self::Integer(value) => value.to_string(),
            Self::Float(value, precision) => Self::whole(value, precision)?.to_string(),
            Self::Text(text) => text,
        })
    }
}

/// A kind of value.
pub trait Cell: Sized {
    /// The value.
    type Value: Send + Sync;
    /// What messages call several of them.
    const PLURAL: &str;
    /// How two real columns make one value, if they can.
    const PAIR: Option<Pairing<Self::Value>> = None;

    /// Reads a cell of text, whose decimal mark is a point.
    ///
    /// # Errors
    ///
    /// It is not such a value.
    fn parse(&self, text: &str) -> Result<Self::Value>;

    /// Reads an entry of an array.
    ///
    /// # Errors
    ///
    /// It is not such a value.
    fn convert(&self, entry: Entry) -> Result<Self::Value> {
        entry.into_whole(self)
    }
}

/// Joins a real and an imaginary part, unless one of them is itself complex.
pub(super) type Pairing<T> = fn(&T, &T) -> Option<T>;

/// An integer in any notation. `is_valid` tells whether 1.000 could also mean a thousand.
fn integer(text: &str, is_valid: impl Fn(u64) -> bool) -> Result<u64> {
    if let Ok(value) = text.parse() {
        return Ok(value);
    }
    ensure!(!is_digits(text), "{} is too large", quoted(text));
    let value = whole_float(text).map_err(|cause| anyhow!("{} {cause}", quoted(text)))?;
    if may_be_thousands(text, '.') && is_valid(1000 * value) {
        bail!("{} could be {value} or {value}000; write integers without separators", quoted(text));
    }
    Ok(value)
}

/// Elements of a field, where `None` is an erasure.
#[derive(Clone, Copy, Debug)]
pub struct Symbols<'a> {
    /// The field.
    pub field: &'a Field,
    /// Whether `?` is allowed.
    pub erasures: bool,
}

impl Cell for Symbols<'_> {
    type Value = Option<Element>;
    const PLURAL: &'static str = "symbols";

    fn parse(&self, text: &str) -> Result<Option<Element>> {
        if text == "?" {
            ensure!(self.erasures, "\"?\" marks an erasure, which only decode accepts");
            return Ok(None);
        }
        Ok(Some(self.field.element(integer(text, |value| self.field.element(value).is_ok())?)?))
    }
}

/// Indices of a codebook.
#[derive(Clone, Copy, Debug)]
pub struct Indices;

impl Cell for Indices {
    type Value = BigUint;
    const PLURAL: &str = "indices";

    fn parse(&self, text: &str) -> Result<BigUint> {
        if is_digits(text) && text.len() <= MAX_INDEX_DIGITS {
            return Ok(text.parse()?);
        }
        Ok(integer(text, |_| true)?.into())
    }
}

/// Complex numbers.
#[derive(Clone, Copy, Debug)]
pub struct Coordinates;

impl Cell for Coordinates {
    type Value = Complex64;
    const PLURAL: &str = "coordinates";
    const PAIR: Option<Pairing<Complex64>> =
        Some(|re, im| (re.im == 0.0 && im.im == 0.0).then_some(Complex64::new(re.re, im.re)));

    fn parse(&self, text: &str) -> Result<Complex64> {
        let value = complex(text).filter(|value| value.is_finite());
        value.ok_or_else(|| anyhow!("{} is not a finite real or complex number", quoted(text)))
    }

    fn convert(&self, entry: Entry) -> Result<Complex64> {
        match entry {
            Entry::Integer(value) => Ok((value as f64).into()),
            Entry::Float(value, _) if value.is_finite() => Ok(value + Complex64::ZERO),
            Entry::Float(value, _) => bail!("{value} is not finite"),
            Entry::Text(text) => self.parse(&text),
        }
    }
}
