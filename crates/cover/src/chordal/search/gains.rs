//! The order in which gains are guessed, and how deeply each is searched.

use grassmann::{Codebook, Complex64, Family, tune};

#[derive(Clone, Copy, Debug)]
pub(super) struct Guess {
    pub(super) gain: Complex64,
    /// The number of patterns in each half of a block's search.
    pub(super) depth: usize,
}

#[derive(Debug)]
pub(super) struct Gains {
    /// The turn after which the codebook repeats, in radians.
    period: f64,
    magnitude: f64,
    /// The standard deviation of the logarithm of the magnitude.
    spread: f64,
    depth: f64,
    growth: f64,
    refine: u64,
    deep: f64,
}

impl Gains {
    pub(super) fn new(codebook: &Codebook) -> Self {
        let is_round = codebook.family() != Family::Multilevel;
        let turns = if is_round { f64::from(codebook.alphabet().order()) } else { 1.0 };
        let spread =
            if is_round { 0.0 } else { tune("SPREAD", 0.3) / (codebook.length() as f64).sqrt() };
        Self {
            period: std::f64::consts::TAU / turns,
            magnitude: tune("MAG", 0.95),
            spread,
            depth: tune("DEPTH", 128.0),
            growth: tune("GROWTH", 0.3),
            refine: tune("REFINE", 8.0) as u64,
            deep: tune("DEEP", 2.0),
        }
    }

    /// Guess number `round`, given the gain that fits the best word so far.
    pub(super) fn guess(&self, round: u64, fitted: Option<Complex64>) -> Guess {
        let depth = self.depth * libm::pow(1.0 + round as f64 / 16.0, self.growth);
        if let Some(gain) =
            fitted.filter(|gain| round % self.refine == self.refine - 1 && gain.norm_sqr() > 1e-6)
        {
            return Guess { gain, depth: (self.deep * depth) as usize };
        }
        let step = (round - round / self.refine) as f64;
        let (turn, quantile) = (
            (step * 0.618_033_988_749_894_9).fract(),
            (0.5 + step * 0.414_213_562_373_095_1).fract(),
        );
        let quantile = 0.01 + 0.98 * quantile;
        let magnitude = self.magnitude * libm::pow(quantile / (1.0 - quantile), 0.6 * self.spread);
        let (sine, cosine) = libm::sincos(turn * self.period);
        Guess { gain: Complex64::new(cosine, sine) * magnitude, depth: depth as usize }
    }
}
