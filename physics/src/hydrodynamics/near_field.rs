//! What the far field misses between near neighbours: the exact pair resistance, minus the same
//! pair in the model's own modes. It comes as a stream of pair blocks, which either solver takes.

use std::array;
use std::f64::consts::{FRAC_1_SQRT_2, PI, SQRT_2};

use nalgebra::{Matrix3, Matrix5, Matrix5x6, Matrix6, Vector3};

use super::modes::ModeSet;
use super::pair::{Lubrication, PairError, PairResistance};
use crate::system::spheres::Sphere;

type Vector = Vector3<f64>;

/// The ambient flows: five uniform strains, then the expansion twice. The two differ in the rate
/// that near pairs are corrected for: that of the whole suspension, and that of its fluid.
pub(super) const FLOWS: usize = 7;
pub(super) const EXPANSION: usize = 5;
pub(super) const FLUID_EXPANSION: usize = 6;

/// Rigid spheres do not expand, so the fluid does so this much faster than the suspension.
pub(super) fn fluid_rate(phi: f64) -> f64 {
    1.0 / (1.0 - phi)
}

/// How far apart the centres of a corrected pair can be.
pub(super) fn reach(a: f64, b: f64) -> f64 {
    2.0 * (a + b)
}

/// One coordinate of the two-sphere problem, as a combination of a solve's own. Those are scaled by
/// the roots of the lone resistances, 6πa and 8πa³.
#[derive(Clone, Copy)]
pub(super) enum Coordinate {
    Rigid(Motion, Vector),
    /// Of the ambient flows.
    Ambient([f64; FLOWS]),
}

/// The U or the Ω of one sphere of a pair.
#[derive(Clone, Copy)]
pub(super) struct Motion {
    /// 0 or 1.
    pub side: usize,
    pub is_rotation: bool,
}

/// The correction for one pair.
pub(super) struct PairBlock {
    correction: PairResistance,
    radii: [f64; 2],
    axis: Vector,
    distance: f64,
    fluid_rate: f64,
}

impl PairBlock {
    /// `level` holds the modes of each species.
    pub(super) fn new(
        lubrication: &Lubrication,
        (level, phi): (&[ModeSet], f64),
        pair: [Sphere; 2],
        separation: [f64; 3],
    ) -> Result<Self, PairError> {
        let (separation, radii) = (Vector::from(separation), pair.map(|sphere| sphere.radius));
        let distance = separation.norm();
        let gap = 2.0 * distance / (radii[0] + radii[1]) - 2.0;
        let sets = pair.map(|sphere| level[sphere.species]);
        Ok(Self {
            correction: lubrication.correction(radii, sets, gap)?,
            radii,
            axis: separation.normalize(),
            distance,
            fluid_rate: fluid_rate(phi),
        })
    }

    /// For each sphere, its force and torque when both move with one velocity, by that velocity's
    /// components in the sphere's own scaling.
    pub(super) fn in_uniform_motion(&self) -> [[[f64; 3]; 6]; 2] {
        let (PairResistance { squeeze, shear, .. }, z) = (&self.correction, self.axis);
        [0, 1].map(|side| {
            let both =
                |row: &[f64], other: usize| (row[0] + row[other]) / (6.0 * PI * self.radii[side]);
            let (along, across) = (both(&squeeze[2 * side], 2), both(&shear[3 * side], 3));
            let force = z * z.transpose() * (along - across) + Matrix3::identity() * across;
            // √(6πa/8πa³) leads to the scaling of a torque.
            let torque = z.cross_matrix() * both(&shear[3 * side + 1], 3) * 0.75f64.sqrt()
                / self.radii[side];
            array::from_fn(|row| [&force, &torque][row / 3].row(row % 3).transpose().into())
        })
    }

    /// The squeezing block, with [`FLUID_EXPANSION`] as a sixth coordinate. There the pair lies in
    /// fluid that expands at its own rate, while the centres part at the suspension's, and so lag
    /// behind that fluid.
    fn squeeze(&self) -> Matrix6<f64> {
        let [a, b] = self.radii;
        let lag = (self.fluid_rate - 1.0) / 3.0 * self.distance / (a + b);
        let mut coordinates = Matrix5x6::identity();
        coordinates.set_column(5, &[lag * a, 0.0, -lag * b, 0.0, self.fluid_rate].into());
        coordinates.tr_mul(&Matrix5::from(self.correction.squeeze)) * coordinates
    }

    /// Calls `visit(value, left, right)` for every term of the quadratic form. For a sphere and its
    /// own image both sides are one sphere, and the sums come out right by themselves.
    #[inline(always)]
    pub(super) fn for_each_term(&self, mut visit: impl FnMut(f64, &Coordinate, &Coordinate)) {
        let Self {
            correction, radii, ..
        } = self;
        let u = |side: usize, axis: Vector| {
            let motion = Motion {
                side,
                is_rotation: false,
            };
            Coordinate::Rigid(motion, axis / (6.0 * PI * radii[side]).sqrt())
        };
        let omega = |side: usize, axis: Vector| {
            let motion = Motion {
                side,
                is_rotation: true,
            };
            Coordinate::Rigid(motion, axis / (8.0 * PI * radii[side].powi(3)).sqrt())
        };
        let mut terms = |block: &[f64], coordinates: &[Coordinate]| {
            for (values, left) in block.chunks_exact(coordinates.len()).zip(coordinates) {
                for (&value, right) in values.iter().zip(coordinates) {
                    visit(value, left, right);
                }
            }
        };
        let [x, y, z] = frame(self.axis);

        let stretch = strain(z, z * 1.5f64.sqrt());
        let [mean, fluid] = [EXPANSION, FLUID_EXPANSION]
            .map(|own| Coordinate::Ambient(array::from_fn(|flow| f64::from(flow == own))));
        terms(
            self.squeeze().as_slice(),
            &[u(0, z), stretch, u(1, z), stretch, mean, fluid],
        );
        terms(correction.twist.as_flattened(), &[omega(0, z), omega(1, z)]);
        // The second of each is the first, turned a quarter or an eighth about the line of centres.
        for (along, across) in [(x, y), (y, -x)] {
            let shear = strain(along, z * SQRT_2);
            let coordinates = [
                u(0, along),
                omega(0, across),
                shear,
                u(1, along),
                omega(1, across),
                shear,
            ];
            terms(correction.shear.as_flattened(), &coordinates);
        }
        for cross in [
            strain(x + y, (x - y) * FRAC_1_SQRT_2),
            strain(x, y * SQRT_2),
        ] {
            terms(correction.cross.as_flattened(), &[cross; 2]);
        }
    }
}

/// A right-handed frame with this z axis.
fn frame(z: Vector) -> [Vector; 3] {
    let x = Vector::ith(z.iamin(), 1.0).cross(&z).normalize();
    [x, z.cross(&x), z]
}

/// a·E·b for each of the five strains E: (2zz − xx − yy)/√6, (xz + zx)/√2, (yz + zy)/√2,
/// (xx − yy)/√2 and (xy + yx)/√2.
fn strain(a: Vector, b: Vector) -> Coordinate {
    let mixed = |i: usize, j: usize| (a[i] * b[j] + a[j] * b[i]) * FRAC_1_SQRT_2;
    let squares = a.component_mul(&b);
    let stretch = (2.0 * squares.z - squares.x - squares.y) / 6f64.sqrt();
    Coordinate::Ambient([
        stretch,
        mixed(0, 2),
        mixed(1, 2),
        (squares.x - squares.y) * FRAC_1_SQRT_2,
        mixed(0, 1),
        0.0,
        0.0,
    ])
}
