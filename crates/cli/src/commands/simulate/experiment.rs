//! One parameter set of a sweep, planned and ready to sample.

use anyhow::Result;
use cover::gf::Element;
use cover::rs::GrsCode;
use cover::{Average, Sampling, hamming};

use crate::args::Settings;
use crate::setup::Setup;

pub(super) struct Experiment<'a> {
    pub(super) setup: Setup,
    pub(super) average: Box<dyn Fn(Sampling) -> Result<Average, cover::Error> + 'a>,
}

impl Experiment<'_> {
    pub(super) fn on_words(
        code: &GrsCode,
        settings: Settings,
        order: &[usize],
        seed: u64,
    ) -> Result<Self> {
        let coverer = settings.for_words(code, order, seed)?;
        let average = Box::new(move |sampling| hamming::average_radius(&*coverer, sampling));
        Ok(Self { setup: word_setup(code, settings, order, seed)?, average })
    }
}

pub(super) fn word_setup(
    code: &GrsCode,
    settings: Settings,
    order: &[usize],
    seed: u64,
) -> Result<Setup> {
    let (q, n, k) = (code.field().order(), code.length(), code.dimension());
    let elements = code.points().iter().chain(code.multipliers()).copied().map(Element::value);
    let details = elements
        .chain(code.field().modulus().iter().copied())
        .chain(order.iter().map(|&position| position as u32));
    Ok(Setup {
        q: Some(q),
        n,
        k: Some(k),
        lines: None,
        settings: Some(settings),
        seed,
        random_code: bounds::hamming::random_code(q.into(), n, k as f64)?,
        fingerprint: crc32fast::hash(&Vec::from_iter(details.flat_map(u32::to_le_bytes))),
    })
}
