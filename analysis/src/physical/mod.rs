//! A point's results in SI.

mod peak;
mod scattering;

use serde::{Deserialize, Serialize};
use stokesd_common::{Conditions, StatePoint};
use utoipa::ToSchema;

use crate::curves::Measurable;
use crate::{Measured, MeasuredList, Property, PropertySet, SizeMeans};
pub use scattering::{Comparison, ScatteringPeak};

/// In m/s².
const GRAVITY: f64 = 9.806_65;

/// A point's results in SI, corrected for the size of the box. Lists run over the species, and
/// what is not known is null.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Physical {
    /// By number, in m.
    pub mean_radius: f64,
    /// In K.
    pub temperature: f64,
    /// In Pa s.
    pub solvent_viscosity: f64,
    /// D₀ = kT/6πη₀⟨a⟩, in m²/s.
    pub stokes_einstein_diffusivity: f64,
    /// The values that were not given, in words.
    pub assumptions: Vec<String>,
    /// The point's `length_scale`, in m.
    pub length_unit: f64,
    /// In m.
    pub radii: Vec<f64>,
    /// Of charged spheres, in m.
    pub debye_length: Option<f64>,
    /// In m²/s.
    pub self_diffusivity_translational: Option<MeasuredList>,
    /// In 1/s.
    pub self_diffusivity_rotational: Option<MeasuredList>,
    /// Downward under standard gravity, in m/s. It needs `particle_density`.
    pub sedimentation_velocity: Option<MeasuredList>,
    /// In Pa s.
    pub shear_viscosity: Option<Measured>,
    /// Less that of the solvent, in Pa s.
    pub bulk_viscosity: Option<Measured>,
    /// It has no unit.
    pub drag_coefficient: Option<MeasuredList>,
    /// It has no unit.
    pub mean_drag_coefficient: Option<Measured>,
    /// In m².
    pub permeability: Option<Measured>,
    /// In m²/s.
    pub hindered_diffusivity_translational: Option<MeasuredList>,
    /// In 1/s.
    pub hindered_diffusivity_rotational: Option<MeasuredList>,
    /// Over a size distribution.
    pub averages: Option<SizeMeans>,
    /// At the principal maximum of S_M(q).
    pub peak: Option<ScatteringPeak>,
    /// In 1/m: the request's own values, or else the simulation's if curves were asked for.
    pub q: Option<Vec<f64>>,
    /// D(q) = D₀ H_M(q)/S_M(q), in m²/s.
    pub diffusion_function: Option<MeasuredList>,
    /// H_M(q), over the mobility of a lone sphere of the mean radius.
    pub hydrodynamic_function: Option<MeasuredList>,
    /// S_M(q).
    pub structure_factor: Option<MeasuredList>,
    /// With the request's `measured`.
    pub comparison: Option<Comparison>,
}

impl Physical {
    /// Everything but what needs the curves.
    pub(crate) fn new(
        point: &StatePoint,
        given: &Conditions,
        properties: Option<&PropertySet>,
        averages: Option<SizeMeans>,
    ) -> Self {
        let mixture = point.mixture();
        let radii = Vec::from_iter(mixture.radii().iter().map(|a| a * given.length_unit));
        let list = |property| -> Option<MeasuredList> {
            let values = properties?.get(property);
            let in_si = |(value, (&radius, &density)): (&Measured, _)| {
                let unit = unit(property, given, radius, density)?;
                value.mean.is_finite().then(|| value.in_units(unit))
            };
            let species = values.iter().zip(radii.iter().zip(&point.densities));
            species
                .map(in_si)
                .collect::<Option<_>>()
                .filter(|_| !values.is_empty())
        };
        let single = |property| list(property)?.iter().next();
        let mean = |means: SizeMeans, property, weighting: usize| {
            let unit = unit(property, given, given.mean_radius, 1.0)?;
            Some(means.get(property).get(weighting)?.in_units(unit))
        };
        Self {
            mean_radius: given.mean_radius,
            temperature: given.temperature,
            solvent_viscosity: given.solvent_viscosity,
            stokes_einstein_diffusivity: given.diffusivity(given.mean_radius),
            assumptions: given.assumptions.clone(),
            length_unit: given.length_unit,
            debye_length: mixture.repulsion().map(|u| given.mean_radius / u.screening),
            self_diffusivity_translational: list(Property::TranslationalDiffusivity),
            self_diffusivity_rotational: list(Property::RotationalDiffusivity),
            sedimentation_velocity: list(Property::Sedimentation),
            shear_viscosity: single(Property::ShearViscosity),
            bulk_viscosity: single(Property::BulkViscosity),
            drag_coefficient: list(Property::Drag),
            mean_drag_coefficient: single(Property::MeanDrag),
            permeability: single(Property::Permeability),
            hindered_diffusivity_translational: list(Property::HinderedTranslational),
            hindered_diffusivity_rotational: list(Property::HinderedRotational),
            averages: averages.map(|means| {
                SizeMeans::from_fn(|property, weighting| mean(means, property, weighting))
            }),
            radii,
            ..Self::default()
        }
    }

    /// Adds what a scattering instrument sees. Returns a warning if some of the user's q are out
    /// of the simulation's reach.
    pub(crate) fn add_scattering(
        &mut self,
        (point, given): (&StatePoint, &Conditions),
        measurable: &Measurable,
        with_curves: bool,
    ) -> Option<String> {
        let curves = scattering::InSi::new(measurable, given);
        self.peak = peak::of_structure(point.mixture(), measurable, given);
        self.comparison = given.measured.as_ref().and_then(|own| curves.compare(own));
        let values = match given.q.is_empty() {
            true => with_curves.then(|| curves.grid.clone()),
            false => Some(given.q.iter().filter_map(|&q| curves.at(q)).collect()),
        };
        if let Some(values) = values {
            let curve = |of: fn(&ScatteringPeak) -> Measured| Some(values.iter().map(of).collect());
            self.q = Some(values.iter().map(|at| at.q).collect());
            self.diffusion_function = curve(|at| at.diffusion_function);
            self.hydrodynamic_function = curve(|at| at.hydrodynamic_function);
            self.structure_factor = curve(|at| at.structure_factor);
        }
        let asked = given.measured.iter().flat_map(|own| &own.q).chain(&given.q);
        curves.out_of_reach(asked.copied(), point.mixture().particles())
    }

    /// One value per species, a single one, or none.
    pub fn get(&self, property: Property) -> Vec<Measured> {
        let list = match property {
            Property::TranslationalDiffusivity => &self.self_diffusivity_translational,
            Property::RotationalDiffusivity => &self.self_diffusivity_rotational,
            Property::Sedimentation => &self.sedimentation_velocity,
            Property::ShearViscosity => return Vec::from_iter(self.shear_viscosity),
            Property::BulkViscosity => return Vec::from_iter(self.bulk_viscosity),
            Property::Drag => &self.drag_coefficient,
            Property::MeanDrag => return Vec::from_iter(self.mean_drag_coefficient),
            Property::Permeability => return Vec::from_iter(self.permeability),
            Property::HinderedTranslational => &self.hindered_diffusivity_translational,
            Property::HinderedRotational => &self.hindered_diffusivity_rotational,
        };
        list.iter().flat_map(MeasuredList::iter).collect()
    }
}

impl Property {
    /// Its unit in SI. Empty if it has none.
    #[doc(hidden)]
    pub fn unit(self) -> &'static str {
        match self {
            Self::TranslationalDiffusivity | Self::HinderedTranslational => "m²/s",
            Self::RotationalDiffusivity | Self::HinderedRotational => "1/s",
            Self::Sedimentation => "m/s",
            Self::ShearViscosity | Self::BulkViscosity => "Pa s",
            Self::Permeability => "m²",
            Self::Drag | Self::MeanDrag => "",
        }
    }
}

/// What a property is scaled by, for spheres of this radius and this relative excess density.
fn unit(property: Property, given: &Conditions, radius: f64, density: f64) -> Option<f64> {
    use Property::*;
    let (viscosity, squared) = (given.solvent_viscosity, radius * radius);
    Some(match property {
        TranslationalDiffusivity | HinderedTranslational => given.diffusivity(radius),
        RotationalDiffusivity | HinderedRotational => 0.75 * given.diffusivity(radius) / squared,
        Sedimentation => {
            2.0 * given.excess_density? * density * GRAVITY * squared / (9.0 * viscosity)
        }
        ShearViscosity | BulkViscosity => viscosity,
        Permeability => given.length_unit.powi(2),
        Drag | MeanDrag => 1.0,
    })
}
