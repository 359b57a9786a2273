//! VTK's files of points, legacy and XML, with the sizes in an array of point data.

mod blocks;
mod legacy;
mod xml;

use std::array::from_fn;
use std::path::PathBuf;

use crate::ReadOptions;
use crate::binary::{Encoding, Kind};
use crate::columns::{self, Array};
use crate::error::{Problem, Result};
use crate::file_box::FileBox;
use crate::raw::RawFrame;
use crate::source::Source;

/// VTK's numbers for the cells up to polylines. Higher ones are surfaces and volumes.
const LAST_LINE_CELL: f64 = 4.0;

pub(super) fn matches(head: &str) -> bool {
    legacy::matches(head) || xml::matches(head)
}

fn damaged(cause: &str) -> Problem {
    Problem::new(format!(
        "{cause}; the VTK file is truncated or damaged, so export or copy it again"
    ))
}

/// Of a type such as `Float64`, in any letter case.
fn sized_encoding(name: &str, is_big_endian: bool) -> Option<Encoding> {
    let kinds = [
        ("float", Kind::Float),
        ("int", Kind::Signed),
        ("uint", Kind::Unsigned),
    ];
    kinds.into_iter().find_map(|(start, kind)| {
        let bits: usize = name.to_lowercase().strip_prefix(start)?.parse().ok()?;
        Encoding::new(kind, bits / 8, is_big_endian)
    })
}

/// What is needed of a data set.
#[derive(Default)]
struct DataSet {
    /// Three numbers for each.
    points: Vec<f64>,
    point_data: Vec<Array>,
    /// Of the set as a whole.
    fields: Vec<Array>,
    /// Whether it has cells with an area.
    is_mesh: bool,
    /// Along each axis, if it is a rectilinear grid.
    coordinates: Vec<Vec<f64>>,
}

impl DataSet {
    fn parse(bytes: &[u8]) -> Result<Self> {
        match legacy::matches(&super::head_text(bytes)) {
            true => legacy::parse(bytes),
            false => xml::parse(bytes),
        }
    }

    /// From the fields that `write_spheres` adds.
    fn own_box(&self) -> Option<FileBox> {
        let field = |name: &str, length: usize| {
            let mut fields = self
                .fields
                .iter()
                .filter(|field| field.numbers().len() == length);
            fields.find(|field| field.name == name).map(Array::numbers)
        };
        let (cell, origin) = (field("cell", 9)?, field("origin", 3)?);
        let vectors = from_fn(|row| from_fn(|k| cell[3 * row + k]));
        Some(FileBox::of_vectors(vectors).starting_at(from_fn(|k| origin[k])))
    }

    fn grid_box(&self) -> Option<FileBox> {
        let bounds = |axis: usize| {
            let coordinates = self.coordinates.get(axis)?;
            Some([*coordinates.first()?, *coordinates.last()?])
        };
        Some(FileBox::of_bounds([bounds(0)?, bounds(1)?, bounds(2)?]))
    }
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<RawFrame> {
    let set = DataSet::parse(&source.bytes)?;
    if set.is_mesh || !set.coordinates.is_empty() {
        return Err(Problem::new(
            "holds a mesh or a grid, and not one point for each sphere; export the centres with \
             their radii, before any Glyph filter",
        ));
    }
    let (count, own_box) = (set.points.len() / 3, set.own_box());
    let mut arrays = vec![Array::of_numbers(String::new(), 3, set.points)];
    arrays.extend(set.point_data);
    let misfit = "cannot be read for every point; the VTK file is truncated or damaged, so export \
                  or copy it again";
    let mut frame = columns::read_arrays(&arrays, count, misfit, options)?;
    frame.file_box = own_box;
    if let (None, None, Some(path)) = (frame.file_box, options.given_cell(), box_file(source)) {
        frame.file_box = Source::read_companion(&path, DataSet::parse)?.grid_box();
        let name = path.file_name().unwrap_or_default().display();
        frame.notes.push(format!(
            "The box is that of {name}, and is taken as periodic."
        ));
    }
    Ok(frame)
}

/// LIGGGHTS and LAMMPS write the box of `run_100.vtk` to `run_boundingBox_100.vtk`.
fn box_file(source: &Source) -> Option<PathBuf> {
    let plain = source.sibling("vtk");
    let stem = plain.file_stem()?.to_str()?;
    let (start, step) = stem.split_at(stem.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let stems = [
        format!("{start}boundingBox_{step}"),
        format!("{stem}_boundingBox"),
    ];
    let names = stems
        .iter()
        .flat_map(|stem| ["vtk", "vtr"].map(|end| format!("{stem}.{end}")));
    names
        .map(|name| plain.with_file_name(name))
        .find(|path| path.is_file())
}
