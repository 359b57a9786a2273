//! The highest maximum of a noisy curve, between its grid points.

use crate::moments::Linear;

/// The step of the search and of derivatives, in widths of the smoothing kernel.
const STEP: f64 = 0.25;

/// A curve between its grid points, by a parabola fitted under a sliding Gaussian. Unlike the
/// highest grid point, its maximum moves smoothly with the data, so it has a standard error.
pub(crate) struct Smoother<'a> {
    grid: &'a [f64],
    width: f64,
    /// The weights at each step of the search.
    search: Vec<Vec<f64>>,
}

impl<'a> Smoother<'a> {
    pub(crate) fn new(grid: &'a [f64], width: f64) -> Option<Self> {
        if grid.len() < 4 {
            return None;
        }
        let upper = &grid[grid.len() / 2..];
        let spacing = (upper[upper.len() - 1] - upper[0]) / (upper.len() - 1) as f64;
        let width = width.max(0.6 * spacing);
        let mut smoother = Self {
            grid,
            width,
            search: Vec::new(),
        };
        let steps = ((grid[grid.len() - 1] - grid[0]) / (STEP * width)) as usize;
        smoother.search = (0..=steps)
            .map(|step| smoother.weights(smoother.place(step)))
            .collect();
        Some(smoother)
    }

    fn place(&self, step: usize) -> f64 {
        self.grid[0] + step as f64 * (STEP * self.width)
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

    /// The place and the height of the highest maximum.
    pub(crate) fn peak(&self, curve: &[Linear]) -> Option<[Linear; 2]> {
        let sum = |weights: &[f64]| {
            let terms = weights.iter().zip(curve);
            terms.fold(Linear::default(), |sum, (&weight, point)| {
                sum.plus(weight, point)
            })
        };
        let value = |weights: &Vec<f64>| {
            weights
                .iter()
                .zip(curve)
                .map(|(w, point)| w * point.value)
                .sum()
        };
        let values: Vec<f64> = self.search.iter().map(value).collect();
        let is_maximum = |&i: &usize| values[i] > values[i - 1] && values[i] >= values[i + 1];
        let highest = (1..values.len() - 1)
            .filter(is_maximum)
            .max_by(|&i, &j| values[i].total_cmp(&values[j]))?;

        // One Newton step from there, q − f′/f″, which is linear in the data that f′ is.
        let bend = values[highest - 1] - 2.0 * values[highest] + values[highest + 1];
        let rise = sum(&self.search[highest + 1]).plus(-1.0, &sum(&self.search[highest - 1]));
        let q = Linear::constant(self.place(highest)).plus(-0.5 * STEP * self.width / bend, &rise);
        // The height does not change with the place, to first order.
        let height = sum(&self.weights(q.value));
        Some([q, height])
    }

    /// The same without errors.
    pub(crate) fn plain_peak(&self, values: &[f64]) -> Option<(f64, f64)> {
        let curve = Vec::from_iter(values.iter().copied().map(Linear::constant));
        let [q, height] = self.peak(&curve)?;
        Some((q.value, height.value))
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
        let peak = Smoother::new(&grid, 0.3 * (1.0 - phi / 0.55))?.peak(&curve)?;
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
