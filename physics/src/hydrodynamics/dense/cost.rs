//! What the dense solve takes.

use crate::{Mixture, Model, Precision};

pub(crate) fn memory_bytes(model: &Model, mixture: &Mixture) -> u64 {
    let unknowns = model.unknowns(mixture) as f64;
    let rigid = 6.0 * mixture.particles() as f64;
    let rigid_matrices = if model.far_field.lower_order().is_some() {
        2.0
    } else {
        1.0
    };
    // The far field is a square in single precision, or one triangle in double.
    let matrices = 4.0 * unknowns * unknowns + rigid_matrices * 8.0 * rigid * rigid;
    (matrices + 6e3 * unknowns + 6e7) as u64
}

pub(crate) fn flops(model: &Model, mixture: &Mixture) -> f64 {
    let unknowns = model.unknowns(mixture) as f64;
    let particles = mixture.particles() as f64;
    let rigid_factor = (6.0 * particles).powi(3) / 3.0;
    let weight = if model.precision == Precision::Mixed {
        0.5
    } else {
        1.0
    };
    let far_field = weight * (unknowns.powi(3) / 3.0 + 2.0 * rigid_factor);
    far_field + 2.0 * rigid_factor + 400.0 * unknowns * unknowns + 1e7 * particles
}
