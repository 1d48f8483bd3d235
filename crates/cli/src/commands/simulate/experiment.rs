//! One parameter set of a sweep, planned and ready to sample.

use cover::{Average, Sampling};

use crate::setup::Setup;

pub(super) struct Experiment<'a> {
    pub(super) setup: Setup,
    pub(super) average: Box<dyn Fn(Sampling) -> Result<Average, cover::Error> + 'a>,
}
