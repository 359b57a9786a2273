//! LAMMPS's dump style `yaml`. Each frame is a document of `key: value` lines, and each list stands
//! on one line in brackets.

use std::array::from_fn;

use super::lammps_dump;
use crate::collector::Collector;
use crate::columns::Columns;
use crate::error::Result;
use crate::file_box::FileBox;
use crate::raw::RawFrame;
use crate::text::{Line, Lines};
use crate::{ReadOptions, limits, number};

const QUOTES: [char; 2] = ['\'', '"'];

pub(super) fn matches(head: &[Line]) -> bool {
    let has = |key: &str| head.iter().any(|line| line.after(key).is_some());
    has("natoms:") && (has("creator:") || has("keywords:"))
}

/// What a frame says above its rows.
#[derive(Default)]
struct Header<'a> {
    count: Option<usize>,
    boundary: Option<Line<'a>>,
    box_lines: Option<Lines<'a>>,
    keywords: Option<Line<'a>>,
}

pub(super) fn read(mut lines: Lines, frames: &mut Collector) -> Result<()> {
    let (options, mut header, mut is_complete) = (frames.options, Header::default(), false);
    while let Some(line) = lines.next() {
        if let Some(count) = line.after("natoms:") {
            (header, is_complete) = (Header::default(), false);
            let claimed = number::whole(
                &line,
                count.text.trim_matches(QUOTES),
                "the number of atoms",
            )?;
            header.count = Some(limits::checked_count(claimed, Some(line.number))?);
        } else if let Some(flags) = line.after("boundary:") {
            header.boundary = Some(flags);
        } else if line.after("box:").is_some() {
            header.box_lines = Some(lines.clone());
        } else if let Some(names) = line.after("keywords:") {
            header.keywords = Some(names);
        } else if line.after("data:").is_some() {
            let read = || read_frame(&header, &line, &mut lines, options);
            if frames.offer(read)?.is_break() {
                return Ok(());
            }
            is_complete = true;
        }
    }
    match is_complete {
        true => Ok(()),
        false => Err(lines.truncated("before the rows under data")),
    }
}

fn read_frame(
    header: &Header,
    start: &Line,
    lines: &mut Lines,
    options: &ReadOptions,
) -> Result<RawFrame> {
    let (count, keywords) = header.count.zip(header.keywords).ok_or_else(|| {
        start.problem("natoms or keywords is missing above; export the file again")
    })?;
    let names = list(&keywords)?;
    let own = || lammps_dump::named_columns(&keywords, &names);
    let columns = Columns::chosen(options, names.len(), own)?;
    let mut frame = columns.frame(keywords.number);
    frame.file_box = header.box_lines.clone().map(read_box).transpose()?;
    if let Some(boundary) = &header.boundary {
        // Each axis has a letter for its low side and one for its high side.
        let sides = list(boundary)?;
        frame.walls = from_fn(|axis| sides.get(2 * axis).is_some_and(|side| *side != "p"));
    }
    while let Some(line) = next_item(lines) {
        if frame.rows.len() == count {
            return Err(line.problem(format!(
                "there are more rows than the {count} spheres that natoms counts; correct the count"
            )));
        }
        frame.rows.push(columns.row(&line, &list(&line)?)?);
    }
    match frame.rows.len() {
        found if found < count => {
            Err(lines.truncated(&format!("after {found} of {count} spheres")))
        }
        _ => Ok(frame),
    }
}

/// The bounds along each axis, and then perhaps the tilts.
fn read_box(mut lines: Lines) -> Result<FileBox> {
    let mut bounds = || numbers(&lines.expect("the bounds of the box")?);
    let bounds = [bounds()?, bounds()?, bounds()?];
    Ok(match next_item(&mut lines) {
        Some(tilts) => lammps_dump::tilted_box(bounds, numbers(&tilts)?),
        None => FileBox::of_bounds(bounds),
    })
}

fn numbers<const N: usize>(line: &Line) -> Result<[f64; N]> {
    let number = |cell: &&str| number::finite(line, cell, "an entry of the box");
    let numbers: Vec<f64> = list(line)?.iter().map(number).collect::<Result<_>>()?;
    let misfit = |_| {
        line.problem(format!(
            "this line of the box needs {N} numbers; correct it"
        ))
    };
    numbers.try_into().map_err(misfit)
}

/// The next line, if it is an item of a sequence.
fn next_item<'a>(lines: &mut Lines<'a>) -> Option<Line<'a>> {
    let mut ahead = lines.clone();
    let line = ahead.find(|line| !line.text.starts_with('#'))?;
    let item = line.after("-").filter(|rest| !rest.text.starts_with('-'))?;
    *lines = ahead;
    Some(item)
}

/// The cells of `[ a, 'b[1]', ]`.
fn list<'a>(line: &Line<'a>) -> Result<Vec<&'a str>> {
    let Some((_, rest)) = line.text.split_once('[') else {
        return Err(line.problem(
            "only YAML as LAMMPS writes it is supported, with each list on one line in brackets; \
             give the dump itself",
        ));
    };
    let (inside, _) = rest.rsplit_once(']').ok_or_else(|| {
        line.problem("the list has no end; the file is truncated, so export or copy it again")
    })?;
    let cells = inside.trim_end().split_terminator(',');
    Ok(Vec::from_iter(
        cells.map(|cell| cell.trim().trim_matches(QUOTES)),
    ))
}
