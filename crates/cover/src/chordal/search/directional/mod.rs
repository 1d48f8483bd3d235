//! The search of a directional codebook. Each mode proposes its best places from the channel's
//! spectrum, and the few that promise the most have their coefficients searched.

mod places;
mod pursuit;
mod spectrum;

use grassmann::internal::{Axis, Directional, Mode, Places, energy, inner_product};
use grassmann::{BigUint, Complex64};
pub(crate) use spectrum::{Spectra, nearest_grid_beam};

use self::places::{best_centres, best_sectors, fine_grid};
use self::pursuit::Dictionary;
use super::kernel::{Vector, vectorised};
use super::mixture::Shortlist;
use super::stages::StageSearch;
use crate::Effort;

#[derive(Debug)]
pub(super) struct DirectionalSearch {
    /// The distinct grids of the modes.
    grids: Vec<(Vec<Axis>, Spectra)>,
    modes: Vec<ModeSearch>,
    shortlist: Shortlist,
    vector: Option<Vector>,
}

#[derive(Debug)]
struct ModeSearch {
    grid: usize,
    stages: StageSearch,
    dictionary: Option<Dictionary>,
}

/// A place that a mode proposes.
enum Proposal {
    /// Its number, and the channel's coefficients there.
    Projected(usize, Vec<Complex64>),
    /// A sector and its beams, whose basis is not yet worth forming.
    Beams(usize, Vec<usize>),
}

/// The grid that a mode needs the channel's spectrum on.
fn grid_of(places: &Places) -> Vec<Axis> {
    match places {
        Places::Plain => Vec::new(),
        Places::Grid(grid) => grid.0.into(),
        Places::Windows(windows) => fine_grid(windows).into(),
        Places::BeamSets(sets) => sets.axes.into(),
    }
}

impl DirectionalSearch {
    pub(super) fn new(book: &Directional, effort: Effort, vector: Option<Vector>) -> Self {
        let mut grids: Vec<(Vec<Axis>, Spectra)> = Vec::new();
        let plan = |mode: &Mode| {
            let axes = grid_of(&mode.places);
            let grid = grids.iter().position(|(known, _)| *known == axes).unwrap_or_else(|| {
                grids.push((axes.clone(), Spectra::new(&axes)));
                grids.len() - 1
            });
            let dictionary = match &mode.places {
                Places::BeamSets(sets) => Some(Dictionary::new(sets)),
                _ => None,
            };
            ModeSearch { grid, stages: StageSearch::new(&mode.code, effort, vector), dictionary }
        };
        let modes = book.modes().iter().map(plan).collect();
        Self { grids, modes, shortlist: Shortlist::new(effort), vector }
    }

    /// `channel` has one stream after another, and they all take the same place.
    pub(super) fn run(&self, book: &Directional, channel: &[Complex64]) -> BigUint {
        let candidates = vectorised(
            self.vector,
            #[inline(always)]
            || self.propose(book, channel),
        );
        self.shortlist.best(candidates, energy(channel), |(number, proposal)| {
            let mode = &book.modes()[number];
            let (place, coefficients) = match (proposal, &mode.places) {
                (Proposal::Projected(place, coefficients), _) => (place.into(), coefficients),
                (Proposal::Beams(sector, beams), Places::BeamSets(sets)) => {
                    let basis = sets.basis(sector, &beams);
                    let coefficients = channel.chunks(book.array().length()).flat_map(|stream| {
                        basis.iter().flat_map(|vector| {
                            stream.chunks(vector.len()).map(|panel| inner_product(vector, panel))
                        })
                    });
                    (sets.place(sector, &beams), coefficients.collect())
                }
                (Proposal::Beams(..), _) => unreachable!("only sets of beams propose beams"),
            };
            let found = self.modes[number].stages.run(&mode.code, &coefficients);
            (mode.index(&place, &found.index), found.energy_kept)
        })
    }

    /// Each proposal, with its predicted loss and its mode's number.
    #[inline(always)]
    fn propose(&self, book: &Directional, channel: &[Complex64]) -> Vec<(f64, (usize, Proposal))> {
        let mut spectra = Vec::with_capacity(self.grids.len());
        for (_, grid) in &self.grids {
            spectra.push(grid.of(channel));
        }
        let (total, mut candidates) = (energy(channel), Vec::new());
        for (number, (mode, search)) in book.modes().iter().zip(&self.modes).enumerate() {
            let spectrum = &spectra[search.grid];
            let mut offer = |place: usize, coefficients: Vec<Complex64>| {
                let loss = total - search.stages.predicted_energy(&coefficients);
                candidates.push((loss, (number, Proposal::Projected(place, coefficients))));
            };
            match (&mode.places, &search.dictionary) {
                (Places::Grid(_), _) => {
                    let (beam, kept) = nearest_grid_beam(&self.grids[search.grid].1, channel);
                    offer(beam, vec![kept.sqrt().into()]);
                }
                (Places::Windows(windows), _) => {
                    for place in best_centres(windows, mode.code.level(), spectrum) {
                        offer(place, windows.coefficients(place, channel));
                    }
                }
                (Places::BeamSets(sets), Some(dictionary)) => {
                    for sector in best_sectors(sets, spectrum) {
                        let Some(chosen) = dictionary.pursue(sets, sector, spectrum) else {
                            continue;
                        };
                        let polarisations = mode.code.length() / sets.beams;
                        let shares = search.stages.shares.iter().enumerate();
                        let kept = shares.map(|(at, share)| share * chosen[at / polarisations].1);
                        let loss = total - kept.sum::<f64>() / polarisations as f64;
                        let beams = chosen.iter().map(|&(beam, _)| beam).collect();
                        candidates.push((loss, (number, Proposal::Beams(sector, beams))));
                    }
                }
                _ => offer(0, channel.to_vec()),
            }
        }
        candidates
    }
}
