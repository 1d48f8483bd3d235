//! The record of `simulate hamming --exact`.

use anyhow::Result;
use cover::hamming::{
    Distribution, Ratio, check_coset_leaders, check_exact_average, coset_leader_weights,
    exact_average_radius,
};
use cover::rs::GrsCode;
use serde_json::Value;

use super::experiment::word_setup;
use crate::args::{Method, Settings};

/// Refuses at once what [`record`] would refuse.
pub(super) fn check(code: &GrsCode, settings: Settings, order: &[usize], seed: u64) -> Result<()> {
    match settings.method {
        Method::Nearest => Ok(check_coset_leaders(code)?),
        _ => Ok(check_exact_average(&*settings.for_words(code, order, seed)?)?),
    }
}

pub(super) fn record(
    code: &GrsCode,
    settings: Settings,
    order: &[usize],
    seed: u64,
) -> Result<Value> {
    let is_nearest = settings.method == Method::Nearest;
    let (distance, punctures) = if is_nearest {
        (coset_leader_weights(code)?, None)
    } else {
        let exact = exact_average_radius(&*settings.for_words(code, order, seed)?)?;
        (exact.distance, exact.punctures)
    };
    let setup = word_setup(code, settings, order, seed)?;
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
        record["deep_holes"] = distance.words_at(code.redundancy()).to_string().into();
    }
    Ok(record)
}

fn covered_fractions(distance: &Distribution) -> Value {
    (0..distance.counts().len()).map(|radius| real(distance.fraction_within(radius))).collect()
}

fn real(ratio: Ratio<u64>) -> f64 {
    *ratio.numer() as f64 / *ratio.denom() as f64
}
