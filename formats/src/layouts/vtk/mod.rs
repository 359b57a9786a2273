//! VTK's files of points, legacy and XML, with the sizes in an array of point data.

mod blocks;
mod data_set;
mod legacy;
mod xml;

use std::path::PathBuf;

use super::head::head_text;
use crate::ReadOptions;
use crate::columns::{self, Array};
use crate::error::{Problem, Result};
use crate::raw::RawFrame;
use crate::source::Source;
use data_set::DataSet;

pub(super) fn matches(head: &str) -> bool {
    legacy::matches(head) || xml::matches(head)
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<RawFrame> {
    let set = parse(&source.bytes)?;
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
        frame.file_box = Source::read_companion(&path, parse)?.grid_box();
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

fn parse(bytes: &[u8]) -> Result<DataSet> {
    match legacy::matches(&head_text(bytes)) {
        true => legacy::parse(bytes),
        false => xml::parse(bytes),
    }
}
