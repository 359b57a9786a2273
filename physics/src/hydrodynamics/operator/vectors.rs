//! Sums and scalar products of vectors, column by column.

use multiversion::multiversion;

use super::layout::Rigid;
use crate::numerics::columns::{Columns, Doubles, Numbers};
use crate::numerics::rows::Row;

pub(crate) fn zeros<T: bytemuck::Pod>(length: usize) -> Vec<T> {
    vec![T::zeroed(); length]
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub(crate) fn dot_rows<S: Columns>(a: &[Row<S>], b: &[Row<S>]) -> S::Double {
    let mut total = S::Double::ZERO;
    for (a, b) in a.chunks(32).zip(b.chunks(32)) {
        let mut sums = [S::ZERO; 3];
        for (a, b) in a.iter().zip(b) {
            for k in 0..3 {
                sums[k] = sums[k].plus_product(a[k], b[k]);
            }
        }
        total += (sums[0] + sums[1] + sums[2]).double();
    }
    total
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub(crate) fn rigid_dot<D: Doubles>(a: &[Rigid<D>], b: &[Rigid<D>]) -> D {
    let mut sums = [D::ZERO; 3];
    for (a, b) in a.iter().zip(b) {
        for k in 0..6 {
            sums[k % 3] = sums[k % 3].plus_product(a[k], b[k]);
        }
    }
    sums[0] + sums[1] + sums[2]
}

/// sum ← sum + weight·term.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub(crate) fn add_rigid<D: Doubles>(sum: &mut [Rigid<D>], weight: D, term: &[Rigid<D>]) {
    for (sum, &term) in sum.as_flattened_mut().iter_mut().zip(term.as_flattened()) {
        *sum = sum.plus_product(weight, term);
    }
}
