//! Quantizing arrays of channels, and mean distances on them.

use std::sync::Arc;

use cover::Sampling;
use cover::chordal::Baseline;
use cover::grassmann::Complex64;
use cover::subspace::{Coverer, Covering, OfLines};
use numpy::{PyReadonlyArrayDyn, PyReadwriteArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::averages::{Stored, Trials};
use crate::channels::{Channels, Layout, antenna_array};
use crate::codebooks::Codebook;
use crate::method::{Keywords, is_brief};
use crate::rows::Work;
use crate::runner::{Refusal, Runner, refuse, run};

struct Planned {
    coverer: Box<dyn Coverer>,
    layout: Layout,
    is_brief: bool,
}

impl Work for Planned {
    type Row = Vec<Complex64>;
    type Answer = Covering;

    fn answer(&self, values: Self::Row) -> Result<Covering, Refusal> {
        Ok(self.coverer.cover(&self.layout.answer(values)?)?)
    }

    fn is_brief(&self) -> bool {
        self.is_brief
    }
}

/// A method, planned for one codebook.
#[pyclass(frozen, module = "rscover._native")]
pub(crate) struct Quantizer(Arc<Planned>);

#[pymethods]
impl Quantizer {
    #[staticmethod]
    fn plan(
        py: Python<'_>,
        codebook: &Codebook,
        takes_matrices: bool,
        keywords: Keywords,
    ) -> PyResult<Self> {
        let (book, method) = (codebook.0.clone(), keywords.method()?);
        let layout = Layout { length: book.length(), rank: takes_matrices.then_some(book.rank()) };
        let is_brief = is_brief(&method, book.length() * book.rank() * book.rank());
        run(py, move || {
            Ok(Self(Arc::new(Planned { coverer: method.for_subspaces(&book)?, layout, is_brief })))
        })
    }

    /// Fills the bytes of each index, and its distance and whether that is proven, from zeros.
    fn apply(
        &self,
        channels: PyReadonlyArrayDyn<'_, Complex64>,
        mut indices: PyReadwriteArrayDyn<'_, u8>,
        mut numbers: PyReadwriteArrayDyn<'_, f64>,
        keep_going: bool,
        threads: Option<i64>,
    ) -> PyResult<()> {
        let width = indices.shape().last().copied().unwrap_or(0);
        let (indices, numbers) =
            (indices.as_slice_mut()?, numbers.as_slice_mut()?.as_chunks_mut().0);
        self.0.layout.run(&channels, (keep_going, threads), &self.0, |row, found| {
            numbers[row] = found.as_ref().map_or([-1.0, 0.0], |found| {
                [found.distance, u8::from(found.proven_nearest).into()]
            });
            let bytes = found.map(|found| found.index.to_bytes_le()).unwrap_or_default();
            indices[..(row + 1) * width]
                .iter_mut()
                .rev()
                .zip(bytes)
                .for_each(|(slot, byte)| *slot = byte);
        })
    }

    fn simulate(
        &self,
        py: Python<'_>,
        channels: &Channels,
        trials: Trials,
        threads: Option<i64>,
    ) -> PyResult<Stored> {
        let (planned, channels) = (self.0.clone(), channels.clone());
        Runner::new(py, threads)?.run(move |watch| {
            trials.measure(watch, |part| channels.average(&*planned.coverer, part))
        })
    }
}

/// The mean of the baseline's best setting within `bits`, and the bits that it takes.
#[pyfunction]
pub(crate) fn simulate_baseline(
    py: Python<'_>,
    name: String,
    array: [usize; 3],
    bits: usize,
    channels: &Channels,
    trials: Trials,
    threads: Option<i64>,
) -> PyResult<(Stored, f64)> {
    let all = [Baseline::Psk, Baseline::Dft, Baseline::Type1, Baseline::Type2];
    let channels = channels.clone();
    Runner::new(py, threads)?.run(move |watch| {
        let Some(baseline) = all.into_iter().find(|baseline| baseline.name() == name) else {
            return refuse(format_args!("{name:?} is not one of {:?}", all.map(Baseline::name)));
        };
        let pilot = Sampling::new(trials.0.min(Baseline::PILOT_TRIALS), trials.1);
        let setting = baseline.best_within(antenna_array(array)?, bits, |coverer| {
            channels.average(&OfLines(coverer), pilot)
        })?;
        let coverer = OfLines(setting.coverer());
        Ok((trials.measure(watch, |part| channels.average(&coverer, part))?, setting.bits))
    })
}
