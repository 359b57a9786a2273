//! A sphere in flight, and what will happen to it next.

use super::neighbours::Neighbour;
use crate::geometry::vector::{minus, plus, times};

/// One cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Sphere {
    /// Where the present flight was, or would have been, at time 0.
    pub origin: [f64; 3],
    pub velocity: [f64; 3],
    /// The final radius.
    pub radius: f64,
    /// Counts the sphere's events, to tell whether a prediction about it still holds.
    pub stamp: u32,
    /// Its place in the packing, and its leaf in the queue.
    pub rank: u32,
}

impl Sphere {
    pub(super) fn position(&self, time: f64) -> [f64; 3] {
        plus(self.origin, times(self.velocity, time))
    }

    pub(super) fn launch(&mut self, position: [f64; 3], velocity: [f64; 3], time: f64) {
        self.origin = minus(position, times(velocity, time));
        self.velocity = velocity;
        self.stamp = self.stamp.wrapping_add(1);
    }
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    LeavesShell,
    Collides { with: Neighbour, stamp: u32 },
}
