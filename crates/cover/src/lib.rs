#![doc = include_str!("../README.md")]

mod average;
pub mod chordal;
mod effort;
mod error;
pub mod hamming;
mod trials;

pub use average::{Average, Sample, Totals};
pub use effort::Effort;
pub use error::Error;
pub use trials::Sampling;
pub use {gf, grassmann, rand, rand_chacha::ChaCha8Rng, rs};
