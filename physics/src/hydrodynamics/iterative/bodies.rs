//! The spheres as the iterative solver wants them, and where their modes stand in a vector.

use std::ops::Range;

use crate::Cell;
use crate::geometry::vector::{combine, dot, morton_key};
use crate::hydrodynamics::modes::ModeSet;
use crate::numerics::columns::{Double, Row, Single, ZERO_ROW};
use crate::system::spheres::{Sphere, Spheres};

/// U and then Ω of one sphere, or the force and the torque on it, scaled so that a lone sphere's
/// are equal.
pub(super) type Rigid<T = Double> = [T; 6];

/// The rows of degree 1 hold z, x and y.
const AXIS_ROWS: [usize; 3] = [1, 2, 0];

/// Neighbours are close in memory, and two edges of the cell lie in the xy plane.
pub(super) struct Bodies {
    pub cell: Cell,
    /// The present axes, in the packing's.
    axes: [[f64; 3]; 3],
    pub all: Vec<Sphere>,
    /// Where each stands in [`Spheres::all`].
    pub slots: Vec<usize>,
    /// The members of each species.
    pub species: Vec<Vec<usize>>,
    /// Runs of spheres that are one task each. They do not depend on the number of threads, so
    /// neither does the order of any sum.
    pub blocks: Vec<Range<usize>>,
}

impl Bodies {
    pub(super) fn new(spheres: &Spheres) -> Self {
        let reduced = spheres.cell.reduced();
        let axes = reduced.upright_axes();
        let turn = |vector: [f64; 3]| axes.map(|axis| dot(axis, vector));
        let cell = Cell::new(reduced.vectors().map(turn));
        let place = |sphere: &Sphere| cell.wrap(turn(sphere.position));
        let (widths, count) = (cell.widths(), spheres.all.len());
        let longest = widths.into_iter().fold(0.0, f64::max);
        let mut slots: Vec<usize> = (0..count).collect();
        slots.sort_by_cached_key(|&slot| {
            let fractions = cell.fractional(place(&spheres.all[slot]));
            morton_key([0, 1, 2].map(|k| fractions[k] * widths[k] / longest))
        });
        let all: Vec<Sphere> = (slots.iter().map(|&slot| spheres.all[slot]))
            .map(|sphere| Sphere {
                position: place(&sphere),
                ..sphere
            })
            .collect();
        let members = |species| (0..count).filter(|&i| all[i].species == species).collect();
        let size = (count / 256).max(32);
        Self {
            species: (0..spheres.species.len()).map(members).collect(),
            blocks: (0..count)
                .step_by(size)
                .map(|start| start..count.min(start + size))
                .collect(),
            cell,
            axes,
            all,
            slots,
        }
    }

    /// A vector of the packing, in the present axes.
    pub(super) fn turned(&self, vector: [f64; 3]) -> [f64; 3] {
        self.axes.map(|axis| dot(axis, vector))
    }

    /// The reverse.
    pub(super) fn turned_back(&self, vector: [f64; 3]) -> [f64; 3] {
        combine(vector, &self.axes)
    }

    pub(super) fn largest_radius(&self, species: usize) -> f64 {
        let radii = self.species[species].iter().map(|&i| self.all[i].radius);
        radii.fold(0.0, f64::max)
    }

    /// Every pair within reach, with the vector from the first sphere to the second.
    pub(super) fn for_each_pair(
        &self,
        reach: impl Fn(f64, f64) -> f64,
        visit: impl FnMut(usize, usize, [f64; 3]),
    ) {
        let (positions, radii): (Vec<_>, Vec<_>) = self
            .all
            .iter()
            .map(|one| (one.position, one.radius))
            .unzip();
        crate::geometry::cell_list::for_each_within(&self.cell, &positions, &radii, reach, visit);
    }
}

/// A vector holds each sphere's modes by degree n, as rows of W, X and V. Within a degree, those of
/// cos mφ for m = 0 to n come first, and then those of sin mφ from m = 1.
pub(super) struct Layout {
    /// The highest degree of each species.
    pub orders: Vec<usize>,
    /// Each sphere's first row, and then the length.
    starts: Vec<usize>,
}

/// The rows of a sphere that has every degree up to this one.
pub(super) const fn rows_up_to(order: usize) -> usize {
    order * (order + 2)
}

/// The rows of cos mφ and of sin mφ.
#[inline(always)]
pub(super) const fn rows_of(n: usize, m: usize) -> [usize; 2] {
    [n * n - 1 + m, n * n - 1 + n + m]
}

/// The row of the harmonic with this signed m, which is negative for a sine.
pub(super) fn row_of(n: usize, m: i32) -> usize {
    rows_of(n, m.unsigned_abs() as usize)[usize::from(m < 0)]
}

impl Layout {
    pub(super) fn new(bodies: &Bodies, orders: Vec<usize>) -> Self {
        let mut starts = vec![0];
        for sphere in &bodies.all {
            starts.push(starts[starts.len() - 1] + rows_up_to(orders[sphere.species]));
        }
        Self { orders, starts }
    }

    pub(super) fn zeros(&self) -> Vec<Row> {
        vec![ZERO_ROW; self.starts[self.starts.len() - 1]]
    }

    #[inline(always)]
    pub(super) fn rows(&self, sphere: usize) -> Range<usize> {
        self.starts[sphere]..self.starts[sphere + 1]
    }

    pub(super) fn span(&self, spheres: &Range<usize>) -> Range<usize> {
        self.starts[spheres.start]..self.starts[spheres.end]
    }

    /// A vector cut into the blocks of spheres.
    pub(super) fn split<'a>(
        &self,
        bodies: &Bodies,
        mut vector: &'a mut [Row],
    ) -> Vec<(Range<usize>, &'a mut [Row])> {
        let cut = |block: &Range<usize>| {
            let part = vector.split_off_mut(..self.span(block).len());
            (block.clone(), part.expect("the vector has this layout"))
        };
        bodies.blocks.iter().map(cut).collect()
    }

    /// The W₁ and X₁ of a sphere.
    pub(super) fn rigid(&self, vector: &[Row], sphere: usize) -> Rigid {
        let rows = &vector[self.starts[sphere]..];
        std::array::from_fn(|k| rows[AXIS_ROWS[k % 3]][k / 3].double())
    }

    pub(super) fn set_rigid(&self, vector: &mut [Row], sphere: usize, values: Rigid) {
        let rows = &mut vector[self.starts[sphere]..];
        for (k, value) in values.into_iter().enumerate() {
            rows[AXIS_ROWS[k % 3]][k / 3] = value.single();
        }
    }

    pub(super) fn add_rigid(&self, vector: &mut [Row], values: &[Rigid]) {
        for (values, &start) in values.iter().zip(&self.starts) {
            for (k, value) in values.iter().enumerate() {
                vector[start + AXIS_ROWS[k % 3]][k / 3] += value.single();
            }
        }
    }
}

/// For each species, 1 in the modes that a column's model has and 0 in the others.
pub(super) struct Masks(pub Vec<Vec<Row>>);

impl Masks {
    pub(super) fn new<'a>(layout: &Layout, model_of: impl Fn(usize) -> &'a [ModeSet]) -> Self {
        let mask = |(species, &order): (usize, &usize)| {
            let has = |set: ModeSet, family: usize, n| f32::from(n <= set.degrees()[family]);
            let row = |n| {
                [0, 1, 2].map(|family| Single::from_fn(|k| has(model_of(k)[species], family, n)))
            };
            (1..=order)
                .flat_map(|n| std::iter::repeat_n(row(n), 2 * n + 1))
                .collect()
        };
        Self(layout.orders.iter().enumerate().map(mask).collect())
    }

    pub(super) fn apply(&self, bodies: &Bodies, vector: &mut [Row]) {
        let masks = bodies.all.iter().flat_map(|sphere| &self.0[sphere.species]);
        for (row, mask) in vector.iter_mut().zip(masks) {
            *row = [0, 1, 2].map(|family| row[family] * mask[family]);
        }
    }
}
