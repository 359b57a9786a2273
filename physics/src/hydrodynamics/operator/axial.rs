//! Operators that are symmetric about the z axis, and so couple only equal azimuthal numbers m.
//!
//! For m > 0, the modes (W cos, X sin, V cos) couple through a 3 × 3 block, and (W sin, −X cos,
//! V sin) through the same one. For m = 0, X couples with X alone, which leaves five entries.

use std::f64::consts::PI;

use crate::hydrodynamics::modes::harmonics::{self, SolidHarmonics};
use crate::hydrodynamics::modes::{Family, Mode};
use crate::numerics::columns::Numbers;
use crate::numerics::rows::{Row, Weight};

pub(crate) const FAMILIES: [Family; 3] = [Family::W, Family::X, Family::V];

/// The rows and columns of a block's entries, in the order that they are stored.
pub(crate) fn entries(m: usize) -> impl Iterator<Item = (usize, usize)> {
    let all = (0..9).map(|entry| (entry / 3, entry % 3));
    all.filter(move |&(row, column)| m > 0 || (row == 1) == (column == 1))
}

/// Adds a block of m > 0 times the rows of cos mφ and sin mφ.
#[inline(always)]
pub(crate) fn add_block<const TRANSPOSED: bool>(
    sums: &mut [Row; 2],
    block: &[impl Weight; 9],
    cos: &Row,
    sin: &Row,
) {
    let (first, second) = ([cos[0], sin[1], cos[2]], [sin[0], cos[1], sin[2]]);
    for column in 0..3 {
        for row in 0..3 {
            let entry = block[if TRANSPOSED {
                3 * column + row
            } else {
                3 * row + column
            }]
            .lanes();
            let is_x = usize::from(row == 1);
            sums[is_x][row] = sums[is_x][row].plus_product(entry, first[column]);
            let term = if (row == 1) == (column == 1) {
                second[column]
            } else {
                -second[column]
            };
            sums[1 - is_x][row] = sums[1 - is_x][row].plus_product(entry, term);
        }
    }
}

/// Adds a block of m = 0 times a row.
#[inline(always)]
pub(crate) fn add_symmetric_block<const TRANSPOSED: bool>(
    sum: &mut Row,
    block: &[impl Weight; 5],
    row: &Row,
) {
    let [wv, vw] = if TRANSPOSED { [3, 1] } else { [1, 3] };
    for (entry, to, from) in [(0, 0, 0), (2, 1, 1), (vw, 2, 0), (wv, 0, 2), (4, 2, 2)] {
        sum[to] = sum[to].plus_product(block[entry].lanes(), row[from]);
    }
}

/// The modes on one circle of latitude of the unit sphere.
pub(crate) struct Latitude {
    z: f64,
    /// For each m, every harmonic at the azimuth where cos mφ = sin mφ.
    harmonics: Vec<Vec<f64>>,
}

impl Latitude {
    pub(crate) fn new(solid: &SolidHarmonics, order: usize, z: f64) -> Self {
        let radius = (1.0 - z * z).sqrt();
        let at = |m: usize| {
            let (sin, cos) = libm::sincos(PI / (4 * m.max(1)) as f64);
            solid.at([radius * cos, radius * sin, z])
        };
        Self {
            z,
            harmonics: (0..=order).map(at).collect(),
        }
    }

    /// The r, θ and φ components of W cos, X sin or V cos: their root mean squares on the circle,
    /// with their signs, over the root of the lone mobility.
    pub(crate) fn components(&self, family: Family, n: usize, m: usize) -> [f64; 3] {
        let signed = if family == Family::X {
            -(m as i32)
        } else {
            m as i32
        };
        let (mode, values) = (
            Mode {
                family,
                n,
                m: signed,
            },
            &self.harmonics[m],
        );
        let [polar, azimuthal] = mode.tangential(values, self.z);
        let radial = mode.radial_weight() * values[harmonics::index(n, signed)];
        [radial, polar, azimuthal].map(|x| x / family.lone_mobility(n).sqrt())
    }
}
