//! One field of every record as a NumPy array. The header holds the number of rows, so the data
//! waits in a temporary file.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

use anyhow::{Context, Result, bail, ensure};
use npyz::{DType, WriteOptions, WriterBuilder};
use serde_json::Value;

/// Every integer of this many digits fits an `int64`.
const INT64_DIGITS: usize = 18;

pub(super) struct NpyWriter {
    field: String,
    /// The most digits of a decimal string.
    digits: usize,
    data: BufWriter<File>,
    rows: u64,
    /// The type and the row length, once a row has shown them.
    layout: Option<(String, Option<usize>)>,
}

impl NpyWriter {
    pub(super) fn new(field: &str, digits: usize) -> Result<Self> {
        let data = BufWriter::new(tempfile::tempfile()?);
        Ok(Self { field: field.into(), digits, data, rows: 0, layout: None })
    }

    pub(super) fn push(&mut self, record: &Value) -> Result<()> {
        let (field, row) = (self.field.clone(), self.rows);
        let value = record.get(&field).filter(|value| !value.is_null());
        let value = value.with_context(|| {
            format!("row {row} has no {field:?} to write; choose another --field, or --format csv")
        })?;
        let items = value.as_array();
        let mut dtype = "<i8".into();
        for item in items.map_or(std::slice::from_ref(value), Vec::as_slice) {
            dtype = self
                .write(item)
                .with_context(|| format!("{field:?} does not fit an array; use --format csv"))?;
        }
        let layout = (dtype, items.map(Vec::len));
        ensure!(
            *self.layout.get_or_insert_with(|| layout.clone()) == layout,
            "{field:?} changes its length at row {row}; use --format csv"
        );
        self.rows += 1;
        Ok(())
    }

    /// Returns the NumPy type that was written.
    fn write(&mut self, item: &Value) -> Result<String> {
        let real = |value: &Value| value.as_f64().map(f64::to_le_bytes).context("not a number");
        let (dtype, bytes) = match item {
            Value::Bool(value) => ("|b1".into(), vec![u8::from(*value)]),
            Value::Number(number) if number.is_f64() => ("<f8".into(), real(item)?.into()),
            Value::Number(number) => {
                ("<i8".into(), number.as_i64().context("too large")?.to_le_bytes().into())
            }
            Value::Array(pair) => ("<c16".into(), [real(&pair[0])?, real(&pair[1])?].concat()),
            Value::String(text) if self.digits <= INT64_DIGITS => {
                ("<i8".into(), text.parse::<i64>()?.to_le_bytes().into())
            }
            Value::String(text) => {
                let padded =
                    text.chars().map(u32::from).chain(std::iter::repeat(0)).take(self.digits);
                (format!("<U{}", self.digits), padded.flat_map(u32::to_le_bytes).collect())
            }
            _ => bail!("not a number"),
        };
        self.data.write_all(&bytes)?;
        Ok(dtype)
    }

    pub(super) fn finish(self, mut writer: impl Write) -> Result<()> {
        let (dtype, length) = self.layout.unwrap_or(("<i8".into(), None));
        let shape =
            Vec::from_iter([self.rows].into_iter().chain(length.map(|length| length as u64)));
        let options = WriteOptions::new_header_only().dtype(DType::Plain(dtype.parse()?));
        options.shape(&shape).writer(&mut writer).write_header_only()?;
        let mut data = self.data.into_inner()?;
        data.rewind()?;
        io::copy(&mut data, &mut writer)?;
        Ok(())
    }
}
