//! The anytime coverer for lines. Each family has its own search, and a codebook that the budget can
//! list is listed.

mod by_gain;
mod directional;
mod kernel;
mod mixture;
mod trained;
mod tree;

pub(super) use directional::{Spectra, nearest_grid_beam};
use gf::Field;
use grassmann::internal::Structure;
use grassmann::{Codebook, Complex64, Line};
pub(super) use kernel::{Vector, vectorised};
pub(super) use trained::Projector;

use self::by_gain::GainSearch;
use self::directional::DirectionalSearch;
use self::trained::TrainedSearch;
use self::tree::TreeSearch;
use super::nearest::{MAX_LISTED_COORDINATES, coordinates};
use super::{Coverer, Covering, Nearest, check_length};
use crate::{Effort, Error};

/// The default budget in operations, for each coordinate.
const OPERATIONS_PER_COORDINATE: f64 = 7_000.0;
/// Shorter codes get the budget of this length.
const LEAST_LENGTH_PAID: usize = 16;
/// A tree search sees its input in steps of 1 over this, so that rounding in the last bits, such as
/// scaling brings, cannot steer it.
const INPUT_RESOLUTION: f64 = (1u64 << 30) as f64;

/// The best line within an effort budget, for every family. It uses amplitudes, and scaling the
/// input by a complex number does not change its result.
///
/// A line costs O(n) for each unit of effort, and up to O(n^2) more to choose a directional or
/// trained basis. A codebook that the budget can search whole is searched whole.
#[derive(Debug)]
pub struct Search {
    codebook: Codebook,
    strategy: Strategy,
}

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "a search holds one")]
enum Strategy {
    Whole(Nearest),
    ByGain(GainSearch),
    Tree(TreeSearch),
    Directional(DirectionalSearch),
    Trained(TrainedSearch),
}

impl Search {
    /// Plans a search, in O(q) or by listing a small codebook.
    ///
    /// # Errors
    ///
    /// The symbols (p for CRS and CP) number more than 2^16, or times a block's length more than 2^22.
    pub fn new(codebook: &Codebook, effort: Effort) -> Result<Self, Error> {
        Self::on_kernels(codebook, effort, Field::clone)
    }

    /// [`Search::new`] without vector instructions, for the tests that compare the two.
    #[doc(hidden)]
    pub fn portable(codebook: &Codebook, effort: Effort) -> Result<Self, Error> {
        Self::on_kernels(codebook, effort, Field::portable)
    }

    fn on_kernels(
        codebook: &Codebook,
        effort: Effort,
        kernels: fn(&Field) -> Field,
    ) -> Result<Self, Error> {
        let paid_length = codebook.length().max(LEAST_LENGTH_PAID) as f64;
        let budget = effort.operations(OPERATIONS_PER_COORDINATE * paid_length);
        let vector = || Vector::detect(&kernels(codebook.field()));
        let strategy = match codebook.structure() {
            _ if coordinates(codebook) <= budget.min(MAX_LISTED_COORDINATES) => {
                Strategy::Whole(Nearest::new(codebook)?)
            }
            Structure::Blocks(code) => {
                Strategy::ByGain(GainSearch::new(code, kernels(code.alphabet()), budget)?)
            }
            Structure::Tree(tree) => Strategy::Tree(TreeSearch::new(tree.code(), effort, vector())),
            Structure::Directional(book) => {
                Strategy::Directional(DirectionalSearch::new(book, effort, vector()))
            }
            Structure::Trained(book) => {
                Strategy::Trained(TrainedSearch::new(book, effort, vector()))
            }
        };
        Ok(Self { codebook: codebook.clone(), strategy })
    }
}

impl Coverer for Search {
    fn length(&self) -> usize {
        self.codebook.length()
    }

    fn cover(&self, line: &Line) -> Result<Covering, Error> {
        check_length(self.length(), line)?;
        let index = match (&self.strategy, self.codebook.structure()) {
            (Strategy::Whole(nearest), _) => return nearest.cover(line),
            (Strategy::ByGain(search), _) => return search.cover(line),
            (Strategy::Tree(search), Structure::Tree(tree)) => {
                search.run(tree.code(), &snapped(line)).index
            }
            (Strategy::Directional(search), Structure::Directional(book)) => {
                search.run(book, &snapped(line))
            }
            (Strategy::Trained(search), Structure::Trained(book)) => {
                search.run(book, &snapped(line))
            }
            _ => unreachable!("the strategy was chosen by the structure"),
        };
        let distance = self.codebook.line(&index)?.distance(line)?;
        Ok(Covering { index, distance, proven_nearest: false })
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

fn snapped(line: &Line) -> Vec<Complex64> {
    let snap = |part: f64| (part * INPUT_RESOLUTION).round() / INPUT_RESOLUTION + 0.0;
    normalised(line).into_iter().map(|z| Complex64::new(snap(z.re), snap(z.im))).collect()
}
