//! Right-hand sides, and the answers to them.

use super::bodies::Rigid;
use super::grade::Grade;
use crate::Quantity;

/// One column's rigid modes, sphere by sphere.
pub(super) type Field = Vec<Rigid<f64>>;

/// One right-hand side.
pub(super) struct Load {
    pub quantity: Quantity,
    pub tolerance: f64,
    /// The velocities of fixed spheres, or the forces on free ones.
    pub field: Field,
    /// For free spheres, an ambient flow instead.
    pub flow: Option<usize>,
    /// Whether the lower order is wanted too.
    pub at_every_level: bool,
}

impl Load {
    pub(super) fn probe(quantity: Quantity, field: Field, grade: Grade) -> Self {
        let tolerance = grade.probe_tolerance * Self::tolerance(quantity);
        let at_every_level = quantity != Quantity::Curves;
        Self {
            quantity,
            tolerance,
            field,
            flow: None,
            at_every_level,
        }
    }

    /// One whose answer is a property itself, and no probe of one.
    pub(super) fn solved(quantity: Quantity, field: Field, grade: Grade) -> Self {
        Self {
            tolerance: grade.tolerance * Self::tolerance(quantity),
            ..Self::probe(quantity, field, grade)
        }
    }

    /// In the norm of the dissipation. It leaves about 2e-4 in a solved property, and a bias below
    /// 1e-3 in a probed one.
    pub(super) fn tolerance(quantity: Quantity) -> f64 {
        match quantity {
            Quantity::Drag => 5e-3,
            // A species' response to the weight of another errs by the residual, not by its square.
            Quantity::Sedimentation => 3e-3,
            Quantity::Viscosity => 1e-2,
            Quantity::Diffusion | Quantity::Curves => 2e-2,
            Quantity::Hindered => 1.8e-2,
        }
    }
}

/// Right-hand sides of several kinds, which share their batches.
#[derive(Default)]
pub(super) struct Loads(pub Vec<Load>);

impl Loads {
    pub(super) fn add(
        &mut self,
        is_wanted: bool,
        loads: impl IntoIterator<Item = Load>,
    ) -> std::ops::Range<usize> {
        let start = self.0.len();
        if is_wanted {
            self.0.extend(loads);
        }
        start..self.0.len()
    }

    pub(super) fn fields(&self, range: &std::ops::Range<usize>) -> Vec<&Field> {
        self.0[range.clone()]
            .iter()
            .map(|load| &load.field)
            .collect()
    }
}

/// The answer to a load, at one level.
pub(super) struct Response {
    /// The forces on fixed spheres, lubrication included, or the velocities of free ones.
    pub field: Field,
    /// R* of an ambient flow.
    pub dissipation: f64,
}
