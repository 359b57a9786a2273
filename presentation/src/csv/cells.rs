//! Values as the cells of a row.

use std::fmt::Display;

use stokesd_analysis::{Measured, Property};

pub(super) fn species(property: Property, index: usize) -> String {
    if property.is_per_species() {
        (index + 1).to_string()
    } else {
        String::new()
    }
}

/// The shortest digits that give the number back, with a point, so that a column has one type.
pub(super) fn number(value: f64) -> String {
    format!("{value:?}")
}

pub(super) fn optional(value: Option<f64>) -> String {
    value.map(number).unwrap_or_default()
}

/// Two cells: the mean and its standard error.
pub(super) fn with_error(value: Option<Measured>) -> String {
    let (mean, error) = (
        value.map(|value| value.mean),
        value.and_then(|value| value.stderr),
    );
    format!("{},{}", optional(mean), optional(error))
}

/// One cell. The brackets keep it text even with one entry, or a negative first one.
pub(super) fn list(values: &[impl Display]) -> String {
    format!(
        "[{}]",
        values
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    )
}

/// One quoted cell. An apostrophe keeps a spreadsheet from running the text as a formula.
pub(super) fn text(value: &str) -> String {
    let guard = if value.trim_start().starts_with(['=', '+', '-', '@']) {
        "'"
    } else {
        ""
    };
    format!("\"{guard}{}\"", value.replace('"', "\"\""))
}
