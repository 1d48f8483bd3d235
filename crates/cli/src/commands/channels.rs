//! A whole file of channels, for training and for averages.

use std::path::Path;

use anyhow::{Result, ensure};
use cover::grassmann::Line;
use files::input::{Coordinates, Expected};

use crate::args::Reading;
use crate::batch::{Failures, on_row};

/// 1 GiB of them.
const MAX_COORDINATES: usize = 1 << 26;

/// At least one line, of this `length` if it is known. Bad rows are left out if the user asked for that.
pub(super) fn read(path: &Path, reading: &Reading, length: Option<usize>) -> Result<Vec<Line>> {
    let rows = reading.rows(Some(path), Expected { cell: Coordinates, length, field: "vector" })?;
    let (name, length) = (rows.name().to_owned(), rows.length());
    let (mut lines, mut total, mut failures) =
        (Vec::new(), 0, Failures::new(&name, reading.keep_going));
    for row in rows {
        match on_row(row?, |vector| Ok(Line::new(&vector)?)) {
            Ok(line) => lines.push(line),
            Err(error) => drop(failures.add(&error)?),
        }
        total += 1;
        ensure!(
            lines.len() * length <= MAX_COORDINATES,
            "{name} is past the limit of 2^26 coordinates; give a part of it"
        );
    }
    failures.report(total, "rows");
    ensure!(!lines.is_empty(), "{name} has no channel");
    Ok(lines)
}
