//! The arrays that stand for a box. Their shape tells what their numbers mean.

use serde::Deserialize;
use stokesd_formats::hoomd_cell;
use stokesd_physics::Cell;
use stokesd_workflows::cell_of;

/// HOOMD's tilts are ratios near zero. Angles in degrees, as ASE gives them, are far above this.
const MOST_TILT: f64 = 5.0;
const FORMS: &str = "expected one edge, three edges, three vectors as rows, three pairs of bounds \
                     as in [[-3, 3], [-3, 3], [0, 8]], or HOOMD's three edges and three tilts";

#[derive(Deserialize)]
pub(crate) struct BoxArray {
    /// Without axes of length 1.
    shape: Vec<usize>,
    numbers: Vec<f64>,
}

impl BoxArray {
    pub(crate) fn cell(&self) -> Result<Cell, &'static str> {
        match (&self.shape[..], &self.numbers[..]) {
            ([] | [3] | [9] | [3, 3], numbers) => cell_of(numbers),
            ([3, 2], numbers) => {
                let edges = Vec::from_iter(numbers.chunks(2).map(|pair| pair[1] - pair[0]));
                cell_of(&edges).map_err(|_| "each pair of bounds must rise, as in [-3, 3]")
            }
            ([6], &[x, y, z, xy, xz, yz]) => {
                let may_be_bounds = x < y && z < xy && xz < yz;
                let may_be_corners = x < xy && y < xz && z < yz;
                let are_tilts = [xy, xz, yz].iter().all(|tilt| tilt.abs() <= MOST_TILT);
                let is_hoomd =
                    x.min(y).min(z) > 0.0 && are_tilts && !may_be_bounds && !may_be_corners;
                let cell = is_hoomd.then(|| hoomd_cell([x, y, z, xy, xz, yz]));
                cell.ok_or(FORMS)
            }
            _ => Err(FORMS),
        }
    }
}
