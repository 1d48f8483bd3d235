//! `simulate`: sweeps of mean distances, sampled or exact, whole or one shard.

mod exact;
mod experiment;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use cover::{Average, Sampling};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;

use self::experiment::Experiment;
use crate::args::{BookArgs, CodeArgs, Common, LineMethods, WordMethods, product, require};
use crate::output::{Destination, Output};
use crate::plot::sweep_chart;
use crate::shard::{Part, Shard};

/// A progress bar advances in this many steps for each parameter set, if there are trials enough.
const PROGRESS_STEPS: u64 = 100;

#[derive(clap::Subcommand, Debug)]
pub(crate) enum Space {
    /// Cover uniform words. --q, --n, --k, --method and --effort take lists and ranges
    #[command(after_help = "Example:\n  rscover simulate hamming --q 17 --n 16 --k 4..12 \
                            --method bw,gs --trials 1000 --plot sweep.svg")]
    Hamming {
        #[command(flatten)]
        code: CodeArgs,
        #[command(flatten)]
        method: WordMethods,
        #[command(flatten)]
        run: RunArgs,
        /// Average over all words, with fractions and whole distributions
        #[arg(long, conflicts_with_all = ["trials", "shard"])]
        exact: bool,
    },
    /// Quantize random lines. --q, --n, --k, --bits, --method and --effort take lists and ranges
    #[command(
        after_help = "Example:\n  rscover simulate chordal --n 8 --bits 8,12,16 --trials 200"
    )]
    Chordal {
        #[command(flatten)]
        book: BookArgs,
        #[command(flatten)]
        method: LineMethods,
        #[command(flatten)]
        run: RunArgs,
        /// Draw log-normal amplitudes of this mean [default: Rayleigh]
        #[arg(long, requires = "variance", allow_negative_numbers = true)]
        mean: Option<f64>,
        /// Draw log-normal amplitudes of this variance [default: Rayleigh]
        #[arg(long, requires = "mean", allow_negative_numbers = true)]
        variance: Option<f64>,
    },
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Simulation")]
pub(crate) struct RunArgs {
    /// The number of random inputs for each parameter set
    #[arg(long, value_name = "T")]
    trials: Option<u64>,
    /// Run part I of N, counted from 1, and write a shard file for `rscover merge`
    #[arg(long, value_name = "I/N", conflicts_with = "plot")]
    shard: Option<Part>,
    /// Also draw the sweep
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Space {
    pub(crate) fn run(self, common: &Common) -> Result<()> {
        match self {
            Self::Hamming { code, method, run, exact } => {
                require(exact || run.trials.is_some(), "give --trials T, or --exact")?;
                let (sets, order) = (product(&code.sizes.all()?, &method.all()?)?, method.order());
                if exact {
                    let records = sets.iter().map(|&(sizes, settings)| {
                        // Dropping the spinner clears it.
                        let spinner = ProgressBar::new_spinner();
                        spinner.enable_steady_tick(Duration::from_millis(200));
                        exact::record(&code.build(sizes)?, settings, order, common.seed)
                    });
                    return report(common, run.plot, records);
                }
                run.sample(common, &sets, |&(sizes, settings)| {
                    Experiment::on_words(&code.build(sizes)?, settings, order, common.seed)
                })
            }
            Self::Chordal { book, method, run, mean, variance } => {
                require(run.trials.is_some(), "give --trials T")?;
                let (sets, amplitudes) =
                    (product(&book.all()?, &method.all()?)?, mean.zip(variance));

                run.sample(common, &sets, |(choice, settings)| {
                    Experiment::on_lines(
                        &book.build(choice)?,
                        *settings,
                        method.preimages,
                        amplitudes,
                        common.seed,
                    )
                })
            }
        }
    }
}

impl RunArgs {
    fn sample<T>(
        self,
        common: &Common,
        sets: &[T],
        plan: impl Fn(&T) -> Result<Experiment>,
    ) -> Result<()> {
        // A refusal should come now, and not after hours of earlier parameter sets.
        sets.iter().skip(1).try_for_each(|set| plan(set).map(drop))?;
        let trials = self.trials.unwrap_or_default();
        let part = self.shard.unwrap_or(Part::WHOLE);
        let sampling = Sampling::new(trials, common.seed).shard(part.number, part.count)?;
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left")?;
        let results = (1..).zip(sets).map(|(number, set)| {
            let progress = ProgressBar::new(sampling.trials()).with_style(style.clone());
            progress.set_message(format!("set {number} of {}", sets.len()));
            let experiment = plan(set)?;
            let average = measure(&experiment, sampling, &progress)?;
            // The record may be printed where the bar is.
            progress.finish_and_clear();
            Ok((experiment.setup, average))
        });
        if self.shard.is_none() {
            return report(
                common,
                self.plot,
                results.map(|result| result.map(|(setup, average)| setup.record(&average))),
            );
        }
        let destination = Destination::open(common.output.as_deref())?;
        let shard = Shard::new(part, trials, results.collect::<Result<_>>()?);
        destination.finish_with(shard.to_json()?.as_bytes())
    }
}

/// Averages merge exactly, so cutting a run into steps does not change it.
fn measure(experiment: &Experiment, sampling: Sampling, progress: &ProgressBar) -> Result<Average> {
    let busy_steps = sampling.trials() / (32 * rayon::current_num_threads() as u64);
    let steps =
        if std::io::stderr().is_terminal() { busy_steps.clamp(1, PROGRESS_STEPS) } else { 1 };
    let step = |number: u64| {
        let part = sampling.shard(number, steps)?;
        (experiment.average)(part).inspect(|_| progress.inc(part.trials()))
    };
    Ok((2..=steps).try_fold(step(1)?, |total, number| total.merge(&step(number)?))?)
}

/// Writes the records of a simulation, and draws them if asked.
pub(crate) fn report(
    common: &Common,
    plot: Option<PathBuf>,
    records: impl Iterator<Item = Result<Value>>,
) -> Result<()> {
    let plot = plot.map(|path| Destination::open(Some(&path))).transpose()?;
    let records = Output::open(common, "mean_distance", 0)?.write_sweep(records)?;
    plot.map_or(Ok(()), |plot| plot.finish_with(sweep_chart(&records).to_svg()?.as_bytes()))
}
