//! Random numbers, the same on every processor.

use num_complex::Complex64;
use rand::Rng;

use crate::line::phasor;

/// Between 0 and 1, and never either.
pub(crate) fn uniform(rng: &mut impl Rng) -> f64 {
    ((rng.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
}

/// Complex normal, of variance 1.
pub fn normal(rng: &mut impl Rng) -> Complex64 {
    (-libm::log(uniform(rng))).sqrt() * phasor(uniform(rng))
}
