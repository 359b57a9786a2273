//! The wave vectors at which H(q) and S(q) are measured.

use std::f64::consts::TAU;

use crate::Mixture;
use crate::geometry::reciprocal::{Lattice, Wave};

/// The grid ends at the first shell that reaches this q·a₁.
const LAST_WAVENUMBER: f64 = 12.0;
/// About how many wave vectors H(q) uses in all. Each costs a product with the mobility.
const MOBILITY_WAVES: usize = 1150;
/// The most wave vectors that S(q) uses in one shell.
const STRUCTURE_WAVES: usize = 48;
/// In boxes so large that the indices would pass this, only every k-th lattice point is used.
const LARGEST_INDEX: f64 = 400.0;

/// Shells of wave vectors that fit the cell. In a cube all vectors of a shell have the same length,
/// so no binning blurs the peaks; in other cells they differ by at most 0.04/a₁. The shells are
/// closest at small q, where large spheres have their peaks.
pub struct WaveGrid {
    wavenumbers: Vec<f64>,
    shells: Vec<Vec<Wave>>,
}

impl WaveGrid {
    pub fn new(mixture: &Mixture) -> Self {
        let largest = mixture.radii()[mixture.species() - 1] * mixture.swelling();
        let spacing = |q: f64| (0.08 / largest + 0.015 * q).min(0.16);
        if mixture.cell().is_cube() {
            Self::in_cube(mixture, spacing)
        } else {
            Self::in_any_cell(mixture, spacing)
        }
    }

    fn in_any_cell(mixture: &Mixture, spacing: impl Fn(f64) -> f64) -> Self {
        let (own, reduced) = (
            Lattice::new(&mixture.cell()),
            Lattice::new(&mixture.cell().reduced()),
        );
        let (mut wavenumbers, mut shells) = (Vec::new(), Vec::new());
        let mut start = spacing(0.0);
        while wavenumbers.last().is_none_or(|&q| q < LAST_WAVENUMBER) {
            let end = start + 0.25 * spacing(start);
            let mut waves = reduced.between([start, end]);
            waves.sort_by(|a, b| a.1.total_cmp(&b.1));
            waves.truncate(STRUCTURE_WAVES);
            start = end;
            if !waves.is_empty() {
                let q = waves.iter().map(|(_, length)| length).sum::<f64>() / waves.len() as f64;
                wavenumbers.push(q);
                let indices = waves
                    .iter()
                    .map(|&(wave, _)| own.wave(reduced.vector(wave)));
                shells.push(indices.collect());
                start = (q + spacing(q)).min(LAST_WAVENUMBER).max(end);
            }
        }
        Self {
            wavenumbers,
            shells,
        }
    }

    fn in_cube(mixture: &Mixture, spacing: impl Fn(f64) -> f64) -> Self {
        let fundamental = TAU / mixture.box_edge();
        // Charged spheres that keep far apart have all their peaks at small q.
        let last = LAST_WAVENUMBER * (3.0 / mixture.swelling()).min(1.0);
        let stride = (last / fundamental / LARGEST_INDEX).ceil();
        let unit = stride * fundamental;

        let (mut wavenumbers, mut shells) = (Vec::new(), Vec::new());
        let (mut target, mut squared_index) = (spacing(0.0), 0);
        loop {
            squared_index = ((target / unit).powi(2).ceil() as u64).max(squared_index + 1);
            let waves = shell(squared_index, stride);
            let q = unit * (squared_index as f64).sqrt();
            // Pass over a sparse shell while a fuller one may lie close by.
            let next_q = unit * (squared_index as f64 + 1.0).sqrt();
            if waves.is_empty() || (waves.len() < 24 && next_q < target + 0.3 * spacing(target)) {
                continue;
            }
            wavenumbers.push(q);
            shells.push(waves);
            if q >= last {
                return Self {
                    wavenumbers,
                    shells,
                };
            }
            target = (q + spacing(q)).min(last);
        }
    }

    /// q·a₁ of each shell, rising.
    pub fn wavenumbers(&self) -> Vec<f64> {
        self.wavenumbers.clone()
    }

    /// The weights of the first shells in S(0): a straight line in q² through three of them. In a
    /// box so small that these come near the peak, the first stands for all.
    #[doc(hidden)]
    pub fn weights_at_zero(&self, mixture: &Mixture) -> Vec<f64> {
        let is_low = |q: &&f64| **q * mixture.mean_spacing() < 3.5;
        let count = self
            .wavenumbers
            .iter()
            .take(3)
            .filter(is_low)
            .count()
            .max(1);
        let squares = Vec::from_iter(self.wavenumbers[..count].iter().map(|q| q * q));
        let mean = squares.iter().sum::<f64>() / count as f64;
        let spread: f64 = squares.iter().map(|x| (x - mean).powi(2)).sum();
        let weight =
            |x: f64| 1.0 / count as f64 - mean * (x - mean) / spread.max(f64::MIN_POSITIVE);
        squares.iter().copied().map(weight).collect()
    }

    /// How many independent wave vectors S(q) has in each shell.
    #[doc(hidden)]
    pub fn shell_sizes(&self) -> Vec<usize> {
        self.shells.iter().map(Vec::len).collect()
    }

    /// Each shell's wave vectors for S(q).
    pub(crate) fn structure_shells(&self) -> &[Vec<Wave>] {
        &self.shells
    }

    /// An evenly spread choice of each shell's wave vectors, for H(q).
    pub(crate) fn mobility_shells(&self) -> Vec<Vec<Wave>> {
        let per_shell = MOBILITY_WAVES.div_ceil(self.shells.len()).max(6);
        let choose = |waves: &Vec<Wave>| {
            let count = per_shell.min(waves.len());
            (0..count)
                .map(|pick| waves[pick * waves.len() / count])
                .collect()
        };
        self.shells.iter().map(choose).collect()
    }
}

/// Lattice vectors of this squared length, one of each pair ±n, times `stride`.
fn shell(squared_length: u64, stride: f64) -> Vec<Wave> {
    let mut waves = Vec::new();
    for a in (1..=squared_length.isqrt())
        .rev()
        .take_while(|a| 3 * a * a >= squared_length)
    {
        let rest = squared_length - a * a;
        for b in (0..=rest.isqrt().min(a))
            .rev()
            .take_while(|b| 2 * b * b >= rest)
        {
            let c = (rest - b * b).isqrt();
            if b * b + c * c == rest {
                waves.extend(
                    cubic_images([a, b, c].map(|n| n as i64))
                        .map(|wave| wave.map(|n| n as f64 * stride)),
                );
                if waves.len() >= STRUCTURE_WAVES {
                    waves.truncate(STRUCTURE_WAVES);
                    return waves;
                }
            }
        }
    }
    waves
}

/// The distinct images of a vector under the symmetries of the cube, one of each pair ±n.
fn cubic_images([a, b, c]: [i64; 3]) -> impl Iterator<Item = [i64; 3]> {
    let orders = [
        [a, b, c],
        [b, c, a],
        [c, a, b],
        [a, c, b],
        [b, a, c],
        [c, b, a],
    ];
    let signed = orders
        .into_iter()
        .flat_map(|[x, y, z]| [[x, y, z], [x, y, -z], [x, -y, z], [x, -y, -z]]);
    let mut images: Vec<[i64; 3]> = signed.map(|wave| wave.max(wave.map(|n| -n))).collect();
    images.sort_unstable();
    images.dedup();
    images.into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_size_gets_sixty_wavenumbers_from_a_thousand_vectors() {
        for radii in [&[1.0][..], &[1.0, 2.0], &[1.0, 4.0]] {
            for phi in [1e-9, 0.001, 0.1, 0.4, 0.655, 0.74] {
                let mixture =
                    Mixture::from_shares(radii, &vec![0.5; radii.len()], phi, 800).unwrap();
                let grid = WaveGrid::new(&mixture);
                let (q, shells) = (grid.wavenumbers(), grid.mobility_shells());
                assert!(
                    q.iter().filter(|&&q| q <= 12.0).count() >= 60,
                    "{radii:?} {phi}"
                );
                assert!((12.0..12.2).contains(q.last().unwrap()));
                assert!(shells.concat().len() >= 1000, "{radii:?} {phi}");
                for (q, shell) in q.iter().zip(shells) {
                    for wave in shell {
                        let length = wave.iter().map(|n| n * n).sum::<f64>().sqrt();
                        assert!((TAU * length / mixture.box_edge() - q).abs() < 1e-12);
                    }
                }
            }
        }
    }
}
