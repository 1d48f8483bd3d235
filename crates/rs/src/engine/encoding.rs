//! From a message to its codeword and back, whether the message is a polynomial or the first k symbols.

use gf::Element;
use gf::fast::{Pattern, PointSet, Poly, Ring};
use gf::kernel::{Kernel, Lane};

use super::{LaneCode, raw, unraw};

/// The matrix that takes k symbols to their polynomial has k^2 entries, so longer codes do without.
const MAX_LAGRANGE_DIMENSION: usize = 512;

/// How the last n - k symbols follow from the first k.
pub(super) enum Parity<K: Kernel> {
    /// Row i is the parity of the i-th unit vector.
    Matrix(Poly<K>),
    Subspace(Pattern<K>),
    /// They are decoded as erasures.
    Erasures,
}

impl<K: Kernel> LaneCode<K> {
    pub(super) fn evaluate(&self, polynomial: &[Element]) -> Vec<Element> {
        let mut values = self.set.evaluate(&raw(&self.kernel, polynomial));
        self.kernel.mul_lanes(&mut values, &self.multipliers);
        unraw(&self.kernel, &values)
    }

    pub(super) fn append_parity(&self, message: &[Element]) -> Vec<Element> {
        let (mut symbols, first) =
            (raw(&self.kernel, message), || Vec::from_iter(0..self.dimension));
        let parity = self.parity.get_or_init(|| {
            match self.tabulates(self.dimension * K::padded(self.redundancy())) {
                true => Parity::Matrix(self.parity_matrix()),
                false => self.set.pattern(&first()).map_or(Parity::Erasures, Parity::Subspace),
            }
        });
        let checks = if let Parity::Matrix(matrix) = parity {
            self.times(&symbols, matrix, self.redundancy())
        } else {
            vec![K::Lane::ZERO; self.redundancy()]
        };
        symbols.extend(checks);
        let is_filled = match parity {
            Parity::Matrix(_) => true,
            Parity::Subspace(pattern) => self.fill(pattern, &mut symbols),
            Parity::Erasures => self.correct(&mut symbols, &first()).is_some(),
        };
        assert!(is_filled, "any k symbols fit one codeword");
        unraw(&self.kernel, &symbols)
    }

    /// A Cauchy matrix: with E vanishing at the parity points, entry (i, j) is
    /// u_i E(x_i) / ((x_j - x_i) u_j E'(x_j)).
    fn parity_matrix(&self) -> Poly<K> {
        let (kernel, k, dual) = (&self.kernel, self.dimension, self.dual());
        let (locator, parity_points) =
            (self.vanishing(k..self.length), &self.points[k..self.length]);
        let mut slopes =
            self.set.ring().horner(&self.set.ring().derivative(&locator), parity_points);
        kernel.mul_lanes(&mut slopes, &dual[k..]);
        let (columns, values) = (K::padded(slopes.len()), self.set.evaluate(&locator));
        let mut matrix = vec![K::Lane::ZERO; k * columns];
        for (i, row) in matrix.chunks_exact_mut(columns.max(1)).enumerate() {
            let mut denominators = slopes.clone();
            kernel.mul_add(&mut denominators, parity_points, self.points[i], K::Lane::ZERO);
            kernel.invert_lanes(&mut row[..slopes.len()], &denominators);
            kernel.scale(row, kernel.mul(dual[i], values[i]));
        }
        matrix
    }

    /// Fills in the erased `symbols`, if the others fit a codeword.
    pub(super) fn fill(&self, pattern: &Pattern<K>, symbols: &mut [K::Lane]) -> bool {
        let filled = self.set.fill(pattern, &self.polynomial_values(symbols), self.dimension);
        filled
            .inspect(|values| {
                symbols.copy_from_slice(values);
                self.kernel.mul_lanes(symbols, &self.multipliers);
            })
            .is_some()
    }

    fn polynomial_values(&self, symbols: &[K::Lane]) -> Poly<K> {
        let mut values = symbols.to_vec();
        self.kernel.mul_lanes(&mut values, self.inverse_multipliers());
        values
    }

    /// Of a codeword in raw lanes.
    pub(super) fn message_of(&self, symbols: &[K::Lane]) -> Vec<Element> {
        let (kernel, k) = (&self.kernel, self.dimension);
        match k {
            _ if self.is_systematic => unraw(kernel, &symbols[..k]),
            ..=MAX_LAGRANGE_DIMENSION => unraw(
                kernel,
                &self.times(&symbols[..k], self.lagrange.get_or_init(|| self.lagrange_matrix()), k),
            ),
            _ => unraw(kernel, &self.set.interpolate(&self.polynomial_values(symbols))[..k]),
        }
    }

    fn lagrange_matrix(&self) -> Poly<K> {
        let (kernel, k) = (&self.kernel, self.dimension);
        let first = PointSet::new(Ring::new(&self.field, kernel), self.points[..k].to_vec());
        let (vanishing, mut matrix) = (self.vanishing(0..k), vec![K::Lane::ZERO; k * K::padded(k)]);
        for (i, row) in matrix.chunks_mut(K::padded(k)).enumerate() {
            let (weight, mut quotient) =
                (kernel.mul(first.weights()[i], self.inverse_multipliers()[i]), K::Lane::ZERO);
            for j in (0..k).rev() {
                quotient = kernel.add(kernel.mul(quotient, self.points[i]), vanishing[j + 1]);
                row[j] = kernel.mul(quotient, weight);
            }
        }
        matrix
    }
}
