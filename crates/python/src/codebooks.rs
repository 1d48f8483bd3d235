//! Codebooks of lines and subspaces: their construction, and the precoder of an index.

use std::sync::Arc;

use cover::chordal::Training;
use cover::grassmann::{
    self, AntennaArray, BigUint, Character, CharacterCode, Complex64, Constellation, Covariance,
    Family, Subspace, SubspaceCodebook,
};
use numpy::{PyReadonlyArrayDyn, PyReadwriteArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::averages::{Stored, store};
use crate::channels::{Channels, antenna_array};
use crate::codes::{self, Points};
use crate::rows::{Batch, Work};
use crate::runner::{Refusal, Runner, refuse, run};

fn coordinates(array: &PyReadonlyArrayDyn<'_, Complex64>) -> PyResult<Vec<Complex64>> {
    Ok(array.as_slice()?.into())
}

#[pyclass(frozen, module = "rscover._native")]
pub(crate) struct Codebook(pub(crate) Arc<SubspaceCodebook>);

impl From<SubspaceCodebook> for Codebook {
    fn from(codebook: SubspaceCodebook) -> Self {
        Self(Arc::new(codebook))
    }
}

impl Work for SubspaceCodebook {
    type Row = BigUint;
    type Answer = Subspace;

    fn answer(&self, index: BigUint) -> Result<Subspace, Refusal> {
        Ok(self.subspace(&index)?)
    }

    fn is_brief(&self) -> bool {
        true
    }
}

#[pymethods]
impl Codebook {
    #[staticmethod]
    fn design(
        py: Python<'_>,
        family: Option<String>,
        array: [usize; 3],
        is_array: bool,
        rank: Option<usize>,
        bits: usize,
    ) -> PyResult<Self> {
        run(py, move || {
            let family = family.map_or(Ok(Family::usual(is_array, rank)), |name| name.parse())?;
            Ok(SubspaceCodebook::design(family, antenna_array(array)?, rank.unwrap_or(1), bits)?
                .into())
        })
    }

    #[staticmethod]
    fn with_variances(
        py: Python<'_>,
        variances: Vec<f64>,
        rank: usize,
        bits: usize,
    ) -> PyResult<Self> {
        run(py, move || Ok(SubspaceCodebook::tree_with_variances(&variances, rank, bits)?.into()))
    }

    #[staticmethod]
    fn sized(
        py: Python<'_>,
        family: String,
        size: (u64, usize, usize),
        modulus: Option<String>,
        points: Option<Points>,
        beta: Option<u64>,
        constellation: Option<PyReadonlyArrayDyn<'_, Complex64>>,
    ) -> PyResult<Self> {
        let constellation = constellation.as_ref().map(coordinates).transpose()?;
        run(py, move || {
            let ((q, n, k), field) = (size, codes::field(size.0, modulus.as_deref())?);
            let lines = match (family.parse()?, constellation) {
                (Family::Multilevel, given) if points.is_none() && beta.is_none() => {
                    let spiral = || Constellation::gaussian(q as usize);
                    let constellation =
                        given.map_or_else(spiral, |given| Constellation::new(&given))?;
                    grassmann::Codebook::multilevel(&field, n, k, &constellation)?
                }
                (family @ (Family::Crs | Family::Cp), None) => {
                    let character = Character::new(&field, field.element(beta.unwrap_or(1))?)?;
                    let construct =
                        if family == Family::Cp { CharacterCode::cp } else { CharacterCode::crs };
                    construct(&character, &codes::points(&field, points, n)?, k)?.into()
                }
                _ => {
                    return refuse(
                        "q and k describe a multilevel codebook, with any constellation, or a crs \
                         or cp codebook, with any beta and points",
                    );
                }
            };
            Ok(SubspaceCodebook::from(lines).into())
        })
    }

    /// `matrix` is square.
    #[staticmethod]
    fn for_covariance(
        matrix: PyReadonlyArrayDyn<'_, Complex64>,
        rank: usize,
        bits: usize,
    ) -> PyResult<Self> {
        let entries = coordinates(&matrix)?;
        run(matrix.py(), move || {
            let covariance =
                Covariance::new(&Vec::from_iter(entries.chunks(entries.len().isqrt().max(1))))?;
            Ok(SubspaceCodebook::for_covariances(&[covariance], rank, bits)?.into())
        })
    }

    /// The codebook, and its distance on the channels that were held out.
    #[staticmethod]
    fn train(
        py: Python<'_>,
        channels: &Channels,
        bits: usize,
        classes: usize,
        seed: u64,
        threads: Option<i64>,
    ) -> PyResult<(Self, Stored)> {
        let (samples, training) =
            (channels.samples()?, Training::new(bits).with_classes(classes).with_seed(seed));
        let trained = Runner::new(py, threads)?
            .run(move |watch| training.fit_subspaces(&samples, |share| watch.report(share)))?;
        Ok((trained.codebook.into(), store(trained.held_out)))
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: String) -> PyResult<Self> {
        run(py, move || Ok(SubspaceCodebook::from_json(&text)?.into()))
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The family, n, the rank, the bits, any array and any classes.
    fn describe(&self) -> (String, usize, usize, f64, Option<[usize; 3]>, Option<usize>) {
        let book = &self.0;
        let array = book.array().map(AntennaArray::shape);
        (book.family().to_string(), book.length(), book.rank(), book.bits(), array, book.classes())
    }

    /// The number of indices, most significant byte first, as every index is.
    fn indices(&self) -> Vec<u8> {
        self.0.indices().to_bytes_be()
    }

    /// Fills `bases`, of shape (.., n, rank). A bad index that is kept leaves zeros.
    fn reconstruct(
        &self,
        indices: PyReadonlyArrayDyn<'_, u8>,
        mut bases: PyReadwriteArrayDyn<'_, Complex64>,
        keep_going: bool,
        threads: Option<i64>,
    ) -> PyResult<()> {
        let (&width, leading_shape) = indices.shape().split_last().unwrap_or((&1, &[]));
        let (rank, row_values) = (self.0.rank(), self.0.rank() * self.0.length());
        let (bytes, bases) = (indices.as_slice()?, bases.as_slice_mut()?);
        let read = |row: usize| Ok(BigUint::from_bytes_be(&bytes[row * width..][..width]));
        let batch = Batch { name: "index", leading_shape, row_values, keep_going, threads };
        batch.run(indices.py(), &self.0, read, |row, subspace| {
            for (column, line) in subspace.iter().flat_map(Subspace::basis).enumerate() {
                let slots = bases[row * row_values + column..].iter_mut().step_by(rank);
                slots.zip(line.unit_vector()).for_each(|(slot, &value)| *slot = value);
            }
        })
    }
}
