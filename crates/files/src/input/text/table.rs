//! Groups of cells to rows of values. The first good row fixes the layout, and every other row must
//! keep it.

use std::collections::VecDeque;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::Lines;
use super::cells::{Cells, Splitting};
use super::grouping::Grouping;
use super::header::{Header, counts_columns, is_failure, is_heading, is_value};
use super::layout::{Layout, Names};
use crate::input::number::{is_digits, is_hexadecimal, may_be_thousands};
use crate::input::{Cell, Expected, Options, Place, Row, quoted};

/// Past this many lines of words, the file is not a table with a title.
const MAX_HEADINGS: usize = 100;
/// Past this many lines of empty cells, they are rows and not the space under a title.
const MAX_LEADING_EMPTY_ROWS: usize = 100;

pub(in crate::input) struct Table<C> {
    grouping: Grouping,
    options: Options,
    expected: Expected<C>,
    /// What was read ahead.
    held: VecDeque<Cells>,
    detects_headings: bool,
    headings: usize,
    has_rows: bool,
    header: Header,
    layout: Option<Layout>,
    /// The number of all the columns, where only some are read.
    full_width: Option<usize>,
    decimal_mark: Option<char>,
}

/// Where the values lie among the cells of a row.
#[derive(Clone, Copy)]
enum Region {
    From(usize),
    /// All in one cell.
    Within(usize),
    Chosen,
}

impl<C: Cell> Table<C> {
    pub(in crate::input) fn new(
        mut lines: Lines,
        options: &Options,
        mut expected: Expected<C>,
    ) -> Result<Self> {
        if expected.length.is_none() {
            lines.keep();
            let mut scout =
                Self::start(lines, &Options { listener: None, ..options.clone() }, expected);
            let (layout, row) = scout.measure()?;
            let length = layout.length();
            let may_be_parts =
                C::PAIR.is_some() && layout.pairs.is_none() && length % 2 == 0 && row.is_real();
            let flags = if may_be_parts {
                "if those are real and imaginary parts, give --parts pairs or --parts halves"
            } else {
                "--n says otherwise"
            };
            options.note_length(format_args!("{length} from line {}", row.line), flags);
            (lines, expected.length) = (scout.grouping.lines, Some(length));
            lines.rewind();
        }
        Ok(Self::start(lines, options, expected))
    }

    fn start(lines: Lines, options: &Options, expected: Expected<C>) -> Self {
        let splitting = Splitting { decimal_comma: options.decimal_comma, length: expected.length };
        let order = expected.cell.symbols().map(|symbols| symbols.order);
        let mut grouping = Grouping::new(lines, options.skip_lines.unwrap_or(0), splitting, order);
        grouping.data_columns = options.columns.clone().map_or(Vec::new(), |columns| columns.0);
        Self {
            grouping,
            options: options.clone(),
            expected,
            held: VecDeque::new(),
            detects_headings: options.skip_lines.is_none(),
            headings: 0,
            has_rows: false,
            header: Header::default(),
            layout: None,
            full_width: None,
            decimal_mark: options.decimal_comma.then_some(','),
        }
    }

    pub(in crate::input) fn length(&self) -> usize {
        self.expected.length.unwrap_or_default()
    }

    /// The layout of the first row that has numbers, and its cells.
    fn measure(&mut self) -> Result<(Layout, Cells)> {
        while let Some(cells) = self.next_vector()? {
            let (region, line) = (self.region(&cells), cells.line);
            let names = self.names(&cells, region);
            if let Some(row) = self
                .data(cells, region)
                .ok()
                .filter(|row| row.cells().any(|cell| cell.contains(char::is_numeric)))
            {
                let layout = Layout::new::<C>(&row, &names, None, &self.options)
                    .with_context(|| format!("line {line}"))?;
                return Ok((layout, row));
            }
        }
        bail!("there is no row to tell n; give --n")
    }

    pub(in crate::input) fn next_row(&mut self) -> Result<Option<Row<C::Value>>> {
        let Some(cells) = self.next_vector()? else { return Ok(None) };
        let (line, rank, mut values) =
            (cells.line, self.options.rank.unwrap_or(1), self.values(cells));
        for found in 1..rank {
            let missing = || {
                Err(anyhow!(
                    "line {line}: a basis takes {rank} rows, and the file ends after {found}"
                ))
            };
            let more = self.next_vector()?.map_or_else(missing, |cells| self.values(cells));
            values =
                values.and_then(|mut values| more.map(|more| values.extend(more)).map(|()| values));
        }
        Ok(Some(Row { place: Place::Line(line), values }))
    }

    /// rscover's own output has a whole basis on one line, which this cuts into its vectors.
    fn next_vector(&mut self) -> Result<Option<Cells>> {
        let Some(cells) = self.next_data()? else { return Ok(None) };
        let is_basis = !cells.is_part
            && (cells.is_json || self.header.named_column(&self.header.names).is_some());
        let Some(rank) = self.options.rank.filter(|_| is_basis) else { return Ok(Some(cells)) };
        let (empty, region) = (Cells::new(cells.line, true), self.region(&cells));
        let whole = self.data(cells, region).unwrap_or(empty);
        let each = whole.len().div_ceil(rank);
        for start in (0..rank).rev().map(|number| number * each) {
            let mut part = whole.select(start..start + each);
            (part.is_part, part.is_enclosed) = (true, true);
            self.held.push_front(part);
        }
        Ok(self.held.pop_front())
    }

    /// The next group that is no title and no header.
    fn next_data(&mut self) -> Result<Option<Cells>> {
        let mut empty = Vec::new();
        while let Some(cells) = self.next_group()? {
            let may_be_heading = self.detects_headings && !self.has_rows && !self.header.has_errors;
            if cells.len() == 0
                && !cells.is_enclosed
                && may_be_heading
                && empty.len() < MAX_LEADING_EMPTY_ROWS
            {
                empty.push(cells);
            } else if may_be_heading && self.skips(&cells)? {
                empty.drain(..).for_each(|cells| self.note_empty(&cells));
            } else {
                self.held.push_front(cells);
                break;
            }
        }
        empty.into_iter().rev().for_each(|cells| self.held.push_front(cells));
        self.has_rows |= !self.held.is_empty();
        ensure!(
            self.has_rows
                || self.headings == 0
                || self.header.named_column(&self.header.names).is_some(),
            "no line holds a row of numbers"
        );
        Ok(self.held.pop_front())
    }

    fn next_group(&mut self) -> Result<Option<Cells>> {
        if !self.held.is_empty() {
            return Ok(self.held.pop_front());
        }
        loop {
            match self.grouping.next(self.expected.field)? {
                Some(cells)
                    if cells.len() == 0 && !cells.is_enclosed && !self.options.keeps_empty_rows =>
                {
                    self.note_empty(&cells)
                }
                cells => return Ok(cells),
            }
        }
    }

    fn note_empty(&self, cells: &Cells) {
        self.options.note(format_args!("skipping line {}, whose cells are all empty", cells.line));
    }

    /// Whether `cells`, which no row has come before, are a title or a header.
    fn skips(&mut self, cells: &Cells) -> Result<bool> {
        let line = cells.line;
        // A first value of 0 is too common to refuse.
        if self.headings == 0 && cells.len() == 1 && !cells.is_enclosed && cells.cell(0) == "0" {
            let assumption = format_args!("reading line {line}, 0, as a row");
            self.options.note_assumption(
                assumption,
                &format!("if pandas named the column so, give --skip-lines {line}"),
            );
        }
        if !self.header.fits(cells) && cells.len() > 1 && counts_columns(cells, 0) {
            let Some(next) = self.next_group()? else { return Ok(false) };
            ensure!(
                C::PAIR.is_some()
                    && !next.cells().all(|cell| is_digits(cell.trim_start_matches('-'))),
                "line {line}: 0, 1, .. could be a row or the column names of pandas; give \
                 --skip-lines {} to read it, or --skip-lines {line} to skip it",
                line - 1
            );
            self.held.push_front(next);
        } else if !self.reads_as_heading(cells) {
            return Ok(false);
        }
        self.headings += 1;
        ensure!(
            self.headings <= MAX_HEADINGS,
            "no row of numbers comes by line {line}; --skip-lines passes a longer title"
        );
        self.header = Header::new(cells, self.expected.field);
        self.header.has_labels &= self.options.columns.is_none();
        if self.options.columns.is_none() {
            self.grouping.data_columns =
                Vec::from_iter((1..cells.len()).filter(|_| self.header.has_labels));
        }
        if self.header.named_column(cells).is_none() {
            let labels =
                if self.header.has_labels { ", and the first column as row labels" } else { "" };
            let text = Vec::from_iter(cells.cells().take(40)).join(" ");
            self.options.note(format_args!(
                "taking line {line}, {}, as a heading{labels}",
                quoted(text.trim())
            ));
        }
        Ok(true)
    }

    fn reads_as_heading(&self, cells: &Cells) -> bool {
        let chosen = self
            .options
            .columns
            .as_ref()
            .filter(|columns| columns.0.iter().all(|&column| column < cells.padded_len()));
        let chosen = chosen.map(|columns| cells.select(columns.0.iter().copied()));
        let data = chosen.as_ref().unwrap_or(cells);
        let is_hexadecimal_row =
            self.expected.cell.symbols().is_some_and(|symbols| symbols.is_hexadecimal)
                && 2 * data
                    .cells()
                    .filter(|cell| is_hexadecimal(&cell.replace('?', "")) || is_value(cell))
                    .count()
                    > data.len();
        let is_pandas = cells.len() > 1 && cells.cell(0).is_empty() && counts_columns(cells, 1);
        // Under a header with labels, a row of missing values has only its label.
        let is_only_a_label = self.header.has_labels
            && cells.padded_len() == self.header.names.len()
            && cells.len() == 1;
        is_pandas
            || (data.cells().any(|cell| !cell.is_empty())
                && !is_hexadecimal_row
                && !is_only_a_label
                && is_heading(data, self.expected.length))
    }

    fn region(&self, cells: &Cells) -> Region {
        let is_indented = cells.delimiter == Some('\t')
            && cells.cell(0).is_empty()
            && self.expected.length.is_none_or(|length| cells.len() == length + 1);
        let is_labelled = self.header.has_labels
            && (cells.len()..=cells.padded_len()).contains(&self.header.names.len());
        match self.header.named_column(cells) {
            _ if cells.is_part => Region::From(0),
            _ if self.options.columns.is_some() => Region::Chosen,
            Some(column) => Region::Within(column),
            None => Region::From(usize::from(is_labelled || is_indented)),
        }
    }

    fn chosen(&self) -> &[usize] {
        self.options.columns.as_ref().map_or(&[], |columns| &columns.0)
    }

    /// One cell for each number of the row.
    fn data(&mut self, cells: Cells, region: Region) -> Result<Cells> {
        let (line, width, is_json) = (cells.line, cells.padded_len(), cells.is_json);
        let is_marked = is_failure(&cells)
            || (self.header.has_errors && self.header.fits(&cells) && !cells.is_part)
            || (is_json && cells.cell(0) == "null");
        ensure!(!is_marked, "line {line}: an earlier command marked this row as bad");
        let data = match region {
            Region::From(0) => cells,
            Region::From(first) => {
                let mut data = cells.select(first..cells.len());
                data.padding = cells.padding;
                data
            }
            Region::Within(column) => {
                let mut inside = Cells::new(line, false);
                inside.split_at_spaces(cells.cell(column), self.expected.length);
                inside
            }
            Region::Chosen => {
                let last = self.chosen().iter().max().copied().unwrap_or_default();
                ensure!(
                    last < width,
                    "line {line}: --columns counts from 0 and names column {last}, but there are only {width}"
                );
                let first_width = *self.full_width.get_or_insert(width);
                ensure!(
                    width == first_width,
                    "line {line}: expected {first_width} columns as in the first row, found {width}"
                );
                cells.select(self.chosen().iter().copied())
            }
        };
        Ok(
            match self.expected.cell.symbols().filter(|symbols| symbols.is_hexadecimal && !is_json)
            {
                Some(symbols) => {
                    data.marked_as_hexadecimal(symbols.hexadecimal_digits(), self.expected.length)
                }
                None => data,
            },
        )
    }

    /// The header's names for the data of `cells`, and then those of any comment that could be one.
    fn names(&self, cells: &Cells, region: Region) -> Vec<Names> {
        let comments = self.grouping.comments.iter().flatten().rev().map(|names| (names, true));
        let candidates = [(&self.header.names, false)].into_iter().chain(comments);
        let fitting = candidates.filter_map(|(names, is_comment)| {
            let cells = match region {
                Region::From(first) if names.len() == cells.len() => {
                    names.select(first..names.len())
                }
                Region::Chosen if names.padded_len() == cells.padded_len() => {
                    names.select(self.chosen().iter().copied())
                }
                _ => return None,
            };
            Some(Names { cells, is_comment })
        });
        fitting.collect()
    }

    fn values(&mut self, cells: Cells) -> Result<Vec<C::Value>> {
        let (line, length, region) = (cells.line, self.length(), self.region(&cells));
        let is_first = self.layout.is_none();
        let names = if is_first { self.names(&cells, region) } else { Vec::new() };
        let may_be_heading = is_first
            && self.detects_headings
            && !self.header.fits(&cells)
            && self.options.are_adjustable;
        let hint = if may_be_heading {
            " (--skip-lines passes a heading, and --columns picks the data)"
        } else {
            ""
        };
        let row = self.data(cells, region)?;
        let place = |table: &Self, at: usize| {
            let column = match region {
                Region::From(first) => first + at,
                Region::Within(column) => column,
                Region::Chosen => {
                    table.chosen().get(at).or(table.chosen().last()).copied().unwrap_or_default()
                }
            };
            format!("line {line}, column {}", column + 1)
        };

        let (width, mut values) = (row.len(), Vec::with_capacity(row.len().min(2 * length)));
        for (at, text) in row.cells().take(2 * length).enumerate() {
            let value = self.value(text, row.delimiter);
            values.push(value.map_err(|error| anyhow!("{}: {error}{hint}", place(self, at)))?);
        }
        if is_first {
            let layout = Layout::new::<C>(&row, &names, Some(length), &self.options);
            self.layout = Some(layout.with_context(|| place(self, width.min(length)))?);
            self.grouping.comments = None;
        }
        let Some(layout) = &self.layout else { unreachable!("the first good row has set it") };
        ensure!(
            width == layout.width,
            "{}: expected {} values as in the first row, found {width}",
            place(self, width.min(layout.width)),
            layout.width
        );
        let Some((pairs, join)) = layout.pairs.as_ref().zip(C::PAIR) else { return Ok(values) };
        let joined = pairs.iter().map(|&[re, im]| {
            join(&values[re], &values[im]).with_context(|| {
                format!(
                    "{}: expected {length} {}, found {width} complex numbers",
                    place(self, re),
                    C::PLURAL
                )
            })
        });
        joined.collect()
    }

    fn value(&mut self, text: &str, delimiter: Option<char>) -> Result<C::Value> {
        ensure!(!text.is_empty(), "the cell is empty");
        let cell = self.expected.cell;
        let Some(mark) = text.chars().find(|c| matches!(c, ',' | '.')) else {
            return cell.parse(text);
        };
        if self.decimal_mark.is_none() && delimiter != Some(';') && may_be_thousands(text, ',') {
            bail!(
                "the comma in {} could separate thousands; if it is a decimal mark, give \
                 --decimal-comma",
                quoted(text)
            );
        }
        let value =
            if mark == ',' { cell.parse(&text.replace(',', ".")) } else { cell.parse(text) }?;
        let established = *self.decimal_mark.get_or_insert(mark);
        ensure!(
            established == mark,
            "{} has a {mark:?}, but the file's decimal mark is {established:?}",
            quoted(text)
        );
        Ok(value)
    }
}
