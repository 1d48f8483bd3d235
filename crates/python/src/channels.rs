//! Channels: those of an array as subspaces, or a source to draw them from.

use std::sync::Arc;

use cover::grassmann::{AntennaArray, Complex64, Line, Source, Subspace};
use cover::subspace::{self, Coverer};
use cover::{Average, Sampling};
use numpy::{PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::rows::{Batch, Work};
use crate::runner::{Refusal, refuse};

pub(crate) fn antenna_array([n1, n2, polarisations]: [usize; 3]) -> Result<AntennaArray, Refusal> {
    Ok(AntennaArray::new(n1, n2, polarisations)?)
}

/// The last axis of an array of channels is the antennas. With a rank, the one before it is the columns.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) length: usize,
    pub(crate) rank: Option<usize>,
}

impl Layout {
    pub(crate) fn run<W: Work<Row = Vec<Complex64>>>(
        self,
        channels: &PyReadonlyArrayDyn<'_, Complex64>,
        (keep_going, threads): (bool, Option<i64>),
        work: &Arc<W>,
        write: impl FnMut(usize, Option<W::Answer>),
    ) -> PyResult<()> {
        let own_axes = 1 + usize::from(self.rank.is_some());
        let (leading_shape, own) =
            channels.shape().split_at(channels.ndim().saturating_sub(own_axes));
        let (row_values, values) = (own.iter().product(), channels.as_slice()?);
        let batch = Batch { name: "channels", leading_shape, row_values, keep_going, threads };
        batch.run(
            channels.py(),
            work,
            |row| Ok(values[row * row_values..][..row_values].into()),
            write,
        )
    }
}

impl Work for Layout {
    type Row = Vec<Complex64>;
    type Answer = Subspace;

    fn answer(&self, values: Self::Row) -> Result<Subspace, Refusal> {
        Ok(match self.rank {
            Some(rank) => {
                Subspace::strongest(&Vec::from_iter(values.chunks(self.length.max(1))), rank)?
            }
            None => Line::new(&values)?.into(),
        })
    }

    fn is_brief(&self) -> bool {
        false
    }
}

#[derive(Clone)]
enum Origin {
    Drawn(Source),
    Given(Arc<[Subspace]>),
}

/// What a mean is taken over.
#[pyclass(frozen, module = "rscover._native")]
#[derive(Clone)]
pub(crate) struct Channels(Origin);

impl Channels {
    pub(crate) fn samples(&self) -> Result<Arc<[Subspace]>, Refusal> {
        match &self.0 {
            Origin::Given(samples) => Ok(samples.clone()),
            Origin::Drawn(_) => refuse("these channels are drawn, not given"),
        }
    }

    pub(crate) fn average(
        &self,
        coverer: &dyn Coverer,
        sampling: Sampling,
    ) -> Result<Average, cover::Error> {
        match &self.0 {
            Origin::Drawn(source) => subspace::average_radius_from(coverer, sampling, *source),
            Origin::Given(samples) => subspace::average_radius_over(coverer, sampling, samples),
        }
    }
}

#[pymethods]
impl Channels {
    /// Clusters on an `array`, or log-normal `amplitudes` of a mean and a variance, or else Rayleigh.
    #[staticmethod]
    fn drawn(array: Option<[usize; 3]>, amplitudes: Option<(f64, f64)>) -> Result<Self, Refusal> {
        Ok(Self(Origin::Drawn(match (array, amplitudes) {
            (Some(array), _) => Source::clustered(antenna_array(array)?),
            (_, Some((mean, variance))) => Source::with_amplitudes(mean, variance)?,
            _ => Source::RAYLEIGH,
        })))
    }

    /// With their count. Bad rows that are kept are left out.
    #[staticmethod]
    fn given(
        channels: PyReadonlyArrayDyn<'_, Complex64>,
        rank: Option<usize>,
        keep_going: bool,
        threads: Option<i64>,
    ) -> PyResult<(Self, usize)> {
        let layout = Layout { length: channels.shape().last().copied().unwrap_or(0), rank };
        let mut samples = Vec::new();
        layout.run(&channels, (keep_going, threads), &Arc::new(layout), |_, sample| {
            samples.extend(sample)
        })?;
        let count = samples.len();
        Ok((Self(Origin::Given(samples.into())), count))
    }
}
