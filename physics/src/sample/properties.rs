//! The transport properties of one packing.

use serde::{Deserialize, Serialize};

use super::nullable::null_as_nan;
use crate::system::lists::{check_densities, check_length};
use crate::{ListError, Mixture, Quantity};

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
