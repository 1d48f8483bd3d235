//! The trained family: an index names a class, and then the coefficients in that class's
//! eigenbasis by a tree code for its eigenvalues. A line costs O(n^2).

use num_bigint::BigUint;
use num_complex::Complex64;

use super::stages::Stages;
use super::tree;
use super::{Codebook, Design};
use crate::error::{check_count, check_finite, check_length, check_real};
use crate::line::{combination, energy};
use crate::{Covariance, Error};

/// The limit on classes times n^2, which keeps a file near 100 MB at the most.
const MAX_ENTRIES: usize = 1 << 22;
/// Bases are rounded to seven decimals, far finer than any codebook, so that files stay short.
const BASIS_UNIT: f64 = 1e7;

/// The eigenvalues of a covariance, falling, and the eigenvectors of the first of them.
#[derive(Clone, Debug)]
pub struct Eigenbasis {
    pub variances: Vec<f64>,
    pub vectors: Vec<Vec<Complex64>>,
}

#[derive(Debug)]
pub struct Class {
    /// It has a vector for each coordinate that `code` uses.
    pub basis: Eigenbasis,
    pub code: Stages,
}

/// Classes that share the indices equally.
#[derive(Debug)]
pub struct Trained {
    length: usize,
    classes: Vec<Class>,
    indices: BigUint,
}

impl Trained {
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    pub fn indices(&self) -> &BigUint {
        &self.indices
    }

    /// The index of a class, and of a vector of its code.
    pub fn index(&self, class: usize, coefficients: BigUint) -> BigUint {
        coefficients * self.classes.len() + class
    }

    pub(super) fn basis(&self, index: &BigUint) -> Vec<Vec<Complex64>> {
        let class = &self.classes[usize::try_from(index % self.classes.len()).unwrap_or(0)];
        let basis = class.code.basis(&(index / self.classes.len() % class.code.size()));
        basis
            .into_iter()
            .map(|weights| combination(self.length, weights.into_iter().zip(&class.basis.vectors)))
            .collect()
    }

    /// The number of indices of a codebook of so many classes.
    pub fn budget(
        length: usize,
        rank: usize,
        classes: usize,
        bits: usize,
    ) -> Result<BigUint, Error> {
        let indices = tree::budget(length, rank, bits)?;
        let most = (MAX_ENTRIES / (length * length)).min(1 << bits.min(12));
        check_count("the number of classes", classes, 1, most)?;
        Ok(indices)
    }
}

impl Codebook {
    /// The trained codebook of 2^`bits` indices for channels that each have one of these
    /// covariances. To fit them to sample channels, use `rscover-cover`. O(n^2) a class.
    ///
    /// # Errors
    ///
    /// `bits` is not from 1 to 12n, the sizes differ, or the number of classes is not from 1 to the
    /// least of 2^`bits`, 4096 and 2^22 / n^2.
    pub fn for_covariances(classes: &[Covariance], bits: usize) -> Result<Self, Error> {
        Self::trained_of_rank(classes, 1, bits)
    }

    pub(super) fn trained_of_rank(
        classes: &[Covariance],
        rank: usize,
        bits: usize,
    ) -> Result<Self, Error> {
        check_count("the number of classes", classes.len(), 1, MAX_ENTRIES)?;
        let rounded = |part: f64| (part * BASIS_UNIT).round() / BASIS_UNIT + 0.0;
        let rounded = |vector: &Vec<Complex64>| {
            vector.iter().map(|z| Complex64::new(rounded(z.re), rounded(z.im))).collect()
        };
        let basis = |class: &Covariance| Eigenbasis {
            variances: class
                .eigenvalues()
                .iter()
                .map(|value| value / class.eigenvalues()[0])
                .collect(),
            vectors: class.eigenvectors().iter().map(rounded).collect(),
        };
        Self::from_eigenbases(classes[0].length(), classes.iter().map(basis).collect(), rank, bits)
    }

    /// Keeps the vectors that the codes use.
    pub(super) fn from_eigenbases(
        length: usize,
        bases: Vec<Eigenbasis>,
        rank: usize,
        bits: usize,
    ) -> Result<Self, Error> {
        let indices = Trained::budget(length, rank, bases.len(), bits)?;
        let share = &indices / bases.len();
        let class = |mut basis: Eigenbasis| {
            check_length("eigenvalues", length, basis.variances.len())?;
            tree::check_variances(&basis.variances)?;
            for pair in basis.variances.windows(2) {
                check_real("the next eigenvalue", pair[1], 0.0, pair[0])?;
            }
            let code = Stages::new(&basis.variances, rank, &share);
            basis.vectors.truncate(code.support());
            check_length("eigenvectors", code.support(), basis.vectors.len())?;
            for vector in &basis.vectors {
                check_length("coordinates", length, vector.len())?;
                check_finite(vector)?;
                check_real("an eigenvector's squared norm", energy(vector), 0.999, 1.001)?;
            }
            Ok(Class { basis, code })
        };
        let classes = bases.into_iter().map(class).collect::<Result<_, Error>>()?;
        Ok(Self::new(Design::Trained(Trained { length, classes, indices })))
    }
}
