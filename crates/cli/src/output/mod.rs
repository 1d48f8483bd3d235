//! Results as a table, CSV, JSON lines or a NumPy array. A record is a JSON object.

mod destination;
mod npy;
mod text;

use std::io::{IsTerminal, Write};

use anyhow::Result;
pub(crate) use destination::Destination;
use rayon::prelude::*;
use serde_json::Value;

use self::npy::NpyWriter;
use self::text::{Style, aligned};
use crate::args::{Common, require};
use crate::note;

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Format {
    /// Aligned columns, with six digits
    #[default]
    Table,
    /// One header, and every digit
    Csv,
    /// One object on each line
    Json,
}

pub(crate) struct Output {
    destination: Destination,
    is_on_a_terminal: bool,
    format: Format,
    style: Style,
    array: Option<NpyWriter>,
    /// The names and widths, once the header is written.
    columns: Option<(Vec<String>, Vec<usize>)>,
}

/// What a command will write: it shapes decoding lists, which are not one line for each row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Json,
    Lines,
    Array,
}

impl Output {
    /// `main_field` goes into a .npy file. `digits` is the length of the largest symbol or index.
    pub(crate) fn open(common: &Common, main_field: &str, digits: usize) -> Result<Self> {
        let path = common.output.as_deref();
        let is_array = path
            .and_then(|path| path.extension())
            .is_some_and(|end| end.eq_ignore_ascii_case("npy"));
        require(is_array || common.field.is_none(), "--field applies only to -o FILE.npy")?;
        if is_array && common.field.is_none() {
            note(format_args!("the array holds the field {main_field:?}; --field chooses another"));
        }
        let field = common.field.as_deref().unwrap_or(main_field);
        let is_table = common.format == Format::Table;
        Ok(Self {
            destination: Destination::open(path)?,
            is_on_a_terminal: path.is_none() && std::io::stdout().is_terminal(),
            format: common.format,
            style: Style { is_rounded: is_table, digits: if is_table { digits } else { 0 } },
            array: is_array.then(|| NpyWriter::new(field, digits)).transpose()?,
            columns: None,
        })
    }

    pub(crate) fn is_on_a_terminal(&self) -> bool {
        self.is_on_a_terminal
    }

    pub(crate) fn shape(&self) -> Shape {
        match (&self.array, self.format) {
            (Some(_), _) => Shape::Array,
            (None, Format::Json) => Shape::Json,
            (None, _) => Shape::Lines,
        }
    }

    /// Writes `records` and flushes. The first call fixes the columns and their widths.
    pub(crate) fn write(&mut self, records: &[Value]) -> Result<()> {
        if let Some(array) = &mut self.array {
            return records.iter().try_for_each(|record| array.push(record));
        }
        if self.columns.is_none() && self.format != Format::Json && !records.is_empty() {
            let (names, widths) = self.measure(records);
            self.destination.write_all(&line(self.format, &names, &widths)?)?;
            self.columns = Some((names, widths));
        }
        let (format, style, columns) = (self.format, self.style, &self.columns);
        let render = |record: &Value| match columns {
            Some((names, widths)) => line(
                format,
                &Vec::from_iter(names.iter().map(|name| style.cell(&record[name]))),
                widths,
            ),
            None => Ok((serde_json::to_string(record)? + "\n").into_bytes()),
        };
        for line in records.par_iter().map(render).collect::<Vec<_>>() {
            self.destination.write_all(&line?)?;
        }
        Ok(self.destination.flush()?)
    }

    /// Every field of `records`, each after the one that it follows in them, and its width.
    fn measure(&self, records: &[Value]) -> (Vec<String>, Vec<usize>) {
        let mut names: Vec<String> = Vec::new();
        for record in records.iter().filter_map(Value::as_object) {
            record.keys().fold(0, |next, key| {
                1 + names.iter().position(|name| name == key).unwrap_or_else(|| {
                    names.insert(next, key.clone());
                    next
                })
            });
        }
        let width = |name: &String| {
            records
                .iter()
                .map(|record| self.style.cell(&record[name]).len())
                .fold(name.len(), usize::max)
        };
        let widths = names.iter().map(width).collect();
        (names, widths)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        if let Some(array) = self.array {
            array.finish(&mut self.destination)?;
        }
        self.destination.finish_with(&[])
    }

    /// Writes the records of a sweep: JSON as they come, and columns once their widths are known.
    /// After an error, the earlier records still reach standard output.
    pub(crate) fn write_sweep(
        mut self,
        records: impl Iterator<Item = Result<Value>>,
    ) -> Result<Vec<Value>> {
        let (mut all, streams) = (Vec::new(), self.shape() != Shape::Lines);
        let outcome = { records }.try_for_each(|record| {
            all.push(record?);
            if streams { self.write(&all[all.len() - 1..]) } else { Ok(()) }
        });
        if !streams {
            self.write(&all)?;
        }
        outcome.and_then(|()| self.finish()).map(|()| all)
    }
}

/// A record of these fields, in their order.
pub(crate) fn record(fields: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    fields.into_iter().collect()
}

fn line(format: Format, cells: &[String], widths: &[usize]) -> Result<Vec<u8>> {
    if format == Format::Table {
        return Ok(aligned(cells, widths).into_bytes());
    }
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    writer.write_record(cells)?;
    Ok(writer.into_inner()?)
}
