//! H(q), from the longitudinal Fourier components of probes and of their responses.
//!
//! Random signs hold every wave at once, so the probes of self-diffusion serve each shell that has
//! many wave vectors near it. The first shells have few, and get probes that hold those alone.

use std::f64::consts::{SQRT_2, TAU};
use std::ops::Range;

use rand::{Rng, RngExt};

use super::control::Control;
use super::control::phases;
use super::estimate::Estimate;
use super::shell::{Amplitudes, Batch, Shell, scale};
use crate::geometry::reciprocal::{Lattice, Wave};
use crate::hydrodynamics::operator::bodies::Bodies;
use crate::hydrodynamics::operator::loads::Field;
use crate::hydrodynamics::solution::Curves;
use crate::numerics::columns::{COLUMNS, Numbers, Single};
use crate::numerics::parallel;
use crate::structure::bands::Band;
use crate::structure::channels::Channels;
use crate::structure::waves::Phases;
use crate::{Cell, Mixture, WaveGrid};

/// The first shells share their probes in groups, since each is noise to the others.
pub(crate) const MOST_GROUPS: usize = 3;

/// With several curves, each species is noise to the others too.
pub(crate) fn probes_per_group(is_single: bool) -> usize {
    if is_single { 16 } else { 24 }
}

/// The waves of the packing's cell, in the indices of the solver's.
pub(crate) fn reindexed(bodies: &Bodies, original: &Cell, waves: &[Wave]) -> Vec<Wave> {
    let (from, to) = (Lattice::new(original), Lattice::new(&bodies.cell));
    waves
        .iter()
        .map(|&wave| to.wave(bodies.turned(from.vector(wave))))
        .collect()
}

/// The real and the imaginary part of the force q̂ exp(iq·x)/√N_α on each species α, scaled.
pub(crate) fn wave_forces(bodies: &Bodies, wave: Wave) -> Vec<Field> {
    weighted_forces(bodies, &mut phases(bodies), wave)
}

fn weighted_forces(bodies: &Bodies, phases: &mut [Phases], wave: Wave) -> Vec<Field> {
    let direction = Lattice::new(&bodies.cell).direction(wave);
    let mut fields = Vec::new();
    for (phases, members) in phases.iter_mut().zip(&bodies.species) {
        for part in phases.at(wave) {
            let mut field = vec![[0.0; 6]; bodies.all.len()];
            for (&i, phase) in members.iter().zip(part) {
                field[i][..3].copy_from_slice(&direction.map(|x| x * phase * scale(bodies, i)));
            }
            fields.push(field);
        }
    }
    fields
}

pub(crate) struct Spectrometer {
    shells: Vec<Shell>,
    /// The probes of each group of first shells.
    groups: Vec<Range<usize>>,
}

impl Spectrometer {
    /// Adds to `probes` those for the first shells, if any needs them.
    pub(crate) fn new(
        bodies: &Bodies,
        (original, mixture): (&Cell, &Mixture),
        (grid, channels): (&WaveGrid, Channels),
        probes: &mut Vec<Field>,
        random: &mut impl Rng,
    ) -> Self {
        let is_single = channels.count(mixture.species()) == 1;
        let lattice = Lattice::new(&bodies.cell);
        let mut sparse = Vec::new();
        let shell = |(index, own): (usize, &Vec<Wave>)| {
            let own = reindexed(bodies, original, own);
            let Band {
                q,
                waves,
                is_sparse,
            } = Band::around(&own, &lattice, mixture, is_single);
            sparse.extend(is_sparse.then_some(index));
            Shell {
                channels,
                q,
                waves,
                content: Vec::new(),
                group: 0,
            }
        };
        let mut shells: Vec<Shell> = grid
            .mobility_shells()
            .iter()
            .enumerate()
            .map(shell)
            .collect();
        let groups = sparse
            .len()
            .div_ceil(if is_single { 7 } else { 12 })
            .clamp(1, MOST_GROUPS);
        let mut groups_of_probes = Vec::new();
        for group in sparse.chunks(sparse.len().div_ceil(groups).max(1)) {
            let first = probes.len();
            probes.resize(
                first + probes_per_group(is_single),
                vec![[0.0; 6]; bodies.all.len()],
            );
            for &index in group {
                let mut phases = shells[index].phases(bodies);
                let add = |&(wave, weight): &(Wave, f64)| {
                    let forces = weighted_forces(bodies, &mut phases, wave);
                    add_wave(
                        bodies,
                        (&forces, channels),
                        weight,
                        &mut probes[first..],
                        random,
                    )
                };
                shells[index].content = shells[index].waves.iter().map(add).collect();
                shells[index].group = groups_of_probes.len();
            }
            groups_of_probes.push(first..probes.len());
        }
        Self {
            shells,
            groups: groups_of_probes,
        }
    }

    /// `white` and `sparse` each hold probes, and the responses to them.
    pub(crate) fn curves(
        &self,
        bodies: &Bodies,
        control: &Control,
        white: [&[&Field]; 2],
        sparse: [&[&Field]; 2],
        threads: usize,
    ) -> Curves {
        let batches = |[probes, responses]: [&[&Field]; 2]| -> Vec<Batch> {
            let batches = probes.chunks(COLUMNS).zip(responses.chunks(COLUMNS));
            parallel::map_each(batches, threads, |(probes, responses)| {
                Batch::new(bodies, control, probes, responses)
            })
        };
        let of_group = |group: &Range<usize>| batches(sparse.map(|fields| &fields[group.clone()]));
        let (white, sparse) = (
            batches(white),
            Vec::from_iter(self.groups.iter().map(of_group)),
        );
        let tables = control.phase_tables();
        let estimates = parallel::map_each(&self.shells, threads, |shell| {
            let known = control.wave_part(&shell.waves, shell.phases(bodies), &tables);
            let batches = if shell.content.is_empty() {
                &white
            } else {
                &sparse[shell.group]
            };
            shell.estimate(
                bodies,
                &control.lattice,
                batches,
                shell.channels.merge(known),
            )
        });
        let pairs = 0..estimates[0].len();
        let table = |value: fn(&Estimate) -> f64| {
            pairs
                .clone()
                .map(|pair| estimates.iter().map(|shell| value(&shell[pair])).collect())
                .collect()
        };
        Curves {
            means: table(|one| one.mean),
            errors: table(|one| one.error),
        }
    }
}

/// Adds a wave's forces to each probe, with a random phase on each channel. Each shell
/// gets the same power.
fn add_wave(
    bodies: &Bodies,
    (forces, channels): (&[Field], Channels),
    weight: f64,
    probes: &mut [Field],
    random: &mut impl Rng,
) -> Vec<Amplitudes> {
    let strength = weight.sqrt();
    let of_batch = |batch: &mut [Field]| {
        let mut content = vec![[Single::ZERO; 2]; channels.count(bodies.species.len())];
        for (k, probe) in batch.iter_mut().enumerate() {
            let angles = Vec::from_iter(content.iter().map(|_| TAU * random.random::<f64>()));
            for (species, members) in bodies.species.iter().enumerate() {
                let channel = channels.fed_by(species);
                let (sin, cos) = libm::sincos(angles[channel]);
                for (part, share) in [cos, sin].into_iter().enumerate() {
                    content[channel][part][k] = (SQRT_2 * share / strength) as f32;
                    for &i in members {
                        (0..3).for_each(|axis| {
                            probe[i][axis] +=
                                SQRT_2 * strength * share * forces[2 * species + part][i][axis]
                        });
                    }
                }
            }
        }
        content
    };
    probes.chunks_mut(COLUMNS).map(of_batch).collect()
}
