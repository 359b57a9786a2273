//! The orthonormal vector fields on a sphere's surface that every model is built from.
//!
//! With H a solid harmonic of degree n, they are Wₙ ∝ ∇H, Xₙ ∝ ∇H × x and Vₙ ∝ r²∇H − (2n+1) x H.
//! Translation, rotation and strain are positive multiples of W₁, X₁ and W₂.

use std::f64::consts::PI;

use super::harmonics;
use crate::model::ModeSet;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Family {
    W,
    X,
    V,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Mode {
    pub family: Family,
    pub n: usize,
    pub m: i32,
}

impl ModeSet {
    /// The modes, by family and degree. Within a degree m runs 1, −1, 0, 2, −2, …, so that W₁ and
    /// X₁ run along x, y, z.
    pub(super) fn modes(self) -> Vec<Mode> {
        let mut modes = Vec::with_capacity(self.len());
        for (family, highest) in [Family::W, Family::X, Family::V]
            .into_iter()
            .zip(self.degrees())
        {
            for n in 1..=highest {
                let orders = [1, -1, 0]
                    .into_iter()
                    .chain((2..=n as i32).flat_map(|m| [m, -m]));
                modes.extend(orders.map(|m| Mode { family, n, m }));
            }
        }
        modes
    }

    pub(super) fn contains(self, mode: Mode) -> bool {
        mode.n <= self.degrees()[mode.family as usize]
    }

    /// The highest degree n of any mode.
    pub(super) fn highest_degree(self) -> usize {
        self.degrees()[Family::W as usize]
    }
}

impl Mode {
    pub(super) fn is(self, family: Family, n: usize) -> bool {
        self.family == family && self.n == n
    }

    /// The degree d of the field as a polynomial.
    pub(super) fn degree(self) -> usize {
        self.n + self.family as usize - 1
    }

    /// 1 for each axis whose reflection changes the mode's sign.
    pub(super) fn parity(self) -> [usize; 3] {
        harmonics::parity(self.n, self.m).map(|odd| odd ^ usize::from(self.family == Family::X))
    }

    /// The mobility of a lone sphere of radius 1 in this mode.
    fn lone_mobility(self) -> f64 {
        let n = self.n as f64;
        match self.family {
            Family::W => (n + 1.0) / (4.0 * n * n - 1.0),
            Family::X => 1.0 / (2.0 * n + 1.0),
            Family::V => n / ((2.0 * n + 1.0) * (2.0 * n + 3.0)),
        }
    }

    /// The factor 4π aᵈ/(2d+1)!! of Faxén's law, over the root of the lone mobility. That scaling
    /// gives the far-field matrix a diagonal near 1 for every mode and radius.
    pub(super) fn faxen_factor(self, radius: f64) -> f64 {
        let power: f64 = (1..=self.degree())
            .map(|k| radius / (2 * k + 1) as f64)
            .product();
        4.0 * PI * power * (radius / self.lone_mobility()).sqrt()
    }

    /// The weight of a²∇² in Faxén's law. It survives for W only.
    pub(super) fn laplacian_weight(self) -> f64 {
        if self.family == Family::W {
            1.0 / (4 * self.degree() + 6) as f64
        } else {
            0.0
        }
    }

    /// The θ and φ components on the unit sphere, given every harmonic there and cos θ.
    pub(super) fn tangential(self, harmonics: &[f64], z: f64) -> [f64; 2] {
        let (n, m) = (self.n as f64, f64::from(self.m));
        let mut polar = n * z * harmonics[harmonics::index(self.n, self.m)];
        if m.abs() < n {
            let weight = ((2.0 * n + 1.0) * (n * n - m * m) / (2.0 * n - 1.0)).sqrt();
            polar -= weight * harmonics[harmonics::index(self.n - 1, self.m)];
        }
        let azimuthal = -m * harmonics[harmonics::index(self.n, -self.m)];
        let (field, squared_norm) = match self.family {
            Family::W => ([polar, azimuthal], n * (2.0 * n + 1.0)),
            Family::X => ([azimuthal, -polar], n * (n + 1.0)),
            Family::V => ([polar, azimuthal], (n + 1.0) * (2.0 * n + 1.0)),
        };
        field.map(|component| component / (squared_norm * (1.0 - z * z)).sqrt())
    }
}
