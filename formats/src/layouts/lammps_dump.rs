//! The text dump of LAMMPS: sections that start with `ITEM:`, for each frame.

use super::Sink;
use crate::columns::{self, Columns};
use crate::error::Result;
use crate::text::{Line, Lines};
use crate::{frame, number};

pub(super) fn matches(head: &[Line]) -> bool {
    let mut items = head.iter().filter_map(|line| line.after("ITEM:"));
    items.any(|item| {
        item.after("TIMESTEP")
            .or(item.after("NUMBER OF ATOMS"))
            .is_some()
    })
}

pub(super) fn read(mut lines: Lines, sink: Sink) -> Result<()> {
    let (mut count, mut edge, mut has_walls) = (None, None, false);
    let mut is_complete = false;
    while let Some(line) = lines.next() {
        let Some(item) = line.after("ITEM:") else {
            continue;
        };
        is_complete = false;
        if item.after("NUMBER OF ATOMS").is_some() {
            let line = lines.expect("the number of atoms")?;
            let claimed = number::whole(&line, line.text, "the number of atoms")?;
            count = Some(frame::checked_count(claimed, Some(line.number))?);
        } else if let Some(flags) = item.after("BOX BOUNDS") {
            edge = Some(read_box(&flags, &mut lines)?);
            let is_wall = |flag: &&str| flag.len() == 2 && flag.contains(['f', 's', 'm']);
            has_walls = flags.words().iter().any(is_wall);
        } else if let Some(names) = item.after("ATOMS") {
            let count = count.take().ok_or_else(|| {
                line.problem("ITEM: NUMBER OF ATOMS is missing above; export the file again")
            })?;
            let columns = Columns::named(&names.words()).ok_or_else(|| {
                line.problem("the columns have no coordinates; dump x y z, xu yu zu or xs ys zs")
            })?;
            let mut frame = columns.frame(line.number);
            frame.edge = edge;
            frame.rows = columns.rows(&mut lines, count)?;
            columns::refuse_more_rows(&lines, count)?;
            if has_walls {
                frame.note_walls();
            }
            if sink(frame)?.is_break() {
                return Ok(());
            }
            is_complete = true;
        }
    }
    if is_complete {
        Ok(())
    } else {
        Err(lines.truncated("before ITEM: ATOMS"))
    }
}

fn read_box(flags: &Line, lines: &mut Lines) -> Result<f64> {
    const WHAT: &str = "a bound of the box";
    let mut rows = [[0.0; 3]; 3];
    let is_vectors = flags.after("abc").is_some();
    for row in &mut rows {
        let line = lines.expect("the bounds of the box")?;
        if is_vectors || flags.after("xy").is_some() {
            *row = number::leading(&line, WHAT)?;
        } else {
            row[..2].copy_from_slice(&number::leading::<2>(&line, WHAT)?);
        }
    }
    if is_vectors {
        return frame::cube_edge(rows, Some(flags.number));
    }
    let edges = rows.map(|[low, high, _]| high - low);
    frame::box_edge(edges, rows.map(|[.., tilt]| tilt), Some(flags.number))
}
