//! Monte Carlo trials, for every space. Trial i draws from ChaCha stream i of the seed, so it does
//! not matter which thread or machine runs it.

use std::time::{Duration, Instant};

use gf::{Element, Field};
use rand::SeedableRng;
use rand::distr::{Distribution, Uniform};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::average::MAX_TRIALS;
use crate::covering::Covering;
use crate::error::check_range;
use crate::{Average, Error, Sample, Totals};

const PARTS_PER_THREAD: u64 = 128;
/// Steps start this small, and double while they take less than `STEP_TIME`. Fewer would leave threads idle.
const FIRST_STEP_PER_THREAD: u64 = 8;
const STEP_TIME: Duration = Duration::from_millis(250);

/// A range of seeded trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sampling {
    first: u64,
    trials: u64,
    seed: u64,
}

/// One trial's distance, in the run's units, and its punctures.
pub(crate) type Outcome = (u64, Option<usize>);

impl Sampling {
    /// The trials of a caller who names none: they pin a mean to 3% of its standard deviation.
    pub const DEFAULT_TRIALS: u64 = 1000;

    /// This many trials. A run refuses none, or more than 2^39.
    pub fn new(trials: u64, seed: u64) -> Self {
        Self { first: 0, trials, seed }
    }

    /// The number of trials.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// Part `number` of `count`, counted from 1. [`Average::merge`] over all parts gives the
    /// average of the whole, bit for bit.
    ///
    /// # Errors
    ///
    /// `count` is not from 1 to the number of trials, or `number` is not from 1 to `count`.
    pub fn shard(&self, number: u64, count: u64) -> Result<Self, Error> {
        self.check()?;
        check_range("the number of shards", count as f64, 1.0, self.trials as f64)?;
        check_range("the shard number", number as f64, 1.0, count as f64)?;
        let boundary =
            |part: u64| (u128::from(self.trials) * u128::from(part) / u128::from(count)) as u64;
        Ok(Self {
            first: self.first + boundary(number - 1),
            trials: boundary(number) - boundary(number - 1),
            seed: self.seed,
        })
    }

    /// The `average` of these trials, taken in steps of a fraction of a second. After each, `progress`
    /// gets the share that is done, and may end the run. The steps do not change the result.
    ///
    /// # Errors
    ///
    /// Those of `average` and `progress`.
    pub fn in_steps<E: From<Error>>(
        &self,
        average: impl Fn(Self) -> Result<Average, Error>,
        mut progress: impl FnMut(f64) -> Result<(), E>,
    ) -> Result<Average, E> {
        let mut size = FIRST_STEP_PER_THREAD * rayon::current_num_threads() as u64;
        let (mut first, mut total) = (self.first, None::<Average>);
        loop {
            let (step, start) =
                (Self { first, trials: size.min(self.end() - first), ..*self }, Instant::now());
            let part = average(step)?;
            let sum = total.map_or(Ok(part), |total| total.merge(&part))?;
            (first, total) = (step.end(), Some(sum));
            if first == self.end() {
                return Ok(sum);
            }
            progress((first - self.first) as f64 / self.trials as f64)?;
            size *= if start.elapsed() < STEP_TIME { 2 } else { 1 };
        }
    }

    /// The number after that of the last trial.
    pub(crate) fn end(&self) -> u64 {
        self.first + self.trials
    }

    fn check(&self) -> Result<(), Error> {
        check_range("trials", self.trials as f64, 1.0, MAX_TRIALS as f64)
    }

    /// Covers one word of this `length` in each trial. `draw` gets a word of zeros to fill.
    pub(crate) fn cover_words(
        &self,
        length: usize,
        draw: impl Fn(&mut ChaCha8Rng, &mut [Element]) -> Result<(), Error> + Sync,
        cover: impl Fn(&[Element], &mut Covering) -> Result<(), Error> + Sync,
    ) -> Result<Average, Error> {
        self.run(0, |_, rng, (word, found): &mut (Vec<Element>, Covering)| {
            word.clear();
            word.resize(length, Element::ZERO);
            draw(rng, word)?;
            cover(word, found)?;
            Ok((found.distance as u64, found.punctures))
        })
    }

    /// Runs the trials on all threads. Each gets its number, its stream, and `Buffers` that persist.
    pub(crate) fn run<Buffers: Default>(
        &self,
        fraction_bits: u32,
        trial: impl Fn(u64, &mut ChaCha8Rng, &mut Buffers) -> Result<Outcome, Error> + Sync,
    ) -> Result<Average, Error> {
        self.check()?;
        let key = ChaCha8Rng::seed_from_u64(self.seed).get_seed();
        let empty = || [Totals { fraction_bits, ..Totals::default() }, Totals::default()];
        // Many small parts keep every thread busy to the end, however uneven the trials.
        let parts = self.trials.min(PARTS_PER_THREAD * rayon::current_num_threads() as u64);
        let run_part = |number: usize| {
            let Self { first, trials, .. } = self.shard(number as u64, parts)?;
            let (mut totals, mut buffers) = (empty(), Buffers::default());
            for stream in first..first + trials {
                let mut rng = ChaCha8Rng::from_seed(key);
                rng.set_stream(stream);
                let (distance, punctures) = trial(stream, &mut rng, &mut buffers)?;
                totals[0].record(distance);
                punctures.inspect(|&punctures| totals[1].record(punctures as u64));
            }
            Ok::<_, Error>(totals)
        };
        let [distance, punctures] = (1..parts as usize + 1)
            .into_par_iter()
            .with_max_len(1)
            .map(run_part)
            .try_reduce(empty, |a, b| Ok([a[0].plus(b[0]), a[1].plus(b[1])]))?;
        let punctures =
            (punctures.trials > 0).then(|| Sample::from_totals(punctures)).transpose()?;
        Ok(Average { distance: Sample::from_totals(distance)?, punctures })
    }
}

pub(crate) fn uniform_words(
    field: &Field,
) -> impl Fn(&mut ChaCha8Rng, &mut [Element]) -> Result<(), Error> {
    let uniform = Uniform::new(0, field.order()).expect("a field has at least two elements");
    move |rng, word| {
        for symbol in word {
            *symbol = field.element(uniform.sample(rng).into())?;
        }
        Ok(())
    }
}
