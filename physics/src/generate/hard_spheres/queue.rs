//! The sphere whose event comes first.

use crate::geometry::memory::{collect_on_huge_pages, prefetch};

/// The nodes at this depth divide the leaves into groups.
const GROUP_DEPTH: u32 = 7;

/// The bits of a time, which order as the times do, and its sphere.
type Node = (u64, usize);

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Siblings([Node; 2]);

/// A tournament tree over one time per sphere. Changing a time costs log₂ N comparisons, none of
/// which is a branch.
///
/// Of equal times, the one whose branch changed last comes first. Two spheres often predict their
/// collision for the very same time, so a packing's bits depend on which leaf each sphere has.
pub(super) struct EventQueue {
    /// Node k holds the earlier of nodes 2k and 2k + 1, and the leaves are the second half.
    nodes: Vec<Siblings>,
}

impl EventQueue {
    pub(super) fn new(leaves: usize) -> Self {
        let never = Siblings([(f64::INFINITY.to_bits(), 0); 2]);
        Self {
            nodes: collect_on_huge_pages(std::iter::repeat_n(never, leaves)),
        }
    }

    fn node(&self, node: usize) -> Node {
        self.nodes[node / 2].0[node % 2]
    }

    /// The earliest time, and its sphere.
    pub(super) fn first(&self) -> (f64, usize) {
        let (bits, sphere) = self.node(1);
        (f64::from_bits(bits), sphere)
    }

    /// The earliest sphere in a leaf's group. Its turn comes after about as many events as there
    /// are groups.
    pub(super) fn first_of_group(&self, leaf: usize) -> usize {
        let node = self.nodes.len() + leaf;
        self.node(node >> node.ilog2().saturating_sub(GROUP_DEPTH))
            .1
    }

    pub(super) fn time(&self, leaf: usize) -> f64 {
        f64::from_bits(self.node(self.nodes.len() + leaf).0)
    }

    /// Starts to load the lower nodes above a leaf. The upper ones stay in the cache.
    pub(super) fn prefetch(&self, leaf: usize) {
        let node = self.nodes.len() + leaf;
        (1..8).for_each(|level| prefetch(&self.nodes[node >> level]));
    }

    /// Gives a leaf a sphere and its time, which must not be negative.
    pub(super) fn set(&mut self, leaf: usize, time: f64, sphere: usize) {
        let mut node = self.nodes.len() + leaf;
        let mut earliest = (time.to_bits(), sphere);
        while node > 1 {
            let Siblings(siblings) = &mut self.nodes[node / 2];
            let rival = siblings[1 - node % 2];
            siblings[node % 2] = earliest;
            earliest = std::hint::select_unpredictable(rival.0 < earliest.0, rival, earliest);
            node /= 2;
        }
        self.nodes[0].0[1] = earliest;
    }
}
