//! The lattice of a cube, whose mirror symmetries leave one octant to sum over.

use std::f64::consts::PI;
use std::ops::Range;

use multiversion::multiversion;

use super::terms::{Derivatives, Reach, wave_weight};
use crate::hydrodynamics::modes::harmonics::{self, SolidHarmonics};
use crate::numerics::lanes::Lanes;

/// The largest wave index that the reciprocal sum has room for.
const MAX_WAVE: usize = 23;

pub(super) struct Cube {
    /// The images within the cutoff of any separation in [0, ½]³.
    pub images: Vec<[f64; 3]>,
    max_wave: usize,
    /// The reciprocal sum of each harmonic.
    series: Vec<Series>,
}

/// A sum over one octant of wave vectors of cosines and sines, as the harmonic's parity dictates.
struct Series {
    parity: [usize; 3],
    /// The x and y indices of each line of wave vectors along z, and where its weights stand.
    lines: Vec<([usize; 2], Range<usize>)>,
    weights: Vec<[f64; 2]>,
}

impl Cube {
    pub(super) fn new(harmonics: &SolidHarmonics, reach: &Reach) -> Self {
        let Reach {
            max_degree,
            split,
            distance,
            waves,
        } = *reach;
        assert!(waves < MAX_WAVE as f64, "the split is too large");
        let way = |n: f64| if n > 0.0 { n - 0.5 } else { -n };
        let span = distance as i32 + 1;
        let line = || (-span..=span).map(f64::from);
        let images = line()
            .flat_map(|x| line().flat_map(move |y| line().map(move |z| [x, y, z])))
            .filter(|image| {
                image.iter().map(|&n| way(n).powi(2)).sum::<f64>() < distance * distance
            })
            .collect();
        Self {
            images,
            max_wave: waves as usize,
            series: reciprocal_series(harmonics, max_degree, split, waves),
        }
    }

    /// Writes the reciprocal sum. Returns the nearest images, and the signs that mirror them into
    /// the first octant.
    pub(super) fn start(
        &self,
        separation: [Lanes; 3],
        derivatives: &mut Derivatives,
    ) -> [[Lanes; 3]; 2] {
        let nearest = separation.map(Lanes::wrapped);
        reciprocal_sum(self, nearest, derivatives);
        [nearest, nearest.map(|x| x.map(|x| 1f64.copysign(x)))]
    }
}

/// The terms of the reciprocal sum, differentiated.
fn reciprocal_series(
    harmonics: &SolidHarmonics,
    max_degree: usize,
    split: f64,
    wave_limit: f64,
) -> Vec<Series> {
    let mut series: Vec<Series> = harmonics::all(max_degree)
        .map(|(l, m)| Series {
            parity: harmonics::parity(l, m),
            lines: vec![],
            weights: vec![],
        })
        .collect();
    let line = || 0..=wave_limit as usize;
    for wave in line().flat_map(|x| line().flat_map(move |y| line().map(move |z| [x, y, z]))) {
        let squared: usize = wave.iter().map(|n| n * n).sum();
        if squared as f64 > wave_limit * wave_limit {
            continue;
        }
        let k2 = 4.0 * PI * PI * squared as f64;
        let mirror_images = f64::from(1 << wave.iter().filter(|&&n| n > 0).count());
        let green = if squared == 0 {
            0.0
        } else {
            wave_weight(k2, split)
        };
        let values = harmonics.at(wave.map(|n| 2.0 * PI * n as f64));
        for (((l, _), series), value) in harmonics::all(max_degree).zip(&mut series).zip(values) {
            if wave.iter().zip(series.parity).any(|(&n, odd)| n < odd) {
                continue;
            }
            // A factor i from each derivative and from each sine.
            let powers_of_i = l + series.parity.iter().sum::<usize>();
            let weight =
                if powers_of_i % 4 == 0 { 1.0 } else { -1.0 } * mirror_images * green * value;
            let end = series.weights.len() + 1;
            match series.lines.last_mut() {
                Some((xy, range)) if xy[..] == wave[..2] => range.end = end,
                _ => series.lines.push(([wave[0], wave[1]], end - 1..end)),
            }
            series.weights.push([weight, -k2 * weight]);
        }
    }
    series
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn reciprocal_sum(cube: &Cube, separation: [Lanes; 3], derivatives: &mut Derivatives) {
    // By axis, then cosine or sine, then wave index.
    let mut waves = [[[Lanes::splat(1.0); MAX_WAVE + 1]; 2]; 3];
    for ([cosines, sines], x) in waves.iter_mut().zip(separation) {
        let [cos, sin] = x.cos_sin_turns();
        sines[0] = Lanes::ZERO;
        for n in 0..cube.max_wave {
            cosines[n + 1] = cosines[n] * cos - sines[n] * sin;
            sines[n + 1] = sines[n] * cos + cosines[n] * sin;
        }
    }
    for (series, totals) in cube.series.iter().zip(derivatives) {
        let [odd_x, odd_y, odd_z] = series.parity;
        *totals = [Lanes::ZERO; 2];
        for ([x, y], range) in &series.lines {
            let (mut plain, mut laplacian) = (Lanes::ZERO, Lanes::ZERO);
            for (weights, &wave) in series.weights[range.clone()]
                .iter()
                .zip(&waves[2][odd_z][odd_z..])
            {
                plain += wave * weights[0];
                laplacian += wave * weights[1];
            }
            let plane = waves[0][odd_x][*x] * waves[1][odd_y][*y];
            totals[0] += plain * plane;
            totals[1] += laplacian * plane;
        }
    }
}
