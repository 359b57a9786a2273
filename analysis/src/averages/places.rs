//! The layout of an accumulator's scalars.

use stokesd_physics::{Mixture, species_pairs};

/// Where each property starts among an accumulator's scalars.
pub(crate) struct Places {
    pub translational: usize,
    pub rotational: usize,
    pub mobility: usize,
    pub shear: usize,
    pub bulk: usize,
    pub drag: usize,
    pub mean_drag: usize,
    pub permeability: usize,
    pub hindered_translational: usize,
    pub hindered_rotational: usize,
    pub size_averages: usize,
    pub uniform_structure: usize,
    pub len: usize,
}

impl Places {
    pub(crate) fn new(mixture: &Mixture) -> Self {
        let species = mixture.species();
        let mut end = 0;
        let mut take = |count| {
            end += count;
            end - count
        };
        Self {
            translational: take(species),
            rotational: take(species),
            mobility: take(species * species),
            shear: take(1),
            bulk: take(1),
            drag: take(species),
            mean_drag: take(1),
            permeability: take(1),
            hindered_translational: take(species),
            hindered_rotational: take(species),
            size_averages: take(mixture.distribution().map_or(0, |_| 6)),
            uniform_structure: take(
                mixture
                    .repulsion()
                    .map_or(0, |_| species_pairs(species).count()),
            ),
            len: take(0),
        }
    }
}
