//! The direct energy of a sphere with its neighbours, which a cell list finds.

use super::potential::Potential;
use crate::geometry::bins::Bins;
use crate::geometry::vector::{cube, dot};

#[derive(Clone, Copy, Default)]
pub(super) struct Sphere {
    pub id: usize,
    pub position: [f64; 3],
    pub radius: f64,
    pub charge: f64,
}

pub(super) struct NearEnergy<'a> {
    potential: &'a Potential,
    edge: f64,
    /// The steps from a bin to those that it can reach.
    offsets: Vec<[i32; 3]>,
    bins: Bins<Sphere>,
    /// The neighbours in one bin: their place in it, and the square of their distance.
    found: Vec<(usize, f64)>,
}

impl<'a> NearEnergy<'a> {
    /// For an empty box that will hold so many spheres.
    pub(super) fn new(potential: &'a Potential, edge: f64, particles: usize) -> Self {
        let (side, reach) = match (edge / potential.cutoff).min(libm::cbrt(particles as f64)) {
            // Three bins to a side would all be neighbours.
            ..4.0 => (1, 0),
            side => (side as i32, 1),
        };
        Self {
            potential,
            edge,
            offsets: cube(-reach, reach).collect(),
            bins: Bins::new([side; 3], particles),
            found: vec![(0, 0.0); particles + 1],
        }
    }

    pub(super) fn insert(&mut self, sphere: Sphere) {
        let bin = self.bins.in_cube(sphere.position, self.edge);
        self.bins.push(bin, sphere);
    }

    pub(super) fn remove(&mut self, sphere: &Sphere) {
        let bin = self.bins.in_cube(sphere.position, self.edge);
        self.bins.swap_remove(bin, |member| member.id == sphere.id);
    }

    /// With every sphere in the box but itself. None if it overlaps one.
    pub(super) fn of(&mut self, sphere: &Sphere) -> Option<f64> {
        let (home, edge) = (self.bins.in_cube(sphere.position, self.edge), self.edge);
        let (limit, mut energy) = (self.potential.cutoff * self.potential.cutoff, 0.0);
        for offset in &self.offsets {
            let (members, _) = self.bins.at([0, 1, 2].map(|k| home[k] + offset[k]));
            let mut count = 0;
            for (place, other) in members.iter().enumerate() {
                let r = [0, 1, 2].map(|k| {
                    let apart = (other.position[k] - sphere.position[k]).abs();
                    let around = edge - apart;
                    if apart < around { apart } else { around }
                });
                // Overwriting a miss is faster than a branch that cannot be predicted.
                self.found[count] = (place, dot(r, r));
                count += usize::from((dot(r, r) < limit) & (other.id != sphere.id));
            }
            for &(place, squared) in &self.found[..count] {
                let (other, distance) = (&members[place], squared.sqrt());
                let contact = sphere.radius + other.radius;
                if distance <= contact {
                    return None;
                }
                energy += other.charge * self.potential.near(distance, contact);
            }
        }
        Some(sphere.charge * energy)
    }
}
