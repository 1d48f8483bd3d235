//! The shard file: the exact totals of one part of a simulation. Format 1 is frozen.

use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use cover::{Average, Sample, Totals};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::setup::Setup;

const FORMAT: u64 = 1;

/// Part `number` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Part {
    pub(crate) number: u64,
    pub(crate) count: u64,
}

impl Part {
    pub(crate) const WHOLE: Self = Self { number: 1, count: 1 };
}

impl FromStr for Part {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text
            .split_once('/')
            .and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let (number, count) = parts
            .filter(|(number, count)| (1..=*count).contains(number))
            .ok_or("expected I/N with I from 1 to N, such as 3/8")?;
        Ok(Self { number, count })
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Shard {
    format: u64,
    /// The release that ran the trials: another one's search may find other codewords.
    pub(crate) release: String,
    pub(crate) shard: Part,
    /// Of the whole simulation.
    pub(crate) trials: u64,
    pub(crate) runs: Vec<Run>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Run {
    pub(crate) setup: Setup,
    distance: StoredTotals,
    punctures: Option<StoredTotals>,
}

/// The sums pass 2^53, so they are decimal strings.
#[derive(Debug, Serialize, Deserialize)]
struct StoredTotals {
    trials: u64,
    fraction_bits: u32,
    sum: String,
    sum_of_squares: String,
}

impl StoredTotals {
    fn new(sample: Sample) -> Self {
        let Totals { trials, fraction_bits, sum, sum_of_squares } = sample.totals();
        Self {
            trials,
            fraction_bits,
            sum: sum.to_string(),
            sum_of_squares: sum_of_squares.to_string(),
        }
    }

    fn sample(&self) -> Result<Sample> {
        let (sum, sum_of_squares) = (self.sum.parse()?, self.sum_of_squares.parse()?);
        Ok(Sample::from_totals(Totals {
            trials: self.trials,
            fraction_bits: self.fraction_bits,
            sum,
            sum_of_squares,
        })?)
    }
}

impl Run {
    pub(crate) fn average(&self) -> Result<Average> {
        Ok(Average::new(
            self.distance.sample()?,
            self.punctures.as_ref().map(StoredTotals::sample).transpose()?,
        ))
    }
}

impl Shard {
    pub(crate) fn new(shard: Part, trials: u64, results: Vec<(Setup, Average)>) -> Self {
        let run = |(setup, average): (Setup, Average)| Run {
            setup,
            distance: StoredTotals::new(average.distance),
            punctures: average.punctures.map(StoredTotals::new),
        };
        let release = env!("CARGO_PKG_VERSION").into();
        Self {
            format: FORMAT,
            release,
            shard,
            trials,
            runs: results.into_iter().map(run).collect(),
        }
    }

    pub(crate) fn to_json(&self) -> Result<String> {
        let mut value = serde_json::to_value(self)?;
        value["checksum"] = checksum(&value).into();
        Ok(format!("{value}\n"))
    }

    pub(crate) fn from_json(mut value: Value) -> Result<Self> {
        let stored = value
            .as_object_mut()
            .filter(|fields| fields.contains_key("shard"))
            .and_then(|fields| fields.remove("checksum"));
        let format = value.get("format").and_then(Value::as_u64);
        if let Some(format) = format.filter(|&format| format != FORMAT) {
            anyhow::bail!(
                "the file has format {format}, and this release reads format {FORMAT}; upgrade \
                 rscover"
            );
        }
        let stored = stored.context("this is not a shard file; simulate --shard I/N writes one")?;
        ensure!(stored == checksum(&value), "the shard file is damaged: its checksum is wrong");
        serde_json::from_value(value).context("the shard file is damaged")
    }
}

/// A CRC-32 of the values, with keys in sorted order, so that reformatting the JSON is harmless.
fn checksum(value: &Value) -> u32 {
    fn feed(value: &Value, hasher: &mut crc32fast::Hasher) {
        match value {
            Value::String(text) => hasher.update(text.as_bytes()),
            Value::Number(number) => match number.as_u64().filter(|&integer| integer > 1 << 53) {
                Some(integer) => hasher.update(&integer.to_le_bytes()),
                None => hasher.update(&number.as_f64().unwrap_or_default().to_le_bytes()),
            },
            Value::Array(items) => items.iter().for_each(|item| feed(item, hasher)),
            Value::Object(fields) => {
                for (key, field) in std::collections::BTreeMap::from_iter(fields) {
                    hasher.update(key.as_bytes());
                    feed(field, hasher);
                }
            }
            Value::Null | Value::Bool(_) => hasher.update(value.to_string().as_bytes()),
        }
    }

    let mut hasher = crc32fast::Hasher::new();
    feed(value, &mut hasher);
    hasher.finalize()
}
