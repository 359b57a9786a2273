//! Each sphere's lone mobility, less what the mesh gives it.

use std::f64::consts::PI;

use crate::hydrodynamics::operator::axial::{self, FAMILIES};
use crate::hydrodynamics::operator::screen::bessel;
use crate::numerics::lanes::Lanes;

/// The identity, less (2/π) a i^(d − d′) ∮ Y·(I − k̂k̂)·Y′ dΩ ∫ H j_d(ka) j_d′(ka) dk, by degree.
pub(super) fn own_blocks(radii: Lanes, order: usize, nodes: &[(f64, f64)]) -> Vec<[Lanes; 5]> {
    let identity = [1.0, 0.0, 1.0, 0.0, 1.0].map(Lanes::splat);
    let (mut blocks, mut j) = (vec![identity; order], vec![Lanes::ZERO; order + 2]);
    for &(k, weight) in nodes {
        bessel(radii * k, &mut j);
        for (n, block) in (1..).zip(&mut blocks) {
            let odd = (2 * n + 1) as f64;
            let tangential = [((n + 1) as f64 / odd).sqrt(), 1.0, -(n as f64 / odd).sqrt()];
            let factor = |family: usize| {
                j[n + family - 1] * (tangential[family] / FAMILIES[family].lone_mobility(n).sqrt())
            };
            for (entry, (row, column)) in block.iter_mut().zip(axial::entries(0)) {
                *entry += factor(row) * factor(column) * radii * (-2.0 / PI * weight);
            }
        }
    }
    blocks
}
