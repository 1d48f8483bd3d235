//! `simulate hamming` and `simulate rank`: uniform words, sampled or all of them.

use std::time::Duration;

use anyhow::Result;
use cover::Sampling;
use cover::hamming::{Distribution, ExactAverage, Ratio};
use cover::words::Code;
use indicatif::ProgressBar;
use serde_json::Value;

use super::experiment::Experiment;
use super::{RunArgs, report};
use crate::args::{CodeArgs, Method, Settings, WordMethods, product};
use crate::run::Run;
use crate::setup::Setup;

#[derive(clap::Args, Debug)]
pub(crate) struct Words {
    #[command(flatten)]
    pub(super) code: CodeArgs,
    #[command(flatten)]
    method: WordMethods,
    #[command(flatten)]
    run: RunArgs,
    /// Average over all words, with fractions and whole distributions
    #[arg(long, conflicts_with_all = ["trials", "shard"])]
    exact: bool,
}

impl Words {
    pub(super) fn run(self, run: &Run) -> Result<()> {
        let sets = product(&self.code.all(None)?, &self.method.all()?)?;
        let prepare = |&(sizes, settings): &(_, Settings)| -> Result<_> {
            let (code, order) = (self.code.build(sizes)?, self.method.order());
            Ok((
                setup(&code, settings, order, run.seed)?,
                settings.complete(order, None, run.seed),
                code,
            ))
        };
        if !self.exact {
            return self.run.sample(
                run,
                self.run.trials.unwrap_or(Sampling::DEFAULT_TRIALS),
                &sets,
                |set| {
                    let (setup, method, code) = prepare(set)?;
                    let coverer = method.for_words(&code)?;
                    Ok(Experiment {
                        setup,
                        average: Box::new(move |sampling| coverer.average_radius(sampling)),
                    })
                },
            );
        }
        // A refusal should come now, and not after hours of earlier parameter sets.
        for set in &sets {
            let (_, method, code) = prepare(set)?;
            code.check_exact_average(&method)?;
        }
        let records = sets.iter().map(|set| {
            // Dropping the spinner clears it.
            let (spinner, (setup, method, code)) = (ProgressBar::new_spinner(), prepare(set)?);
            spinner.enable_steady_tick(Duration::from_millis(200));
            Ok(exact_record(&setup, code.exact_average(&method)?, set.1.method == Method::Nearest))
        });
        report(run, self.run.plot.clone(), records)
    }
}

fn setup(code: &Code, settings: Settings, order: &[usize], seed: u64) -> Result<Setup> {
    let (q, n, k, is_rank_metric) =
        (code.field().order(), code.length(), code.dimension(), matches!(code, Code::Rank(_)));
    let random_code =
        if is_rank_metric { bounds::rank::random_code } else { bounds::hamming::random_code };
    Ok(Setup {
        q: Some(q),
        n,
        k: Some(k),
        is_rank_metric,
        lines: None,
        settings: Some(settings),
        seed,
        random_code: random_code(q.into(), n, k as f64)?,
        fingerprint: code.fingerprint(order),
    })
}

fn exact_record(
    setup: &Setup,
    ExactAverage { distance, punctures, .. }: ExactAverage,
    is_nearest: bool,
) -> Value {
    let mut record = setup.parameters(distance.counts().iter().sum());
    let quantities = [("distance", Some(&distance)), ("punctures", punctures.as_ref())];
    let quantities =
        quantities.into_iter().filter_map(|(name, distribution)| Some((name, distribution?)));
    for (name, distribution) in quantities.clone() {
        record[format!("mean_{name}")] = real(distribution.mean()).into();
        record[format!("{name}_se")] = 0.0.into();
    }
    record["random_code"] = setup.random_code.into();
    for (name, distribution) in quantities {
        record[format!("mean_{name}_fraction")] = distribution.mean().to_string().into();
        record[format!("{name}_counts")] = distribution.counts().into();
    }
    if is_nearest {
        record["covered_fractions"] = covered_fractions(&distance);
        record["deep_holes"] = distance.words_at(distance.counts().len() - 1).to_string().into();
    }
    record
}

fn covered_fractions(distance: &Distribution) -> Value {
    (0..distance.counts().len()).map(|radius| real(distance.fraction_within(radius))).collect()
}

fn real(ratio: Ratio<u64>) -> f64 {
    *ratio.numer() as f64 / *ratio.denom() as f64
}
