//! Guruswami-Sudan interpolation, by Koetter's algorithm after re-encoding.
//!
//! Subtracting a codeword makes the first k symbols zero. Their constraints are then met by every
//! combination of the rows V^max(s - j, 0) y^j, where V vanishes at those k points. Each row carries
//! its residuals at all C = (n - k) s(s + 1) / 2 remaining constraints, so the work is O(l C^2)
//! lanes of vector sums, and no polynomial is ever evaluated.

use gf::Element;
use gf::kernel::{Kernel, Lane};

use super::LaneCode;
use super::roth_ruckenstein::{Bivariate, y_roots};
use crate::radius::Parameters;
use crate::{Candidate, Error};

struct Row<L> {
    /// The (1, k - 1)-weighted degree.
    degree: usize,
    /// The Hasse derivative at each constraint.
    residuals: Vec<L>,
    /// The weight of x^i times the starting row j, at i (l + 1) + j.
    weights: Vec<L>,
}

/// The constraints in their order: by point, then by derivative in y, then by derivative in x.
struct Constraints<L> {
    count: usize,
    points: Vec<L>,
    /// Zero where the derivative in x has order 0.
    follows_previous: Vec<L>,
}

impl<K: Kernel> LaneCode<K> {
    pub(super) fn list_by_interpolation(
        &self,
        word: &[Element],
        kept: &[usize],
        radius: usize,
        parameters: Parameters,
    ) -> Result<Vec<Candidate>, Error> {
        let (kernel, field) = (&self.kernel, &self.field);
        let base = self.candidate(word, kept, kept);
        let (zeroed, rest) = kept.split_at(self.dimension);
        let vanishing = self.vanishing(zeroed.iter().copied());
        let targets = rest.iter().map(|&i| {
            let error = kernel.lift(field.sub(word[i], base.codeword[i]));
            (self.points[i], kernel.div(error, self.multipliers[i]))
        });
        let max_degree = parameters.multiplicity * (kept.len() - radius) - 1;
        let (constraints, mut rows) = self.starting_rows(targets, &vanishing, parameters);
        rows.retain(|row| row.degree <= max_degree);
        let weights =
            meet_constraints(kernel, &constraints, rows, parameters.list_size + 1, max_degree);

        let mut list = Vec::new();
        for root in y_roots(
            field,
            kernel,
            expand(kernel, &weights, &vanishing, parameters, max_degree),
            self.dimension,
        )? {
            let plus = |a: &[Element], b: &[Element]| {
                Vec::from_iter(a.iter().zip(b).map(|(&a, &b)| field.add(a, b)))
            };
            let codeword = plus(&self.evaluate(&root), &base.codeword);
            let message = if self.is_systematic {
                codeword[..self.dimension].into()
            } else {
                plus(&root, &base.message)
            };
            let mut found = Candidate { message, codeword, ..Candidate::default() };
            found.compare(word, kept.iter().copied());
            if found.distance <= radius {
                list.push(found);
            }
        }
        Ok(list)
    }

    fn starting_rows(
        &self,
        targets: impl Iterator<Item = (K::Lane, K::Lane)>,
        vanishing: &[K::Lane],
        Parameters { multiplicity: s, list_size }: Parameters,
    ) -> (Constraints<K::Lane>, Vec<Row<K::Lane>>) {
        let (kernel, k, zero) = (&self.kernel, self.dimension, K::Lane::ZERO);
        let unit = |length: usize, at: usize| {
            Vec::from_iter((0..length).map(|i| if i == at { kernel.one() } else { zero }))
        };
        let row = |j: usize| Row {
            degree: k * s.saturating_sub(j) + j * (k - 1),
            residuals: Vec::new(),
            weights: unit(list_size + 1, j),
        };
        let mut rows: Vec<_> = (0..=list_size).map(row).collect();
        let (mut points, mut follows_previous) = (Vec::new(), Vec::new());
        // Multiplies a series in z by (at + z), and adds a constant.
        let horner = |series: &mut [K::Lane], at: K::Lane, mut carry: K::Lane| {
            series.iter_mut().for_each(|term| {
                (*term, carry) = (kernel.add(kernel.mul(*term, at), carry), *term)
            });
        };
        for (x, y) in targets {
            let mut taylor = vec![zero; s];
            vanishing.iter().rev().for_each(|&coefficient| horner(&mut taylor, x, coefficient));
            let mut x_powers = vec![unit(s, 0)];
            for exponent in 0..s {
                x_powers.push(product(kernel, &x_powers[exponent], &taylor, s));
            }
            let mut y_power = unit(s, 0);
            for (j, row) in rows.iter_mut().enumerate() {
                for (b, &y_term) in y_power.iter().enumerate() {
                    let x_terms = &x_powers[s.saturating_sub(j)][..s - b];
                    row.residuals.extend(x_terms.iter().map(|&x_term| kernel.mul(x_term, y_term)));
                }
                horner(&mut y_power, y, zero);
            }
            follows_previous
                .extend((0..s).flat_map(|b| (0..s - b).map(|a| K::Lane::narrow(u32::from(a > 0)))));
            points.resize(follows_previous.len(), x);
        }
        let count = points.len();
        for lanes in rows
            .iter_mut()
            .map(|row| &mut row.residuals)
            .chain([&mut points, &mut follows_previous])
        {
            lanes.resize(K::padded(count), zero);
        }
        (Constraints { count, points, follows_previous }, rows)
    }
}

/// Runs Koetter's updates, and returns the weights of a row of least degree.
fn meet_constraints<K: Kernel>(
    kernel: &K,
    constraints: &Constraints<K::Lane>,
    mut rows: Vec<Row<K::Lane>>,
    width: usize,
    max_degree: usize,
) -> Vec<K::Lane> {
    let zero = K::Lane::ZERO;
    let mut shifted = Vec::new();
    for c in 0..constraints.count {
        let missing = (0..rows.len()).filter(|&j| rows[j].residuals[c] != zero);
        let Some(index) = missing.min_by_key(|&j| rows[j].degree) else { continue };
        let mut pivot = rows.swap_remove(index);
        let (live, scale, used) =
            (K::aligned(c), kernel.neg(kernel.inv(pivot.residuals[c])), pivot.weights.len());
        pivot.weights.resize(K::padded(used), zero);
        for row in rows.iter_mut().filter(|row| row.residuals[c] != zero) {
            let (factor, length) =
                (kernel.mul(scale, row.residuals[c]), row.weights.len().max(used));
            kernel.add_scaled(&mut row.residuals[live..], factor, &pivot.residuals[live..]);
            row.weights.resize(K::padded(length), zero);
            kernel.add_scaled(&mut row.weights[..pivot.weights.len()], factor, &pivot.weights);
            row.weights.truncate(length);
        }
        // A row past the degree bound can never be the answer, nor help a row that can.
        if pivot.degree == max_degree {
            continue;
        }
        // The product rule, for a factor x - x_c: each derivative gains the one before it.
        let point = constraints.points[c];
        let carried = pivot.residuals[live..].iter().zip(&constraints.follows_previous[live + 1..]);
        shifted.clear();
        shifted.push(zero);
        shifted.extend(
            carried.map(|(&residual, &follows)| if follows == zero { zero } else { residual }),
        );
        kernel.mul_add(&mut pivot.residuals[live..], &constraints.points[live..], point, zero);
        kernel.add_scaled(&mut pivot.residuals[live..], kernel.one(), &shifted);

        shifted.clear();
        shifted.resize(width, zero);
        shifted.extend_from_slice(&pivot.weights);
        kernel.add_scaled(&mut shifted[..pivot.weights.len()], kernel.neg(point), &pivot.weights);
        shifted.truncate(used + width);
        while shifted.len() > width
            && shifted[shifted.len() - width..].iter().all(|&weight| weight == zero)
        {
            shifted.truncate(shifted.len() - width);
        }
        std::mem::swap(&mut pivot.weights, &mut shifted);
        pivot.degree += 1;
        rows.push(pivot);
    }
    rows.into_iter()
        .min_by_key(|row| row.degree)
        .expect("the monomials outnumber the constraints")
        .weights
}

/// Multiplies the powers of V back in.
fn expand<K: Kernel>(
    kernel: &K,
    weights: &[K::Lane],
    vanishing: &[K::Lane],
    parameters: Parameters,
    max_degree: usize,
) -> Bivariate<K::Lane> {
    let Parameters { multiplicity, list_size } = parameters;
    let mut rows = vec![Vec::new(); list_size + 1];
    let mut power = vec![kernel.one()];
    for j in (0..=list_size.max(multiplicity)).rev() {
        if j < multiplicity {
            power = product(kernel, vanishing, &power, power.len() + vanishing.len() - 1);
        }
        if let Some(row) = rows.get_mut(j) {
            let column: Vec<_> = weights.iter().skip(j).step_by(list_size + 1).copied().collect();
            *row = product(kernel, &power, &column, K::padded(max_degree + 1));
        }
    }
    rows
}

/// The first `length` coefficients of a b.
fn product<K: Kernel>(kernel: &K, a: &[K::Lane], b: &[K::Lane], length: usize) -> Vec<K::Lane> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let mut result = vec![K::Lane::ZERO; length];
    for (shift, &term) in short.iter().enumerate().take(length) {
        kernel.add_scaled(&mut result[shift..length.min(shift + long.len())], term, long);
    }
    result
}
