//! From the points of one ring to one plane of nodes, and back.
//!
//! A ring lies in a plane of the mesh. So its points are spread in two dimensions, onto a patch,
//! and the patch is then added to five layers.

use std::cell::Cell;
use std::ops::Range;

use super::geometry::{Geometry, Place};
use super::surface::Ring;
use super::window::WIDTH;
use crate::numerics::columns::{COLUMNS, Numbers, Single};
use crate::numerics::parallel::at_least;

/// Where one ring falls.
pub(super) struct Patch<'a> {
    geometry: &'a Geometry,
    ring: &'a Ring,
    /// The five layers, and their weights times each column's scale.
    layers: [usize; WIDTH],
    depth: [Single; WIDTH],
    /// The patch's first node along x and y, and its size.
    corner: [usize; 2],
    extent: [usize; 2],
    /// From that node to the ring's centre.
    centre: [f32; 2],
    radius: f32,
}

/// Sixteen points: the first node of each in the patch, and its weights along x and y.
struct Stamps {
    first: Single,
    across: [Single; WIDTH],
    down: [Single; WIDTH],
}

#[inline(always)]
fn wrapped(node: i32, size: usize) -> usize {
    match usize::try_from(node) {
        Ok(inside) if inside < size => inside,
        _ => node.rem_euclid(size as i32) as usize,
    }
}

#[inline(always)]
fn next(node: usize, size: usize) -> usize {
    if node + 1 == size { 0 } else { node + 1 }
}

impl<'a> Patch<'a> {
    #[inline(always)]
    pub(super) fn new(
        geometry: &'a Geometry,
        place: &Place,
        ring: &'a Ring,
        scale: Single,
    ) -> Self {
        let (sizes, z) = (geometry.grid.sizes, place.radius * ring.z);
        let mut patch = Self {
            geometry,
            ring,
            layers: [0; WIDTH],
            depth: [scale; WIDTH],
            corner: [0; 2],
            extent: [0; 2],
            centre: [0.0; 2],
            radius: place.radius * ring.radius,
        };
        let (first, weights) = geometry
            .window
            .at(place.offset[2] + z * geometry.to_mesh[2][2]);
        // The modes are scaled by the root of the radius.
        let (mut layer, weights) = (
            wrapped(place.node[2] + first, sizes[2]),
            weights * place.radius.sqrt(),
        );
        for k in 0..WIDTH {
            (patch.layers[k], patch.depth[k]) = (layer, scale * weights[k]);
            layer = next(layer, sizes[2]);
        }
        for axis in 0..2 {
            let [x, y, up] = geometry.to_mesh[axis];
            let (centre, reach) = (
                place.offset[axis] + z * up,
                patch.radius * (x * x + y * y).sqrt() + 1e-3,
            );
            let first_node = |x: f32| (x - WIDTH as f32 / 2.0).floor() + 1.0;
            let low = first_node(centre - reach);
            patch.centre[axis] = centre - low;
            patch.extent[axis] = (first_node(centre + reach) - low) as usize + WIDTH;
            patch.corner[axis] = wrapped(place.node[axis] + low as i32, sizes[axis]);
        }
        patch
    }

    #[inline(always)]
    fn stamps(&self, [cos, sin]: [Single; 2]) -> Stamps {
        let mut along = [(Single::ZERO, [Single::ZERO; WIDTH]); 2];
        for axis in 0..2 {
            let [x, y, _] = self.geometry.to_mesh[axis];
            let mut place = Single::splat(self.centre[axis]);
            place.add_scaled(self.radius * x, cos);
            place.add_scaled(self.radius * y, sin);
            along[axis] = self.geometry.window.at_each(place);
        }
        Stamps {
            first: along[0].0 + along[1].0 * self.extent[0] as f32,
            across: along[0].1,
            down: along[1].1,
        }
    }

    /// Calls `visit(values, first node)` for each run of the patch that is unbroken in a plane.
    #[inline(always)]
    fn for_each_run(&self, values: &mut [Single], mut visit: impl FnMut(&mut [Single], usize)) {
        let (grid, [width, height], mut y) = (self.geometry.grid, self.extent, self.corner[1]);
        if self.corner[0] + width <= grid.sizes[0] {
            for line in values.chunks_exact_mut(width) {
                visit(line, y * grid.line + self.corner[0]);
                y = next(y, grid.sizes[1]);
            }
            return;
        }
        for line in 0..height {
            let (mut x, mut done) = (self.corner[0], 0);
            while done < width {
                let length = (width - done).min(grid.sizes[0] - x);
                visit(
                    &mut values[line * width + done..][..length],
                    y * grid.line + x,
                );
                (x, done) = (0, done + length);
            }
            y = next(y, grid.sizes[1]);
        }
    }

    /// Adds `force(point)` to the nodes of one plane in a slab of layers, which are `stride` apart.
    /// The scratch holds zeros, before and after.
    #[inline(always)]
    pub(super) fn spread(
        &self,
        force: impl Fn(usize) -> Single,
        (nodes, slab, stride): (&mut [Single], &Range<usize>, usize),
        scratch: &mut Vec<Single>,
    ) {
        let (mut starts, mut depth, mut inside) = ([0; WIDTH], self.depth, 0);
        for k in 0..WIDTH {
            if slab.contains(&self.layers[k]) {
                (starts[inside], depth[inside]) =
                    ((self.layers[k] - slab.start) * stride, self.depth[k]);
                inside += 1;
            }
        }
        if inside == 0 {
            return;
        }
        let (width, values) = (
            self.extent[0],
            at_least(scratch, self.extent[0] * self.extent[1]),
        );
        for (chunk, &azimuths) in self.ring.azimuths.iter().enumerate() {
            let stamps = self.stamps(azimuths);
            for lane in 0..(self.ring.points.len() - chunk * COLUMNS).min(COLUMNS) {
                let (force, first) = (
                    force(chunk * COLUMNS + lane),
                    stamps.first[lane] as u32 as usize,
                );
                let mut line = [force; WIDTH];
                for x in 0..WIDTH {
                    line[x] = force * stamps.across[x][lane];
                }
                for y in 0..WIDTH {
                    let nodes = &mut values[first + y * width..][..WIDTH];
                    for x in 0..WIDTH {
                        nodes[x].add_scaled(stamps.down[y][lane], line[x]);
                    }
                }
            }
        }
        // In a very coarse mesh, two of the layers may be one.
        let nodes = Cell::from_mut(nodes).as_slice_of_cells();
        if inside == WIDTH {
            return self.add_to_layers::<WIDTH, true>(values, nodes, &starts, &depth);
        }
        for k in 1..inside {
            self.add_to_layers::<1, false>(values, nodes, &starts[k - 1..], &depth[k - 1..]);
        }
        self.add_to_layers::<1, true>(values, nodes, &starts[inside - 1..], &depth[inside - 1..]);
    }

    /// Adds the values to the first so many of these layers, and may leave zeros.
    #[inline(always)]
    fn add_to_layers<const LAYERS: usize, const CLEARS: bool>(
        &self,
        values: &mut [Single],
        nodes: &[Cell<Single>],
        starts: &[usize],
        depth: &[Single],
    ) {
        let (length, mut planes, mut weights) = (
            self.geometry.grid.plane(),
            [nodes; LAYERS],
            [Single::ZERO; LAYERS],
        );
        for k in 0..LAYERS {
            (planes[k], weights[k]) = (&nodes[starts[k]..][..length], depth[k]);
        }
        self.for_each_run(
            values,
            #[inline(always)]
            |values, first| {
                for (node, value) in (first..length).zip(values) {
                    let value = if CLEARS {
                        std::mem::replace(value, Single::ZERO)
                    } else {
                        *value
                    };
                    for k in 0..LAYERS {
                        planes[k][node].set(planes[k][node].get().plus_product(weights[k], value));
                    }
                }
            },
        );
    }

    /// Calls `keep(point, velocity)` with the values in one plane, whose layers are `stride` apart.
    #[inline(always)]
    pub(super) fn gather(
        &self,
        (nodes, stride): (&[Single], usize),
        scratch: &mut Vec<Single>,
        mut keep: impl FnMut(usize, Single),
    ) {
        let (width, values) = (
            self.extent[0],
            at_least(scratch, self.extent[0] * self.extent[1]),
        );
        let (length, mut planes, depth) = (self.geometry.grid.plane(), [nodes; WIDTH], self.depth);
        for k in 0..WIDTH {
            planes[k] = &nodes[self.layers[k] * stride..][..length];
        }
        self.for_each_run(
            values,
            #[inline(always)]
            |values, first| {
                for (node, value) in (first..length).zip(values) {
                    *value = planes[0][node] * depth[0];
                    for k in 1..WIDTH {
                        *value = value.plus_product(depth[k], planes[k][node]);
                    }
                }
            },
        );
        for (chunk, &azimuths) in self.ring.azimuths.iter().enumerate() {
            let stamps = self.stamps(azimuths);
            for lane in 0..(self.ring.points.len() - chunk * COLUMNS).min(COLUMNS) {
                let (first, mut line) = (stamps.first[lane] as u32 as usize, [Single::ZERO; WIDTH]);
                for y in 0..WIDTH {
                    let nodes = &values[first + y * width..][..WIDTH];
                    for x in 0..WIDTH {
                        line[x].add_scaled(stamps.down[y][lane], nodes[x]);
                    }
                }
                let mut sum = line[0] * stamps.across[0][lane];
                for x in 1..WIDTH {
                    sum.add_scaled(stamps.across[x][lane], line[x]);
                }
                keep(chunk * COLUMNS + lane, sum);
            }
        }
    }
}
