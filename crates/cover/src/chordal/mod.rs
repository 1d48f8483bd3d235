//! Covering lines of C^n with a codebook, under the chordal distance.

mod nearest;
mod psk;
mod puncturing;
mod search;

use gf::Element;
use grassmann::{BigUint, Codebook, Line, Source};
pub use nearest::Nearest;
pub use psk::PhaseShiftKeying;
pub use puncturing::Puncturing;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
pub use search::Search;

use crate::sample::CHORDAL_FRACTION_BITS;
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
    fn of_symbols(codebook: &Codebook, symbols: &[Element], line: &Line) -> Result<Self, Error> {
        let index = codebook.index_of(symbols).expect("coverers only form codewords");
        Ok(Self {
            index,
            distance: codebook.line_of(symbols)?.distance(line)?,
            proven_nearest: false,
        })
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
    sampling.run(CHORDAL_FRACTION_BITS, |rng, (): &mut ()| {
        let distance = coverer.cover(&draw(rng)?)?.distance;
        crate::error::check_range("a coverer's distance", distance, 0.0, 1.0)?;
        Ok(((distance * (1u64 << CHORDAL_FRACTION_BITS) as f64).round() as u64, None))
    })
}

/// The mean power that beamforming along the lines found loses to perfect feedback, in decibels:
/// -10 log10(1 - mean squared distance).
pub fn beamforming_loss(average: &Average) -> f64 {
    10.0 * libm::log10(1.0 / (1.0 - average.distance.mean_square()).max(0.0))
}
