#![doc = include_str!("../README.md")]

mod character;
mod character_code;
mod codebook;
mod constellation;
mod error;
mod line;
mod source;
mod subspace;

pub use character::Character;
pub use character_code::CharacterCode;
#[doc(hidden)]
pub use codebook::Block;
pub use codebook::{Codebook, Family};
pub use constellation::Constellation;
pub use error::Error;
pub use gf::{Element, Field};
pub use line::Line;
pub use num_bigint::BigUint;
pub use num_complex::Complex64;
pub use source::Source;
pub use subspace::Subspace;
