//! The orthonormal vector fields on a sphere's surface that every model is built from.
//!
//! With H a solid harmonic of degree n, they are Wₙ ∝ ∇H, Xₙ ∝ ∇H × x and Vₙ ∝ r²∇H − (2n+1) x H.
//! Translation, rotation and strain are positive multiples of W₁, X₁ and W₂.

pub(super) mod harmonics;

use std::f64::consts::PI;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Family {
    W,
    X,
    V,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Mode {
    pub family: Family,
    pub n: usize,
    pub m: i32,
}

/// The surface modes that one sphere carries. Each set contains the ones before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ModeSet {
    /// W₁, X₁ and W₂.
    Stresslet,
    /// W₁, X₁, W₂ and V₁.
    Quadrupole,
    /// Wₙ, Xₙ and Vₙ for every n up to this order.
    Order(usize),
}

/// The modes of each species.
pub(crate) type Level = Vec<ModeSet>;

impl ModeSet {
    /// Two thirds of the order, and at least two orders less, since in a lattice every other order
    /// adds nothing. The forms of Stokesian Dynamics stand for the orders 1 and 0.
    pub(crate) fn coarse(self) -> Self {
        match self {
            Self::Order(order @ 4..) => Self::Order((order - 2).min((2 * order + 1) / 3)),
            Self::Order(3) => Self::Quadrupole,
            _ => Self::Stresslet,
        }
    }

    /// The highest degree n among the W, the X and the V modes; 0 where there is none.
    pub(crate) fn degrees(self) -> [usize; 3] {
        match self {
            Self::Stresslet => [2, 1, 0],
            Self::Quadrupole => [2, 1, 1],
            Self::Order(order) => [order; 3],
        }
    }

    /// The number of modes.
    pub(crate) fn len(self) -> usize {
        self.degrees().iter().map(|n| n * (n + 2)).sum()
    }

    /// The modes, by family and degree. Within a degree m runs 1, −1, 0, 2, −2, …, so that W₁ and
    /// X₁ run along x, y, z.
    pub(crate) fn modes(self) -> Vec<Mode> {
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

    pub(crate) fn contains(self, mode: Mode) -> bool {
        mode.n <= self.degrees()[mode.family as usize]
    }

    /// The highest degree n of any mode.
    pub(crate) fn highest_degree(self) -> usize {
        self.degrees()[Family::W as usize]
    }
}

impl Family {
    /// The mobility of a lone sphere of radius 1 in a mode of degree n.
    pub(crate) fn lone_mobility(self, n: usize) -> f64 {
        let n = n as f64;
        match self {
            Self::W => (n + 1.0) / (4.0 * n * n - 1.0),
            Self::X => 1.0 / (2.0 * n + 1.0),
            Self::V => n / ((2.0 * n + 1.0) * (2.0 * n + 3.0)),
        }
    }
}

impl Mode {
    pub(crate) fn is(self, family: Family, n: usize) -> bool {
        self.family == family && self.n == n
    }

    /// The degree d of the field as a polynomial.
    pub(crate) fn degree(self) -> usize {
        self.n + self.family as usize - 1
    }

    /// 1 for each axis whose reflection changes the mode's sign.
    pub(crate) fn parity(self) -> [usize; 3] {
        harmonics::parity(self.n, self.m).map(|odd| odd ^ usize::from(self.family == Family::X))
    }

    /// The factor 4π aᵈ/(2d+1)!! of Faxén's law, over the root of the lone mobility. That scaling
    /// gives the far-field matrix a diagonal near 1 for every mode and radius.
    pub(crate) fn faxen_factor(self, radius: f64) -> f64 {
        let power: f64 = (1..=self.degree())
            .map(|k| radius / (2 * k + 1) as f64)
            .product();
        4.0 * PI * power * (radius / self.family.lone_mobility(self.n)).sqrt()
    }

    /// The weight of a²∇² in Faxén's law. It survives for W only.
    pub(crate) fn laplacian_weight(self) -> f64 {
        if self.family == Family::W {
            1.0 / (4 * self.degree() + 6) as f64
        } else {
            0.0
        }
    }

    /// The radial component on the unit sphere, over the mode's own harmonic.
    pub(crate) fn radial_weight(self) -> f64 {
        let n = self.n as f64;
        match self.family {
            Family::W => (n / (2.0 * n + 1.0)).sqrt(),
            Family::X => 0.0,
            Family::V => -((n + 1.0) / (2.0 * n + 1.0)).sqrt(),
        }
    }

    /// The θ and φ components on the unit sphere, given every harmonic there and cos θ.
    pub(crate) fn tangential(self, harmonics: &[f64], z: f64) -> [f64; 2] {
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
