//! How well the iterative solves converged.

use serde::{Deserialize, Serialize};

use crate::Quantity;

/// How the iterative solver fared on the right-hand sides of one quantity.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Convergence {
    pub quantity: Quantity,
    /// The most steps that one of them took.
    pub iterations: u32,
    /// The largest error left, in the norm of the dissipation and relative to the solution.
    /// Properties err by about its square.
    pub residual: f64,
}

impl Convergence {
    /// Adds to a list that keeps the worst case of each quantity.
    pub fn merge_into(self, all: &mut Vec<Self>) {
        match all.binary_search_by_key(&self.quantity, |known| known.quantity) {
            Ok(place) => {
                all[place].iterations = all[place].iterations.max(self.iterations);
                all[place].residual = all[place].residual.max(self.residual);
            }
            Err(place) => all.insert(place, self),
        }
    }
}
