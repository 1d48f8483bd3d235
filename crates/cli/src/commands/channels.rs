//! Channels as subspaces: one row, or a whole file for training and for averages.

use std::path::Path;

use anyhow::{Result, ensure};
use cover::grassmann::{Complex64, Line, Subspace};

use crate::args::Reading;
use crate::batch::{Failures, on_row};

/// 1 GiB of them.
const MAX_COORDINATES: usize = 1 << 26;

/// The line of a vector, or with a `rank` the strongest subspace of a matrix whose columns have this `length`.
pub(super) fn subspace(
    values: &[Complex64],
    length: usize,
    rank: Option<usize>,
) -> Result<Subspace> {
    Ok(match rank {
        Some(rank) => Subspace::strongest(&Vec::from_iter(values.chunks(length)), rank)?,
        None => Line::new(values)?.into(),
    })
}

/// At least one channel, of this `length` if it is known. Bad rows are left out if the user asked for that.
pub(super) fn read(
    path: &Path,
    reading: &Reading,
    length: Option<usize>,
    rank: Option<usize>,
) -> Result<Vec<Subspace>> {
    let rows = reading.channels(Some(path), length, rank)?;
    let (name, length) = (rows.name().to_owned(), rows.length());
    let (mut lines, mut total, mut failures) =
        (Vec::new(), 0, Failures::new(&name, reading.keep_going));
    for row in rows {
        match on_row(row?, |values| subspace(&values, length, rank)) {
            Ok(line) => lines.push(line),
            Err(error) => drop(failures.add(&error)?),
        }
        total += 1;
        ensure!(
            lines.len() * length * rank.unwrap_or(1) <= MAX_COORDINATES,
            "{name} is past the limit of 2^26 coordinates; give a part of it"
        );
    }
    failures.report(total, "rows");
    ensure!(!lines.is_empty(), "{name} has no channel");
    Ok(lines)
}
