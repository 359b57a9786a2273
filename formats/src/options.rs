//! What the user supplies beside a packing file.

use std::str::FromStr;

use stokesd_common::numbers;
use stokesd_physics::Cell;

use crate::columns::Columns;
use crate::error::quote;

/// What a packing file lacks. A value given here replaces the file's own, with a note.
///
/// ```
/// use stokesd_formats::{Overlaps, ReadOptions, read_packings};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("centres.txt");
/// std::fs::write(&path, "7 1.0 1.0 1.0\n9 3.0 3.0 3.0\n")?;
/// let mut options = ReadOptions::default();
/// options.edge = Some(5.0);
/// options.columns = Some("id,x,y,z".parse()?);
/// options.radii = Some("0.5".parse()?);
/// options.overlaps = Overlaps::Remove;
/// assert_eq!(read_packings(&path, &options)?.frames[0].ids, [7, 9]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The edge of the cubic box, in the file's unit of length.
    pub edge: Option<f64>,
    /// Any other box, in the file's unit and axes. It outranks `edge`.
    pub cell: Option<Cell>,
    pub radii: Option<Radii>,
    /// Whether the sizes that the file offers as radii are really diameters.
    pub diameters: bool,
    pub frames: FrameRange,
    pub columns: Option<ColumnNames>,
    pub overlaps: Overlaps,
}

impl ReadOptions {
    pub(crate) fn given_cell(&self) -> Option<Cell> {
        // A negative edge would span a cell too.
        self.cell
            .or(self.edge.map(|edge| Cell::cube(edge.max(0.0))))
    }
}

/// What to do with spheres that overlap by more than counts as contact: `refuse` or `remove`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overlaps {
    #[default]
    Refuse,
    /// Move the spheres as little as will do, and shrink them only if they are jammed.
    Remove,
}

impl FromStr for Overlaps {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "refuse" => Ok(Self::Refuse),
            "remove" => Ok(Self::Remove),
            _ => Err("expected refuse or remove"),
        }
    }
}

/// What each column of a table holds, as in `id,_,x,y,z,radius`. The names are those that a header
/// could have. `_`, or any name that means nothing here, skips a column.
#[derive(Debug, Clone, PartialEq)]
pub struct ColumnNames(pub(crate) Columns);

impl FromStr for ColumnNames {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_lowercase();
        let names = Vec::from_iter(text.split(',').map(str::trim));
        let is_repeat = |k: usize| !matches!(names[k], "_" | "") && names[..k].contains(&names[k]);
        if (0..names.len()).any(is_repeat) {
            return Err("a name is given twice; write _ for a column to skip");
        }
        let columns = Columns::named(&names).map(Self);
        columns.ok_or("expected names that include x, y and z, such as id,_,x,y,z,radius")
    }
}

/// Radii by type of particle: `0.5`, `0.5,1` in the types' sorted order, or `A=0.5,B=1`.
#[derive(Debug, Clone, PartialEq)]
pub struct Radii {
    /// Empty, or one for each value.
    names: Vec<String>,
    values: Vec<f64>,
}

impl FromStr for Radii {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (mut names, mut values) = (Vec::<String>::new(), Vec::new());
        for item in text.split(',') {
            let (name, value) = item.rsplit_once(['=', ':']).unwrap_or(("", item));
            let value = numbers::parse(value).filter(|&radius| radius > 0.0);
            values.push(value.ok_or("expected positive numbers, such as 0.5 or 1=0.5,2=0.7")?);
            match name.trim() {
                "" => {}
                name if names.iter().any(|known| known == name) => {
                    return Err("a type is given twice");
                }
                name => names.push(name.to_owned()),
            }
        }
        if !names.is_empty() && names.len() != values.len() {
            return Err("name the type of every radius, as in 1=0.5,2=0.7, or of none");
        }
        Ok(Self { names, values })
    }
}

impl Radii {
    /// The radius of all spheres, if only one was given.
    pub(crate) fn common(&self) -> Option<f64> {
        (self.names.is_empty() && self.values.len() == 1).then(|| self.values[0])
    }

    /// Whether the types are given by words, and not by numbers.
    pub(crate) fn are_by_label(&self) -> bool {
        self.names.iter().any(|name| name.parse::<u64>().is_err())
    }

    /// The radius of each of these types, which are in sorted order.
    pub(crate) fn of_types(&self, types: &[&str]) -> Result<Vec<f64>, String> {
        let listed: Vec<String> = types.iter().take(10).map(|name| quote(name)).collect();
        let listed = listed.join(", ");
        if self.names.is_empty() {
            if self.values.len() == types.len() {
                return Ok(self.values.clone());
            }
            return Err(format!(
                "--radius gives {} radii, but the file's types are {listed}; give one radius, or \
                 one for each type",
                self.values.len()
            ));
        }
        let radius = |wanted: &&str| match self.names.iter().position(|name| name == wanted) {
            Some(index) => Ok(self.values[index]),
            None => Err(format!(
                "--radius has no radius for the type {}; give one for each of {listed}",
                quote(wanted)
            )),
        };
        types.iter().map(radius).collect()
    }
}

/// The frames to take from each file, counted from 1: `K`, or `FIRST:LAST:STEP` with any part
/// left out. The default is all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FrameRange {
    first: usize,
    last: usize,
    step: usize,
}

impl Default for FrameRange {
    fn default() -> Self {
        Self {
            first: 1,
            last: usize::MAX,
            step: 1,
        }
    }
}

impl FromStr for FrameRange {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "expected K or FIRST:LAST:STEP, counted from 1, such as 3, 10: or ::5";
        let parts: Vec<&str> = text.split(':').map(str::trim).collect();
        let part = |index: usize, default| match parts.get(index) {
            None | Some(&"") => Ok(default),
            Some(part) => part.parse().ok().filter(|&number| number > 0).ok_or(FORM),
        };
        let first = part(0, 1)?;
        let last = part(1, if parts.len() == 1 { first } else { usize::MAX })?;
        let step = part(2, 1)?;
        let range = Self { first, last, step };
        (parts.len() <= 3 && first <= last)
            .then_some(range)
            .ok_or(FORM)
    }
}

impl FrameRange {
    pub(crate) fn contains(&self, frame: usize) -> bool {
        (self.first..=self.last).contains(&frame) && (frame - self.first).is_multiple_of(self.step)
    }

    pub(crate) fn ends_by(&self, frame: usize) -> bool {
        frame >= self.last
    }
}
