//! The anytime coverer for lines.
//!
//! A line is near a codeword c when y is near g c for some complex gain g. For a fixed g that is a
//! sum of one cost for each position, so each block can be searched on its own. The search guesses
//! gains in a fixed order, judges what they find by the true chordal distance, and stops when its
//! budget is spent. The order does not depend on the budget, so more effort is never worse.

mod block;
mod gains;
mod kernel;
mod patterns;
mod systematic;

use gf::Element;
use gf::kernel::{Kernel, KernelUser};
use grassmann::{Codebook, Complex64, Line};

use self::block::{Alphabet, BlockSearch, Workspace};
use self::gains::{Gains, Guess};
use super::nearest::coordinates;
use super::{Coverer, Covering, Nearest, check_length};
use crate::{Effort, Error};

/// The default budget in operations, for each coordinate. Short codes get the budget of n = 16.
const OPERATIONS_PER_COORDINATE: f64 = 7_000.0;
const MAX_SYMBOLS: u32 = 1 << 16;
const MAX_TABLE_ENTRIES: usize = 1 << 22;
/// A candidate must win by more than rounding, so that the scale of the input cannot decide a tie.
const WINNING_RATIO: f64 = 1.0 + 1e-12;

/// The best line within an effort budget, for every family. It uses amplitudes, and scaling the
/// input by a complex number does not change its result.
///
/// A line costs O(n) for each unit of effort. A codebook that the budget can search whole is
/// searched whole.
#[derive(Debug)]
pub struct Search {
    codebook: Codebook,
    strategy: Strategy,
}

#[derive(Debug)]
enum Strategy {
    Whole(Nearest),
    ByGain(GainSearch),
}

#[derive(Debug)]
struct GainSearch {
    alphabet: Alphabet,
    gains: Gains,
    budget: f64,
}

impl Search {
    /// Plans a search, in O(q) or by listing a small codebook.
    ///
    /// # Errors
    ///
    /// The symbols (p for CRS and CP) number more than 2^16, or times a block's length more than 2^22.
    pub fn new(codebook: &Codebook, effort: Effort) -> Result<Self, Error> {
        let budget =
            effort.operations(OPERATIONS_PER_COORDINATE * codebook.length().max(16) as f64);
        let strategy = match coordinates(codebook) <= budget.min(f64::from(1 << 20)) {
            true => Strategy::Whole(Nearest::new(codebook)?),
            false => Strategy::ByGain(GainSearch::new(codebook, budget)?),
        };
        Ok(Self { codebook: codebook.clone(), strategy })
    }
}

impl Coverer for Search {
    fn length(&self) -> usize {
        self.codebook.length()
    }

    fn cover(&self, line: &Line) -> Result<Covering, Error> {
        match &self.strategy {
            Strategy::Whole(nearest) => nearest.cover(line),
            Strategy::ByGain(search) => search.cover(&self.codebook, line),
        }
    }
}

impl GainSearch {
    fn new(codebook: &Codebook, budget: f64) -> Result<Self, Error> {
        let symbols = codebook.alphabet().order();
        let length = codebook.blocks().iter().map(|block| block.positions.len()).max().unwrap_or(0);
        if symbols > MAX_SYMBOLS || symbols as usize * length > MAX_TABLE_ENTRIES {
            return Err(Error::AlphabetTooLarge { symbols, length });
        }
        Ok(Self { alphabet: Alphabet::new(codebook), gains: Gains::new(codebook), budget })
    }

    fn cover(&self, codebook: &Codebook, line: &Line) -> Result<Covering, Error> {
        check_length(codebook.length(), line)?;
        let values = codebook.alphabet().with_kernel(Run {
            search: self,
            codebook,
            target: &normalised(line),
        });
        let symbols: Vec<Element> =
            codebook.alphabet().elements(values.into_iter().map(u64::from))?;
        Covering::of_symbols(codebook, &symbols, line)
    }
}

/// The line's vector of mean energy 1 whose first strong coordinate is real and positive.
fn normalised(line: &Line) -> Vec<Complex64> {
    let (vector, length) = (line.unit_vector(), line.length() as f64);
    // No simple input has a coordinate at this threshold, where rounding could change the choice.
    let reference = vector
        .iter()
        .find(|z| z.norm_sqr() * length > std::f64::consts::LN_2)
        .unwrap_or(&Complex64::ONE);
    let turn = reference.conj() * (length / reference.norm_sqr()).sqrt();
    vector.iter().map(|z| z * turn).collect()
}

/// The inner product of a word's points with the target, and their energy. Both add over blocks.
#[derive(Clone, Copy, Debug, Default)]
struct Fit {
    overlap: Complex64,
    energy: f64,
}

impl Fit {
    fn plus(self, other: Self, sign: f64) -> Self {
        Self {
            overlap: self.overlap + sign * other.overlap,
            energy: self.energy + sign * other.energy,
        }
    }

    /// Whether this fit has the smaller chordal distance.
    fn beats(self, other: Self) -> bool {
        other.energy <= 0.0
            || self.overlap.norm_sqr() * other.energy
                > WINNING_RATIO * other.overlap.norm_sqr() * self.energy
    }

    /// The squared Euclidean distance at this gain, less the target's energy.
    fn misfit(self, gain: Complex64) -> f64 {
        gain.norm_sqr() * self.energy - 2.0 * (gain.conj() * self.overlap).re
    }
}

/// A whole codeword, with the fit of each block.
#[derive(Clone)]
struct Word {
    symbols: Vec<u32>,
    fits: Vec<Fit>,
    total: Fit,
}

impl Word {
    fn replace(&mut self, block: usize, start: usize, symbols: &[u32], fit: Fit) {
        self.symbols[start..start + symbols.len()].copy_from_slice(symbols);
        self.fits[block] = fit;
        self.total = self.fits.iter().fold(Fit::default(), |total, &fit| total.plus(fit, 1.0));
    }
}

struct Run<'a> {
    search: &'a GainSearch,
    codebook: &'a Codebook,
    target: &'a [Complex64],
}

impl KernelUser for Run<'_> {
    type Output = Vec<u32>;

    fn run<K: Kernel>(self, kernel: &K) -> Vec<u32> {
        let Self { search, codebook, target } = self;
        let mut blocks: Vec<_> = codebook
            .blocks()
            .iter()
            .map(|block| BlockSearch::new(kernel, &search.alphabet, block, target))
            .collect();
        let mut workspace = Workspace::default();
        let mut trial = Word {
            symbols: vec![0; target.len()],
            fits: vec![Fit::default(); blocks.len()],
            total: Fit::default(),
        };
        let mut best = trial.clone();
        let mut spent = 0.0;
        for round in 0.. {
            let fitted = (best.total.energy > 0.0).then(|| best.total.overlap / best.total.energy);
            let guess @ Guess { gain, .. } = search.gains.guess(round, fitted);
            for (index, (block, layout)) in blocks.iter_mut().zip(codebook.blocks()).enumerate() {
                let (start, mut least_misfit) = (layout.positions.start, f64::INFINITY);
                spent += block.search(guess, &mut workspace, |symbols, fit| {
                    if fit.misfit(gain) < least_misfit - (WINNING_RATIO - 1.0) {
                        least_misfit = fit.misfit(gain);
                        trial.replace(index, start, symbols, fit);
                    }
                    // A block found at one gain may also suit the other blocks of the best word.
                    if round > 0
                        && best.total.plus(best.fits[index], -1.0).plus(fit, 1.0).beats(best.total)
                    {
                        best.replace(index, start, symbols, fit);
                    }
                });
            }
            if trial.total.beats(best.total) {
                std::mem::swap(&mut best, &mut trial);
            }
            if spent >= search.budget {
                break;
            }
        }
        best.symbols
    }
}

#[cfg(test)]
mod tests {
    use gf::Field;
    use grassmann::{Character, CharacterCode, Constellation, Source};
    use rand::SeedableRng;

    use super::*;

    /// `Search` would list these codebooks, so only here does the search by gains meet its twin.
    #[test]
    fn searching_by_gains_finds_the_nearest_line_of_small_codes() {
        let crs = |q, n, k| {
            let field = Field::new(q).unwrap();
            let character = Character::new(&field, Element::ONE).unwrap();
            CharacterCode::crs(&character, &field.elements(1..=n).unwrap(), k).unwrap().into()
        };
        let spiral = Constellation::gaussian(9).unwrap();
        let codebooks = [
            crs(7, 6, 3),
            crs(7, 6, 5),
            crs(9, 8, 5),
            crs(16, 15, 4),
            Codebook::design(4, 9).unwrap(),
            Codebook::design(8, 13).unwrap(),
            Codebook::design(20, 12).unwrap(),
            Codebook::design_constant_modulus(20, 14).unwrap(),
            Codebook::multilevel(&Field::new(9).unwrap(), 6, 4, &spiral).unwrap(),
        ];
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for codebook in codebooks {
            let (search, nearest) =
                (GainSearch::new(&codebook, 4e6).unwrap(), Nearest::new(&codebook).unwrap());
            for _ in 0..20 {
                let line = Source::RAYLEIGH.draw(codebook.length(), rng).unwrap();
                let found = search.cover(&codebook, &line).unwrap();
                assert_eq!(
                    found.index,
                    nearest.cover(&line).unwrap().index,
                    "{}",
                    codebook.to_json()
                );
            }
        }
    }
}
