//! Sentences and tables at the width of this terminal.

use stokesd_analysis::USUAL_WIDTH;
pub use stokesd_analysis::digits::significant;
pub use stokesd_analysis::{Table, wrapped};

/// Nothing can be laid out in less.
const LEAST_WIDTH: usize = 30;

/// `COLUMNS` if it is set, or else the width of the terminal.
pub fn terminal_width() -> usize {
    let stated = std::env::var("COLUMNS").ok();
    let stated = stated.and_then(|text| text.trim().parse().ok());
    let measured = || terminal_size::terminal_size().map(|(width, _)| usize::from(width.0));
    let width = stated.filter(|&width| width > 0).or_else(measured);
    width.unwrap_or(USUAL_WIDTH).max(LEAST_WIDTH)
}

/// Rows of any length, with their cells in columns that fit the terminal.
pub fn aligned(rows: &[Vec<String>]) -> String {
    Table::new(rows.to_vec()).render(terminal_width())
}
