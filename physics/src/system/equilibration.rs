//! What a packing of charged spheres records of its making.

use serde::{Deserialize, Serialize};

/// How the Monte Carlo run of a charged packing ended.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Equilibration {
    /// The mean energy per sphere in the last quarter of the run, in kT.
    pub energy: f64,
    /// That less the mean in the quarter before. In equilibrium it averages to zero.
    pub drift: f64,
    /// The root mean square of the spheres' way from their start, in mean spacings.
    pub displacement: f64,
}
