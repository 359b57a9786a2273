//! The periodic cell, and finding neighbours in it.

pub(crate) mod bins;
mod cell;
pub(crate) mod cell_list;
pub(crate) mod memory;
pub(crate) mod reciprocal;
pub(crate) mod rows;
pub(crate) mod vector;

pub use cell::Cell;
