//! The Percus–Yevick structure of a hard-sphere mixture, in Baxter's factorisation.

use std::f64::consts::PI;

use nalgebra::{Complex, DMatrix};

use super::bessel::reduced_bessel;
use crate::ListError;
use crate::system::lists::{check_composition, check_species};

/// The Percus–Yevick solution for a mixture. Lengths are in the unit of the radii given.
#[derive(Debug, Clone, PartialEq)]
pub struct PercusYevick {
    pub(super) radii: Vec<f64>,
    pub(super) volume_fractions: Vec<f64>,
}

impl PercusYevick {
    /// For positive radii, and one volume fraction each with a sum below 1, as a
    /// [`Mixture`](crate::Mixture) gives them.
    ///
    /// ```
    /// use stokesd_physics::theory::PercusYevick;
    ///
    /// // For equal spheres, S(0) = (1 − φ)⁴/(1 + 2φ)².
    /// let structure = PercusYevick::try_new(&[1.0], &[0.3])?;
    /// let expected = 0.7_f64.powi(4) / 1.6_f64.powi(2);
    /// assert!((structure.structure_factor(0.0)[0][0] - expected).abs() < 1e-9);
    /// assert_eq!(structure.radial_distribution().value(0, 0, 1.9), 0.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn try_new(radii: &[f64], volume_fractions: &[f64]) -> Result<Self, ListError> {
        check_composition(radii, volume_fractions)?;
        Ok(Self::new(radii, volume_fractions))
    }

    /// [`Self::try_new`] for lists that are known to fit.
    ///
    /// # Panics
    /// If their lengths differ.
    pub fn new(radii: &[f64], volume_fractions: &[f64]) -> Self {
        assert_eq!(
            radii.len(),
            volume_fractions.len(),
            "one volume fraction per radius"
        );
        Self {
            radii: radii.to_vec(),
            volume_fractions: volume_fractions.to_vec(),
        }
    }

    /// S_αβ(q) = (Q̂†Q̂)⁻¹, with Q̂_αβ = δ_αβ − 2π√(n_α n_β) ∫Q_αβ(r) exp(iqr) dr.
    pub fn structure_factor(&self, q: f64) -> Vec<Vec<f64>> {
        let species = self.radii.len();
        let factor = DMatrix::from_fn(species, species, |alpha, beta| {
            // With r = a_α + a_β t, the integral runs over −1 < t < 1.
            let (radius, [c0, c1, c2]) = (self.radii[beta], self.baxter(alpha, beta));
            let x = q * radius;
            let [j0, j1_over_x, _] = reduced_bessel(x);
            let centred = Complex::new(c0 * j0 + c2 * (j0 - 2.0 * j1_over_x), c1 * x * j1_over_x);
            let (sin, cos) = libm::sincos(q * self.radii[alpha]);
            let density = (self.number_density(alpha) * self.number_density(beta)).sqrt();
            let integral = 2.0 * radius * centred * Complex::new(cos, sin);
            f64::from(alpha == beta) - 2.0 * PI * density * integral
        });
        let inverse = factor
            .try_inverse()
            .expect("Baxter's factor is regular below φ = 1");
        let entry = |alpha, beta| inverse.row(alpha).dotc(&inverse.row(beta)).re;
        (0..species)
            .map(|alpha| (0..species).map(|beta| entry(alpha, beta)).collect())
            .collect()
    }

    pub(super) fn phi(&self) -> f64 {
        self.volume_fractions.iter().sum()
    }

    pub(super) fn number_density(&self, species: usize) -> f64 {
        self.volume_fractions[species] / (4.0 / 3.0 * PI * self.radii[species].powi(3))
    }

    /// Baxter's Q_αβ(a_α + a_β t) as the coefficients of 1, t and t². It is zero outside |t| < 1.
    pub(super) fn baxter(&self, alpha: usize, beta: usize) -> [f64; 3] {
        let (a, b, void) = (self.radii[alpha], self.radii[beta], 1.0 - self.phi());
        let xi = surface_moment(&self.radii, &self.volume_fractions);
        let linear = a * b / void;
        let quadratic = b * b * (void + 6.0 * a * xi) / (2.0 * void * void);
        [-linear - quadratic, linear, quadratic]
    }
}

/// g_αβ at contact from the Boublík–Mansoori equation of state, which is closer to simulations
/// than the Percus–Yevick value.
///
/// ```
/// use stokesd_physics::theory::try_contact_value;
///
/// // For equal spheres it is (1 − φ/2)/(1 − φ)³.
/// assert!((try_contact_value(&[1.0], &[0.5], 0, 0)? - 6.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn try_contact_value(
    radii: &[f64],
    volume_fractions: &[f64],
    alpha: usize,
    beta: usize,
) -> Result<f64, ListError> {
    check_composition(radii, volume_fractions)?;
    check_species(alpha.max(beta), radii.len())?;
    Ok(contact_value(radii, volume_fractions, alpha, beta))
}

/// [`try_contact_value`] for arguments that are known to fit.
///
/// # Panics
/// If the lengths of the lists differ, or there is no such species.
pub fn contact_value(radii: &[f64], volume_fractions: &[f64], alpha: usize, beta: usize) -> f64 {
    assert_eq!(
        radii.len(),
        volume_fractions.len(),
        "one volume fraction per radius"
    );
    let void = 1.0 - volume_fractions.iter().sum::<f64>();
    let diameter = 2.0 * radii[alpha] * radii[beta] / (radii[alpha] + radii[beta]);
    let crowding = surface_moment(radii, volume_fractions) * diameter / void;
    (1.0 + 3.0 * crowding + 2.0 * crowding * crowding) / void
}

/// ξ₂ = (2π/3) Σ nᵢaᵢ².
fn surface_moment(radii: &[f64], volume_fractions: &[f64]) -> f64 {
    volume_fractions
        .iter()
        .zip(radii)
        .map(|(phi, a)| phi / (2.0 * a))
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_spheres_have_the_carnahan_starling_contact_value() {
        let found = contact_value(&[3.0, 3.0], &[0.1, 0.3], 0, 1);
        assert!((found - (1.0 - 0.2) / 0.6_f64.powi(3)).abs() < 1e-13);
    }
}
