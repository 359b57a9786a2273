//! Approximations for an infinite system, which need no packing.

mod bessel;
mod percus_yevick;
mod radial;

pub use percus_yevick::{PercusYevick, contact_value};
pub use radial::RadialDistribution;
