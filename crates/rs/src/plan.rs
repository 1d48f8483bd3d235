//! The planner: counts the operations of each exact engine, and picks the cheapest.
//!
//! The counts depend on q, n, k and the radius alone, never on timing or on the processor, so
//! every machine accepts and refuses the same work.

use gf::kernel::Costs;

use crate::radius::{Parameters, full_radius};
use crate::subsets::{SubsetFamily, ln_binomial};
use crate::{Error, GrsCode};

/// A few minutes for one word.
#[doc(hidden)]
pub const MAX_OPERATIONS: f64 = (1u64 << 36) as f64;
/// The symbols that an engine may hold at once, and those that a list may hold.
pub(crate) const MAX_SYMBOLS: usize = 1 << 24;

/// An exact list-decoding algorithm. All return the same list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Guruswami-Sudan proper: Koetter's interpolation with multiplicities after re-encoding, then
    /// Roth-Ruckenstein root finding. Polynomial time, but steep near the Johnson radius.
    Interpolation,
    /// Guesses k - 1 agreeing positions and reads the last coefficient off a tally. Best at low rate.
    InformationSets,
    /// Guesses 2t - (n - k) - 1 error positions and reads the error locator off a tally. Best at
    /// high rate, and near the unique radius.
    ErrorSets,
}

/// How a list will be computed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The list holds every codeword within this distance.
    pub radius: usize,
    /// The algorithm.
    pub engine: Engine,
    /// The estimated cost of one word. An operation takes one to four nanoseconds.
    pub operations: f64,
    pub(crate) steps: Steps,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Steps {
    Interpolate(Parameters),
    Search(SubsetFamily),
}

/// A code's parameters after erasures.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    order: u32,
    pub(crate) length: usize,
    pub(crate) dimension: usize,
    /// The costs of one lane of y += a x, and of one lane of an interpolation step.
    sum_cost: f64,
    step_cost: f64,
}

impl Shape {
    pub(crate) fn new(code: &GrsCode, erasures: usize) -> Result<Self, Error> {
        let field = code.field();
        let Costs { sum: sum_cost, step: step_cost } = field.costs();
        let length = code.kept_length(erasures)?;
        Ok(Self { order: field.order(), length, dimension: code.dimension(), sum_cost, step_cost })
    }

    pub(crate) fn redundancy(self) -> usize {
        self.length - self.dimension
    }

    /// The mean number of codewords at exactly this distance from a uniform word.
    pub(crate) fn mean_list_size(self, radius: usize) -> f64 {
        let q = f64::from(self.order);
        let shell = ln_binomial(self.length, radius) + radius as f64 * libm::log(q - 1.0);
        libm::exp(shell - self.redundancy() as f64 * libm::log(q))
    }

    /// The cheapest plan among `engines`. Interpolation uses `parameters`, or else the least.
    pub(crate) fn plan(
        self,
        radius: usize,
        engines: &[Engine],
        parameters: Option<Parameters>,
    ) -> Result<Plan, Error> {
        if radius > self.redundancy() {
            return Err(Error::RadiusTooLarge { radius, limit: self.redundancy() });
        }
        let limit = full_radius(self.length, self.dimension);
        if engines == [Engine::Interpolation] && radius > limit {
            return Err(Error::BeyondInterpolation { radius, limit });
        }
        let plans = engines.iter().filter_map(|&engine| match engine {
            Engine::Interpolation if radius > limit => None,
            Engine::Interpolation => self.interpolation(radius, parameters),
            _ => self.search(radius, engine),
        });
        match plans.min_by(|a, b| a.operations.total_cmp(&b.operations)) {
            Some(plan) if plan.operations <= MAX_OPERATIONS => Ok(plan),
            Some(_) => Err(self.refusal(radius, "work")),
            None => Err(self.refusal(radius, "working memory")),
        }
    }

    pub(crate) fn refusal(self, radius: usize, resource: &'static str) -> Error {
        Error::TooExpensive { length: self.length, dimension: self.dimension, radius, resource }
    }

    /// The cost of one step of rational interpolation on rows of `lanes` lanes.
    fn step(self, lanes: f64) -> f64 {
        14.0 + lanes * self.step_cost
    }

    fn search(self, radius: usize, engine: Engine) -> Option<Plan> {
        let (n, k) = (self.length as f64, self.dimension as f64);
        let (family, setup) = if engine == Engine::InformationSets {
            (SubsetFamily::new(self.length, self.length - radius, self.dimension - 1), 10.0 * n)
        } else {
            let guesses = (2 * radius).saturating_sub(self.redundancy() + 1);
            (SubsetFamily::new(self.length, radius, guesses), n * self.step(1.2 * n))
        };
        // Only the positions after the last guess are updated and tallied.
        let tallied = n - family.deadlines(0).last().unwrap_or(0) as f64
            * (1.0 - 1.0 / (family.size + 1) as f64);
        let inverse_cost = if self.order <= 32 {
            0.0
        } else if self.order < 1 << 17 {
            0.6
        } else {
            8.0
        };
        let leaf = self.step(tallied) + tallied * (0.6 + inverse_cost);
        let per_codeword = 150.0 + k * self.step(n);
        let operations = 100.0
            + 4.0 * n
            + setup
            + family.nodes * self.step(tallied)
            + family.leaves * leaf
            + self.mean_list_size(radius).min(family.leaves * n) * per_codeword;
        let fits = (family.size + 1).saturating_mul(2 * self.length) <= MAX_SYMBOLS;
        fits.then_some(Plan { radius, engine, operations, steps: Steps::Search(family) })
    }

    fn interpolation(self, radius: usize, parameters: Option<Parameters>) -> Option<Plan> {
        let mut parameters =
            parameters.or_else(|| Parameters::least(self.length, self.dimension, radius))?;
        parameters.list_size = parameters.useful_list_size(self.length, self.dimension, radius);
        let (n, k) = (self.length as f64, self.dimension as f64);
        let (s, rows) = (parameters.multiplicity as f64, parameters.list_size as f64 + 1.0);
        let constraints = (n - k) * s * (s + 1.0) / 2.0;
        let degree = s * (n - radius as f64);
        let coefficients = rows * (degree - s * (k - 1.0)).max(1.0);
        let lanes = (constraints + coefficients) / 2.0;
        let koetter =
            constraints * ((rows + 3.0) * (16.0 + lanes * self.sum_cost) + lanes * self.step_cost);
        let roots = k * (150.0 + rows * (rows + 4.0) / 2.0 * (8.0 + degree * self.sum_cost));
        let operations = 1000.0 + 2.0 * (n - k) * k * s + koetter + roots;
        let fits = rows * (constraints + coefficients + degree) <= MAX_SYMBOLS as f64;
        fits.then_some(Plan {
            radius,
            engine: Engine::Interpolation,
            operations,
            steps: Steps::Interpolate(parameters),
        })
    }
}
