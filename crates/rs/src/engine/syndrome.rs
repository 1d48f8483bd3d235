//! Unique decoding of short high-rate codes: syndromes, Berlekamp-Massey and Forney's formula.
//!
//! Everything that touches all n positions is a product with a stored matrix.

use gf::Element;
use gf::kernel::{Kernel, Lane, Scratch};

use super::{LaneCode, lifted, lower_into};
use crate::Candidate;

/// The tables take O(n^2) memory, so longer codes do without.
const MAX_LENGTH: usize = 512;

impl<K: Kernel> LaneCode<K> {
    /// Berlekamp-Massey is scalar and quadratic in n - k, so it pays only at high rate.
    pub(super) fn prefers_syndromes(&self) -> bool {
        self.length <= MAX_LENGTH && 4 * self.dimension >= 3 * self.length
    }
}

pub(super) struct SyndromeTables<K: Kernel> {
    dual_multipliers: Vec<K::Lane>,
    /// Row i is u_i x_i^j for j < n - k.
    checks: Vec<K::Lane>,
    /// Row j is x_i^j, for j up to the radius.
    powers: Vec<K::Lane>,
    /// Row i is the message whose first k symbols are the i-th unit vector.
    lagrange: Vec<K::Lane>,
}

impl<K: Kernel> SyndromeTables<K> {
    pub(super) fn new(code: &LaneCode<K>) -> Self {
        let (kernel, k, redundancy) = (&code.kernel, code.dimension, code.length - code.dimension);
        let dual_multipliers = code.lagrange_weights(code.length);
        let geometric = |(&first, &x): (&K::Lane, &K::Lane)| {
            std::iter::successors(Some(first), move |&term| Some(kernel.mul(term, x)))
                .take(K::padded(redundancy))
        };
        let checks = dual_multipliers.iter().zip(&code.points).flat_map(geometric).collect();

        let (mut powers, mut row) = (Vec::new(), vec![kernel.one(); code.points.len()]);
        for _ in 0..=redundancy / 2 {
            powers.extend_from_slice(&row);
            kernel.mul_lanes(&mut row, &code.points);
        }

        let vanishing = code.vanishing(0..k);
        let mut lagrange = vec![K::Lane::ZERO; k * K::padded(k)];
        for ((row, &x), weight) in
            lagrange.chunks_mut(K::padded(k)).zip(&code.points).zip(code.lagrange_weights(k))
        {
            let mut quotient = K::Lane::ZERO;
            for j in (0..k).rev() {
                quotient = kernel.add(kernel.mul(quotient, x), vanishing[j + 1]);
                row[j] = kernel.mul(quotient, weight);
            }
        }
        Self { dual_multipliers, checks, powers, lagrange }
    }

    pub(super) fn decode(&self, code: &LaneCode<K>, word: &[Element]) -> Option<Candidate> {
        let (kernel, n, k) = (&code.kernel, code.length, code.dimension);
        let times = |weights: &[K::Lane], matrix: &[K::Lane], columns: usize| {
            let mut sums = Scratch::zeros(K::padded(columns));
            kernel.combine(&mut sums, weights, matrix, K::padded(columns));
            sums
        };
        let mut symbols = lifted(kernel, word);
        let syndromes = times(&symbols[..n], &self.checks, n - k);
        let locator = berlekamp_massey(kernel, &syndromes[..n - k])?;
        let errors = locator.len() - 1;
        let located = times(&locator, &self.powers, n);
        if kernel.count_zeros(&located[..n]) != errors {
            return None;
        }

        // The syndromes are the expansion at infinity of evaluator / locator, which also holds
        // for an error at the point 0.
        let evaluator: Scratch<K::Lane> =
            (1..=errors).map(|j| dot(kernel, locator[j..].iter().zip(syndromes.iter()))).collect();
        let multiples =
            std::iter::successors(Some(kernel.one()), |&j| Some(kernel.add(j, kernel.one())));
        let derivative: Scratch<K::Lane> =
            locator[1..].iter().zip(multiples).map(|(&term, j)| kernel.mul(term, j)).collect();
        let (numerators, denominators) =
            (times(&evaluator, &self.powers, n), times(&derivative, &self.powers, n));

        let mut found = Candidate {
            distance: errors,
            error_positions: Vec::with_capacity(errors),
            ..Candidate::default()
        };
        found.error_positions.extend((0..n).filter(|&i| located[i] == K::Lane::ZERO));
        for &i in &found.error_positions {
            let error =
                kernel.div(numerators[i], kernel.mul(denominators[i], self.dual_multipliers[i]));
            symbols[i] = kernel.sub(symbols[i], error);
        }
        lower_into(kernel, &symbols[..n], &mut found.codeword);
        lower_into(kernel, &times(&symbols[..k], &self.lagrange, k)[..k], &mut found.message);
        Some(found)
    }
}

fn dot<'a, K: Kernel>(
    kernel: &K,
    pairs: impl Iterator<Item = (&'a K::Lane, &'a K::Lane)>,
) -> K::Lane {
    pairs.fold(K::Lane::ZERO, |sum, (&a, &b)| kernel.add(sum, kernel.mul(a, b)))
}

/// The monic characteristic polynomial of the shortest recurrence, constant term first, unless its
/// degree passes half the number of syndromes.
fn berlekamp_massey<K: Kernel>(kernel: &K, syndromes: &[K::Lane]) -> Option<Scratch<K::Lane>> {
    let radius = syndromes.len() / 2;
    let span = K::padded(radius + 1);
    let [mut current, mut previous, mut saved] =
        [(); 3].map(|()| Scratch::zeros(syndromes.len() + 1 + span));
    (current[0], previous[0]) = (kernel.one(), kernel.one());
    let (mut length, mut gap, mut previous_miss) = (0, 1, kernel.one());
    for i in 0..syndromes.len() {
        let miss = dot(kernel, current[..=length].iter().zip(syndromes[..=i].iter().rev()));
        if miss != K::Lane::ZERO {
            let grows = 2 * length <= i;
            if grows {
                saved[..span].copy_from_slice(&current[..span]);
            }
            kernel.add_scaled(
                &mut current[gap..gap + span],
                kernel.neg(kernel.div(miss, previous_miss)),
                &previous,
            );
            if grows {
                std::mem::swap(&mut previous, &mut saved);
                (length, gap, previous_miss) = (i + 1 - length, 0, miss);
            }
            if length > radius {
                return None;
            }
        }
        gap += 1;
    }
    current.truncate(length + 1);
    current.reverse();
    Some(current)
}
