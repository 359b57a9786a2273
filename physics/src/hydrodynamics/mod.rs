//! From a packing to its transport properties.

pub(crate) mod dense;
mod iterative;
pub(crate) mod model;
pub(crate) mod modes;
mod monitor;
mod near_field;
pub(crate) mod pair;
mod properties;
mod roughness;
mod selection;
mod solver;
#[cfg(test)]
mod tests;
mod truncation;

pub use dense::MAX_UNKNOWNS;
pub use iterative::cost::MAX_PARTICLES;
pub use monitor::Monitor;
pub use pair::PairError;
pub use properties::SphereProperties;
pub use roughness::Roughness;
pub use selection::{Quantity, Selection};
pub use solver::{Solution, SolveError, Solver};
pub use truncation::TruncationSigns;
