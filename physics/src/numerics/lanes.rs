//! Sixteen numbers at a time.
//!
//! The loops here have a fixed length and no branches, so the compiler turns them into whichever
//! vector instructions the calling function is compiled for. They use no fused multiply-add and no
//! platform maths, so every processor gets the same bits.

use std::array;
use std::f64::consts::{LN_2, LOG2_E, PI};
use std::ops::{Add, AddAssign, Div, Mul, Sub};
use std::sync::LazyLock;

use multiversion::multiversion;

pub(crate) const LANES: usize = 16;

/// Adding this leaves the nearest integer in the low bits of the mantissa.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// 1/n!.
const INVERSE_FACTORIALS: [f64; 22] = {
    let mut table = [1.0; 22];
    let mut n = 1;
    while n < table.len() {
        table[n] = table[n - 1] / n as f64;
        n += 1;
    }
    table
};

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [f64; LANES]);

macro_rules! operator {
    ($trait:ident $method:ident $op:tt) => {
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..LANES {
                    self.0[lane] $op other.0[lane];
                }
                self
            }
        }

        impl $trait<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        }
    };
}
operator!(Add add +=);
operator!(Sub sub -=);
operator!(Mul mul *=);
operator!(Div div /=);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Lanes {
    pub(crate) const ZERO: Self = Self::splat(0.0);

    #[inline(always)]
    pub(crate) const fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    /// Up to sixteen values; spare lanes repeat the last.
    pub(crate) fn gather<T>(items: &[T], value: impl Fn(&T) -> f64) -> Self {
        Self(array::from_fn(|lane| {
            value(&items[lane.min(items.len() - 1)])
        }))
    }

    #[inline(always)]
    pub(crate) fn map(mut self, function: impl Fn(f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = function(self.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub(crate) fn max(mut self, other: Self) -> Self {
        for lane in 0..LANES {
            if other.0[lane] > self.0[lane] {
                self.0[lane] = other.0[lane];
            }
        }
        self
    }

    /// x minus the nearest integer.
    #[inline(always)]
    pub(crate) fn wrapped(self) -> Self {
        self - (self + ROUNDER - ROUNDER)
    }

    /// eˣ for x ≤ 0, as 2ᵏ times a Taylor series.
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        let x = self.map(|x| if x < -600.0 { -600.0 } else { x });
        let shifted = x * LOG2_E + ROUNDER;
        let rest = x - (shifted - ROUNDER) * LN_2;
        let mut series = Self::splat(INVERSE_FACTORIALS[11]);
        for &coefficient in INVERSE_FACTORIALS[..11].iter().rev() {
            series = series * rest + coefficient;
        }
        series * shifted.map(|k| f64::from_bits((k.to_bits() + 1023) << 52))
    }

    /// cos 2πx and sin 2πx, from the Taylor series of the half angle.
    #[inline(always)]
    pub(crate) fn cos_sin_turns(self) -> [Self; 2] {
        let half = self.wrapped() * PI;
        let minus_square = half * half * -1.0;
        let (mut cos, mut sin) = (Self::ZERO, Self::ZERO);
        for n in (0..10).rev() {
            cos = cos * minus_square + INVERSE_FACTORIALS[2 * n];
            sin = sin * minus_square + INVERSE_FACTORIALS[2 * n + 1];
        }
        let sin = sin * half;
        [cos * cos - sin * sin, cos * sin * 2.0]
    }

    /// exp(x²) erfc(x) for x ≥ 0, to 1e-12. Past x = 8, where erfc is 1e-29, it stays constant.
    #[inline(always)]
    pub(crate) fn scaled_erfc(self) -> Self {
        let x = self.map(|x| if x > ERFC_RANGE { ERFC_RANGE } else { x });
        let twice_t = x * (4.0 * (ERFC_RANGE + ERFC_POLE) / ERFC_RANGE) / (x + ERFC_POLE) - 2.0;
        let series = &*ERFC_SERIES;
        let (mut current, mut previous) = (Self::ZERO, Self::ZERO);
        for &coefficient in series[1..].iter().rev() {
            (current, previous) = (twice_t * current - (previous - coefficient), current);
        }
        twice_t * current * 0.5 - previous + 0.5 * series[0]
    }
}

/// The nearest integer, which must fit.
#[inline(always)]
pub(crate) fn nearest_whole(x: f64) -> i16 {
    (x + ROUNDER).to_bits() as i16
}

/// The scalar product, summed in double precision.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn dot<T: Copy + Into<f64>>(a: &[T], b: &[T]) -> f64 {
    let ((a, rest_a), (b, rest_b)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = Lanes::ZERO;
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums.0[lane] += a[lane].into() * b[lane].into();
        }
    }
    let rest = rest_a
        .iter()
        .zip(rest_b)
        .map(|(&a, &b)| a.into() * b.into());
    sums.0.into_iter().chain(rest).sum()
}

const ERFC_RANGE: f64 = 8.0;
const ERFC_POLE: f64 = 3.0;

/// Chebyshev coefficients of exp(x²) erfc(x) in x/(x + pole), mapped onto [−1, 1].
static ERFC_SERIES: LazyLock<[f64; 15]> = LazyLock::new(|| {
    const NODES: usize = 32;
    array::from_fn(|degree| {
        let terms = (0..NODES).map(|node| {
            let angle = PI * (node as f64 + 0.5) / NODES as f64;
            let fraction = 0.5 * (libm::cos(angle) + 1.0) * ERFC_RANGE / (ERFC_RANGE + ERFC_POLE);
            let x = ERFC_POLE * fraction / (1.0 - fraction);
            libm::exp(x * x) * libm::erfc(x) * libm::cos(degree as f64 * angle)
        });
        terms.sum::<f64>() * 2.0 / NODES as f64
    })
});

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn special_functions_match_libm(x in 0.0..8.0) {
            let lanes = Lanes::splat(x);
            let gaussian = (lanes * lanes * -1.0).exp().0[0];
            prop_assert!((gaussian / libm::exp(-x * x) - 1.0).abs() < 1e-13);
            prop_assert!((lanes.scaled_erfc().0[0] * gaussian / libm::erfc(x) - 1.0).abs() < 1e-11);
            let [cos, sin] = (lanes - 4.0).cos_sin_turns();
            prop_assert!((cos.0[0] - libm::cos(2.0 * PI * x)).abs() < 1e-13);
            prop_assert!((sin.0[0] - libm::sin(2.0 * PI * x)).abs() < 1e-13);
        }
    }
}
