#![doc = include_str!("../README.md")]

pub mod chordal;
pub mod coverage;
pub mod crs;
mod error;
pub mod hamming;
pub mod punctures;
pub mod rank;
mod special;
pub mod subspace;

pub use error::Error;
pub use num_bigint::BigUint;
pub use num_rational::BigRational;
