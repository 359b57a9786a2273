//! Pairs of species: their names, and their weights in sums over a mixture.

use stokesd_physics::{Mixture, species_pairs};

/// `11`, `12`, …, in the order of `species_pairs`.
pub fn pair_keys(species: usize) -> impl Iterator<Item = String> {
    species_pairs(species).map(|(alpha, beta)| format!("{}{}", alpha + 1, beta + 1))
}

/// The weight of each pair α ≤ β in Σ_αβ v_α v_β X_αβ, for a symmetric X.
pub(crate) fn pair_weights(v: &[f64]) -> Vec<f64> {
    let weight = |(alpha, beta)| if alpha == beta { 1.0 } else { 2.0 } * v[alpha] * v[beta];
    species_pairs(v.len()).map(weight).collect()
}

/// For X_NN = Σ √(x_α x_β) X_αβ.
pub(crate) fn number_weights(mixture: &Mixture) -> Vec<f64> {
    let roots: Vec<f64> = mixture
        .number_fractions()
        .iter()
        .map(|x| x.sqrt())
        .collect();
    pair_weights(&roots)
}

/// For X_M = Σ √(x_α x_β) f_α f_β X_αβ / Σ x_α f_α², with the amplitude of a uniform sphere,
/// f = contrast · a³ · 3j₁(qa)/qa.
pub(crate) fn scattering_weights(mixture: &Mixture, contrasts: &[f64], q: f64) -> Vec<f64> {
    let strongest = contrasts
        .iter()
        .fold(0.0, |most: f64, contrast| most.max(contrast.abs()));
    let species = mixture
        .radii()
        .iter()
        .zip(contrasts)
        .zip(mixture.number_fractions());
    let amplitudes: Vec<f64> = species
        .map(|((a, contrast), x)| x.sqrt() * contrast / strongest * a.powi(3) * form_factor(q * a))
        .collect();
    let mean_square: f64 = amplitudes.iter().map(|f| f * f).sum();
    pair_weights(&amplitudes)
        .iter()
        .map(|weight| weight / mean_square)
        .collect()
}

/// 3j₁(x)/x.
fn form_factor(x: f64) -> f64 {
    if x < 0.01 {
        // The closed form cancels here.
        return 1.0 - x * x / 10.0;
    }
    3.0 * (x.sin() - x * x.cos()) / x.powi(3)
}
