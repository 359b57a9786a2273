//! What a scattering instrument sees, at any q that the simulation covers.

use serde::{Deserialize, Serialize};
use stokesd_common::{Conditions, Measurement};
use utoipa::ToSchema;

use crate::curves::Measurable;
use crate::digits::rounded;
use crate::{Measured, MeasuredList};

/// The measurable curves at one wavenumber.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ScatteringPeak {
    /// In 1/m.
    pub q: f64,
    /// In m²/s.
    pub diffusion_function: Measured,
    pub hydrodynamic_function: Measured,
    pub structure_factor: Measured,
}

/// A measured D(q) beside the prediction, in SI. Rows beyond the simulation's q are left out.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Comparison {
    pub q: Vec<f64>,
    /// With the table's errors, if it has any.
    pub measured: MeasuredList,
    pub predicted: MeasuredList,
    /// Measured over predicted, less 1, with the errors of both.
    pub deviation: MeasuredList,
    pub mean_deviation: f64,
    /// The root mean square of `deviation`.
    pub rms_deviation: f64,
    /// The same of its standard errors: what chance alone would give.
    pub expected_rms_deviation: Option<f64>,
}

pub(super) struct InSi<'a> {
    given: &'a Conditions,
    pub grid: Vec<ScatteringPeak>,
}

impl<'a> InSi<'a> {
    pub(super) fn new(reduced: &Measurable, given: &'a Conditions) -> Self {
        let unit = given.length_unit;
        let at = |(q, [h, s, ratio]): (&f64, &[Measured; 3])| ScatteringPeak {
            q: q / unit,
            diffusion_function: ratio.scaled(given.diffusivity(unit)),
            hydrodynamic_function: h.scaled(given.mean_radius / unit),
            structure_factor: *s,
        };
        let grid = reduced.q.iter().zip(&reduced.values).map(at);
        // The noise of a few samples can leave a small S at zero or below.
        let grid = grid.filter(|at| at.structure_factor.mean > 0.0).collect();
        Self { given, grid }
    }

    /// By a cubic through the four nearest shells. The errors run straight between the nearest two,
    /// as if those were fully correlated, which they nearly are where their bands overlap.
    pub(super) fn at(&self, q: f64) -> Option<ScatteringPeak> {
        let grid = &self.grid;
        if grid.len() < 4
            || q < grid[0].q * (1.0 - 1e-9)
            || q > grid[grid.len() - 1].q * (1.0 + 1e-9)
        {
            return None;
        }
        let above = grid.partition_point(|at| at.q < q).clamp(1, grid.len() - 1);
        let nearest = &grid[above.saturating_sub(2).min(grid.len() - 4)..][..4];
        let weight = |own: f64| -> f64 {
            let others = nearest.iter().filter(|other| other.q != own);
            others
                .map(|other| (q - other.q) / (own - other.q))
                .product()
        };
        let share = (q - grid[above - 1].q) / (grid[above].q - grid[above - 1].q);
        let between = |of: fn(&ScatteringPeak) -> Measured| {
            let errors = of(&grid[above - 1]).stderr.zip(of(&grid[above]).stderr);
            Measured::new(
                nearest.iter().map(|at| weight(at.q) * of(at).mean).sum(),
                errors.map(|(below, above)| below + share * (above - below)),
            )
        };
        let (h, s) = (
            between(|at| at.hydrodynamic_function),
            between(|at| at.structure_factor),
        );
        (s.mean > 0.0).then(|| ScatteringPeak {
            q,
            diffusion_function: Measured {
                mean: self.given.diffusivity(self.given.mean_radius) * h.mean / s.mean,
                ..between(|at| at.diffusion_function)
            },
            hydrodynamic_function: h,
            structure_factor: s,
        })
    }

    pub(super) fn compare(&self, own: &Measurement) -> Option<Comparison> {
        let row = |(row, &q): (usize, &f64)| {
            let error = own.errors.as_ref().map(|errors| errors[row]);
            Some((
                q,
                Measured::new(own.diffusivities[row], error),
                self.at(q)?.diffusion_function,
            ))
        };
        let rows = Vec::from_iter(own.q.iter().enumerate().filter_map(row));
        let deviation = |&(_, measured, predicted): &(f64, Measured, Measured)| {
            let ratio = Measured::new(measured.mean, measured.stderr.or(Some(0.0))).over(predicted);
            Measured::new(ratio.mean - 1.0, ratio.stderr)
        };
        let (deviation, count): (MeasuredList, _) =
            (rows.iter().map(deviation).collect(), rows.len() as f64);
        let rms = |values: &[f64]| (values.iter().map(|x| x * x).sum::<f64>() / count).sqrt();
        (!rows.is_empty()).then(|| Comparison {
            q: rows.iter().map(|row| row.0).collect(),
            measured: rows.iter().map(|row| row.1).collect(),
            predicted: rows.iter().map(|row| row.2).collect(),
            mean_deviation: deviation.mean.iter().sum::<f64>() / count,
            rms_deviation: rms(&deviation.mean),
            expected_rms_deviation: deviation.stderr.as_deref().map(rms),
            deviation,
        })
    }

    /// A warning if any of these q lie outside the grid.
    pub(super) fn out_of_reach(
        &self,
        asked: impl Iterator<Item = f64>,
        particles: usize,
    ) -> Option<String> {
        let missed = Vec::from_iter(asked.filter(|&q| self.at(q).is_none()));
        let lowest = missed.iter().copied().reduce(f64::min)?;
        let [first, last] = [self.grid.first()?.q, self.grid.last()?.q];
        let mut warning = format!(
            "The simulation covers q from {} to {} nm⁻¹, which leaves out {} of the given values.",
            rounded(first / 1e9, 3),
            rounded(last / 1e9, 3),
            missed.len()
        );
        if lowest < first {
            // The first wave vector is 2π/L.
            let needed = (1.01 * particles as f64 * (first / lowest).powi(3)).ceil();
            warning += &format!(" The lowest needs about {needed} particles.");
        }
        Some(warning)
    }
}
