//! The principal peak of H_NN(q).

use serde::{Deserialize, Serialize};
use stokesd_physics::Mixture;
use utoipa::ToSchema;

use crate::finite_size::FiniteSize;
use crate::moments::Linear;
use crate::{Accumulator, Measured, curves, sizes};

/// The peak of the smallest species lies below q·a₁ = 3.8 at any φ, and its second one above 5.5.
const HIGHEST_Q: f64 = 5.0;
/// The step of the search and of derivatives, in widths of the smoothing kernel.
const STEP: f64 = 0.25;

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
    let grid = search_range(mixture, wavenumbers);
    let curve = Vec::from_iter(values.iter().copied().map(Linear::constant));
    let [q, height] = Smoothed::new(grid, &curve, kernel_width(mixture))?.peak()?;
    Some((q.value, height.value))
}

/// A third of the peak's half width, which shrinks as φ grows.
fn kernel_width(mixture: &Mixture) -> f64 {
    0.3 * (1.0 - mixture.swollen_phi() / 0.55) / mixture.swelling()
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
        let [q, height] = Smoothed::new(grid, &curve, kernel_width(mixture))?.peak()?;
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

/// A curve between its grid points, by a parabola fitted under a sliding Gaussian. Unlike the
/// highest grid point, its maximum moves smoothly with the data, so it has a standard error.
struct Smoothed<'a> {
    grid: &'a [f64],
    curve: &'a [Linear],
    width: f64,
}

impl<'a> Smoothed<'a> {
    fn new(grid: &'a [f64], curve: &'a [Linear], width: f64) -> Option<Self> {
        if grid.len() < 4 {
            return None;
        }
        let upper = &grid[grid.len() / 2..];
        let spacing = (upper[upper.len() - 1] - upper[0]) / (upper.len() - 1) as f64;
        let width = width.max(0.6 * spacing);
        Some(Self { grid, curve, width })
    }

    /// The weight of each grid point in the smoothed value at q.
    fn weights(&self, q: f64) -> Vec<f64> {
        let offsets = self.grid.iter().map(|point| (point - q) / self.width);
        // The kernel's exponential tails keep three points in play across a gap in the grid.
        let kernel = |u: f64| (-(u.abs().min(4.0) * (u.abs() - 0.5 * u.abs().min(4.0)))).exp();
        let points: Vec<(f64, f64)> = offsets.map(|u| (u, kernel(u))).collect();
        let mut m = [0.0; 5];
        for &(u, weight) in &points {
            m.iter_mut().fold(weight, |term, moment| {
                *moment += term;
                term * u
            });
        }
        // The first row of the inverse of the normal equations, by cofactors.
        let c = [
            m[2] * m[4] - m[3] * m[3],
            m[2] * m[3] - m[1] * m[4],
            m[1] * m[3] - m[2] * m[2],
        ];
        let determinant = c[0] * m[0] + c[1] * m[1] + c[2] * m[2];
        let share =
            |&(u, weight): &(f64, f64)| weight * (c[0] + u * (c[1] + u * c[2])) / determinant;
        points.iter().map(share).collect()
    }

    fn value(&self, q: f64) -> f64 {
        self.weights(q)
            .iter()
            .zip(self.curve)
            .map(|(weight, point)| weight * point.value)
            .sum()
    }

    fn at(&self, q: f64) -> Linear {
        let terms = self.weights(q).into_iter().zip(self.curve);
        terms.fold(Linear::default(), |sum, (weight, point)| {
            sum.plus(weight, point)
        })
    }

    /// The place and the height of the highest maximum.
    fn peak(&self) -> Option<[Linear; 2]> {
        let (step, first) = (STEP * self.width, self.grid[0]);
        let steps = ((self.grid[self.grid.len() - 1] - first) / step) as usize;
        let place = |index: usize| first + index as f64 * step;
        let values: Vec<f64> = (0..=steps).map(|index| self.value(place(index))).collect();
        let is_maximum = |&i: &usize| values[i] > values[i - 1] && values[i] >= values[i + 1];
        let highest = (1..steps)
            .filter(is_maximum)
            .max_by(|&i, &j| values[i].total_cmp(&values[j]))?;

        // One Newton step from there, q − f′/f″, which is linear in the data that f′ is.
        let q = place(highest);
        let bend = values[highest - 1] - 2.0 * values[highest] + values[highest + 1];
        let rise = self.at(q + step).plus(-1.0, &self.at(q - step));
        let q = Linear::constant(q).plus(-0.5 * step / bend, &rise);
        // The height does not change with the place, to first order.
        let height = self.at(q.value);
        Some([q, height])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn peak_of(curve: impl Fn(f64) -> f64, phi: f64) -> Option<[f64; 2]> {
        let grid: Vec<f64> = (2..27).map(|index| 0.18 * f64::from(index)).collect();
        let values: Vec<f64> = grid.iter().map(|&q| curve(q)).collect();
        let curve: Vec<Linear> = (0..grid.len())
            .map(|index| Linear::mean(&values, index))
            .collect();
        let peak = Smoothed::new(&grid, &curve, 0.3 * (1.0 - phi / 0.55))?.peak()?;
        Some(peak.map(|quantity| quantity.value))
    }

    #[test]
    fn a_peak_between_grid_points_is_found() {
        let [q, height] =
            peak_of(|q| 0.4 + 0.2 / (1.0 + ((q - 3.13) / 0.55).powi(2)), 0.3).unwrap();
        assert!(
            (q - 3.13).abs() < 0.005 && (height - 0.6).abs() < 0.002,
            "{q} {height}"
        );
    }

    #[test]
    fn a_curve_that_only_falls_has_no_peak() {
        assert_eq!(peak_of(|q| (-q).exp(), 0.1), None);
    }
}
