//! Event-driven motion of hard spheres of equal mass that may grow.
//!
//! The motion is chaotic, so one rounding difference gives another packing. Only operations that
//! IEEE 754 rounds exactly appear here, in a fixed order.

use std::array::from_fn;

use super::lookahead::{self, Lookahead};
use super::neighbours::{Neighbour, Neighbours};
use super::queue::EventQueue;
use super::sphere::{Event, Sphere};
use crate::Mixture;
use crate::geometry::memory::{collect_on_huge_pages, prefetch};
use crate::geometry::vector::{dot, minus, plus, times, wrap};

/// Added from the largest down, spheres at this volume fraction exclude at most 8φ < 1 of the
/// box from the next one, so there is always room.
const STARTING_PHI: f64 = 0.12;
/// Growth heats the spheres. They are cooled when their energy is this factor above its target,
/// to as far below it.
const ENERGY_BAND: f64 = 1.05;

pub(super) struct Dynamics {
    edge: f64,
    /// In the order of [`Neighbours::renumber`].
    spheres: Vec<Sphere>,
    /// Their indices by rank. Whatever depends on an order follows this one.
    by_rank: Vec<u32>,
    neighbours: Neighbours,
    events: Vec<Event>,
    queue: EventQueue,
    lookahead: Lookahead,
    /// The time since the last [`Self::restart`], which keeps it small and precise.
    now: f64,
    /// At time t every radius is `scale + rate·t` times its final value.
    scale: f64,
    rate: f64,
    /// Σv².
    energy: f64,
}

impl Dynamics {
    /// Adds the spheres one by one at random places, shrunk to fit easily, with random
    /// velocities at kT = 1. They then grow at `rate`. `uniform` draws from [0, 1).
    pub(super) fn new(
        mixture: &Mixture,
        (species, radii): (&[usize], &[f64]),
        rate: f64,
        mut uniform: impl FnMut() -> f64,
    ) -> Self {
        let edge = mixture.box_edge();
        let scale = libm::cbrt(STARTING_PHI / mixture.phi()).min(1.0);
        let radius = |sphere: usize| radii[sphere];
        let mut neighbours = Neighbours::new(mixture, species, radii);
        for sphere in (0..species.len()).rev() {
            loop {
                neighbours.place(sphere, from_fn(|_| edge * uniform()), |_| {});
                if !neighbours.is_crowded(sphere, |sphere| scale * radius(sphere)) {
                    break;
                }
            }
        }
        let by_rank = neighbours.renumber();
        let mut ranks = vec![0; by_rank.len()];
        (by_rank.iter().zip(0..)).for_each(|(&index, rank)| ranks[index as usize] = rank);
        let velocities = random_velocities(species.len(), uniform);
        let sphere = |(index, rank): (usize, u32)| Sphere {
            origin: neighbours.shell(index).0,
            velocity: velocities[rank as usize],
            radius: radius(rank as usize),
            stamp: 0,
            rank,
        };
        let spheres = collect_on_huge_pages(ranks.into_iter().enumerate().map(sphere));
        drop(velocities);
        let mut dynamics = Self {
            edge,
            spheres,
            by_rank,
            neighbours,
            events: collect_on_huge_pages(species.iter().map(|_| Event::LeavesShell)),
            queue: EventQueue::new(species.len()),
            lookahead: Lookahead::default(),
            now: 0.0,
            scale,
            rate,
            energy: 0.0,
        };
        dynamics.restart(1.0);
        dynamics
    }

    /// The radii as a fraction of their final values.
    pub(super) fn scale(&self) -> f64 {
        self.scale + self.rate * self.now
    }

    pub(super) fn positions(&self) -> Vec<[f64; 3]> {
        let position = |sphere: &Sphere| sphere.position(self.now).map(|x| wrap(x, self.edge));
        self.spheres_by_rank().map(position).collect()
    }

    fn spheres_by_rank(&self) -> impl Iterator<Item = &Sphere> {
        (self.by_rank.iter()).map(|&index| &self.spheres[index as usize])
    }

    pub(super) fn stop_growing(&mut self) {
        self.scale = self.scale();
        self.rate = 0.0;
        self.restart(1.0);
    }

    /// Runs until `duration` has passed or `collisions` have happened. Returns the time taken.
    pub(super) fn run(&mut self, duration: f64, mut collisions: u64) -> f64 {
        let mut start = self.now;
        while collisions > 0 {
            let (time, sphere) = self.queue.first();
            if time >= start + duration {
                self.now = self.now.max(start + duration);
                return duration;
            }
            self.now = time;
            match self.events[sphere] {
                Event::LeavesShell => self.move_shell(sphere),
                Event::Collides { with, stamp } => {
                    if self.spheres[with.sphere()].stamp == stamp {
                        self.collide(sphere, with);
                        self.reschedule(with.sphere());
                        collisions -= 1;
                    }
                }
            }
            self.reschedule(sphere);
            if self.energy > ENERGY_BAND * self.thermal_energy() {
                start -= self.now;
                self.restart(1.0 / ENERGY_BAND);
            }
        }
        self.now - start
    }

    /// Queues a sphere's next event.
    fn reschedule(&mut self, index: usize) {
        let (time, leaf) = (self.predict(index), self.spheres[index].rank as usize);
        let before = self.queue.first_of_group(leaf);
        self.queue.set(leaf, time, index);
        let due = self.queue.first_of_group(leaf);
        if self.spheres.len() >= lookahead::FEWEST_SPHERES && due != before {
            let state = (&self.spheres[..], &self.events[..]);
            (self.lookahead).announce(due, state, &self.neighbours, &self.queue);
        }
    }

    fn thermal_energy(&self) -> f64 {
        3.0 * self.spheres.len() as f64
    }

    /// Sets the clock to zero and the temperature to this value, and predicts every event anew.
    fn restart(&mut self, temperature: f64) {
        self.energy = temperature * self.thermal_energy();
        let speeds = self.spheres_by_rank().map(|s| dot(s.velocity, s.velocity));
        let factor = (self.energy / speeds.sum::<f64>()).sqrt();
        for sphere in &mut self.spheres {
            let velocity = times(sphere.velocity, factor);
            sphere.launch(sphere.position(self.now), velocity, 0.0);
        }
        self.scale = self.scale();
        self.now = 0.0;
        let times = Vec::from_iter((0..self.spheres.len()).map(|index| self.predict(index)));
        for (rank, &index) in self.by_rank.iter().enumerate() {
            self.queue.set(rank, times[index as usize], index as usize);
        }
    }

    fn move_shell(&mut self, index: usize) {
        let sphere = &mut self.spheres[index];
        let position = sphere.position(self.now).map(|x| wrap(x, self.edge));
        sphere.launch(position, sphere.velocity, self.now);
        self.neighbours
            .place(index, position, |other| prefetch(&self.spheres[other]));
    }

    /// Reverses the rate at which the gap closes, the growth of the radii included.
    fn collide(&mut self, index: usize, with: Neighbour) {
        let (one, other) = (self.spheres[index], self.spheres[with.sphere()]);
        let (here, there) = (one.position(self.now), other.position(self.now));
        let shift = self.neighbours.shift(with);
        let r = minus(plus(there, shift), here);
        let distance = dot(r, r).sqrt();
        let parting = dot(r, minus(other.velocity, one.velocity)) / distance;
        let growth = self.rate * (one.radius + other.radius);
        let kick = times(r, (growth - parting) / distance);
        let velocity = minus(one.velocity, kick);
        self.spheres[index].launch(here, velocity, self.now);
        let velocity = plus(other.velocity, kick);
        self.spheres[with.sphere()].launch(there, velocity, self.now);
        self.energy += 2.0 * growth * (growth - parting);
    }

    /// Finds a sphere's next event, and returns its time.
    fn predict(&mut self, index: usize) -> f64 {
        let (now, scale, rate) = (self.now, self.scale(), self.rate);
        let sphere = self.spheres[index];
        let position = sphere.position(now);
        let (centre, shell_radius) = self.neighbours.shell(index);
        let mut wait = Approach::new(
            minus(position, centre),
            sphere.velocity,
            shell_radius - scale * sphere.radius,
            -rate * sphere.radius,
        )
        .time_to_leave();
        let mut event = Event::LeavesShell;
        for &with in self.neighbours.of(index) {
            let other = &self.spheres[with.sphere()];
            let (there, shift) = (other.position(now), self.neighbours.shift(with));
            let contact = sphere.radius + other.radius;
            let approach = Approach::new(
                minus(plus(there, shift), position),
                minus(other.velocity, sphere.velocity),
                scale * contact,
                rate * contact,
            );
            if approach.may_enter_within(wait) {
                let time = approach.time_to_enter();
                if time < wait {
                    wait = time;
                    let stamp = other.stamp;
                    event = Event::Collides { with, stamp };
                }
            }
        }
        self.events[index] = event;
        now + wait
    }
}

/// Velocities without a common drift. A sum of four uniform numbers is near enough to Gaussian.
fn random_velocities(count: usize, mut uniform: impl FnMut() -> f64) -> Vec<[f64; 3]> {
    let mut velocities: Vec<[f64; 3]> = (0..count)
        .map(|_| from_fn(|_| uniform() + uniform() - uniform() - uniform()))
        .collect();
    if count > 1 {
        for axis in 0..3 {
            let drift = velocities.iter().map(|v| v[axis]).sum::<f64>() / count as f64;
            velocities.iter_mut().for_each(|v| v[axis] -= drift);
        }
    }
    velocities
}

/// A point at r + vt and a ball of radius d + ḋt: |r + vt|² − (d + ḋt)² = at² + 2bt + c.
/// The roots are taken in the forms that do not cancel.
struct Approach {
    a: f64,
    b: f64,
    c: f64,
}

impl Approach {
    fn new(r: [f64; 3], v: [f64; 3], distance: f64, growth: f64) -> Self {
        Self {
            a: dot(v, v) - growth * growth,
            b: dot(r, v) - distance * growth,
            c: dot(r, r) - distance * distance,
        }
    }

    fn discriminant(&self) -> f64 {
        self.b * self.b - self.a * self.c
    }

    /// Rules out most pairs with one well-predicted branch and no root. For a ≥ 0 the parabola
    /// lies above its tangent at t = 0.
    fn may_enter_within(&self, time: f64) -> bool {
        let tangent_crosses = (self.b < 0.0) & (self.c + 2.0 * self.b * time < 0.0);
        (tangent_crosses & (self.discriminant() > 0.0)) | (self.a < 0.0)
    }

    /// When the point enters the ball, given [`Self::may_enter_within`].
    fn time_to_enter(&self) -> f64 {
        let root = self.discriminant().max(0.0).sqrt();
        if self.b < 0.0 {
            (self.c / (root - self.b)).max(0.0)
        } else {
            (self.b + root) / -self.a
        }
    }

    /// When the point leaves a ball that does not grow.
    fn time_to_leave(&self) -> f64 {
        let root = self.discriminant().max(0.0).sqrt();
        if self.b > 0.0 {
            (-self.c / (self.b + root)).max(0.0)
        } else if self.a > 0.0 {
            (root - self.b) / self.a
        } else {
            f64::INFINITY
        }
    }
}
