//! The hot algorithms, each written once over a kernel, behind one object per code.
//!
//! Input here is already checked. `kept` is the ascending list of unerased positions.

mod koetter;
mod locators;
mod newton;
mod roth_ruckenstein;
mod search;
mod syndrome;

use std::sync::OnceLock;

use gf::kernel::{Kernel, KernelUser, Lane, Scratch};
use gf::{Element, Field};

use crate::plan::Steps;
use crate::{Candidate, Error, Plan};
use syndrome::SyndromeTables;

/// This many values and their points stay in the first-level cache.
const CACHED_LANES: usize = 2048;

pub(crate) trait Engines: Send + Sync {
    fn encode(&self, message: &[Element]) -> Vec<Element>;
    /// Sets the message and codeword of `found`, from the first k of the `agreeing` positions.
    fn interpolate(&self, word: &[Element], agreeing: &[usize], found: &mut Candidate);
    fn dual_multipliers(&self) -> Vec<Element>;
    fn unique(&self, word: &[Element], kept: &[usize]) -> Option<Candidate>;
    fn longest_prefix(&self, word: &[Element], order: &[usize], found: &mut Candidate) -> usize;
    fn list(&self, word: &[Element], kept: &[usize], plan: &Plan) -> Result<Vec<Candidate>, Error>;
    fn nearest(
        &self,
        word: &[Element],
        kept: &[usize],
        ladder: &[Result<Plan, Error>],
    ) -> Result<Candidate, Error>;
}

pub(crate) fn build(
    field: &Field,
    points: &[Element],
    multipliers: &[Element],
    dimension: usize,
) -> Box<dyn Engines> {
    struct Builder<'a>(&'a Field, [&'a [Element]; 2], usize);

    impl KernelUser for Builder<'_> {
        type Output = Box<dyn Engines>;

        fn run<K: Kernel>(self, kernel: &K) -> Box<dyn Engines> {
            let Self(field, rows, dimension) = self;
            let [points, multipliers] = rows.map(|row| lifted(kernel, row).to_vec());
            let (field, kernel, length) = (field.clone(), kernel.clone(), rows[0].len());
            Box::new(LaneCode {
                field,
                kernel,
                length,
                dimension,
                points,
                multipliers,
                syndromes: OnceLock::new(),
            })
        }
    }

    field.with_kernel(Builder(field, [points, multipliers], dimension))
}

/// A code in the lanes of one kernel. Rows are padded with zeros to whole vectors.
struct LaneCode<K: Kernel> {
    field: Field,
    kernel: K,
    length: usize,
    dimension: usize,
    points: Vec<K::Lane>,
    multipliers: Vec<K::Lane>,
    syndromes: OnceLock<SyndromeTables<K>>,
}

fn lifted<K: Kernel>(kernel: &K, elements: &[Element]) -> Scratch<K::Lane> {
    let mut lanes: Scratch<K::Lane> =
        elements.iter().map(|&element| kernel.lift(element)).collect();
    lanes.resize(K::padded(elements.len()), K::Lane::ZERO);
    lanes
}

fn lower_into<K: Kernel>(kernel: &K, lanes: &[K::Lane], elements: &mut Vec<Element>) {
    elements.clear();
    elements.extend(lanes.iter().map(|&lane| kernel.lower(lane)));
}

impl<K: Kernel> LaneCode<K> {
    /// The codeword through the first k `agreeing` positions, measured on `kept`.
    fn candidate(&self, word: &[Element], agreeing: &[usize], kept: &[usize]) -> Candidate {
        let mut found = Candidate::default();
        self.interpolate(word, agreeing, &mut found);
        found.compare(word, kept.iter().copied());
        found
    }

    /// The dual multipliers 1 / (v_i prod (x_i - x_j)) of the first `length` positions.
    fn lagrange_weights(&self, length: usize) -> Vec<K::Lane> {
        let mut products = self.multipliers[..K::padded(length)].to_vec();
        for (i, &point) in self.points[..length].iter().enumerate() {
            let own = products[i];
            self.kernel.mul_add(&mut products, &self.points, point, K::Lane::ZERO);
            products[i] = own;
        }
        let mut weights = vec![K::Lane::ZERO; length];
        self.kernel.invert_lanes(&mut weights, &products[..length]);
        weights
    }

    /// The coefficients of the product of x - x_i over `positions`.
    fn vanishing(&self, positions: impl Iterator<Item = usize>) -> Vec<K::Lane> {
        let mut product = vec![self.kernel.one()];
        for position in positions {
            let previous = product.clone();
            product.insert(0, K::Lane::ZERO);
            self.kernel.add_scaled(
                &mut product[..previous.len()],
                self.kernel.neg(self.points[position]),
                &previous,
            );
        }
        product
    }
}

impl<K: Kernel> Engines for LaneCode<K> {
    fn encode(&self, message: &[Element]) -> Vec<Element> {
        let kernel = &self.kernel;
        let mut values = Scratch::zeros(self.points.len());
        for (values, points) in
            values.chunks_mut(CACHED_LANES).zip(self.points.chunks(CACHED_LANES))
        {
            for &coefficient in message.iter().rev() {
                kernel.mul_add(values, points, K::Lane::ZERO, kernel.lift(coefficient));
            }
        }
        kernel.mul_lanes(&mut values, &self.multipliers);
        values[..self.length].iter().map(|&lane| kernel.lower(lane)).collect()
    }

    fn interpolate(&self, word: &[Element], agreeing: &[usize], found: &mut Candidate) {
        self.newton(word, &agreeing[..self.dimension], found);
    }

    fn dual_multipliers(&self) -> Vec<Element> {
        self.lagrange_weights(self.length).into_iter().map(|lane| self.kernel.lower(lane)).collect()
    }

    fn unique(&self, word: &[Element], kept: &[usize]) -> Option<Candidate> {
        if kept.len() == self.length && self.prefers_syndromes() {
            return self.syndromes.get_or_init(|| SyndromeTables::new(self)).decode(self, word);
        }
        let locators = self.locators(word, kept, |_| {});
        let agreeing = locators.agreeing(&self.kernel, kept)?;
        Some(self.candidate(word, &agreeing, kept))
    }

    fn longest_prefix(&self, word: &[Element], order: &[usize], found: &mut Candidate) -> usize {
        let (mut length, mut agreeing) = (self.dimension, None);
        self.locators(word, order, |locators| {
            // With an odd redundancy, the next longer prefix has a larger radius and wins anyway.
            let can_win = (locators.taken - self.dimension).is_multiple_of(2)
                || locators.taken == order.len();
            if can_win && let Some(positions) = locators.agreeing(&self.kernel, order) {
                (length, agreeing) = (locators.taken, Some(positions));
            }
        });
        self.interpolate(word, agreeing.as_deref().map_or(order, Vec::as_slice), found);
        length
    }

    fn list(&self, word: &[Element], kept: &[usize], plan: &Plan) -> Result<Vec<Candidate>, Error> {
        match plan.steps {
            Steps::Search(_) => self.list_by_search(word, kept, plan),
            Steps::Interpolate(parameters) => {
                self.list_by_interpolation(word, kept, plan.radius, parameters)
            }
        }
    }

    fn nearest(
        &self,
        word: &[Element],
        kept: &[usize],
        ladder: &[Result<Plan, Error>],
    ) -> Result<Candidate, Error> {
        self.nearest_by_search(word, kept, ladder)
    }
}
