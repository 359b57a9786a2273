//! What the arrays of a frame mean in HOOMD's schema.

use serde_json::Value;

use crate::error::{Problem, Result, quote};
use crate::file_box::FileBox;
use crate::limits;
use crate::raw::{RawFrame, Row, Sizes};

const MAX_TYPE_NAME: usize = 64;
pub(crate) const COUNT: &str = "particles/N";
pub(crate) const BOX: &str = "configuration/box";
pub(crate) const DIAMETERS: &str = "particles/diameter";
/// The arrays with a row for each particle. A frame shares them with the first only if it has as
/// many particles.
pub(super) const PER_PARTICLE: [&str; 4] = [
    "particles/position",
    "particles/typeid",
    DIAMETERS,
    "particles/body",
];

/// The arrays of one frame, in a file or in memory.
pub(crate) trait Chunks {
    fn numbers(&self, name: &str) -> Option<Vec<f64>>;

    fn texts(&self, name: &str) -> Option<Vec<String>>;

    /// Adds the remedy to a fault of an array.
    fn damaged(cause: &str) -> Problem;

    /// The numbers of an array that must have `count` of them, if it is there.
    fn exactly(&self, name: &str, count: usize) -> Result<Option<Vec<f64>>> {
        match self.numbers(name) {
            Some(numbers) if numbers.len() != count => Err(Self::damaged(&format!(
                "{name} does not hold {count} numbers"
            ))),
            numbers => Ok(numbers),
        }
    }
}

/// From three edges and three tilts, which are slopes.
pub(crate) fn file_box([x, y, z, xy, xz, yz]: [f64; 6]) -> FileBox {
    FileBox::tilted([x, y, z], [xy * y, xz * z, yz * z]).centred()
}

pub(crate) fn read_frame(chunks: &impl Chunks) -> Result<RawFrame> {
    if chunks
        .exactly("configuration/dimensions", 1)?
        .is_some_and(|d| d[0] != 3.0)
    {
        return Err(Problem::new(
            "the packing is not three-dimensional; only those can be solved",
        ));
    }
    let count = chunks.exactly(COUNT, 1)?.map_or(0, |count| count[0] as u64);
    let count = limits::checked_count(count, None)?;
    // Writers leave out an array that holds only its default.
    let or_default = |name, count, default: f64| {
        (chunks.exactly(name, count)).map(|numbers| numbers.unwrap_or_else(|| vec![default; count]))
    };
    let cell = chunks.exactly(BOX, 6)?.and_then(|six| six.try_into().ok());
    let positions = or_default("particles/position", 3 * count, 0.0)?;
    let type_ids = or_default("particles/typeid", count, 0.0)?;
    let names = chunks
        .texts("particles/types")
        .unwrap_or(vec!["A".to_owned()]);
    let by_type = diameters_by_type(chunks)?;
    let diameters = chunks.exactly(DIAMETERS, count)?;
    let has_diameters = diameters.is_some();
    let diameters = diameters.unwrap_or_else(|| vec![1.0; count]);
    let bodies = or_default("particles/body", count, -1.0)?;
    let has_sizes = by_type.is_some() || has_diameters;
    let row = |(sphere, &position): (usize, &[f64; 3])| {
        let type_id = type_ids[sphere] as usize;
        let name = |name: &String| name.chars().take(MAX_TYPE_NAME).collect();
        Row {
            position,
            size: by_type
                .as_ref()
                .map_or(Some(diameters[sphere]), |all| all.get(type_id).copied()),
            kind: Some(names.get(type_id).map_or_else(|| type_id.to_string(), name)),
            id: None,
            body: (bodies[sphere] >= 0.0).then_some(bodies[sphere] as u32),
            line: None,
        }
    };
    let mut frame = RawFrame {
        file_box: Some(file_box(cell.unwrap_or([1.0, 1.0, 1.0, 0.0, 0.0, 0.0]))),
        rows: positions
            .as_chunks()
            .0
            .iter()
            .enumerate()
            .map(row)
            .collect(),
        sizes: if has_sizes {
            Sizes::Diameters
        } else {
            Sizes::DefaultDiameters
        },
        ..RawFrame::default()
    };
    let mut sizes = frame.rows.iter().zip(&diameters);
    let differs = |(row, diameter): (&Row, &f64)| {
        row.size
            .is_some_and(|size| (size / diameter - 1.0).abs() > 1e-6)
    };
    if has_diameters && sizes.any(differs) {
        let note = "The file's diameters differ from the shapes of its types. The shapes are used, \
                    as in hard-particle Monte Carlo, and particles/diameter is ignored.";
        frame.notes.push(note.to_owned());
    }
    Ok(frame)
}

/// The sizes of hard-particle Monte Carlo, which ignores `particles/diameter`.
fn diameters_by_type(chunks: &impl Chunks) -> Result<Option<Vec<f64>>> {
    if let Some(radii) = chunks.numbers("state/hpmc/sphere/radius") {
        return Ok(Some(radii.iter().map(|radius| 2.0 * radius).collect()));
    }
    let Some(shapes) = chunks.texts("particles/type_shapes") else {
        return Ok(None);
    };
    let diameter = |text: &String| {
        let shape: Value = serde_json::from_str(text).unwrap_or_default();
        match shape["type"].as_str() {
            Some(name) if name != "Sphere" => {
                let message = format!(
                    "a type has the shape {}; only spheres can be solved",
                    quote(name)
                );
                Err(Problem::new(message))
            }
            _ => Ok(shape["diameter"].as_f64()),
        }
    };
    let diameters: Vec<Option<f64>> = shapes.iter().map(diameter).collect::<Result<_>>()?;
    Ok(diameters
        .into_iter()
        .collect::<Option<Vec<f64>>>()
        .filter(|all| !all.is_empty()))
}
