//! The sparse matrix L.

use multiversion::multiversion;

use crate::hydrodynamics::near_field::{Coordinate, FLOWS, Motion, PairBlock};
use crate::hydrodynamics::operator::layout::Rigid;
use crate::numerics::columns::Doubles;
use crate::numerics::parallel;

/// Between the U and Ω of one sphere and those of another.
pub(crate) type Block = [[f64; 6]; 6];
/// Between those of one sphere and the ambient flows.
type Coupling = [[f64; FLOWS]; 6];

/// Blocks between two spheres that are all below this are dropped. What stays is still positive.
const NEGLIGIBLE: f64 = 1e-5;

pub(crate) struct NearField {
    pub diagonal: Vec<Block>,
    /// Each sphere's row, without the diagonal.
    pub(super) neighbours: Vec<Vec<(usize, Block)>>,
    /// L_FE.
    pub coupling: Vec<Coupling>,
    /// The diagonal of L_EE.
    pub ambient: [f64; FLOWS],
}

#[derive(Default)]
pub(super) struct PairTerms {
    /// By the side of the row, and that of the column.
    rigid: [[Block; 2]; 2],
    coupling: [Coupling; 2],
    ambient: [f64; FLOWS],
}

impl NearField {
    pub(super) fn zero(count: usize) -> Self {
        Self {
            diagonal: vec![Block::default(); count],
            neighbours: vec![Vec::new(); count],
            coupling: vec![Coupling::default(); count],
            ambient: [0.0; FLOWS],
        }
    }

    pub(super) fn add(&mut self, pair: [usize; 2], terms: &PairTerms) {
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

    /// forces ← L w.
    pub(crate) fn multiply<D: Doubles>(
        &self,
        velocities: &[Rigid<D>],
        forces: &mut [Rigid<D>],
        threads: usize,
    ) {
        const ROWS: usize = 256;
        let parts = forces.chunks_mut(ROWS).enumerate();
        parallel::for_each(parts, threads, |(index, part)| {
            multiply(self, index * ROWS, velocities, part)
        });
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn terms(block: &PairBlock) -> PairTerms {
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

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
fn multiply<D: Doubles>(
    matrix: &NearField,
    first: usize,
    velocities: &[Rigid<D>],
    forces: &mut [Rigid<D>],
) {
    #[inline(always)]
    fn add<D: Doubles>(sum: &mut Rigid<D>, block: &Block, velocity: &Rigid<D>) {
        for column in 0..6 {
            for row in 0..6 {
                sum[row].add_scaled(block[row][column], velocity[column]);
            }
        }
    }
    for (sphere, force) in (first..).zip(forces) {
        let mut sum = [D::ZERO; 6];
        add(&mut sum, &matrix.diagonal[sphere], &velocities[sphere]);
        for (other, block) in &matrix.neighbours[sphere] {
            add(&mut sum, block, &velocities[*other]);
        }
        *force = sum;
    }
}
