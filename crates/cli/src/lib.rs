#![doc = include_str!("../README.md")]

mod args;
mod batch;
#[doc(hidden)]
pub mod chart;
mod cli;
mod commands;
#[doc(hidden)]
pub mod input;
mod output;
mod plot;
mod setup;
mod shard;

use std::io::Write;

#[doc(hidden)]
pub use cli::main;

/// Tells the user something on standard error, which may be closed.
fn note(message: std::fmt::Arguments<'_>) {
    let _ = writeln!(std::io::stderr(), "note: {message}");
}
