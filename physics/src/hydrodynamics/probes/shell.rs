//! H at one wavenumber, from the probes and their responses.

use multiversion::multiversion;
use nalgebra::DMatrix;

use super::control::Control;
use super::control::weighted_phases;
use super::diffusion::translations;
use super::estimate::Estimate;
use crate::geometry::reciprocal::{Lattice, Wave};
use crate::hydrodynamics::operator::bodies::Bodies;
use crate::hydrodynamics::operator::loads::Field;
use crate::numerics::columns::{Columns, Numbers, Single};
use crate::numerics::rows::Row;
use crate::species_pairs;
use crate::structure::channels::Channels;
use crate::structure::waves::{Matrix, Phases};

/// The longitudinal components of each channel, real and imaginary.
pub(super) type Amplitudes = Vec<[Single; 2]>;

pub(super) struct Shell {
    pub channels: Channels,
    pub q: f64,
    /// With weights that add up to 1.
    pub waves: Vec<(Wave, f64)>,
    /// For a shell with probes of its own: by wave and batch, what each probe holds of it.
    pub content: Vec<Vec<Amplitudes>>,
    pub group: usize,
}

/// The size of a wave's force on a sphere, in the scaled coordinates.
pub(super) fn scale(bodies: &Bodies, sphere: usize) -> f64 {
    let sphere = bodies.all[sphere];
    (bodies.species[sphere.species].len() as f64 * sphere.radius)
        .sqrt()
        .recip()
}

/// Up to sixteen probes.
pub(super) struct Batch {
    count: usize,
    /// The probes, and their responses less the control: by species and member, each times the
    /// scale of a wave's force.
    fields: [Vec<Vec<Row>>; 2],
}

impl Batch {
    pub(super) fn new(
        bodies: &Bodies,
        control: &Control,
        probes: &[&Field],
        responses: &[&Field],
    ) -> Self {
        let (forces, velocities) = (
            translations(bodies, probes),
            translations(bodies, responses),
        );
        let mut rest = control.velocities(&forces);
        for (rest, whole) in rest.iter_mut().flatten().zip(velocities.iter().flatten()) {
            *rest = [0, 1, 2].map(|k| whole[k] - rest[k]);
        }
        let mut fields = [forces, rest];
        for field in &mut fields {
            for (row, &i) in field
                .iter_mut()
                .flatten()
                .zip(bodies.species.iter().flatten())
            {
                *row = row.map(|entry| entry * scale(bodies, i) as f32);
            }
        }
        let count = probes.len();
        Self { count, fields }
    }
}

/// Σ weight·Re(v ζ*) and Σ weight·Re(ζ ζ*) of one probe, with v the response and ζ the probe.
type Moments = [DMatrix<f64>; 2];

impl Shell {
    pub(super) fn phases(&self, bodies: &Bodies) -> Vec<Phases> {
        weighted_phases(bodies, self.channels, self.q)
    }

    /// How much of each channel a probe holds, on average.
    fn expected_power(&self, bodies: &Bodies) -> DMatrix<f64> {
        let count = self.channels.count(bodies.species.len());
        if !self.content.is_empty() {
            return DMatrix::identity(count, count);
        }
        let (mut power, mut phases) = (DMatrix::zeros(count, count), self.phases(bodies));
        for (species, (members, phases)) in bodies.species.iter().zip(&mut phases).enumerate() {
            let ([weights, _], channel) = (phases.at([0.0; 3]), self.channels.fed_by(species));
            let squares = members
                .iter()
                .zip(weights)
                .map(|(&i, w)| (w * scale(bodies, i)).powi(2));
            power[(channel, channel)] += squares.sum::<f64>();
        }
        power
    }

    /// By pair of channels. `known` is the control's part.
    pub(super) fn estimate(
        &self,
        bodies: &Bodies,
        lattice: &Lattice,
        batches: &[Batch],
        known: Matrix,
    ) -> Vec<Estimate> {
        let (count, mut phases) = (
            self.channels.count(bodies.species.len()),
            self.phases(bodies),
        );
        let of_batch =
            |batch: &Batch| vec![[(); 2].map(|()| DMatrix::zeros(count, count)); batch.count];
        let mut moments: Vec<Vec<Moments>> = batches.iter().map(of_batch).collect();
        for (index, &(wave, weight)) in self.waves.iter().enumerate() {
            let parts: Vec<_> = phases.iter_mut().map(|phases| phases.at(wave)).collect();
            let direction = lattice.direction(wave).map(|x| x as f32);
            for (rank, (Batch { fields, .. }, moments)) in
                batches.iter().zip(&mut moments).enumerate()
            {
                let mut sums: [Amplitudes; 2] = [(); 2].map(|()| vec![[Single::ZERO; 2]; count]);
                for (s, &parts) in parts.iter().enumerate() {
                    let found = amplitudes(parts, direction, [&fields[0][s], &fields[1][s]]);
                    for (sums, [re, im]) in sums.iter_mut().zip(found) {
                        let sum = &mut sums[self.channels.fed_by(s)];
                        *sum = [sum[0] + re, sum[1] + im];
                    }
                }
                let [mut probe, response] = sums;
                // The known content of a wave has no noise from the probe's other waves.
                let share = match self.content.get(index) {
                    Some(content) => {
                        probe.clone_from(&content[rank]);
                        weight / 2.0
                    }
                    None => 1.0,
                };
                for (a, b) in (0..count * count).map(|entry| (entry / count, entry % count)) {
                    let product = |left: &[Single; 2]| {
                        (left[0] * probe[b][0] + left[1] * probe[b][1]).double()
                    };
                    let (cross, own) = (
                        product(&response[a]) * weight,
                        product(&probe[a]) * (weight * share),
                    );
                    for (k, [with_response, with_itself]) in moments.iter_mut().enumerate() {
                        with_response[(a, b)] += cross[k];
                        with_itself[(a, b)] += own[k];
                    }
                }
            }
        }
        let values = without_known_noise(&moments.concat(), &self.expected_power(bodies));
        let of_pair = |(a, b): (usize, usize)| {
            Estimate::of(&Vec::from_iter(
                values
                    .iter()
                    .map(|h| (h[(a, b)] + h[(b, a)]) / 2.0 + known[a][b]),
            ))
        };
        species_pairs(count).map(of_pair).collect()
    }
}

/// Each probe's estimate of H. A probe holds a little more or less of a shell than the `expected`,
/// and answers in proportion. The other probes say by how much, so the correction has no bias.
fn without_known_noise(moments: &[Moments], expected: &DMatrix<f64>) -> Vec<DMatrix<f64>> {
    let totals = [0, 1].map(|k| {
        moments
            .iter()
            .map(|moments| &moments[k])
            .sum::<DMatrix<f64>>()
    });
    let value = |[cross, own]: &Moments| match (&totals[1] - own).try_inverse() {
        Some(inverse) => cross - (&totals[0] - cross) * inverse * (own - expected),
        None => cross.clone(),
    };
    moments.iter().map(value).collect()
}

/// Σ (cos q·x, sin q·x) q̂·field, for two fields.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
fn amplitudes(phases: [&[f64]; 2], direction: [f32; 3], fields: [&[Row]; 2]) -> [[Single; 2]; 2] {
    let mut sums = [[Single::ZERO; 2]; 2];
    for ((&cos, &sin), (one, other)) in phases[0]
        .iter()
        .zip(phases[1])
        .zip(fields[0].iter().zip(fields[1]))
    {
        for (sums, row) in sums.iter_mut().zip([one, other]) {
            let mut along = row[0] * direction[0];
            along.add_scaled(direction[1], row[1]);
            along.add_scaled(direction[2], row[2]);
            sums[0].add_scaled(cos as f32, along);
            sums[1].add_scaled(sin as f32, along);
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::super::{diffusion, stream};
    use super::*;
    use crate::system::spheres::Spheres;
    use crate::{Mixture, Protocol, Quantity, pack};

    #[test]
    fn the_empty_columns_of_a_batch_count_as_no_probes() {
        let mixture = Mixture::new(&[1.0], &[30], 0.2).unwrap();
        let packing = pack(&mixture, &Protocol::default_for(0.2), 1, 0)
            .unwrap()
            .packing;
        let spheres = Spheres::new(&packing);
        let bodies = Bodies::new(&spheres);
        let control = Control::new(&bodies, &[1.0], 2.0);
        let signs = diffusion::probes(30, stream(&bodies, 1, Quantity::Diffusion));
        let fields = Vec::from_iter(signs.take(16));
        let fields = Vec::from_iter(&fields);
        let shell = Shell {
            channels: Channels::Species,
            q: 3.0,
            waves: control.lattice.band(3.0, 0.5, 100),
            content: Vec::new(),
            group: 0,
        };
        let in_batches_of = |size: usize| {
            let pairs = fields[..8].chunks(size).zip(fields[8..].chunks(size));
            let batch = |(probes, responses)| Batch::new(&bodies, &control, probes, responses);
            let batches = Vec::from_iter(pairs.map(batch));
            let found = shell.estimate(&bodies, &control.lattice, &batches, vec![vec![0.0]])[0];
            [found.mean, found.error]
        };
        assert!(in_batches_of(8)[1] > 0.0);
        assert_eq!(in_batches_of(8), in_batches_of(3));
    }
}
