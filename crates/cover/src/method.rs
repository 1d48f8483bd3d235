//! A method of covering as a value, for callers that choose it at run time.

use std::str::FromStr;

use grassmann::SubspaceCodebook;
use rs::{BerlekampWelch, GuruswamiSudan};

use crate::subspace::OfLines;
use crate::words::{Code, Coverer};
use crate::{Effort, Error, chordal, hamming, rank, subspace};

/// A way to find a codeword. It parses from its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The unique decoder, or the paper's algorithm on it.
    Bw,
    /// The list decoder, or the paper's algorithm on it.
    Gs,
    /// The best codeword within an effort.
    #[default]
    Search,
    /// A provably nearest codeword.
    Nearest,
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "bw" => Ok(Self::Bw),
            "gs" => Ok(Self::Gs),
            "search" => Ok(Self::Search),
            "nearest" => Ok(Self::Nearest),
            _ => Err(Error::UnknownMethod { name: name.into() }),
        }
    }
}

/// An algorithm and its options. An option that it does not take is an error.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Method {
    /// The default is `search`.
    pub algorithm: Algorithm,
    /// For `search`.
    pub effort: Option<f64>,
    /// For `gs`.
    pub list_size: Option<usize>,
    /// For `bw` and `gs` in the Hamming metric: the positions to puncture first.
    pub order: Vec<usize>,
    /// For `bw` and `gs` on lines.
    pub preimages: Option<usize>,
    /// Seeds everything random.
    pub seed: u64,
}

fn does_not_apply<T>(option: &'static str, subject: &'static str) -> Result<T, Error> {
    Err(Error::DoesNotApply { option, subject })
}

impl Method {
    /// The effort, once the options have been checked.
    fn checked_effort(&self) -> Result<Effort, Error> {
        let punctures = matches!(self.algorithm, Algorithm::Bw | Algorithm::Gs);
        match self.algorithm {
            algorithm if algorithm != Algorithm::Search && self.effort.is_some() => {
                does_not_apply("an effort", "methods other than search")
            }
            algorithm if algorithm != Algorithm::Gs && self.list_size.is_some() => {
                does_not_apply("a list size", "methods other than gs")
            }
            _ if !punctures && (self.preimages.is_some() || !self.order.is_empty()) => {
                does_not_apply("an order or a number of preimages", "search and nearest")
            }
            _ => self.effort.map_or(Ok(Effort::default()), Effort::new),
        }
    }

    fn list_decoder(&self) -> GuruswamiSudan {
        self.list_size.map_or_else(GuruswamiSudan::full_radius, GuruswamiSudan::with_list_size)
    }

    /// Plans it for a code of either metric.
    ///
    /// # Errors
    ///
    /// An option or the algorithm does not apply, or the work would not finish.
    pub fn for_words(&self, code: &Code) -> Result<Coverer, Error> {
        let (effort, order) = (self.checked_effort()?, &self.order);
        Ok(match (code, self.algorithm) {
            (Code::Hamming(code), algorithm) => Coverer::Hamming(match algorithm {
                Algorithm::Bw => {
                    Box::new(hamming::Puncturing::new(code, BerlekampWelch)?.with_order(order)?)
                }
                Algorithm::Gs => Box::new(
                    hamming::Puncturing::new(code, self.list_decoder())?.with_order(order)?,
                ),
                Algorithm::Search => {
                    Box::new(hamming::Search::new(code, effort)?.with_seed(self.seed))
                }
                Algorithm::Nearest => Box::new(hamming::Nearest::new(code)?),
            }),
            (Code::Rank(_), Algorithm::Gs) => {
                return does_not_apply("the method gs", "the rank metric");
            }
            (Code::Rank(_), _) if !order.is_empty() => {
                return does_not_apply("an order of punctures", "the rank metric");
            }
            (Code::Rank(code), Algorithm::Bw) => {
                Coverer::Rank(Box::new(rank::Puncturing::new(code)))
            }
            (Code::Rank(code), Algorithm::Search) => {
                Coverer::Rank(Box::new(rank::Search::new(code, effort).with_seed(self.seed)))
            }
            (Code::Rank(code), Algorithm::Nearest) => {
                Coverer::Rank(Box::new(rank::Nearest::new(code)?))
            }
        })
    }

    /// Plans it for a codebook of lines or of subspaces.
    ///
    /// # Errors
    ///
    /// As [`Method::for_words`].
    pub fn for_subspaces(
        &self,
        codebook: &SubspaceCodebook,
    ) -> Result<Box<dyn subspace::Coverer>, Error> {
        let effort = self.checked_effort()?;
        let configured =
            |coverer: chordal::Puncturing| -> Result<Box<dyn subspace::Coverer>, Error> {
                Ok(Box::new(OfLines(Box::new(
                    coverer.with_seed(self.seed).with_preimages(self.preimages.unwrap_or(1))?,
                ))))
            };
        match (self.algorithm, codebook.lines()) {
            (Algorithm::Search, _) => Ok(Box::new(subspace::Search::new(codebook, effort)?)),
            (Algorithm::Nearest, Ok(lines)) => {
                Ok(Box::new(OfLines(Box::new(chordal::Nearest::new(lines)?))))
            }
            (Algorithm::Nearest, _) => Ok(Box::new(subspace::Nearest::new(codebook)?)),
            (Algorithm::Bw, Ok(lines)) => {
                configured(chordal::Puncturing::new(lines, BerlekampWelch)?)
            }
            (Algorithm::Gs, Ok(lines)) => {
                configured(chordal::Puncturing::new(lines, self.list_decoder())?)
            }
            _ => Err(Error::NotACharacterCode),
        }
    }
}
