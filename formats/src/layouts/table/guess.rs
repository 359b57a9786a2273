//! Whether a table that names no columns can be taken as `x y z radius`.

use super::cells::{Separator, comment, count_numbers, is_comment, own_cells};
use super::titles;
use crate::ReadOptions;
use crate::columns::{self, Columns};
use crate::error::Result;
use crate::text::Line;

const REMEDY: &str =
    "name the columns with --columns, or in a line above the rows such as \"id x y z radius\"";

pub(super) fn refuse_row_among(titles: &[Line], separator: Separator, width: usize) -> Result<()> {
    let is_known =
        |title: &Line| is_comment(title, separator, width) || titles::edges(title).is_some();
    for title in titles.iter().filter(|title| !is_known(title)) {
        let cells = separator.cells(title.text);
        let numbers = count_numbers(&cells);
        if numbers >= 3 || (cells.len() == width && numbers + 1 == width) {
            return Err(title.problem(
                "this is either a title or a row with a value that is not a number; correct the \
                 row, start the title with #, or name the columns with --columns",
            ));
        }
    }
    Ok(())
}

/// `x y z radius`, unless something speaks against it.
pub(super) fn columns(
    titles: &[Line],
    first: &Line,
    rows: &[Vec<&str>],
    options: &ReadOptions,
) -> Result<Columns> {
    let width = own_cells(first).len();
    // A first line unlike the rest is the header of some layout that is not known here.
    if width > 4 || rows.len() > 2 && rows[1..].iter().all(|row| row.len() != width) {
        let commas = match Separator::of_row(first) {
            Separator::Each(',') if !first.text.contains('.') => {
                ". If some commas are decimal ones, separate with semicolons"
            }
            _ => "",
        };
        return Err(first.problem(columns::ambiguous(rows) + commas));
    }
    let is_whole = |column: usize| {
        let mut cells = rows.iter().map(|row| row.get(column));
        cells.all(|cell| cell.is_some_and(|cell| cell.parse::<u64>().is_ok()))
    };
    if width == 4 && rows.len() > 3 && is_whole(0) && !is_whole(1) {
        return Err(first.problem(format!(
            "the first column holds whole numbers, so it may be an id or x; {REMEDY}"
        )));
    }
    if let Some(title) = titles
        .last()
        .filter(|title| contradicts_the_guess(title, width, options))
    {
        return Err(title.problem(format!(
            "this line seems to name the columns, but not as x y z radius. {}; {REMEDY}",
            columns::preview(rows)
        )));
    }
    let mentions = |word| {
        titles
            .iter()
            .find(|title| title.text.to_lowercase().contains(word))
    };
    if let (4, Some(title), None) = (width, mentions("diam"), mentions("radi")) {
        return Err(title.problem(format!(
            "the title speaks of diameters, but no column is named; {REMEDY}"
        )));
    }
    Ok(Columns::guessed(width))
}

/// Whether a title has a name for each column, and one of them is out of place in `x y z radius`.
fn contradicts_the_guess(title: &Line, width: usize, options: &ReadOptions) -> bool {
    let names = own_cells(&comment(title).unwrap_or(*title));
    names.len() == width
        && count_numbers(&names) == 0
        && columns::contradict_the_guess(&names, options)
}
