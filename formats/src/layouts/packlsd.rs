//! PackLSD's file: the dimension, the count and the number of species, each species' count, their
//! diameters, the cell vectors, `T` or `F` for each periodic direction, then the centres.

use std::array::from_fn;

use super::head::skip_titles;
use crate::columns::{self, Columns};
use crate::error::Result;
use crate::file_box::FileBox;
use crate::raw::{RawFrame, Sizes};
use crate::text::{Line, Lines};
use crate::{limits, number};

/// The number of lines above the flags, if the cell vectors share one.
const HEADER_LINES: usize = 5;

fn is_flags(line: &Line) -> bool {
    line.words().iter().all(|word| matches!(*word, "T" | "F"))
}

/// How many lines of title stand above the header, if this is the layout.
pub(super) fn start(head: &[Line]) -> Option<usize> {
    let start = head
        .iter()
        .position(|line| line.words()[0].parse::<u8>().is_ok())?;
    let mut after_cell = head.iter().skip(start + HEADER_LINES).take(3);
    after_cell.any(is_flags).then_some(start)
}

pub(super) fn read(mut lines: Lines) -> Result<RawFrame> {
    skip_titles(&mut lines, start);
    super::torquato_jiao::expect_three_dimensions(&mut lines)?;
    let line = lines.expect("the number of spheres")?;
    let count = number::whole(&line, line.words()[0], "the number of spheres")?;
    let count = limits::checked_count(count, Some(line.number))?;
    let species = read_species(&mut lines, count)?;
    let mut entries = Vec::new();
    let flags = loop {
        let line = lines.expect("the line of T and F")?;
        if is_flags(&line) {
            break line;
        }
        for word in line.words() {
            entries.push(number::finite(&line, word, "an entry of a cell vector")?);
        }
    };
    if entries.len() != 9 || flags.words().len() != 3 {
        return Err(
            flags.problem("this line needs 3 flags, after 9 numbers for the cell; correct them")
        );
    }
    // Some writers repeat the diameter on each row, and then do not sort the rows by species.
    let has_sizes = columns::next_width(&lines, None) == Some(4);
    let columns = Columns::fixed(if has_sizes { "x y z diameter" } else { "x y z" });
    let mut frame = columns.frame(flags.number);
    frame.sizes = Sizes::Diameters;
    frame.file_box = Some(FileBox::of_vectors(from_fn(|row| {
        from_fn(|k| entries[3 * row + k])
    })));
    frame.walls = from_fn(|axis| flags.words()[axis] == "F");
    frame.rows = columns.rows(&mut lines, count)?;
    columns::refuse_more_rows(&lines, count)?;
    let mut rows = frame.rows.iter_mut().filter(|_| !has_sizes);
    for (kind, (count, diameter)) in (1..).zip(species) {
        for row in rows.by_ref().take(count) {
            (row.kind, row.size) = (Some(format!("{kind}")), Some(diameter));
        }
    }
    Ok(frame)
}

/// The count and the diameter of each species.
fn read_species(lines: &mut Lines, total: usize) -> Result<Vec<(usize, f64)>> {
    let (counts, diameters) = (lines.expect("the counts")?, lines.expect("the diameters")?);
    if counts.words().len() != diameters.words().len() {
        return Err(diameters.problem(
            "there is not one diameter for each species; only spheres can be solved, and no ellipsoids",
        ));
    }
    let mut species = Vec::new();
    for (count, diameter) in counts.words().into_iter().zip(diameters.words()) {
        let count = number::whole(&counts, count, "the count of a species")?;
        let count = limits::checked_count(count, Some(counts.number))?;
        species.push((count, number::finite(&diameters, diameter, "a diameter")?));
    }
    if species.iter().map(|(count, _)| count).sum::<usize>() != total {
        return Err(counts.problem(format!(
            "the species' counts do not add up to {total}; correct them"
        )));
    }
    Ok(species)
}
