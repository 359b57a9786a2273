//! One solved packing, with the truncation errors and warnings that a campaign would give it.

use stokesd_common::StatePoint;
use stokesd_physics::{Sample, Solution, species_pairs};

use crate::{Accumulator, PointResult, point_summary};

/// The scalar results of one packing, whose structure and curves were not measured.
pub fn solution_summary(point: &StatePoint, solution: &Solution) -> PointResult {
    let mut accumulator = Accumulator::new(point.mixture());
    let pairs = species_pairs(point.mixture().species()).count();
    let unmeasured = |grid: &[f64]| vec![vec![0.0; grid.len()]; pairs];
    let sample = Sample {
        properties: solution.properties.clone(),
        lower_order: solution.lower_order.clone(),
        hydrodynamic_function: unmeasured(&accumulator.wavenumbers),
        structure_factor: unmeasured(&accumulator.wavenumbers),
        radial_distribution: unmeasured(&accumulator.distances),
        contact_values: vec![0.0; pairs],
        q6: 0.0,
        packing_retries: 0,
        fell_back_to_double: solution.fell_back_to_double,
    };
    accumulator.push(&sample);
    PointResult {
        peak: None,
        packing: None,
        ..point_summary(point, &accumulator)
    }
}
