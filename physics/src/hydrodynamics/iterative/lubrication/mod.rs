//! The near field as a sparse matrix L on the rigid modes.

mod factor;
mod relax;

use multiversion::multiversion;

use super::bodies::{Bodies, Rigid};
use crate::hydrodynamics::modes::ModeSet;
use crate::hydrodynamics::near_field::{self, Coordinate, FLOWS, Motion, PairBlock};
use crate::hydrodynamics::pair::{Lubrication, PairError};
use crate::numerics::columns::Double;
use crate::numerics::parallel;
use crate::{Monitor, SolveError};
pub(super) use factor::Factor;
pub(super) use relax::Relaxation;

/// Between the U and Ω of one sphere and those of another.
pub(super) type Block = [[f64; 6]; 6];
/// Between those of one sphere and the ambient flows.
type Coupling = [[f64; FLOWS]; 6];

/// Blocks between two spheres that are all below this are dropped. What stays is still positive.
const NEGLIGIBLE: f64 = 1e-5;
/// How many pairs are in memory before they are added up.
const PAIRS_AT_ONCE: usize = 1 << 15;

pub(super) struct NearField {
    pub diagonal: Vec<Block>,
    /// Each sphere's row, without the diagonal.
    neighbours: Vec<Vec<(usize, Block)>>,
    /// L_FE.
    pub coupling: Vec<Coupling>,
    /// The diagonal of L_EE.
    pub ambient: [f64; FLOWS],
}

#[derive(Default)]
struct PairTerms {
    /// By the side of the row, and that of the column.
    rigid: [[Block; 2]; 2],
    coupling: [Coupling; 2],
    ambient: [f64; FLOWS],
}

impl NearField {
    /// For a model without lubrication.
    pub(super) fn zero(bodies: &Bodies) -> Self {
        let count = bodies.all.len();
        Self {
            diagonal: vec![Block::default(); count],
            neighbours: vec![Vec::new(); count],
            coupling: vec![Coupling::default(); count],
            ambient: [0.0; FLOWS],
        }
    }

    pub(super) fn new(
        bodies: &Bodies,
        tables: &Lubrication,
        model: (&[ModeSet], f64),
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let mut pairs = Vec::new();
        bodies.for_each_pair(near_field::reach, |i, j, separation| {
            pairs.push(([i, j], separation))
        });
        let terms_of = |&(pair, separation): &([usize; 2], [f64; 3])| {
            let block = PairBlock::new(tables, model, pair.map(|i| bodies.all[i]), separation);
            block.map(|block| terms(&block))
        };
        let mut matrix = Self::zero(bodies);
        for some in pairs.chunks(PAIRS_AT_ONCE) {
            let all = parallel::map_each(some.chunks(256), monitor.threads(), |group| {
                monitor.check()?;
                Ok::<_, SolveError>(
                    group
                        .iter()
                        .map(terms_of)
                        .collect::<Result<Vec<_>, PairError>>()?,
                )
            });
            for (group, terms) in some.chunks(256).zip(all) {
                group
                    .iter()
                    .zip(&terms?)
                    .for_each(|((pair, _), terms)| matrix.add(*pair, terms));
            }
        }
        matrix.neighbours.iter_mut().for_each(Vec::shrink_to_fit);
        Ok(matrix)
    }

    fn add(&mut self, pair: [usize; 2], terms: &PairTerms) {
        fn add<const N: usize>(sum: &mut [[f64; N]; 6], term: &[[f64; N]; 6]) {
            let entries = sum.as_flattened_mut().iter_mut().zip(term.as_flattened());
            entries.for_each(|(sum, term)| *sum += term);
        }
        let matters = terms.rigid[0][1]
            .as_flattened()
            .iter()
            .any(|entry| entry.abs() > NEGLIGIBLE);
        for (side, sphere) in pair.into_iter().enumerate() {
            add(&mut self.diagonal[sphere], &terms.rigid[side][side]);
            add(&mut self.coupling[sphere], &terms.coupling[side]);
            if pair[0] == pair[1] {
                add(&mut self.diagonal[sphere], &terms.rigid[side][1 - side]);
            } else if matters {
                self.neighbours[sphere].push((pair[1 - side], terms.rigid[side][1 - side]));
            }
        }
        (0..FLOWS).for_each(|flow| self.ambient[flow] += terms.ambient[flow]);
    }

    /// L w.
    pub(super) fn times(&self, velocities: &[Rigid], threads: usize) -> Vec<Rigid> {
        const ROWS: usize = 2048;
        let mut forces = vec![[Double::ZERO; 6]; velocities.len()];
        let parts = forces.chunks_mut(ROWS).zip((0..).step_by(ROWS));
        let threads = threads.min(velocities.len() / ROWS);
        parallel::map_each(parts, threads, |(part, first)| {
            multiply(self, first, velocities, part)
        });
        forces
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn terms(block: &PairBlock) -> PairTerms {
    let first = |motion: &Motion| 3 * usize::from(motion.is_rotation);
    let mut terms = PairTerms::default();
    block.for_each_term(
        #[inline(always)]
        |value, left, right| match (left, right) {
            (Coordinate::Rigid(one, left), Coordinate::Rigid(other, right)) => {
                let rows = &mut terms.rigid[one.side][other.side][first(one)..];
                for i in 0..3 {
                    for j in 0..3 {
                        rows[i][first(other) + j] += value * left[i] * right[j];
                    }
                }
            }
            (Coordinate::Rigid(one, left), Coordinate::Ambient(right)) => {
                let rows = &mut terms.coupling[one.side][first(one)..];
                for i in 0..3 {
                    for flow in 0..FLOWS {
                        rows[i][flow] += value * left[i] * right[flow];
                    }
                }
            }
            (Coordinate::Ambient(left), Coordinate::Ambient(right)) => {
                for flow in 0..FLOWS {
                    terms.ambient[flow] += value * left[flow] * right[flow];
                }
            }
            (Coordinate::Ambient(_), Coordinate::Rigid(..)) => {}
        },
    );
    terms
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn multiply(matrix: &NearField, first: usize, velocities: &[Rigid], forces: &mut [Rigid]) {
    #[inline(always)]
    fn add(sum: &mut Rigid, block: &Block, velocity: &Rigid) {
        for column in 0..6 {
            for row in 0..6 {
                sum[row].add_scaled(block[row][column], velocity[column]);
            }
        }
    }
    for (sphere, force) in (first..).zip(forces) {
        let mut sum = [Double::ZERO; 6];
        add(&mut sum, &matrix.diagonal[sphere], &velocities[sphere]);
        for (other, block) in &matrix.neighbours[sphere] {
            add(&mut sum, block, &velocities[*other]);
        }
        *force = sum;
    }
}
