//! The search of a trained codebook: project on every class's basis, in O(n^2) a class, and search
//! the tree codes of the few classes that promise the most.

use grassmann::internal::{Trained, energy};
use grassmann::{BigUint, Complex64};

use super::kernel::{Vector, vectorised};
use super::mixture::Shortlist;
use super::stages::StageSearch;
use crate::Effort;

/// Coefficients are found this many at a time.
const LANES: usize = 8;

/// Orthonormal vectors, laid out so that projecting on them compiles to vector instructions.
#[derive(Debug)]
pub(crate) struct Projector {
    vectors: usize,
    /// For each `LANES` vectors and then each coordinate, the real and the imaginary parts.
    parts: Vec<[[f32; LANES]; 2]>,
}

impl Projector {
    pub(crate) fn new(vectors: &[Vec<Complex64>]) -> Self {
        let parts = vectors.chunks(LANES).flat_map(|group| {
            (0..group[0].len()).map(move |coordinate| {
                let entry = |lane: usize| {
                    group.get(lane).map_or(Complex64::ZERO, |vector| vector[coordinate])
                };
                [
                    std::array::from_fn(|lane| entry(lane).re as f32),
                    std::array::from_fn(|lane| entry(lane).im as f32),
                ]
            })
        });
        Self { vectors: vectors.len(), parts: parts.collect() }
    }

    /// Sets `coefficients` to the inner product of each vector with `input`.
    #[inline(always)]
    pub(crate) fn project(&self, input: &[[f32; 2]], coefficients: &mut Vec<Complex64>) {
        coefficients.clear();
        for group in self.parts.chunks(input.len()) {
            let (mut sum_re, mut sum_im) = ([0.0; LANES], [0.0; LANES]);
            for ([basis_re, basis_im], [re, im]) in group.iter().zip(input) {
                for lane in 0..LANES {
                    sum_re[lane] += basis_re[lane] * re + basis_im[lane] * im;
                }
                for lane in 0..LANES {
                    sum_im[lane] += basis_re[lane] * im - basis_im[lane] * re;
                }
            }
            coefficients.extend(
                (0..LANES).map(|lane| Complex64::new(sum_re[lane].into(), sum_im[lane].into())),
            );
        }
        coefficients.truncate(self.vectors);
    }

    /// A vector as [`Projector::project`] takes it.
    pub(crate) fn input(vector: &[Complex64]) -> Vec<[f32; 2]> {
        vector.iter().map(|z| [z.re as f32, z.im as f32]).collect()
    }
}

#[derive(Debug)]
pub(super) struct TrainedSearch {
    classes: Vec<(Projector, StageSearch)>,
    shortlist: Shortlist,
    vector: Option<Vector>,
}

impl TrainedSearch {
    pub(super) fn new(book: &Trained, effort: Effort, vector: Option<Vector>) -> Self {
        let classes = book.classes().iter().map(|class| {
            (Projector::new(&class.basis.vectors), StageSearch::new(&class.code, effort, vector))
        });
        Self { classes: classes.collect(), shortlist: Shortlist::new(effort), vector }
    }

    /// `streams` has one vector after another.
    pub(super) fn run(&self, book: &Trained, streams: &[Complex64]) -> BigUint {
        let (input, total) = (Projector::input(streams), energy(streams));
        let (mut coefficients, mut stream) = (Vec::new(), Vec::new());
        let mut project = |class: usize, coefficients: &mut Vec<Complex64>| {
            coefficients.clear();
            for input in input.chunks(book.length()) {
                vectorised(
                    self.vector,
                    #[inline(always)]
                    || self.classes[class].0.project(input, &mut stream),
                );
                stream.resize(book.length(), Complex64::ZERO);
                coefficients.extend(&stream);
            }
        };
        let candidates =
            Vec::from_iter(self.classes.iter().enumerate().map(|(class, (_, search))| {
                project(class, &mut coefficients);
                (total - search.predicted_energy(&coefficients), class)
            }));
        self.shortlist.best(candidates, total, |class| {
            project(class, &mut coefficients);
            let found = self.classes[class].1.run(&book.classes()[class].code, &coefficients);
            (book.index(class, found.index), found.energy_kept)
        })
    }
}
