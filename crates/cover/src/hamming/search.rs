//! The anytime coverer for words.
//!
//! It starts from Algorithm 1 and slides through information sets. As soon as the complete list
//! just inside its best distance is affordable, it computes that list and stops with a proof.
//! The walk does not depend on the budget, and the list is optimal, so more effort is never worse.

use gf::Element;
use gf::kernel::{Kernel, KernelUser};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rs::{BerlekampWelch, Decoder, DecodingMethod, GrsCode, GuruswamiSudan};

use super::sliding::Slide;
use super::{Coverer, Covering, Puncturing};
use crate::{Effort, Error};

/// The default budget in operations, as a constant and a part for each position.
const BASE_OPERATIONS: f64 = 150_000.0;
const OPERATIONS_PER_POSITION: f64 = 3_500.0;
/// A proof waits until sliding, which may shrink its radius, has spent this share of its cost.
const PATIENCE: f64 = 0.2;

/// The best codeword within an effort budget: never worse than [`Puncturing`] with Berlekamp-Welch.
///
/// A word costs O(n^2) to start, and then O(n) for each unit of effort.
#[derive(Debug)]
pub struct Search {
    start: Puncturing,
    /// The affordable list decoders and their costs, for the radii just above the unique one.
    provers: Vec<(f64, Box<dyn Decoder>)>,
    budget: f64,
    seed: u64,
}

impl Search {
    /// Plans a search with seed 0.
    ///
    /// # Errors
    ///
    /// None at present: every code can be searched.
    pub fn new(code: &GrsCode, effort: Effort) -> Result<Self, Error> {
        let budget =
            effort.operations(BASE_OPERATIONS + OPERATIONS_PER_POSITION * code.length() as f64);
        let prover = |radius| {
            let method = GuruswamiSudan::with_radius(radius);
            let cost =
                method.explain(code, 0).ok().filter(|plan| plan.operations <= budget)?.operations;
            Some((cost, method.plan(code).ok()?))
        };
        let provers = (code.redundancy() / 2 + 1..code.redundancy()).map_while(prover).collect();
        Ok(Self { start: Puncturing::new(code, BerlekampWelch)?, provers, budget, seed: 0 })
    }

    /// Seeds the walk. Every word gets the same walk, so its result does not depend on the others.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

impl Coverer for Search {
    fn code(&self) -> &GrsCode {
        self.start.code()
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
        let mut slide = Slide::new(kernel, code, word, found);
        let mut spent = 0.0;
        let proven_nearest = loop {
            // Algorithm 1 has already ruled out the unique radius.
            let Some(rung) = slide.best_distance.checked_sub(code.redundancy() / 2 + 2) else {
                break true;
            };
            let is_due =
                |(cost, _): &&(f64, _)| (PATIENCE * cost..=search.budget - cost).contains(&spent);
            if let Some((_, prover)) = search.provers.get(rung).filter(is_due) {
                let Some(nearest) = prover.decode(word)?.into_iter().next() else { break true };
                *found = Covering::new(nearest, None, true);
                return Ok(());
            }
            if spent >= search.budget {
                break false;
            }
            spent += slide.advance(&mut rng);
        };
        if slide.best_distance < found.distance {
            *found = Covering::new(code.interpolate(word, &slide.best_set)?, None, false);
        }
        found.proven_nearest = proven_nearest;
        Ok(())
    }
}
