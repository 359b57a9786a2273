//! What one configuration yields.

mod shape;
mod size_averages;

use serde::{Deserialize, Serialize};

use crate::system::lists::{check_densities, check_length};
use crate::{Equilibration, ListError, Mixture, Quantity, TruncationSigns};
pub use shape::{SampleError, SampleShape};
pub use size_averages::SizeAverages;

/// The transport properties of one packing in its finite box. Lists run over species.
///
/// What the model does not compute is NaN, which is null in JSON.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Properties {
    /// dᵗ over the species' dilute value.
    #[serde(deserialize_with = "null_as_nan")]
    pub self_diffusivity_translational: Vec<f64>,
    /// dʳ over the species' dilute value.
    #[serde(deserialize_with = "null_as_nan")]
    pub self_diffusivity_rotational: Vec<f64>,
    /// H_αβ(0)/μ₀,₁, the response of species α to a uniform force on species β. Sedimentation at
    /// any density ratio follows from it.
    #[serde(deserialize_with = "null_as_nan")]
    pub uniform_mobility: Vec<Vec<f64>>,
    /// η_s/η₀.
    #[serde(deserialize_with = "null_as_nan")]
    pub shear_viscosity: f64,
    /// (κ_s − κ₀)/η₀.
    #[serde(deserialize_with = "null_as_nan")]
    pub bulk_viscosity: f64,
    /// The same, with near pairs corrected for the rate at which the fluid expands, and not for that
    /// of the suspension. It has the same limit, and is far closer to it. Samples of releases before
    /// 0.3.0 lack it, and it is not among [`Self::values`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bulk_viscosity_at_fluid_rate: Option<f64>,
    /// F_α: the drag on a fixed sphere over its Stokes drag at the superficial velocity.
    #[serde(deserialize_with = "null_as_nan")]
    pub drag_coefficient: Vec<f64>,
    /// ⟨F⟩ = Σ y_α F_α a₃₂²/a_α², with 1/a₃₂ = Σ y_α/a_α.
    #[serde(deserialize_with = "null_as_nan")]
    pub mean_drag_coefficient: f64,
    /// Darcy's k/a₁² = 2a₃₂²(1 − φ)/(9φ⟨F⟩).
    #[serde(deserialize_with = "null_as_nan")]
    pub permeability: f64,
    /// The diffusivity of one free sphere among fixed ones, over its dilute value.
    #[serde(deserialize_with = "null_as_nan")]
    pub hindered_diffusivity_translational: Vec<f64>,
    /// The same for rotation.
    #[serde(deserialize_with = "null_as_nan")]
    pub hindered_diffusivity_rotational: Vec<f64>,
}

/// Numbers, or lists of them, in which null stands for NaN.
trait Nullable {
    type Json: serde::de::DeserializeOwned;
    fn from_json(json: Self::Json) -> Self;
}

impl Nullable for f64 {
    type Json = Option<f64>;
    fn from_json(json: Self::Json) -> Self {
        json.unwrap_or(f64::NAN)
    }
}

impl<T: Nullable> Nullable for Vec<T> {
    type Json = Vec<T::Json>;
    fn from_json(json: Self::Json) -> Self {
        json.into_iter().map(T::from_json).collect()
    }
}

fn null_as_nan<'de, D: serde::Deserializer<'de>, T: Nullable>(json: D) -> Result<T, D::Error> {
    T::Json::deserialize(json).map(T::from_json)
}

/// How the iterative solver fared on the right-hand sides of one quantity.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Convergence {
    pub quantity: Quantity,
    /// The most steps that one of them took.
    pub iterations: u32,
    /// The largest error left, in the norm of the dissipation and relative to the solution.
    /// Properties err by about its square.
    pub residual: f64,
}

impl Convergence {
    /// Adds to a list that keeps the worst case of each quantity.
    pub fn merge_into(self, all: &mut Vec<Self>) {
        match all.binary_search_by_key(&self.quantity, |known| known.quantity) {
            Ok(place) => {
                all[place].iterations = all[place].iterations.max(self.iterations);
                all[place].residual = all[place].residual.max(self.residual);
            }
            Err(place) => all.insert(place, self),
        }
    }
}

impl Properties {
    /// Each species' velocity over its own Stokes velocity; see [`Mixture::sedimentation_weights`].
    pub fn try_sedimentation_velocity(
        &self,
        mixture: &Mixture,
        densities: &[f64],
    ) -> Result<Vec<f64>, ListError> {
        check_densities(densities, mixture.species())?;
        check_length(
            "uniform_mobility",
            &self.uniform_mobility,
            mixture.species(),
        )?;
        Ok(self.sedimentation_velocity(mixture, densities))
    }

    /// [`Self::try_sedimentation_velocity`] for lists that are known to fit.
    ///
    /// # Panics
    /// If a density is missing, or these properties are of another number of species.
    pub fn sedimentation_velocity(&self, mixture: &Mixture, densities: &[f64]) -> Vec<f64> {
        assert_eq!(
            self.uniform_mobility.len(),
            mixture.species(),
            "another mixture"
        );
        let weights = mixture.sedimentation_weights(densities);
        let rows = weights.iter().zip(&self.uniform_mobility);
        rows.map(|(weights, h)| weights.iter().zip(h).map(|(w, h)| w * h).sum())
            .collect()
    }

    /// Zeros, in the shape of this many species.
    #[doc(hidden)]
    pub fn zeros(species: usize) -> Self {
        let list = || vec![0.0; species];
        Self {
            self_diffusivity_translational: list(),
            self_diffusivity_rotational: list(),
            uniform_mobility: vec![list(); species],
            drag_coefficient: list(),
            hindered_diffusivity_translational: list(),
            hindered_diffusivity_rotational: list(),
            ..Self::default()
        }
    }

    /// Every number, in the order of the fields.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.labelled_values().map(|(_, value)| value)
    }

    /// The same, each with the quantity that it belongs to.
    #[doc(hidden)]
    pub fn labelled_values(&self) -> impl Iterator<Item = (Quantity, f64)> {
        use Quantity::{Diffusion, Drag, Hindered, Sedimentation, Viscosity};
        let diffusion = self
            .self_diffusivity_translational
            .iter()
            .chain(&self.self_diffusivity_rotational);
        let drag = self
            .drag_coefficient
            .iter()
            .chain([&self.mean_drag_coefficient, &self.permeability]);
        let hindered = self
            .hindered_diffusivity_translational
            .iter()
            .chain(&self.hindered_diffusivity_rotational);
        (diffusion.map(|&x| (Diffusion, x)))
            .chain(
                self.uniform_mobility
                    .iter()
                    .flatten()
                    .map(|&x| (Sedimentation, x)),
            )
            .chain([
                (Viscosity, self.shear_viscosity),
                (Viscosity, self.bulk_viscosity),
            ])
            .chain(drag.map(|&x| (Drag, x)))
            .chain(hindered.map(|&x| (Hindered, x)))
    }
}

impl Mixture {
    /// The weights in U_α/U₀,α = Σ_β w_αβ H_αβ(0)/μ₀,₁, which are
    /// w_αβ = a_α √(N_β/N_α) (a_β/a_α)³ Δρ_β/Δρ_α. `densities` holds Δρ for every species.
    pub fn try_sedimentation_weights(&self, densities: &[f64]) -> Result<Vec<Vec<f64>>, ListError> {
        check_densities(densities, self.species())?;
        Ok(self.sedimentation_weights(densities))
    }

    /// [`Self::try_sedimentation_weights`] for a list that is known to fit.
    ///
    /// # Panics
    /// If a density is missing.
    pub fn sedimentation_weights(&self, densities: &[f64]) -> Vec<Vec<f64>> {
        assert!(densities.len() >= self.species(), "one density per species");
        let loads: Vec<f64> = (self.radii().iter().zip(self.counts()).zip(densities))
            .map(|((a, &count), density)| (count as f64).sqrt() * a * a * a * density)
            .collect();
        let rows = self.radii().iter().zip(&loads);
        rows.map(|(a, own)| loads.iter().map(|load| a * load / own).collect())
            .collect()
    }
}

/// Everything measured on one configuration. Curves are indexed by the pair of species, in the
/// order of [`species_pairs`](crate::species_pairs), and then by the point of their grid. They are
/// empty if the model does not compute them. With a [`Distribution`](crate::Distribution), H and S
/// have one more curve at the end: H_M and S_M, from each sphere's own scattering amplitude.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sample {
    pub properties: Properties,
    /// The same packing under [`FarField::lower_order`](crate::FarField::lower_order).
    pub lower_order: Option<Properties>,
    /// Samples of releases before 0.3.0 lack it.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub truncation: Option<TruncationSigns>,
    /// H_αβ(q)/μ₀,₁ on the mixture's `WaveGrid`.
    pub hydrodynamic_function: Vec<Vec<f64>>,
    /// S_αβ(q) on the same grid.
    pub structure_factor: Vec<Vec<f64>>,
    /// g_αβ(r) on the mixture's `RadialGrid`.
    pub radial_distribution: Vec<Vec<f64>>,
    /// g_αβ at contact.
    pub contact_values: Vec<f64>,
    /// The global bond-orientational order Q₆.
    pub q6: f64,
    /// How many packings jammed early before this one.
    pub packing_retries: u32,
    /// Whether single precision failed its check, so that the far field was factored in double.
    pub fell_back_to_double: bool,
    /// The standard errors of `properties` that random probes leave. The dense solver has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub probe_error: Option<Properties>,
    /// The same for H(q).
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hydrodynamic_function_error: Vec<Vec<f64>>,
    /// Empty for the dense solver.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub convergence: Vec<Convergence>,
    /// Darcy's K/a₁², for an ensemble whose cell is no cube.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub permeability_tensor: Option<[[f64; 3]; 3]>,
    /// For a mixture with a distribution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size_averages: Option<SizeAverages>,
    /// For charged spheres.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub equilibration: Option<Equilibration>,
    /// For charged spheres: S_αβ extrapolated to q = 0, which corrects sedimentation for the box.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub uniform_structure_factor: Vec<f64>,
    /// For hard spheres without curves: S_αβ on the first shells of the grid. Samples of 0.2.0 and
    /// earlier lack it.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub long_wave_structure_factor: Vec<Vec<f64>>,
    /// For a user's packing with size classes: the radii within them, rising. Samples of 0.2.0 and
    /// earlier lack them.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub slice_radii: Vec<f64>,
}
