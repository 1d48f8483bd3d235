//! Covering words of GF(q)^n with a GRS code, under the Hamming distance.

mod coset_leaders;
mod exact;
mod guessing;
mod nearest;
mod puncturing;
mod search;
mod sliding;

pub use coset_leaders::{check_coset_leaders, coset_leader_weights};
pub use exact::{Distribution, ExactAverage, check_exact_average, exact_average_radius};
use gf::Element;
pub use nearest::Nearest;
pub use num_rational::Ratio;
pub use puncturing::Puncturing;
use rand::distr::{Distribution as _, Uniform};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rs::{Candidate, GrsCode};
pub use search::Search;

use crate::{Average, Error, Sampling};

/// A codeword near a word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Covering {
    /// The k coefficients, constant term first; in a systematic code, the first k symbols.
    pub message: Vec<Element>,
    /// The encoded message.
    pub codeword: Vec<Element>,
    /// The Hamming distance to the word: at most n - k.
    pub distance: usize,
    /// How many positions Algorithm 1 punctured; `None` for other coverers.
    pub punctures: Option<usize>,
    /// Whether no codeword is nearer. `false` means not known.
    pub proven_nearest: bool,
}

impl Covering {
    fn new(
        Candidate { message, codeword, distance, .. }: Candidate,
        punctures: Option<usize>,
        proven_nearest: bool,
    ) -> Self {
        Self { message, codeword, distance, punctures, proven_nearest }
    }
}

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
    let field = coverer.code().field();
    let uniform = Uniform::new(0, field.order()).expect("a field has at least two elements");
    average_radius_under(coverer, sampling, |rng, word| {
        for symbol in word {
            *symbol = field.element(uniform.sample(rng).into())?;
        }
        Ok(())
    })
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
    sampling.run(0, |_, rng, (word, found): &mut (Vec<Element>, Covering)| {
        word.clear();
        word.resize(coverer.code().length(), Element::ZERO);
        draw(rng, word)?;
        coverer.cover_into(word, found)?;
        Ok((found.distance as u64, found.punctures))
    })
}
