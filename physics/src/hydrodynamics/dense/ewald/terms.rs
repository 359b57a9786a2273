//! What the sums over every lattice share.

use std::f64::consts::PI;

use crate::numerics::lanes::Lanes;

/// Y_lm(∇)B and Y_lm(∇)∇²B, by `harmonics::index`. The first is only used for l ≥ 2.
pub(in crate::hydrodynamics::dense) type Derivatives = [[Lanes; 2]];

/// Where the sums end.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub max_degree: usize,
    pub split: f64,
    pub distance: f64,
    /// k/2π.
    pub waves: f64,
}

/// The reciprocal sum is over −8π (1 + k²/4ξ²) exp(−k²/4ξ²) cos(k·x)/k⁴.
pub(super) fn wave_weight(k2: f64, split: f64) -> f64 {
    let damping = k2 / (4.0 * split * split);
    -8.0 * PI * (1.0 + damping) * libm::exp(-damping) / (k2 * k2)
}
