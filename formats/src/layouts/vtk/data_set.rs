//! What the legacy and the XML readers share.

use std::array::from_fn;

use crate::binary::{Encoding, Kind};
use crate::columns::Array;
use crate::error::Problem;
use crate::file_box::FileBox;

/// VTK's numbers for the cells up to polylines. Higher ones are surfaces and volumes.
pub(super) const LAST_LINE_CELL: f64 = 4.0;

pub(super) fn damaged(cause: &str) -> Problem {
    Problem::new(format!(
        "{cause}; the VTK file is truncated or damaged, so export or copy it again"
    ))
}

/// Of a type such as `Float64`, in any letter case.
pub(super) fn sized_encoding(name: &str, is_big_endian: bool) -> Option<Encoding> {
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
pub(super) struct DataSet {
    /// Three numbers for each.
    pub(super) points: Vec<f64>,
    pub(super) point_data: Vec<Array>,
    /// Of the set as a whole.
    pub(super) fields: Vec<Array>,
    /// Whether it has cells with an area.
    pub(super) is_mesh: bool,
    /// Along each axis, if it is a rectilinear grid.
    pub(super) coordinates: Vec<Vec<f64>>,
}

impl DataSet {
    /// From the fields that `write_spheres` adds.
    pub(super) fn own_box(&self) -> Option<FileBox> {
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

    pub(super) fn grid_box(&self) -> Option<FileBox> {
        let bounds = |axis: usize| {
            let coordinates = self.coordinates.get(axis)?;
            Some([*coordinates.first()?, *coordinates.last()?])
        };
        Some(FileBox::of_bounds([bounds(0)?, bounds(1)?, bounds(2)?]))
    }
}
