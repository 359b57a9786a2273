//! Who can collide with whom.
//!
//! Each sphere stays inside a fixed shell, a little wider than itself, until it is given a new
//! one. Only spheres whose shells overlap can meet. A list names the periodic image of each
//! neighbour, so a box of any size works, and a sphere may neighbour several images of another.

use std::array::from_fn;

use crate::Mixture;
use crate::geometry::bins::Bins;
use crate::geometry::memory::{collect_on_huge_pages, prefetch, prefetch_all};
use crate::geometry::rows::Rows;
use crate::geometry::vector::{cube, dot, minus, morton_key, plus, times};

/// The images run from −2 to 2 on each axis, which covers shells up to one edge in radius.
const IMAGES: u8 = 125;
/// A list has room for so many at first. Equal spheres have about 12 neighbours.
const LIST_CAPACITY: usize = 20;

/// Packed, so that a usual list is as long as a cache line.
#[derive(Clone, Copy, Default)]
#[repr(C, packed)]
pub(super) struct Neighbour {
    sphere: u32,
    image: u8,
}

impl Neighbour {
    pub(super) fn sphere(self) -> usize {
        self.sphere as usize
    }
}

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Shell {
    centre: [f64; 3],
    sphere: u32,
    species: u32,
}

/// The shells of one species. Each species has bins of its own size, so that a few large spheres
/// do not coarsen the search among the small ones.
struct Grid {
    shell_radius: f64,
    bins: Bins<Shell>,
}

impl Grid {
    /// The first and the last of the bins that may hold a shell which overlaps this one.
    fn around(&self, centre: [f64; 3], shell_radius: f64, edge: f64) -> [[i32; 3]; 2] {
        let (reach, [side, ..]) = (shell_radius + self.shell_radius, self.bins.sides());
        let bins_per_length = f64::from(side) / edge;
        // Counting from image −2 keeps every number positive, so a cast rounds down.
        let bin_at = |x: f64| ((x + 2.0 * edge) * bins_per_length) as i32 - 2 * side;
        [
            from_fn(|k| bin_at(centre[k] - reach)),
            from_fn(|k| bin_at(centre[k] + reach)),
        ]
    }
}

pub(super) struct Neighbours {
    edge: f64,
    shifts: Vec<[f64; 3]>,
    grids: Vec<Grid>,
    shells: Vec<Shell>,
    lists: Rows<Neighbour>,
    /// Room for one new list.
    scratch: Vec<Neighbour>,
}

impl Neighbours {
    /// Lists without any shell yet; see [`Self::place`]. The spheres run from the smallest up.
    pub(super) fn new(mixture: &Mixture, species: &[usize], radii: &[f64]) -> Self {
        let edge = mixture.box_edge();
        // A thicker skin lasts longer and lists more neighbours. The best follows the free volume.
        let room = (1.0 - mixture.phi() / 0.7).max(0.05) / mixture.particles() as f64;
        let skin = (0.34 * edge * libm::cbrt(room)).min(edge / 4.0);
        let grid = |(own, &count): (usize, &usize)| {
            let largest = radii[species.partition_point(|&other| other <= own) - 1];
            let shell_radius = largest + skin;
            let side = (edge / (2.0 * shell_radius)).min(libm::cbrt(count as f64 / 2.0));
            let bins = Bins::new([(side as i32).max(1); 3], count);
            Grid { shell_radius, bins }
        };
        let shell = |(sphere, &species): (usize, &usize)| Shell {
            centre: [0.0; 3],
            sphere: sphere as u32,
            species: species as u32,
        };
        let shift = |image: [i32; 3]| image.map(|n| f64::from(n) * edge);
        Self {
            edge,
            shifts: cube(-2, 2).map(shift).collect(),
            grids: mixture.counts().iter().enumerate().map(grid).collect(),
            shells: collect_on_huge_pages(species.iter().enumerate().map(shell)),
            lists: Rows::new(species.iter().map(|_| LIST_CAPACITY)),
            scratch: Vec::new(),
        }
    }

    /// Numbers the spheres along a space-filling curve, so that neighbours lie close in memory.
    /// Every list keeps its order. Returns the new number of each sphere.
    pub(super) fn renumber(&mut self) -> Vec<u32> {
        let per_edge = self.edge.recip();
        (self.shells).sort_by_cached_key(|shell| morton_key(times(shell.centre, per_edge)));
        let mut numbers = vec![0; self.shells.len()];
        let mut lists = Rows::new(numbers.iter().map(|_| LIST_CAPACITY));
        for (new, shell) in self.shells.iter_mut().enumerate() {
            let old = std::mem::replace(&mut shell.sphere, new as u32) as usize;
            numbers[old] = new as u32;
            (self.lists.get(old).iter()).for_each(|&with| lists.push(new, with));
        }
        lists.change_all(|with| with.sphere = numbers[with.sphere()]);
        self.lists = lists;
        for grid in &mut self.grids {
            (grid.bins).change_all(|shell| shell.sphere = numbers[shell.sphere as usize]);
        }
        numbers
    }

    pub(super) fn edge(&self) -> f64 {
        self.edge
    }

    pub(super) fn of(&self, sphere: usize) -> &[Neighbour] {
        self.lists.get(sphere)
    }

    /// What to add to a neighbour's position to get the image that is meant.
    pub(super) fn shift(&self, neighbour: Neighbour) -> [f64; 3] {
        self.shifts[neighbour.image as usize]
    }

    /// The centre and the radius of a sphere's shell.
    pub(super) fn shell(&self, sphere: usize) -> ([f64; 3], f64) {
        let shell = &self.shells[sphere];
        (
            shell.centre,
            self.grids[shell.species as usize].shell_radius,
        )
    }

    /// Starts to load a sphere's shell, and the place of its list.
    pub(super) fn prefetch(&self, sphere: usize) {
        prefetch(&self.shells[sphere]);
        self.lists.prefetch_place(sphere);
    }

    /// Starts to load the places of the lists and bins that [`Self::place`] will visit.
    pub(super) fn prefetch_places(&self, sphere: usize, centre: [f64; 3]) {
        (self.of(sphere).iter()).for_each(|with| self.lists.prefetch_place(with.sphere()));
        for grid in &self.grids {
            (grid.bins).prefetch_places(grid.around(centre, self.shell(sphere).1, self.edge));
        }
    }

    /// Starts to load those lists and bins themselves.
    pub(super) fn prefetch_lists(&self, sphere: usize, centre: [f64; 3]) {
        (self.of(sphere).iter()).for_each(|with| prefetch_all(self.of(with.sphere())));
        for grid in &self.grids {
            let around = grid.around(centre, self.shell(sphere).1, self.edge);
            (grid.bins).for_each_between(around, |shells, _| prefetch_all(shells));
        }
    }

    /// Centres a sphere's shell on a point inside the box, and updates every list. `prefetch_state`
    /// gets each neighbour as soon as it is found.
    pub(super) fn place(
        &mut self,
        sphere: usize,
        centre: [f64; 3],
        prefetch_state: impl Fn(usize),
    ) {
        let (old, (_, shell_radius)) = (self.shells[sphere], self.shell(sphere));
        let mut list = std::mem::take(&mut self.scratch);
        let bins = &mut self.grids[old.species as usize].bins;
        bins.remove(bins.in_cube(old.centre, self.edge), |shell| {
            shell.sphere == old.sphere
        });
        // Searching first leaves out the sphere's own images, which move with it and never hit it.
        for grid in &self.grids {
            self.search(grid, centre, shell_radius, &mut list);
        }
        for with in &list {
            self.lists.prefetch_place(with.sphere());
            prefetch_state(with.sphere());
        }
        for place in 0..self.of(sphere).len() {
            let with = self.of(sphere)[place];
            (self.lists).swap_remove(with.sphere(), |other| other.sphere() == sphere);
        }
        self.shells[sphere].centre = centre;
        let bins = &mut self.grids[old.species as usize].bins;
        bins.push(bins.in_cube(centre, self.edge), self.shells[sphere]);
        self.lists.clear(sphere);
        for with in list.drain(..) {
            let back = Neighbour {
                sphere: old.sphere,
                image: IMAGES - 1 - with.image,
            };
            self.lists.push(with.sphere(), back);
            self.lists.push(sphere, with);
        }
        self.scratch = list;
    }

    /// Whether a sphere at the centre of its shell overlaps another at the centre of its own.
    pub(super) fn is_crowded(&self, sphere: usize, radius: impl Fn(usize) -> f64) -> bool {
        self.of(sphere).iter().any(|&neighbour| {
            let (other, shift) = (neighbour.sphere(), self.shift(neighbour));
            let r = minus(
                plus(self.shells[other].centre, shift),
                self.shells[sphere].centre,
            );
            let contact = radius(sphere) + radius(other);
            dot(r, r) <= contact * contact
        })
    }

    /// Adds the members of a grid, in any image, whose shells overlap this one.
    fn search(&self, grid: &Grid, centre: [f64; 3], shell_radius: f64, found: &mut Vec<Neighbour>) {
        let reach = shell_radius + grid.shell_radius;
        let (mut hits, mut count) = ([Neighbour::default(); 32], 0);
        let around = grid.around(centre, shell_radius, self.edge);
        grid.bins.for_each_between(around, |shells, [x, y, z]| {
            let image = (((x + 2) * 5 + y + 2) * 5 + z + 2) as u8;
            let from = minus(centre, self.shifts[image as usize]);
            for &Shell { centre, sphere, .. } in shells {
                let r = minus(centre, from);
                // Overwriting a miss is faster than a branch that cannot be predicted.
                hits[count] = Neighbour { sphere, image };
                count += usize::from(dot(r, r) < reach * reach);
                if count == hits.len() {
                    found.extend_from_slice(&hits);
                    count = 0;
                }
            }
        });
        found.extend_from_slice(&hits[..count]);
    }
}
