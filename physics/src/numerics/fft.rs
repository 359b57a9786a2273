//! Fourier transforms of lines of [`Row`]s, in which each two columns are one complex number.
//!
//! A library would want the columns apart, and reordering them costs more than the transform.
//! This is Stockham's algorithm, for lengths with the factors 2, 3 and 5.

use std::f64::consts::TAU;

use super::columns::{Numbers, Single};
use super::rows::Row;

pub(crate) struct Fft {
    radices: Vec<usize>,
    /// cos and sin of 2πk/n.
    twiddles: Vec<[f32; 2]>,
    /// A product with −i, or with i, is an exchange of the parts and these signs. As constants,
    /// the compiler would apply them column by column.
    signs: [Single; 2],
}

fn radices(mut length: usize) -> Option<Vec<usize>> {
    let mut radices = Vec::new();
    for radix in [4, 2, 3, 5] {
        while length.is_multiple_of(radix) {
            radices.push(radix);
            length /= radix;
        }
    }
    (length == 1).then_some(radices)
}

impl Fft {
    /// The shortest length from this one on that can be transformed.
    pub(crate) fn length_from(least: usize) -> usize {
        (least.max(1)..)
            .find(|&length| radices(length).is_some())
            .expect("2ⁿ is one")
    }

    pub(crate) fn new(length: usize) -> Self {
        let twiddle = |k: usize| {
            let (sin, cos) = libm::sincos(TAU * k as f64 / length as f64);
            [cos as f32, sin as f32]
        };
        Self {
            radices: radices(length).expect("the length comes from `length_from`"),
            twiddles: (0..length).map(twiddle).collect(),
            signs: [1.0, -1.0]
                .map(|sign| Single::from_fn(|k| if k % 2 == 0 { sign } else { -sign })),
        }
    }

    /// Σ xⱼ exp(∓2πijk/n), with the plus if `BACK`. Both slices are overwritten; the first of the
    /// two that come back holds the result.
    #[inline(always)]
    pub(crate) fn transform<'a, const BACK: bool>(
        &self,
        mut line: &'a mut [Row],
        mut spare: &'a mut [Row],
    ) -> [&'a mut [Row]; 2] {
        let mut done = 1;
        for &radix in &self.radices {
            match radix {
                2 => self.pass::<2, BACK>(done, line, spare),
                3 => self.pass::<3, BACK>(done, line, spare),
                4 => self.pass::<4, BACK>(done, line, spare),
                _ => self.pass::<5, BACK>(done, line, spare),
            }
            (line, spare, done) = (spare, line, done * radix);
        }
        [line, spare]
    }

    #[inline(always)]
    fn pass<const RADIX: usize, const BACK: bool>(
        &self,
        done: usize,
        from: &[Row],
        to: &mut [Row],
    ) {
        let (from, to, run) = (from.as_flattened(), to.as_flattened_mut(), 3 * done);
        let (part, signs) = (from.len() / RADIX, self.signs[usize::from(BACK)]);
        for (step, outputs) in to.chunks_exact_mut(RADIX * run).enumerate() {
            let mut twiddles = [[Single::ZERO; 2]; RADIX];
            let mut inputs = [from; RADIX];
            for r in 0..RADIX {
                let [cos, sin] = self.twiddles[step * r * done];
                twiddles[r] = [Single::splat(cos), signs * sin];
                inputs[r] = &from[r * part + step * run..][..run];
            }
            for k in 0..run {
                let mut values = [Single::ZERO; RADIX];
                for r in 0..RADIX {
                    values[r] = inputs[r][k];
                }
                butterfly(&mut values, signs);
                outputs[k] = values[0];
                for r in 1..RADIX {
                    let [cos, sin] = twiddles[r];
                    outputs[r * run + k] = (values[r] * cos).plus_product(sin, values[r].swapped());
                }
            }
        }
    }

    #[inline(always)]
    pub(crate) fn times_i(&self, value: Single) -> Single {
        value.swapped() * self.signs[1]
    }
}

/// The transform of two to five numbers.
#[inline(always)]
fn butterfly(values: &mut [Single], signs: Single) {
    let turn = |value: Single| value.swapped() * signs;
    let weighted =
        |start: Single, weight: f32, term: Single| start.plus_product(Single::splat(weight), term);
    match values {
        [a, b] => (*a, *b) = (*a + *b, *a - *b),
        [a, b, c] => {
            let (sum, across) = (*b + *c, turn(*b - *c) * 0.866_025_4);
            let middle = weighted(*a, -0.5, sum);
            (*a, *b, *c) = (*a + sum, middle + across, middle - across);
        }
        [a, b, c, d] => {
            let (even, odd, along, across) = (*a + *c, *b + *d, *a - *c, turn(*b - *d));
            (*a, *b, *c, *d) = (even + odd, along + across, even - odd, along - across);
        }
        [a, b, c, d, e] => {
            // Of 72° and 144°.
            let ([cos1, cos2], [sin1, sin2]) =
                ([0.309_017, -0.809_017], [0.951_056_54, 0.587_785_24]);
            let (outer, inner, far, near) = (*b + *e, *c + *d, turn(*b - *e), turn(*c - *d));
            let first = weighted(weighted(*a, cos1, outer), cos2, inner);
            let second = weighted(weighted(*a, cos2, outer), cos1, inner);
            let (one, two) = (
                weighted(far * sin1, sin2, near),
                weighted(far * sin2, -sin1, near),
            );
            (*a, *b, *c, *d, *e) = (
                *a + outer + inner,
                first + one,
                second + two,
                second - two,
                first - one,
            );
        }
        _ => unreachable!("the radices are 2 to 5"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::columns::Columns;

    #[test]
    fn a_spike_becomes_a_plane_wave_and_comes_back() {
        for length in (1..=120).filter(|&length| Fft::length_from(length) == length) {
            let (fft, place) = (Fft::new(length), length * 2 / 3);
            let mut lines = [(); 2].map(|()| vec![[Single::ZERO; 3]; length]);
            let [line, spare] = &mut lines;
            line[place][1][2] = 1.0;
            let [wave, spare] = fft.transform::<false>(line, spare);
            for (k, row) in wave.iter().enumerate() {
                let (sin, cos) = (-TAU * (k * place) as f64 / length as f64).sin_cos();
                let found = row[1].double();
                assert!((found[2] - cos).hypot(found[3] - sin) < 1e-6, "{length}");
            }
            let [back, _] = fft.transform::<true>(wave, spare);
            for (k, row) in back.iter().enumerate() {
                assert!((row[1][2] / length as f32 - f32::from(k == place)).abs() < 1e-6);
            }
        }
    }
}
