//! Four spheres or pairs with four columns each, as the sixteen lanes of a [`Single`].
//!
//! So the kernels that are written for sixteen columns serve four at a quarter of the cost. The lane
//! 4c + k holds the column c of member k.

use bytemuck::{cast, cast_slice, cast_slice_mut};

use super::columns::{Columns, Numbers, Single};
use super::rows::{Registers, Row, Weight};

/// One number for each member.
pub(crate) type Quad = [f32; 4];

impl Weight for Quad {
    #[inline(always)]
    fn lanes(&self) -> Single {
        cast([*self; 4])
    }
}

/// A number of one member, and the three that lie before its next one in a list of [`Quad`]s.
pub(crate) type Strided = [[f32; 1]; 4];

impl Weight for Strided {
    #[inline(always)]
    fn lanes(&self) -> Single {
        Single::splat(self[0][0])
    }
}

/// One member's numbers, but for the last.
#[inline(always)]
pub(crate) fn of_member(quads: &[Quad], member: usize) -> &[Strided] {
    cast_slice(quads.as_flattened()[member..].as_chunks::<4>().0)
}

/// From sixteen numbers of each member to the same with the members innermost.
#[inline(always)]
pub(crate) fn interleaved(registers: Registers, [a, b, c, d]: [Single; 4]) -> [Single; 4] {
    #[inline(always)]
    fn zip(registers: Registers, both: [Single; 2]) -> [Single; 2] {
        [
            registers.merge(both, |k| k % 2 * 16 + k / 2),
            registers.merge(both, |k| k % 2 * 16 + k / 2 + 8),
        ]
    }
    let (even, odd) = (zip(registers, [a, c]), zip(registers, [b, d]));
    cast([
        zip(registers, [even[0], odd[0]]),
        zip(registers, [even[1], odd[1]]),
    ])
}

/// The reverse.
#[inline(always)]
pub(crate) fn separated(registers: Registers, [a, b, c, d]: [Single; 4]) -> [Single; 4] {
    #[inline(always)]
    fn unzip(registers: Registers, both: [Single; 2]) -> [Single; 2] {
        [
            registers.merge(both, |k| 2 * k),
            registers.merge(both, |k| 2 * k + 1),
        ]
    }
    let (low, high) = (unzip(registers, [a, b]), unzip(registers, [c, d]));
    let (even, odd) = (
        unzip(registers, [low[0], high[0]]),
        unzip(registers, [low[1], high[1]]),
    );
    [even[0], odd[0], even[1], odd[1]]
}

/// Fills `packed` with the rows of a narrow vector from each of four starts.
#[inline(always)]
pub(crate) fn pack<S: Columns>(
    registers: Registers,
    vector: &[Row<S>],
    starts: [u32; 4],
    packed: &mut [Row],
) {
    let mut members: [&[Quad]; 4] = [&[]; 4];
    for k in 0..4 {
        members[k] = cast_slice(&vector[starts[k] as usize..][..packed.len()]);
    }
    let (whole, rest) = packed.as_flattened_mut().as_chunks_mut::<4>();
    for (index, entries) in whole.iter_mut().enumerate() {
        let mut four = [Single::ZERO; 4];
        for k in 0..4 {
            four[k] = cast(members[k].as_chunks::<4>().0[index]);
        }
        *entries = interleaved(registers, four);
    }
    for (index, entry) in (4 * whole.len()..).zip(rest) {
        let four = [
            members[0][index],
            members[1][index],
            members[2][index],
            members[3][index],
        ];
        *entry = cast::<_, Single>(four).shuffled(|k| k % 4 * 4 + k / 4);
    }
}

/// Adds the first members of `packed` to the rows of a narrow vector from each of these starts.
#[inline(always)]
pub(crate) fn add_unpacked<S: Columns>(
    registers: Registers,
    packed: &mut [Row],
    starts: &[u32],
    vector: &mut [Row<S>],
) {
    let rows = packed.len();
    let (whole, rest) = packed.as_flattened_mut().as_chunks_mut::<4>();
    for entries in whole.iter_mut() {
        *entries = separated(registers, *entries);
    }
    for (member, &start) in starts.iter().enumerate().take(4) {
        let target: &mut [Quad] = cast_slice_mut(&mut vector[start as usize..][..rows]);
        let (sums, last) = target.as_chunks_mut::<4>();
        for (sum, entries) in sums.iter_mut().zip(&*whole) {
            *sum = cast(cast::<_, Single>(*sum) + entries[member]);
        }
        for (sum, entry) in last.iter_mut().zip(&*rest) {
            for column in 0..4 {
                sum[column] += entry[4 * column + member];
            }
        }
    }
}
