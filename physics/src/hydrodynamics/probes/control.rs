//! A control variate for the mobility of free spheres.
//!
//! Most of a probe's noise is long transverse waves, in which the suspension flows like a fluid of
//! viscosity η. Their mobility G = Σ (I − k̂k̂)/(ηVk²) is subtracted from each response, and what
//! that takes from an estimate, which is known exactly, is added back.

use std::f64::consts::PI;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use multiversion::multiversion;

use crate::geometry::reciprocal::{Lattice, Wave};
use crate::geometry::vector::dot;
use crate::hydrodynamics::operator::bodies::Bodies;
use crate::numerics::columns::{Numbers, Single};
use crate::numerics::lanes;
use crate::numerics::rows::{Row, ZERO_ROW, add_row};
use crate::structure::channels::Channels;
use crate::structure::waves::{Matrix, Phases, symmetric};

/// The noise of a wave falls as 1/k⁴, so few matter. H(q) pays for each at every wave vector.
const MOST_WAVES: usize = 128;
/// About how many phases each thread holds for one matrix product.
const PHASES_AT_ONCE: usize = 1 << 20;

struct LongWave {
    wave: Wave,
    direction: [f64; 3],
    /// 2·6π/(ηVk²), for k and −k together.
    mobility: f64,
    /// j₀(ka) of each species.
    form: Vec<f64>,
}

pub(crate) struct Control<'a> {
    bodies: &'a Bodies,
    pub(super) lattice: Lattice,
    waves: Vec<LongWave>,
}

/// For each species, the phases of a wave on its members.
pub(super) fn phases(bodies: &Bodies) -> Vec<Phases> {
    weighted_phases(bodies, Channels::Species, 0.0)
}

/// The same times the weights that they have in these channels at the wavenumber q.
pub(super) fn weighted_phases(bodies: &Bodies, channels: Channels, q: f64) -> Vec<Phases> {
    let spheres = |members: &Vec<usize>| Vec::from_iter(members.iter().map(|&i| bodies.all[i]));
    let species: Vec<_> = bodies.species.iter().map(spheres).collect();
    channels.phases(
        &Vec::from_iter(species.iter().map(Vec::as_slice)),
        &bodies.cell,
        q,
    )
}

impl<'a> Control<'a> {
    pub(crate) fn new(bodies: &'a Bodies, radii: &[f64], viscosity: f64) -> Self {
        let (lattice, volume) = (Lattice::new(&bodies.cell), bodies.cell.volume());
        let longest = libm::cbrt(12.0 * PI * PI * MOST_WAVES as f64 / volume).min(1.0);
        let wave = |(wave, k): (Wave, f64)| LongWave {
            wave,
            direction: lattice.direction(wave),
            mobility: 12.0 * PI / (viscosity * volume * k * k),
            form: radii.iter().map(|a| libm::sin(k * a) / (k * a)).collect(),
        };
        Self {
            waves: lattice
                .between([0.0, longest])
                .into_iter()
                .map(wave)
                .collect(),
            bodies,
            lattice,
        }
    }

    /// G times forces, which are by species and member.
    pub(super) fn velocities(&self, forces: &[Vec<Row>]) -> Vec<Vec<Row>> {
        let mut velocities: Vec<Vec<Row>> = forces
            .iter()
            .map(|members| vec![ZERO_ROW; members.len()])
            .collect();
        let roots: Vec<Vec<f64>> = (self.bodies.species.iter())
            .map(|members| {
                members
                    .iter()
                    .map(|&i| self.bodies.all[i].radius.sqrt())
                    .collect()
            })
            .collect();
        let mut phases = phases(self.bodies);
        for wave in &self.waves {
            let parts: Vec<_> = phases
                .iter_mut()
                .map(|phases| phases.at(wave.wave))
                .collect();
            add_wave(wave, &parts, &roots, forces, &mut velocities);
        }
        velocities
    }

    /// The mean over a species of a third of the trace of a sphere's own block.
    pub(super) fn self_part(&self, species: usize) -> f64 {
        let members = &self.bodies.species[species];
        let radius = members
            .iter()
            .map(|&i| self.bodies.all[i].radius)
            .sum::<f64>()
            / members.len() as f64;
        let terms = self
            .waves
            .iter()
            .map(|wave| wave.mobility * wave.form[species].powi(2));
        2.0 / 3.0 * radius * terms.sum::<f64>()
    }

    /// The cosine and the sine of each long wave, side by side, on the members of each species.
    pub(super) fn phase_tables(&self) -> Vec<Mat<f32>> {
        let long = Vec::from_iter(self.waves.iter().map(|long| long.wave));
        let table = |mut phases: Phases| phase_table(&mut phases, &long);
        phases(self.bodies).into_iter().map(table).collect()
    }

    /// G's part of H_αβ, as a weighted mean over these waves q. It is a sum over the long waves k of
    /// Re ρ_α ρ_β* at q + k and q − k, where ρ is a species' density. One matrix product gives all
    /// the sums of cos q·x or sin q·x times cos k·x or sin k·x, of which those are made.
    pub(super) fn wave_part(
        &self,
        waves: &[(Wave, f64)],
        mut phases: Vec<Phases>,
        tables: &[Mat<f32>],
    ) -> Matrix {
        let species = self.bodies.species.len();
        let mut sum = vec![vec![0.0; species]; species];
        let of_pair = |(a, b): (usize, usize)| {
            Vec::from_iter(
                self.waves
                    .iter()
                    .flat_map(|long| [(long.form[a] * long.form[b]) as f32; 2]),
            )
        };
        let forms = Vec::from_iter(crate::species_pairs(species).map(of_pair));
        let [mut across, mut terms] = [(); 2].map(|()| vec![0.0; 2 * self.waves.len()]);
        for some in waves.chunks((PHASES_AT_ONCE / self.bodies.all.len()).clamp(8, 64)) {
            let short = Vec::from_iter(some.iter().map(|&(wave, _)| wave));
            let beats = |(phases, long): (&mut Phases, &Mat<f32>)| {
                let mut sums = Mat::zeros(long.ncols(), 2 * short.len());
                let (short, norm) = (phase_table(phases, &short), (long.nrows() as f32).sqrt());
                let (long, norm) = (long.transpose(), norm.recip());
                matmul(&mut sums, Accum::Replace, long, &short, norm, Par::Seq);
                sums
            };
            let beats = Vec::from_iter(phases.iter_mut().zip(tables).map(beats));
            for (q, &(wave, weight)) in some.iter().enumerate() {
                let direction = self.lattice.direction(wave);
                for (pair, long) in across.as_chunks_mut::<2>().0.iter_mut().zip(&self.waves) {
                    *pair = [(long.mobility * (1.0 - dot(direction, long.direction).powi(2)))
                        as f32; 2];
                }
                for ((a, b), forms) in crate::species_pairs(species).zip(&forms) {
                    let parts =
                        [a, b].map(|s| [0, 1].map(|part| beats[s].col_as_slice(2 * q + part)));
                    sum[a][b] += weight * overlap(parts, [&across, forms], &mut terms);
                }
            }
        }
        symmetric(species, |a, b| sum[a][b])
    }
}

/// Σ (cos_α cos_β + sin_α sin_β) times both weights. `terms` is scratch.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
fn overlap([one, other]: [[&[f32]; 2]; 2], weights: [&[f32]; 2], terms: &mut [f32]) -> f64 {
    let (cosines, sines) = (one[0].iter().zip(other[0]), one[1].iter().zip(other[1]));
    for ((term, weight), (cos, sin)) in terms.iter_mut().zip(weights[0]).zip(cosines.zip(sines)) {
        *term = weight * (cos.0 * cos.1 + sin.0 * sin.1);
    }
    lanes::dot(terms, weights[1])
}

/// A row for each sphere, and for each wave a column of cosines and one of sines.
fn phase_table(phases: &mut Phases, waves: &[Wave]) -> Mat<f32> {
    let mut table = Mat::zeros(phases.at([0.0; 3])[0].len(), 2 * waves.len());
    for (index, &wave) in waves.iter().enumerate() {
        for (part, values) in phases.at(wave).into_iter().enumerate() {
            let column = table.col_as_slice_mut(2 * index + part);
            (column.iter_mut().zip(values)).for_each(|(entry, &value)| *entry = value as f32);
        }
    }
    table
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
fn add_wave(
    wave: &LongWave,
    phases: &[[&[f64]; 2]],
    roots: &[Vec<f64>],
    forces: &[Vec<Row>],
    velocities: &mut [Vec<Row>],
) {
    for part in [0, 1] {
        let weights = |species: usize| {
            let members = phases[species][part].iter().zip(&roots[species]);
            members.map(move |(phase, root)| (phase * root * wave.form[species]) as f32)
        };
        let mut total = ZERO_ROW;
        for (species, forces) in forces.iter().enumerate() {
            for (weight, force) in weights(species).zip(forces) {
                add_row(&mut total, &weight, force);
            }
        }
        let (direction, mut along) = (wave.direction.map(|x| x as f32), Single::ZERO);
        for k in 0..3 {
            along.add_scaled(direction[k], total[k]);
        }
        for k in 0..3 {
            total[k] = (total[k] - along * direction[k]) * wave.mobility as f32;
        }
        for (species, velocities) in velocities.iter_mut().enumerate() {
            for (weight, velocity) in weights(species).zip(velocities) {
                add_row(velocity, &weight, &total);
            }
        }
    }
}
