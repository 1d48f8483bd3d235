//! The tree family: one tree code over all the coordinates. The directional and trained families
//! use the same codes for their coefficients.

mod allocation;
mod code;
mod scrambler;
mod spiral;
mod syndrome;

pub(super) use allocation::level_of;
pub(super) use code::LEAST_VARIANCE;
pub use code::{Step, TreeCode};
use num_bigint::BigUint;
pub use spiral::spiral_point;
pub(super) use syndrome::field;
pub use syndrome::{Syndrome, Transitions};

use super::stages::Stages;
use super::{Codebook, Design, MAX_LENGTH};
use crate::Error;
use crate::error::{check_count, check_real};

pub(super) const MAX_BITS_PER_COORDINATE: usize = 12;
/// An index of this many bits has 20,000 digits.
const MAX_BITS: usize = 1 << 16;

/// A tree code of exactly 2^B lines, and the variances that it was asked for.
#[derive(Debug)]
pub struct Tree {
    stages: Stages,
    variances: Option<Vec<f64>>,
}

impl Tree {
    pub fn code(&self) -> &TreeCode {
        &self.stages.codes()[0]
    }

    pub fn stages(&self) -> &Stages {
        &self.stages
    }

    pub(super) fn variances(&self) -> Option<&[f64]> {
        self.variances.as_deref()
    }
}

impl Codebook {
    /// The tree codebook of exactly 2^`bits` lines in C^`length`, in O(n log n). It treats all
    /// directions alike.
    ///
    /// # Errors
    ///
    /// n is not from 2 to 2048, or `bits` is not from 1 to 12n.
    pub fn tree(length: usize, bits: usize) -> Result<Self, Error> {
        Self::tree_of_rank(length, None, 1, bits)
    }

    /// [`Codebook::tree`] for independent coordinates of these variances, in any order and scale.
    ///
    /// # Errors
    ///
    /// As [`Codebook::tree`], or a variance is negative or above 1e100, or none reaches 1e-100.
    pub fn tree_with_variances(variances: &[f64], bits: usize) -> Result<Self, Error> {
        Self::tree_of_rank(variances.len(), Some(variances), 1, bits)
    }

    pub(super) fn tree_of_rank(
        length: usize,
        variances: Option<&[f64]>,
        rank: usize,
        bits: usize,
    ) -> Result<Self, Error> {
        let (budget, equal) = (budget(length, rank, bits)?, vec![1.0; length]);
        check_variances(variances.unwrap_or(&equal))?;
        let stages = Stages::new(variances.unwrap_or(&equal), rank, &budget);
        // Very unequal stages fill up before the limit.
        check_count("bits", bits, 1, stages.size().bits() as usize - 1)?;
        Ok(Self::new(Design::Tree(Tree { stages, variances: variances.map(Vec::from) })))
    }
}

/// 2^`bits`, if tree codes of this length can hold so many subspaces of this rank.
pub(super) fn budget(length: usize, rank: usize, bits: usize) -> Result<BigUint, Error> {
    check_count("n", length, 2, MAX_LENGTH)?;
    check_count("the rank", rank, 1, length - 1)?;
    let parameters = if rank == 1 { length } else { rank * (length - rank) };
    check_count("bits", bits, 1, (MAX_BITS_PER_COORDINATE * parameters).min(MAX_BITS))?;
    Ok(BigUint::from(1u32) << bits)
}

pub(super) fn check_variances(variances: &[f64]) -> Result<(), Error> {
    variances.iter().try_for_each(|&variance| check_real("a variance", variance, 0.0, 1e100))?;
    check_real("the largest variance", variances.iter().copied().fold(0.0, f64::max), 1e-100, 1e100)
}
