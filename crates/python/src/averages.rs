//! Averages as the plain integers that Python stores.

use cover::{Average, Sample, Sampling, Totals};
use pyo3::prelude::*;

use crate::runner::{Refusal, Watch};

/// The fields of [`Totals`].
type Sums = (u64, u32, u128, u128);
/// Those of the distance, and of any punctures.
pub(crate) type Stored = (Sums, Option<Sums>);

/// The trials, the seed, and the shard's number and count.
#[derive(FromPyObject, Clone, Copy)]
pub(crate) struct Trials(pub(crate) u64, pub(crate) u64, (u64, u64));

impl Trials {
    pub(crate) fn measure(
        self,
        watch: &Watch,
        average: impl Fn(Sampling) -> Result<Average, cover::Error>,
    ) -> Result<Stored, Refusal> {
        let Self(trials, seed, (number, count)) = self;
        let sampling = Sampling::new(trials, seed).shard(number, count)?;
        sampling.in_steps(average, |share| watch.report(share)).map(store)
    }
}

pub(crate) fn store(average: Average) -> Stored {
    let sums = |sample: Sample| {
        let Totals { trials, fraction_bits, sum, sum_of_squares } = sample.totals();
        (trials, fraction_bits, sum, sum_of_squares)
    };
    (sums(average.distance), average.punctures.map(sums))
}

fn sample((trials, fraction_bits, sum, sum_of_squares): Sums) -> Result<Sample, Refusal> {
    Ok(Sample::from_totals(Totals { trials, fraction_bits, sum, sum_of_squares })?)
}

/// The mean, its standard error, and the mean square.
#[pyfunction]
pub(crate) fn statistics(sums: Sums) -> Result<(f64, Option<f64>, f64), Refusal> {
    sample(sums).map(|sample| (sample.mean(), sample.standard_error(), sample.mean_square()))
}

#[pyfunction]
pub(crate) fn merge(first: Stored, second: Stored) -> Result<Stored, Refusal> {
    let average = |(distance, punctures): Stored| -> Result<_, Refusal> {
        Ok(Average::new(sample(distance)?, punctures.map(sample).transpose()?))
    };
    Ok(store(average(first)?.merge(&average(second)?)?))
}
