//! Results by sphere as points in VTK's legacy text layout.

use std::io::{self, Write};

use super::column::SphereColumn;
use super::numbers::spaced;
use crate::{FileRow, Frame};

pub(super) fn write(
    out: &mut impl Write,
    frame: &Frame,
    columns: &[&SphereColumn],
) -> io::Result<()> {
    let count = frame.rows.len();
    let mut section = |heading: String, line: &dyn Fn(usize, &FileRow) -> String| {
        writeln!(out, "{heading}")?;
        let mut rows = frame.rows.iter().enumerate();
        rows.try_for_each(|(point, row)| writeln!(out, "{}", line(point, row)))
    };
    // VTK knows no periodic box, so that goes into the data set's own fields.
    let start = format!(
        "# vtk DataFile Version 3.0\nstokesd results by sphere\nASCII\nDATASET POLYDATA\n\
         FIELD FieldData 2\ncell 3 3 double\n{}\norigin 3 1 double\n{}\nPOINTS {count} double",
        spaced(frame.cell.vectors().as_flattened()),
        spaced(&frame.origin)
    );
    section(start, &|_, row| spaced(&row.position))?;
    // ParaView draws only points that belong to a cell.
    let vertices = format!("VERTICES {count} {}", 2 * count);
    section(vertices, &|point, _| format!("1 {point}"))?;
    // A reader may skip all but the first SCALARS and VECTORS, but takes every array of a FIELD.
    let radii = format!("POINT_DATA {count}\nSCALARS radius double 1\nLOOKUP_TABLE default");
    section(radii, &|_, row| spaced(&[row.radius]))?;
    let arrays = columns.len() + 2;
    let ids = format!("FIELD FieldData {arrays}\nid 1 {count} vtktypeuint64");
    section(ids, &|_, row| frame.ids[row.sphere].to_string())?;
    section(format!("species 1 {count} int"), &|_, row| {
        (frame.packing.species()[row.sphere] + 1).to_string()
    })?;
    for column in columns {
        let heading = format!("{} {} {count} double", column.name, column.width);
        section(heading, &|_, row| spaced(column.of(row)))?;
    }
    Ok(())
}
