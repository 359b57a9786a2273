//! The hydrodynamics of two spheres, exact at any gap, and the lubrication correction built on it.
//!
//! The gap is s = 2r/(a₁ + a₂) − 2, and sphere 2 lies at +z from sphere 1.

mod error;
mod lubrication;
mod multipole;
mod ratio_grid;
mod resistance;
mod table;
#[cfg(test)]
mod tests;

pub use error::PairError;
pub(crate) use error::check_ratio;
pub(crate) use lubrication::Lubrication;
pub use lubrication::time_pair_tables;
pub(crate) use multipole::exact;
#[cfg(test)]
pub(crate) use multipole::truncated;
pub(crate) use ratio_grid::RatioGrid;
pub(crate) use resistance::PairResistance;
pub(crate) use table::{ExactTable, MAX_GAP};
