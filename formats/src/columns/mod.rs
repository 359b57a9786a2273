//! The columns of a table or an array: their names, units and values.

mod advice;
mod arrays;
mod guess;
mod names;
mod roles;
mod rows;
mod units;

pub(crate) use advice::{ambiguous, preview};
pub use arrays::{Array, Entries};
pub(crate) use arrays::{Entry, MAX_COMPONENTS, component_names, read_arrays, read_entries};
pub(crate) use guess::contradict_the_guess;
pub(crate) use roles::Columns;
pub(crate) use rows::{next_width, refuse_more_rows, skip_rows};
pub(crate) use units::name_and_unit;
