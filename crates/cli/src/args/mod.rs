//! Groups of arguments that several commands share, and the library objects that they name.

mod book;
mod code;
mod method;
mod sweep;

use std::path::PathBuf;

use anyhow::Result;
pub(crate) use book::{BookArgs, Family};
pub(crate) use code::{CodeArgs, Sizes};
pub(crate) use method::{LineMethods, Method, Settings, WordMethods};
pub(crate) use sweep::{Sweep, product};

use crate::output::Format;

/// The options of every command.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Output and running")]
pub(crate) struct Common {
    /// The form of the results
    #[arg(long, global = true, value_enum, default_value_t)]
    pub(crate) format: Format,
    /// Replace FILE atomically; a name that ends in .npy gets a NumPy array
    #[arg(short, long, global = true, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// The field that a .npy file holds, in place of the command's main one
    #[arg(long, global = true, value_name = "NAME", requires = "output")]
    pub(crate) field: Option<String>,
    /// Seeds everything random
    #[arg(long, global = true, default_value_t = 0)]
    pub(crate) seed: u64,
    /// The number of threads, which never changes the output [default: all cores]
    #[arg(long, global = true, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
}

/// Arguments that do not go together.
#[derive(Debug)]
pub(crate) struct UsageError(String);

impl std::fmt::Display for UsageError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for UsageError {}

pub(crate) fn usage(message: impl Into<String>) -> anyhow::Error {
    UsageError(message.into()).into()
}

pub(crate) fn require(condition: bool, message: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(usage(message)) }
}

/// The one parameter set of a command that takes no sweep.
pub(crate) fn only<T>(mut sets: Vec<T>) -> Result<T> {
    sets.pop()
        .filter(|_| sets.is_empty())
        .ok_or_else(|| usage("only simulate and bounds take lists and ranges"))
}
