//! Hindered diffusion, which inverts each sphere's own blocks of the resistance.
//!
//! A few spheres, far apart, are moved along one axis at a time, and the forces on them give their
//! blocks. Every sphere's block is also guessed from its close neighbours alone. The mean of the
//! guesses, plus their mean error on the sample, is the estimate. Outliers, such as the few close
//! pairs of a dilute packing, are all measured: a sample would usually miss them, and their scatter.

use nalgebra::{Matrix3, Vector3};
use rand::Rng;
use rand::seq::SliceRandom;

use super::estimate::{Estimate, sign};
use crate::geometry::vector::{minus, norm};
use crate::hydrodynamics::lubrication::Block;
use crate::hydrodynamics::operator::bodies::Bodies;
use crate::hydrodynamics::operator::loads::Field;

/// Three axes, with two independent sets of signs.
const COLUMNS_PER_ROUND: usize = 6;

/// How many of a species are sampled.
fn sample_size(members: usize) -> usize {
    (members / 12).clamp(12, 400).min(members)
}

/// One sphere in twenty at a time, so that they hardly feel each other. In a small packing, where
/// rounds cost little, the sample is a large share of it, and they are kept further apart.
fn rounds(counts: &[usize]) -> usize {
    let sampled: usize = counts.iter().map(|&count| sample_size(count)).sum();
    let spheres: usize = counts.iter().sum();
    sampled.div_ceil((spheres / if spheres < 400 { 40 } else { 20 }).max(1))
}

pub(crate) fn count(counts: &[usize]) -> usize {
    COLUMNS_PER_ROUND * rounds(counts)
}

/// The spheres of one species.
struct Strata {
    outliers: Vec<Probed>,
    /// All the others, and a random sample of them.
    rest: Vec<usize>,
    sample: Vec<Probed>,
    /// Of the rest.
    hindrances: Vec<f64>,
}

impl Strata {
    /// The error of the sum of the rest's resistances that their hindrances alone leave. A small
    /// sample may happen to show less. A neighbour adds about 0.6 of its hindrance to the resistance
    /// to translation, and of its square to that to rotation.
    fn least_scatter(&self, power: i32) -> f64 {
        let (all, sampled) = (self.rest.len() as f64, self.sample.len() as f64);
        if sampled == all {
            return 0.0;
        }
        let added = Vec::from_iter(self.hindrances.iter().map(|x| 0.6 * x.powi(power)));
        all * Estimate::of(&added).error * (all / sampled - 1.0).sqrt()
    }
}

/// A sphere, and its round.
type Probed = (usize, usize);

/// By species.
pub(crate) struct Survey(Vec<Strata>);

/// For each sphere, about how much its nearest neighbour hinders it.
fn hindrances(bodies: &Bodies) -> Vec<f64> {
    let spacing = libm::cbrt(bodies.cell.volume() / bodies.all.len() as f64);
    let mut largest = vec![0.0_f64; bodies.all.len()];
    bodies.for_each_pair(
        |a, b| a + b + spacing / 2.0,
        |i, j, separation| {
            let reflection = bodies.all[i].radius * bodies.all[j].radius / norm(separation).powi(2);
            for own in [i, j] {
                largest[own] = largest[own].max(reflection);
            }
        },
    );
    largest
}

/// Moves to the front those that lie over two standard deviations above the ones behind them, for at
/// most half of the sample. Returns their number.
fn sort_out_outliers(members: &mut [usize], hindrances: &[f64]) -> usize {
    members.sort_by(|&i, &j| hindrances[j].total_cmp(&hindrances[i]));
    let values = Vec::from_iter(members.iter().map(|&i| hindrances[i]));
    let stands_out = |&count: &usize| {
        let Estimate { mean, error } = Estimate::of(&values[count..]);
        values[count - 1] > mean + 2.0 * error * ((values.len() - count) as f64).sqrt()
    };
    let size = sample_size(members.len());
    let most = if size < members.len() { size / 2 } else { 0 };
    (1..=most).rev().find(stands_out).unwrap_or(0)
}

impl Survey {
    /// Every sphere of the rest has the same chance. The rounds then keep the chosen ones apart.
    pub(crate) fn new(bodies: &Bodies, random: &mut impl Rng) -> (Self, Vec<Field>) {
        let counts: Vec<usize> = bodies.species.iter().map(Vec::len).collect();
        let mut members: Vec<Vec<usize>> = vec![Vec::new(); rounds(&counts)];
        let mut fields = vec![vec![[0.0; 6]; bodies.all.len()]; count(&counts)];
        let (hindrances, mut strata) = (hindrances(bodies), Vec::new());
        for all in bodies.species.iter().rev() {
            let (mut all, mut chosen) = (all.clone(), Vec::new());
            let (size, outliers) = (
                sample_size(all.len()),
                sort_out_outliers(&mut all, &hindrances),
            );
            let mut rest = all.split_off(outliers);
            all.extend_from_slice(rest.partial_shuffle(random, size - outliers).0);
            for sphere in all {
                let crowding = |round: &usize| {
                    members[*round]
                        .iter()
                        .map(|&other| coupling(bodies, sphere, other))
                        .sum::<f64>()
                };
                let round = (0..members.len())
                    .min_by(|a, b| crowding(a).total_cmp(&crowding(b)))
                    .expect("there is a round");
                members[round].push(sphere);
                chosen.push((sphere, round));
                for (column, field) in fields[COLUMNS_PER_ROUND * round..][..COLUMNS_PER_ROUND]
                    .iter_mut()
                    .enumerate()
                {
                    (field[sphere][column % 3], field[sphere][3 + column % 3]) =
                        (sign(random), sign(random));
                }
            }
            let sample = chosen.split_off(outliers);
            strata.insert(
                0,
                Strata {
                    outliers: chosen,
                    hindrances: rest.iter().map(|&i| hindrances[i]).collect(),
                    rest,
                    sample,
                },
            );
        }
        (Self(strata), fields)
    }

    /// Translational and rotational, by species. `near` holds what close neighbours add to each
    /// sphere's own block.
    pub(crate) fn estimate(
        &self,
        near: &[Block],
        motions: &[&Field],
        forces: &[&Field],
    ) -> [Vec<Estimate>; 2] {
        [0, 3].map(|first| {
            let guess = |i: usize| {
                Matrix3::from_fn(|a, b| near[i][first + a][first + b]).symmetric_eigenvalues()
            };
            let measure = |&(sphere, round): &Probed| {
                let blocks = [0, 3].map(|set| {
                    let block = Matrix3::from_fn(|row, axis| {
                        let column = COLUMNS_PER_ROUND * round + set + axis;
                        forces[column][sphere][first + row] * motions[column][sphere][first + axis]
                    });
                    (block + block.transpose()) / 2.0
                });
                Measurement::new(blocks, guess(sphere))
            };
            let stratum = |probed: &[Probed], all: Vec<Vector3<f64>>| {
                let count = all.len() as f64;
                (!all.is_empty()).then(|| {
                    (
                        count,
                        combine(&Vec::from_iter(probed.iter().map(measure)), &all),
                    )
                })
            };
            let of_species = |strata: &Strata| {
                let parts = [
                    stratum(
                        &strata.outliers,
                        strata.outliers.iter().map(|&(i, _)| guess(i)).collect(),
                    ),
                    stratum(
                        &strata.sample,
                        strata.rest.iter().map(|&i| guess(i)).collect(),
                    ),
                ];
                let total = (strata.outliers.len() + strata.rest.len()) as f64;
                let parts = || parts.iter().flatten();
                let squares = parts().map(|(count, part)| (count * part.error).powi(2));
                let mean = parts().map(|(count, part)| count * part.mean).sum::<f64>() / total;
                let least = mean * mean * strata.least_scatter(1 + first as i32 / 3) / total;
                Estimate {
                    mean,
                    error: (squares.sum::<f64>().sqrt() / total).max(least),
                }
            };
            self.0.iter().map(of_species).collect()
        })
    }
}

/// About the square of the resistance between two spheres.
fn coupling(bodies: &Bodies, i: usize, j: usize) -> f64 {
    let (one, other) = (bodies.all[i], bodies.all[j]);
    let nearest = bodies
        .cell
        .fractional(minus(one.position, other.position))
        .map(|x| x - x.round());
    ((one.radius + other.radius) / norm(bodies.cell.cartesian(nearest))).powi(6)
}

struct Measurement {
    diffusivity: f64,
    /// Its variance, from the other spheres of its round.
    noise: f64,
    /// The eigenvalues of the neighbours' block, and the mean of what the rest adds to them.
    near: Vector3<f64>,
    far: f64,
}

impl Measurement {
    /// Noise N in a block R biases its inverse by R⁻¹N R⁻¹N R⁻¹. Half the difference of the two
    /// blocks has the statistics of the noise in their mean, and so removes that.
    fn new([one, other]: [Matrix3<f64>; 2], near: Vector3<f64>) -> Self {
        let (mean, noise) = ((one + other) / 2.0, (one - other) / 2.0);
        let inverse = mean.try_inverse().unwrap_or(Matrix3::repeat(f64::NAN));
        let first_order = inverse * noise * inverse;
        Self {
            diffusivity: (inverse - first_order * noise * inverse).trace() / 3.0,
            noise: (first_order.trace() / 3.0).powi(2),
            near,
            far: mean.trace() / 3.0 - near.mean(),
        }
    }
}

/// Each sphere is set against a guess that the others of the sample made, and stands for the
/// spheres that they left. That keeps the mean unbiased, however few there are.
fn combine(sample: &[Measurement], all: &[Vector3<f64>]) -> Estimate {
    let (count, share) = (sample.len() as f64, sample.len() as f64 / all.len() as f64);
    let mean_of = |value: fn(&Measurement) -> f64| sample.iter().map(value).sum::<f64>() / count;
    let noise = mean_of(|one| one.noise) / count;
    if sample.len() == all.len() {
        return Estimate {
            mean: mean_of(|one| one.diffusivity),
            error: noise.sqrt(),
        };
    }
    let total_far = mean_of(|one| one.far) * count;
    let value = |one: &Measurement| {
        let far = ((total_far - one.far) / (count - 1.0)).max(1.0);
        let guess = |near: &Vector3<f64>| near.map(|x| 1.0 / (x + far)).mean();
        let miss = |of: &Measurement| of.diffusivity - guess(&of.near);
        let guessed = all.iter().map(guess).sum::<f64>() / all.len() as f64;
        let mean_miss = sample.iter().map(miss).sum::<f64>() / count;
        (guessed + miss(one), share * (mean_miss - miss(one)))
    };
    let (values, corrections): (Vec<f64>, Vec<f64>) = sample.iter().map(value).unzip();
    let Estimate { mean, error } = Estimate::of(&values);
    Estimate {
        mean: mean + corrections.iter().sum::<f64>() / count,
        error: ((1.0 - share) * error * error + share * noise).sqrt(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_over_every_possible_sample_is_the_true_mean() {
        let sphere = |i: u32| {
            let (near, far) = (f64::from(i * i), f64::from(2 + i * 3 % 7));
            Measurement {
                diffusivity: 1.1 / (near + far),
                noise: 0.0,
                near: Vector3::repeat(near),
                far,
            }
        };
        let all = Vec::from_iter((0..7).map(|i| sphere(i).near));
        let estimate = |chosen: u32| {
            let members = (0..7).filter(|i| (chosen >> i) & 1 == 1);
            combine(&Vec::from_iter(members.map(sphere)), &all).mean
        };
        let triples = (0..128_u32).filter(|chosen| chosen.count_ones() == 3);
        let mean = triples.map(estimate).sum::<f64>() / 35.0;
        let exact = (0..7).map(|i| sphere(i).diffusivity).sum::<f64>() / 7.0;
        assert!((mean - exact).abs() < 1e-14, "{mean} for {exact}");
    }
}
