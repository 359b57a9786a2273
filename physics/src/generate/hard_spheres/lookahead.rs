//! Loading what the coming events will read. It changes no value.
//!
//! Successive events lie far apart, so in a large packing each would wait for memory several times:
//! for its sphere, then for the partner, for their lists, and for the neighbours on those. Here a
//! sphere that is due soon passes through one stage for each of these waits.

use super::neighbours::Neighbours;
use super::queue::EventQueue;
use super::sphere::{Event, Sphere};
use crate::geometry::memory::{prefetch, prefetch_all};
use crate::geometry::vector::wrap;

/// Fewer spheres stay in the cache.
pub(super) const FEWEST_SPHERES: usize = 5000;

/// The spheres last announced, the latest first.
#[derive(Default)]
pub(super) struct Lookahead([usize; 3]);

impl Lookahead {
    /// Takes in a sphere that is due soon, and moves the earlier ones on by one stage.
    pub(super) fn announce(
        &mut self,
        first: usize,
        (spheres, events): (&[Sphere], &[Event]),
        neighbours: &Neighbours,
        queue: &EventQueue,
    ) {
        let [second, third, fourth] = self.0;
        self.0 = [first, second, third];
        let fetch_state = |sphere: usize| {
            prefetch(&spheres[sphere]);
            prefetch(&events[sphere]);
            neighbours.prefetch(sphere);
        };
        let fetch_list_and_leaf = |sphere: usize| {
            prefetch_all(neighbours.of(sphere));
            queue.prefetch(spheres[sphere].rank as usize);
        };
        let fetch_neighbours = |sphere: usize| {
            (neighbours.of(sphere).iter()).for_each(|with| prefetch(&spheres[with.sphere()]));
        };
        let next_centre = |sphere: &Sphere| {
            let position = sphere.position(queue.time(sphere.rank as usize));
            position.map(|x| wrap(x, neighbours.edge()))
        };

        fetch_state(first);

        fetch_list_and_leaf(second);
        if let Event::Collides { with, .. } = events[second] {
            fetch_state(with.sphere());
        }

        fetch_neighbours(third);
        match events[third] {
            Event::Collides { with, stamp } if spheres[with.sphere()].stamp == stamp => {
                fetch_list_and_leaf(with.sphere())
            }
            Event::Collides { .. } => {}
            Event::LeavesShell => neighbours.prefetch_places(third, next_centre(&spheres[third])),
        }

        match events[fourth] {
            Event::Collides { with, stamp } if spheres[with.sphere()].stamp == stamp => {
                fetch_neighbours(with.sphere())
            }
            Event::Collides { .. } => {}
            Event::LeavesShell => neighbours.prefetch_lists(fourth, next_centre(&spheres[fourth])),
        }
    }
}
