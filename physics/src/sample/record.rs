//! The record of one configuration, as it is sent and stored.

use serde::{Deserialize, Serialize};

use crate::{Convergence, Equilibration, Properties, SizeAverages, TruncationSigns};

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
