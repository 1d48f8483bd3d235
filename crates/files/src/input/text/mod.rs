//! Text files, in four steps: bytes to lines, lines to groups of cells, cells to the data under a
//! header, and data to the values of a row. Memory is that of one line.

mod cells;
mod grouping;
mod header;
mod layout;
mod lines;
mod names;
mod printed;
mod table;

pub(super) use lines::{Lines, MAX_LINE_BYTES};
pub(super) use table::Table;
