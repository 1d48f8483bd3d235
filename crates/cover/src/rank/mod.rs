//! Covering words of GF(p^m)^n with a Gabidulin code, under the rank of their difference over GF(p).
//!
//! Puncturing is a change of basis over GF(p), and then dropping positions. Each one dropped adds at
//! most 1 to a rank, so a word that decodes at length k + 2g gains g on n - k.

mod nearest;
mod puncturing;
mod search;

use gf::Element;
pub use nearest::Nearest;
pub use puncturing::Puncturing;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rs::{GabidulinCode, RankInterpolation};
pub use search::Search;

use crate::exact::{self, Cosets};
pub use crate::exact::{Distribution, ExactAverage};
pub use crate::hamming::Covering;
use crate::trials::uniform_words;
use crate::{Average, Error, Sampling};

/// A way to find a near codeword of one code for any word.
pub trait Coverer: Send + Sync {
    /// The code.
    fn code(&self) -> &GabidulinCode;

    /// Covers `word`.
    ///
    /// # Errors
    ///
    /// The word is not n elements of the field, or it needs a search that would not finish.
    fn cover(&self, word: &[Element]) -> Result<Covering, Error>;

    /// About the operations that a uniform word takes, if that is known.
    #[doc(hidden)]
    fn operations(&self) -> Option<f64> {
        None
    }

    /// Covers `words` on all threads, and returns the results in their order.
    fn cover_all(&self, words: &[Vec<Element>]) -> Vec<Result<Covering, Error>> {
        words.par_iter().map(|word| self.cover(word)).collect()
    }
}

fn start<'a>(code: &'a GabidulinCode, word: &[Element]) -> Result<RankInterpolation<'a>, Error> {
    code.check_word(word)?;
    Ok(RankInterpolation::new(
        code,
        code.points().iter().zip(word).map(|(&point, &symbol)| [point, symbol]),
    ))
}

/// The operations of one decoding.
fn decoding_cost(code: &GabidulinCode) -> f64 {
    (8 * code.length() * code.length()) as f64
}

/// The mean distance that `coverer` reaches on uniform words. It covers one word a trial, on all
/// threads, in constant memory.
///
/// # Errors
///
/// The number of trials is out of range, or the coverer fails.
pub fn average_radius(
    coverer: &(impl Coverer + ?Sized),
    sampling: Sampling,
) -> Result<Average, Error> {
    average_radius_under(coverer, sampling, uniform_words(coverer.code().field()))
}

/// [`average_radius`] under the caller's distribution: `draw` gets the trial's own random stream
/// and a word of zeros to fill.
///
/// # Errors
///
/// As [`average_radius`], or `draw` fails.
pub fn average_radius_under(
    coverer: &(impl Coverer + ?Sized),
    sampling: Sampling,
    draw: impl Fn(&mut ChaCha8Rng, &mut [Element]) -> Result<(), Error> + Sync,
) -> Result<Average, Error> {
    sampling.cover_words(coverer.code().length(), draw, |word, found| {
        coverer.cover(word).map(|new| *found = new)
    })
}

fn cosets(code: &GabidulinCode) -> Cosets<'_> {
    Cosets { field: code.field(), length: code.length(), dimension: code.dimension() }
}

/// The exact result of `coverer` on uniform words, as [`hamming::exact_average_radius`] gives it.
///
/// # Errors
///
/// As that.
///
/// [`hamming::exact_average_radius`]: crate::hamming::exact_average_radius
pub fn exact_average_radius(coverer: &(impl Coverer + ?Sized)) -> Result<ExactAverage, Error> {
    check_exact_average(coverer)?;
    exact::cover_all(cosets(coverer.code()), |word, found| {
        coverer.cover(word).map(|new| *found = new)
    })
}

/// Refuses at once what [`exact_average_radius`] would refuse.
///
/// # Errors
///
/// The work is past its limits.
pub fn check_exact_average(coverer: &(impl Coverer + ?Sized)) -> Result<(), Error> {
    cosets(coverer.code()).check(coverer.operations())
}
