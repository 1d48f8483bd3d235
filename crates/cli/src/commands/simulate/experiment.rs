//! One parameter set of a sweep, planned and ready to sample.

use anyhow::Result;
use cover::gf::Element;
use cover::grassmann::{Codebook, Source};
use cover::rs::GrsCode;
use cover::{Average, Sampling, chordal, hamming};

use crate::args::Settings;
use crate::setup::{Lines, Setup};

pub(super) struct Experiment {
    pub(super) setup: Setup,
    pub(super) average: Box<dyn Fn(Sampling) -> Result<Average, cover::Error>>,
}

impl Experiment {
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

    pub(super) fn on_lines(
        codebook: &Codebook,
        settings: Settings,
        preimages: Option<usize>,
        amplitudes: Option<(f64, f64)>,
        seed: u64,
    ) -> Result<Self> {
        let source = amplitudes.map_or(Ok(Source::RAYLEIGH), |(mean, variance)| {
            Source::with_amplitudes(mean, variance)
        })?;
        let (coverer, n, bits) =
            (settings.for_lines(codebook, preimages, seed)?, codebook.length(), codebook.bits());
        let preimages = preimages.filter(|_| settings.method.punctures());
        let setup = Setup {
            q: codebook.field().order(),
            n,
            k: codebook.dimension(),
            lines: Some(Lines {
                family: serde_json::from_value(codebook.family().to_string().into())?,
                bits,
                preimages,
                amplitudes,
            }),
            settings,
            seed,
            random_code: bounds::chordal::random_code(n, bits)?,
            fingerprint: crc32fast::hash(codebook.to_json().as_bytes()),
        };
        let average = move |sampling| {
            chordal::average_radius_under(&*coverer, sampling, |rng| Ok(source.draw(n, rng)?))
        };
        Ok(Self { setup, average: Box::new(average) })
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
        q,
        n,
        k,
        lines: None,
        settings,
        seed,
        random_code: bounds::hamming::random_code(q.into(), n, k as f64)?,
        fingerprint: crc32fast::hash(&Vec::from_iter(details.flat_map(u32::to_le_bytes))),
    })
}
