//! The one reader behind every command: rows of symbols, coordinates or indices, from text, NumPy
//! or MATLAB files. The form is recognised from the content, so a pipe works like a file.

mod array;
mod cell;
mod mat;
mod npy;
mod number;
mod text;

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
pub use cell::{Cell, Coordinates, Indices, Symbols};

use self::array::Vectors;
use self::text::{Lines, Table};

/// Where the rows come from, and what settles a file that could be read in two ways.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// Text, .npy or .mat file, with one item per row; standard input if absent or -
    pub file: Option<PathBuf>,
    /// The variable to read from a .mat file that has several
    #[arg(long, value_name = "NAME")]
    pub variable: Option<String>,
    /// The array axis that vectors lie along, counted from 0; -1 is the last
    #[arg(long, allow_negative_numbers = true)]
    pub axis: Option<isize>,
    /// Skip exactly this many lines of text, in place of detecting a title and a header
    #[arg(long, value_name = "COUNT")]
    pub skip_lines: Option<u64>,
    /// Read every comma in a text file as a decimal mark
    #[arg(long)]
    pub decimal_comma: bool,
}

/// What a command expects of each row.
#[derive(Clone, Copy, Debug)]
pub struct Expected<C> {
    /// The kind of value.
    pub cell: C,
    /// The number of values.
    pub length: usize,
    /// The field that holds such a row in rscover's own output.
    pub field: &'static str,
}

/// Where a row stands in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// A line of text, counted from 1.
    Line(u64),
    /// A vector of an array, counted from 0.
    Vector(usize),
}

impl std::fmt::Display for Place {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Line(line) => write!(formatter, "line {line}"),
            Self::Vector(vector) => write!(formatter, "vector {vector}"),
        }
    }
}

/// One row and its place.
pub type Row<C> = (Place, Vec<<C as Cell>::Value>);

/// The rows of one input, in order. Text streams; an array is held whole.
pub struct Rows<C> {
    name: String,
    is_interactive: bool,
    expected: Expected<C>,
    source: Source,
}

enum Source {
    Text(Box<Table>),
    Array(Vectors),
}

impl<C> std::fmt::Debug for Rows<C> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Rows").field(&self.name).finish()
    }
}

impl<C: Cell> Rows<C> {
    /// Opens the file that `args` name, or standard input.
    ///
    /// # Errors
    ///
    /// As [`Rows::new`], or the file cannot be opened.
    pub fn open(args: &InputArgs, expected: Expected<C>) -> Result<Self> {
        let (name, reader) = open(args.file.as_deref())?;
        let rows = Self::new(reader, args, expected).with_context(|| name.clone())?;
        let is_interactive = is_standard_input(args.file.as_deref()) && io::stdin().is_terminal();
        Ok(Self { name, is_interactive, ..rows })
    }

    /// Recognises the form of `reader`.
    ///
    /// # Errors
    ///
    /// The form is not one of ours, an option does not apply to it, or it is a bad array.
    pub fn new(reader: Box<dyn Read>, args: &InputArgs, expected: Expected<C>) -> Result<Self> {
        let (start, reader) = peek(reader)?;
        let is_mat = start.starts_with(b"MATLAB 5.0") || start.starts_with(b"MATLAB 7.3");
        ensure!(is_mat || args.variable.is_none(), "--variable applies only to .mat files");
        let array = match &start[..] {
            _ if is_mat => mat::read(reader, args.variable.as_deref())?,
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => npy::read(reader)?,
            _ => {
                ensure!(args.axis.is_none(), "--axis applies only to .npy and .mat files");
                let table = Table::new(Lines::new(&start, reader)?, args, expected.length);
                return Ok(Self::of(Source::Text(Box::new(table)), expected));
            }
        };
        let has_text_option = args.skip_lines.is_some() || args.decimal_comma;
        ensure!(!has_text_option, "--skip-lines and --decimal-comma apply only to text");
        let vectors = Vectors::new(array, args.axis, &expected)?;
        Ok(Self::of(Source::Array(vectors), expected))
    }

    fn of(source: Source, expected: Expected<C>) -> Self {
        Self { name: "input".into(), is_interactive: false, expected, source }
    }

    /// The name that messages give this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of values in each row.
    pub fn length(&self) -> usize {
        self.expected.length
    }

    /// Whether a person is typing the rows.
    pub fn is_interactive(&self) -> bool {
        self.is_interactive
    }
}

impl<C: Cell> Iterator for Rows<C> {
    type Item = Result<Row<C>>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = match &mut self.source {
            Source::Text(table) => table.next_row(&self.expected),
            Source::Array(vectors) => vectors.next_row(&self.expected),
        };
        row.with_context(|| self.name.clone()).transpose()
    }
}

/// A whole text file of at most `limit` bytes, in any encoding that rows may have, and its name.
pub(crate) fn read_text(path: Option<&Path>, limit: usize) -> Result<(String, String)> {
    let (name, reader) = open(path)?;
    let read = || {
        let (start, reader) = peek(reader)?;
        let (mut lines, mut text) = (Lines::new(&start, reader)?, String::new());
        while let Some((_, line)) = lines.next()? {
            text.extend([&line, "\n"]);
            ensure!(text.len() <= limit, "the file is past the limit of {limit} bytes");
        }
        Ok(text)
    };
    let text = read().with_context(|| name.clone())?;
    Ok((name, text))
}

fn is_standard_input(path: Option<&Path>) -> bool {
    path.is_none_or(|path| path == Path::new("-"))
}

fn open(path: Option<&Path>) -> Result<(String, Box<dyn Read>)> {
    match path.filter(|_| !is_standard_input(path)) {
        None => Ok(("standard input".into(), Box::new(io::stdin()))),
        Some(path) => {
            let file =
                File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
            Ok((path.display().to_string(), Box::new(file)))
        }
    }
}

/// The first bytes, and a reader that starts with them again. It never waits past a line end.
fn peek(mut reader: Box<dyn Read>) -> Result<(Vec<u8>, Box<dyn Read>)> {
    let mut start = Vec::new();
    while start.len() < 10 && (start.len() < 2 || !start.ends_with(b"\n")) {
        if reader.by_ref().take(1).read_to_end(&mut start)? == 0 {
            break;
        }
    }
    match &start[..] {
        [b'P', b'K', 3, 4, ..] => bail!(
            "this is a zip archive (.npz, .xlsx or .ods); save one array with numpy.save, or a \
             sheet as CSV"
        ),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => bail!("this is an .xls workbook; save the sheet as CSV"),
        [0x1F, 0x8B, ..] => bail!("this is gzip data; pipe it through zcat"),
        [0x89, b'H', b'D', b'F', ..] => {
            bail!("this is an HDF5 file; save the array as .npy, or in MATLAB with -v7")
        }
        _ => Ok((start.clone(), Box::new(Cursor::new(start).chain(reader)))),
    }
}

/// A user's text as a message shows it: quoted, escaped and cut short.
fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
