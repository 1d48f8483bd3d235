//! The optimal coverer for lines: try them all.

use grassmann::{Codebook, Complex64, Line};
use num_traits::ToPrimitive;

use super::{Coverer, Covering, check_length};
use crate::Error;
use crate::error::check_range;

/// The limit on lines times n: about half a minute for each input.
const MAX_COORDINATES: f64 = (1u64 << 32) as f64;
/// A codebook with up to this many coordinates is written out once.
const MAX_LISTED_COORDINATES: f64 = (1u64 << 20) as f64;
/// Squared cosines this close are compared by the accurate distance instead.
const ROUNDING: f64 = 1e-12;

/// A provably nearest line, at O(n) for each line tried. Among equals it takes the lowest index.
#[derive(Debug)]
pub struct Nearest {
    length: usize,
    lines: Lines,
}

#[derive(Debug)]
enum Lines {
    Listed(Vec<Line>),
    Generated(Codebook),
}

impl Nearest {
    /// Searches a codebook.
    ///
    /// # Errors
    ///
    /// Its number of lines times n is above 2^32.
    pub fn new(codebook: &Codebook) -> Result<Self, Error> {
        let (length, coordinates) = (codebook.length(), coordinates(codebook));
        if coordinates > MAX_COORDINATES {
            return Err(Error::TooManyLines { bits: codebook.bits(), length });
        }
        if coordinates > MAX_LISTED_COORDINATES {
            return Ok(Self { length, lines: Lines::Generated(codebook.clone()) });
        }
        let mut lines = Vec::new();
        codebook.for_each_word(|symbols| lines.push(codebook.line_of(symbols)));
        Self::from_lines(lines.into_iter().collect::<Result<_, _>>()?)
    }

    /// Searches any list of lines. A line's index is its place in the list.
    ///
    /// # Errors
    ///
    /// The list is empty, or its lengths differ.
    pub fn from_lines(lines: Vec<Line>) -> Result<Self, Error> {
        check_range("the number of lines", lines.len() as f64, 1.0, MAX_COORDINATES)?;
        let length = lines[0].length();
        lines.iter().try_for_each(|line| check_length(length, line))?;
        Ok(Self { length, lines: Lines::Listed(lines) })
    }
}

/// The number of lines times n.
pub(super) fn coordinates(codebook: &Codebook) -> f64 {
    codebook.indices().to_f64().unwrap_or(f64::INFINITY) * codebook.length() as f64
}

/// The best line so far.
struct Leader {
    tried: u64,
    index: u64,
    squared_cosine: f64,
    distance: Result<f64, grassmann::Error>,
}

impl Leader {
    #[inline]
    fn offer(
        &mut self,
        squared_cosine: f64,
        distance: impl FnOnce() -> Result<f64, grassmann::Error>,
    ) {
        if squared_cosine > self.squared_cosine - ROUNDING {
            let distance = distance();
            let is_nearer = match (&distance, &self.distance) {
                (Ok(new), Ok(old)) => *new < old * (1.0 - ROUNDING),
                (_, old) => old.is_ok(),
            };
            if is_nearer {
                *self = Self { tried: self.tried, index: self.tried, squared_cosine, distance };
            }
        }
        self.tried += 1;
    }
}

impl Coverer for Nearest {
    fn length(&self) -> usize {
        self.length
    }

    fn cover(&self, line: &Line) -> Result<Covering, Error> {
        check_length(self.length, line)?;
        let mut leader =
            Leader { tried: 0, index: 0, squared_cosine: 0.0, distance: Ok(f64::INFINITY) };
        match &self.lines {
            Lines::Listed(lines) => {
                for listed in lines {
                    let overlap: Complex64 = listed
                        .unit_vector()
                        .iter()
                        .zip(line.unit_vector())
                        .map(|(c, y)| c.conj() * y)
                        .sum();
                    leader.offer(overlap.norm_sqr(), || listed.distance(line));
                }
            }
            Lines::Generated(codebook) => {
                let points: Vec<_> = codebook
                    .alphabet()
                    .iter()
                    .take(1 << 16)
                    .map(|symbol| codebook.point(symbol))
                    .collect();
                codebook.for_each_word(|symbols| {
                    let (mut overlap, mut energy) = (Complex64::ZERO, 0.0);
                    for (&symbol, y) in symbols.iter().zip(line.unit_vector()) {
                        let point = points
                            .get(symbol.value() as usize)
                            .copied()
                            .unwrap_or_else(|| codebook.point(symbol));
                        overlap += point.conj() * y;
                        energy += point.norm_sqr();
                    }
                    leader.offer(overlap.norm_sqr() / energy, || {
                        codebook.line_of(symbols)?.distance(line)
                    });
                });
            }
        }
        Ok(Covering {
            index: leader.index.into(),
            distance: leader.distance?,
            proven_nearest: true,
        })
    }
}
