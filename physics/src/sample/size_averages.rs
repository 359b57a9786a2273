//! Averages over all the radii of a distribution.

use serde::{Deserialize, Serialize};

use super::nullable::null_as_nan;
use crate::{Packing, Quantity, Solution, SphereProperties};

/// Each list holds the mean by number, and then the mean by scattered intensity, in which a sphere
/// counts as a⁶. All are over the dilute value of a sphere of the mean radius, in the finite box.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SizeAverages {
    #[serde(deserialize_with = "null_as_nan")]
    pub self_diffusivity_translational: Vec<f64>,
    #[serde(deserialize_with = "null_as_nan")]
    pub self_diffusivity_rotational: Vec<f64>,
    /// For spheres of one density.
    #[serde(deserialize_with = "null_as_nan")]
    pub sedimentation_velocity: Vec<f64>,
}

impl SizeAverages {
    /// The power of its radius that a sphere counts as, in each of the two means.
    pub const POWERS: [i32; 2] = [0, 6];
    /// The power of its radius that a lone sphere's value grows with, for each of the three fields.
    pub const DILUTE_POWERS: [i32; 3] = [-1, -3, 2];

    pub(crate) fn new(solution: &Solution, packing: &Packing) -> Self {
        let (mixture, found) = (packing.mixture(), &solution.properties);
        let densities = vec![1.0; mixture.species()];
        let [translation, rotation, settling] = Self::DILUTE_POWERS;
        let means = |dilute: i32, by_class: &[f64], own: &dyn Fn(&SphereProperties) -> f64| {
            let mean = |power: i32| {
                let mut sums = vec![[0.0; 3]; mixture.species()];
                let spheres = packing.radii().iter().zip(packing.species());
                for ((a, &class), sphere) in spheres.zip(&solution.spheres) {
                    let weight = a.powi(power + dilute);
                    sums[class][0] += weight * own(sphere);
                    sums[class][1] += weight;
                    sums[class][2] += own(sphere) / mixture.counts()[class] as f64;
                }
                // Probes know a class's mean better than its spheres' own values add up to.
                let classes = sums.iter().zip(by_class);
                let total: f64 = classes
                    .map(|([sum, weight, rough], mean)| sum + weight * (mean - rough))
                    .sum();
                total / packing.radii().iter().map(|a| a.powi(power)).sum::<f64>()
            };
            Self::POWERS.map(mean).to_vec()
        };
        Self {
            self_diffusivity_translational: means(
                translation,
                &found.self_diffusivity_translational,
                &|s| s.estimated_diffusivities()[0],
            ),
            self_diffusivity_rotational: means(
                rotation,
                &found.self_diffusivity_rotational,
                &|s| s.estimated_diffusivities()[1],
            ),
            sedimentation_velocity: means(
                settling,
                &found.sedimentation_velocity(mixture, &densities),
                &|s| s.sedimentation_velocity(0, &densities),
            ),
        }
    }

    /// Every number, in the order of the fields.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.lists().into_iter().flat_map(|(_, list)| list).copied()
    }

    pub(super) fn lists(&self) -> [(Quantity, &[f64]); 3] {
        [
            (Quantity::Diffusion, &self.self_diffusivity_translational),
            (Quantity::Diffusion, &self.self_diffusivity_rotational),
            (Quantity::Sedimentation, &self.sedimentation_velocity),
        ]
    }
}
