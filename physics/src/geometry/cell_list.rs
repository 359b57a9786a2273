//! Finding close pairs over all periodic images, with a cell list.

use std::array::from_fn;

use super::bins::Bins;
use super::cell::Cell;
use super::vector::{block, dot, minus, norm, plus, times};

/// In smaller packings, searching apart for the large spheres saves nothing worth having.
const SPLIT_ABOVE: usize = 4200;

/// Calls `visit(i, j, xⱼ − xᵢ)`, with i ≤ j, once for every pair closer than `reach(aᵢ, aⱼ)`.
/// All periodic images count, a sphere's own too (n and −n once). `reach` must be symmetric, and
/// must not fall as a radius rises. The positions must lie in the cell.
pub(crate) fn for_each_within(
    cell: &Cell,
    positions: &[[f64; 3]],
    radii: &[f64],
    reach: impl Fn(f64, f64) -> f64,
    mut visit: impl FnMut(usize, usize, [f64; 3]),
) {
    let reduced = cell.reduced();
    let rewrapped: Vec<[f64; 3]>;
    let positions = if reduced == *cell {
        positions
    } else {
        rewrapped = positions.iter().map(|&x| reduced.wrap(x)).collect();
        &rewrapped
    };
    let mut test = |one: &Sphere, other: &Sphere, shift: [f64; 3]| {
        let r = plus(minus(other.position, one.position), shift);
        let limit = reach(one.radius, other.radius);
        let (i, j) = (one.index, other.index);
        if dot(r, r) >= limit * limit {
        } else if i <= j {
            visit(i, j, r);
        } else {
            visit(j, i, times(r, -1.0));
        }
    };
    let sphere = |index: usize| Sphere {
        index,
        position: positions[index],
        radius: radii[index],
    };
    let smallest = radii.iter().copied().fold(f64::INFINITY, f64::min);
    let mut members: Vec<usize> = (0..radii.len()).collect();
    loop {
        let grid = Grid::new(&reduced, members.iter().map(|&i| sphere(i)));
        let largest = members.iter().map(|&i| radii[i]).fold(0.0, f64::max);
        let offsets = grid.shape.offsets(reach(largest, largest));
        if members.len() <= SPLIT_ABOVE
            || reach(largest, largest) <= 2.0 * reach(smallest, smallest)
        {
            return grid.all_pairs(offsets, test);
        }
        // A few large spheres would make every small one search as far as they must.
        let is_large = |radius: f64| radius > largest / 2.0;
        for &i in members.iter().filter(|&&i| is_large(radii[i])) {
            let (one, home) = (sphere(i), grid.shape.place(positions[i]));
            for &offset in &offsets {
                let (others, shift) = grid.at(home, offset);
                let is_ours = |other: &&Sphere| {
                    !is_large(other.radius) || (other.index, offset) > (i, [0; 3])
                };
                (others.iter().filter(is_ours)).for_each(|other| test(&one, other, shift));
            }
        }
        members.retain(|&i| !is_large(radii[i]));
    }
}

/// A copy in its bin, so that the search reads memory in order.
#[derive(Clone, Copy, Default)]
struct Sphere {
    index: usize,
    position: [f64; 3],
    radius: f64,
}

/// How a cell is cut into bins, which are small copies of it.
struct Shape {
    sides: [i32; 3],
    /// Of the faces.
    normals: [[f64; 3]; 3],
    /// Between a bin's opposite faces.
    widths: [f64; 3],
}

impl Shape {
    fn new(cell: &Cell, spheres: usize) -> Self {
        // About four spheres to a bin: with fewer, the walk over bins costs more than it saves.
        let per_edge = libm::cbrt(spheres as f64 / 4.0);
        let widths = cell.widths();
        let mut sides =
            widths.map(|width| (per_edge * (width / cell.edge())).clamp(1.0, 1e4) as i32);
        // A cell that is thinner than a bin leaves too many along its other axes.
        while sides.map(i64::from).iter().product::<i64>() > spheres.max(1) as i64 {
            sides = sides.map(|side| (side + 1) / 2);
        }
        Self {
            sides,
            normals: cell.reciprocal().map(|b| b.map(|x| x / norm(b))),
            widths: from_fn(|k| widths[k] / f64::from(sides[k])),
        }
    }

    fn place(&self, x: [f64; 3]) -> [i32; 3] {
        from_fn(|k| ((dot(self.normals[k], x) / self.widths[k]) as i32).clamp(0, self.sides[k] - 1))
    }

    /// The offsets to every bin that may hold a point within reach.
    fn offsets(&self, reach: f64) -> Vec<[i32; 3]> {
        let range = self.widths.map(|width| (reach / width).ceil() as i32);
        let [a, b, c] = self.normals;
        // The distances along the normals make up the whole only if those are at right angles.
        let slant = 1.0 + dot(a, b).abs() + dot(b, c).abs() + dot(c, a).abs();
        let in_reach = |offset: &[i32; 3]| {
            let between = from_fn(|k| f64::from((offset[k].abs() - 1).max(0)) * self.widths[k]);
            dot(between, between) <= slant * reach * reach
        };
        block(range.map(|n| -n), range).filter(in_reach).collect()
    }
}

/// Spheres sorted into bins.
struct Grid<'a> {
    cell: &'a Cell,
    shape: Shape,
    bins: Bins<Sphere>,
}

impl<'a> Grid<'a> {
    fn new(cell: &'a Cell, spheres: impl ExactSizeIterator<Item = Sphere> + Clone) -> Self {
        let shape = Shape::new(cell, spheres.len());
        let placed = spheres.map(|sphere| (shape.place(sphere.position), sphere));
        let bins = Bins::of(shape.sides, placed);
        Self { cell, shape, bins }
    }

    /// The spheres of the bin at this offset, and the shift to that image of them.
    #[inline(always)]
    fn at(&self, home: [i32; 3], offset: [i32; 3]) -> (&[Sphere], [f64; 3]) {
        let (spheres, image) = self.bins.at(from_fn(|k| home[k] + offset[k]));
        (spheres, self.cell.cartesian(image.map(f64::from)))
    }

    fn all_pairs(
        &self,
        mut offsets: Vec<[i32; 3]>,
        mut test: impl FnMut(&Sphere, &Sphere, [f64; 3]),
    ) {
        offsets.retain(|offset| *offset >= [0; 3]);
        for home in block([0; 3], self.shape.sides.map(|side| side - 1)) {
            let (own, _) = self.bins.at(home);
            for &offset in offsets.iter().take_while(|_| !own.is_empty()) {
                let (others, shift) = self.at(home, offset);
                for (rank, one) in own.iter().enumerate() {
                    let first = if offset == [0; 3] { rank + 1 } else { 0 };
                    others[first..]
                        .iter()
                        .for_each(|other| test(one, other, shift));
                }
            }
        }
    }
}
