//! Which row of the far-field matrix belongs to which mode of which sphere.
//!
//! The rows form sections, each running sphere by sphere: the higher modes of the lowest level,
//! those that each further level adds, Ω, and U. With the rigid motions last,
//! the trailing block of the Cholesky factor is all that the resistance needs.

use std::ops::Range;

use crate::FarField;
use crate::hydrodynamics::modes::{Family, Level, Mode, ModeSet};

pub(crate) struct Layout {
    pub(super) species: Vec<SpeciesRows>,
    /// The model's own, and then ever lower ones.
    pub(super) levels: Vec<Level>,
    /// The first row of each section, and the number of rows.
    bounds: Vec<usize>,
}

pub(super) struct SpeciesRows {
    pub set: ModeSet,
    pub modes: Vec<Mode>,
    /// This species' place among the spheres, which are sorted by species.
    pub spheres: Range<usize>,
    /// For each mode, its row for the species' first sphere and the step to the next sphere.
    rows: Vec<[usize; 2]>,
}

impl SpeciesRows {
    #[inline(always)]
    pub(super) fn row(&self, sphere: usize, mode: usize) -> usize {
        let [first, step] = self.rows[mode];
        first + (sphere - self.spheres.start) * step
    }

    /// How far the row moves from one sphere to the next.
    #[inline(always)]
    pub(super) fn step(&self, mode: usize) -> usize {
        self.rows[mode][1]
    }
}

impl Layout {
    pub(crate) fn new(far_field: &FarField, counts: &[usize]) -> Self {
        let mut species: Vec<SpeciesRows> = Vec::new();
        for (index, count) in counts.iter().enumerate() {
            let set = far_field.modes(index);
            let start = species.last().map_or(0, |previous| previous.spheres.end);
            let rows = vec![[0; 2]; set.len()];
            species.push(SpeciesRows {
                set,
                modes: set.modes(),
                spheres: start..start + count,
                rows,
            });
        }

        let levels = far_field.levels(counts.len());
        let section_of = |species: usize, mode: Mode| match mode {
            _ if mode.is(Family::W, 1) => levels.len() + 1,
            _ if mode.is(Family::X, 1) => levels.len(),
            _ => (levels.iter().filter(|level| !level[species].contains(mode))).count(),
        };
        let mut bounds = vec![0];
        for section in 0..levels.len() + 2 {
            let mut next_row = bounds[section];
            for (index, species) in species.iter_mut().enumerate() {
                let members: Vec<usize> = (0..species.modes.len())
                    .filter(|&mode| section_of(index, species.modes[mode]) == section)
                    .collect();
                for (offset, &mode) in members.iter().enumerate() {
                    species.rows[mode] = [next_row + offset, members.len()];
                }
                next_row += members.len() * species.spheres.len();
            }
            bounds.push(next_row);
        }
        Self {
            species,
            levels,
            bounds,
        }
    }

    pub(crate) fn unknowns(&self) -> usize {
        self.bounds[self.levels.len() + 2]
    }

    /// The first row that one of the levels lacks.
    pub(crate) fn first_row_beyond(&self, level: usize) -> usize {
        self.bounds[self.levels.len() - level]
    }

    /// The first row of Ω and U.
    pub(crate) fn first_rigid_row(&self) -> usize {
        self.bounds[self.levels.len()]
    }

    /// The first row of U.
    pub(crate) fn first_translation_row(&self) -> usize {
        self.bounds[self.levels.len() + 1]
    }

    /// Every sphere, each of the five strains, and their row.
    pub(crate) fn strain_rows(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.species.iter().flat_map(|species| {
            let modes = species
                .modes
                .iter()
                .enumerate()
                .filter(|(_, mode)| mode.is(Family::W, 2));
            modes.flat_map(move |(index, mode)| {
                // m = 0, 1, −1, 2, −2 are the strains in order.
                let strain = 2 * mode.m.unsigned_abs() as usize - usize::from(mode.m > 0);
                species
                    .spheres
                    .clone()
                    .map(move |sphere| (sphere, strain, species.row(sphere, index)))
            })
        })
    }
}
