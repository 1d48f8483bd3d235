//! Records to rows of values. The first row fixes the layout, and every other row must keep it.

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::Lines;
use super::header::{Header, counts_columns, is_heading};
use super::record::{Record, Splitting};
use super::records::Records;
use crate::input::number::{is_digits, may_be_thousands};
use crate::input::{Cell, Expected, InputArgs, Place, Row, quoted};
use crate::note;

/// Past this many lines of words, the file is not a table with a title.
const MAX_HEADINGS: usize = 100;

pub(in crate::input) struct Table {
    records: Records,
    /// A record that was read ahead.
    held: Option<Record>,
    detects_headings: bool,
    headings: usize,
    header: Header,
    layout: Option<Layout>,
    decimal_mark: Option<char>,
}

struct Layout {
    width: usize,
    /// The real and the imaginary column of each value.
    pairs: Option<Vec<(usize, usize)>>,
}

impl Table {
    pub(in crate::input) fn new(lines: Lines, args: &InputArgs, length: usize) -> Self {
        let splitting = Splitting { decimal_comma: args.decimal_comma, length };
        Self {
            records: Records::new(lines, args.skip_lines.unwrap_or(0), splitting),
            held: None,
            detects_headings: args.skip_lines.is_none(),
            headings: 0,
            header: Header::default(),
            layout: None,
            decimal_mark: args.decimal_comma.then_some(','),
        }
    }

    pub(in crate::input) fn next_row<C: Cell>(
        &mut self,
        expected: &Expected<C>,
    ) -> Result<Option<Row<C>>> {
        while let Some(record) = self.next_record(expected.field)? {
            if self.layout.is_some() || !self.detects_headings || !self.skips(&record, expected)? {
                return Ok(Some((Place::Line(record.line), self.values(record, expected)?)));
            }
        }
        ensure!(self.layout.is_some() || self.headings == 0, "no line holds a row of numbers");
        Ok(None)
    }

    fn next_record(&mut self, field: &str) -> Result<Option<Record>> {
        if self.held.is_some() {
            return Ok(self.held.take());
        }
        loop {
            match self.records.next(field)? {
                Some(record) if record.len() == 0 && !record.is_enclosed => {
                    note(format_args!("skipping line {}, whose cells are all empty", record.line))
                }
                record => return Ok(record),
            }
        }
    }

    /// Whether `record`, which no row has come before, is a title or a header.
    fn skips<C: Cell>(&mut self, record: &Record, expected: &Expected<C>) -> Result<bool> {
        let line = record.line;
        // A first value of 0 is too common to refuse.
        if self.headings == 0 && record.len() == 1 && !record.is_enclosed && record.cell(0) == "0" {
            note(format_args!(
                "reading line {line}, 0, as a row; if pandas named the column so, give \
                 --skip-lines {line}"
            ));
        }
        if !self.header.fits(record) && record.len() > 1 && counts_columns(record, 0) {
            self.held = self.next_record(expected.field)?;
            let Some(next) = &self.held else { return Ok(false) };
            ensure!(
                C::PAIR.is_some()
                    && !next.cells().all(|cell| is_digits(cell.trim_start_matches('-'))),
                "line {line}: 0, 1, .. could be a row or the column names of pandas; give \
                 --skip-lines {} to read it, or --skip-lines {line} to skip it",
                line - 1
            );
        } else if record.len() == 0 || !is_heading(record, expected.length) {
            return Ok(false);
        }
        self.headings += 1;
        ensure!(
            self.headings <= MAX_HEADINGS,
            "no row of numbers comes by line {line}; --skip-lines passes a longer title"
        );
        self.header = Header::new(record, expected.field);
        if self.header.named_column(record).is_none() {
            let labels =
                if self.header.has_labels { ", and the first column as row labels" } else { "" };
            let text = Vec::from_iter(record.cells().take(40)).join(" ");
            note(format_args!("taking line {line}, {}, as a heading{labels}", quoted(text.trim())));
        }
        Ok(true)
    }

    fn values<C: Cell>(
        &mut self,
        mut record: Record,
        expected: &Expected<C>,
    ) -> Result<Vec<C::Value>> {
        let (line, length) = (record.line, expected.length);
        let named = self.header.named_column(&record);
        let mut first = 0;
        if let Some(column) = named {
            let whole = std::mem::replace(&mut record, Record::new(line, false));
            record.split_at_spaces(whole.cell(column), length);
        } else {
            let is_indented = record.delimiter == Some('\t')
                && record.len() == length + 1
                && record.cell(0).is_empty();
            first =
                usize::from((self.header.has_labels && self.header.fits(&record)) || is_indented);
        }
        let width = record.len() - first;
        let place = |column: usize| format!("line {line}, column {}", named.unwrap_or(column) + 1);
        let hint = if self.layout.is_none() && self.detects_headings && !self.header.fits(&record) {
            " (if the line is a heading, give --skip-lines)"
        } else {
            ""
        };

        let mut values = Vec::with_capacity(width.min(2 * length));
        for column in (first..record.len()).take(2 * length) {
            let value = self.value(record.cell(column), record.delimiter, &expected.cell);
            values.push(value.map_err(|error| anyhow!("{}: {error}{hint}", place(column)))?);
        }
        let layout = match &self.layout {
            Some(layout) => layout,
            None => {
                let layout = Layout::new(&self.header, width, record.padding, expected);
                self.layout.insert(layout.with_context(|| place(first + width.min(length)))?)
            }
        };
        ensure!(
            width == layout.width,
            "{}: expected {} values as in the first row, found {width}",
            place(first + width.min(layout.width)),
            layout.width
        );
        let Some((pairs, join)) = layout.pairs.as_ref().zip(C::PAIR) else { return Ok(values) };
        let joined = pairs.iter().map(|&(re, im)| {
            join(&values[re], &values[im]).with_context(|| {
                format!(
                    "{}: expected {length} {}, found {width} complex numbers",
                    place(first + re),
                    C::PLURAL
                )
            })
        });
        joined.collect()
    }

    fn value<C: Cell>(
        &mut self,
        text: &str,
        delimiter: Option<char>,
        cell: &C,
    ) -> Result<C::Value> {
        ensure!(!text.is_empty(), "the cell is empty");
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

impl Layout {
    /// The layout of a first row of `width` values, followed by `padding` empty cells.
    fn new<C: Cell>(
        header: &Header,
        width: usize,
        padding: usize,
        expected: &Expected<C>,
    ) -> Result<Self> {
        let (length, plural) = (expected.length, C::PLURAL);
        let interleaved = || Vec::from_iter((0..length).map(|value| (2 * value, 2 * value + 1)));
        let pairs = match C::PAIR {
            Some(_) => header.pairs(width)?.or_else(|| (width == 2 * length).then(interleaved)),
            None => None,
        };
        match pairs.as_ref().map(Vec::len) {
            Some(found) => {
                ensure!(found == length, "expected {length} {plural}, found {found} re, im pairs")
            }
            None => ensure!(width == length, "expected {length} {plural}, found {width}"),
        }
        let is_half_empty = C::PAIR.is_some() && pairs.is_none() && padding == length && length > 1;
        ensure!(!is_half_empty, "the cell is empty");
        Ok(Self { width, pairs })
    }
}
