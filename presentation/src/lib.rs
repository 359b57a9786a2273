//! Results as people read them: CSV tables, figures and pages.

// Only the crates of this workspace use it.
#![doc(hidden)]

pub mod csv;
pub mod figures;
mod html;
pub mod index;
pub mod paper;
pub mod plot;
mod validation;

pub use validation::{StudyCosts, Validation, ValidationError};
