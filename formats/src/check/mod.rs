//! From a frame as its reader found it, and the user's options, to a checked packing.

mod bodies;
mod copies;
mod overlaps;
mod separation;
mod sizes;
mod spheres;
mod walls;

use stokesd_physics::{Cell, PackingError};

use crate::error::{Problem, Result};
use crate::file_box::{FileBox, as_flag};
use crate::raw::RawFrame;
use crate::{Frame, Overlaps, ReadOptions};
pub(crate) use overlaps::Overlap;
pub(crate) use separation::summarise as summarise_separations;
use spheres::Spheres;

/// Frames may each bring their own remark, such as on their box. The first few make the point.
const MAX_REMARKS: usize = 8;

/// What is said of all frames of a file.
#[derive(Default)]
pub(crate) struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    /// Whether a frame was found to be uneven. One warning of that is enough.
    is_uneven: bool,
}

pub(crate) enum Checked {
    Sound(Box<Frame>),
    /// A later frame may have a deeper overlap to report.
    Overlapping(Overlap),
}

fn add_new(known: &mut Vec<String>, sentences: Vec<String>) {
    for sentence in sentences {
        if known.len() < MAX_REMARKS && !known.contains(&sentence) {
            known.push(sentence);
        }
    }
}

pub(crate) fn frame(
    mut raw: RawFrame,
    number: usize,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Checked> {
    let mut file_box = FileBox {
        cell: cell(&mut raw, options)?,
        origin: raw.file_box.map_or([0.0; 3], |own| own.origin),
    };
    let spheres = Spheres::new(&mut raw, &file_box, options)?;
    let mut packing = spheres.packing(file_box.cell);
    if let Err(PackingError::Overlap(gap)) = packing
        && options.given_cell().is_none()
        && let Some(wider) = walls::widen(&mut raw, &file_box, &spheres, gap)
    {
        file_box = wider;
        packing = spheres.packing(file_box.cell);
    }
    let FileBox { cell, origin } = file_box;
    let (packing, separation) = match packing {
        Ok(packing) => (packing, None),
        Err(PackingError::Overlap(gap)) => {
            if options.overlaps == Overlaps::Refuse || !overlaps::is_soft(gap, &raw) {
                return Ok(Checked::Overlapping(Overlap::new(gap, &raw, &spheres)));
            }
            let separated = separation::separate(cell, &spheres, gap);
            let (packing, separation) = separated.map_err(|error| explain(error, &raw))?;
            (packing, Some(separation))
        }
        Err(error) => return Err(explain(error, &raw)),
    };
    raw.notes.extend(bodies::note(&raw.rows));
    raw.warnings.extend(walls::declared(&raw));
    if !remarks.is_uneven {
        let warning = walls::uneven(&packing, &raw);
        remarks.is_uneven = warning.is_some();
        remarks.warnings.extend(warning);
    }
    add_new(&mut remarks.notes, raw.notes);
    add_new(&mut remarks.warnings, raw.warnings);
    Ok(Checked::Sound(Box::new(Frame {
        packing,
        number,
        edge: cell.edge(),
        cell,
        origin,
        ids: raw.rows.iter().filter_map(|row| row.id).collect(),
        rows: spheres.file_rows,
        periodic_copies: spheres.periodic_copies,
        separation,
    })))
}

pub(super) fn cell(raw: &mut RawFrame, options: &ReadOptions) -> Result<Cell> {
    let own = raw.file_box.map(|own| own.cell);
    if let (Some(given), Some(own)) = (options.given_cell(), own) {
        let entries = |cell: Cell| cell.vectors().into_iter().flatten();
        let mut pairs = entries(given).zip(entries(own));
        if pairs.any(|(a, b)| (a - b).abs() > 1e-6 * own.edge()) {
            let (given, own) = (as_flag(&given), as_flag(&own));
            (raw.notes).push(format!(
                "--box {given} replaces the file's own box of {own}."
            ));
        }
    }
    let message = match options.given_cell().or(own) {
        Some(cell) if cell.spans_space() => return Ok(cell),
        Some(cell) => format!(
            "the box {} has no volume; correct it, or give another with --box",
            as_flag(&cell)
        ),
        None => format!(
            "the {} spheres have no box; give the periodic box with --box, as one edge, three \
             edges or nine numbers{}",
            raw.rows.len(),
            raw.box_hint
        ),
    };
    Err(Problem::at(raw.line, message))
}

/// Restates an error in the file's own terms.
fn explain(error: PackingError, raw: &RawFrame) -> Problem {
    match error {
        PackingError::Position(sphere) | PackingError::Radius { sphere, .. } => {
            let message = format!("{error}; correct it or export the file again");
            Problem::at(raw.rows[sphere].line, message)
        }
        PackingError::Mixture(_) => Problem::at(
            raw.line,
            format!(
                "{error}; leave out the smallest spheres if the sizes are right{}",
                raw.guess_hint()
            ),
        ),
        _ => Problem::at(raw.line, error.to_string()),
    }
}
