//! The anytime coverer for lines. Each family has its own search, and a codebook that the budget can
//! list is listed.

mod by_gain;
mod directional;
mod kernel;
mod mixture;
mod stages;
mod trained;
mod tree;

pub(super) use directional::{Spectra, nearest_grid_beam};
use gf::Field;
use grassmann::internal::Structure;
use grassmann::{BigUint, Codebook, Complex64, Line};
pub(super) use kernel::{Vector, vectorised};
pub(super) use trained::Projector;

use self::by_gain::GainSearch;
use self::directional::DirectionalSearch;
use self::stages::StageSearch;
use self::trained::TrainedSearch;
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
    Trees(TreeFamilySearch),
}

/// The search of a family of tree codes, at any rank.
#[derive(Debug)]
pub(crate) struct TreeFamilySearch(Family);

#[derive(Debug)]
enum Family {
    Tree(StageSearch),
    Directional(DirectionalSearch),
    Trained(TrainedSearch),
}

impl TreeFamilySearch {
    /// `field` tells whether vector instructions may be used.
    pub(crate) fn new(structure: Structure<'_>, effort: Effort, field: &Field) -> Self {
        let vector = Vector::detect(field);
        Self(match structure {
            Structure::Tree(tree) => Family::Tree(StageSearch::new(tree.stages(), effort, vector)),
            Structure::Directional(book) => {
                Family::Directional(DirectionalSearch::new(book, effort, vector))
            }
            Structure::Trained(book) => Family::Trained(TrainedSearch::new(book, effort, vector)),
            Structure::Blocks(_) => unreachable!("blocks have their own search"),
        })
    }

    /// The index for these orthogonal `streams`.
    pub(crate) fn run(&self, structure: Structure<'_>, streams: &[Line]) -> BigUint {
        let streams = Vec::from_iter(streams.iter().map(snapped)).concat();
        match (&self.0, structure) {
            (Family::Tree(search), Structure::Tree(tree)) => {
                search.run(tree.stages(), &streams).index
            }
            (Family::Directional(search), Structure::Directional(book)) => {
                search.run(book, &streams)
            }
            (Family::Trained(search), Structure::Trained(book)) => search.run(book, &streams),
            _ => unreachable!("the search was chosen by the structure"),
        }
    }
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
        let strategy = match codebook.structure() {
            _ if coordinates(codebook) <= budget.min(MAX_LISTED_COORDINATES) => {
                Strategy::Whole(Nearest::new(codebook)?)
            }
            Structure::Blocks(code) => {
                Strategy::ByGain(GainSearch::new(code, kernels(code.alphabet()), budget)?)
            }
            trees => {
                Strategy::Trees(TreeFamilySearch::new(trees, effort, &kernels(codebook.field())))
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
        let index = match &self.strategy {
            Strategy::Whole(nearest) => return nearest.cover(line),
            Strategy::ByGain(search) => return search.cover(line),
            Strategy::Trees(search) => {
                search.run(self.codebook.structure(), std::slice::from_ref(line))
            }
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
