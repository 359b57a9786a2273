//! What a sample keeps for the estimate of its truncation error.

use serde::{Deserialize, Serialize};

use crate::Properties;

/// The evidence for a truncation error, besides the properties at one order less.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TruncationSigns {
    /// The same packing at about two thirds of every order, and at least two orders less.
    pub coarse_order: Properties,
    /// About how many thin films a sphere has that its order does not resolve.
    pub unresolved_films: f64,
    /// In a lattice, whole orders add nothing, and the errors of all spheres have one sign.
    pub is_lattice: bool,
}
