//! The polynomial basis of Lin, Chung and Han, in which the additive transform is plain butterflies.
//!
//! Let s_l vanish on the span of the first l directions, and have the value 1 at the next. Basis
//! polynomial i is the product of the s_l over the bits l of i. Each s_l has only the powers
//! x^(2^j), so changing the basis is O(n log^2 n) sums of long runs.

use super::{Poly, add_multiple};
use crate::kernel::{Kernel, Lane};

pub(super) struct NovelBasis<K: Kernel> {
    /// For each l, the coefficients of x^(2^j) for j < l in the monic s_l.
    terms: Vec<Poly<K>>,
    /// For each l, the values of the true s_l at the directions after l.
    pub(super) values: Vec<Poly<K>>,
    /// For each l, the constant derivative of the true s_l.
    slopes: Poly<K>,
    /// The factors from the monic basis to the true one, and back. `None` if all are 1.
    scales: Option<[Poly<K>; 2]>,
}

/// Independent directions, each a root of x^2 + x = the one before while there is one. As far as that
/// holds, the s_l have no coefficient but 1 (Cantor).
pub(super) fn cantor_directions<K: Kernel>(kernel: &K, count: usize) -> Poly<K> {
    let units = || (0..kernel.order().ilog2()).map(|bit| 1u32 << bit);
    // Each row is a value and a preimage, under elimination by the value's top bit.
    let reduce = |rows: &[[u32; 2]], start: [u32; 2]| {
        rows.iter().fold(start, |[value, source], row| {
            if value ^ row[0] < value { [value ^ row[0], source ^ row[1]] } else { [value, source] }
        })
    };
    let mut images = Vec::new();
    for unit in units() {
        let square = kernel.mul(Lane::narrow(unit), Lane::narrow(unit)).widen();
        images.push(reduce(&images, [square ^ unit, unit]));
    }
    let root =
        |&last: &u32| Some(reduce(&images, [last, 0])).filter(|row| row[0] == 0).map(|row| row[1]);
    let (mut span, mut directions) = (Vec::new(), Vec::new());
    for candidate in std::iter::successors(Some(1), root).take(count).chain(units()) {
        let row = reduce(&span, [candidate, 0]);
        if row[0] != 0 && directions.len() < count {
            span.push(row);
            directions.push(Lane::narrow(candidate));
        }
    }
    directions
}

impl<K: Kernel> NovelBasis<K> {
    pub(super) fn new(kernel: &K, directions: &[K::Lane]) -> Self {
        let (mut terms, mut values, mut slopes) = (vec![Vec::new()], Vec::new(), Vec::new());
        let (mut at_directions, mut scales) = (directions.to_vec(), vec![kernel.one()]);
        for level in 0..directions.len() {
            // The next monic polynomial is s (s + norm).
            let (norm, own): (_, &Poly<K>) = (at_directions[level], &terms[level]);
            let coefficient = |j: usize| own.get(j).copied().unwrap_or(kernel.one());
            let squared = |j: usize| {
                j.checked_sub(1).map_or(Lane::ZERO, |j| kernel.mul(coefficient(j), coefficient(j)))
            };
            slopes.push(kernel.div(coefficient(0), norm));
            terms.push(
                (0..=level)
                    .map(|j| kernel.add(squared(j), kernel.mul(norm, coefficient(j))))
                    .collect(),
            );
            values.push(
                at_directions[level + 1..].iter().map(|&value| kernel.div(value, norm)).collect(),
            );
            at_directions
                .iter_mut()
                .for_each(|value| *value = kernel.mul(*value, kernel.add(*value, norm)));
            scales.extend_from_within(..);
            kernel.scale(&mut scales[1 << level..], norm);
        }
        let inverses = scales.iter().map(|&scale| kernel.inv(scale)).collect();
        let scales =
            scales.iter().any(|&scale| scale != kernel.one()).then_some([scales, inverses]);
        Self { terms, values, slopes, scales }
    }

    /// The degrees and coefficients of the lower terms of the monic s_`level`.
    pub(super) fn lower_terms(
        &self,
        level: usize,
    ) -> impl Iterator<Item = (usize, K::Lane)> + Clone {
        self.terms[level]
            .iter()
            .enumerate()
            .filter(|(_, term)| **term != Lane::ZERO)
            .map(|(j, &term)| (1 << j, term))
    }

    /// Divides each block by s_`level`, leaving the quotient in its upper half. Each quarter of it
    /// reaches only below itself, so the same steps in the other order undo that.
    fn divide(&self, kernel: &K, data: &mut [K::Lane], level: usize, quarters: [usize; 2]) {
        let (half, quarter) = (1 << level, 1 << (level - 1));
        for start in quarters.map(|number| number * quarter) {
            for (degree, term) in self.lower_terms(level) {
                for block in data.chunks_exact_mut(2 * half) {
                    let (below, quotient) = block.split_at_mut(start);
                    add_multiple(
                        kernel,
                        &mut below[start - half + degree..],
                        term,
                        &quotient[..quarter],
                    );
                }
            }
        }
    }

    pub(super) fn enter(&self, kernel: &K, data: &mut [K::Lane]) {
        // Higher blocks of a short polynomial are zero, and stay so.
        let used = super::trimmed(data).len().next_power_of_two();
        (1..used.ilog2() as usize)
            .rev()
            .for_each(|level| self.divide(kernel, &mut data[..used], level, [3, 2]));
        self.scales.iter().for_each(|[scales, _]| kernel.mul_lanes(&mut data[..used], scales));
    }

    pub(super) fn leave(&self, kernel: &K, data: &mut [K::Lane]) {
        let used = super::trimmed(data).len().next_power_of_two();
        self.scales.iter().for_each(|[_, inverses]| kernel.mul_lanes(&mut data[..used], inverses));
        (1..used.ilog2() as usize)
            .for_each(|level| self.divide(kernel, &mut data[..used], level, [2, 3]));
    }

    /// The derivative of a polynomial in this basis, by the product rule.
    pub(super) fn derivative(&self, kernel: &K, data: &[K::Lane]) -> Poly<K> {
        let mut result = vec![Lane::ZERO; data.len()];
        for (level, &slope) in self.slopes.iter().enumerate() {
            for (to, from) in result.chunks_exact_mut(2 << level).zip(data.chunks_exact(2 << level))
            {
                add_multiple(kernel, to, slope, &from[1 << level..]);
            }
        }
        result
    }
}
