//! Subspaces of C^n of any dimension, held as orthonormal bases.

use num_complex::Complex64;
use rand::Rng;

use crate::error::{check_count, check_length};
use crate::frozen::{Stream, fixed_stream};
use crate::line::{combination, energy, inner_product};
use crate::singular::left_singular;
use crate::{Error, Line, Source};

/// A basis vector whose angle to the earlier ones is below this counts as dependent.
const LEAST_SINE: f64 = 1e-12;
/// A singular value below this share of the largest is the rounding of a single-precision matrix.
const LEAST_SINGULAR_VALUE: f64 = 1e-6;
/// A vector that adds less of its energy than this to a basis would only add rounding.
const LEAST_NEW_ENERGY: f64 = 1e-10;

/// An m-dimensional subspace of C^n.
#[derive(Clone, Debug)]
pub struct Subspace(Vec<Line>);

impl Subspace {
    /// The span of any `basis`, by Gram-Schmidt applied twice, in O(n m^2).
    ///
    /// # Errors
    ///
    /// There is no vector, their lengths differ, one is zero or not finite, or one is within 1e-12
    /// radians of the span of the others.
    pub fn new(basis: &[impl AsRef<[Complex64]>]) -> Result<Self, Error> {
        let length = basis.first().ok_or(Error::ZeroVector)?.as_ref().len();
        let mut subspace = Self(Vec::new());
        for (index, vector) in basis.iter().enumerate() {
            check_length("coordinates", length, vector.as_ref().len())?;
            let rejected = subspace.reject(&Line::new(vector.as_ref())?);
            if energy(&rejected) < LEAST_SINE * LEAST_SINE {
                return Err(Error::RankDeficient { index });
            }
            subspace.0.push(Line::new(&rejected)?);
        }
        Ok(subspace)
    }

    /// The span of the `rank` strongest left singular vectors of the matrix with these `columns`, in
    /// O(n r^2). Its basis is those vectors, the strongest first.
    ///
    /// # Errors
    ///
    /// The lengths differ, an entry is not finite, or the matrix has a lower rank.
    pub fn strongest(columns: &[impl AsRef<[Complex64]>], rank: usize) -> Result<Self, Error> {
        let length = columns.first().ok_or(Error::ZeroVector)?.as_ref().len();
        columns
            .iter()
            .try_for_each(|column| check_length("coordinates", length, column.as_ref().len()))?;
        check_count("the rank", rank, 1, length)?;
        let matrix =
            match Line::new(&Vec::from_iter(columns.iter().flat_map(AsRef::as_ref).copied())) {
                Err(Error::ZeroVector) => return Err(Error::RankTooLow { found: 0, wanted: rank }),
                scaled => scaled?,
            };
        // Taking the columns a few at a time keeps the work linear in their number.
        let all = matrix.unit_vector().chunks(length * length).fold(
            Vec::new(),
            |kept: Vec<crate::singular::Singular>, more| {
                let kept = kept.into_iter().take(length).map(|singular| singular.scaled_vector);
                left_singular(kept.chain(more.chunks(length).map(Vec::from)).collect())
            },
        );
        match all.partition_point(|singular| singular.value > LEAST_SINGULAR_VALUE * all[0].value) {
            found if found < rank => Err(Error::RankTooLow { found, wanted: rank }),
            _ => Self::new(&Vec::from_iter(
                all[..rank].iter().map(|singular| &singular.scaled_vector),
            )),
        }
    }

    /// The span of the first `rank` independent ones of `vectors`, and then of the coordinate axes.
    #[doc(hidden)]
    pub fn completed(
        length: usize,
        rank: usize,
        vectors: impl Iterator<Item = Vec<Complex64>>,
    ) -> Self {
        let axis =
            |hot: usize| Vec::from_iter((0..length).map(|i| Complex64::from(f64::from(i == hot))));
        let (mut subspace, mut lines) = (
            Self(Vec::new()),
            vectors.chain((0..length).map(axis)).flat_map(|vector| Line::new(&vector)),
        );
        while subspace.0.len() < rank
            && let Some(line) = lines.next()
        {
            let rejected = subspace.reject(&line);
            subspace
                .0
                .extend(Line::new(&rejected).ok().filter(|_| energy(&rejected) > LEAST_NEW_ENERGY));
        }
        subspace
    }

    /// The same subspace, with a basis that does not depend on the one it had, beyond rounding: the
    /// projections of fixed vectors that look random.
    #[doc(hidden)]
    #[must_use]
    pub fn canonical(&self) -> Self {
        let (length, mut draws) =
            (self.length(), fixed_stream(Stream::Probes).map(|draw| f64::from(draw as i32)));
        let mut part = || draws.next().unwrap_or_default();
        let projected = std::iter::repeat_with(|| {
            let probe = Vec::from_iter((0..length).map(|_| Complex64::new(part(), part())));
            combination(
                length,
                self.0
                    .iter()
                    .map(|axis| (inner_product(axis.unit_vector(), &probe), axis.unit_vector())),
            )
        });
        Self::completed(length, self.rank(), projected)
    }

    /// The number of coordinates, n.
    pub fn length(&self) -> usize {
        self.0[0].length()
    }

    /// The dimension, m.
    pub fn rank(&self) -> usize {
        self.0.len()
    }

    /// A Haar-uniform subspace of this `dimension` in C^`length`, in O(n m^2).
    ///
    /// # Errors
    ///
    /// The dimension is not from 1 to the length, or the length is above 2^20.
    pub fn random(length: usize, dimension: usize, rng: &mut impl Rng) -> Result<Self, Error> {
        check_count("the dimension", dimension, 1, length)?;
        let draw = |_| Ok(Source::RAYLEIGH.draw(length, rng)?.unit_vector().to_vec());
        Self::new(&(0..dimension).map(draw).collect::<Result<Vec<_>, Error>>()?)
    }

    /// Mutually orthogonal lines that span the subspace; their number is its dimension.
    pub fn basis(&self) -> &[Line] {
        &self.0
    }

    /// The chordal distance, the root of the sum of the squared sines of the principal angles, as
    /// accurate as [`Line::distance`]. Costs O(n m^2).
    ///
    /// # Errors
    ///
    /// The lengths or the dimensions differ.
    pub fn distance(&self, other: &Self) -> Result<f64, Error> {
        self.check_shape(other)?;
        Ok(other.0.iter().map(|line| energy(&self.reject(line))).sum::<f64>().sqrt())
    }

    /// The principal angles in radians, ascending, in O(n m^2).
    ///
    /// # Errors
    ///
    /// The lengths or the dimensions differ.
    pub fn principal_angles(&self, other: &Self) -> Result<Vec<f64>, Error> {
        use nalgebra::DMatrix;

        self.check_shape(other)?;
        let (n, m) = (self.0[0].length(), self.0.len());
        // Cosines alone lose the small angles, and sines alone those near a right angle.
        let overlap =
            |i: usize, j: usize| inner_product(self.0[i].unit_vector(), other.0[j].unit_vector());
        let cosines = DMatrix::from_fn(m, m, overlap).singular_values();
        let sines = DMatrix::from_iterator(n, m, other.0.iter().flat_map(|line| self.reject(line)))
            .singular_values();
        Ok((0..m).map(|i| libm::atan2(sines[m - 1 - i], cosines[i])).collect())
    }

    fn check_shape(&self, other: &Self) -> Result<(), Error> {
        check_length("coordinates", self.0[0].length(), other.0[0].length())?;
        check_length("basis vectors", self.0.len(), other.0.len())
    }

    /// The part of `line`'s unit vector that is orthogonal to the subspace.
    fn reject(&self, line: &Line) -> Vec<Complex64> {
        let mut rest = line.unit_vector().to_vec();
        for axis in self.0.iter().chain(&self.0).map(Line::unit_vector) {
            let overlap = inner_product(axis, &rest);
            rest.iter_mut().zip(axis).for_each(|(rest, axis)| *rest -= overlap * axis);
        }
        rest
    }
}

impl From<Line> for Subspace {
    fn from(line: Line) -> Self {
        Self(vec![line])
    }
}
