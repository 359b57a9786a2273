//! When a state point is precise enough.

use stokesd_common::StatePoint;

use super::scalars::Averages;
use crate::Accumulator;
use crate::finite_size::FiniteSize;
use crate::uploads::with_measured_radii;

/// A standard error from fewer configurations is too uncertain to stop on.
pub const MIN_CONFIGURATIONS_FOR_TARGET: u64 = 20;

/// Whether every scalar property, raw and corrected, has a relative standard error of at most
/// `target`. Ask after each sample, and the point stops at a reproducible configuration.
pub fn reached_target(accumulator: &Accumulator, point: &StatePoint, target: f64) -> bool {
    let point = &with_measured_radii(point, accumulator);
    accumulator.count >= MIN_CONFIGURATIONS_FOR_TARGET
        && Averages::new(point, accumulator, &FiniteSize::new(point, accumulator))
            .relative_error()
            .is_some_and(|error| error <= target)
}
