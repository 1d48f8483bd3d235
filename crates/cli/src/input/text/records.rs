//! Lines to records: comments go, and brackets group a row across lines or several rows on one.

use std::borrow::Cow;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use super::Lines;
use super::record::{Record, Splitting};
use crate::input::number::complex;
use crate::input::quoted;

const OPENING: [char; 3] = ['(', '[', '{'];
const CLOSING: [char; 3] = [')', ']', '}'];
const MAX_DEPTH: usize = 32;
/// A spreadsheet's error values start like comments, and are damaged data.
const SPREADSHEET_ERRORS: [&str; 9] =
    ["#N/A", "#NV", "#DIV/0", "#VALUE!", "#WERT!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

pub(super) struct Records {
    lines: Lines,
    skipped_lines: u64,
    splitting: Splitting,
    /// The line being read in brackets, its number, and how much of it has been read.
    current: (String, u64, usize),
    /// The open brackets, and the line of each.
    open: Vec<(char, u64)>,
    /// The row inside the innermost brackets.
    row: Option<Record>,
    has_closed_on_this_line: bool,
}

impl Records {
    pub(super) fn new(lines: Lines, skipped_lines: u64, splitting: Splitting) -> Self {
        Self {
            lines,
            skipped_lines,
            splitting,
            current: Default::default(),
            open: Vec::new(),
            row: None,
            has_closed_on_this_line: false,
        }
    }

    /// The next record. Of a line of rscover's own JSON, it is the numbers of `field`.
    pub(super) fn next(&mut self, field: &str) -> Result<Option<Record>> {
        loop {
            while self.current.2 < self.current.0.len() {
                let line = self.current.1;
                if let Some(record) = self.advance().with_context(|| format!("line {line}"))? {
                    return Ok(Some(record));
                }
            }
            let Some((number, line)) = self.lines.next()? else {
                let Some((bracket, line)) = self.open.pop() else { return Ok(None) };
                bail!("line {line}: the bracket {bracket} is never closed");
            };
            let line = without_comment(&line);
            let start = line.trim_start();
            if number <= self.skipped_lines || start.is_empty() {
                continue;
            }
            if start.starts_with("{\"") {
                return from_json(number, line, field)
                    .with_context(|| format!("line {number}"))
                    .map(Some);
            }
            let line = without_parentheses_around_numbers(line);
            if self.open.is_empty() && !line.trim_start().starts_with(OPENING) {
                let mut record = Record::new(number, false);
                record.split(&line, self.splitting);
                return Ok(Some(record));
            }
            (self.current, self.has_closed_on_this_line) =
                ((line.into_owned() + "\n", number, 0), false);
        }
    }

    /// Reads up to the next bracket, row separator or line end, and returns the row that it ends.
    fn advance(&mut self) -> Result<Option<Record>> {
        let (rest, line) = (&self.current.0[self.current.2..], self.current.1);
        let in_matrix = matches!(self.open.last(), Some(('[', _)));
        let is_mark = |c: char| {
            OPENING.contains(&c) || CLOSING.contains(&c) || c == '\n' || (c == ';' && in_matrix)
        };
        let end = rest.find(is_mark).unwrap_or(rest.len() - 1);
        let (text, mark) = (&rest[..end], char::from(rest.as_bytes()[end]));
        self.current.2 += end + 1;

        let before = self.row.as_ref().map_or(0, Record::len);
        match &mut self.row {
            Some(row) => {
                row.line = if before == 0 { line } else { row.line };
                row.split(text, self.splitting);
            }
            None => {
                let stray = text.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
                ensure!(stray.is_empty(), "{} stands outside the brackets of a row", quoted(stray));
            }
        }
        let (count, length) = (self.row.as_ref().map_or(0, Record::len), self.splitting.length);
        let next_row = Some(Record::new(line, true));
        if OPENING.contains(&mark) {
            ensure!(count == 0, "the bracket {mark} opens inside a row");
            ensure!(self.open.len() < MAX_DEPTH, "brackets nest more than {MAX_DEPTH} deep");
            ensure!(
                !self.has_closed_on_this_line,
                "several brackets stand side by side; write one row on each line, with complex \
                 numbers as 1+2i"
            );
            self.open.push((mark, line));
            self.row = next_row;
            return Ok(None);
        }
        if let Some(kind) = CLOSING.iter().position(|&closing| closing == mark) {
            ensure!(
                self.open.pop().is_some_and(|(bracket, _)| bracket == OPENING[kind]),
                "the bracket {mark} has no partner"
            );
            self.has_closed_on_this_line = self.open.is_empty();
            return Ok(self.row.take().filter(|row| row.len() > 0));
        }
        // A row that is still short goes on: NumPy wraps lines, and MATLAB writes columns as [1; 2].
        let ends = match mark {
            ';' => count >= length || count > before + 1,
            _ if self.open.len() == 1 => count >= length,
            _ => count > 2 * length,
        };
        Ok(if ends { std::mem::replace(&mut self.row, next_row) } else { None })
    }
}

fn without_comment(line: &str) -> &str {
    if ["%", "//"].iter().any(|mark| line.trim_start().starts_with(mark)) {
        return "";
    }
    let is_comment = |&at: &usize| {
        let follows_space = at == 0 || line[..at].ends_with(char::is_whitespace);
        follows_space && !SPREADSHEET_ERRORS.iter().any(|error| line[at..].starts_with(error))
    };
    &line[..line.match_indices('#').map(|(at, _)| at).find(is_comment).unwrap_or(line.len())]
}

/// NumPy's `(1+2j)` and Mathematica's `(3*I)/4` are numbers, not rows.
fn without_parentheses_around_numbers(line: &str) -> Cow<'_, str> {
    // A spreadsheet's (0.5) is a negative number, so a real number keeps its parentheses.
    let is_complex =
        |text: &str| text.contains(['i', 'j', 'I', 'J']) && complex(text.trim()).is_some();
    let mut pieces = line.split('(');
    let first = pieces.next().unwrap_or_default();
    pieces.fold(Cow::Borrowed(first), |mut result, piece| {
        match piece.split_once(')').filter(|(inside, _)| is_complex(inside)) {
            Some((inside, after)) if after.starts_with('/') && !inside.contains(['+', '-']) => {
                result.to_mut().extend([inside, after])
            }
            Some((inside, after)) if is_between_cells(&result, after) => {
                result.to_mut().extend([inside, after])
            }
            _ => result.to_mut().extend(["(", piece]),
        }
        result
    })
}

/// Whether nothing around a pair of parentheses, such as a sign or a factor, depends on them.
fn is_between_cells(before: &str, after: &str) -> bool {
    let is_edge = |c: char| c.is_whitespace() || ",;\"".contains(c);
    let starts_cell = before.chars().next_back().is_none_or(|c| is_edge(c) || OPENING.contains(&c));
    let ends_cell = after.chars().next().is_none_or(|c| is_edge(c) || CLOSING.contains(&c));
    starts_cell
        && ends_cell
        && !before.trim_end().ends_with(['+', '-', '*', '/'])
        && !after.trim_start().starts_with(['*', '/'])
}

fn from_json(number: u64, line: &str, field: &str) -> Result<Record> {
    fn flatten(value: &Value, record: &mut Record) {
        match value {
            Value::Array(items) => items.iter().for_each(|item| flatten(item, record)),
            Value::String(text) => record.push(text),
            other => record.push(&other.to_string()),
        }
    }

    let (object, mut record) = (serde_json::from_str::<Value>(line)?, Record::new(number, true));
    flatten(
        object.get(field).with_context(|| format!("the JSON object has no field {field:?}"))?,
        &mut record,
    );
    Ok(record)
}
