//! The principal peak of H_NN(q).

use serde::{Deserialize, Serialize};
use stokesd_physics::Mixture;
use utoipa::ToSchema;

use crate::finite_size::FiniteSize;
use crate::moments::Linear;
use crate::smoother::Smoother;
use crate::{Accumulator, Measured, curves, sizes};

/// The peak of the smallest species lies below q·a₁ = 3.8 at any φ, and its second one above 5.5.
const HIGHEST_Q: f64 = 5.0;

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

/// The start of the grid, where the peak can lie.
pub(crate) fn search_range<'a>(mixture: &Mixture, wavenumbers: &'a [f64]) -> &'a [f64] {
    let highest = HIGHEST_Q / mixture.swelling();
    &wavenumbers[..wavenumbers.partition_point(|&q| q <= highest)]
}

/// The place and the height of any curve's principal peak.
pub(crate) fn highest(
    mixture: &Mixture,
    wavenumbers: &[f64],
    values: &[f64],
) -> Option<(f64, f64)> {
    smoother(mixture, wavenumbers)?.plain_peak(values)
}

/// What finds the principal peak of a mixture's curves.
pub(crate) fn smoother<'a>(mixture: &Mixture, wavenumbers: &'a [f64]) -> Option<Smoother<'a>> {
    // A third of the peak's half width, which shrinks as φ grows.
    let width = 0.3 * (1.0 - mixture.swollen_phi() / 0.55) / mixture.swelling();
    Smoother::new(search_range(mixture, wavenumbers), width)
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
            Vec::from_iter(curves::number_weights(mixture).into_iter().enumerate()),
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
