//! One frame as a layout's reader found it, before the user's options and any check.

use stokesd_physics::{FarField, MAX_UNKNOWNS, Mixture, Model};

use crate::error::{Problem, Result};

/// The most rows in one frame: far more than can be solved, so that `inspect` can describe them.
pub(crate) const MAX_ROWS: usize = 100_000;
/// Edges may differ, and axes tilt, by this fraction of the edge: the rounding of six digits.
const CUBE_TOLERANCE: f64 = 2e-5;

pub(crate) struct Row {
    pub position: [f64; 3],
    /// A radius or a diameter; see [`Sizes`].
    pub size: Option<f64>,
    /// The type of particle.
    pub kind: Option<String>,
    /// The file's own identifier.
    pub id: Option<u64>,
    pub line: Option<usize>,
}

/// What the sizes of the rows are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Sizes {
    #[default]
    Radii,
    Diameters,
    /// The file does not say. They are taken as radii.
    Unlabelled,
    /// The file has none, and its format gives them a default.
    DefaultDiameters,
}

#[derive(Default)]
pub(crate) struct RawFrame {
    /// Where the frame starts, or its columns are named.
    pub line: Option<usize>,
    pub edge: Option<f64>,
    /// Another remedy than `--box` for a missing edge, to end a message with.
    pub box_hint: &'static str,
    pub rows: Vec<Row>,
    pub sizes: Sizes,
    /// Whether the positions are fractions of the edge.
    pub scaled: bool,
    pub notes: Vec<String>,
}

impl RawFrame {
    pub(crate) fn note_walls(&mut self) {
        let note = "The file marks its box as not periodic; it is solved as a periodic one.";
        self.notes.push(note.to_owned());
    }
}

/// Checks the number of spheres that a header claims, before anything is stored for them.
pub(crate) fn checked_count(count: u64, line: Option<usize>) -> Result<usize> {
    if count == 0 {
        return Err(Problem::at(
            line,
            "the frame has no spheres; export it again",
        ));
    }
    if count <= MAX_ROWS as u64 {
        return Ok(count as usize);
    }
    let model = Model::new(FarField::stokesian_dynamics(1.0, 0.5));
    let cost = |count: usize| {
        let mixture = Mixture::new(&[1.0], &[count], 0.5).expect("the count is positive");
        (
            model.unknowns(&mixture),
            model.memory_bytes(&mixture) as f64,
        )
    };
    // Memory grows as N². Scaling a small case avoids overflow on an absurd count.
    let gigabytes = cost(MAX_ROWS).1 * (count as f64 / MAX_ROWS as f64).powi(2) / 1e9;
    let memory = if gigabytes < 1e7 {
        format!("{gigabytes:.0}")
    } else {
        format!("{gigabytes:.1e}")
    };
    let most = MAX_UNKNOWNS / cost(1).0;
    let message = format!(
        "{count} spheres are too large a packing to solve: they would need {memory} GB of memory, \
         and the limit is {MAX_UNKNOWNS} unknowns; use a packing of at most {most} spheres"
    );
    Err(Problem {
        is_too_many_spheres: true,
        ..Problem::at(line, message)
    })
}

/// The edge of the cube that three cell vectors span along the axes.
pub(crate) fn cube_edge(vectors: [[f64; 3]; 3], line: Option<usize>) -> Result<f64> {
    let refuse = |cause: String| {
        let remedy = "only cubic periodic boxes can be solved, so make the packing in one";
        Err(Problem::at(
            line,
            format!("the box is not a cube: {cause}; {remedy}"),
        ))
    };
    let [x, y, z] = [0, 1, 2].map(|axis| vectors[axis][axis]);
    let is_small = |length: f64| length.abs() <= CUBE_TOLERANCE * x.abs();
    let mut tilts = (0..9).filter(|k| k % 4 != 0).map(|k| vectors[k / 3][k % 3]);
    if let Some(tilt) = tilts.find(|&tilt| !is_small(tilt)) {
        return refuse(format!("it has a tilt of {tilt}"));
    }
    if !(x > 0.0 && is_small(y - x) && is_small(z - x)) {
        return refuse(format!("its edges are {x}, {y} and {z}"));
    }
    Ok(x + ((y - x) + (z - x)) / 3.0)
}

/// The same for a box given by its edges and its tilts xy, xz and yz.
pub(crate) fn box_edge(edges: [f64; 3], tilts: [f64; 3], line: Option<usize>) -> Result<f64> {
    let ([x, y, z], [xy, xz, yz]) = (edges, tilts);
    cube_edge([[x, 0.0, 0.0], [xy, y, 0.0], [xz, yz, z]], line)
}
