//! A small table of measurements: the text of a CSV file, or lists under their headings.

mod column;
mod text;

use serde_json::Value;

use super::wording::{as_typed, shorten};
use column::MOST_ROWS;
pub(super) use column::{Column, Heading};

/// `is_known` tells the headings from any titles above them, and `example` is a line of headings.
pub(super) fn read(
    table: &Value,
    is_known: fn(&Heading) -> bool,
    example: &str,
) -> Result<Vec<Column>, String> {
    let columns = match table {
        Value::String(text) if text.trim().contains(['\n', '\r']) => text::read(text, is_known)?,
        Value::Object(lists) => lists.iter().map(from_list).collect::<Result<_, _>>()?,
        _ => {
            return Err(format!(
                "expected the text of a table that starts with \"{example}\", or lists of numbers \
                 under those headings; only the flag takes the name of a file"
            ));
        }
    };
    let rows = columns.first().map_or(0, |column| column.cells.len());
    if !(1..=MOST_ROWS).contains(&rows) || columns.iter().any(|own| own.cells.len() != rows) {
        return Err(format!(
            "every column needs the same number of rows, from 1 to {MOST_ROWS}"
        ));
    }
    Ok(columns)
}

/// The column with such a heading, if there is one. Two are refused.
pub(super) fn only(
    columns: &[Column],
    test: impl Fn(&Heading) -> bool,
) -> Result<Option<&Column>, String> {
    let mut found = columns.iter().filter(|column| test(&column.heading));
    match (found.next(), found.next()) {
        (Some(first), Some(second)) => Err(format!(
            "\"{}\" and \"{}\" say the same; keep one of these columns",
            first.heading.text, second.heading.text
        )),
        (first, _) => Ok(first),
    }
}

fn from_list((heading, list): (&String, &Value)) -> Result<Column, String> {
    let refusal = || format!("\"{}\" must be a list of finite numbers", shorten(heading));
    let cell = |(item, row)| (format!("row {row}"), as_typed(item));
    let items = list.as_array().ok_or_else(refusal)?;
    Ok(Column {
        heading: Heading::new(heading),
        cells: items.iter().zip(1..).map(cell).collect(),
    })
}
