//! The drag as CFD-DEM closures define it, without the force of the mean pressure gradient.

use serde::{Deserialize, Serialize};
use stokesd_common::StatePoint;
use utoipa::ToSchema;

use crate::averages::Averages;
use crate::theory::Bed;
use crate::{Approximation, MeasuredList};

/// The drag on a fixed sphere, less the force that the mean pressure gradient exerts on its volume.
/// `drag_coefficient` includes that force. The two agree for equal spheres.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct DragWithoutGradient {
    /// D_α = K_α − a_α² Σ_β φ_β K_β/a_β² for each species, with K = F/(1 − φ). Like F, it is over the
    /// sphere's Stokes drag at the superficial velocity.
    pub coefficient: MeasuredList,
    /// The published laws for it, at the realised composition. Empty for charged spheres.
    pub theory: Vec<Approximation>,
}

impl DragWithoutGradient {
    pub(crate) fn new(point: &StatePoint, averages: &Averages, has_theory: bool) -> Self {
        Self {
            coefficient: averages.drag_without_gradient(),
            theory: match has_theory {
                true => Bed::of(point.mixture()).laws_without_gradient(),
                false => Vec::new(),
            },
        }
    }
}
