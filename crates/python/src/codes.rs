//! Codes of words: their construction and description.

use cover::gf::{Element, Field, Modulus};
use cover::hamming::Distribution;
use cover::rs::{GabidulinCode, GrsCode, Standard, SymbolBasis};
use cover::words;
use pyo3::prelude::*;

use crate::method::Keywords;
use crate::runner::{Refusal, Runner, refuse, run};

/// Evaluation points, listed or by name.
#[derive(FromPyObject)]
pub(crate) enum Points {
    Named(String),
    Listed(Vec<u64>),
}

pub(crate) fn field(q: u64, modulus: Option<&str>) -> Result<Field, Refusal> {
    Ok(modulus.map_or_else(|| Field::new(q), |text| text.parse::<Modulus>()?.field(q))?)
}

fn listed(field: &Field, name: &str, values: Vec<u64>, n: usize) -> Result<Vec<Element>, Refusal> {
    if values.len() != n {
        return refuse(format_args!("{name} has {} values, and n = {n}", values.len()));
    }
    field.elements(values).or_else(|error| refuse(format_args!("{name}: {error}")))
}

pub(crate) fn points(
    field: &Field,
    given: Option<Points>,
    n: usize,
) -> Result<Vec<Element>, Refusal> {
    // This also refuses a length that no code has.
    let counted = GrsCode::reed_solomon(field, n, 1)?;
    match given {
        None => Ok(counted.points().into()),
        Some(Points::Listed(values)) => listed(field, "points", values, n),
        Some(Points::Named(name)) if name == "roots" => Ok(field.roots_of_unity(n)?),
        Some(Points::Named(name)) => {
            refuse(format_args!("points = {name:?} must be \"roots\" or a list"))
        }
    }
}

pub(crate) fn values(elements: &[Element]) -> Vec<u32> {
    elements.iter().map(|element| element.value()).collect()
}

/// The counts of cosets, and the numerator and denominator of their mean.
type Counts = (Vec<u64>, u64, u64);

#[pyclass(frozen, module = "rscover._native")]
#[derive(Clone)]
pub(crate) struct Code {
    pub(crate) code: words::Code,
    pub(crate) basis: SymbolBasis,
}

impl From<words::Code> for Code {
    fn from(code: words::Code) -> Self {
        Self { code, basis: SymbolBasis::default() }
    }
}

#[pymethods]
impl Code {
    #[staticmethod]
    fn reed_solomon(
        py: Python<'_>,
        size: (u64, usize, usize),
        modulus: Option<String>,
        points: Option<Points>,
        multipliers: Option<Vec<u64>>,
        systematic: bool,
    ) -> PyResult<Self> {
        run(py, move || {
            let ((_, n, k), field) = (size, field(size.0, modulus.as_deref())?);
            let points = self::points(&field, points, n)?;
            let multipliers = multipliers.unwrap_or_else(|| vec![1; n]);
            let code =
                GrsCode::new(&field, &points, &listed(&field, "multipliers", multipliers, n)?, k)?;
            Ok(words::Code::Hamming(if systematic { code.systematic() } else { code }).into())
        })
    }

    #[staticmethod]
    fn gabidulin(
        size: (u64, usize, usize),
        modulus: Option<&str>,
        points: Option<Points>,
    ) -> Result<Self, Refusal> {
        let ((_, n, k), field) = (size, field(size.0, modulus)?);
        let code = match points {
            Some(_) => GabidulinCode::new(&field, &self::points(&field, points, n)?, k),
            None => GabidulinCode::on_powers(&field, n, k),
        };
        Ok(words::Code::Rank(code?).into())
    }

    #[staticmethod]
    fn cyclic(
        py: Python<'_>,
        size: (u64, usize, usize),
        modulus: Option<String>,
        first_root: u64,
        generator: Option<u64>,
    ) -> PyResult<Self> {
        run(py, move || {
            let ((_, n, k), field) = (size, field(size.0, modulus.as_deref())?);
            let generator = generator.map(|value| field.element(value)).transpose()?;
            Ok(words::Code::Hamming(GrsCode::cyclic(&field, n, k, first_root, generator)?).into())
        })
    }

    #[staticmethod]
    fn standard(
        py: Python<'_>,
        name: String,
        size: (Option<u64>, Option<usize>, Option<usize>),
    ) -> PyResult<Self> {
        run(py, move || {
            let standard: Standard = name.parse()?;
            let code = words::Code::Hamming(standard.code(size.0, size.1, size.2)?);
            Ok(Self { code, basis: standard.basis() })
        })
    }

    fn size(&self) -> (u32, usize, usize) {
        (self.code.field().order(), self.code.length(), self.code.dimension())
    }

    fn modulus(&self) -> Vec<u32> {
        self.code.field().modulus().into()
    }

    fn points(&self) -> Vec<u32> {
        values(self.code.points())
    }

    fn multipliers(&self) -> Option<Vec<u32>> {
        self.code.reed_solomon("").ok().map(|code| values(code.multipliers()))
    }

    fn fingerprint(&self) -> u32 {
        self.code.fingerprint(&[])
    }

    /// The distributions of the distance and of any punctures.
    fn exact_average(
        &self,
        py: Python<'_>,
        keywords: Keywords,
        threads: Option<i64>,
    ) -> PyResult<(Counts, Option<Counts>)> {
        let (code, method) = (self.code.clone(), keywords.method()?);
        let exact = Runner::new(py, threads)?.run(move |_| Ok(code.exact_average(&method)?))?;
        let counts =
            |of: &Distribution| (of.counts().into(), *of.mean().numer(), *of.mean().denom());
        Ok((counts(&exact.distance), exact.punctures.as_ref().map(counts)))
    }
}
