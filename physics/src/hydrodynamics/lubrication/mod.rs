//! The near field as a sparse matrix L on the rigid modes, and solves with I + L.

mod factor;
mod matrix;
mod pairs;
mod relax;

pub(super) use factor::Factor;
pub(super) use matrix::{Block, NearField};
pub(super) use pairs::Pairs;
pub(super) use relax::Relaxation;
