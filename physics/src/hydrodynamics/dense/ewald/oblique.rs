//! The lattice of any cell, whose only symmetry is inversion.

use std::array::from_fn;
use std::f64::consts::TAU;

use multiversion::multiversion;

use super::terms::{Derivatives, Reach, wave_weight};
use crate::Cell;
use crate::geometry::reciprocal::Wave;
use crate::geometry::vector::{block, combine, dot, norm, times};
use crate::hydrodynamics::modes::harmonics::{self, SolidHarmonics};
use crate::numerics::lanes::Lanes;

/// The waves whose phases are held at a time.
const WAVES_AT_ONCE: usize = 32;

pub(super) struct Oblique {
    /// The images within the cutoff of any separation in the half of the centred cell that lies
    /// along its first edge.
    pub images: Vec<[f64; 3]>,
    edges: [[f64; 3]; 3],
    reciprocal: [[f64; 3]; 3],
    /// One of each pair ±k.
    waves: Vec<Wave>,
    /// By harmonic: 0 if it sums cosines and 1 if sines, and each wave's weights.
    series: Vec<(usize, Vec<[f64; 2]>)>,
}

impl Oblique {
    /// For a cell of unit volume.
    pub(super) fn new(cell: &Cell, harmonics: &SolidHarmonics, reach: &Reach) -> Self {
        let cell = cell.reduced();
        let (edges, reciprocal) = (cell.vectors(), cell.reciprocal());
        let within = |limits: [f64; 3]| {
            let limits = limits.map(|limit| limit as i32);
            block(limits.map(|n| -n), limits).map(|n| n.map(f64::from))
        };
        let images = within(reciprocal.map(|b| reach.distance * norm(b) + 0.5))
            .filter(|&image| distance_to_half_cell(&edges, image) < reach.distance)
            .map(|image| cell.cartesian(image))
            .collect();
        let vector = |wave: Wave| times(combine(wave, &reciprocal), TAU);
        let waves: Vec<Wave> = within(edges.map(|edge| reach.waves * norm(edge)))
            .filter(|&wave| wave > [0.0; 3] && norm(vector(wave)) <= TAU * reach.waves)
            .collect();
        let degrees = || harmonics::all(reach.max_degree).map(|(l, _)| l);
        let mut series: Vec<_> = degrees().map(|l| (l % 2, Vec::new())).collect();
        for k in waves.iter().map(|&wave| vector(wave)) {
            let green = 2.0 * wave_weight(dot(k, k), reach.split);
            for ((l, (_, weights)), value) in degrees().zip(&mut series).zip(harmonics.at(k)) {
                // Y(∇) cos k·x = Y(k) Re iˡ exp(ik·x).
                let weight = [1.0, -1.0, -1.0, 1.0][l % 4] * green * value;
                weights.push([weight, -dot(k, k) * weight]);
            }
        }
        Self {
            images,
            edges,
            reciprocal,
            waves,
            series,
        }
    }

    /// Writes the reciprocal sum. Returns the images in the centred cell, and the sign that inverts
    /// them into its first half.
    pub(super) fn start(
        &self,
        separation: [Lanes; 3],
        derivatives: &mut Derivatives,
    ) -> [[Lanes; 3]; 2] {
        let along = |v: [f64; 3], x: &[Lanes; 3]| x[0] * v[0] + x[1] * v[1] + x[2] * v[2];
        let fractions = self.reciprocal.map(|b| along(b, &separation).wrapped());
        reciprocal_sum(self, fractions, derivatives);
        let nearest = from_fn(|axis| along(self.edges.map(|edge| edge[axis]), &fractions));
        [nearest, [fractions[0].map(|x| 1f64.copysign(x)); 3]]
    }
}

/// By coordinate descent, which in a reduced cell converges in a few sweeps.
fn distance_to_half_cell(edges: &[[f64; 3]; 3], image: [f64; 3]) -> f64 {
    let mut offset = image;
    for axis in (0..3).cycle().take(60) {
        let edge = edges[axis];
        let best = offset[axis] - dot(combine(offset, edges), edge) / dot(edge, edge);
        let reach_back = if axis == 0 { 0.0 } else { 0.5 };
        offset[axis] = best.clamp(image[axis] - 0.5, image[axis] + reach_back);
    }
    norm(combine(offset, edges))
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn reciprocal_sum(lattice: &Oblique, [x, y, z]: [Lanes; 3], derivatives: &mut Derivatives) {
    derivatives.fill([Lanes::ZERO; 2]);
    let mut phases = [[Lanes::ZERO; 2]; WAVES_AT_ONCE];
    for (chunk, waves) in lattice.waves.chunks(WAVES_AT_ONCE).enumerate() {
        for (phase, wave) in phases.iter_mut().zip(waves) {
            *phase = (x * wave[0] + y * wave[1] + z * wave[2]).cos_sin_turns();
        }
        for ((part, weights), totals) in lattice.series.iter().zip(&mut *derivatives) {
            let [mut plain, mut laplacian] = *totals;
            for (weights, phase) in weights[chunk * WAVES_AT_ONCE..].iter().zip(&phases) {
                plain += phase[*part] * weights[0];
                laplacian += phase[*part] * weights[1];
            }
            *totals = [plain, laplacian];
        }
    }
}
