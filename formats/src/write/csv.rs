//! Results by sphere as a table.

use std::io::{self, Write};

use super::column::SphereColumn;
use super::numbers::write_numbers;
use crate::Frame;

pub(super) fn write(
    out: &mut impl Write,
    frame: &Frame,
    columns: &[&SphereColumn],
) -> io::Result<()> {
    write!(out, "id,species,x,y,z,radius")?;
    for SphereColumn { name, width, .. } in columns {
        match width {
            1 => write!(out, ",{name}")?,
            _ => write!(out, ",{name}_x,{name}_y,{name}_z")?,
        }
    }
    for row in &frame.rows {
        let species = frame.packing.species()[row.sphere] + 1;
        write!(out, "\n{},{species}", frame.ids[row.sphere])?;
        write_numbers(out, ',', row, columns)?;
    }
    writeln!(out)
}
