//! Singular values and left vectors by one-sided Jacobi rotations, in O(n r^2) a sweep. It stays
//! accurate near rank deficiency, where the library's complex solver does not, and gives the same bits
//! on every processor.

use num_complex::Complex64;

use crate::line::{energy, inner_product};

/// Columns count as orthogonal below this squared cosine, or as zero below this share of the energy.
const TOLERANCE: f64 = 1e-30;
/// Convergence is quadratic, and takes about ten.
const MAX_SWEEPS: usize = 60;

/// A singular value, and its left vector times that value.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Singular {
    pub value: f64,
    pub scaled_vector: Vec<Complex64>,
}

/// One for each column, by falling value.
pub fn left_singular(mut columns: Vec<Vec<Complex64>>) -> Vec<Singular> {
    let (count, total) = (columns.len(), columns.iter().map(|column| energy(column)).sum::<f64>());
    for _ in 0..MAX_SWEEPS {
        let mut is_settled = true;
        for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (before, after) = columns.split_at_mut(j);
            let (a, b) = (&mut before[i], &mut after[0]);
            let (own, other, overlap) = (energy(a), energy(b), inner_product(a, b));
            if overlap.norm_sqr() <= TOLERANCE * own * other || own.min(other) <= TOLERANCE * total
            {
                continue;
            }
            let size = overlap.norm_sqr().sqrt();
            let (ratio, phase) = ((other - own) / (2.0 * size), overlap / size);
            let tangent = 1f64.copysign(ratio) / (ratio.abs() + (1.0 + ratio * ratio).sqrt());
            let cosine = 1.0 / (1.0 + tangent * tangent).sqrt();
            let sine = phase * (tangent * cosine);
            a.iter_mut().zip(b).for_each(|(a, b)| {
                (*a, *b) = (*a * cosine - *b * sine.conj(), *a * sine + *b * cosine)
            });
            is_settled = false;
        }
        if is_settled {
            break;
        }
    }
    let mut all = Vec::from_iter(
        columns
            .into_iter()
            .map(|column| Singular { value: energy(&column).sqrt(), scaled_vector: column }),
    );
    all.sort_by(|a, b| b.value.total_cmp(&a.value));
    all
}
