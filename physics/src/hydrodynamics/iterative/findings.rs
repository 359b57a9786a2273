//! What has been found at one level, and the way between the packing's axes and the operator's.

use crate::hydrodynamics::near_field::FLOWS;
use crate::hydrodynamics::operator::bodies::Bodies;
use crate::hydrodynamics::operator::loads::{Field, Response};
use crate::hydrodynamics::probes::Estimate;
use crate::system::spheres::Sphere;
use crate::{Properties, SphereProperties};

pub(super) struct Findings {
    /// In the order of `Spheres::all`.
    pub each: Vec<SphereProperties>,
    pub dissipations: [f64; FLOWS],
    /// Translational and rotational, by species.
    pub diffusion: Option<[Vec<Estimate>; 2]>,
    pub hindered: Option<[Vec<Estimate>; 2]>,
}

impl Findings {
    pub(super) fn new(bodies: &Bodies) -> Self {
        Self {
            each: vec![SphereProperties::unknown(bodies.species.len()); bodies.all.len()],
            dissipations: [f64::NAN; FLOWS],
            diffusion: None,
            hindered: None,
        }
    }

    pub(super) fn with_estimates(
        &self,
        mut properties: Properties,
        value: fn(&Estimate) -> f64,
    ) -> Properties {
        let values = |both: &[Vec<Estimate>; 2]| {
            both.each_ref().map(|list| list.iter().map(value).collect())
        };
        if let Some(found) = &self.diffusion {
            [
                properties.self_diffusivity_translational,
                properties.self_diffusivity_rotational,
            ] = values(found);
        }
        if let Some(found) = &self.hindered {
            [
                properties.hindered_diffusivity_translational,
                properties.hindered_diffusivity_rotational,
            ] = values(found);
        }
        properties
    }
}

/// The fields of some responses at one level.
pub(super) fn fields(responses: &[Vec<Response>], level: usize) -> Vec<&Field> {
    responses
        .iter()
        .map(|levels| &levels[level].field)
        .collect()
}

/// Translations along one of the packing's axes, of a size that each sphere is given.
pub(super) fn along(bodies: &Bodies, axis: usize, size: impl Fn(&Sphere) -> f64) -> Field {
    let [x, y, z] = bodies.turned(std::array::from_fn(|k| f64::from(k == axis)));
    let sizes = bodies.all.iter().map(size);
    sizes
        .map(|size| [x * size, y * size, z * size, 0.0, 0.0, 0.0])
        .collect()
}

/// The translation and the rotation of one sphere, in the packing's axes.
pub(super) fn vectors(bodies: &Bodies, [x, y, z, a, b, c]: [f64; 6]) -> [[f64; 3]; 2] {
    [[x, y, z], [a, b, c]].map(|vector| bodies.turned_back(vector))
}
