//! Covering words of GF(q)^n with a GRS code, under the Hamming distance.

mod coset_leaders;
mod guessing;
mod nearest;
mod puncturing;
mod search;
mod sliding;

pub use coset_leaders::{check_coset_leaders, coset_leader_weights};
use gf::Element;
pub use nearest::Nearest;
pub use num_rational::Ratio;
pub use puncturing::Puncturing;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rs::GrsCode;
pub use search::Search;

pub use crate::covering::Covering;
use crate::exact::{self, Cosets};
pub use crate::exact::{Distribution, ExactAverage};
use crate::trials::uniform_words;
use crate::{Average, Error, Sampling};

/// A way to find a near codeword of one code for any word.
pub trait Coverer: Send + Sync {
    /// The code.
    fn code(&self) -> &GrsCode;

    /// About the operations that a uniform word takes, if that is known.
    #[doc(hidden)]
    fn operations(&self) -> Option<f64> {
        None
    }

    /// Covers `word`, reusing the memory of `found`.
    ///
    /// # Errors
    ///
    /// The word is not n elements of the field, or it needs a search that would not finish.
    fn cover_into(&self, word: &[Element], found: &mut Covering) -> Result<(), Error>;

    /// Covers `word`.
    ///
    /// # Errors
    ///
    /// As [`Coverer::cover_into`].
    fn cover(&self, word: &[Element]) -> Result<Covering, Error> {
        let mut found = Covering::default();
        self.cover_into(word, &mut found)?;
        Ok(found)
    }

    /// Covers `words` on all threads, and returns the results in their order.
    fn cover_all(&self, words: &[Vec<Element>]) -> Vec<Result<Covering, Error>> {
        words.par_iter().map(|word| self.cover(word)).collect()
    }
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
    sampling
        .cover_words(coverer.code().length(), draw, |word, found| coverer.cover_into(word, found))
}

fn cosets(code: &GrsCode) -> Cosets<'_> {
    Cosets { field: code.field(), length: code.length(), dimension: code.dimension() }
}

/// The exact result of `coverer` on uniform words. It covers q^(n-k) / (q - 1) words, on all threads.
///
/// Adding a codeword to the word, or scaling it, must not change the coverer's distance or
/// punctures. That holds for every coverer and decoder of this workspace. For the nearest
/// codeword, [`coset_leader_weights`] is faster.
///
/// # Errors
///
/// q^(n-k) is above 2^30, the number of words times n^2 is above 2^40, their operations are above
/// 2^42, or the coverer fails.
pub fn exact_average_radius(coverer: &(impl Coverer + ?Sized)) -> Result<ExactAverage, Error> {
    check_exact_average(coverer)?;
    exact::cover_all(cosets(coverer.code()), |word, found| coverer.cover_into(word, found))
}

/// Refuses at once what [`exact_average_radius`] would refuse.
///
/// # Errors
///
/// The work is past its limits.
pub fn check_exact_average(coverer: &(impl Coverer + ?Sized)) -> Result<(), Error> {
    cosets(coverer.code()).check(coverer.operations())
}
