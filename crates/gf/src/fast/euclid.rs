//! Euclid's algorithm by halves, in O(n log^2 n): the first half of the quotients depends only on the
//! upper half of the coefficients.

use super::{Poly, Ring, add_multiple, trimmed};
use crate::kernel::{Kernel, Lane};

/// Below this degree, plain steps on vectors are faster than transforms.
const LEAST_HALVED: usize = 384;

/// The rows take (a, b) to two successive remainders.
type Matrix<K> = [[Poly<K>; 2]; 2];

fn tidy<L: Lane>(mut polynomial: Vec<L>) -> Vec<L> {
    polynomial.truncate(trimmed(&polynomial).len());
    polynomial
}

impl<K: Kernel> Ring<K> {
    fn identity(&self) -> Matrix<K> {
        [[vec![self.kernel().one()], Vec::new()], [Vec::new(), vec![self.kernel().one()]]]
    }

    /// One division: (a, b) becomes (b, a mod b).
    fn step(&self, pair: &mut [Poly<K>; 2], matrix: &mut Matrix<K>) {
        let (kernel, [a, b], [upper, lower]) = (self.kernel(), &mut *pair, &mut *matrix);
        let quotient = self.divide(a, b);
        for (upper, lower) in upper.iter_mut().zip(&*lower).filter(|(_, lower)| !lower.is_empty()) {
            upper.resize(upper.len().max(lower.len() + quotient.len()), Lane::ZERO);
            if quotient.len() <= 2 {
                quotient.iter().enumerate().for_each(|(shift, &term)| {
                    add_multiple(kernel, &mut upper[shift..], kernel.neg(term), lower)
                });
            } else {
                add_multiple(kernel, upper, kernel.neg(kernel.one()), &self.mul(&quotient, lower));
            }
            upper.truncate(trimmed(upper).len());
        }
        pair.swap(0, 1);
        matrix.swap(0, 1);
    }

    fn apply(&self, [[m00, m01], [m10, m11]]: &Matrix<K>, [a, b]: [&[K::Lane]; 2]) -> [Poly<K>; 2] {
        // The first remainder's degree is that of a less that of the last entry.
        let mut results = self.sums(
            &[m00, m01, m10, m11, a, b],
            &[&[[0, 4], [1, 5]], &[[2, 4], [3, 5]]],
            a.len() + 1 - m11.len(),
        );
        [tidy(results.remove(0)), tidy(results.remove(0))]
    }

    fn compose(&self, later: &Matrix<K>, earlier: &Matrix<K>) -> Matrix<K> {
        let operands =
            Vec::from_iter([later, earlier].into_iter().flatten().flatten().map(Vec::as_slice));
        let longest =
            |entries: &[&[K::Lane]]| entries.iter().map(|entry| entry.len()).max().unwrap_or(1);
        let sums: [&[[usize; 2]]; 4] =
            [&[[0, 4], [1, 6]], &[[0, 5], [1, 7]], &[[2, 4], [3, 6]], &[[2, 5], [3, 7]]];
        let mut entries = self
            .sums(&operands, &sums, longest(&operands[..4]) + longest(&operands[4..]) - 1)
            .into_iter()
            .map(tidy);
        [(); 2].map(|()| [(); 2].map(|()| entries.next().unwrap_or_default()))
    }

    /// The steps until the second remainder has less than half the degree of `a`, rounded up.
    /// Both are trimmed, and `a` is the longer.
    fn half_gcd(&self, a: &[K::Lane], b: &[K::Lane]) -> Matrix<K> {
        let half = a.len() / 2;
        if b.len() <= half {
            return self.identity();
        }
        if a.len() < LEAST_HALVED {
            let (mut pair, mut matrix) = ([a.to_vec(), b.to_vec()], self.identity());
            while pair[1].len() > half {
                self.step(&mut pair, &mut matrix);
            }
            return matrix;
        }
        let mut matrix = self.half_gcd(&a[half..], &b[half..]);
        let mut pair = self.apply(&matrix, [a, b]);
        if pair[1].len() > half {
            self.step(&mut pair, &mut matrix);
        }
        if pair[1].len() <= half {
            return matrix;
        }
        let dropped = 2 * half + 1 - pair[0].len();
        self.compose(&self.half_gcd(&pair[0][dropped..], &pair[1][dropped..]), &matrix)
    }

    /// A greatest common divisor, and the factors of `a` and `b` that sum to it.
    pub fn extended_gcd(&self, a: &[K::Lane], b: &[K::Lane]) -> [Poly<K>; 3] {
        let (mut pair, mut matrix) =
            ([a, b].map(|operand| trimmed(operand).to_vec()), self.identity());
        while !pair[1].is_empty() {
            self.step(&mut pair, &mut matrix);
            if pair[0].len() > pair[1].len() && pair[1].len() >= LEAST_HALVED {
                let steps = self.half_gcd(&pair[0], &pair[1]);
                (pair, matrix) =
                    (self.apply(&steps, [&pair[0], &pair[1]]), self.compose(&steps, &matrix));
            }
        }
        let ([gcd, _], [[of_a, of_b], _]) = (pair, matrix);
        [gcd, of_a, of_b]
    }

    /// A characteristic polynomial of the shortest recurrence of `sequence`, unless its degree passes
    /// half the length.
    pub fn shortest_recurrence(&self, sequence: &[K::Lane]) -> Option<Poly<K>> {
        let mut power = vec![Lane::ZERO; sequence.len()];
        power.push(self.kernel().one());
        let falling = tidy(sequence.iter().rev().copied().collect());
        let [_, [_, recurrence]] = self.half_gcd(&power, &falling);
        // The remainder is the low part of this product, and must be shorter than the recurrence.
        let remainder = self.mul_series(&recurrence, &falling, sequence.len().div_ceil(2));
        (trimmed(&remainder).len() < recurrence.len()).then_some(recurrence)
    }
}
