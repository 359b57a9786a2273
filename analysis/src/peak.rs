//! The principal peak of H_NN(q).

use serde::{Deserialize, Serialize};
use stokesd_physics::Mixture;
use utoipa::ToSchema;

use crate::finite_size::FiniteSize;
use crate::moments::Linear;
use crate::pair_weights::number_weights;
use crate::peak_search::{search_range, smoother};
use crate::{Accumulator, Measured, sizes};

/// The highest maximum of the corrected H_NN(q) below q·a₁ = 5. For charged spheres that limit
/// falls as their spacing grows.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Peak {
    /// q_m·a₁.
    pub q: Measured,
    /// H_NN(q_m)/μ₀,₁.
    pub height: Measured,
    /// H_NN(q_m)/Σ x_α μ₀,α, which is 1 in the dilute limit of any mixture.
    pub scaled_height: Measured,
    /// `scaled_height` over that of equal spheres at the same φ, if the campaign holds them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub monodisperse_ratio: Option<Measured>,
}

impl Peak {
    /// None if the curve has no maximum inside the grid, as in a box of a few spheres.
    pub(crate) fn new(
        mixture: &Mixture,
        accumulator: &Accumulator,
        finite: &FiniteSize,
    ) -> Option<Self> {
        let grid = search_range(mixture, &accumulator.wavenumbers);
        let group = accumulator.near_peak.group(0, accumulator.count);
        let (weights, fluidity) = (
            Vec::from_iter(number_weights(mixture).into_iter().enumerate()),
            Linear::inverse(group.means, grid.len()),
        );
        let corrected = |(index, &q)| {
            let measured = || Linear::mean(group.means, grid.len() + 1 + index);
            let correction = finite.at(q).of(&weights, measured);
            Linear::mean(group.means, index).plus(1.0, &correction.times(&fluidity))
        };
        let curve: Vec<Linear> = grid.iter().enumerate().map(corrected).collect();
        let [q, height] = smoother(mixture, grid)?.peak(&curve)?;
        let fractions = mixture.number_fractions();
        let dilute: f64 = match mixture.has_size_classes() {
            true => sizes::moment(mixture, -1, None),
            false => fractions
                .iter()
                .zip(mixture.radii())
                .map(|(x, a)| x / a)
                .sum(),
        };
        let height = group.measure(&height);
        Some(Self {
            q: group.measure(&q),
            height,
            scaled_height: height.scaled(1.0 / dilute),
            monodisperse_ratio: None,
        })
    }
}
