//! Results and theory as text for a terminal.

mod columns;
mod paragraph;
mod physical;
mod results;
mod theory;

pub use columns::Table;
pub use paragraph::{USUAL_WIDTH, wrap, wrapped};
pub use results::{point_table, table};
