//! `codebook`: describing, training and saving one.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cover::chordal::{Trained, Training};
use cover::grassmann::{Codebook, Covariance, SubspaceCodebook};
use files::input::{Coordinates, Expected};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use super::channels;
use crate::args::{BookArgs, Reading};
use crate::note;
use crate::run::{Run, open_as};

/// The entries of the largest covariance.
const MAX_ENTRIES: usize = 1 << 22;
const PROGRESS_STEPS: u64 = 100;

#[derive(clap::Args, Debug)]
pub(crate) struct Describe {
    #[command(flatten)]
    book: BookArgs,
    /// Fit a codebook of --bits to the sample channels in FILE
    #[arg(long, value_name = "FILE")]
    train: Option<PathBuf>,
    /// The number of covariances that --train fits: 1 for one user, dozens for a cell [default: 1]
    #[arg(long, value_name = "K", requires = "train")]
    classes: Option<usize>,
    /// Design a codebook of --bits for the matrix E[h h^H] in FILE
    #[arg(long, value_name = "FILE", conflicts_with = "train")]
    covariance: Option<PathBuf>,
    /// Write the file that lets a sender and a receiver agree on every index
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Describe {
    pub(crate) fn run(self, run: &Run) -> Result<()> {
        let saved = self
            .save
            .as_deref()
            .map(|path| open_as(Some(path), "a codebook file", "JSON"))
            .transpose()?;
        let describe = || {
            let (codebook, record) = self.make(run.seed)?;
            match saved {
                Some(saved) => saved.finish_with((codebook.to_json() + "\n").as_bytes())?,
                None if self.train.is_some() || self.covariance.is_some() => {
                    note(format_args!("the codebook is not kept; --save FILE does that"))
                }
                None => {}
            }
            Ok(record)
        };
        run.write("bits", std::iter::once_with(describe))
    }

    fn make(&self, seed: u64) -> Result<(SubspaceCodebook, Value)> {
        let length = || self.book.given_length();
        let codebook = match (&self.train, &self.covariance) {
            (Some(path), _) => {
                let training = Training::new(self.book.bits_to_train()?)
                    .with_classes(self.classes.unwrap_or(1))
                    .with_seed(seed);
                let Trained { codebook, held_out, .. } = self.train(training, path, length()?)?;
                let mut record = describe(&codebook);
                record["seed"] = seed.into();
                record["held_out"] = held_out.distance.trials().into();
                record["held_out_distance"] = held_out.distance.mean().into();
                record["held_out_se"] = held_out.distance.standard_error().into();
                return Ok((codebook, record));
            }
            (_, Some(path)) => {
                let bits = self.book.bits_to_train()?;
                let rows = self.reading.rows(
                    Some(path),
                    Expected { cell: Coordinates, length: length()?, field: "covariance" },
                )?;
                let (n, entries) = (rows.length(), rows.into_values(MAX_ENTRIES)?);
                let covariance = Covariance::new(&Vec::from_iter(entries.chunks(n)));
                let classes = [covariance.with_context(|| path.display().to_string())?];
                SubspaceCodebook::for_covariances(
                    &classes,
                    self.book.rank(None).unwrap_or(1),
                    bits,
                )?
            }
            _ => self.book.single(None)?,
        };
        let record = describe(&codebook);
        Ok((codebook, record))
    }

    fn train(
        &self,
        training: Training,
        path: &Path,
        length: Option<usize>,
    ) -> Result<Trained<SubspaceCodebook>> {
        let samples = channels::read(path, &self.reading, length, self.book.rank(None))?;
        let progress = ProgressBar::new(PROGRESS_STEPS)
            .with_style(ProgressStyle::with_template("training {wide_bar} {percent}%")?);
        let trained = training.fit_subspaces(&samples, |share| {
            progress.set_position((share * PROGRESS_STEPS as f64) as u64);
            anyhow::Ok(())
        });
        progress.finish_and_clear();
        trained
    }
}

fn describe(codebook: &SubspaceCodebook) -> Value {
    let blocks = codebook.lines().ok().filter(|lines| lines.block_count() > 0);
    let vectors = blocks.and_then(Codebook::vectors);
    crate::setup::without_nulls(json!({
        "family": codebook.family().to_string(),
        "array": codebook.array().map(|array| array.to_string()),
        "q": blocks.map(|lines| lines.field().order()),
        "n": codebook.length(),
        "k": blocks.map(Codebook::dimension),
        "rank": Some(codebook.rank()).filter(|&rank| rank > 1),
        "bits": codebook.bits(),
        "blocks": blocks.map(Codebook::block_count),
        "classes": codebook.classes(),
        "lines": vectors.as_ref().map(|_| codebook.indices().to_string()),
        "vectors": vectors.map(|vectors| vectors.to_string()),
    }))
}
