//! Finding close pairs over all periodic images, with a cell list.

use super::{Gap, dot, minus, plus, times};

/// The pair with the narrowest gap, if that is below `limit`.
pub(super) fn narrowest_gap(
    edge: f64,
    positions: &[[f64; 3]],
    radii: &[f64],
    limit: f64,
) -> Option<Gap> {
    let mut narrowest: Option<Gap> = None;
    let reach = |a: f64, b: f64| (a + b) * (1.0 + limit);
    for_each_within(edge, positions, radii, reach, |i, j, r| {
        let width = dot(r, r).sqrt() / (radii[i] + radii[j]) - 1.0;
        if narrowest.is_none_or(|gap| width < gap.width) {
            let spheres = [i, j];
            narrowest = Some(Gap { spheres, width });
        }
    });
    narrowest
}

/// See [`Packing::for_each_pair_within`](super::Packing::for_each_pair_within).
pub(super) fn for_each_within(
    edge: f64,
    positions: &[[f64; 3]],
    radii: &[f64],
    reach: impl Fn(f64, f64) -> f64,
    mut visit: impl FnMut(usize, usize, [f64; 3]),
) {
    let largest = radii.iter().copied().fold(0.0, f64::max);
    let farthest = reach(largest, largest);
    // About four spheres to a cell: with fewer, the walk over cells costs more than it saves.
    let side = (libm::cbrt(positions.len() as f64 / 4.0) as i32).max(1);
    let width = edge / f64::from(side);
    let flat = |cell: [i32; 3]| ((cell[0] * side + cell[1]) * side + cell[2]) as usize;
    let mut cells = vec![Vec::new(); side.pow(3) as usize];
    for (sphere, position) in positions.iter().enumerate() {
        cells[flat(position.map(|x| ((x / width) as i32).min(side - 1)))].push(sphere);
    }
    let offsets = forward_offsets(farthest / width);
    for home in cube(0, side - 1).filter(|&home| !cells[flat(home)].is_empty()) {
        for &offset in &offsets {
            let cell: [i32; 3] = std::array::from_fn(|k| home[k] + offset[k]);
            let shift = cell.map(|c| f64::from(c.div_euclid(side)) * edge);
            let others = &cells[flat(cell.map(|c| c.rem_euclid(side)))];
            for (rank, &i) in cells[flat(home)].iter().enumerate() {
                let first = if offset == [0; 3] { rank + 1 } else { 0 };
                for &j in &others[first..] {
                    let r = plus(minus(positions[j], positions[i]), shift);
                    let limit = reach(radii[i], radii[j]);
                    if dot(r, r) >= limit * limit {
                        continue;
                    }
                    if i <= j {
                        visit(i, j, r);
                    } else {
                        visit(j, i, times(r, -1.0));
                    }
                }
            }
        }
    }
}

/// Of each two opposite offsets between cells within `reach` cell widths, the forward one.
fn forward_offsets(reach: f64) -> Vec<[i32; 3]> {
    let range = reach.ceil() as i32;
    let in_reach = |offset: &[i32; 3]| {
        let between = offset.map(|n| f64::from((n.abs() - 1).max(0)));
        dot(between, between) <= reach * reach
    };
    let forward = cube(-range, range).filter(|offset| *offset >= [0; 3]);
    forward.filter(in_reach).collect()
}

/// Every whole point with coordinates from `low` to `high`.
pub(super) fn cube(low: i32, high: i32) -> impl Iterator<Item = [i32; 3]> {
    let axis = move || low..=high;
    axis().flat_map(move |x| axis().flat_map(move |y| axis().map(move |z| [x, y, z])))
}
