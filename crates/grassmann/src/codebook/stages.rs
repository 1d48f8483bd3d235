//! Numbered subspaces, one line at a time. These rules are frozen.
//!
//! Take the m coordinates of most variance as pivots, and the rest as the tail. Any m-space has a
//! vector within one pivot and the tail. A stage names that line by a tree code, reflects it onto the
//! pivot, and leaves an (m - 1)-space without that coordinate. So only m (n - m) parameters get bits.
//! With equal variances and m above n / 2, the stages name the orthogonal complement instead.

use num_bigint::BigUint;
use num_complex::Complex64;

use super::tree::TreeCode;
use crate::frozen::{log2, log2_of_count};
use crate::line::{energy, inner_product};

/// The coefficients of one basis of a family, for subspaces of one rank. Rank 1 is one tree code.
#[derive(Clone, Debug)]
pub struct Stages {
    rank: usize,
    /// The first has the weakest pivot. There is none if the subspace is the whole space.
    codes: Vec<TreeCode>,
    /// The coordinates by falling variance: the pivots, and then the tail.
    order: Vec<usize>,
    is_complement: bool,
    size: BigUint,
}

/// The Householder reflection that takes one line to the first axis, and back.
#[derive(Clone, Debug)]
pub struct Reflection(Vec<Complex64>);

impl Reflection {
    /// Of a nonzero vector.
    pub fn new(mut vector: Vec<Complex64>) -> Self {
        let (length, first) = (energy(&vector).sqrt(), vector[0].norm_sqr().sqrt());
        vector[0] = if first > 0.0 { vector[0] * (1.0 + length / first) } else { length.into() };
        let scale = (2.0 / energy(&vector)).sqrt();
        Self(vector.into_iter().map(|z| z * scale).collect())
    }

    /// Reflects the entry at `pivot` and the tail, which ends `column`.
    pub fn apply(&self, pivot: usize, column: &mut [Complex64]) {
        let (head, tail) = column.split_at_mut(column.len() + 1 - self.0.len());
        let overlap = self.0[0].conj() * head[pivot] + inner_product(&self.0[1..], tail);
        [&mut head[pivot]]
            .into_iter()
            .chain(tail)
            .zip(&self.0)
            .for_each(|(entry, normal)| *entry -= overlap * normal);
    }
}

impl Stages {
    /// At most `budget` subspaces, and exactly so many if that is a power of two that the tree codes hold.
    pub(crate) fn new(variances: &[f64], rank: usize, budget: &BigUint) -> Self {
        let (length, mut order) = (variances.len(), Vec::from_iter(0..variances.len()));
        if rank == 1 {
            let code = TreeCode::new(variances, budget);
            return Self {
                rank,
                size: code.size().clone(),
                codes: vec![code],
                order,
                is_complement: false,
            };
        }
        order.sort_by(|&a, &b| variances[b].total_cmp(&variances[a]));
        let falling = Vec::from_iter(
            order
                .iter()
                .map(|&i| (variances[i] / variances[order[0]]).max(super::tree::LEAST_VARIANCE)),
        );
        let is_complement = rank == length || (2 * rank > length && falling[length - 1] == 1.0);
        let (pivots, tail) = falling.split_at(if is_complement { length - rank } else { rank });

        let mut bits = shares(pivots, tail, log2_of_count(budget).floor() as usize);
        let (mut codes, mut size) = (Vec::new(), BigUint::from(1u32));
        for &pivot in pivots.iter().rev() {
            // The last stage also takes what is left of a bit.
            let share = bits
                .pop()
                .filter(|_| !bits.is_empty())
                .map_or_else(|| budget / &size, |bits| BigUint::from(1u32) << bits);
            codes.push(TreeCode::new(&[&[pivot], tail].concat(), &share));
            size *= codes[codes.len() - 1].size();
        }
        Self { rank, codes, order, is_complement, size }
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    pub fn length(&self) -> usize {
        self.order.len()
    }

    pub fn codes(&self) -> &[TreeCode] {
        &self.codes
    }

    pub fn order(&self) -> &[usize] {
        &self.order
    }

    pub fn is_complement(&self) -> bool {
        self.is_complement
    }

    pub fn size(&self) -> &BigUint {
        &self.size
    }

    /// The distortion that is expected in a coordinate with bits, over the largest variance.
    pub fn level(&self) -> f64 {
        self.codes.last().map_or(0.0, TreeCode::level)
    }

    /// For each coordinate, the share of its energy that is expected to be kept.
    pub fn shares_kept(&self) -> Vec<f64> {
        let (mut shares, pivots) = (vec![0.0; self.length()], self.codes.len());
        if self.rank == 1 {
            self.codes[0]
                .steps()
                .iter()
                .for_each(|step| shares[step.coordinate] = self.codes[0].share_kept(step));
            return shares;
        }
        // Each stage loses its share of a unit, and the subspace has as many units as its rank.
        shares.fill(1.0);
        for code in &self.codes {
            let mut lost = vec![1.0; code.length()];
            code.steps()
                .iter()
                .for_each(|step| lost[step.coordinate] = 1.0 - code.share_kept(step));
            self.order[pivots..]
                .iter()
                .zip(&lost[1..])
                .for_each(|(&coordinate, lost)| shares[coordinate] -= lost / self.rank as f64);
        }
        shares
    }

    /// The number of leading coordinates, of falling variances, outside which every vector is zero.
    pub(crate) fn support(&self) -> usize {
        let pivots = self.codes.len();
        if self.is_complement {
            self.length()
        } else {
            self.codes.iter().map(|code| pivots + code.steps().len() - 1).max().unwrap_or(0)
        }
    }

    /// The index of one vector of each code. The first is the least significant.
    pub fn index(&self, numbers: &[BigUint]) -> BigUint {
        self.codes
            .iter()
            .zip(numbers)
            .rev()
            .fold(BigUint::ZERO, |high, (code, number)| high * code.size() + number)
    }

    /// A basis of the subspace of an index below the size. Above rank 1 it is orthonormal.
    pub fn basis(&self, index: &BigUint) -> Vec<Vec<Complex64>> {
        if self.rank == 1 {
            return vec![self.codes[0].vector(index)];
        }
        let (pivots, mut rest) = (self.codes.len(), index.clone());
        let reflections = Vec::from_iter(self.codes.iter().map(|code| {
            let number = &rest % code.size();
            rest /= code.size();
            Reflection::new(code.vector(&number))
        }));
        let column = |axis: usize| {
            let [mut sorted, mut column] = [(); 2].map(|()| vec![Complex64::ZERO; self.length()]);
            sorted[axis] = Complex64::ONE;
            reflections
                .iter()
                .rev()
                .enumerate()
                .for_each(|(pivot, reflection)| reflection.apply(pivot, &mut sorted));
            self.order
                .iter()
                .zip(sorted)
                .for_each(|(&coordinate, entry)| column[coordinate] = entry);
            column
        };
        if self.is_complement { pivots..self.length() } else { 0..pivots }.map(column).collect()
    }
}

/// The whole bits of the stage of each pivot, by reverse water-filling over all their tails. A stage's
/// error counts relative to its own energy.
fn shares(pivots: &[f64], tail: &[f64], total: usize) -> Vec<usize> {
    let (heights, tail_energy) =
        (Vec::from_iter(tail.iter().map(|&variance| log2(variance))), tail.iter().sum::<f64>());
    let floors = Vec::from_iter(
        pivots.iter().map(|pivot| log2((pivot + tail_energy) / (1.0 + tail_energy))),
    );
    let share = |floor: f64, level: f64| {
        heights.iter().map(|height| (height - floor - level).max(0.0)).sum::<f64>()
    };
    let level = super::tree::level_of(total as f64, |level| {
        floors.iter().map(|&floor| share(floor, level)).sum()
    });
    let (mut exact, mut given) = (0.0, 0);
    let rounded = floors.iter().enumerate().map(|(place, &floor)| {
        exact += share(floor, level);
        // A little more than a half, so that rounding errors cannot move an exact tie.
        let upto =
            if place + 1 == floors.len() { total } else { ((exact + 0.501) as usize).min(total) };
        upto - std::mem::replace(&mut given, upto)
    });
    rounded.collect()
}
