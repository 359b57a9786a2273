//! The rows of a point's results in SI.

use stokesd_analysis::{Measured, MeasuredList, Property};

use super::cells::{optional, species, with_error};
use super::rows::{Rows, means};
use crate::figures::Scalar;

impl Rows<'_> {
    /// Nothing without a mean radius, and no curves unless the point has them. q is in 1/m.
    pub fn physical(&self) -> String {
        let mut rows = String::new();
        let Some(physical) = &self.point.physical else {
            return rows;
        };
        let mut add = |key: &str, species: &str, q: Option<f64>, value: Measured, unit: &str| {
            // Plain ASCII survives any spreadsheet's guess of the encoding.
            let (unit, truncation) = (unit.replace('²', "^2"), optional(value.truncation_error));
            rows += &self.row(&[
                key,
                species,
                &optional(q),
                &with_error(Some(value)),
                &truncation,
                &unit,
            ]);
        };
        let exact = |value: f64| Measured::new(value, None);
        add(
            "stokes_einstein_diffusivity",
            "",
            None,
            exact(physical.stokes_einstein_diffusivity),
            "m²/s",
        );
        for (index, &radius) in physical.radii.iter().enumerate() {
            add("radius", &(index + 1).to_string(), None, exact(radius), "m");
        }
        for property in Property::all() {
            for (index, value) in physical.get(property).into_iter().enumerate() {
                add(
                    property.key(),
                    &species(property, index),
                    None,
                    value,
                    property.unit(),
                );
            }
        }
        for (key, property, value) in means(physical.averages) {
            add(&key, "", None, value, property.unit());
        }
        if let Some(peak) = physical.peak {
            add(
                Scalar::PeakDiffusivity.key(),
                "",
                Some(peak.q),
                peak.diffusion_function,
                "m²/s",
            );
        }
        let mut add_curve = |key, q: &[f64], values: Option<&MeasuredList>, unit| {
            for (&q, value) in q
                .iter()
                .zip(values.into_iter().flat_map(MeasuredList::iter))
            {
                add(key, "", Some(q), value, unit);
            }
        };
        let q = physical.q.as_deref().unwrap_or_default();
        add_curve(
            "diffusion_function",
            q,
            physical.diffusion_function.as_ref(),
            "m²/s",
        );
        add_curve(
            "hydrodynamic_function",
            q,
            physical.hydrodynamic_function.as_ref(),
            "",
        );
        add_curve(
            "structure_factor",
            q,
            physical.structure_factor.as_ref(),
            "",
        );
        if let Some(own) = &physical.comparison {
            add_curve("measured", &own.q, Some(&own.measured), "m²/s");
            add_curve("predicted", &own.q, Some(&own.predicted), "m²/s");
            add_curve("deviation", &own.q, Some(&own.deviation), "");
        }
        rows
    }
}
