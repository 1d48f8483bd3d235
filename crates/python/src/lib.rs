//! `rscover._native`: the libraries, for the Python modules beside this crate. Those have shaped
//! every array that comes here: it is contiguous, and of a native type.
#![cfg(feature = "extension")]
#![allow(clippy::too_many_arguments, reason = "they are Python's keywords")]

mod averages;
mod blocks;
mod bounds;
mod channels;
mod codebooks;
mod codes;
mod method;
mod quantizer;
mod rows;
mod runner;
mod words;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("DEFAULT_TRIALS", cover::Sampling::DEFAULT_TRIALS)?;
    module.add_class::<codes::Code>()?;
    module.add_class::<words::Plan>()?;
    module.add_class::<blocks::Blocks>()?;
    module.add_class::<codebooks::Codebook>()?;
    module.add_class::<quantizer::Quantizer>()?;
    module.add_class::<channels::Channels>()?;
    module.add_function(wrap_pyfunction!(quantizer::simulate_baseline, module)?)?;
    module.add_function(wrap_pyfunction!(averages::statistics, module)?)?;
    module.add_function(wrap_pyfunction!(averages::merge, module)?)?;
    bounds::register(module)
}
