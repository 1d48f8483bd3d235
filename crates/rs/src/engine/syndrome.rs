//! Unique decoding through the syndromes, with erasures: their shortest recurrence locates the
//! errors, and Forney's formula gives the values.
//!
//! What touches all n positions is a product with a stored matrix, in O(n (n - k)), or where that is
//! dearer a quasi-linear pass. The whole is then O(n log^2 n).

use gf::Element;
use gf::fast::{Poly, trimmed};
use gf::kernel::{Kernel, Lane};

use super::recurrence::berlekamp_massey;
use super::{LaneCode, raw, unraw};
use crate::Candidate;

/// Beyond this many syndromes, Euclid's algorithm on vectors beats Berlekamp-Massey.
const MAX_SCALAR_SYNDROMES: usize = 400;
/// No shorter code gains from transforms.
const LEAST_LONG: usize = 513;
/// Decoding takes about this many passes, and these operations for each syndrome.
const PASSES: f64 = 5.0;
const SYNDROME_COST: f64 = 200.0;

pub(super) struct Tables<K: Kernel> {
    /// Row i is u_i x_i^j for j < n - k.
    checks: Poly<K>,
    /// Row j is x_i^j, for j up to the radius.
    powers: Poly<K>,
}

impl<K: Kernel> LaneCode<K> {
    /// Whether this way beats so many steps of interpolation on the whole word.
    pub(super) fn transforms_beat(&self, steps: usize) -> bool {
        let cost = || PASSES * self.set.pass_cost() + SYNDROME_COST * self.redundancy() as f64;
        self.length >= LEAST_LONG
            && cost() < steps as f64 * self.length as f64 * self.field.costs().step
    }

    /// Berlekamp-Massey is scalar and quadratic in n - k, so in a short code it pays only at high rate.
    pub(super) fn prefers_syndromes(&self) -> bool {
        4 * self.dimension >= 3 * self.length || self.transforms_beat(self.length + self.dimension)
    }

    fn tables(&self) -> Option<&Tables<K>> {
        let (kernel, columns) = (&self.kernel, K::padded(self.redundancy()));
        let build = || {
            let geometric = |(&first, &x): (&K::Lane, &K::Lane)| {
                std::iter::successors(Some(first), move |&term| Some(kernel.mul(term, x)))
                    .take(columns)
            };
            let (mut powers, mut row) = (Vec::new(), vec![kernel.one(); self.points.len()]);
            for _ in 0..=self.redundancy() / 2 {
                powers.extend_from_slice(&row);
                kernel.mul_lanes(&mut row, &self.points);
            }
            Tables {
                checks: self.dual().iter().zip(&self.points).flat_map(geometric).collect(),
                powers,
            }
        };
        self.tables.get_or_init(|| self.tabulates(self.length * columns).then(build)).as_ref()
    }

    /// The sums of u_i y_i x_i^j, for j < n - k.
    pub(super) fn syndromes_of(&self, symbols: &[K::Lane]) -> Poly<K> {
        if let Some(tables) = self.tables() {
            return self.times(symbols, &tables.checks, self.redundancy());
        }
        let mut weighted = symbols.to_vec();
        self.kernel.mul_lanes(&mut weighted, self.dual());
        self.set.power_sums(&weighted, self.redundancy())
    }

    pub(super) fn decode_by_syndromes(
        &self,
        word: &[Element],
        kept: &[usize],
    ) -> Option<Candidate> {
        let mut symbols = raw(&self.kernel, word);
        let error_positions = self.correct(&mut symbols, kept)?;
        Some(Candidate {
            message: self.message_of(&symbols),
            codeword: unraw(&self.kernel, &symbols),
            distance: error_positions.len(),
            error_positions,
        })
    }

    /// Turns `symbols` into the codeword within the unique radius, and returns the errors' positions.
    pub(super) fn correct(&self, symbols: &mut [K::Lane], kept: &[usize]) -> Option<Vec<usize>> {
        let (kernel, ring, erased) = (&self.kernel, self.set.ring(), self.length - kept.len());
        if self.set.beats(erased, erased)
            && self.set.pattern(kept).is_some_and(|pattern| self.fill(&pattern, symbols))
        {
            return Some(Vec::new());
        }
        let mut places = Vec::with_capacity(self.redundancy());
        if erased > 0 {
            let starts = [0].into_iter().chain(kept.iter().map(|position| position + 1));
            starts
                .zip(kept.iter().chain([&self.length]))
                .for_each(|(start, &end)| places.extend(start..end));
        }
        let (syndromes, erasure_locator) =
            (self.syndromes_of(symbols), self.vanishing(places.iter().copied()));
        // These sums of syndromes do not see the erased positions.
        let locator = match erased {
            0 => self.error_locator(&syndromes),
            _ if erased == self.redundancy() => Some(vec![kernel.one()]),
            _ => self.error_locator(
                &ring.middle(&Vec::from_iter(erasure_locator.iter().rev().copied()), &syndromes),
            ),
        }?;
        let errors = self
            .roots(&locator)
            .filter(|errors| errors.iter().all(|error| places.binary_search(error).is_err()))?;
        places.extend(&errors);

        // The syndromes are the expansion at infinity of evaluator / locator, which also holds for
        // an error at the point 0.
        let locator = if erased == 0 { locator } else { ring.mul(&locator, &erasure_locator) };
        let falling = Vec::from_iter(syndromes[..places.len()].iter().rev().copied());
        let evaluator = ring.mul(&locator[1..], &falling).split_off(places.len().saturating_sub(1));
        let (dual, mut slopes) =
            (self.dual(), self.set.evaluate_at(&ring.derivative(&locator), &places));
        slopes
            .iter_mut()
            .zip(&places)
            .for_each(|(slope, &place)| *slope = kernel.mul(*slope, dual[place]));
        let mut inverses = slopes.clone();
        kernel.invert_lanes(&mut inverses, &slopes);
        for ((&place, value), inverse) in
            places.iter().zip(self.set.evaluate_at(&evaluator, &places)).zip(inverses)
        {
            symbols[place] = kernel.sub(symbols[place], kernel.mul(value, inverse));
        }
        Some(errors)
    }

    fn error_locator(&self, syndromes: &[K::Lane]) -> Option<Poly<K>> {
        match syndromes.len() {
            _ if trimmed(syndromes).is_empty() => Some(vec![self.kernel.one()]),
            ..=MAX_SCALAR_SYNDROMES => {
                berlekamp_massey(&self.kernel, syndromes).map(|locator| locator.to_vec())
            }
            _ => self.set.ring().shortest_recurrence(syndromes),
        }
    }

    /// The positions where `locator` vanishes, if they are as many as its degree.
    fn roots(&self, locator: &[K::Lane]) -> Option<Vec<usize>> {
        let (degree, mut roots) = (locator.len() - 1, Vec::with_capacity(locator.len()));
        if degree > 0 {
            let values = self.tables().map_or_else(
                || self.set.evaluate(locator),
                |tables| self.times(locator, &tables.powers, self.length),
            );
            // Errors fall unpredictably, so every position is written and only roots advance.
            roots.resize(degree + 1, 0);
            let found = values.iter().enumerate().fold(0, |found, (position, &value)| {
                roots[found] = position;
                found + usize::from(value == K::Lane::ZERO)
            });
            roots.truncate(found);
        }
        (roots.len() == degree).then_some(roots)
    }
}
