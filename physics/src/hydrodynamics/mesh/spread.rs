//! From the spheres to the mesh and back.
//!
//! Sixteen columns go one sphere at a time, and then one plane at a time, which keeps its nodes in
//! the cache. Four columns go four spheres at a time as far as their rings, and then one by one.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use multiversion::multiversion;

use super::geometry::{Geometry, Grid, Quartet};
use super::patch::Patch;
use super::surface::Ring;
use crate::hydrodynamics::operator::layout::rows_up_to;
use crate::numerics::columns::{Columns, Numbers, Single};
use crate::numerics::parallel::at_least;
use crate::numerics::quartets::{add_unpacked, interleaved, pack, separated};
use crate::numerics::rows::{Row, ZERO_ROW, registers};

/// One thread's memory.
#[derive(Default)]
pub(super) struct Scratch {
    modes: Vec<Row>,
    series: Vec<Row>,
    on_ring: Vec<Row>,
    /// At each point of a sphere: the nodes of three planes, or of four spheres.
    at_points: Vec<[Single; 4]>,
    /// That of `spread` holds zeros between calls.
    patches: [Vec<Single>; 2],
}

/// What is spread or gathered in one pass over the rings: up to four spheres, each with its plane.
#[inline(always)]
fn slots<S: Columns>(quartet: &Quartet, pass: usize) -> impl Iterator<Item = (usize, u32, usize)> {
    (0..if S::IS_NARROW { quartet.count } else { 3 }).map(move |slot| match S::IS_NARROW {
        true => (slot, quartet.spheres[slot], 0),
        false => (slot, quartet.spheres[pass], slot),
    })
}

#[inline(always)]
fn passes<S: Columns>(quartet: &Quartet) -> Range<usize> {
    0..if S::IS_NARROW { 1 } else { quartet.count }
}

#[inline(always)]
fn points(rings: &[Ring]) -> usize {
    rings[rings.len() - 1].all_points().end
}

/// Sets the nodes of these layers to the forces of every sphere, with each column times its scale.
/// A node gets its terms in the same order however the layers are shared out.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub(super) fn spread<S: Columns>(
    geometry: &Geometry,
    (forces, scale): (&[Row<S>], Single),
    layers: Range<usize>,
    nodes: &mut [Single],
    scratch: &mut Scratch,
) {
    let registers = registers!();
    nodes.fill(Single::ZERO);
    let (plane_length, planes) = (geometry.grid.plane(), Grid::planes::<S>());
    for quartet in geometry.quartets.iter().flatten() {
        let rings = &geometry.surfaces[quartet.species];
        let (rows, at_points) = (
            rows_up_to(rings[0].order),
            at_least(&mut scratch.at_points, points(rings)),
        );
        for pass in passes::<S>(quartet) {
            if !slots::<S>(quartet, pass).any(|(_, sphere, _)| geometry.reaches(sphere, &layers)) {
                continue;
            }
            let modes: &[Row] = if S::IS_NARROW {
                pack(
                    registers,
                    forces,
                    quartet.first_rows,
                    at_least(&mut scratch.modes, rows),
                );
                &scratch.modes
            } else {
                cast_slice(&forces[quartet.first_rows[pass] as usize..][..rows])
            };
            for ring in rings {
                let on_ring = at_least(&mut scratch.on_ring, ring.points.len());
                ring.forces(registers, modes, &mut scratch.series, on_ring);
                for (values, &[x, y, z]) in at_points[ring.all_points()].iter_mut().zip(&*on_ring) {
                    let components = [x, y, z, Single::ZERO];
                    *values = if S::IS_NARROW {
                        separated(registers, components)
                    } else {
                        components
                    };
                }
            }
            for (slot, sphere, plane) in slots::<S>(quartet, pass) {
                for ring in rings {
                    let values = &at_points[ring.all_points()];
                    Patch::new(geometry, &geometry.places[sphere as usize], ring, scale).spread(
                        #[inline(always)]
                        |point| values[point][slot % 4],
                        (
                            &mut nodes[plane * plane_length..],
                            &layers,
                            planes * plane_length,
                        ),
                        &mut scratch.patches[0],
                    );
                }
            }
        }
    }
}

/// Sets the velocities of one block from the nodes, with each column times its scale. They start at
/// the row `first` of the whole vector.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub(super) fn gather<S: Columns>(
    geometry: &Geometry,
    (nodes, scale): (&[Single], Single),
    (quartets, first): (&[Quartet], u32),
    velocities: &mut [Row<S>],
    scratch: &mut Scratch,
) {
    let registers = registers!();
    velocities.fill([S::ZERO; 3]);
    let (plane_length, planes) = (geometry.grid.plane(), Grid::planes::<S>());
    for quartet in quartets {
        let (rings, starts) = (
            &geometry.surfaces[quartet.species],
            quartet.first_rows.map(|row| row - first),
        );
        let (rows, at_points) = (
            rows_up_to(rings[0].order),
            at_least(&mut scratch.at_points, points(rings)),
        );
        for pass in passes::<S>(quartet) {
            for (slot, sphere, plane) in slots::<S>(quartet, pass) {
                for ring in rings {
                    let values = &mut at_points[ring.all_points()];
                    Patch::new(geometry, &geometry.places[sphere as usize], ring, scale).gather(
                        (&nodes[plane * plane_length..], planes * plane_length),
                        &mut scratch.patches[1],
                        #[inline(always)]
                        |point, velocity| values[point][slot % 4] = velocity,
                    );
                }
            }
            let modes: &mut [Row] = if S::IS_NARROW {
                let modes = at_least(&mut scratch.modes, rows);
                modes.fill(ZERO_ROW);
                modes
            } else {
                cast_slice_mut(&mut velocities[starts[pass] as usize..][..rows])
            };
            for ring in rings {
                let on_ring = at_least(&mut scratch.on_ring, ring.points.len());
                for (velocity, &values) in on_ring.iter_mut().zip(&at_points[ring.all_points()]) {
                    let [x, y, z, _] = if S::IS_NARROW {
                        interleaved(registers, values)
                    } else {
                        values
                    };
                    *velocity = [x, y, z];
                }
                ring.add_projection(registers, on_ring, &mut scratch.series, modes);
            }
            if S::IS_NARROW {
                add_unpacked(
                    registers,
                    &mut scratch.modes[..rows],
                    &starts[..quartet.count],
                    velocities,
                );
            }
        }
    }
}
