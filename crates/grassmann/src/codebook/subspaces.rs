//! Codebooks of subspaces: the families of tree codes, with several stages in place of one.

use num_bigint::BigUint;

use super::{Codebook, Family, Structure};
use crate::error::check_count;
use crate::{AntennaArray, Covariance, Error, Subspace};

/// Subspaces of one rank m in C^n, numbered from 0. At rank 1 it is a [`Codebook`], of any family.
///
/// Above rank 1 there are exactly 2^B indices, for B from 1 to 12 m (n - m), and at most 65,536.
#[derive(Clone, Debug)]
pub struct SubspaceCodebook(pub(super) Codebook);

impl From<Codebook> for SubspaceCodebook {
    fn from(lines: Codebook) -> Self {
        Self(lines)
    }
}

impl SubspaceCodebook {
    /// The codebook for uniform subspaces.
    ///
    /// # Errors
    ///
    /// n is not from 2 to 2048, the rank is not from 1 to n - 1, or `bits` is out of range.
    pub fn tree(length: usize, rank: usize, bits: usize) -> Result<Self, Error> {
        Codebook::tree_of_rank(length, None, rank, bits).map(Self)
    }

    /// [`Codebook::tree_with_variances`] at any rank.
    ///
    /// # Errors
    ///
    /// As that and [`SubspaceCodebook::tree`].
    pub fn tree_with_variances(variances: &[f64], rank: usize, bits: usize) -> Result<Self, Error> {
        Codebook::tree_of_rank(variances.len(), Some(variances), rank, bits).map(Self)
    }

    /// [`Codebook::directional`] at any rank. All streams share the beams or the window.
    ///
    /// # Errors
    ///
    /// As [`SubspaceCodebook::tree`].
    pub fn directional(array: AntennaArray, rank: usize, bits: usize) -> Result<Self, Error> {
        Codebook::directional_of_rank(array, rank, bits).map(Self)
    }

    /// [`Codebook::for_covariances`] at any rank. All streams share the class.
    ///
    /// # Errors
    ///
    /// As that and [`SubspaceCodebook::tree`].
    pub fn for_covariances(
        classes: &[Covariance],
        rank: usize,
        bits: usize,
    ) -> Result<Self, Error> {
        Codebook::trained_of_rank(classes, rank, bits).map(Self)
    }

    /// The design of `family` within `bits`. Only the directional one minds the shape of `array`.
    ///
    /// # Errors
    ///
    /// The family has no such design, or refuses the sizes.
    pub fn design(
        family: Family,
        array: AntennaArray,
        rank: usize,
        bits: usize,
    ) -> Result<Self, Error> {
        check_count("the rank", rank, 1, array.length() - 1)?;
        match (family, rank) {
            (Family::Tree, _) => Self::tree(array.length(), rank, bits),
            (Family::Directional, _) => Self::directional(array, rank, bits),
            (Family::Multilevel, 1) => Codebook::design(array.length(), bits).map(Self),
            (Family::Crs, 1) => Codebook::design_constant_modulus(array.length(), bits).map(Self),
            _ => Err(Error::NoDesign { family, rank }),
        }
    }

    /// The same codebook, as one of lines.
    ///
    /// # Errors
    ///
    /// The rank is above 1.
    pub fn lines(&self) -> Result<&Codebook, Error> {
        match self.rank() {
            1 => Ok(&self.0),
            rank => Err(Error::NotLines { rank }),
        }
    }

    #[doc(hidden)]
    pub fn structure(&self) -> Structure<'_> {
        self.0.structure()
    }

    /// The family.
    pub fn family(&self) -> Family {
        self.0.family()
    }

    /// The number of coordinates, n.
    pub fn length(&self) -> usize {
        self.0.length()
    }

    /// The dimension of each subspace, m.
    pub fn rank(&self) -> usize {
        self.0.rank()
    }

    /// The number of indices.
    pub fn indices(&self) -> &BigUint {
        self.0.indices()
    }

    /// The base-2 logarithm of the number of indices.
    pub fn bits(&self) -> f64 {
        self.0.bits()
    }

    /// The antenna array of a directional codebook.
    pub fn array(&self) -> Option<AntennaArray> {
        self.0.array()
    }

    /// The number of classes of a trained codebook.
    pub fn classes(&self) -> Option<usize> {
        self.0.classes()
    }

    /// The subspace of `index`, with a basis that is orthonormal to rounding.
    ///
    /// # Errors
    ///
    /// The index is out of range.
    pub fn subspace(&self, index: &BigUint) -> Result<Subspace, Error> {
        if self.rank() == 1 {
            return self.0.line(index).map(Subspace::from);
        }
        self.0.check(index)?;
        Ok(Subspace::completed(self.length(), self.rank(), self.0.basis(index).into_iter()))
    }

    /// As [`Codebook::to_json`].
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// Reads the file of a codebook of any rank.
    ///
    /// # Errors
    ///
    /// As [`Codebook::from_json`].
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Codebook::read(text).map(Self)
    }
}
