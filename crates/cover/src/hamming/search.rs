//! The anytime coverer for words.
//!
//! It starts from Algorithm 1. For each further gain it slides through information sets or guesses
//! errors, whichever is likelier to succeed for each operation. As soon as the complete list just
//! inside its best distance is affordable, it computes that list and stops with a proof.
//! The walk does not depend on the budget, and the list is optimal, so more effort is never worse.

use std::sync::OnceLock;

use gf::Element;
use gf::kernel::{Kernel, KernelUser};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rs::{BerlekampWelch, Decoder, DecodingMethod, GrsCode, GuruswamiSudan};

use super::guessing::{Guess, Round};
use super::sliding::{Slide, prospect};
use super::{Coverer, Covering, Puncturing};
use crate::{Effort, Error};

/// The default budget in operations, as a constant and a part for each position.
const BASE_OPERATIONS: f64 = 150_000.0;
const OPERATIONS_PER_POSITION: f64 = 3_500.0;
/// A proof waits until the walk, which may shrink its radius, has spent this share of its cost.
const PATIENCE: f64 = 0.2;

/// The best codeword within an effort budget: never worse than [`Puncturing`] with Berlekamp-Welch.
///
/// A word costs O(n^2) to start, and then O(n) for each unit of effort.
#[derive(Debug)]
pub struct Search {
    start: Puncturing,
    /// For each radius above the unique one, planned when a word first comes to it.
    rungs: Vec<OnceLock<Box<Rung>>>,
    budget: f64,
    seed: u64,
}

/// The ways to find a codeword within one radius.
#[derive(Debug)]
struct Rung {
    /// The list decoder and its cost, if it is affordable.
    prover: Option<(f64, Box<dyn Decoder>)>,
    /// The round of guessing, if that beats sliding.
    guessing: Option<Round>,
}

fn default_budget(code: &GrsCode) -> f64 {
    BASE_OPERATIONS + OPERATIONS_PER_POSITION * code.length() as f64
}

impl Search {
    /// Plans a search with seed 0.
    ///
    /// # Errors
    ///
    /// The code is so long that the start would not finish.
    pub fn new(code: &GrsCode, effort: Effort) -> Result<Self, Error> {
        Ok(Self {
            start: Puncturing::new(code, BerlekampWelch)?,
            rungs: (code.redundancy() / 2 + 1..code.redundancy())
                .map(|_| OnceLock::new())
                .collect(),
            budget: effort.operations(default_budget(code)),
            seed: 0,
        })
    }

    /// Seeds the walk. Every word gets the same walk, so its result does not depend on the others.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// `None` within the unique radius, which Algorithm 1 has ruled out.
    fn rung(&self, radius: usize) -> Option<&Rung> {
        let code = self.code();
        let plan = || {
            let (method, gain) = (GuruswamiSudan::with_radius(radius), code.redundancy() - radius);
            let cost = method
                .explain(code, 0)
                .ok()
                .map(|plan| plan.operations)
                .filter(|&cost| cost <= self.budget);
            let worth = |(operations, ln_chance): (f64, f64)| ln_chance - libm::log(operations);
            let is_better = |round: &Round| {
                round.operations <= default_budget(code)
                    && worth((round.operations, round.ln_chance)) > worth(prospect(code, gain))
            };
            Box::new(Rung {
                prover: cost.and_then(|cost| Some((cost, method.plan(code).ok()?))),
                guessing: Round::new(code, gain).filter(is_better),
            })
        };
        Some(self.rungs.get(radius.checked_sub(code.redundancy() / 2 + 1)?)?.get_or_init(plan))
    }
}

impl Coverer for Search {
    fn code(&self) -> &GrsCode {
        self.start.code()
    }

    fn operations(&self) -> Option<f64> {
        // A typical word ends with the proof that nothing lies at the last radius that is likely empty.
        let provers = (self.code().redundancy() / 2 + 1..)
            .map_while(|radius| self.rung(radius)?.prover.as_ref()?.1.work(0));
        let proof = provers.filter(|&(_, mean_list)| mean_list >= 1.0).map(|(cost, _)| cost).next();
        Some(
            self.start.operations()?
                + proof.unwrap_or(if self.rungs.is_empty() { 0.0 } else { self.budget }),
        )
    }

    fn cover_into(&self, word: &[Element], found: &mut Covering) -> Result<(), Error> {
        self.start.cover_into(word, found)?;
        found.punctures = None;
        if found.proven_nearest {
            return Ok(());
        }
        self.code().field().with_kernel(Improvement { search: self, word, found })
    }
}

struct Improvement<'a> {
    search: &'a Search,
    word: &'a [Element],
    found: &'a mut Covering,
}

impl KernelUser for Improvement<'_> {
    type Output = Result<(), Error>;

    fn run<K: Kernel>(self, kernel: &K) -> Result<(), Error> {
        let Self { search, word, found } = self;
        let code = search.code();
        let mut rng = ChaCha8Rng::seed_from_u64(search.seed);
        let (mut slide, mut guess) = (None, None);
        // The best distance so far, and an information set of its codeword unless that is `found`.
        let (mut distance, mut agreeing, mut spent) = (found.distance, Vec::new(), 0.0);
        let proven_nearest = loop {
            let Some(rung) = distance.checked_sub(1).and_then(|radius| search.rung(radius)) else {
                break true;
            };
            let is_due =
                |(cost, _): &&(f64, _)| (PATIENCE * cost..=search.budget - cost).contains(&spent);
            if let Some((_, prover)) = rung.prover.as_ref().filter(is_due) {
                let Some(nearest) = prover.decode(word)?.into_iter().next() else { break true };
                *found = Covering::new(nearest, None, true);
                return Ok(());
            }
            if spent >= search.budget {
                break false;
            }
            if let Some(round) = rung.guessing {
                if guess.is_none() {
                    guess = Some(Guess::new(kernel, code, &code.syndromes(word)?));
                }
                spent += round.operations;
                if let Some(errors) =
                    guess.as_mut().and_then(|guess| guess.advance(round, &mut rng))
                {
                    // Some of those positions may agree by chance, so the distance is counted.
                    let mut filled = BerlekampWelch
                        .plan(code)?
                        .decode_with_erasures(word, &errors)?
                        .swap_remove(0);
                    filled.compare(word, 0..word.len());
                    (distance, agreeing) = (filled.distance, Vec::new());
                    *found = Covering::new(filled, None, false);
                }
            } else {
                let slide = slide.get_or_insert_with(|| Slide::new(kernel, code, word, found));
                slide.best_distance = distance;
                spent += slide.advance(&mut rng);
                if slide.best_distance < distance {
                    (distance, agreeing) = (slide.best_distance, slide.best_set.to_vec());
                }
            }
        };
        if !agreeing.is_empty() {
            *found = Covering::new(code.interpolate(word, &agreeing)?, None, false);
        }
        found.proven_nearest = proven_nearest;
        Ok(())
    }
}
