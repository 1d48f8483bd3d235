//! `--method` and its settings, and the coverers that they name.

use anyhow::Result;
use cover::Algorithm;
use serde::{Deserialize, Serialize};

use super::Sweep;
use crate::usage::require;

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    /// The paper's algorithm on Berlekamp-Welch
    Bw,
    /// The paper's algorithm on Guruswami-Sudan
    Gs,
    /// The best codeword within --effort
    Search,
    /// A provably nearest codeword, or a quick refusal
    Nearest,
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Method")]
struct MethodArgs {
    /// How to find a codeword
    #[arg(long, value_enum, value_delimiter = ',', default_value = "search")]
    method: Vec<Method>,
    /// The work of search, as a multiple of the default
    #[arg(long)]
    effort: Option<Sweep<f64>>,
    /// Limit gs to the radius that this list size reaches
    #[arg(long, value_name = "L")]
    list_size: Option<usize>,
}

/// One method, with the settings that apply to it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) method: Method,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) effort: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) list_size: Option<usize>,
}

impl Method {
    /// Whether this is one of the paper's algorithms.
    pub(crate) fn punctures(self) -> bool {
        matches!(self, Self::Bw | Self::Gs)
    }
}

impl MethodArgs {
    /// `puncturing_flag` is an option that was given, and that only the paper's algorithms take.
    fn all(&self, puncturing_flag: Option<&str>) -> Result<Vec<Settings>> {
        if let Some(flag) = puncturing_flag {
            let punctures = self.method.iter().any(|method| method.punctures());
            require(punctures, &format!("{flag} applies only to --method bw and gs"))?;
        }
        require(
            self.effort.is_none() || self.method.contains(&Method::Search),
            "--effort applies only to --method search",
        )?;
        require(
            self.list_size.is_none() || self.method.contains(&Method::Gs),
            "--list-size applies only to --method gs",
        )?;
        let efforts = self.effort.as_ref().map_or(&[1.0][..], |efforts| &efforts.0);
        let settings = self.method.iter().flat_map(|&method| {
            let plain = Settings {
                method,
                effort: None,
                list_size: self.list_size.filter(|_| method == Method::Gs),
            };
            match method {
                Method::Search => efforts
                    .iter()
                    .map(|&effort| Settings { effort: Some(effort), ..plain })
                    .collect(),
                _ => vec![plain],
            }
        });
        Ok(settings.collect())
    }
}

#[derive(clap::Args, Debug)]
pub(crate) struct WordMethods {
    #[command(flatten)]
    method: MethodArgs,
    /// The positions that bw and gs puncture first, least important first [default: from the last]
    #[arg(long, value_name = "A,B,..")]
    order: Option<Sweep<usize>>,
}

impl WordMethods {
    pub(crate) fn all(&self) -> Result<Vec<Settings>> {
        self.method.all(self.order.as_ref().map(|_| "--order"))
    }

    pub(crate) fn order(&self) -> &[usize] {
        self.order.as_ref().map_or(&[], |order| &order.0)
    }
}

#[derive(clap::Args, Debug)]
pub(crate) struct LineMethods {
    #[command(flatten)]
    method: MethodArgs,
    /// Keep the best of N random preimages, for bw and gs over an extension field
    #[arg(long, value_name = "N")]
    pub(crate) preimages: Option<usize>,
}

impl LineMethods {
    pub(crate) fn all(&self) -> Result<Vec<Settings>> {
        self.method.all(self.preimages.map(|_| "--preimages"))
    }
}

impl Settings {
    /// With those of the further options that apply to it.
    pub(crate) fn complete(
        self,
        order: &[usize],
        preimages: Option<usize>,
        seed: u64,
    ) -> cover::Method {
        let mut method = cover::Method::default();
        method.algorithm = match self.method {
            Method::Bw => Algorithm::Bw,
            Method::Gs => Algorithm::Gs,
            Method::Search => Algorithm::Search,
            Method::Nearest => Algorithm::Nearest,
        };
        (method.effort, method.list_size, method.seed) = (self.effort, self.list_size, seed);
        if self.method.punctures() {
            (method.order, method.preimages) = (order.into(), preimages);
        }
        method
    }
}
