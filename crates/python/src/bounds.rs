//! The closed forms, each as the fields of its Python class.

use bounds::coverage::Coverage;
use bounds::punctures::Decoder;
use bounds::{chordal, crs, hamming, punctures, rank, subspace};
use pyo3::prelude::*;

use crate::runner::{Refusal, refuse, run};

#[pyfunction]
fn word_bounds(py: Python<'_>, is_rank: bool, q: u64, n: usize, k: f64) -> PyResult<(f64, f64)> {
    run(py, move || {
        Ok(match is_rank {
            true => (rank::random_code(q, n, k)?, rank::converse(q, n, k)?),
            false => (hamming::random_code(q, n, k)?, hamming::converse(q, n, k)?),
        })
    })
}

#[pyfunction]
fn bits_of(q: u64, k: usize) -> Result<f64, Refusal> {
    Ok(chordal::bits(q, k)?)
}

#[pyfunction]
fn chordal_bounds(n: usize, rank: usize, bits: f64) -> Result<(f64, f64, bool), Refusal> {
    let is_exact = subspace::is_exact(n, rank, bits)?;
    Ok((subspace::random_code(n, rank, bits)?, subspace::converse(n, rank, bits)?, is_exact))
}

#[pyfunction]
fn coverage_bounds(
    py: Python<'_>,
    q: u64,
    n: usize,
    k: usize,
    radius: Option<usize>,
) -> PyResult<(usize, f64, f64, usize)> {
    run(py, move || {
        let coverage = Coverage::new(q, n, k)?;
        let radius = radius.unwrap_or(coverage.best_radius());
        let fraction = coverage.at(radius)?;
        Ok((radius, fraction.lower, fraction.upper, coverage.best_radius()))
    })
}

#[pyfunction]
fn puncture_bounds(
    py: Python<'_>,
    q: u64,
    n: usize,
    k: usize,
    method: String,
) -> PyResult<(f64, f64, Option<f64>)> {
    run(py, move || {
        let (decoder, corollary) = match method.as_str() {
            "bw" => (Decoder::BerlekampWelch, Some(punctures::corollary_upper(q, n, k)?)),
            "gs" => (Decoder::GuruswamiSudan, None),
            _ => return refuse(format_args!("method = {method:?} must be \"bw\" or \"gs\"")),
        };
        let mean = punctures::mean(q, n, k, decoder)?;
        Ok((mean.lower, mean.upper, corollary))
    })
}

#[pyfunction]
fn crs_bounds(
    q: u64,
    n: usize,
    k: usize,
    amplitudes: Option<(f64, f64)>,
) -> Result<(f64, f64, f64, Option<f64>), Refusal> {
    let given = amplitudes.map(|(mean, variance)| crs::Amplitudes { mean, variance });
    let bound = crs::mean_distance(q, n, k, given.unwrap_or(crs::Amplitudes::RAYLEIGH))?;
    Ok((bound.upper, bound.first_term, bound.second_term, crs::random_code_factor(q, n, k).ok()))
}

/// As bytes, most significant first.
#[pyfunction]
fn size_bounds(py: Python<'_>, q: u64, n: usize, k: usize) -> PyResult<(Vec<u8>, Vec<u8>)> {
    run(py, move || {
        Ok(crs::size(q, n, k).map(|size| (size.lower.to_bytes_be(), size.upper.to_bytes_be()))?)
    })
}

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(word_bounds, module)?)?;
    module.add_function(wrap_pyfunction!(bits_of, module)?)?;
    module.add_function(wrap_pyfunction!(chordal_bounds, module)?)?;
    module.add_function(wrap_pyfunction!(coverage_bounds, module)?)?;
    module.add_function(wrap_pyfunction!(puncture_bounds, module)?)?;
    module.add_function(wrap_pyfunction!(crs_bounds, module)?)?;
    module.add_function(wrap_pyfunction!(size_bounds, module)?)
}
