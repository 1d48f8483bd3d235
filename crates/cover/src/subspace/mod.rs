//! Covering subspaces of C^n with a codebook, under the chordal distance: the root of the summed squared
//! sines of the principal angles. At rank 1 every result is that of [`chordal`].

mod givens;
mod nearest;
mod search;

use std::ops::Deref;

pub use givens::Givens;
use grassmann::internal::{inner_product, left_singular};
use grassmann::{BigUint, Complex64, Source, Subspace};
pub use nearest::Nearest;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
pub use search::Search;

use crate::average::CHORDAL_FRACTION_BITS;
use crate::chordal::Coverer as _;
pub use crate::chordal::Covering;
use crate::error::check_range;
use crate::trials::Outcome;
use crate::{Average, Error, Sampling, chordal};

/// A way to find a near subspace of one codebook for any subspace.
pub trait Coverer: Send + Sync {
    /// The number of coordinates n, and the rank m.
    fn shape(&self) -> (usize, usize);

    /// Covers `subspace`. The result does not depend on its basis, beyond rounding.
    ///
    /// # Errors
    ///
    /// It has another length or rank.
    fn cover(&self, subspace: &Subspace) -> Result<Covering, Error>;

    /// Covers `subspaces` on all threads, and returns the results in their order.
    fn cover_all(&self, subspaces: &[Subspace]) -> Vec<Result<Covering, Error>> {
        subspaces.par_iter().map(|subspace| self.cover(subspace)).collect()
    }
}

/// A pointer to any coverer of lines, as a coverer of subspaces of rank 1.
#[derive(Debug)]
pub struct OfLines<P>(pub P);

impl<P: Deref<Target: chordal::Coverer> + Send + Sync> Coverer for OfLines<P> {
    fn shape(&self) -> (usize, usize) {
        (self.0.length(), 1)
    }

    fn cover(&self, subspace: &Subspace) -> Result<Covering, Error> {
        check_shape(self.shape(), subspace)?;
        self.0.cover(&subspace.basis()[0])
    }
}

pub(crate) fn check_shape(
    (length, rank): (usize, usize),
    subspace: &Subspace,
) -> Result<(), Error> {
    let sizes =
        [("coordinates", length, subspace.length()), ("basis vectors", rank, subspace.rank())];
    let wrong = sizes.into_iter().find(|(_, expected, found)| expected != found);
    wrong.map_or(Ok(()), |(what, expected, found)| {
        Err(grassmann::Error::WrongLength { what, expected, found }.into())
    })
}

/// The mean distance that `coverer` reaches on uniform subspaces. It covers one a trial, on all
/// threads, in constant memory.
///
/// # Errors
///
/// The number of trials is out of range, or the coverer fails.
pub fn average_radius(
    coverer: &(impl Coverer + ?Sized),
    sampling: Sampling,
) -> Result<Average, Error> {
    average_radius_from(coverer, sampling, Source::RAYLEIGH)
}

/// [`average_radius`] on the subspaces of `source`.
///
/// # Errors
///
/// As [`average_radius`], or the source has another length.
pub fn average_radius_from(
    coverer: &(impl Coverer + ?Sized),
    sampling: Sampling,
    source: Source,
) -> Result<Average, Error> {
    let (length, rank) = coverer.shape();
    average_radius_under(coverer, sampling, |rng| Ok(source.draw_subspace(length, rank, rng)?))
}

/// [`average_radius`] under the caller's distribution: `draw` gets the trial's own random stream.
///
/// # Errors
///
/// As [`average_radius`], or `draw` fails.
pub fn average_radius_under(
    coverer: &(impl Coverer + ?Sized),
    sampling: Sampling,
    draw: impl Fn(&mut ChaCha8Rng) -> Result<Subspace, Error> + Sync,
) -> Result<Average, Error> {
    sampling.run(fraction_bits(coverer), |_, rng, (): &mut ()| outcome(coverer, &draw(rng)?))
}

/// [`average_radius`] over the caller's own `subspaces`: trial i covers subspace i.
///
/// # Errors
///
/// As [`average_radius`], or there are more trials than subspaces.
pub fn average_radius_over(
    coverer: &(impl Coverer + ?Sized),
    sampling: Sampling,
    subspaces: &[Subspace],
) -> Result<Average, Error> {
    check_range("trials", sampling.end() as f64, 1.0, subspaces.len() as f64)?;
    sampling.run(fraction_bits(coverer), |trial, _, (): &mut ()| {
        outcome(coverer, &subspaces[trial as usize])
    })
}

/// A distance is at most the root of the rank.
fn fraction_bits(coverer: &(impl Coverer + ?Sized)) -> u32 {
    CHORDAL_FRACTION_BITS - coverer.shape().1.next_power_of_two().ilog2().div_ceil(2)
}

fn outcome(coverer: &(impl Coverer + ?Sized), subspace: &Subspace) -> Result<Outcome, Error> {
    let (distance, unit) =
        (coverer.cover(subspace)?.distance, (1u64 << fraction_bits(coverer)) as f64);
    check_range("a coverer's distance", distance, 0.0, (subspace.rank() as f64).sqrt() + 1e-9)?;
    Ok(((distance * unit).round().min((1u64 << CHORDAL_FRACTION_BITS) as f64) as u64, None))
}

/// The mean rate, in bit/s/Hz, that is lost to perfect feedback on an n by m Rayleigh channel, with the
/// power `snr` over the noise shared equally by m streams. `precoder` gives the subspace of an index.
///
/// # Errors
///
/// As [`average_radius`], or `precoder` fails, or `snr` is not from 0 to 1e6.
pub fn rate_loss(
    coverer: &(impl Coverer + ?Sized),
    precoder: impl Fn(&BigUint) -> Result<Subspace, Error> + Sync,
    snr: f64,
    sampling: Sampling,
) -> Result<crate::Sample, Error> {
    /// No loss reaches 2^16.
    const FRACTION_BITS: u32 = CHORDAL_FRACTION_BITS - 16;

    check_range("the signal-to-noise ratio", snr, 0.0, 1e6)?;
    let (length, rank) = coverer.shape();
    let rate = |columns| {
        left_singular(columns)
            .iter()
            .map(|singular| libm::log2(1.0 + snr / rank as f64 * singular.value * singular.value))
            .sum::<f64>()
    };
    let average = sampling.run(FRACTION_BITS, |_, rng, (): &mut ()| {
        let channel = Vec::from_iter(
            (0..rank)
                .map(|_| Vec::from_iter((0..length).map(|_| grassmann::internal::normal(rng)))),
        );
        let sent = precoder(&coverer.cover(&Subspace::new(&channel)?)?.index)?;
        let through = |column: &Vec<Complex64>| {
            sent.basis().iter().map(|line| inner_product(line.unit_vector(), column)).collect()
        };
        let kept = rate(channel.iter().map(through).collect());
        Ok((((rate(channel) - kept) * (1u64 << FRACTION_BITS) as f64).round() as u64, None))
    })?;
    Ok(average.distance)
}
