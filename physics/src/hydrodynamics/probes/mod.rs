//! Estimates from random probes, for what needs the diagonal of an inverse.
//!
//! Each is unbiased, so that a campaign's mean converges, and gives its own standard error.

mod control;
pub(super) mod curves;
pub(super) mod diffusion;
mod estimate;
pub(super) mod hindered;
mod shell;

pub(super) use control::Control;
pub(super) use estimate::{Estimate, stream};
