#![doc = include_str!("../README.md")]
#![allow(missing_docs, clippy::missing_errors_doc, reason = "the crate is internal")]

#[doc(hidden)]
pub mod chart;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod output;
