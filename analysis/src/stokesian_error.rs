//! How far Stokesian Dynamics is expected to lie from converged values.

use serde_json::json;
use stokesd_common::{ModelOptions, REFERENCE_GFLOPS, Setting, StatePoint};
use stokesd_physics::Quantity;

use crate::Property;

/// In percent.
const WORTH_A_WARNING: f64 = 5.0;
/// The φλ² from which backflow magnifies the error in the small spheres' sedimentation past that.
const STRONG_BACKFLOW: f64 = 0.4;
const PHIS: [f64; 5] = [0.0, 0.1, 0.3, 0.45, 0.6];

/// The deviations in percent that `examples/accuracy.rs` measures: at size ratios 1, 2 and 4, and at
/// each of [`PHIS`] after the first. Sedimentation is that of the largest spheres.
#[rustfmt::skip]
const DEVIATIONS: [(Property, [[f64; 4]; 3]); 8] = [
    (Property::MeanDrag, [[-3., -18., -35., -55.], [-3., -20., -41., -56.], [-2., -10., -22., -39.]]),
    (Property::Sedimentation, [[2., 13., 41., 103.], [0., 1., 12., 39.], [-1., -7., -12., -8.]]),
    (Property::ShearViscosity, [[0., 1., 2., 0.], [0., 2., 4., 2.], [0., 3., 8., 9.]]),
    (Property::BulkViscosity, [[1., 13., 27., 23.], [1., 14., 29., 28.], [1., 14., 31., 34.]]),
    (Property::TranslationalDiffusivity, [[0., 0., 2., 9.], [-1., -2., -3., 10.], [1., -9., -11., -10.]]),
    (Property::RotationalDiffusivity, [[0., -2., -4., -7.], [0., -3., -5., -10.], [3., 2., -10., -13.]]),
    (Property::HinderedTranslational, [[1., 6., 20., 42.], [-1., 5., 32., 45.], [-4., 3., 19., 34.]]),
    (Property::HinderedRotational, [[0., -2., -3., -7.], [-1., -3., -5., -8.], [-2., -8., -14., -19.]]),
];

/// Interpolates in φ and in the logarithm of the size ratio, and stays level beyond the table.
fn expected(table: &[[f64; 4]; 3], phi: f64, size_ratio: f64) -> f64 {
    let step = PHIS[1..4].partition_point(|&known| known < phi);
    let along = ((phi - PHIS[step]) / (PHIS[step + 1] - PHIS[step])).min(1.0);
    let at_phi = |row: &[f64; 4]| {
        let below = step.checked_sub(1).map_or(0.0, |step| row[step]);
        below + along * (row[step] - below)
    };
    let octaves = size_ratio.log2().min(2.0);
    let weighted = |(row, octave): (&[f64; 4], u8)| {
        at_phi(row) * (1.0 - (octaves - f64::from(octave)).abs()).max(0.0)
    };
    table.iter().zip(0..).map(weighted).sum()
}

/// For a point in Stokesian Dynamics.
pub(crate) fn warning(point: &StatePoint) -> Option<String> {
    let (phi, size_ratio) = (point.phi(), point.mixture().size_ratio());
    let mut parts = Vec::new();
    let mut add = |name: &str, percent: f64| {
        let direction = if percent > 0.0 { "high" } else { "low" };
        let size = if percent.abs() < 20.0 {
            percent.round()
        } else {
            (percent / 5.0).round() * 5.0
        };
        if percent.abs() > WORTH_A_WARNING {
            parts.push(format!("{name} {:.0}% {direction}", size.abs()));
        }
    };
    for (property, table) in &DEVIATIONS {
        let percent = expected(table, phi, size_ratio);
        let is_shown = point.properties.contains(property.quantity());
        if is_shown && *property == Property::MeanDrag {
            add("drag", percent);
            add("permeability", 100.0 * (100.0 / (100.0 + percent) - 1.0));
        } else if is_shown {
            add(property.title(), percent);
        }
        // Sedimentation is the limit of H(q).
        if *property == Property::Sedimentation && point.properties.contains(Quantity::Curves) {
            add("H(q) at small q", percent);
        }
    }
    // This velocity passes through zero, so its relative error cannot be interpolated.
    let has_backflow = point.mixture().species() > 1 && phi * size_ratio.powi(2) >= STRONG_BACKFLOW;
    if has_backflow && point.properties.contains(Quantity::Sedimentation) {
        parts.push(
            "the small spheres' sedimentation from 5% to several times too far downward".to_owned(),
        );
    }
    let beyond = if size_ratio > 4.0 || phi > 0.6 {
        "at least"
    } else {
        "roughly"
    };
    (!parts.is_empty()).then(|| {
        format!(
            "Stokesian Dynamics is expected to be off here, by {beyond}: {}. For converged values \
             use --accuracy converged (accuracy = \"converged\"){}.",
            parts.join(", "),
            cost_of_remedy(point).unwrap_or_default(),
        )
    })
}

fn cost_of_remedy(point: &StatePoint) -> Option<String> {
    let request = json!({"accuracy": "converged", "properties": point.properties});
    let options = ModelOptions::from_json(request).ok()?;
    let converged = options
        .unlimited_in(point.mixture(), Setting::default())
        .ok()?;
    let [own, converged] = [&point.recipe.model, &converged]
        .map(|model| model.flops(point.mixture()) / (REFERENCE_GFLOPS * 1e9));
    let seconds = |x: f64| stokesd_common::numbers::rounded(x, 1);
    Some(format!(
        ", which takes about {} core-seconds a configuration, against {}",
        seconds(converged),
        seconds(own)
    ))
}

#[cfg(test)]
mod tests {
    use stokesd_common::CampaignSpec;
    use stokesd_physics::{Solver, set_blas_threads};

    use super::*;
    use crate::{Accumulator, PropertySet, point_summary};

    /// The corrected properties of the packing that `examples/accuracy.rs` solves.
    fn solved(lambda: f64, phi: f64, mut request: serde_json::Value) -> PropertySet {
        request["lambda"] = json!(lambda);
        request["phi"] = json!(phi);
        request["particles"] = json!(if lambda < 4.0 { 400 } else { 650 });
        request["properties"] = json!([
            "drag",
            "sedimentation",
            "viscosity",
            "diffusion",
            "hindered"
        ]);
        let point = CampaignSpec::from_json(request).unwrap().points()[0].clone();
        let packing = point.recipe.pack(0).unwrap().packing;
        let mut accumulator = Accumulator::new(point.mixture());
        accumulator.push(
            &Solver::new(1)
                .sample(&packing, &point.recipe.model)
                .unwrap(),
        );
        point_summary(&point, &accumulator).properties.unwrap()
    }

    fn assert_table_holds(rows: impl IntoIterator<Item = (f64, f64)>) {
        set_blas_threads(1);
        let mut misses = Vec::new();
        for (lambda, phi) in rows {
            let [rough, converged] = [json!({}), json!({"accuracy": "converged"})]
                .map(|model| solved(lambda, phi, model));
            for (property, table) in &DEVIATIONS {
                let pairs = rough
                    .get(*property)
                    .into_iter()
                    .zip(converged.get(*property));
                let mut percents =
                    pairs.map(|(own, limit)| 100.0 * (own.mean - limit.mean) / limit.mean.abs());
                let found = match property {
                    Property::Sedimentation => percents.next_back(),
                    _ => percents.max_by(|a, b| a.abs().total_cmp(&b.abs())),
                };
                let (found, stated) = (found.unwrap(), expected(table, phi, lambda));
                // The table is rounded to whole percents.
                if (found - stated).abs() > 1.0 + 0.03 * stated.abs() || found.is_nan() {
                    misses.push(format!(
                        "λ = {lambda}, φ = {phi}, {property:?}: {found:.1}, not {stated}"
                    ));
                }
            }
        }
        assert_eq!(misses, [""; 0], "renew the table with examples/accuracy.rs");
    }

    #[test]
    fn two_rows_of_the_table_are_what_the_solvers_give() {
        assert_table_holds([(1.0, 0.3), (2.0, 0.1)]);
    }

    #[test]
    #[ignore = "takes about three core-minutes"]
    fn every_row_of_the_table_is_what_the_solvers_give() {
        let along_phi = |lambda| PHIS[1..].iter().map(move |&phi| (lambda, phi));
        assert_table_holds([1.0, 2.0, 4.0].into_iter().flat_map(along_phi));
    }
}
