//! Nearest-codeword decoding: the subset searches at growing radii, until one finds a codeword.

use std::sync::OnceLock;

use gf::Element;

use crate::plan::Shape;
use crate::{Candidate, Decoder, DecodingMethod, Engine, Error, GrsCode, Plan};

/// A radius with this many codewords on average is all but certain to hold one.
const CERTAIN_LIST_SIZE: f64 = 20.0;

/// Finds one provably nearest codeword, the first in the order of [`Candidate::nearer`].
///
/// The cost is exponential in how far that codeword lies beyond the unique radius. A code is
/// refused when a uniform word would be past the work limit.
#[derive(Clone, Copy, Debug, Default)]
pub struct NearestCodeword;

impl DecodingMethod for NearestCodeword {
    fn plan(&self, code: &GrsCode) -> Result<Box<dyn Decoder>, Error> {
        let decoder = NearestDecoder {
            code: code.clone(),
            ladders: vec![OnceLock::new(); code.redundancy() + 1],
        };
        decoder.ladder(0)?;
        Ok(Box::new(decoder))
    }
}

/// The plans for each radius from the unique one to n - k - 1, or up to a first refusal.
type Ladder = Vec<Result<Plan, Error>>;

#[derive(Debug)]
struct NearestDecoder {
    code: GrsCode,
    /// One for each number of erasures, made at first use.
    ladders: Vec<OnceLock<Result<Ladder, Error>>>,
}

impl NearestDecoder {
    fn ladder(&self, erasures: usize) -> Result<&Ladder, Error> {
        let shape = Shape::new(&self.code, erasures)?;
        self.ladders[erasures].get_or_init(|| build_ladder(shape)).as_ref().map_err(Error::clone)
    }
}

fn build_ladder(shape: Shape) -> Result<Ladder, Error> {
    let (mut ladder, mut is_likely) = (Vec::new(), true);
    for radius in shape.redundancy() / 2..shape.redundancy() {
        match shape.plan(radius, &[Engine::ErrorSets, Engine::InformationSets], None) {
            Ok(plan) => ladder.push(Ok(plan)),
            Err(refusal) if is_likely => return Err(refusal),
            Err(refusal) => {
                ladder.push(Err(refusal));
                break;
            }
        }
        is_likely &= shape.mean_list_size(radius) < CERTAIN_LIST_SIZE;
    }
    Ok(ladder)
}

impl Decoder for NearestDecoder {
    fn decode_with_erasures(
        &self,
        word: &[Element],
        erasures: &[usize],
    ) -> Result<Vec<Candidate>, Error> {
        let kept = self.code.kept_positions(word, erasures)?;
        Ok(vec![self.code.engines().nearest(word, &kept, self.ladder(erasures.len())?)?])
    }

    fn work(&self, erasures: usize) -> Option<(f64, f64)> {
        let (shape, mut chance_to_come) = (Shape::new(&self.code, erasures).ok()?, 1.0);
        let cost = |plan: &Plan| {
            let cost = chance_to_come * plan.operations;
            chance_to_come *= libm::exp(-shape.mean_list_size(plan.radius));
            cost
        };
        Some((self.ladder(erasures).ok()?.iter().flatten().map(cost).sum(), 1.0))
    }
}
