//! Finding the periodic copies that some programs write for spheres that cross a wall.

use std::collections::HashMap;

/// A copy lies within this fraction of a radius of its original's image: the rounding of a file.
const TOLERANCE: f64 = 2e-3;

/// For each sphere, whether it is an earlier one moved by whole edges. A sphere listed twice at
/// one place is no copy: that is a fault in the file.
pub(crate) fn find(edge: f64, positions: &[[f64; 3]], radii: &[f64]) -> Vec<bool> {
    let smallest = radii.iter().copied().fold(f64::INFINITY, f64::min);
    let side = (edge / smallest).clamp(1.0, 1e6) as i64;
    let cell = |x: f64| ((x / edge * side as f64).floor() as i64).rem_euclid(side.max(1));
    let is_copy_of = |copy: usize, original: usize| {
        let tolerance = TOLERANCE * radii[copy];
        let apart = [0, 1, 2].map(|axis| positions[copy][axis] - positions[original][axis]);
        (radii[copy] - radii[original]).abs() <= tolerance
            && apart
                .iter()
                .all(|x| (x - (x / edge).round() * edge).abs() <= tolerance)
            && apart.iter().any(|x| x.abs() > edge / 2.0)
    };
    // Cells are about one radius wide, so a sound packing has few spheres in each.
    let mut originals: HashMap<[i64; 3], Vec<usize>> = HashMap::new();
    let mut copies = Vec::new();
    for (sphere, position) in positions.iter().enumerate() {
        let reach = TOLERANCE * radii[sphere];
        let [xs, ys, zs] = position.map(|x| [cell(x - reach), cell(x + reach)]);
        let mut near: Vec<_> = (0..8)
            .map(|k| [xs[k & 1], ys[k >> 1 & 1], zs[k >> 2]])
            .collect();
        near.dedup();
        let mut candidates = near.iter().filter_map(|cell| originals.get(cell)).flatten();
        let is_copy = candidates.any(|&original| is_copy_of(sphere, original));
        let home = originals.entry(position.map(cell)).or_default();
        if !is_copy && home.len() < 16 {
            home.push(sphere);
        }
        copies.push(is_copy);
    }
    copies
}
