//! Self-diffusion: the mean of z·μz over a species, for forces and torques z of random signs.

use rand::Rng;

use super::control::Control;
use super::estimate::{Estimate, sign};
use crate::hydrodynamics::operator::bodies::Bodies;
use crate::hydrodynamics::operator::loads::Field;
use crate::hydrodynamics::operator::vectors::dot_rows;
use crate::numerics::columns::{COLUMNS, Numbers, Single};
use crate::numerics::rows::Row;

/// The probes that are solved at the lower levels too. Their differences have little noise.
pub(crate) const AT_EVERY_LEVEL: usize = 3;

/// The size of a probe's torques. They are noise to translation, and rotation has little of its own.
const TORQUE: f64 = 0.5;

/// The error that the solve leaves gathers in the large spheres, which are few, and is a bias.
pub(crate) fn tolerance(counts: &[usize]) -> f64 {
    let rarest =
        counts.iter().copied().min().unwrap_or(1) as f64 / counts.iter().sum::<usize>() as f64;
    0.022 * rarest.min(0.4).sqrt()
}

/// Small packings need more probes for the same error, and can afford them.
pub(crate) fn count(spheres: usize) -> usize {
    match spheres {
        ..200 => 48,
        200..5000 => 27,
        _ => 16,
    }
}

pub(crate) fn probes(spheres: usize, mut random: impl Rng) -> impl Iterator<Item = Field> {
    (0..count(spheres)).map(move |_| {
        (0..spheres)
            .map(|_| [1.0, 1.0, 1.0, TORQUE, TORQUE, TORQUE].map(|size| size * sign(&mut random)))
            .collect()
    })
}

/// The translations of up to sixteen fields, by species and member.
pub(super) fn translations(bodies: &Bodies, fields: &[&Field]) -> Vec<Vec<Row>> {
    let row = |&i: &usize| {
        [0, 1, 2].map(|axis| {
            Single::from_fn(|k| fields.get(k).map_or(0.0, |field| field[i][axis] as f32))
        })
    };
    bodies
        .species
        .iter()
        .map(|members| members.iter().map(row).collect())
        .collect()
}

/// Translational and rotational, by species, from the responses to the first so many probes.
pub(crate) fn estimator<'a>(
    bodies: &'a Bodies,
    control: &Control,
    probes: &'a [&Field],
) -> impl Fn(&[&Field]) -> [Vec<Estimate>; 2] + 'a {
    // What each probe gives of G, less what it would on average.
    let mut noise = vec![Vec::new(); bodies.species.len()];
    for batch in probes.chunks(COLUMNS) {
        let forces = translations(bodies, batch);
        for (species, velocities) in control.velocities(&forces).iter().enumerate() {
            let sums = dot_rows(&forces[species], velocities);
            let found = sums
                .iter()
                .take(batch.len())
                .map(|sum| sum / (3 * velocities.len()) as f64);
            noise[species].extend(found.map(|found| found - control.self_part(species)));
        }
    }
    move |responses| {
        [0, 3].map(|first| {
            let of_species = |(members, noise): (&Vec<usize>, &Vec<f64>)| {
                let value = |((z, v), noise): ((&&Field, &&Field), &f64)| {
                    let products = members
                        .iter()
                        .flat_map(|&i| (first..first + 3).map(move |k| z[i][k] * v[i][k]));
                    let mean = products.sum::<f64>() / (3 * members.len()) as f64;
                    if first == 0 {
                        mean - noise
                    } else {
                        mean / (TORQUE * TORQUE)
                    }
                };
                Estimate::of(&Vec::from_iter(
                    probes.iter().zip(responses).zip(noise).map(value),
                ))
            };
            bodies.species.iter().zip(&noise).map(of_species).collect()
        })
    }
}

/// The two diffusivities of one sphere, with all the noise of the probes.
pub(crate) fn of_sphere(sphere: usize, probes: &[&Field], responses: &[&Field]) -> [f64; 2] {
    [(0, 1.0), (3, TORQUE)].map(|(first, size)| {
        let pairs = probes.iter().zip(responses);
        let products =
            pairs.flat_map(|(z, v)| (first..first + 3).map(|k| z[sphere][k] * v[sphere][k]));
        products.sum::<f64>() / (size * size * (3 * probes.len()) as f64)
    })
}
