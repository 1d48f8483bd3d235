//! Encoding, decoding and covering arrays of words.

use std::fmt::Display;
use std::sync::Arc;

use cover::gf::Element;
use cover::rs::{Decoder, GuruswamiSudan};
use cover::words::Coverer;
use numpy::{PyArrayDyn, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::averages::{Stored, Trials};
use crate::codes::{Code, values};
use crate::method::{BRIEF_LENGTH, Keywords, is_brief};
use crate::rows::{Batch, Work};
use crate::runner::{Refusal, Runner, refuse, run};

/// A row's distance, candidates, punctures and whether it is proven nearest. -1 stands for none.
type Numbers = [i64; 4];
const BAD_ROW: Numbers = [-1, -1, -1, 0];
const UNDECODED: Numbers = [-1, 0, -1, 0];

/// The radius, the list size and the multiplicity of `gs`.
pub(crate) type ListSettings = (Option<usize>, Option<usize>, Option<usize>);

pub(crate) fn list_decoder(
    method: &str,
    settings: ListSettings,
) -> Result<GuruswamiSudan, Refusal> {
    Ok(match settings {
        (None, None, None) => GuruswamiSudan::full_radius(),
        _ if method != "gs" => {
            return refuse("radius, list_size and multiplicity apply only to method=\"gs\"");
        }
        (Some(radius), None, None) => GuruswamiSudan::with_radius(radius),
        (None, Some(size), None) => GuruswamiSudan::with_list_size(size),
        (None, Some(size), Some(multiplicity)) => {
            GuruswamiSudan::with_parameters(multiplicity, size)
        }
        _ => return refuse("give radius, or list_size with or without multiplicity"),
    })
}

/// An integer type of NumPy that holds every symbol of the field.
trait Symbol: numpy::Element + Copy + Display {
    /// A value that no field has stands for one that does not fit.
    fn widen(self) -> u32;
    fn narrow(symbol: Element) -> Self;
}

macro_rules! symbols {
    ($($integer:ty),*) => {
        $(impl Symbol for $integer {
            fn widen(self) -> u32 {
                u32::try_from(i64::from(self)).unwrap_or(u32::MAX)
            }

            fn narrow(symbol: Element) -> Self {
                symbol.value() as Self
            }
        })*

        impl Plan {
            fn apply_to_any<'py>(&self, input: &Bound<'py, PyAny>, call: &Call<'py>) -> PyResult<Arrays<'py>> {
                $(if let Ok(input) = input.cast::<PyArrayDyn<$integer>>() {
                    return self.apply_to(&input.try_readonly()?, call);
                })*
                Err(PyTypeError::new_err("expected an array of integers"))
            }
        }
    };
}
symbols!(u8, i64, u16, u32, i32, i16);

enum Task {
    Encode,
    Decode(Box<dyn Decoder>),
    Cover(Coverer),
}

struct Planned {
    code: Code,
    task: Task,
    is_brief: bool,
}

/// The symbols, and the positions that are erased.
type Row = (Vec<Element>, Vec<usize>);

struct Answer {
    message: Vec<Element>,
    codeword: Vec<Element>,
    numbers: Numbers,
}

impl Planned {
    fn read<T: Symbol>(&self, given: &[T], erased: Option<&[bool]>) -> Result<Row, Refusal> {
        let field = self.code.code.field();
        let mut symbols = Vec::from_iter(given.iter().map(|symbol| symbol.widen()));
        let erasures = erased.map_or_else(Vec::new, |erased| {
            (0..erased.len()).filter(|&position| erased[position]).collect()
        });
        erasures.iter().for_each(|&position| symbols[position] = 0);
        // A maximum is vectorised, where a search is not.
        let largest = symbols.iter().copied().fold(0, u32::max);
        if largest >= field.order() {
            let position = symbols.iter().position(|&symbol| symbol == largest).unwrap_or(0);
            return refuse(format_args!(
                "{} at position {position} is not an element of {field}, which runs from 0 to {}",
                given[position],
                field.order() - 1
            ));
        }
        let mut elements = field.elements_or_zero(symbols);
        self.code.basis.to_elements(&mut elements);
        Ok((elements, erasures))
    }

    fn written(
        &self,
        mut message: Vec<Element>,
        mut codeword: Vec<Element>,
        numbers: Numbers,
    ) -> Answer {
        self.code.basis.to_symbols(&mut message);
        self.code.basis.to_symbols(&mut codeword);
        Answer { message, codeword, numbers }
    }
}

impl Work for Planned {
    type Row = Row;
    type Answer = Answer;

    fn answer(&self, (symbols, erasures): Row) -> Result<Answer, Refusal> {
        Ok(match &self.task {
            Task::Encode => self.written(Vec::new(), self.code.code.encode(&symbols)?, UNDECODED),
            Task::Decode(decoder) => {
                let list = decoder.decode_with_erasures(&symbols, &erasures)?;
                let count = list.len() as i64;
                let nearest = list.into_iter().next().map(|found| {
                    self.written(
                        found.message,
                        found.codeword,
                        [found.distance as i64, count, -1, 1],
                    )
                });
                nearest.unwrap_or_else(|| self.written(Vec::new(), Vec::new(), UNDECODED))
            }
            Task::Cover(coverer) => {
                let found = coverer.cover(&symbols)?;
                let punctures = found.punctures.map_or(-1, |count| count as i64);
                let numbers = [found.distance as i64, 1, punctures, found.proven_nearest.into()];
                self.written(found.message, found.codeword, numbers)
            }
        })
    }

    fn is_brief(&self) -> bool {
        self.is_brief
    }
}

/// The message, codeword and distance of a candidate.
type Listed = (Vec<u32>, Vec<u32>, i64);

/// The messages, the codewords and the numbers. Encoding leaves the first and the last empty.
type Arrays<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>, Bound<'py, PyArrayDyn<i64>>);

/// The arguments of [`Plan::apply`], but for the input.
struct Call<'py> {
    erased: Option<PyReadonlyArrayDyn<'py, bool>>,
    /// For encoding: they may be far larger than the input, and Python has a way to refuse that.
    codewords: Option<Bound<'py, PyAny>>,
    keep_going: bool,
    threads: Option<i64>,
}

/// An encoder, a decoder or a coverer of one code.
#[pyclass(frozen, module = "rscover._native")]
pub(crate) struct Plan(Arc<Planned>);

impl Plan {
    fn apply_to<'py, T: Symbol>(
        &self,
        input: &PyReadonlyArrayDyn<'py, T>,
        call: &Call<'py>,
    ) -> PyResult<Arrays<'py>> {
        let (py, n, k) = (input.py(), self.0.code.code.length(), self.0.code.code.dimension());
        let leading_shape = &input.shape()[..input.ndim().saturating_sub(1)];
        let shape = |last: usize| [leading_shape, &[last]].concat();
        let (name, length, widths, codewords) = match &call.codewords {
            Some(codewords) => ("messages", k, [0, 0], codewords.cast::<PyArrayDyn<T>>()?.clone()),
            None => ("words", n, [k, BAD_ROW.len()], PyArrayDyn::zeros(py, shape(n), false)),
        };
        let messages = PyArrayDyn::<T>::zeros(py, shape(widths[0]), false);
        let numbers = PyArrayDyn::<i64>::zeros(py, shape(widths[1]), false);

        let (symbols, erased) =
            (input.as_slice()?, call.erased.as_ref().map(|erased| erased.as_slice()).transpose()?);
        let read = |row: usize| {
            let span = row * length..(row + 1) * length;
            self.0.read(&symbols[span.clone()], erased.map(|erased| &erased[span]))
        };
        let mut held =
            (messages.try_readwrite()?, codewords.try_readwrite()?, numbers.try_readwrite()?);
        let slices = (held.0.as_slice_mut()?, held.1.as_slice_mut()?, held.2.as_slice_mut()?);
        let fill = |target: &mut [T], source: &[Element]| {
            target.iter_mut().zip(source).for_each(|(slot, &symbol)| *slot = T::narrow(symbol));
        };
        let batch = Batch {
            name,
            leading_shape,
            row_values: n,
            keep_going: call.keep_going,
            threads: call.threads,
        };
        batch.run(py, &self.0, read, |row, answer| {
            if let Some(numbers) = slices.2.as_chunks_mut().0.get_mut(row) {
                *numbers = answer.as_ref().map_or(BAD_ROW, |answer| answer.numbers);
            }
            if let Some(answer) = answer {
                fill(&mut slices.0[row * widths[0]..], &answer.message);
                fill(&mut slices.1[row * n..], &answer.codeword);
            }
        })?;
        Ok((messages.into_any(), codewords.into_any(), numbers))
    }
}

#[pymethods]
impl Plan {
    #[staticmethod]
    fn encoder(code: &Code) -> Self {
        let is_brief = code.code.length() <= BRIEF_LENGTH;
        Self(Arc::new(Planned { code: code.clone(), task: Task::Encode, is_brief }))
    }

    #[staticmethod]
    fn decoder(
        py: Python<'_>,
        code: &Code,
        method: String,
        settings: ListSettings,
    ) -> PyResult<Self> {
        let code = code.clone();
        run(py, move || {
            let (list, mut plain) = (list_decoder(&method, settings)?, cover::Method::default());
            plain.algorithm = method.parse()?;
            let task = Task::Decode(code.code.decoder(plain.algorithm, list)?);
            Ok(Self(Arc::new(Planned {
                is_brief: is_brief(&plain, code.code.length()),
                code,
                task,
            })))
        })
    }

    #[staticmethod]
    fn coverer(py: Python<'_>, code: &Code, keywords: Keywords) -> PyResult<Self> {
        let (code, method) = (code.clone(), keywords.method()?);
        run(py, move || {
            let task = Task::Cover(method.for_words(&code.code)?);
            Ok(Self(Arc::new(Planned {
                is_brief: is_brief(&method, code.code.length()),
                code,
                task,
            })))
        })
    }

    fn apply<'py>(
        &self,
        input: &Bound<'py, PyAny>,
        erased: Option<PyReadonlyArrayDyn<'py, bool>>,
        codewords: Option<Bound<'py, PyAny>>,
        keep_going: bool,
        threads: Option<i64>,
    ) -> PyResult<Arrays<'py>> {
        self.apply_to_any(input, &Call { erased, codewords, keep_going, threads })
    }

    /// Every candidate for one word.
    fn list(
        &self,
        py: Python<'_>,
        word: Vec<i64>,
        erased: Option<Vec<bool>>,
    ) -> PyResult<Vec<Listed>> {
        let (planned, (word, erasures)) = (self.0.clone(), self.0.read(&word, erased.as_deref())?);
        run(py, move || {
            let Task::Decode(decoder) = &planned.task else { return refuse("this is no decoder") };
            let list = decoder.decode_with_erasures(&word, &erasures)?.into_iter().map(|found| {
                let Answer { message, codeword, .. } =
                    planned.written(found.message, found.codeword, UNDECODED);
                (values(&message), values(&codeword), found.distance as i64)
            });
            Ok(list.collect())
        })
    }

    fn simulate(&self, py: Python<'_>, trials: Trials, threads: Option<i64>) -> PyResult<Stored> {
        let planned = self.0.clone();
        Runner::new(py, threads)?.run(move |watch| match &planned.task {
            Task::Cover(coverer) => trials.measure(watch, |part| coverer.average_radius(part)),
            _ => refuse("this is no coverer"),
        })
    }
}
