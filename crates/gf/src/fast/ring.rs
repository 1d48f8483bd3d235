//! Products and quotients of polynomials, in O(n log n).

use std::sync::OnceLock;

use super::novel::cantor_directions;
use super::packed::Packed;
use super::transform::Transform;
use super::{Poly, add_multiple};
use crate::kernel::{Kernel, Lane, Scratch};
use crate::{Element, Field};

/// The operations of a call on a slice, whatever its length.
pub(super) const CALL_COST: f64 = 8.0;
/// The operations for each lane of a transform, beside its butterflies; and of a packed one in all.
const LANE_COST: f64 = 1.5;
const NOVEL_BASIS_COST: f64 = 6.0;
const PACKED_COST: f64 = 8.0;
/// Up to this many times the largest transform, cutting a product into parts beats packing it.
const MAX_PARTS: usize = 16;
/// So many roots are multiplied out one by one.
pub(super) const LEAF: usize = 32;

/// Each result is the sum of the products of these pairs of operands.
pub(super) type Sums<'a> = &'a [&'a [[usize; 2]]];

/// The polynomials over one field, with the tables of the transforms that have been needed.
pub struct Ring<K: Kernel> {
    field: Field,
    kernel: K,
    transforms: [OnceLock<Transform<K>>; 28],
    packed: OnceLock<Packed>,
}

impl<K: Kernel> std::fmt::Debug for Ring<K> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "polynomials over {}", self.field)
    }
}

/// Without its leading zeros.
pub fn trimmed<L: Lane>(polynomial: &[L]) -> &[L] {
    &polynomial[..polynomial.iter().rposition(|&term| term != L::ZERO).map_or(0, |last| last + 1)]
}

pub(super) fn reversed<L: Lane>(polynomial: &[L]) -> Vec<L> {
    polynomial.iter().rev().copied().collect()
}

impl<K: Kernel> Ring<K> {
    pub fn new(field: &Field, kernel: &K) -> Self {
        Self {
            field: field.clone(),
            kernel: kernel.clone(),
            transforms: [const { OnceLock::new() }; 28],
            packed: OnceLock::new(),
        }
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn kernel(&self) -> &K {
        &self.kernel
    }

    /// The size of the field's largest transform, or 0.
    pub(super) fn max_transform(&self) -> usize {
        let size = match self.field.degree() {
            _ if K::IS_BINARY => self.field.order() as usize,
            1 => 1 << (self.field.order() - 1).trailing_zeros().min(27),
            _ => 0,
        };
        if size < Transform::<K>::LEAST_SIZE { 0 } else { size }
    }

    pub(super) fn transform(&self, size: usize) -> &Transform<K> {
        let (field, levels) = (&self.field, size.ilog2() as usize);
        self.transforms[levels].get_or_init(|| {
            if K::IS_BINARY {
                return Transform::additive(&self.kernel, &cantor_directions(&self.kernel, levels));
            }
            let units = u64::from(field.order() - 1);
            let non_square = field
                .iter()
                .skip(1)
                .find(|&a| field.pow(a, units / 2) != 1)
                .unwrap_or(Element::ONE);
            Transform::multiplicative(
                &self.kernel,
                self.kernel.lift(field.pow(non_square, units / size as u64)),
                size,
            )
        })
    }

    fn size_for(length: usize) -> usize {
        length.next_power_of_two().max(Transform::<K>::LEAST_SIZE)
    }

    fn packs(&self, size: usize) -> bool {
        size > MAX_PARTS * self.max_transform()
    }

    /// The operations of one transform that holds so many coefficients.
    pub fn transform_cost(&self, length: usize) -> f64 {
        let (size, step) = (Self::size_for(length), self.field.costs().step);
        let each = match self.packs(size) {
            true => PACKED_COST * Packed::expansion(&self.field, size) as f64,
            false => {
                let butterflies = f64::from(size.ilog2()) * step / 4.0
                    + if K::IS_BINARY { NOVEL_BASIS_COST } else { 0.0 };
                (LANE_COST + butterflies)
                    * (2 * size / self.max_transform()).clamp(2, 2 * MAX_PARTS) as f64
                    / 2.0
            }
        };
        each * size as f64
    }

    fn schoolbook_cost(&self, a: usize, b: usize) -> f64 {
        a.min(b) as f64 * (CALL_COST + a.max(b) as f64 * self.field.costs().sum)
    }

    /// The sums modulo the polynomial of the field's transform of this size.
    pub(super) fn by_transform(
        &self,
        operands: &[&[K::Lane]],
        sums: Sums<'_>,
        size: usize,
    ) -> Vec<Poly<K>> {
        let transform = self.transform(size);
        let values = Vec::from_iter(operands.iter().map(|operand| transform.forward(operand)));
        let product = |&[a, b]: &[usize; 2]| {
            let mut product = values[a].clone();
            self.kernel.mul_lanes(&mut product, &values[b]);
            product
        };
        let sum = |pairs: &&[[usize; 2]]| {
            let mut sum = product(&pairs[0]);
            pairs[1..].iter().for_each(|pair| {
                self.kernel.add_scaled(&mut sum, self.kernel.one(), &product(pair))
            });
            transform.inverse(sum)
        };
        sums.iter().map(sum).collect()
    }

    /// Sums of products that are known to have at most `length` coefficients, though the products
    /// may have more. If one has, its higher terms wrap round in odd characteristic, or are lost.
    pub(super) fn sums(
        &self,
        operands: &[&[K::Lane]],
        sums: Sums<'_>,
        length: usize,
    ) -> Vec<Poly<K>> {
        let (kernel, size) = (&self.kernel, Self::size_for(length));
        let pairs = sums.iter().copied().flatten();
        let schoolbook: f64 =
            pairs.map(|&[a, b]| self.schoolbook_cost(operands[a].len(), operands[b].len())).sum();
        let is_short =
            schoolbook <= (operands.len() + sums.len()) as f64 * self.transform_cost(length);
        let mut results = if !is_short && size <= self.max_transform() {
            self.by_transform(operands, sums, size)
        } else if !is_short && self.packs(size) && size <= Packed::max_size(&self.field) {
            let operands = Vec::from_iter(
                operands
                    .iter()
                    .map(|operand| operand.iter().map(|&lane| kernel.lower(lane)).collect()),
            );
            let results =
                self.packed.get_or_init(|| Packed::new(&self.field)).sums(&operands, sums, size);
            results
                .iter()
                .map(|result| result.iter().map(|&element| kernel.lift(element)).collect())
                .collect()
        } else {
            let sum = |pairs: &&[[usize; 2]]| {
                let mut sum = Vec::new();
                for &[a, b] in *pairs {
                    let [short, long] =
                        if operands[a].len() <= operands[b].len() { [a, b] } else { [b, a] }
                            .map(|at| operands[at]);
                    if is_short {
                        self.add_schoolbook(&mut sum, short, long)
                    } else {
                        self.add_by_halves(&mut sum, short, long)
                    }
                }
                sum
            };
            sums.iter().map(sum).collect()
        };
        results.iter_mut().for_each(|result| result.resize(length, Lane::ZERO));
        results
    }

    fn add_schoolbook(&self, sum: &mut Poly<K>, short: &[K::Lane], long: &[K::Lane]) {
        let mut padded = Scratch::zeros(K::padded(long.len()));
        padded[..long.len()].copy_from_slice(long);
        sum.resize(sum.len().max(short.len() + padded.len()), Lane::ZERO);
        for (shift, &term) in short.iter().enumerate() {
            self.kernel.add_scaled(&mut sum[shift..shift + padded.len()], term, &padded);
        }
    }

    fn add_by_halves(&self, sum: &mut Poly<K>, short: &[K::Lane], long: &[K::Lane]) {
        let half = long.len().next_power_of_two().div_ceil(2);
        sum.resize(sum.len().max(short.len() + long.len()), Lane::ZERO);
        for (number, part) in long.chunks(half).enumerate() {
            add_multiple(
                &self.kernel,
                &mut sum[number * half..],
                self.kernel.one(),
                &self.mul(short, part),
            );
        }
    }

    /// The product, with as many coefficients as the lengths imply.
    pub fn mul(&self, a: &[K::Lane], b: &[K::Lane]) -> Poly<K> {
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        let (length, mut product) = (a.len() + b.len() - 1, Vec::new());
        if a.len().max(b.len()) > 2 * LEAF {
            return self.sums(&[a, b], &[&[[0, 1]]], length).swap_remove(0);
        }
        if a.len() <= b.len() {
            self.add_schoolbook(&mut product, a, b)
        } else {
            self.add_schoolbook(&mut product, b, a)
        }
        product.truncate(length);
        product
    }

    /// The coefficients of the product to which every term of `short` contributes.
    pub fn middle(&self, short: &[K::Lane], long: &[K::Lane]) -> Poly<K> {
        // What wraps round a cyclic transform lands below them.
        let is_cyclic = !K::IS_BINARY && long.len() > 2 * LEAF;
        let mut product = if is_cyclic {
            self.sums(&[short, long], &[&[[0, 1]]], long.len()).swap_remove(0)
        } else {
            self.mul(short, long)
        };
        product.truncate(long.len());
        product.drain(..(short.len() - 1).min(product.len()));
        product
    }

    /// The first `length` terms of the product of two power series.
    pub(super) fn mul_series(&self, a: &[K::Lane], b: &[K::Lane], length: usize) -> Poly<K> {
        let mut product = self.mul(&a[..length.min(a.len())], &b[..length.min(b.len())]);
        product.resize(length, Lane::ZERO);
        product
    }

    /// The first `length` terms of 1 / `series`, by Newton's iteration.
    pub(super) fn invert_series(&self, series: &[K::Lane], length: usize) -> Poly<K> {
        if length <= 1 {
            return vec![self.kernel.inv(series[0])];
        }
        let mut inverse = self.invert_series(series, length.div_ceil(2));
        let (known, product) = (inverse.len(), self.mul_series(series, &inverse, length));
        let correction = self.mul_series(&inverse, &product[known..], length - known);
        inverse.extend(correction.into_iter().map(|term| self.kernel.neg(term)));
        inverse
    }

    /// Leaves the remainder in `dividend`, and returns the quotient. Both are trimmed, as the nonzero
    /// `divisor` must be.
    pub fn divide(&self, dividend: &mut Poly<K>, divisor: &[K::Lane]) -> Poly<K> {
        let (kernel, degree) = (&self.kernel, divisor.len() - 1);
        let length = trimmed(dividend).len().saturating_sub(degree);
        let mut quotient = vec![Lane::ZERO; length];
        // Newton's way takes about twelve transforms.
        if length as f64 * (CALL_COST + degree as f64 * self.field.costs().sum)
            <= 12.0 * self.transform_cost(length + degree)
        {
            let inverse = kernel.inv(divisor[degree]);
            for (shift, term) in quotient.iter_mut().enumerate().rev() {
                *term = kernel.mul(dividend[shift + degree], inverse);
                add_multiple(kernel, &mut dividend[shift..], kernel.neg(*term), divisor);
            }
        } else {
            let inverse = self.invert_series(&reversed(divisor), length);
            quotient = reversed(&self.mul_series(
                &reversed(&dividend[..length + degree]),
                &inverse,
                length,
            ));
            add_multiple(
                kernel,
                dividend,
                kernel.neg(kernel.one()),
                &self.mul_series(&quotient, divisor, degree),
            );
        }
        dividend.truncate(degree);
        dividend.truncate(trimmed(dividend).len());
        quotient
    }

    /// The product of two monic polynomials. Leaving out their leading terms keeps a product of degree
    /// 2^s within a transform of that size.
    pub(super) fn mul_monic(&self, a: &[K::Lane], b: &[K::Lane]) -> Poly<K> {
        let (kernel, [low_a, low_b]) =
            (&self.kernel, [a, b].map(|monic| &monic[..monic.len() - 1]));
        let mut product = self.mul(low_a, low_b);
        product.resize(a.len() + b.len() - 1, Lane::ZERO);
        add_multiple(kernel, &mut product[low_a.len()..], kernel.one(), b);
        add_multiple(kernel, &mut product[low_b.len()..], kernel.one(), low_a);
        product
    }

    /// Multiplies by x - `root`, from the highest of `terms` coefficients down. There must be a
    /// vector of zeros after them.
    pub(super) fn times_linear(
        &self,
        falling: &mut [K::Lane],
        terms: usize,
        root: K::Lane,
        spare: &mut Poly<K>,
    ) {
        spare.clear();
        spare.extend_from_slice(&falling[..K::padded(terms)]);
        self.kernel.add_scaled(&mut falling[1..=spare.len()], self.kernel.neg(root), spare);
    }

    /// The product of x - root over `roots`, in O(n log^2 n).
    pub fn vanishing(&self, roots: &[K::Lane]) -> Poly<K> {
        if roots.len() > LEAF {
            let (left, right) = roots.split_at(roots.len().next_power_of_two() / 2);
            return self.mul_monic(&self.vanishing(left), &self.vanishing(right));
        }
        let (mut falling, mut spare) =
            (Scratch::zeros(roots.len() + 1 + K::WIDTH), Scratch::empty());
        falling[0] = self.kernel.one();
        (1..)
            .zip(roots)
            .for_each(|(terms, &root)| self.times_linear(&mut falling, terms, root, &mut spare));
        reversed(&falling[..=roots.len()])
    }

    pub fn derivative(&self, polynomial: &[K::Lane]) -> Poly<K> {
        let (kernel, one) = (&self.kernel, self.kernel.one());
        let multiples =
            std::iter::successors(Some(one), |&multiple| Some(kernel.add(multiple, one)));
        polynomial
            .iter()
            .skip(1)
            .zip(multiples)
            .map(|(&term, multiple)| kernel.mul(term, multiple))
            .collect()
    }

    /// The values at `points` by Horner's rule.
    pub fn horner(&self, polynomial: &[K::Lane], points: &[K::Lane]) -> Poly<K> {
        /// This many values and their points stay in the first-level cache.
        const CACHED_LANES: usize = 2048;

        let (mut values, mut padded) =
            (vec![Lane::ZERO; K::padded(points.len())], Scratch::empty());
        for (values, points) in values.chunks_mut(CACHED_LANES).zip(points.chunks(CACHED_LANES)) {
            padded.clear();
            padded.extend_from_slice(points);
            padded.resize(values.len(), Lane::ZERO);
            polynomial
                .iter()
                .rev()
                .for_each(|&term| self.kernel.mul_add(values, &padded, Lane::ZERO, term));
        }
        values.truncate(points.len());
        values
    }
}
