//! Approximations to set beside simulations, each with its range. `docs/theory.md` lists them.

mod approximation;
mod bed;
mod beside;
pub mod closed_forms;
mod prediction;
mod report;
mod spread;

pub use approximation::approximations;
pub use bed::Bed;
pub use beside::TheoryCurves;
pub(crate) use beside::point_approximations;
pub use prediction::{Approximation, DRAG_WITHOUT_GRADIENT, PEAK, Validity};
pub use report::{PairRow, PairwiseValues, Theory, TheoryReport};
