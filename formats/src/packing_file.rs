//! From the frames that a reader found, and the user's options, to checked packings.

use std::collections::{BTreeSet, HashMap};
use std::ops::ControlFlow;

use stokesd_physics::{CONTACT_TOLERANCE, Gap, Packing, PackingError};

use crate::error::{Problem, Result, quote};
use crate::frame::{RawFrame, Row, Sizes};
use crate::layouts::{self, Format};
use crate::source::Source;
use crate::{Radii, ReadOptions, copies};

/// The most frames, and spheres in all of them, that are taken from one file.
const MAX_FRAMES: usize = 100_000;
const MAX_SPHERES: usize = 4_000_000;
/// Frames may each bring their own note, such as on their box. The first few make the point.
const MAX_NOTES: usize = 8;

/// The packings of one file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PackingFile {
    pub format: Format,
    /// At least one.
    pub frames: Vec<Frame>,
    /// What was assumed, replaced or dropped, in sentences for the user.
    pub notes: Vec<String>,
}

/// One packing, and how it relates to its file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    pub packing: Packing,
    /// Its place in the file, from 1.
    pub number: usize,
    /// The edge of the box in the file's unit of length.
    pub edge: f64,
    /// Each sphere's identifier in the file, or else the number of its row from 1. They rise.
    pub ids: Vec<u64>,
    /// How many rows were dropped as periodic copies of others.
    pub periodic_copies: usize,
}

impl Frame {
    /// The packing's unit of length, a₁, in the file's.
    pub fn unit(&self) -> f64 {
        self.edge / self.packing.edge()
    }
}

impl PackingFile {
    pub(crate) fn read(source: &Source, options: &ReadOptions) -> Result<Self> {
        let (mut frames, mut notes) = (Vec::new(), Vec::new());
        let (mut seen, mut spheres) = (0, 0);
        let mut take = |raw: RawFrame| {
            if let Some(excess) = &source.excess {
                return Err(excess.clone());
            }
            seen += 1;
            spheres += raw.rows.len();
            if seen > MAX_FRAMES || spheres > MAX_SPHERES {
                return Err(Problem::new(format!(
                    "has more than {MAX_FRAMES} frames or {MAX_SPHERES} spheres in all, which is \
                     the limit; end earlier with --frames, or split the file"
                )));
            }
            if options.frames.contains(seen) {
                let frame = check(raw, seen, options, &mut notes);
                frames.push(frame.map_err(|problem| in_frame(problem, seen))?);
            }
            let is_last = options.frames.ends_by(seen);
            Ok(if is_last {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        };
        let format = layouts::read(source, &mut take)?;
        if frames.is_empty() {
            let message = format!("--frames selects none of its frames, of which it has {seen}");
            return Err(Problem::new(message));
        }
        notes.extend(summary_notes(&frames));
        Ok(Self {
            format,
            frames,
            notes,
        })
    }
}

fn in_frame(mut problem: Problem, frame: usize) -> Problem {
    if frame > 1 {
        problem.message = format!("in frame {frame}, {}", problem.message);
    }
    problem
}

fn check(
    mut raw: RawFrame,
    number: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Frame> {
    let edge = edge(&mut raw, options)?;
    // LAMMPS writes its rows in any order, and in another one for each frame.
    let has_ids = raw.rows.iter().all(|row| row.id.is_some());
    if has_ids {
        raw.rows.sort_by_key(|row| row.id);
    } else {
        raw.rows
            .iter_mut()
            .zip(1..)
            .for_each(|(row, id)| row.id = Some(id));
    }
    let mut radii = radii(&mut raw, edge, options)?;
    let scale = if raw.scaled { edge } else { 1.0 };
    let mut positions: Vec<_> =
        (raw.rows.iter().map(|row| row.position.map(|x| x * scale))).collect();
    let copies = copies::find(edge, &positions, &radii);
    drop_marked(&mut raw.rows, &copies);
    drop_marked(&mut positions, &copies);
    drop_marked(&mut radii, &copies);
    let packing = Packing::new(edge, positions, radii).map_err(|error| explain(error, &raw))?;
    for note in raw.notes {
        if notes.len() < MAX_NOTES && !notes.contains(&note) {
            notes.push(note);
        }
    }
    Ok(Frame {
        packing,
        number,
        edge,
        ids: raw.rows.iter().filter_map(|row| row.id).collect(),
        periodic_copies: copies.len() - raw.rows.len(),
    })
}

fn drop_marked<T>(items: &mut Vec<T>, marks: &[bool]) {
    let mut marks = marks.iter();
    items.retain(|_| marks.next() == Some(&false));
}

fn edge(raw: &mut RawFrame, options: &ReadOptions) -> Result<f64> {
    if let (Some(given), Some(own)) = (options.edge, raw.edge)
        && (given / own - 1.0).abs() > 1e-6
    {
        raw.notes.push(format!(
            "--box {given} replaces the file's own edge of {own}."
        ));
    }
    options.edge.or(raw.edge).ok_or_else(|| {
        let count = raw.rows.len();
        let message = format!(
            "the {count} spheres have no box; give the edge of the periodic cube with --box{}",
            raw.box_hint
        );
        Problem::at(raw.line, message)
    })
}

fn radii(raw: &mut RawFrame, edge: f64, options: &ReadOptions) -> Result<Vec<f64>> {
    let own: Option<Vec<f64>> = raw.rows.iter().map(|row| row.size).collect();
    if let Some(given) = &options.radii {
        if own.is_some() && raw.sizes != Sizes::DefaultDiameters {
            raw.notes
                .push("--radius replaces the file's own sizes.".to_owned());
        }
        return radii_by_type(raw, given).map_err(|message| Problem::at(raw.line, message));
    }
    let Some(own) = own else {
        let message = format!(
            "the {} spheres, in a box of edge {}, have no radius or diameter; give --radius R, or \
             one for each type as in --radius 1=0.5,2=0.7",
            raw.rows.len(),
            edge as f32
        );
        return Err(Problem::at(raw.line, message));
    };
    if let Some((row, size)) = raw.rows.iter().zip(&own).find(|(_, size)| **size <= 0.0) {
        let message = format!(
            "sphere {} has the size {size}, but a radius must be positive; correct it, or give --radius",
            row.id.unwrap_or_default()
        );
        return Err(Problem::at(row.line, message));
    }
    let note = match raw.sizes {
        Sizes::Unlabelled if !options.diameters => Some(
            "The sizes have no label and are read as radii; if they are diameters, add --diameters.",
        ),
        Sizes::DefaultDiameters => Some(
            "The file stores no sizes, so its format's default diameter of 1 applies; --radius sets another.",
        ),
        _ => None,
    };
    raw.notes.extend(note.map(str::to_owned));
    if options.diameters || raw.sizes == Sizes::DefaultDiameters {
        raw.sizes = Sizes::Diameters;
    }
    let factor = if raw.sizes == Sizes::Diameters {
        0.5
    } else {
        1.0
    };
    Ok(own.into_iter().map(|size| factor * size).collect())
}

fn radii_by_type(raw: &mut RawFrame, given: &Radii) -> std::result::Result<Vec<f64>, String> {
    if let Some(radius) = given.common() {
        return Ok(vec![radius; raw.rows.len()]);
    }
    let kinds: Option<Vec<&str>> = raw.rows.iter().map(|row| row.kind.as_deref()).collect();
    let kinds = kinds.ok_or("the file has no types of particle, so give --radius one number")?;
    let mut types = Vec::from_iter(BTreeSet::from_iter(kinds.iter().copied()));
    types.sort_by_key(|name| name.parse::<u64>().ok());
    let radii = given.of_types(&types)?;
    let pairs = || types.iter().copied().zip(radii.iter().copied());
    let listed: Vec<_> = pairs()
        .map(|(name, a)| format!("{a} for type {}", quote(name)))
        .collect();
    raw.notes
        .push(format!("The radii are {}.", listed.join(", ")));
    let radius_of: HashMap<&str, f64> = pairs().collect();
    Ok(kinds.iter().map(|kind| radius_of[kind]).collect())
}

/// Restates an error in the file's own terms.
fn explain(error: PackingError, raw: &RawFrame) -> Problem {
    match error {
        PackingError::Overlap(gap) => overlap(gap, &raw.rows),
        PackingError::Position(sphere) | PackingError::Radius { sphere, .. } => {
            let message = format!("{error}; correct it or export the file again");
            Problem::at(raw.rows[sphere].line, message)
        }
        PackingError::Mixture(_) => Problem::at(
            raw.line,
            format!("{error}; check that the sizes are in the right column"),
        ),
        _ => Problem::at(raw.line, error.to_string()),
    }
}

fn overlap(gap: Gap, rows: &[Row]) -> Problem {
    let [first, second] = gap.spheres.map(|sphere| &rows[sphere]);
    let [i, j] = [first, second].map(|row| row.id.unwrap_or_default());
    let subject = match first.line.zip(second.line) {
        _ if gap.spheres[0] == gap.spheres[1] => {
            format!("sphere {i} overlaps its own periodic image")
        }
        Some((one, other)) => format!("spheres {i} and {j} (lines {one} and {other}) overlap"),
        None => format!("spheres {i} and {j} overlap"),
    };
    let fit = 1.0 + gap.width;
    let advice = if fit < 1e-6 {
        "They are at one place: remove the one that is listed twice".to_owned()
    } else if fit < 0.5 * (1.0 - CONTACT_TOLERANCE) {
        "Even if diameters were read as radii they would overlap: check the box, the unit of the \
         sizes and the order of the columns"
            .to_owned()
    } else if fit < 0.8 {
        "Most likely diameters were read as radii: add --diameters, or halve --radius".to_owned()
    } else {
        format!(
            "If diameters were read as radii, add --diameters. If the spheres are soft or the file \
             has few digits, they fit with radii {:.5} times as large",
            (fit * 1e5).floor() / 1e5
        )
    };
    let message = format!(
        "{subject} by {:.3}% of the contact distance, and only {:.3}% counts as contact. {advice}",
        -100.0 * gap.width,
        100.0 * CONTACT_TOLERANCE
    );
    Problem::at(second.line, message)
}

/// The notes that hold for all frames together.
fn summary_notes(frames: &[Frame]) -> Vec<String> {
    let mut notes = Vec::new();
    match frames.iter().map(|frame| frame.periodic_copies).sum() {
        0_usize => {}
        1 => notes.push("Dropped 1 row that is a periodic copy of another sphere.".to_owned()),
        copies => notes.push(format!(
            "Dropped {copies} rows that are periodic copies of other spheres."
        )),
    }
    let gaps = frames
        .iter()
        .map(|frame| frame.packing.smallest_gap().width);
    let overlap = -gaps.fold(0.0, f64::min);
    if overlap > 1e-12 {
        notes.push(format!(
            "Overlaps of up to {overlap:.1e} of the contact distance are treated as contact."
        ));
    }
    let packing = &frames[0].packing;
    if packing.has_size_classes() {
        notes.push(format!(
            "The radii are spread: each sphere is solved with its own, and results are reported \
             for {} size classes.",
            packing.mixture().species()
        ));
    }
    notes
}
