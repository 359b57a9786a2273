//! How many spheres of which sizes fill how much of the box.

mod charge;
mod sizes;
mod slices;
mod species;

pub use species::{Mixture, species_pairs};
