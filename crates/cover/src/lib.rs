#![doc = include_str!("../README.md")]

pub mod chordal;
mod effort;
mod error;
pub mod hamming;
mod sample;
mod sampling;

pub use effort::Effort;
pub use error::Error;
pub use sample::{Average, Sample, Totals};
pub use sampling::Sampling;
pub use {gf, grassmann, rand, rand_chacha::ChaCha8Rng, rs};
