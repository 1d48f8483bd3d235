//! The shortest recurrence of a few syndromes, by Berlekamp and Massey's algorithm, in O(n^2).

use gf::kernel::{Kernel, Lane, Scratch};

fn dot<'a, K: Kernel>(
    kernel: &K,
    pairs: impl Iterator<Item = (&'a K::Lane, &'a K::Lane)>,
) -> K::Lane {
    pairs.fold(K::Lane::ZERO, |sum, (&a, &b)| kernel.add(sum, kernel.mul(a, b)))
}

/// The monic characteristic polynomial of the shortest recurrence, constant term first, unless its
/// degree passes half the number of syndromes.
pub(super) fn berlekamp_massey<K: Kernel>(
    kernel: &K,
    syndromes: &[K::Lane],
) -> Option<Scratch<K::Lane>> {
    let radius = syndromes.len() / 2;
    let span = K::padded(radius + 1);
    let [mut current, mut previous, mut saved] =
        [(); 3].map(|()| Scratch::zeros(syndromes.len() + 1 + span));
    (current[0], previous[0]) = (kernel.one(), kernel.one());
    let (mut length, mut gap, mut previous_miss) = (0, 1, kernel.one());
    for i in 0..syndromes.len() {
        let miss = dot(kernel, current[..=length].iter().zip(syndromes[..=i].iter().rev()));
        if miss != K::Lane::ZERO {
            let grows = 2 * length <= i;
            if grows {
                saved[..span].copy_from_slice(&current[..span]);
            }
            kernel.add_scaled(
                &mut current[gap..gap + span],
                kernel.neg(kernel.div(miss, previous_miss)),
                &previous,
            );
            if grows {
                std::mem::swap(&mut previous, &mut saved);
                (length, gap, previous_miss) = (i + 1 - length, 0, miss);
            }
            if length > radius {
                return None;
            }
        }
        gap += 1;
    }
    current.truncate(length + 1);
    current.reverse();
    Some(current)
}
