//! The units that follow the names of columns.

use super::roles::Columns;
use crate::error::{Problem, Result, quote};

/// Splits `x (mm)`, `x [mm]`, `x/mm`, `x_mm` and `x in mm`.
pub(crate) fn name_and_unit(cell: &str) -> (&str, &str) {
    const UNITS: &str = "m cm mm um µm μm nm px micron microns pixel pixels voxel voxels";
    if let Some((name, unit)) = cell.split_once(['(', '[', '/']) {
        return (name, unit.trim_end_matches([')', ']']).trim());
    }
    let is_unit = |unit: &str| UNITS.split(' ').any(|known| known == unit.to_lowercase());
    match cell.rsplit_once(['_', ' ']) {
        Some((name, unit)) if is_unit(unit) => (name.trim_end_matches(" in"), unit),
        _ => (cell, ""),
    }
}

/// The same for a program's name of an array, which `c_shape[1]` and `d(u)/dt` are as a whole.
pub(super) fn array_name_and_unit(written: &str) -> (&str, &str) {
    let (name, unit) = name_and_unit(written);
    match unit.parse::<u32>().is_ok() || unit.contains([')', ']']) {
        true => (written, ""),
        false => (name, unit),
    }
}

impl Columns {
    /// Refuses lengths in several units. `units` has one for each column, which may be empty.
    pub(crate) fn check_units(&self, line: Option<usize>, units: &[&str]) -> Result<()> {
        let spelling = |unit: &str| unit.replace(['µ', 'μ'], "u");
        let mut units = (self.lengths())
            .filter_map(|column| units.get(column))
            .filter(|unit| !unit.is_empty());
        let Some(one) = units.next() else {
            return Ok(());
        };
        match units.find(|other| spelling(other) != spelling(one)) {
            Some(other) => Err(Problem::at(
                line,
                format!(
                    "the lengths are in {} and in {}; convert them to one unit",
                    quote(one),
                    quote(other)
                ),
            )),
            None => Ok(()),
        }
    }

    /// The unit in the name of each column.
    pub(super) fn units(&self) -> Vec<&str> {
        Vec::from_iter(self.names.iter().map(|name| array_name_and_unit(name).1))
    }

    pub(super) fn note_on_unit(&self) -> Option<String> {
        let units = self.units();
        let unit = units[self.size?];
        (!unit.is_empty() && self.position.iter().all(|&k| units[k].is_empty())).then(|| {
            format!(
                "The sizes are in {}, and the positions are taken to be in that unit too.",
                quote(unit)
            )
        })
    }
}
