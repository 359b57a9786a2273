//! Results and theory as text for a terminal.

mod layout;
mod physical;
mod results;
mod theory;

pub use layout::wrap;
pub use results::{point_table, table};
