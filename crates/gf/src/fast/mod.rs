//! Quasi-linear polynomial arithmetic on the lanes of a kernel, for [`Polynomial`] and the other
//! rscover crates. This module is not part of the stable API.
//!
//! A polynomial is its coefficients, constant term first. Every operation counts the cost of the
//! schoolbook way too, and takes the cheaper.
//!
//! [`Polynomial`]: crate::Polynomial

mod domain;
mod erasures;
mod euclid;
mod novel;
mod packed;
mod points;
mod ring;
mod transform;
mod tree;

pub use erasures::Pattern;
pub use points::PointSet;
pub use ring::{Ring, trimmed};

use crate::kernel::{Arithmetic, Kernel};

pub type Poly<K> = Vec<<K as Arithmetic>::Lane>;

/// `y += a x`, for slices of any length. Short ones skip the set-up of a vector call.
#[inline]
fn add_multiple<K: Kernel>(kernel: &K, y: &mut [K::Lane], a: K::Lane, x: &[K::Lane]) {
    if a == kernel.one() {
        y.iter_mut().zip(x).for_each(|(y, &x)| *y = kernel.add(*y, x));
    } else if x.len() < K::WIDTH {
        y.iter_mut().zip(x).for_each(|(y, &x)| *y = kernel.add(*y, kernel.mul(a, x)));
    } else {
        kernel.add_scaled(&mut y[..x.len()], a, x);
    }
}
