//! The Torquato–Jiao program's file: dimension, count, diameter, cell vectors, then centres. Other
//! programs write the same without the cell.

use super::head::skip_titles;
use crate::columns::{self, Columns};
use crate::error::Result;
use crate::file_box::FileBox;
use crate::raw::{RawFrame, Sizes};
use crate::text::{Line, Lines};
use crate::{limits, number};

/// How many lines of title stand above the header, if this is the layout.
pub(super) fn start(head: &[Line]) -> Option<usize> {
    let start = head
        .iter()
        .position(|line| number::count_if_all(line).is_some())?;
    let widths: Vec<_> = head[start..]
        .iter()
        .take(4)
        .map(number::count_if_all)
        .collect();
    matches!(widths[..], [Some(1), Some(1), Some(1), Some(width)] if head[start].text == width.to_string())
        .then_some(start)
}

pub(super) fn expect_three_dimensions(lines: &mut Lines) -> Result<()> {
    let line = lines.expect("the dimension")?;
    match number::whole(&line, line.words()[0], "the dimension")? {
        3 => Ok(()),
        other => Err(line.problem(format!(
            "the packing has {other} dimensions; only 3 can be solved"
        ))),
    }
}

pub(super) fn read(mut lines: Lines) -> Result<RawFrame> {
    skip_titles(&mut lines, start);
    expect_three_dimensions(&mut lines)?;
    let line = lines.expect("the number of spheres")?;
    let count = number::whole(&line, line.text, "the number of spheres")?;
    let count = limits::checked_count(count, Some(line.number))?;
    let line = lines.expect("the diameter")?;
    let [diameter] = number::leading(&line, "the diameter")?;
    let columns = Columns::fixed("x y z");
    let mut frame = columns.frame(line.number);
    frame.sizes = Sizes::Diameters;
    let mut after_cell = lines.clone();
    let file_box = read_cell(&mut after_cell);
    // A file with a cell that has lost its last three rows is as long as one without a cell.
    let is_upright = |own: &FileBox| {
        let zeros = own
            .cell
            .vectors()
            .into_iter()
            .flatten()
            .filter(|&x| x == 0.0);
        own.cell.spans_space() && zeros.count() >= 3
    };
    let rows = lines
        .clone()
        .filter(|line| number::count_if_all(&line.split_comment().0) >= Some(3));
    if rows.count() == count && !file_box.as_ref().is_ok_and(is_upright) {
        let note =
            "The file has as many rows as spheres, so it is read as one without cell vectors.";
        frame.notes.push(note.to_owned());
    } else {
        (frame.file_box, lines) = (Some(file_box?), after_cell);
    }
    frame.rows = columns.rows(&mut lines, count)?;
    frame
        .rows
        .iter_mut()
        .for_each(|row| row.size = Some(diameter));
    columns::refuse_more_rows(&lines, count)?;
    Ok(frame)
}

fn read_cell(lines: &mut Lines) -> Result<FileBox> {
    let mut vector = || {
        number::leading(
            &lines.expect("the cell vectors")?,
            "an entry of a cell vector",
        )
    };
    Ok(FileBox::of_vectors([vector()?, vector()?, vector()?]))
}
