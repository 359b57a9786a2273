//! What a point reports of its size distribution.

use serde::{Deserialize, Serialize};
use stokesd_physics::Mixture;
use utoipa::ToSchema;

use crate::{Measured, Property};

/// The radii that the spheres really have. Lengths are over their mean by number.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct RealisedSizes {
    /// The standard deviation.
    pub polydispersity: f64,
    pub skewness: f64,
    pub smallest: f64,
    pub largest: f64,
    /// ⟨a⁴⟩/⟨a³⟩.
    pub volume_mean: f64,
    /// ⟨a⁶⟩/⟨a⁵⟩, the hydrodynamic radius of a dilute sample at small q.
    pub intensity_mean: f64,
}

/// Means over all the spheres of a distribution, corrected for the size of the box.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct SizeMeans {
    pub by_number: MeanProperties,
    /// Each sphere counts as a⁶, the intensity that it scatters at small q.
    pub by_intensity: MeanProperties,
}

/// Over the dilute value of a sphere of the mean radius, or in SI. Null if not computed.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct MeanProperties {
    pub self_diffusivity_translational: Option<Measured>,
    pub self_diffusivity_rotational: Option<Measured>,
    pub sedimentation_velocity: Option<Measured>,
}

impl RealisedSizes {
    pub(crate) fn new(mixture: &Mixture) -> Self {
        let (moments, [smallest, largest]) = (mixture.size_moments(), mixture.extreme_radii());
        Self {
            polydispersity: moments.polydispersity,
            skewness: moments.skewness,
            smallest,
            largest,
            volume_mean: moments.volume_mean,
            intensity_mean: moments.intensity_mean,
        }
    }
}

impl SizeMeans {
    /// The properties that have such means, in the order of `SizeAverages::values`.
    #[doc(hidden)]
    pub const PROPERTIES: [Property; 3] = [
        Property::TranslationalDiffusivity,
        Property::RotationalDiffusivity,
        Property::Sedimentation,
    ];
    /// The names of the two weightings.
    #[doc(hidden)]
    pub const WEIGHTINGS: [&str; 2] = ["number", "intensity"];

    /// `value` takes the place of the weighting too.
    pub(crate) fn from_fn(value: impl Fn(Property, usize) -> Option<Measured>) -> Self {
        let [by_number, by_intensity] = [0, 1].map(|weighting| {
            let [translational, rotational, settling] =
                Self::PROPERTIES.map(|property| value(property, weighting));
            MeanProperties {
                self_diffusivity_translational: translational,
                self_diffusivity_rotational: rotational,
                sedimentation_velocity: settling,
            }
        });
        Self {
            by_number,
            by_intensity,
        }
    }

    /// By number and by intensity. Empty for a property that has no such means.
    #[doc(hidden)]
    pub fn get(&self, property: Property) -> Vec<Measured> {
        let value = |means: MeanProperties| match property {
            Property::TranslationalDiffusivity => means.self_diffusivity_translational,
            Property::RotationalDiffusivity => means.self_diffusivity_rotational,
            Property::Sedimentation => means.sedimentation_velocity,
            _ => None,
        };
        [self.by_number, self.by_intensity]
            .into_iter()
            .filter_map(value)
            .collect()
    }
}

/// The mean of a power of the radius over the spheres, or over those of one species.
pub(crate) fn moment(mixture: &Mixture, power: i32, species: Option<usize>) -> f64 {
    let (mut sum, mut count) = (0.0, 0.0);
    for bin in mixture.size_bins() {
        if species.is_none_or(|species| species == bin.species) {
            sum += bin.count as f64 * bin.radius.powi(power);
            count += bin.count as f64;
        }
    }
    sum / count
}

/// a₃₂, from the radii within any size classes.
pub(crate) fn sauter_radius(mixture: &Mixture) -> f64 {
    let bins = mixture.size_bins().into_iter();
    stokesd_physics::sauter_radius(bins.map(|bin| (bin.radius, bin.count as f64)))
}
