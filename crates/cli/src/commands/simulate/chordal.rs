//! `simulate chordal`: codebooks and baselines, on drawn channels or on the user's.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use cover::chordal::{Baseline, BaselineSetting};
use cover::grassmann::{AntennaArray, Line, Source, Subspace};
use cover::subspace::{Coverer, OfLines, average_radius_from, average_radius_over};
use cover::{Average, Error, Sampling};

use super::RunArgs;
use super::experiment::Experiment;
use crate::args::{Book, BookArgs, Family, LineMethods, Reading, Settings};
use crate::commands::channels;
use crate::note;
use crate::run::Run;
use crate::setup::{Chosen, Lines, Origin, Setup};

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum Drawn {
    /// Independent complex normal coordinates
    Rayleigh,
    /// Clusters of rays on --array
    Clustered,
}

#[derive(clap::Args, Debug)]
pub(crate) struct Chordal {
    #[command(flatten)]
    book: BookArgs,
    #[command(flatten)]
    method: LineMethods,
    #[command(flatten)]
    run: RunArgs,
    /// Average over the channels in FILE, or over the first --trials of them
    #[arg(long, value_name = "FILE", conflicts_with_all = ["source", "mean"])]
    input: Option<PathBuf>,
    /// What is drawn [default: rayleigh]
    #[arg(long, value_enum, conflicts_with = "mean")]
    source: Option<Drawn>,
    /// Draw log-normal amplitudes of this mean
    #[arg(long, requires = "variance", allow_negative_numbers = true)]
    mean: Option<f64>,
    /// Draw log-normal amplitudes of this variance
    #[arg(long, requires = "mean", allow_negative_numbers = true)]
    variance: Option<f64>,
    #[command(flatten)]
    reading: Reading,
}

/// One parameter set.
enum Set {
    Book(Book, Settings),
    Baseline(Family, usize, BaselineSetting),
}

/// The arguments, and the user's channels if there are any.
struct Study<'a> {
    args: &'a Chordal,
    channels: Option<Vec<Subspace>>,
    rank: usize,
    seed: u64,
}

impl Chordal {
    pub(super) fn run(&self, run: &Run) -> Result<()> {
        let methods = self.method.all()?;
        let early = (self.book.tells_length()? || self.input.is_none())
            .then(|| self.book.all(None))
            .transpose()?;
        let length = early.as_ref().map(|books| books[0].length());
        let rank = self.book.rank(early.as_ref().and_then(|books| books[0].stored()));
        let channels = self
            .input
            .as_deref()
            .map(|path| channels::read(path, &self.reading, length, rank))
            .transpose()?;
        let length = channels.as_ref().map(|lines| lines[0].length());
        let books = early.map_or_else(|| self.book.all(length), Ok)?;
        ensure!(
            length.is_none_or(|n| books.iter().all(|book| book.length() == n)),
            "--input has one length, so --n takes no list"
        );
        self.book.note_geometry(self.source == Some(Drawn::Clustered));

        let available = channels.as_ref().map(|lines| lines.len() as u64);
        let trials = self.run.trials.or(available).unwrap_or(Sampling::DEFAULT_TRIALS);
        ensure!(
            available.is_none_or(|count| trials <= count),
            "--trials {trials} is more than the {} channels of --input",
            available.unwrap_or(0)
        );
        let study = Study { args: self, channels, rank: rank.unwrap_or(1), seed: run.seed };
        let mut sets = Vec::new();
        for book in books {
            match book {
                Book::Budget(family, n, bits) if family.baseline().is_some() => {
                    sets.extend(study.choose(family, n, bits, trials)?)
                }
                _ => sets.extend(methods.iter().map(|&settings| Set::Book(book.clone(), settings))),
            }
        }
        ensure!(!sets.is_empty(), "no baseline has so few bits");
        self.run.sample(run, trials, &sets, |set| study.plan(set))
    }
}

impl Study<'_> {
    fn source(&self, n: usize) -> Result<Source> {
        Ok(match (self.args.source, self.args.mean.zip(self.args.variance)) {
            (Some(Drawn::Clustered), _) => Source::clustered(self.args.book.geometry(n)?),
            (_, Some((mean, variance))) => Source::with_amplitudes(mean, variance)?,
            _ => Source::RAYLEIGH,
        })
    }

    fn average(
        &self,
        coverer: &dyn Coverer,
        source: Source,
        sampling: Sampling,
    ) -> Result<Average, Error> {
        match &self.channels {
            Some(lines) => average_radius_over(coverer, sampling, lines),
            None => average_radius_from(coverer, sampling, source),
        }
    }

    /// The best setting of a baseline, unless it has none within `bits`.
    fn choose(&self, family: Family, n: usize, bits: usize, trials: u64) -> Result<Option<Set>> {
        let Some(baseline) = family.baseline() else { return Ok(None) };
        let (source, pilot) =
            (self.source(n)?, Sampling::new(trials.min(Baseline::PILOT_TRIALS), self.seed));
        match baseline.best_within(self.args.book.geometry(n)?, bits, |coverer| {
            self.average(&OfLines(coverer), source, pilot)
        }) {
            Err(error @ Error::TooFewBits { .. }) => {
                note(format_args!("{error}, so that set is left out"));
                Ok(None)
            }
            setting => Ok(Some(Set::Baseline(family, bits, setting?))),
        }
    }

    fn plan<'a>(&'a self, set: &'a Set) -> Result<Experiment<'a>> {
        match *set {
            Set::Baseline(family, budget, ref setting) => {
                let (coverer, beams, phases) = (setting.coverer(), setting.beams, setting.phases);
                let (n, source) = (coverer.length(), self.source(coverer.length())?);
                let array = (family != Family::Psk).then_some(self.args.book.geometry(n)?);
                let mut setup = self.setup(family, n, setting.bits, array, "")?;
                setup
                    .lines
                    .iter_mut()
                    .for_each(|lines| lines.baseline = Some(Chosen { budget, beams, phases }));
                Ok(Experiment {
                    setup,
                    average: Box::new(move |sampling| {
                        self.average(&OfLines(coverer), source, sampling)
                    }),
                })
            }
            Set::Book(ref book, settings) => {
                let (codebook, preimages) =
                    (self.args.book.build(book)?, self.args.method.preimages);
                let (coverer, source) = (
                    settings.complete(&[], preimages, self.seed).for_subspaces(&codebook)?,
                    self.source(codebook.length())?,
                );
                let family = codebook.family().into();
                let mut setup = self.setup(
                    family,
                    codebook.length(),
                    codebook.bits(),
                    codebook.array(),
                    &codebook.to_json(),
                )?;
                if let Some(lines) = codebook.lines().ok().filter(|lines| lines.block_count() > 0) {
                    (setup.q, setup.k) = (Some(lines.field().order()), Some(lines.dimension()));
                }
                setup.settings = Some(settings);
                setup.lines.iter_mut().for_each(|lines| {
                    lines.preimages = preimages.filter(|_| settings.method.punctures())
                });
                Ok(Experiment {
                    setup,
                    average: Box::new(move |sampling| self.average(&*coverer, source, sampling)),
                })
            }
        }
    }

    /// What codebooks and baselines have in common. `file` is the codebook's.
    fn setup(
        &self,
        family: Family,
        n: usize,
        bits: f64,
        array: Option<AntennaArray>,
        file: &str,
    ) -> Result<Setup> {
        let is_clustered = self.args.source == Some(Drawn::Clustered);
        let array = if is_clustered { Some(self.args.book.geometry(n)?) } else { array };
        let mut fingerprint = crc32fast::Hasher::new();
        fingerprint.update(file.as_bytes());
        for z in
            self.channels.iter().flatten().flat_map(Subspace::basis).flat_map(Line::unit_vector)
        {
            fingerprint.update([z.re, z.im].map(f64::to_le_bytes).as_flattened());
        }
        let lines = Lines {
            family,
            bits,
            preimages: None,
            amplitudes: self.args.mean.zip(self.args.variance),
            source: self
                .channels
                .as_ref()
                .map(|_| Origin::Input)
                .or(is_clustered.then_some(Origin::Clustered)),
            array: array.map(AntennaArray::shape),
            baseline: None,
            rank: Some(self.rank).filter(|&rank| rank > 1),
        };
        Ok(Setup {
            q: None,
            n,
            k: None,
            lines: Some(lines),
            is_rank_metric: false,
            settings: None,
            seed: self.seed,
            random_code: bounds::subspace::random_code(n, self.rank, bits)?,
            fingerprint: fingerprint.finalize(),
        })
    }
}
