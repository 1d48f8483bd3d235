//! Each vector kernel against its portable twin, and both against scalar arithmetic.

mod common;

use common::{FIELDS, config, element};
use gf::kernel::{Kernel, KernelUser, Step, Tally};
use gf::{Element, Field};
use proptest::prelude::*;

#[derive(Clone, Copy)]
struct Operands<'a> {
    rows: &'a [Vec<Element>; 3],
    scalars: [Element; 2],
}

impl KernelUser for Operands<'_> {
    type Output = (Vec<Vec<Element>>, usize);

    fn run<K: Kernel>(self, kernel: &K) -> Self::Output {
        let [x, y, z] =
            self.rows.each_ref().map(|row| row.iter().map(|&a| kernel.lift(a)).collect::<Vec<_>>());
        let [a, b] = self.scalars.map(|a| kernel.lift(a));
        let step = Step { factor: a, points: &z, point: b };
        let mut out: [_; 9] = std::array::from_fn(|_| y.clone());
        let [sum, scaled, horner, other, pivot, new_other, new_pivot, combined, inverses] =
            &mut out;
        kernel.add_scaled(sum, a, &x);
        kernel.scale(scaled, a);
        kernel.mul_add(horner, &x, a, b);
        other.clone_from(&x);
        kernel.step(other, pivot, step);
        kernel.step_into([new_other, new_pivot], [&y, &x], step);
        kernel.combine(combined, &[a, b], &[&x[..], &z].concat(), x.len());
        kernel.invert_lanes(inverses, &x);
        (
            out.iter().map(|row| row.iter().map(|&a| kernel.lower(a)).collect()).collect(),
            kernel.count_zeros(&x),
        )
    }
}

fn by_scalars(
    f: &Field,
    Operands { rows: [x, y, z], scalars: [a, b] }: Operands<'_>,
) -> (Vec<Vec<Element>>, usize) {
    let lane = |i: usize| {
        let (x, y, z) = (x[i], y[i], z[i]);
        [
            f.add(y, f.mul(a, x)),
            f.mul(a, y),
            f.add(f.mul(y, f.sub(x, a)), b),
            f.add(x, f.mul(a, y)),
            f.mul(y, f.sub(z, b)),
            f.add(y, f.mul(a, x)),
            f.mul(x, f.sub(z, b)),
            f.add(f.mul(a, x), f.mul(b, z)),
            f.inv(x).unwrap_or_default(),
        ]
    };
    let rows = (0..9).map(|row| (0..x.len()).map(|i| lane(i)[row]).collect()).collect();
    (rows, x.iter().filter(|&&x| x == 0).count())
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn kernels_agree_with_scalars(
        length in prop_oneof![0..100usize, Just(8), Just(16), Just(32)],
        values in prop::collection::vec(any::<[u32; 3]>(), 100),
        scalars: [u32; 2],
    ) {
        for field in FIELDS.iter() {
            let rows = [0, 1, 2].map(|i| values[..length].iter().map(|lane| element(field, lane[i])).collect());
            let operands = Operands { rows: &rows, scalars: scalars.map(|a| element(field, a)) };
            let expected = by_scalars(field, operands);
            prop_assert_eq!(&field.with_kernel(operands), &expected, "{}", field);
            prop_assert_eq!(&field.portable().with_kernel(operands), &expected, "{}", field);
        }
    }

    #[test]
    fn a_tally_finds_exactly_the_repeats(
        passes in prop::collection::vec(prop::collection::vec((0..5u32, 0..3u32), 0..20), 4),
        least in 1..5usize,
    ) {
        let mut tally = Tally::new(u32::MAX, 20);
        for pass in passes {
            // The high parts collide in the tally's counters.
            let values: Vec<u32> = pass.iter().map(|(low, high)| low + (high << 24)).collect();
            let mut found = Vec::new();
            tally.repeats(&values, least, |group| found.push(group.to_vec()));
            found.sort();
            let group = |i: usize| (0..values.len()).filter(|&j| values[j] == values[i]).collect::<Vec<_>>();
            let expected: Vec<_> = (0..values.len()).filter(|&i| group(i)[0] == i && group(i).len() >= least).map(group).collect();
            prop_assert_eq!(found, expected);
        }
    }
}

#[test]
fn the_portable_kernels_can_be_forced() {
    assert!(FIELDS.iter().all(|field| !field.portable().is_vectorised()));
}

#[test]
#[cfg(target_arch = "x86_64")]
fn avx2_is_used_where_it_exists() {
    let expected = is_x86_feature_detected!("avx2") && std::env::var_os("RSCOVER_KERNEL").is_none();
    for order in [2, 17, 256, 257, 65_536, 65_537] {
        assert_eq!(Field::new(order).unwrap().is_vectorised(), expected);
    }
}
