//! Turning a sphere's modes to the axis of a pair, and back: about z, and then a tilt about y.
//!
//! Each degree turns by itself. With wide registers the low ones have code of their own, in which a
//! whole family stays in registers. It takes the same steps, and so gives the same bits.

use super::blocks::Degrees;
use super::tables::tilt_entries;
use crate::numerics::columns::{Numbers, Single};
use crate::numerics::rows::{Registers, Row, Weight};

pub(super) struct Turn<'a, W> {
    pub registers: Registers,
    pub degrees: Degrees,
    /// cos mφ at 2m, and sin mφ at 2m + 1.
    pub phases: &'a [W],
    pub tilts: &'a [W],
}

/// Evaluates `$own` for each degree up to 8 and the order, with the constant `$size` one above it,
/// if the registers are wide. Gives the degrees that are left.
macro_rules! for_low_degrees {
    ($turn:ident, $order:ident, $size:ident => $own:expr) => {
        for_low_degrees!($turn, $order, $size => $own, 2 3 4 5 6 7 8 9)
    };
    ($turn:ident, $order:ident, $size:ident => $own:expr, $($each:literal)*) => {
        if $turn.registers.are_wide() {
            $(if $order + 1 >= $each {
                const $size: usize = $each;
                $own;
            })*
            9..$order + 1
        } else {
            1..$order + 1
        }
    };
}

impl<W: Weight> Turn<'_, W> {
    /// `scratch` has room for one degree.
    #[inline(always)]
    pub(super) fn to_axis(&self, side: usize, from: &[Row], to: &mut [Row], scratch: &mut [Row]) {
        let order = self.degrees.orders[side];
        for n in for_low_degrees!(self, order, SIZE => self.low_to_axis::<SIZE>(from, to)) {
            let (from, to) = (
                &from[n * n - 1..][..2 * n + 1],
                &mut to[n * n - 1..][..2 * n + 1],
            );
            let (cosines, sines) = scratch[..2 * n + 1].split_at_mut(n + 1);
            cosines[0] = from[0];
            for m in 1..n + 1 {
                for k in 0..3 {
                    [cosines[m][k], sines[m - 1][k]] = self.turned(m, [from[m][k], from[n + m][k]]);
                }
            }
            let ([even, odd], used) = (self.tilts(n), n.min(self.degrees.azimuthal));
            (self.registers).multiply::<false>(&mut to[..used + 1], (even, n + 1), cosines);
            (self.registers).multiply::<false>(&mut to[n + 1..][..used], (odd, n), sines);
        }
    }

    /// Sets `to`, or adds to it.
    #[inline(always)]
    pub(super) fn back<const ADDS: bool>(
        &self,
        side: usize,
        from: &[Row],
        scratch: &mut [Row],
        to: &mut [Row],
    ) {
        let order = self.degrees.orders[side];
        for n in for_low_degrees!(self, order, SIZE => self.low_back::<SIZE, ADDS>(from, to)) {
            let (from, to) = (
                &from[n * n - 1..][..2 * n + 1],
                &mut to[n * n - 1..][..2 * n + 1],
            );
            let (cosines, sines) = scratch[..2 * n + 1].split_at_mut(n + 1);
            let ([even, odd], used) = (self.tilts(n), n.min(self.degrees.azimuthal));
            (self.registers).multiply::<true>(cosines, (even, n + 1), &from[..used + 1]);
            (self.registers).multiply::<true>(sines, (odd, n), &from[n + 1..][..used]);
            for k in 0..3 {
                to[0][k] = kept::<ADDS>(to[0][k]) + cosines[0][k];
                for m in 1..n + 1 {
                    let sums = [kept::<ADDS>(to[m][k]), kept::<ADDS>(to[n + m][k])];
                    [to[m][k], to[n + m][k]] =
                        self.plus_turned_back(sums, m, [cosines[m][k], sines[m - 1][k]]);
                }
            }
        }
    }

    #[inline(always)]
    fn low_to_axis<const SIZE: usize>(&self, from: &[Row], to: &mut [Row]) {
        let (n, [even, odd]) = (SIZE - 1, self.tilts(SIZE - 1));
        let (from, to) = (
            &from[n * n - 1..][..2 * n + 1],
            &mut to[n * n - 1..][..2 * n + 1],
        );
        for k in 0..3 {
            let (mut cosines, mut sines) = ([from[0][k]; SIZE], [Single::ZERO; SIZE]);
            for m in 1..SIZE {
                [cosines[m], sines[m]] = self.turned(m, [from[m][k], from[n + m][k]]);
            }
            to[0][k] = weighted_sum(&even[..SIZE], &cosines);
            for m in 1..n.min(self.degrees.azimuthal) + 1 {
                to[m][k] = weighted_sum(&even[m * SIZE..][..SIZE], &cosines);
                to[n + m][k] = weighted_sum(&odd[(m - 1) * n..][..n], &sines[1..]);
            }
        }
    }

    #[inline(always)]
    fn low_back<const SIZE: usize, const ADDS: bool>(&self, from: &[Row], to: &mut [Row]) {
        let (n, [even, odd]) = (SIZE - 1, self.tilts(SIZE - 1));
        let (from, to) = (
            &from[n * n - 1..][..2 * n + 1],
            &mut to[n * n - 1..][..2 * n + 1],
        );
        for k in 0..3 {
            let (mut cosines, mut sines) = ([Single::ZERO; SIZE], [Single::ZERO; SIZE]);
            add_weighted(&mut cosines, &even[..SIZE], from[0][k]);
            for m in 1..n.min(self.degrees.azimuthal) + 1 {
                add_weighted(&mut cosines, &even[m * SIZE..][..SIZE], from[m][k]);
                add_weighted(&mut sines[1..], &odd[(m - 1) * n..][..n], from[n + m][k]);
            }
            to[0][k] = kept::<ADDS>(to[0][k]) + cosines[0];
            for m in 1..SIZE {
                let sums = [kept::<ADDS>(to[m][k]), kept::<ADDS>(to[n + m][k])];
                [to[m][k], to[n + m][k]] = self.plus_turned_back(sums, m, [cosines[m], sines[m]]);
            }
        }
    }

    /// The matrices of one degree, for the cosines and for the sines.
    #[inline(always)]
    fn tilts(&self, n: usize) -> [&[W]; 2] {
        self.tilts[tilt_entries(n - 1)..tilt_entries(n)]
            .split_at((n + 1) * (n + 1))
            .into()
    }

    #[inline(always)]
    fn turned(&self, m: usize, [c, s]: [Single; 2]) -> [Single; 2] {
        let (cos, sin) = (self.phases[2 * m].lanes(), self.phases[2 * m + 1].lanes());
        [
            (c * cos).plus_product(sin, s),
            (s * cos).plus_product(sin, -c),
        ]
    }

    #[inline(always)]
    fn plus_turned_back(&self, sums: [Single; 2], m: usize, [c, s]: [Single; 2]) -> [Single; 2] {
        let (cos, sin) = (self.phases[2 * m].lanes(), self.phases[2 * m + 1].lanes());
        [
            sums[0].plus_product(cos, c).plus_product(sin, -s),
            sums[1].plus_product(cos, s).plus_product(sin, c),
        ]
    }
}

#[inline(always)]
fn kept<const ADDS: bool>(old: Single) -> Single {
    if ADDS { old } else { Single::ZERO }
}

#[inline(always)]
fn weighted_sum(weights: &[impl Weight], terms: &[Single]) -> Single {
    let mut sum = Single::ZERO;
    for k in 0..terms.len() {
        sum = sum.plus_product(weights[k].lanes(), terms[k]);
    }
    sum
}

#[inline(always)]
fn add_weighted(sums: &mut [Single], weights: &[impl Weight], term: Single) {
    for k in 0..sums.len() {
        sums[k] = sums[k].plus_product(weights[k].lanes(), term);
    }
}
