//! The two tables of Wang & Brady.

/// Table I: λ, then Iᵗ, Iʳ, S, I^η and I^κ.
pub(super) const PAIR_COEFFICIENTS: [(f64, [f64; 5]); 9] = [
    (0.0625, [-2.4152, -2.2345, -3.6033, 1.8237, 1.6412]),
    (0.125, [-2.3464, -1.9952, -3.7252, 1.8661, 1.6059]),
    (0.25, [-2.2424, -1.6101, -4.0146, 2.0388, 1.5716]),
    (0.5, [-2.0876, -1.1083, -4.7167, 2.3312, 1.5683]),
    (1.0, [-1.8315, -0.63102, -6.5464, 2.5023, 1.5835]),
    (2.0, [-1.4491, -0.30980, -11.966, 2.3312, 1.5683]),
    (4.0, [-1.0365, -0.14186, -29.392, 2.0388, 1.5716]),
    (8.0, [-0.68904, -0.064479, -88.930, 1.8661, 1.6059]),
    (16.0, [-0.43484, -0.030028, -304.60, 1.8237, 1.6412]),
];

/// A row of Table II, for y₁ = 0.5.
pub(super) struct DenseViscosity {
    pub lambda: f64,
    phi_m: f64,
    b: f64,
    c: f64,
}

pub(super) const DENSE_VISCOSITIES: [DenseViscosity; 3] = [
    DenseViscosity {
        lambda: 1.0,
        phi_m: 0.639,
        b: 11.38,
        c: -12.37,
    },
    DenseViscosity {
        lambda: 2.0,
        phi_m: 0.664,
        b: 11.84,
        c: -10.93,
    },
    DenseViscosity {
        lambda: 4.0,
        phi_m: 0.702,
        b: 15.98,
        c: -16.00,
    },
];

impl DenseViscosity {
    /// η/η₀ = B ln(1/ε) + C, with ε = 1 − φ/φ_m.
    pub(super) fn at(&self, phi: f64) -> f64 {
        self.c - self.b * (1.0 - phi / self.phi_m).ln()
    }
}
