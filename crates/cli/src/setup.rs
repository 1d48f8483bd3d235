//! What one simulation measured, and its record. A shard file stores this, so it holds no free text.

use cover::Average;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::args::{Family, Settings};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Setup {
    pub(crate) q: u32,
    pub(crate) n: usize,
    pub(crate) k: usize,
    /// Absent in Hamming space.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) lines: Option<Lines>,
    #[serde(flatten)]
    pub(crate) settings: Settings,
    pub(crate) seed: u64,
    pub(crate) random_code: f64,
    /// A CRC-32 of everything else about the code or the codebook.
    pub(crate) fingerprint: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lines {
    pub(crate) family: Family,
    pub(crate) bits: f64,
    pub(crate) preimages: Option<usize>,
    /// The mean and the variance, unless the source is Rayleigh.
    pub(crate) amplitudes: Option<(f64, f64)>,
}

impl Setup {
    /// The start of a record: what it takes to repeat the run.
    pub(crate) fn parameters(&self, trials: u64) -> Value {
        let lines = self.lines.as_ref();
        let amplitudes = lines.and_then(|lines| lines.amplitudes);
        let mut record = json!({
            "family": lines.map(|lines| lines.family),
            "q": self.q,
            "n": self.n,
            "k": self.k,
            "bits": lines.map(|lines| lines.bits),
            "method": self.settings.method,
            "effort": self.settings.effort,
            "list_size": self.settings.list_size,
            "preimages": lines.and_then(|lines| lines.preimages),
            "mean": amplitudes.map(|(mean, _)| mean),
            "variance": amplitudes.map(|(_, variance)| variance),
            "trials": trials,
            "seed": self.seed,
        });
        if let Some(fields) = record.as_object_mut() {
            fields.retain(|_, value| !value.is_null());
        }
        record
    }

    pub(crate) fn record(&self, average: &Average) -> Value {
        let mut record = self.parameters(average.distance.trials());
        record["mean_distance"] = average.distance.mean().into();
        record["distance_se"] = average.distance.standard_error().into();
        if let Some(punctures) = average.punctures {
            record["mean_punctures"] = punctures.mean().into();
            record["punctures_se"] = punctures.standard_error().into();
        }
        if self.lines.is_some() {
            record["mean_squared_distance"] = average.distance.mean_square().into();
        }
        record["random_code"] = self.random_code.into();
        record
    }
}
