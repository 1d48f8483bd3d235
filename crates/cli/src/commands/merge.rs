//! `merge`: the shards of one simulation, joined into the records of the whole run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use cover::Average;
use files::input::{Source, read_text};
use serde_json::{Deserializer, Value, json};

use super::simulate::report;
use crate::run::Run;
use crate::shard::Shard;

const MAX_FILE_BYTES: usize = 1 << 26;
const MAX_MISSING_SHOWN: usize = 20;

#[derive(clap::Args, Debug)]
pub(crate) struct Merge {
    /// Files of one or more shards each, in any order; standard input if absent or -
    files: Vec<PathBuf>,
    /// Also draw the sweep
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

/// The first shard, the totals so far, and the file that each shard came from.
struct Merged {
    first: Shard,
    averages: Vec<Average>,
    sources: BTreeMap<u64, String>,
}

impl Merge {
    pub(crate) fn run(self, run: &Run) -> Result<()> {
        let mut merged: Option<Merged> = None;
        let paths = self
            .files
            .iter()
            .map(PathBuf::as_path)
            .chain(self.files.is_empty().then_some(Path::new("-")));
        for path in paths {
            let source = Source::open(Some(path))?;
            let (name, text) =
                (source.name().to_owned(), read_text(source, MAX_FILE_BYTES, "a shard file")?);
            for value in Deserializer::from_str(&text).into_iter::<Value>() {
                let shard =
                    value.context("this is not a whole shard file").and_then(Shard::from_json);
                let added = shard.and_then(|shard| Merged::add(merged.take(), shard, &name));
                merged = Some(added.with_context(|| name.clone())?);
            }
        }
        let Merged { first, averages, sources } = merged.context("the input holds no shard")?;
        let count = first.shard.count;
        let missing = Vec::from_iter(
            (1..=count).filter(|number| !sources.contains_key(number)).take(MAX_MISSING_SHOWN),
        );
        ensure!(
            missing.is_empty(),
            "{} of {count} shards are missing, starting with {missing:?}",
            count - sources.len() as u64
        );
        let is_whole = averages.iter().all(|average| average.distance.trials() == first.trials);
        ensure!(is_whole, "the shards do not add up to {} trials", first.trials);
        report(
            run,
            self.plot,
            first.runs.iter().zip(&averages).map(|(run, average)| Ok(run.setup.record(average))),
        )
    }
}

impl Merged {
    fn add(merged: Option<Self>, shard: Shard, name: &str) -> Result<Self> {
        let (number, count) = (shard.shard.number, shard.shard.count);
        ensure!((1..=count).contains(&number), "there is no shard {number}/{count}");
        let averages = shard.runs.iter().map(|run| run.average()).collect::<Result<Vec<_>>>()?;
        let Some(mut merged) = merged else {
            return Ok(Self { first: shard, averages, sources: [(number, name.into())].into() });
        };
        if let Some(difference) = difference(&merged.first, &shard) {
            bail!(
                "its simulation does not match that of {}: {difference}",
                merged.sources[&merged.first.shard.number]
            );
        }
        if let Some(earlier) = merged.sources.insert(number, name.into()) {
            bail!("shard {number}/{count} is repeated: {earlier} has it too");
        }
        for (total, average) in merged.averages.iter_mut().zip(&averages) {
            *total = total.merge(average)?;
        }
        Ok(merged)
    }
}

/// The first setting in which two shards differ.
fn difference(first: &Shard, second: &Shard) -> Option<String> {
    let outline = |Shard { release, shard, runs, .. }: &Shard| json!({"release": release, "shards": shard.count, "parameter sets": runs.len()});
    let describe = |first: Value, second: Value| {
        let (name, value) =
            first.as_object()?.iter().find(|(name, value)| second[name] != **value)?;
        Some(format!("{name} = {} against {value}", second[name]))
    };
    describe(outline(first), outline(second)).or_else(|| {
        let mut setups = first.runs.iter().zip(&second.runs).map(|(a, b)| (&a.setup, &b.setup));
        let (a, b) = setups.find(|(a, b)| a != b || first.trials != second.trials)?;
        let named = describe(a.parameters(first.trials), b.parameters(second.trials));
        Some(named.unwrap_or("the code, the codebook or an option differs".into()))
    })
}
