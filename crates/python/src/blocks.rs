//! Encoding and decoding `bytes`, block after block.

use std::sync::Arc;

use cover::Algorithm;
use cover::rs::{BerlekampWelch, ByteCodec, DecodedBlock};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::codes::Code;
use crate::rows::{Batch, Work};
use crate::runner::{Refusal, refuse, run};
use crate::words::{ListSettings, list_decoder};

struct Codec {
    codec: ByteCodec,
    is_unique: bool,
}

enum Row {
    Data(Vec<u8>),
    /// With the positions that are erased.
    Block(Vec<u8>, Vec<usize>),
}

impl Work for Codec {
    type Row = Row;
    /// The whole block, and what decoding made of it.
    type Answer = (Vec<u8>, Option<DecodedBlock>);

    fn answer(&self, row: Row) -> Result<Self::Answer, Refusal> {
        Ok(match row {
            Row::Data(data) => (self.codec.encode(&data), None),
            Row::Block(block, erasures) => {
                let decoded = self.codec.decode_with_erasures(&block, &erasures);
                let is_changed =
                    decoded.errors.as_ref().is_ok_and(|&errors| errors + erasures.len() > 0);
                (if is_changed { self.codec.encode(&decoded.data) } else { block }, Some(decoded))
            }
        })
    }

    fn is_brief(&self) -> bool {
        self.is_unique
    }
}

#[pyclass(frozen, module = "rscover._native")]
pub(crate) struct Blocks(Arc<Codec>);

impl Blocks {
    /// Joins the whole blocks that come of `bytes` in pieces of this `length`.
    fn each<'py>(
        &self,
        (py, threads): (Python<'py>, Option<i64>),
        (bytes, length): (&[u8], usize),
        row: impl Fn(usize, &[u8]) -> Row,
        mut note: impl FnMut(usize, DecodedBlock),
    ) -> PyResult<Bound<'py, PyBytes>> {
        let leading_shape = &[bytes.len().div_ceil(length)];
        let batch =
            Batch { name: "blocks", leading_shape, row_values: length, keep_going: false, threads };
        let read = |number: usize| {
            let start = number * length;
            Ok(row(start, &bytes[start..bytes.len().min(start + length)]))
        };
        let mut blocks = Vec::new();
        batch.run(py, &self.0, read, |number, answer| {
            let (block, decoded) = answer.unwrap_or_default();
            blocks.extend(block);
            decoded.into_iter().for_each(|decoded| note(number, decoded));
        })?;
        Ok(PyBytes::new(py, &blocks))
    }
}

#[pymethods]
impl Blocks {
    #[staticmethod]
    fn plan(py: Python<'_>, code: &Code, method: String, settings: ListSettings) -> PyResult<Self> {
        let Code { code, basis } = code.clone();
        run(py, move || {
            let (code, list) = (code.reed_solomon("bytes")?, list_decoder(&method, settings)?);
            let (codec, is_unique) = match method.parse()? {
                Algorithm::Bw => (ByteCodec::new(code, basis, BerlekampWelch)?, true),
                Algorithm::Gs => (ByteCodec::new(code, basis, list)?, false),
                _ => return refuse("bytes take the method bw or gs, which notice a tie"),
            };
            Ok(Self(Arc::new(Codec { codec, is_unique })))
        })
    }

    fn encode<'py>(
        &self,
        py: Python<'py>,
        data: &[u8],
        threads: Option<i64>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let pieces = (data, self.0.codec.code().dimension());
        self.each((py, threads), pieces, |_, data| Row::Data(data.into()), |_, _| {})
    }

    /// The data, the corrected blocks, and the number of corrections, which is -1 if a block fails.
    fn decode<'py>(
        &self,
        py: Python<'py>,
        blocks: &[u8],
        erased: Option<&[u8]>,
        keep_going: bool,
        threads: Option<i64>,
    ) -> PyResult<(Bound<'py, PyBytes>, Bound<'py, PyBytes>, i64)> {
        let n = self.0.codec.code().length();
        let row = |start: usize, block: &[u8]| {
            let erasures = erased
                .map(|erased| Vec::from_iter((0..block.len()).filter(|i| erased[start + i] != 0)));
            Row::Block(block.into(), erasures.unwrap_or_default())
        };
        let (mut data, mut corrected, mut failure) = (Vec::new(), 0, None);
        let blocks = self.each((py, threads), (blocks, n), row, |number, decoded| {
            data.extend(decoded.data);
            match decoded.errors {
                Ok(errors) => corrected += errors as i64,
                Err(error) => drop(failure.get_or_insert((number, error))),
            }
        })?;
        match failure {
            Some((number, error)) if !keep_going => {
                Ok(refuse(format_args!("block {number}, at byte {}: {error}", number * n))?)
            }
            _ => Ok((PyBytes::new(py, &data), blocks, failure.map_or(corrected, |_| -1))),
        }
    }
}
