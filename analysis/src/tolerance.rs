//! Raising the multipole orders until the truncation error is below a tolerance.

use serde::Serialize;
use stokesd_common::StatePoint;
use stokesd_physics::{FarField, MAX_ORDER, Solution};

use crate::Property;
use crate::averages::Averages;
use crate::finite_size::FiniteSize;
use crate::solution::accumulated;

/// Orders rise by two, since in a lattice every other order may add nothing.
const STEP: usize = 2;

/// How a solve stands to a tolerance.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reached {
    pub requested: f64,
    /// The largest relative truncation error of a property.
    pub estimated_error: Option<f64>,
    /// The key of that property.
    pub property: Option<&'static str>,
    pub reached: bool,
}

impl Reached {
    pub fn new(requested: f64, point: &StatePoint, solution: &Solution) -> Self {
        let accumulator = accumulated(point, solution);
        let finite_size = FiniteSize::new(point, &accumulator);
        let averages = Averages::new(point, &accumulator, &finite_size);
        let error =
            |property: Property| Some((averages.relative_truncation(property)?, property.key()));
        let largest = Property::all()
            .filter_map(error)
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let (estimated_error, property) = largest.unzip();
        Self {
            requested,
            estimated_error,
            property,
            reached: estimated_error.is_some_and(|error| error <= requested),
        }
    }

    /// The orders to solve at next, unless the tolerance is met or every species is at its highest.
    pub fn next_orders(&self, point: &StatePoint) -> Option<Vec<usize>> {
        let FarField::Order(orders) = &point.recipe.model.far_field else {
            return None;
        };
        // Once the largest spheres are at the limit, the others gain little beyond half of it.
        let is_spent =
            orders.last() == Some(&MAX_ORDER) && orders.iter().all(|&order| 2 * order >= MAX_ORDER);
        let raised = orders.iter().map(|order| (order + STEP).min(MAX_ORDER));
        (!self.reached && !is_spent).then(|| raised.collect())
    }
}
