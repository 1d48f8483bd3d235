//! The optimal coverer in the rank metric.
//!
//! An error of rank n - k - g is a matrix whose row space meets the first n - g coordinates in at least
//! n - k - 2g dimensions. Puncturing those leaves rank g at length k + 2g, which decodes. So trying every
//! such subspace, for each gain from the largest down, finds a nearest codeword first. A code with
//! few codewords is listed instead.

use gf::Element;
use rs::{GabidulinCode, MAX_OPERATIONS, RankInterpolation};

use super::search::scalar;
use super::{Coverer, Covering, decoding_cost, start};
use crate::Error;

/// A provably nearest codeword. The cost is exponential in how far it lies beyond the unique radius.
#[derive(Debug)]
pub struct Nearest {
    code: GabidulinCode,
    /// For a uniform word.
    operations: f64,
    lists_codewords: bool,
}

/// The operations to encode every message and take the rank of its error.
fn listing_cost(code: &GabidulinCode) -> f64 {
    let (n, k) = (code.length(), code.dimension());
    f64::from(code.field().order()).powi(k as i32) * (n * (k + n / 2)) as f64
}

/// About the number of subspaces to try for this gain: a Gaussian binomial, to within a factor of 4.
fn subspaces(code: &GabidulinCode, gain: usize) -> f64 {
    let (p, dropped) = (f64::from(code.field().characteristic()), code.redundancy() - 2 * gain);
    let constant: f64 = (1..=dropped.min(code.dimension() + gain))
        .map(|i| 1.0 / (1.0 - p.powi(-(i as i32))))
        .product();
    constant * p.powi((dropped * (code.dimension() + gain)) as i32)
}

impl Nearest {
    /// Plans the search.
    ///
    /// # Errors
    ///
    /// A uniform word would be past the work limit.
    pub fn new(code: &GabidulinCode) -> Result<Self, Error> {
        let (p, spare) = (
            f64::from(code.field().characteristic()),
            code.field().degree() as usize - code.dimension(),
        );
        let (mut tries, mut chance_to_come) = (0.0, 1.0);
        for gain in (0..=code.redundancy() / 2).rev() {
            let (all, chance) = (subspaces(code, gain), p.powi(-((gain * (spare - gain)) as i32)));
            tries += chance_to_come * all.min(1.0 / chance);
            chance_to_come *= libm::exp(-all * chance);
        }
        let (walking, listing) = (tries * decoding_cost(code), listing_cost(code));
        let nearest = Self {
            code: code.clone(),
            operations: walking.min(listing),
            lists_codewords: listing < walking,
        };
        if nearest.operations <= MAX_OPERATIONS { Ok(nearest) } else { Err(nearest.refusal()) }
    }

    fn refusal(&self) -> Error {
        Error::TooManyPunctures { length: self.code.length(), dimension: self.code.dimension() }
    }

    fn by_listing(&self, word: &[Element]) -> Result<Covering, Error> {
        let (code, order) = (&self.code, u64::from(self.code.field().order()));
        let candidate = |number: u64| -> Result<_, Error> {
            let digits =
                (0..code.dimension() as u32).map(|place| number / order.pow(place) % order);
            Ok(code.candidate(&code.field().elements(digits)?, word, &[])?)
        };
        let mut best = candidate(0)?;
        for number in 1..order.pow(code.dimension() as u32) {
            best = std::cmp::min_by_key(best, candidate(number)?, |found| found.distance);
        }
        Ok(Covering::new(best, None, true))
    }

    /// For the worst word.
    pub(super) fn most_operations(&self) -> f64 {
        if self.lists_codewords {
            return self.operations;
        }
        (1..=self.code.redundancy() / 2).map(|gain| subspaces(&self.code, gain)).sum::<f64>()
            * decoding_cost(&self.code)
    }
}

/// A walk through the subspaces of some first coordinates, by the rows of their echelon forms.
struct Walk<'a> {
    code: &'a GabidulinCode,
    operations_left: f64,
}

impl Walk<'_> {
    /// Drops `count` more of the `length` positions, whose pivots are below `below`. Before one goes,
    /// any multiples of it are added to the positions after it up to `span`.
    fn drop_more(
        &mut self,
        mut positions: RankInterpolation<'_>,
        count: usize,
        [below, span, length]: [usize; 3],
    ) -> Option<Vec<Element>> {
        if count == 0 {
            self.operations_left -= decoding_cost(self.code);
            positions.puncture(length);
            (0..length).for_each(|_| positions.take_next());
            return positions.message();
        }
        let p = u64::from(self.code.field().characteristic());
        for pivot in (count - 1..below).rev() {
            for mut digits in 0..p.pow((span - 1 - pivot) as u32) {
                let mut changed = positions;
                for to in pivot + 1..span {
                    changed.add_position(to, scalar(self.code, digits % p), pivot);
                    digits /= p;
                }
                (pivot + 1..length).for_each(|next| changed.swap_positions(next - 1, next));
                let message = self.drop_more(changed, count - 1, [pivot, span - 1, length - 1]);
                if message.is_some() || self.operations_left < 0.0 {
                    return message;
                }
            }
        }
        None
    }
}

impl Coverer for Nearest {
    fn code(&self) -> &GabidulinCode {
        &self.code
    }

    fn operations(&self) -> Option<f64> {
        Some(self.operations)
    }

    fn cover(&self, word: &[Element]) -> Result<Covering, Error> {
        if self.lists_codewords {
            return self.by_listing(word);
        }
        let (code, positions) = (&self.code, start(&self.code, word)?);
        let (n, redundancy, mut walk) =
            (code.length(), code.redundancy(), Walk { code, operations_left: MAX_OPERATIONS });
        // First the whole word, within its unique radius.
        let mut message = walk.drop_more(positions, 0, [n; 3]);
        for gain in (0..redundancy.div_ceil(2)).rev() {
            if message.is_none() && walk.operations_left >= 0.0 {
                message = walk.drop_more(positions, redundancy - 2 * gain, [n - gain, n - gain, n]);
            }
        }
        Ok(Covering::new(
            code.candidate(&message.ok_or_else(|| self.refusal())?, word, &[])?,
            None,
            true,
        ))
    }
}
