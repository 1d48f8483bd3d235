//! The search of a subspace's stages. Each stage aims its tree search at the line that lies most
//! within what is left of the subspace, and at a few lines near it that lie nearly as well. The best
//! partial bases go on.

use grassmann::internal::{Reflection, Stages, energy, inner_product, left_singular};
use grassmann::{BigUint, Complex64, Source, Subspace};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::kernel::Vector;
use super::tree::{Found, TreeSearch};
use crate::Effort;

/// At the default effort: the lines that a stage aims at, the partial bases that go on, and each tree
/// search's share of a line's effort. More effort is spread evenly over the three.
const TARGETS: f64 = 10.0;
const SURVIVORS: f64 = 2.0;
const TREE_EFFORT: f64 = 0.5;
/// Two stages are so cheap that each of the three is larger by this, which gains half a percent.
const TWO_STAGE_FACTOR: f64 = 1.3;
/// Keeps the step along a direction that lies wholly within the subspace finite.
const LEAST_SQUARED_SINE: f64 = 1e-4;

#[derive(Debug)]
pub(super) struct StageSearch {
    trees: Vec<TreeSearch>,
    /// For each coordinate, the share of its energy that is expected to be kept.
    pub(super) shares: Vec<f64>,
    targets: usize,
    survivors: usize,
}

/// The stages so far.
struct Partial {
    numbers: Vec<BigUint>,
    energy_kept: f64,
    /// The subspace's basis after their reflections.
    columns: Vec<Vec<Complex64>>,
}

impl StageSearch {
    pub(super) fn new(stages: &Stages, effort: Effort, vector: Option<Vector>) -> Self {
        let factor = if stages.codes().len() == 2 { TWO_STAGE_FACTOR } else { 1.0 };
        let each = factor * libm::cbrt(effort.operations(1.0));
        let effort = if stages.rank() == 1 {
            effort
        } else {
            Effort::new(TREE_EFFORT * each).unwrap_or_default()
        };
        Self {
            trees: stages
                .codes()
                .iter()
                .map(|code| TreeSearch::new(code, effort, vector))
                .collect(),
            shares: stages.shares_kept(),
            targets: (TARGETS * each).ceil() as usize,
            survivors: (SURVIVORS * each).ceil() as usize,
        }
    }

    /// The energy of the streams' `coefficients` that is expected to be kept.
    pub(super) fn predicted_energy(&self, coefficients: &[Complex64]) -> f64 {
        coefficients
            .iter()
            .zip(self.shares.iter().cycle())
            .map(|(z, share)| share * z.norm_sqr())
            .sum()
    }

    /// `coefficients` has one stream after another.
    pub(super) fn run(&self, stages: &Stages, coefficients: &[Complex64]) -> Found {
        if stages.rank() == 1 {
            return self.trees[0].run(&stages.codes()[0], coefficients);
        }
        let (length, streams) = (stages.length(), coefficients.chunks(stages.length()));
        let mut columns = Vec::from_iter(
            streams.clone().map(|stream| stages.order().iter().map(|&i| stream[i]).collect()),
        );
        if stages.is_complement() {
            // Completing a basis to the whole space adds the complement.
            let whole = Subspace::completed(length, length, columns.into_iter());
            columns = whole.basis()[stages.rank()..]
                .iter()
                .map(|line| line.unit_vector().to_vec())
                .collect();
        }
        let (mut partials, mut rng) = (
            vec![Partial { numbers: Vec::new(), energy_kept: 0.0, columns }],
            ChaCha8Rng::seed_from_u64(0),
        );
        for stage in 0..self.trees.len() {
            partials = self.extend(stages, stage, &partials, &mut rng);
        }
        let (index, mut energy_kept) =
            (stages.index(&partials[0].numbers), partials[0].energy_kept);
        if stages.is_complement() {
            let along = |vector: &Vec<Complex64>| {
                streams.clone().map(|stream| inner_product(vector, stream).norm_sqr()).sum::<f64>()
            };
            energy_kept = stages.basis(&index).iter().map(along).sum();
        }
        Found { index, energy_kept }
    }

    /// The best partial bases with one more stage, the very best first.
    fn extend(
        &self,
        stages: &Stages,
        stage: usize,
        partials: &[Partial],
        rng: &mut ChaCha8Rng,
    ) -> Vec<Partial> {
        let (code, pivots) = (&stages.codes()[stage], self.trees.len());
        let (pivot, mut children) = (pivots - 1 - stage, Vec::new());
        // The error that the code is expected to make along one direction, for a unit vector.
        let error =
            (code.level() / code.steps().iter().map(|step| step.variance).sum::<f64>()).sqrt();
        for parent in partials {
            let active = Vec::from_iter(
                parent
                    .columns
                    .iter()
                    .map(|column| [&column[pivot..=pivot], &column[pivots..]].concat()),
            );
            let (singular, mut seen) = (left_singular(active.clone()), Vec::new());
            let (best, others) = (&singular[0], &singular[1..singular.len().min(pivot + 1)]);
            for attempt in 0..if pivot == 0 { 1 } else { self.targets } {
                let mut target = best.scaled_vector.clone();
                let steps = Source::RAYLEIGH.draw(code.length(), rng).ok().filter(|_| attempt > 0);
                for (other, step) in others
                    .iter()
                    .zip(steps.iter().flat_map(|steps| steps.unit_vector()))
                    .filter(|(other, _)| other.value > 0.0)
                {
                    let ratio = other.value / best.value;
                    let reach =
                        (error / (1.0 - ratio * ratio + LEAST_SQUARED_SINE).sqrt()).min(1.0);
                    let factor = step * ((code.length() as f64).sqrt() * reach / ratio);
                    target
                        .iter_mut()
                        .zip(&other.scaled_vector)
                        .for_each(|(entry, direction)| *entry += factor * direction);
                }
                let number = self.trees[stage].run(code, &target).index;
                if !seen.contains(&number) {
                    let vector = code.vector(&number);
                    let kept = active
                        .iter()
                        .map(|column| inner_product(&vector, column).norm_sqr())
                        .sum::<f64>()
                        / energy(&vector);
                    seen.push(number.clone());
                    children.push((parent.energy_kept + kept, parent, number, vector));
                }
            }
        }
        children.sort_by(|a, b| b.0.total_cmp(&a.0));
        let grown = children.into_iter().take(self.survivors).map(
            |(energy_kept, parent, number, vector)| {
                let (reflection, mut columns) = (Reflection::new(vector), parent.columns.clone());
                columns.iter_mut().for_each(|column| reflection.apply(pivot, column));
                Partial { numbers: [&parent.numbers[..], &[number]].concat(), energy_kept, columns }
            },
        );
        grown.collect()
    }
}
