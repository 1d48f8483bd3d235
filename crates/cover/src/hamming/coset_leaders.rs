//! The weights of all coset leaders, by breadth-first search over syndromes up to scalar multiples.
//!
//! A coset of weight w is one of weight w - 1 plus a multiple of a parity-check column. While few
//! cosets are known we expand those; once many are, each unknown one looks for a known neighbour.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use gf::Element;
use gf::kernel::{Kernel, KernelUser, Lane};
use rayon::prelude::*;
use rs::GrsCode;

use super::Distribution;
use super::cosets;
use crate::Error;
use crate::exact::Classes;

/// q^(n-k) is at most 2^30 with n <= q, so n - k is at most this.
const MAX_REDUNDANCY: usize = 8;
const UNKNOWN: u8 = u8::MAX;

/// Refuses at once what [`coset_leader_weights`] would refuse.
///
/// # Errors
///
/// q^(n-k) is above 2^30.
pub fn check_coset_leaders(code: &GrsCode) -> Result<(), Error> {
    Classes::new(cosets(code)).map(drop)
}

/// The distribution of the distance from a uniform word to its nearest codeword.
///
/// [`Distribution::fraction_within`] is then the covered fraction of the space, and the last count
/// is the number of cosets of deep holes. It takes q^(n-k) / (q - 1) bytes, and a small multiple of
/// that many steps, on all threads.
///
/// # Errors
///
/// q^(n-k) is above 2^30.
pub fn coset_leader_weights(code: &GrsCode) -> Result<Distribution, Error> {
    let (classes, redundancy, scalars) =
        (Classes::new(cosets(code))?, code.redundancy(), u64::from(code.field().order() - 1));
    let mut counts = vec![0; redundancy + 1];
    counts[0] = 1;
    if redundancy > 2 {
        let checks = code.parity_check_matrix()?;
        let found =
            code.field().with_kernel(BreadthFirst { code, checks: &checks, classes: &classes });
        counts[1..].iter_mut().zip(found).for_each(|(count, classes)| *count = classes * scalars);
    } else if redundancy == 2 {
        // The columns of an MDS code are in different classes.
        counts[1] = code.length() as u64 * scalars;
    }
    // No coset is farther than n - k.
    counts[redundancy] += 1 + classes.count * scalars - counts.iter().sum::<u64>();
    Ok(Distribution::new(cosets(code), counts))
}

struct BreadthFirst<'a> {
    code: &'a GrsCode,
    checks: &'a [Vec<Element>],
    classes: &'a Classes,
}

impl KernelUser for BreadthFirst<'_> {
    /// The number of classes of each weight from 1 to n - k - 1.
    type Output = Vec<u64>;

    fn run<K: Kernel>(self, kernel: &K) -> Vec<u64> {
        type Syndrome<K> = [<K as gf::kernel::Arithmetic>::Lane; MAX_REDUNDANCY];
        let Self { code, checks, classes } = self;
        let entry = |i: usize, position: usize| {
            checks.get(i).map_or(K::Lane::ZERO, |row| kernel.lift(row[position]))
        };
        let multiples = |scalar| {
            (0..code.length()).map(move |position| {
                std::array::from_fn(|i| kernel.mul(scalar, entry(i, position)))
            })
        };
        let steps: Vec<Syndrome<K>> = code
            .field()
            .iter()
            .skip(1)
            .map(|scalar| kernel.lift(scalar))
            .flat_map(multiples)
            .collect();

        // Multiplying by a lowered inverse gives the ratios as element values, whatever the lanes.
        let rank =
            |syndrome: &Syndrome<K>| {
                let place = syndrome.iter().rposition(|&lane| lane != K::Lane::ZERO)?;
                let scale = K::Lane::narrow(kernel.lower(kernel.inv(syndrome[place])).value());
                Some(classes.rank(
                    syndrome[..place].iter().rev().map(|&lane| kernel.mul(lane, scale).widen()),
                ))
            };
        let neighbours = |class: usize| {
            let mut own: Syndrome<K> = Default::default();
            own.iter_mut()
                .zip(classes.representative(class as u64))
                .for_each(|(lane, digit)| *lane = K::Lane::narrow(digit));
            steps
                .iter()
                .filter_map(move |step| rank(&std::array::from_fn(|i| kernel.add(own[i], step[i]))))
        };

        let weights: Vec<_> = (0..classes.count).map(|_| AtomicU8::new(UNKNOWN)).collect();
        let with_weight = |weight: u8| {
            weights
                .par_iter()
                .enumerate()
                .filter(move |(_, known)| known.load(Relaxed) == weight)
                .map(|(class, _)| class)
        };
        steps.iter().filter_map(rank).for_each(|class| weights[class].store(1, Relaxed));
        let mut counts = vec![with_weight(1).count() as u64];
        for weight in 2..code.redundancy() as u8 {
            let (frontier, unknown) =
                (counts[counts.len() - 1], classes.count - counts.iter().sum::<u64>());
            let tries = (steps.len() as u64).min(classes.count / frontier.max(1));
            if frontier * (steps.len() as u64) < unknown * tries {
                let reached = with_weight(weight - 1).flat_map_iter(neighbours);
                reached
                    .filter(|&class| weights[class].load(Relaxed) == UNKNOWN)
                    .for_each(|class| weights[class].store(weight, Relaxed));
            } else {
                let is_reached = |&class: &usize| {
                    neighbours(class).any(|next| weights[next].load(Relaxed) == weight - 1)
                };
                with_weight(UNKNOWN)
                    .filter(is_reached)
                    .for_each(|class| weights[class].store(weight, Relaxed));
            }
            counts.push(with_weight(weight).count() as u64);
        }
        counts
    }
}
