//! Random lines, from coordinates with independent amplitudes and uniform phases.

use rand::Rng;

use crate::error::{check_count, check_real};
use crate::line::phasor;
use crate::{Error, Line};

const MAX_LENGTH: usize = 1 << 20;

/// A distribution on lines. The same random stream gives the same lines on every processor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    /// The standard deviation of the logarithm of an amplitude, unless it is Rayleigh.
    log_deviation: Option<f64>,
}

impl Source {
    /// Complex normal coordinates, whose line is Haar-uniform.
    pub const RAYLEIGH: Self = Self { log_deviation: None };

    /// Theorem 8's source: amplitudes of this mean and variance, here log-normal.
    ///
    /// # Errors
    ///
    /// The mean is not from 1e-100 to 1e100, or the variance is not from 0 to 1e100.
    pub fn with_amplitudes(mean: f64, variance: f64) -> Result<Self, Error> {
        check_real("mean", mean, 1e-100, 1e100)?;
        check_real("variance", variance, 0.0, 1e100)?;
        Ok(Self { log_deviation: Some(libm::log1p(variance / mean / mean).sqrt()) })
    }

    /// One line in C^`length`, in O(n).
    ///
    /// # Errors
    ///
    /// The length is not from 1 to 2^20.
    pub fn draw(&self, length: usize, rng: &mut impl Rng) -> Result<Line, Error> {
        check_count("n", length, 1, MAX_LENGTH)?;
        let mut uniform = || ((rng.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64;
        let coordinate = |_| {
            let normal = (-libm::log(uniform())).sqrt() * phasor(uniform());
            match self.log_deviation {
                None => normal,
                Some(deviation) => {
                    libm::exp(deviation * std::f64::consts::SQRT_2 * normal.re) * phasor(uniform())
                }
            }
        };
        Line::new(&(0..length).map(coordinate).collect::<Vec<_>>())
    }
}
