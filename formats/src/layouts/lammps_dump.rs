//! The text dump of LAMMPS: sections that start with `ITEM:`, for each frame.

use std::array::from_fn;

use crate::collector::Collector;
use crate::columns::{self, Columns};
use crate::error::Result;
use crate::file_box::FileBox;
use crate::text::{Line, Lines};
use crate::{limits, number};

pub(super) fn matches(head: &[Line]) -> bool {
    let mut items = head.iter().filter_map(|line| line.after("ITEM:"));
    items.any(|item| {
        item.after("TIMESTEP")
            .or(item.after("NUMBER OF ATOMS"))
            .is_some()
    })
}

pub(super) fn read(mut lines: Lines, frames: &mut Collector) -> Result<()> {
    let (mut count, mut box_lines) = (None, None);
    let (options, mut is_complete) = (frames.options, false);
    while let Some(line) = lines.next() {
        let Some(item) = line.after("ITEM:") else {
            continue;
        };
        is_complete = false;
        if item.after("NUMBER OF ATOMS").is_some() {
            let line = lines.expect("the number of atoms")?;
            let claimed = number::whole(&line, line.text, "the number of atoms")?;
            count = Some(limits::checked_count(claimed, Some(line.number))?);
        } else if let Some(flags) = item.after("BOX BOUNDS") {
            box_lines = Some((flags, lines.clone()));
        } else if let Some(names) = item.after("ATOMS") {
            let count = count.take().ok_or_else(|| {
                line.problem("ITEM: NUMBER OF ATOMS is missing above; export the file again")
            })?;
            let read = || {
                let names = names.words();
                // Old versions of LAMMPS and LIGGGHTS name no columns.
                let width = match names.len() {
                    0 => columns::next_width(&lines, options.columns.as_ref()).unwrap_or(0),
                    named => named,
                };
                let columns = Columns::chosen(options, width, || named_columns(&line, &names))?;
                let mut frame = columns.frame(line.number);
                if let Some((flags, lines)) = &box_lines {
                    frame.file_box = Some(read_box(flags, lines.clone())?);
                    frame.walls = walls(flags);
                }
                frame.rows = columns.rows(&mut lines, count)?;
                columns::refuse_more_rows(&lines, count)?;
                Ok(frame)
            };
            if frames.offer(read)?.is_break() {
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

pub(super) fn named_columns(line: &Line, names: &[&str]) -> Result<Columns> {
    Columns::named(names).ok_or_else(|| {
        line.problem(
            "the columns have no coordinates; dump x y z, xu yu zu or xs ys zs, or name the \
             columns with --columns",
        )
    })
}

/// Each axis has two letters, and only `pp` is periodic.
fn walls(flags: &Line) -> [bool; 3] {
    let is_boundary = |word: &&str| word.len() == 2 && word.chars().all(|c| "pfsm".contains(c));
    let mut boundaries = flags.words().into_iter().filter(is_boundary);
    from_fn(|_| boundaries.next().is_some_and(|boundary| boundary != "pp"))
}

fn read_box(flags: &Line, mut lines: Lines) -> Result<FileBox> {
    if flags.after("abc").is_some() {
        let rows = box_rows::<4>(&mut lines)?;
        let vectors = rows.map(|[x, y, z, _]| [x, y, z]);
        return Ok(FileBox::of_vectors(vectors).starting_at(rows.map(|[.., origin]| origin)));
    }
    if flags.after("xy").is_none() {
        return box_rows(&mut lines).map(FileBox::of_bounds);
    }
    let rows = box_rows::<3>(&mut lines)?;
    let bounds = rows.map(|[low, high, _]| [low, high]);
    Ok(tilted_box(bounds, rows.map(|[.., tilt]| tilt)))
}

pub(super) fn tilted_box(bounds: [[f64; 2]; 3], tilts: [f64; 3]) -> FileBox {
    let as_written = FileBox::tilted(bounds.map(|[low, high]| high - low), tilts);
    if as_written.cell.is_cube() {
        return as_written.starting_at(bounds.map(|[low, _]| low));
    }
    // The bounds enclose the tilted box, so they pass its own by as much as it leans.
    let [xy, xz, yz] = tilts;
    let leans = [[xy, xz], [yz, 0.0], [0.0, 0.0]];
    let low: [f64; 3] = from_fn(|k| bounds[k][0] - leans[k][0].min(0.0) - leans[k][1].min(0.0));
    let high: [f64; 3] = from_fn(|k| bounds[k][1] - leans[k][0].max(0.0) - leans[k][1].max(0.0));
    FileBox::tilted(from_fn(|k| high[k] - low[k]), tilts).starting_at(low)
}

fn box_rows<const N: usize>(lines: &mut Lines) -> Result<[[f64; N]; 3]> {
    let mut row = || {
        number::leading(
            &lines.expect("the bounds of the box")?,
            "a bound of the box",
        )
    };
    Ok([row()?, row()?, row()?])
}
