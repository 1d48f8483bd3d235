//! The tree family: one tree code over all the coordinates. The directional and trained families
//! use the same codes for their coefficients.

mod allocation;
mod code;
mod scrambler;
mod spiral;
mod syndrome;

pub use code::{Step, TreeCode};
use num_bigint::BigUint;
pub use spiral::spiral_point;
pub(super) use syndrome::field;
pub use syndrome::{Syndrome, Transitions};

use super::{Codebook, Design, MAX_LENGTH};
use crate::Error;
use crate::error::{check_count, check_real};

pub(super) const MAX_BITS_PER_COORDINATE: usize = 12;

/// A tree code of exactly 2^B lines, and the variances that it was asked for.
#[derive(Debug)]
pub struct Tree {
    code: TreeCode,
    variances: Option<Vec<f64>>,
}

impl Tree {
    pub fn code(&self) -> &TreeCode {
        &self.code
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
        let code = TreeCode::white(length, &budget(length, bits)?);
        Ok(Self::new(Design::Tree(Tree { code, variances: None })))
    }

    /// [`Codebook::tree`] for independent coordinates of these variances, in any order and scale.
    ///
    /// # Errors
    ///
    /// As [`Codebook::tree`], or a variance is negative or above 1e100, or none reaches 1e-100.
    pub fn tree_with_variances(variances: &[f64], bits: usize) -> Result<Self, Error> {
        let budget = budget(variances.len(), bits)?;
        check_variances(variances)?;
        let code = TreeCode::new(variances, &budget);
        Ok(Self::new(Design::Tree(Tree { code, variances: Some(variances.into()) })))
    }
}

/// 2^`bits`, if tree codes of this length can hold so many lines.
pub(super) fn budget(length: usize, bits: usize) -> Result<BigUint, Error> {
    check_count("n", length, 2, MAX_LENGTH)?;
    check_count("bits", bits, 1, MAX_BITS_PER_COORDINATE * length)?;
    Ok(BigUint::from(1u32) << bits)
}

pub(super) fn check_variances(variances: &[f64]) -> Result<(), Error> {
    variances.iter().try_for_each(|&variance| check_real("a variance", variance, 0.0, 1e100))?;
    check_real("the largest variance", variances.iter().copied().fold(0.0, f64::max), 1e-100, 1e100)
}
