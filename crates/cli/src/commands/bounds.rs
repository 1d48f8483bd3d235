//! `bounds`: the closed forms.

use anyhow::Result;
use bounds::coverage::Coverage;
use bounds::punctures::Decoder;
use bounds::{Error, chordal, crs, hamming, punctures, rank, subspace};
use clap::ValueEnum;
use serde_json::{Value, json};

use crate::args::{Sizes, Sweep, each, product};
use crate::run::Run;
use crate::usage::usage;

#[derive(ValueEnum, Clone, Copy, Debug)]
pub(crate) enum Method {
    Bw,
    Gs,
}

#[derive(clap::Subcommand, Debug)]
pub(crate) enum Bound {
    /// Theorem 1, and the mean distance that no code of q^k words can beat
    #[command(after_help = "Example:\n  rscover bounds hamming --q 17 --n 16 --k 1..15")]
    Hamming(Sizes),
    /// The same in the rank metric, for n elements of GF(q)
    #[command(after_help = "Example:\n  rscover bounds rank --q 2^8 --n 8 --k 1..7")]
    Rank(Sizes),
    /// Theorem 2, and the mean distance that no codebook of q^k or 2^bits lines can beat
    #[command(after_help = "Example:\n  rscover bounds chordal --n 16 --bits 16,32,48")]
    Chordal {
        /// The number of coordinates
        #[arg(long)]
        n: Sweep<usize>,
        /// The base of the number of lines
        #[arg(long, requires = "k")]
        q: Option<Sweep<u64>>,
        /// The exponent of the number of lines
        #[arg(long, requires = "q")]
        k: Option<Sweep<usize>>,
        /// The base-2 logarithm of the number of lines
        #[arg(long, conflicts_with_all = ["q", "k"])]
        bits: Option<Sweep<f64>>,
        /// The dimension of the subspaces, in place of lines
        #[arg(long, value_name = "M")]
        rank: Option<Sweep<usize>>,
    },
    /// Theorem 5 and the union bound on the fraction of words within a radius of an MDS code
    #[command(
        after_help = "Example:\n  rscover bounds coverage --q 17 --n 14 --k 2 --radius 7..12"
    )]
    Coverage {
        #[command(flatten)]
        sizes: Sizes,
        /// The radius [default: tau_max, where Theorem 5 is largest]
        #[arg(long, value_name = "T")]
        radius: Option<Sweep<usize>>,
    },
    /// The corrected Theorem 4 on the mean number of punctures
    #[command(after_help = "Example:\n  rscover bounds punctures --q 7 --n 6 --k 4 --method bw,gs")]
    Punctures {
        #[command(flatten)]
        sizes: Sizes,
        /// The decoder inside Algorithm 1
        #[arg(long, value_enum, value_delimiter = ',', required = true)]
        method: Vec<Method>,
    },
    /// Theorem 8 on the mean chordal distance of a CRS code, and Corollary 3's factor
    #[command(after_help = "Example:\n  rscover bounds crs --q 7 --n 6 --k 3..5")]
    Crs {
        #[command(flatten)]
        sizes: Sizes,
        /// The mean of the amplitudes [default: Rayleigh]
        #[arg(long, requires = "variance", allow_negative_numbers = true)]
        mean: Option<f64>,
        /// The variance of the amplitudes [default: Rayleigh]
        #[arg(long, requires = "mean", allow_negative_numbers = true)]
        variance: Option<f64>,
    },
    /// Theorem 7 on the number of vectors of a CRS code
    #[command(after_help = "Example:\n  rscover bounds size --q 9 --n 8 --k 5")]
    Size(Sizes),
}

type Size = (u64, usize, usize);
type OfSize = fn(u64, usize, f64) -> Result<f64, Error>;

impl Bound {
    pub(crate) fn run(self, run: &Run) -> Result<()> {
        match self {
            Self::Hamming(sizes) => {
                for_words(run, &sizes, [hamming::random_code, hamming::converse])
            }
            Self::Rank(sizes) => for_words(run, &sizes, [rank::random_code, rank::converse]),
            Self::Chordal { n, bits: Some(bits), rank, .. } => {
                let sets = product(&product(&n.0, &each(rank.as_ref()))?, &bits.0)?;
                write(run, "random_code", sets, |((n, rank), bits)| {
                    for_channels(json!({"n": n}), n, rank, bits)
                })
            }
            Self::Chordal { n, q: Some(q), k: Some(k), rank, .. } => {
                let sets = product(&Sizes::new(&q, &n, &k).all()?, &each(rank.as_ref()))?;
                write(run, "random_code", sets, |((q, n, k), rank)| {
                    for_channels(json!({"q": q, "n": n, "k": k}), n, rank, chordal::bits(q, k)?)
                })
            }
            Self::Chordal { .. } => Err(usage("give --bits B, or --q Q --k K")),
            Self::Coverage { sizes, radius } => coverage(run, &sizes, radius),
            Self::Punctures { sizes, method } => {
                write(run, "upper", product(&sizes.all()?, &method)?, mean_punctures)
            }
            Self::Crs { sizes, mean, variance } => {
                let given =
                    mean.zip(variance).map(|(mean, variance)| crs::Amplitudes { mean, variance });
                write(run, "upper", sizes.all()?, |size| {
                    crs_distance(size, given.unwrap_or(crs::Amplitudes::RAYLEIGH))
                })
            }
            Self::Size(sizes) => write(run, "upper", sizes.all()?, |(q, n, k)| {
                let size = crs::size(q, n, k)?;
                let [lower, upper] = [size.lower, size.upper].map(|count| count.to_string());
                Ok(json!({"q": q, "n": n, "k": k, "lower": lower, "upper": upper}))
            }),
        }
    }
}

fn write<T>(
    run: &Run,
    main_field: &str,
    sets: Vec<T>,
    evaluate: impl FnMut(T) -> Result<Value>,
) -> Result<()> {
    run.write(main_field, sets.into_iter().map(evaluate))
}

/// The bounds are the random code's mean and the converse.
fn for_words(run: &Run, sizes: &Sizes, bounds: [OfSize; 2]) -> Result<()> {
    write(run, "random_code", sizes.all()?, |(q, n, k)| {
        let [random_code, converse] = bounds.map(|bound| bound(q, n, k as f64));
        Ok(json!({"q": q, "n": n, "k": k, "random_code": random_code?, "converse": converse?}))
    })
}

fn for_channels(mut record: Value, n: usize, rank: Option<usize>, bits: f64) -> Result<Value> {
    rank.inspect(|&rank| record["rank"] = rank.into());
    record["bits"] = bits.into();
    record["random_code"] = subspace::random_code(n, rank.unwrap_or(1), bits)?.into();
    record["converse"] = subspace::converse(n, rank.unwrap_or(1), bits)?.into();
    if let Some(rank) = rank {
        record["random_code_is_exact"] = subspace::is_exact(n, rank, bits)?.into();
    }
    Ok(record)
}

fn coverage(run: &Run, sizes: &Sizes, radii: Option<Sweep<usize>>) -> Result<()> {
    let radii = each(radii.as_ref());
    // One computation serves all the radii of a code.
    let mut last: Option<(Size, Coverage)> = None;
    write(run, "lower", product(&sizes.all()?, &radii)?, |(size @ (q, n, k), radius)| {
        let known = last.take().filter(|(known, _)| *known == size);
        let (_, coverage) =
            last.insert(known.map_or_else(|| Coverage::new(q, n, k).map(|new| (size, new)), Ok)?);
        let best = coverage.best_radius();
        let (radius, fraction) = (radius.unwrap_or(best), coverage.at(radius.unwrap_or(best))?);
        Ok(json!({
            "q": q, "n": n, "k": k, "radius": radius,
            "lower": fraction.lower, "upper": fraction.upper, "best_radius": best,
        }))
    })
}

fn mean_punctures(((q, n, k), method): (Size, Method)) -> Result<Value> {
    let (name, decoder) = match method {
        Method::Bw => ("bw", Decoder::BerlekampWelch),
        Method::Gs => ("gs", Decoder::GuruswamiSudan),
    };
    let mean = punctures::mean(q, n, k, decoder)?;
    let mut record =
        json!({"q": q, "n": n, "k": k, "method": name, "lower": mean.lower, "upper": mean.upper});
    if decoder == Decoder::BerlekampWelch {
        record["corollary_upper"] = punctures::corollary_upper(q, n, k)?.into();
    }
    Ok(record)
}

fn crs_distance((q, n, k): Size, amplitudes: crs::Amplitudes) -> Result<Value> {
    match crs::mean_distance(q, n, k, amplitudes) {
        Ok(bound) => Ok(json!({
            "q": q, "n": n, "k": k, "upper": bound.upper,
            "first_term": bound.first_term, "second_term": bound.second_term,
            "random_code_factor": crs::random_code_factor(q, n, k).ok(),
        })),
        Err(
            reason @ (Error::NotPrime { .. }
            | Error::PrimeTooSmall { .. }
            | Error::RateTooLow { .. }),
        ) => Ok(json!({"q": q, "n": n, "k": k, "upper": null, "reason": reason.to_string()})),
        Err(error) => Err(error.into()),
    }
}
