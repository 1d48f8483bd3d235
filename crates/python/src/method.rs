//! The keywords that choose a method.

use cover::{Algorithm, Method};
use pyo3::prelude::*;

use crate::runner::Refusal;

/// Up to these, one row of `bw` or `search` takes well under a second.
const BRIEF_EFFORT: f64 = 10.0;
pub(crate) const BRIEF_LENGTH: usize = 1024;
/// The same for `gs`, whose cost grows much faster.
pub(crate) const BRIEF_LIST_LENGTH: usize = 16;

/// The method, effort, list size, order, preimages and seed.
#[derive(FromPyObject)]
pub(crate) struct Keywords(String, Option<f64>, Option<usize>, Vec<usize>, Option<usize>, u64);

impl Keywords {
    pub(crate) fn method(self) -> Result<Method, Refusal> {
        let mut method = Method::default();
        method.algorithm = self.0.parse()?;
        (method.effort, method.list_size, method.order) = (self.1, self.2, self.3);
        (method.preimages, method.seed) = (self.4, self.5);
        Ok(method)
    }
}

pub(crate) fn is_brief(method: &Method, length: usize) -> bool {
    let longest = match method.algorithm {
        Algorithm::Bw | Algorithm::Search => BRIEF_LENGTH,
        Algorithm::Gs => BRIEF_LIST_LENGTH,
        _ => 0,
    };
    length <= longest
        && method.preimages.is_none()
        && method.effort.is_none_or(|effort| effort <= BRIEF_EFFORT)
}
