//! Loidreau's Welch-Berlekamp interpolation, one position at a time: O(n^2) for all prefixes.
//!
//! The linearized pairs (W, N) with W(y_i) = N(x_i) at the positions taken so far form a module of
//! rank 2. We keep a basis that is reduced for the degree max(deg W, deg N - k + 1). If the lower row
//! has N = W(f), then W kills every y_i - f(x_i), whose rank is therefore at most its degree.

use gf::{Element, Field, left_divide};

use super::GabidulinCode;

/// No field has a higher degree, so no polynomial here has more coefficients than one more.
const ROOM: usize = 21;

#[derive(Clone, Copy, Debug, Default)]
struct Row {
    /// W(y_i) - N(x_i) at each position.
    misses: [Element; ROOM],
    /// W and N.
    parts: [[Element; ROOM]; 2],
    degree: isize,
}

/// The state of a decoding, for the coverers of `rscover-cover`. It is no stable API.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct RankInterpolation<'a> {
    field: &'a Field,
    dimension: usize,
    length: usize,
    taken: usize,
    rows: [Row; 2],
}

impl<'a> RankInterpolation<'a> {
    /// `positions` are pairs of a point and a symbol, with independent points.
    pub fn new(code: &'a GabidulinCode, positions: impl Iterator<Item = [Element; 2]>) -> Self {
        let (field, dimension, mut rows, mut length) =
            (code.field(), code.dimension(), [Row::default(); 2], 0);
        for [point, symbol] in positions {
            (rows[0].misses[length], rows[1].misses[length], length) =
                (symbol, field.neg(point), length + 1);
        }
        (rows[0].parts[0][0], rows[1].parts[1][0], rows[1].degree) =
            (Element::ONE, Element::ONE, 1 - dimension as isize);
        Self { field, dimension, length, taken: 0, rows }
    }

    /// Adds `factor`, an element of GF(p), times position `from` to position `to`. That is a change of
    /// basis, which keeps all ranks. Neither may have been taken.
    pub fn add_position(&mut self, to: usize, factor: Element, from: usize) {
        for Row { misses, .. } in &mut self.rows {
            misses[to] = self.field.add(misses[to], self.field.mul(factor, misses[from]));
        }
    }

    /// Swaps two positions that have not been taken.
    pub fn swap_positions(&mut self, a: usize, b: usize) {
        self.rows.iter_mut().for_each(|row| row.misses.swap(a, b));
    }

    /// Drops the positions from `length` on.
    pub fn puncture(&mut self, length: usize) {
        self.length = length;
    }

    /// The coefficients that W and N may have in a row of this degree.
    fn terms(&self, degree: isize) -> [usize; 2] {
        [degree + 1, degree + self.dimension as isize]
            .map(|terms| terms.clamp(0, ROOM as isize) as usize)
    }

    pub fn take_next(&mut self) {
        let (field, at, later) = (self.field, self.taken, self.taken + 1..self.length);
        let lower = usize::from(self.rows[1].degree <= self.rows[0].degree);
        let chosen = if self.rows[lower].misses[at] == 0 { 1 - lower } else { lower };
        let (before, after) =
            (self.terms(self.rows[chosen].degree), self.terms(self.rows[chosen].degree + 1));
        let [first, second] = &mut self.rows;
        let (pivot, other) = if chosen == 0 { (first, second) } else { (second, first) };
        let inverse =
            field.inv(pivot.misses[at]).expect("the points are independent, so one row misses");
        // The other row loses a multiple of the pivot, which is then composed with z^p - ratio z.
        let (factor, ratio) = (
            field.mul(other.misses[at], inverse),
            field.mul(field.frobenius(pivot.misses[at], 1), inverse),
        );
        for (other, pivot) in other.misses[later.clone()].iter_mut().zip(&mut pivot.misses[later]) {
            (*other, *pivot) = (
                field.sub(*other, field.mul(factor, *pivot)),
                field.sub(field.frobenius(*pivot, 1), field.mul(ratio, *pivot)),
            );
        }
        for part in 0..2 {
            let mut carried = Element::ZERO;
            for (other, pivot) in
                other.parts[part].iter_mut().zip(&mut pivot.parts[part][..before[part]])
            {
                *other = field.sub(*other, field.mul(factor, *pivot));
                (*pivot, carried) =
                    (field.sub(carried, field.mul(ratio, *pivot)), field.frobenius(*pivot, 1));
            }
            pivot.parts[part][before[part]..after[part]].fill(carried);
        }
        pivot.degree += 1;
        self.taken += 1;
    }

    /// The message, if at least k positions have been taken and they decode within their unique radius.
    pub fn message(&self) -> Option<Vec<Element>> {
        let row = &self.rows[usize::from(self.rows[1].degree < self.rows[0].degree)];
        let [locator_terms, product_terms] = self.terms(row.degree);
        let leading = *row.parts[0].get(locator_terms.checked_sub(1)?)?;
        if self.rows[0].degree == self.rows[1].degree || leading == 0 {
            return None;
        }
        let mut product = row.parts[1];
        let start =
            left_divide(self.field, &mut product[..product_terms], &row.parts[0][..locator_terms]);
        product[..start].iter().all(|&term| term == 0).then(|| product[start..product_terms].into())
    }
}
