#![doc = include_str!("../README.md")]

mod berlekamp_welch;
mod candidate;
mod code;
mod decoder;
mod derived;
mod engine;
mod error;
mod guruswami_sudan;
mod nearest;
mod plan;
mod radius;
mod subsets;

pub use berlekamp_welch::BerlekampWelch;
pub use candidate::Candidate;
pub use code::GrsCode;
pub use decoder::{Decoder, DecodingMethod};
pub use error::Error;
pub use gf::{Element, Field};
pub use guruswami_sudan::GuruswamiSudan;
pub use nearest::NearestCodeword;
pub use plan::{Engine, Plan};
