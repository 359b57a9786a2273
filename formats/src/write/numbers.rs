//! Numbers in a line of a file.

use std::io::{self, Write};

use super::column::SphereColumn;
use crate::FileRow;

/// Writes a row's position, radius and columns at full precision, each after a separator.
pub(super) fn write_numbers(
    out: &mut impl Write,
    separator: char,
    row: &FileRow,
    columns: &[&SphereColumn],
) -> io::Result<()> {
    let results = columns.iter().flat_map(|column| column.of(row));
    for number in row.position.iter().chain([&row.radius]).chain(results) {
        write!(out, "{separator}{number:?}")?;
    }
    Ok(())
}

/// Numbers at full precision, between spaces.
pub(super) fn spaced(numbers: &[f64]) -> String {
    let text = |&x: &f64| {
        if x == 0.0 {
            "0".to_owned()
        } else {
            format!("{x:?}")
        }
    };
    Vec::from_iter(numbers.iter().map(text)).join(" ")
}
