//! packing-generation's binary `.xyzd`: `x y z diameter` as little-endian doubles, or as floats
//! from a build in single precision. The box is in a text file `.nfo` beside it.

use std::f64::consts::PI;

use crate::binary::{Encoding, Kind};
use crate::error::{Problem, Result};
use crate::file_box::FileBox;
use crate::limits;
use crate::number;
use crate::raw::{RawFrame, Row, Sizes};
use crate::source::Source;
use crate::text::{self, Lines};

/// Of a porosity that is written with six digits.
const ROUNDING: f64 = 1e-6;
const SINGLE: usize = size_of::<f32>();
const DOUBLE: usize = size_of::<f64>();

/// With numbers of `size` bytes.
fn records(bytes: &[u8], size: usize) -> impl Iterator<Item = [f64; 4]> {
    let encoding = Encoding::new(Kind::Float, size, false).expect("floats have this size");
    let record = move |bytes: &[u8]| std::array::from_fn(|k| encoding.number(&bytes[k * size..]));
    bytes.chunks_exact(4 * size).map(record)
}

fn is_length(x: f64) -> bool {
    (1e-15..1e12).contains(&x)
}

/// The format has no mark, but text and other data read as doubles of absurd size.
pub(super) fn matches(bytes: &[u8]) -> bool {
    let is_sphere = |[x, y, z, diameter]: [f64; 4]| {
        is_length(diameter) && [x, y, z].iter().all(|x| *x == 0.0 || is_length(x.abs()))
    };
    records(bytes, DOUBLE).take(4).any(is_sphere)
        || is_single_precision(bytes) && str::from_utf8(bytes).is_err()
}

/// Two floats make a plausible double, so the test goes the other way. Of a double's halves, the
/// low one is a float of any size and the high one is near 2. Read as floats, doubles therefore give
/// spheres that lie absurdly far out, or almost at one place.
fn is_single_precision(bytes: &[u8]) -> bool {
    let spheres = Vec::from_iter(records(bytes, SINGLE).take(64));
    let is_near = |&[x, y, z, diameter]: &[f64; 4]| {
        is_length(diameter) && [x, y, z].iter().all(|x| x.abs() < 1e6 * diameter)
    };
    let are_apart = |a: &[f64; 4], b: &[f64; 4]| {
        let distance = (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>().sqrt();
        distance > 0.4 * (a[3] + b[3]) / 2.0
    };
    let is_alone = |k: usize| {
        spheres[..k]
            .iter()
            .all(|other| are_apart(other, &spheres[k]))
    };
    spheres.len() > 2 && spheres.iter().all(is_near) && (0..spheres.len()).all(is_alone)
}

pub(super) fn read(source: &Source) -> Result<RawFrame> {
    let size = if is_single_precision(&source.bytes) {
        SINGLE
    } else {
        DOUBLE
    };
    if !source.bytes.len().is_multiple_of(4 * size) {
        let message = "the file ends inside a sphere; it is truncated, so export or copy it again";
        return Err(Problem::new(message));
    }
    limits::checked_count((source.bytes.len() / (4 * size)) as u64, None)?;
    let row = |[x, y, z, diameter]: [f64; 4]| Row {
        position: [x, y, z],
        size: Some(diameter),
        kind: None,
        id: None,
        body: None,
        line: None,
    };
    let mut frame = RawFrame {
        rows: records(&source.bytes, size).map(row).collect(),
        sizes: Sizes::Diameters,
        ..RawFrame::default()
    };
    if size == SINGLE {
        let note = "The numbers are read in single precision, since they make a packing that way.";
        frame.notes.push(note.to_owned());
    }
    let candidates = [
        source.sibling("nfo"),
        source.path.with_file_name("packing.nfo"),
    ];
    match candidates.iter().find(|path| path.is_file()) {
        Some(path) => Source::read_companion(path, |nfo| apply_nfo(nfo, &mut frame))?,
        None => {
            frame.box_hint = " or put the generator's .nfo file beside this one";
            frame
                .notes
                .push("There is no .nfo file, so the diameters are taken unscaled.".to_owned());
        }
    }
    Ok(frame)
}

fn apply_nfo(nfo: &[u8], frame: &mut RawFrame) -> Result<()> {
    let text = text::decode(nfo);
    let entry = |key: &str| Lines::new(&text).find_map(|line| line.after(key));
    if let Some(line) = entry("N:") {
        let (claimed, found) = (number::whole(&line, line.text, "N")?, frame.rows.len());
        if claimed != found as u64 {
            return Err(line.problem(format!(
                "N is {claimed}, but the packing has {found} spheres; it is truncated, or the two \
                 files do not belong together"
            )));
        }
    }
    let Some(line) = entry("Dimensions:") else {
        return Err(Problem::new(
            "has no line Dimensions; add it, or remove this file and give --box",
        ));
    };
    let file_box = FileBox::of_edges(number::leading(&line, "an edge of the box")?);
    let edge = file_box.cell.edge();
    frame.file_box = Some(file_box);
    let solid_fraction = |key| {
        let porosity = entry(key).map(|line| number::leading(&line, "the porosity"));
        porosity
            .transpose()
            .map(|found| found.map(|[porosity]| 1.0 - porosity))
    };
    let Some(reached) = solid_fraction("Final Porosity:")? else {
        return Ok(());
    };
    let diameters = frame.rows.iter().filter_map(|row| row.size);
    let stored: f64 = diameters.map(|d| PI / 6.0 * (d / edge).powi(3)).sum();
    // The generator stores the diameters it aimed for, unless the user has rescaled them since.
    let planned = solid_fraction("Theoretical Porosity:")?;
    let is_stored = |planned: &f64| (planned - stored).abs() < ROUNDING;
    let factor = (reached / planned.filter(is_stored).unwrap_or(stored)).cbrt();
    if factor != 1.0 && (stored - reached).abs() > 1e-9 {
        frame
            .rows
            .iter_mut()
            .for_each(|row| row.size = row.size.map(|d| d * factor));
        frame.notes.push(format!(
            "The diameters are scaled by {factor:.6}, to the final porosity in the .nfo file."
        ));
    }
    Ok(())
}
