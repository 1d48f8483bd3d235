#![doc = include_str!("../README.md")]

mod conway;
mod element;
mod error;
#[doc(hidden)]
pub mod fast;
mod field;
mod integers;
#[doc(hidden)]
pub mod kernel;
mod linearized;
mod polynomial;
mod quotient;
mod roots;
mod spelling;
mod tables;

pub use element::Element;
pub use error::Error;
pub use field::Field;
pub use linearized::{Linearized, left_divide};
pub use polynomial::Polynomial;
pub use spelling::{Modulus, parse_integer};
