//! Text files, in four steps: bytes to lines, lines to records, a record to cells, and cells to
//! the values of a row. Memory is that of one line.

mod header;
mod lines;
mod record;
mod records;
mod table;

pub(super) use lines::Lines;
pub(super) use table::Table;
