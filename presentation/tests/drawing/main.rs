//! Figures drawn from real samples of tiny systems.

#[path = "../../../analysis/tests/support/ensembles.rs"]
mod ensembles;
mod figures;
mod paper;

use ensembles::{Ensemble, assert_close, campaign};
