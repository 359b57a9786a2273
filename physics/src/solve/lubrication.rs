//! Adds what the far field misses between near neighbours: the exact pair resistance, minus the
//! same pair in the model's own modes.

use std::array;
use std::f64::consts::{FRAC_1_SQRT_2, PI, SQRT_2};

use nalgebra::Vector3;

use super::resistance::{EXPANSION, FLOWS, Resistance};
use crate::pair::{Lubrication, PairError};
use crate::spheres::Spheres;
use crate::{FarField, Packing};

type Vector = Vector3<f64>;

/// One coordinate of the two-sphere problem, as a combination of the solve's own.
#[derive(Clone, Copy)]
enum Coordinate {
    /// Of the three rows of a U or an Ω that start here.
    Rigid(usize, Vector),
    /// Of the ambient flows.
    Ambient([f64; FLOWS]),
}

pub(super) fn add_lubrication(
    resistance: &mut Resistance,
    packing: &Packing,
    spheres: &Spheres,
    far_field: &FarField,
) -> Result<(), PairError> {
    let mut pairs = Vec::new();
    packing.for_each_pair_within(
        |a, b| 2.0 * (a + b),
        |i, j, separation| {
            pairs.push((
                [spheres.slots[i], spheres.slots[j]],
                Vector::from(separation),
            ));
        },
    );
    let lubrication = Lubrication::new(packing.radii())?;
    let first_translation = 3 * spheres.all.len();
    for (slots, separation) in pairs {
        let pair = slots.map(|slot| spheres.all[slot]);
        let radii = pair.map(|sphere| sphere.radius);
        let gap = 2.0 * separation.norm() / (radii[0] + radii[1]) - 2.0;
        let correction = lubrication.correction(
            radii,
            pair.map(|sphere| far_field.modes(sphere.species)),
            gap,
        )?;

        let u = |side: usize, axis: Vector| {
            Coordinate::Rigid(
                first_translation + 3 * slots[side],
                axis / (6.0 * PI * radii[side]).sqrt(),
            )
        };
        let omega = |side: usize, axis: Vector| {
            Coordinate::Rigid(
                3 * slots[side],
                axis / (8.0 * PI * radii[side].powi(3)).sqrt(),
            )
        };
        let [x, y, z] = frame(separation.normalize());

        let stretch = strain(z, z * 1.5f64.sqrt());
        let expansion = Coordinate::Ambient(array::from_fn(|flow| f64::from(flow == EXPANSION)));
        add_block(
            resistance,
            &correction.squeeze,
            [u(0, z), stretch, u(1, z), stretch, expansion],
        );
        add_block(resistance, &correction.twist, [omega(0, z), omega(1, z)]);
        // The second of each is the first, turned a quarter or an eighth about the line of centres.
        for (along, across) in [(x, y), (y, -x)] {
            let shear = strain(along, z * SQRT_2);
            add_block(
                resistance,
                &correction.shear,
                [
                    u(0, along),
                    omega(0, across),
                    shear,
                    u(1, along),
                    omega(1, across),
                    shear,
                ],
            );
        }
        for cross in [
            strain(x + y, (x - y) * FRAC_1_SQRT_2),
            strain(x, y * SQRT_2),
        ] {
            add_block(resistance, &correction.cross, [cross; 2]);
        }
    }
    Ok(())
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
    ])
}

/// Adds the quadratic form `block` in these coordinates. For a sphere and its own image the
/// coordinates share rows, and the sums come out right by themselves.
fn add_block<const N: usize>(
    resistance: &mut Resistance,
    block: &[[f64; N]; N],
    coordinates: [Coordinate; N],
) {
    for (values, left) in block.iter().zip(&coordinates) {
        for (value, right) in values.iter().zip(&coordinates) {
            match (*left, *right) {
                (Coordinate::Rigid(row, left), Coordinate::Rigid(column, right))
                    if row >= column =>
                {
                    for j in 0..3 {
                        for i in if row == column { j } else { 0 }..3 {
                            *resistance.rigid.entry(row + i, column + j) +=
                                value * left[i] * right[j];
                        }
                    }
                }
                (Coordinate::Rigid(row, left), Coordinate::Ambient(right)) => {
                    let mut rows = resistance.coupling.fixed_view_mut::<3, FLOWS>(row, 0);
                    rows += left * *value * nalgebra::RowVector6::from(right);
                }
                (Coordinate::Ambient(left), Coordinate::Ambient(right)) => {
                    for flow in 0..FLOWS {
                        resistance.ambient[flow] += value * left[flow] * right[flow];
                    }
                }
                _ => {}
            }
        }
    }
}
