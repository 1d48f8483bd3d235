//! Covering lines of C^n with a codebook, under the chordal distance.

mod baselines;
mod nearest;
mod puncturing;
mod search;
mod training;

pub use baselines::{Baseline, BaselineSetting, PhaseShiftKeying};
use gf::Element;
use grassmann::internal::BlockCode;
use grassmann::{BigUint, Line, Source};
pub use nearest::Nearest;
pub use puncturing::Puncturing;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
pub use search::Search;
pub(crate) use search::TreeFamilySearch;
pub use training::{Trained, Training};

use crate::average::CHORDAL_FRACTION_BITS;
use crate::error::check_range;
use crate::trials::Outcome;
use crate::{Average, Error, Sampling};

/// A codebook's line near a given line.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Covering {
    /// The line's index: what a receiver feeds back.
    pub index: BigUint,
    /// The chordal distance, exactly as [`Line::distance`] gives it from the codebook's line.
    pub distance: f64,
    /// Whether no line of the codebook is nearer. `false` means not known.
    pub proven_nearest: bool,
}

impl Covering {
    fn of_symbols(code: &BlockCode, symbols: &[Element], line: &Line) -> Result<Self, Error> {
        let index = code.index_of(symbols).expect("coverers only form codewords");
        Ok(Self { index, distance: code.line_of(symbols)?.distance(line)?, proven_nearest: false })
    }
}

/// A way to find a near line of one codebook for any line.
pub trait Coverer: Send + Sync {
    /// The number of coordinates, n.
    fn length(&self) -> usize;

    /// Covers `line`.
    ///
    /// # Errors
    ///
    /// The line does not have n coordinates.
    fn cover(&self, line: &Line) -> Result<Covering, Error>;

    /// Covers `lines` on all threads, and returns the results in their order.
    fn cover_all(&self, lines: &[Line]) -> Vec<Result<Covering, Error>> {
        lines.par_iter().map(|line| self.cover(line)).collect()
    }
}

fn check_length(expected: usize, line: &Line) -> Result<(), Error> {
    match line.length() {
        found if found == expected => Ok(()),
        found => Err(grassmann::Error::WrongLength { what: "coordinates", expected, found }.into()),
    }
}

/// The mean distance that `coverer` reaches on uniform (Rayleigh) lines. It covers one line a
/// trial, on all threads, in constant memory.
///
/// # Errors
///
/// The number of trials is out of range, or the coverer fails.
pub fn average_radius(
    coverer: &(impl Coverer + ?Sized),
    sampling: Sampling,
) -> Result<Average, Error> {
    average_radius_under(coverer, sampling, |rng| Ok(Source::RAYLEIGH.draw(coverer.length(), rng)?))
}

/// [`average_radius`] under the caller's distribution: `draw` gets the trial's own random stream.
///
/// # Errors
///
/// As [`average_radius`], or `draw` fails.
pub fn average_radius_under(
    coverer: &(impl Coverer + ?Sized),
    sampling: Sampling,
    draw: impl Fn(&mut ChaCha8Rng) -> Result<Line, Error> + Sync,
) -> Result<Average, Error> {
    sampling.run(CHORDAL_FRACTION_BITS, |_, rng, (): &mut ()| outcome(coverer, &draw(rng)?))
}

/// [`average_radius`] over the caller's own `lines`: trial i covers line i, so the run shards and
/// merges like any other.
///
/// # Errors
///
/// As [`average_radius`], or there are more trials than lines.
pub fn average_radius_over(
    coverer: &(impl Coverer + ?Sized),
    sampling: Sampling,
    lines: &[Line],
) -> Result<Average, Error> {
    check_range("trials", sampling.end() as f64, 1.0, lines.len() as f64)?;
    sampling.run(CHORDAL_FRACTION_BITS, |trial, _, (): &mut ()| {
        outcome(coverer, &lines[trial as usize])
    })
}

fn outcome(coverer: &(impl Coverer + ?Sized), line: &Line) -> Result<Outcome, Error> {
    let distance = coverer.cover(line)?.distance;
    check_range("a coverer's distance", distance, 0.0, 1.0)?;
    Ok(((distance * (1u64 << CHORDAL_FRACTION_BITS) as f64).round() as u64, None))
}

/// The mean power that beamforming along the lines found loses to perfect feedback, in decibels:
/// -10 log10(1 - mean squared distance).
pub fn beamforming_loss(average: &Average) -> f64 {
    10.0 * libm::log10(1.0 / (1.0 - average.distance.mean_square()).max(0.0))
}
