//! The search of one block at one gain: ordered statistics, met in the middle.
//!
//! The most reliable positions become the information set, and their best symbols give a first
//! codeword. The information positions are dealt into two halves, each half lists its cheapest
//! changes, and every cheap pair of changes is priced at the parity positions.

use gf::kernel::{Kernel, Lane};
use grassmann::{Block, Codebook, Complex64};

use super::Fit;
use super::gains::Guess;
use super::kernel::{GROUP, Scan, Vector, vectorised};
use super::patterns::Patterns;
use super::systematic::Systematic;

/// Costs are tabulated this many symbols at a time.
const CHUNK: usize = 16;
/// The byte value of a typical best codeword's cost.
const TYPICAL_COST: f64 = 140.0;
/// A symbol adds to its position's doubt if it costs less than this many typical symbols.
const PLAUSIBLE_COST: f64 = 3.0;
/// A pair of patterns is priced if it costs less than this many times the dearest single one.
const PAIR_REACH: f64 = 1.3;
/// The most codewords that are scored exactly after one scan.
const MAX_FINALISTS: usize = 12;

/// The codebook's points, scaled to mean energy 1.
#[derive(Debug)]
pub(super) struct Alphabet {
    points: Vec<Complex64>,
    /// Energies, real and imaginary parts. The padding has an energy that nothing picks.
    chunks: Vec<[[f32; CHUNK]; 3]>,
    vector: Option<Vector>,
    /// Whether symbols add in a way that a shuffle can follow.
    shuffles: bool,
    /// How far above the best byte cost a codeword may still be the best line.
    margin: u8,
}

impl Alphabet {
    pub(super) fn new(codebook: &Codebook) -> Self {
        let field = codebook.alphabet();
        let mut points: Vec<_> = field.iter().map(|symbol| codebook.point(symbol)).collect();
        let scale =
            (points.len() as f64 / points.iter().map(Complex64::norm_sqr).sum::<f64>()).sqrt();
        points.iter_mut().for_each(|point| *point *= scale);
        let chunk = |points: &[Complex64]| {
            let part = |of: fn(&Complex64) -> f64, padding| {
                std::array::from_fn(|i| points.get(i).map_or(padding, |z| of(z) as f32))
            };
            [part(Complex64::norm_sqr, 1e20), part(|z| z.re, 0.0), part(|z| z.im, 0.0)]
        };
        Self {
            chunks: points.chunks(CHUNK).map(chunk).collect(),
            points,
            vector: Vector::detect(field),
            shuffles: field.order() <= 256 && (field.characteristic() == 2 || field.degree() == 1),
            margin: (3 + 200 / codebook.length()).min(60) as u8,
        }
    }

    fn table_stride(&self) -> usize {
        self.chunks.len() * CHUNK
    }
}

/// Buffers that all blocks and gains share.
#[derive(Default)]
pub(super) struct Workspace<L> {
    exact_costs: Vec<[f32; CHUNK]>,
    tables: Vec<u8>,
    parity_tables: Vec<u8>,
    /// Each position's doubt, above its number.
    doubts: Vec<u64>,
    base: Vec<L>,
    word: Vec<L>,
    symbols: Vec<u32>,
    /// The outer and the inner half.
    halves: [Patterns<L>; 2],
    inner_bytes: Vec<u8>,
    /// The total cost and the two patterns of each codeword within the bound.
    hits: Vec<(u8, u32, u32)>,
}

pub(super) struct BlockSearch<'a, K: Kernel> {
    kernel: &'a K,
    alphabet: &'a Alphabet,
    block: &'a Block,
    target: &'a [Complex64],
    generator: Systematic<K>,
    /// How far the best codeword's cost has been above the sum of each position's least cost.
    typical_excess: f64,
}

impl<'a, K: Kernel> BlockSearch<'a, K> {
    pub(super) fn new(
        kernel: &'a K,
        alphabet: &'a Alphabet,
        block: &'a Block,
        target: &'a [Complex64],
    ) -> Self {
        let (target, generator) =
            (&target[block.positions.clone()], Systematic::new(kernel, block));
        // Rate-distortion theory gives a first guess, which the gains then correct.
        let bits = block.rows.len() as f64 * libm::log2(kernel.order().into())
            + libm::log2(block.cosets.into());
        let typical_excess = target.len() as f64 * libm::exp2(-bits / target.len() as f64);
        Self { kernel, alphabet, block, target, generator, typical_excess }
    }

    /// Shows `report` the symbols and fit of at least one codeword. Returns the operations spent.
    pub(super) fn search(
        &mut self,
        guess: Guess,
        work: &mut Workspace<K::Lane>,
        mut report: impl FnMut(&[u32], Fit),
    ) -> f64 {
        let (alphabet, length) = (self.alphabet, self.target.len());
        let least_cost = vectorised(
            alphabet.vector,
            #[inline(always)]
            || self.tabulate(guess.gain, work),
        );
        work.doubts.sort_unstable();
        let mut lanes = self
            .generator
            .reorder(self.kernel, work.doubts.iter().map(|&doubt| doubt as u32 as usize));
        let bound = self.choose_base(work);
        self.deal_choices(work, bound);
        let depth = guess.depth.max(self.block.cosets as usize);
        vectorised(
            alphabet.vector,
            #[inline(always)]
            || {
                let [outer, inner] = &mut work.halves;
                outer.enumerate(depth, bound);
                inner.enumerate(depth, bound);
            },
        );
        lanes += work.halves[0].encode(self.kernel, &self.generator, Some(&work.base));
        lanes += work.halves[1].encode(self.kernel, &self.generator, None);
        let groups = self.scan(work, bound);

        let mut least_misfit = f64::INFINITY;
        for &(_, outer, inner) in &work.hits {
            work.word.clone_from(&work.base);
            work.halves[0].apply(self.kernel, &self.generator, outer as usize, &mut work.word);
            work.halves[1].apply(self.kernel, &self.generator, inner as usize, &mut work.word);
            work.symbols.clear();
            work.symbols.extend(work.word[..length].iter().map(|lane| lane.widen()));
            let fit = self.fit(&work.symbols);
            least_misfit = least_misfit.min(fit.misfit(guess.gain));
            report(&work.symbols, fit);
        }
        let excess = least_misfit / guess.gain.norm_sqr() - least_cost;
        // Rounding to single precision keeps the input's last bits out of the next gain's tables.
        let excess = f64::from(excess.clamp(0.0, 4.0 * self.typical_excess) as f32);
        self.typical_excess = (0.7 * self.typical_excess + 0.3 * excess).max(1e-6);

        let (symbols, parity) =
            (alphabet.table_stride() as f64, self.generator.parity.len() as f64);
        let group_cost = if alphabet.shuffles { 0.5 + 0.7 * symbols / 16.0 } else { GROUP as f64 };
        600.0
            + length as f64 * (60.0 + 1.5 * symbols + 5.0 * work.hits.len() as f64)
            + 0.1 * lanes as f64
            + (work.halves[0].len() + work.halves[1].len()) as f64 * 8.0
            + groups as f64 * (3.0 + parity * group_cost)
    }

    /// Fills the byte tables and the doubts. Returns the sum of each position's least cost.
    #[inline(always)]
    fn tabulate(&self, gain: Complex64, work: &mut Workspace<K::Lane>) -> f64 {
        let (chunks, stride) = (&self.alphabet.chunks, self.alphabet.table_stride());
        let scale = (TYPICAL_COST / self.typical_excess) as f32;
        let plausible =
            (PLAUSIBLE_COST * TYPICAL_COST / self.target.len() as f64).clamp(8.0, 255.0) as u8;
        work.exact_costs.resize(chunks.len(), [0.0; CHUNK]);
        work.tables.resize(self.target.len() * stride, 0);
        work.doubts.clear();
        let (factor, mut least_sum) = (-2.0 * gain.inv(), 0.0);
        let lesser = |a: f32, b: f32| if a < b { a } else { b };
        for (position, (y, table)) in
            self.target.iter().zip(work.tables.chunks_exact_mut(stride)).enumerate()
        {
            let (re, im) = ((y * factor).re as f32, (y * factor).im as f32);
            let mut lows = [f32::MAX; CHUNK];
            for (costs, [energies, res, ims]) in work.exact_costs.iter_mut().zip(chunks) {
                for i in 0..CHUNK {
                    costs[i] = energies[i] + re * res[i] + im * ims[i];
                    lows[i] = lesser(lows[i], costs[i]);
                }
            }
            for width in [8, 4, 2, 1] {
                (0..width).for_each(|i| lows[i] = lesser(lows[i], lows[i + width]));
            }
            let mut doubt = 0u32;
            for (bytes, costs) in table.as_chunks_mut::<CHUNK>().0.iter_mut().zip(&work.exact_costs)
            {
                for i in 0..CHUNK {
                    // Adding 2^23 leaves the rounded value in the low bits.
                    bytes[i] =
                        (lesser((costs[i] - lows[0]) * scale, 255.0) + 8_388_608.0).to_bits() as u8;
                    doubt =
                        doubt.wrapping_add(u32::from(plausible.saturating_sub(bytes[i])).pow(2));
                }
            }
            least_sum += f64::from(lows[0]);
            work.doubts.push(u64::from(doubt) << 32 | position as u64);
        }
        least_sum
    }

    fn table<'w>(&self, tables: &'w [u8], position: usize) -> &'w [u8] {
        &tables[position * self.alphabet.table_stride()..][..self.alphabet.points.len()]
    }

    /// Sets `base` to the codeword with the best symbol at every pivot. Returns the first bound.
    fn choose_base(&self, work: &mut Workspace<K::Lane>) -> u8 {
        work.base.clear();
        work.base.extend(self.block.offset.iter().map(|symbol| K::Lane::narrow(symbol.value())));
        work.base.resize(K::padded(self.target.len()), K::Lane::ZERO);
        for (row, &position) in self.generator.pivots.iter().enumerate() {
            let best =
                self.table(&work.tables, position).iter().position(|&cost| cost == 0).unwrap_or(0);
            let change = self.kernel.sub(
                K::Lane::narrow(best as u32),
                K::Lane::narrow(self.block.offset[position].value()),
            );
            self.kernel.add_scaled(&mut work.base, change, self.generator.row(row));
        }
        let cost = |&position: &usize| {
            usize::from(self.table(&work.tables, position)[work.base[position].widen() as usize])
        };
        (self.generator.parity.iter().map(cost).sum::<usize>() + usize::from(self.alphabet.margin))
            .min(254) as u8
    }

    /// Deals the rows, least reliable first, to the half that has had the less doubt.
    fn deal_choices(&self, work: &mut Workspace<K::Lane>, bound: u8) {
        work.halves.iter_mut().for_each(Patterns::clear);
        let pivots = &self.generator.pivots;
        work.halves[1].offer(
            pivots.len(),
            bound,
            (0..self.block.cosets).map(|coset| (0, K::Lane::narrow(coset))),
        );
        let mut weights = [1.0, f64::from(self.block.cosets)];
        let certain = work.doubts[0] >> 32;
        for &doubt in work.doubts.iter().rev() {
            let position = doubt as u32 as usize;
            let Some(row) = pivots.iter().position(|&pivot| pivot == position) else { continue };
            let (half, table) =
                (usize::from(weights[1] <= weights[0]), self.table(&work.tables, position));
            weights[half] *= 2.0 * (doubt >> 32) as f64 / certain as f64;
            let choice = |(symbol, &cost): (usize, &u8)| {
                (cost, self.kernel.sub(K::Lane::narrow(symbol as u32), work.base[position]))
            };
            work.halves[half].offer(row, bound, table.iter().enumerate().map(choice));
        }
    }

    /// Prices the cheap pairs and leaves the finalists in `hits`. Returns the groups priced.
    fn scan(&self, work: &mut Workspace<K::Lane>, mut bound: u8) -> usize {
        let Workspace {
            tables,
            parity_tables,
            halves: [outer, inner],
            inner_bytes,
            word,
            hits,
            ..
        } = work;
        let (alphabet, parity) = (self.alphabet, &self.generator.parity);
        let table_stride = 2 * alphabet.points.len() + CHUNK;
        parity_tables.resize(parity.len() * table_stride, 0);
        for (doubled, &position) in parity_tables.chunks_exact_mut(table_stride).zip(parity) {
            let table = self.table(tables, position);
            doubled
                .chunks_exact_mut(table.len())
                .take(2)
                .for_each(|copy| copy.copy_from_slice(table));
        }
        let vector = alphabet.vector.filter(|_| alphabet.shuffles);
        inner_bytes.clear();
        inner_bytes.extend(inner.columns.iter().map(|lane| lane.widen() as u8));

        hits.clear();
        let reach = (PAIR_REACH * outer.limit().max(inner.limit()) as f64) as usize;
        let mut groups = 0;
        for (index, &outer_cost) in outer.costs[..outer.len()].iter().enumerate() {
            let Some(allowance) = reach.min(bound.into()).checked_sub(outer_cost.into()) else {
                break;
            };
            let count = inner.within[allowance.min(inner.limit())] as usize;
            word.clear();
            word.extend(
                (0..parity.len())
                    .map(|position| outer.columns[position * outer.costs.len() + index]),
            );
            let scan = Scan {
                tables: parity_tables,
                table_stride,
                costs: &inner.costs,
                count,
                outer_cost,
                bound,
            };
            let report = |inner: usize, total: u8| {
                if total <= bound {
                    bound = bound.min(total.saturating_add(alphabet.margin));
                    hits.push((total, index as u32, inner as u32));
                }
            };
            match vector {
                Some(vector) => scan.vector(vector, self.kernel.order(), word, inner_bytes, report),
                None => scan.portable(self.kernel, word, &inner.columns, report),
            }
            groups += count.div_ceil(GROUP);
            if hits.len() > 64 * MAX_FINALISTS {
                // Ties are crowding the bound, so only a better codeword gets in from here on.
                hits.sort_unstable();
                hits.truncate(MAX_FINALISTS);
                bound = bound.min(hits[MAX_FINALISTS - 1].0.saturating_sub(1));
            }
        }
        let best = hits.iter().map(|hit| hit.0).min().unwrap_or(0);
        hits.retain(|hit| hit.0 - best <= alphabet.margin);
        hits.sort_unstable();
        hits.truncate(MAX_FINALISTS);
        if hits.is_empty() {
            hits.push((u8::MAX, 0, 0));
        }
        groups
    }

    fn fit(&self, symbols: &[u32]) -> Fit {
        symbols.iter().zip(self.target).fold(Fit::default(), |fit, (&symbol, y)| {
            let point = self.alphabet.points[symbol as usize];
            fit.plus(Fit { overlap: point.conj() * y, energy: point.norm_sqr() }, 1.0)
        })
    }
}
