//! The derivatives of the periodic potential B, from which the Green's function is
//! G = (I∇² − ∇∇)B/8π. Lengths are in units of L, so the cell has unit volume.
//!
//! Away from the sources ∇⁴B is the constant 8π, so every derivative of B is a combination of
//! Y_lm(∇)B, Y_lm(∇)∇²B and that constant. For a radial function, Y_lm(∇)f = Y_lm(x) Dˡf with
//! D = (1/r) d/dr (Hobson's theorem), so no Cartesian derivative is ever formed.

mod cube;
mod oblique;
mod terms;

use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use multiversion::multiversion;

use crate::Cell;
use crate::hydrodynamics::model::MAX_ORDER;
use crate::hydrodynamics::modes::harmonics::{self, SolidHarmonics};
use crate::numerics::lanes::Lanes;
use cube::Cube;
use oblique::Oblique;
pub(super) use terms::Derivatives;
use terms::Reach;

/// Hasimoto's splitting parameter ξL that balances the cost of the two sums.
pub(crate) const DEFAULT_SPLIT: f64 = 3.2;
/// ∇⁴B.
pub(super) const BILAPLACIAN: f64 = 8.0 * PI;

/// The lattice sums for one highest degree.
pub(super) struct Ewald {
    reach: Reach,
    harmonics: SolidHarmonics,
    lattice: Lattice,
}

enum Lattice {
    Cube(Cube),
    Oblique(Oblique),
}

impl Ewald {
    /// Sums accurate to about 1e-7 of a lone sphere's mobility, for spheres up to this radius.
    /// Only the shape of the cell matters.
    pub(super) fn new(cell: &Cell, max_degree: usize, largest_radius: f64, split: f64) -> Self {
        // Without mirror symmetry a wave costs four times as much, and an image twice.
        let split = if cell.is_cube() { split } else { 0.8 * split };
        // ξr and k/2ξ end here. High derivatives and large spheres magnify the neglected tails.
        let cutoff = 3.9 + 0.1 * max_degree as f64 + 2.0 * largest_radius;
        let reach = Reach {
            max_degree,
            split,
            distance: cutoff / split,
            waves: cutoff * split / PI,
        };
        let harmonics = SolidHarmonics::new(max_degree);
        let lattice = if cell.is_cube() {
            Lattice::Cube(Cube::new(&harmonics, &reach))
        } else {
            Lattice::Oblique(Oblique::new(
                &cell.in_units_of(cell.edge()),
                &harmonics,
                &reach,
            ))
        };
        Self {
            reach,
            harmonics,
            lattice,
        }
    }

    /// Room for the result of [`Self::evaluate`].
    pub(super) fn buffer(&self) -> Vec<[Lanes; 2]> {
        vec![[Lanes::ZERO; 2]; harmonics::all(self.reach.max_degree).count()]
    }

    /// The derivatives at sixteen separations. At zero separation they are those of B − r: what
    /// a sphere feels from its own images.
    pub(super) fn evaluate(&self, separation: [Lanes; 3], derivatives: &mut Derivatives) {
        let (nearest, images) = match &self.lattice {
            Lattice::Cube(cube) => (cube.start(separation, derivatives), &cube.images),
            Lattice::Oblique(cell) => (cell.start(separation, derivatives), &cell.images),
        };
        add_real_sum(self, nearest, images, derivatives);
    }
}

impl Cell {
    /// The ξ in the mobility μ₀(1 − ξa/L) of one small sphere in this cell, averaged over the
    /// directions. It is Hasimoto's 2.837297 for a cube, and falls, even below zero, as the cell
    /// gets long or flat.
    pub fn hasimoto_constant(&self) -> f64 {
        let ewald = Ewald::new(self, 0, 0.5, DEFAULT_SPLIT);
        let mut derivatives = ewald.buffer();
        ewald.evaluate([Lanes::ZERO; 3], &mut derivatives);
        // ∇²B = 2/r in free space, and Y₀₀ = 1/√(4π).
        -0.5 * derivatives[0][1].0[0] * (4.0 * PI).sqrt()
    }
}

/// Dⁿ⁺¹B = hₙ, where h₀ = erfc(ξr)/r, hₙ₊₁ = −[(2n+1)hₙ + gₙ]/r² and
/// gₙ = (2ξ/√π)(−2ξ²)ⁿ exp(−ξ²r²). It follows that Dⁿ∇²B = 2hₙ − gₙ.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_real_sum(
    ewald: &Ewald,
    [[x, y, z], [sign_x, sign_y, sign_z]]: [[Lanes; 3]; 2],
    images: &[[f64; 3]],
    derivatives: &mut Derivatives,
) {
    let Reach {
        split, max_degree, ..
    } = ewald.reach;
    let mut radial = [[Lanes::ZERO; 2]; 2 * MAX_ORDER + 1];
    for image in images {
        let point = [
            x - sign_x * image[0],
            y - sign_y * image[1],
            z - sign_z * image[2],
        ];
        let r2 = point[0] * point[0] + point[1] * point[1] + point[2] * point[2];
        let apart = r2.map(|r2| if r2 > 0.0 { 1.0 } else { 0.0 });
        let r = (r2 - (apart - 1.0)).map(f64::sqrt);
        let inverse = Lanes::splat(1.0) / r;
        let minus_inverse_r2 = inverse * inverse * -1.0;
        let gaussian = (r2 * (-split * split)).exp() * apart;
        let mut h = (r * split).scaled_erfc() * gaussian * inverse;
        let mut g = gaussian * (FRAC_2_SQRT_PI * split);
        let mut previous = Lanes::ZERO;
        for (n, radial) in radial[..=max_degree].iter_mut().enumerate() {
            *radial = [previous, h + h - g];
            (previous, h) = (h, (h * (2 * n + 1) as f64 + g) * minus_inverse_r2);
            g = g * (-2.0 * split * split);
        }
        // At r = 0, take out the smooth part of the sphere's own term from the reciprocal sum.
        radial[0][1] += (apart - 1.0) * (3.0 * FRAC_2_SQRT_PI * split);
        ewald.harmonics.for_each(
            point,
            #[inline(always)]
            |l, index, harmonic| {
                derivatives[index][0] += harmonic * radial[l][0];
                derivatives[index][1] += harmonic * radial[l][1];
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The constants are those of Wigner's crystals, 2·0.895929 and 2·0.895874 over the radius
    /// (3/4π)^⅓ of a cell's sphere.
    #[test]
    fn a_points_own_images_give_hasimotos_constant() {
        let wigner = |madelung: f64| 2.0 * madelung * (4.0 * PI / 3.0).cbrt();
        for (vectors, expected) in [
            (Cell::cube(3.0).vectors(), 2.837_297_479),
            (
                [[1.0, 0.0, 0.0], [5.0, 1.0, 0.0], [-3.0, 7.0, 1.0]],
                2.837_297_479,
            ),
            (
                [[-1.0, 1.0, 1.0], [1.0, -1.0, 1.0], [1.0, 1.0, -1.0]],
                wigner(0.895_929_256),
            ),
            (
                [[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]],
                wigner(0.895_873_615),
            ),
        ] {
            let constant = Cell::new(vectors).hasimoto_constant();
            assert!(
                (constant - expected).abs() < 2e-8,
                "{constant} for {vectors:?}"
            );
        }
    }
}
