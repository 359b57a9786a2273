//! Adds the near field to the dense resistance.

use super::resistance::Resistance;
use crate::hydrodynamics::modes::ModeSet;
use crate::hydrodynamics::near_field::{self, Coordinate, FLOWS, Motion, PairBlock};
use crate::hydrodynamics::pair::{Lubrication, PairError};
use crate::system::spheres::Spheres;
use crate::{Packing, Roughness};

pub(super) fn add_lubrication(
    resistance: &mut Resistance,
    packing: &Packing,
    spheres: &Spheres,
    level: &[ModeSet],
    roughness: Roughness,
) -> Result<(), PairError> {
    let mut pairs = Vec::new();
    packing.for_each_pair_within(near_field::reach, |i, j, separation| {
        pairs.push(([spheres.slots[i], spheres.slots[j]], separation));
    });
    let lubrication = Lubrication::new(packing.radii(), roughness)?;
    let model = (level, packing.mixture().phi());
    let first_translation = 3 * spheres.all.len();
    for (slots, separation) in pairs {
        let pair = slots.map(|slot| spheres.all[slot]);
        let first_row = |motion: &Motion| {
            3 * slots[motion.side]
                + if motion.is_rotation {
                    0
                } else {
                    first_translation
                }
        };
        let block = PairBlock::new(&lubrication, model, pair, separation)?;
        block.for_each_term(|value, left, right| match (left, right) {
            (Coordinate::Rigid(one, left), Coordinate::Rigid(other, right)) => {
                let (row, column) = (first_row(one), first_row(other));
                for j in (0..3).filter(|_| row >= column) {
                    for i in if row == column { j } else { 0 }..3 {
                        *resistance.rigid.entry(row + i, column + j) += value * left[i] * right[j];
                    }
                }
            }
            (Coordinate::Rigid(one, left), Coordinate::Ambient(right)) => {
                let mut rows = resistance
                    .coupling
                    .fixed_view_mut::<3, FLOWS>(first_row(one), 0);
                rows += left * value * nalgebra::RowSVector::<f64, FLOWS>::from(*right);
            }
            (Coordinate::Ambient(left), Coordinate::Ambient(right)) => {
                for flow in 0..FLOWS {
                    resistance.ambient[flow] += value * left[flow] * right[flow];
                }
            }
            (Coordinate::Ambient(_), Coordinate::Rigid(..)) => {}
        });
    }
    Ok(())
}
