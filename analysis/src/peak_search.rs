//! Where and how the principal peak of a curve is sought.

use stokesd_physics::Mixture;

use crate::smoother::Smoother;

/// The peak of the smallest species lies below q·a₁ = 3.8 at any φ, and its second one above 5.5.
const HIGHEST_Q: f64 = 5.0;

/// The start of the grid, where the peak can lie.
pub(crate) fn search_range<'a>(mixture: &Mixture, wavenumbers: &'a [f64]) -> &'a [f64] {
    let highest = HIGHEST_Q / mixture.swelling();
    &wavenumbers[..wavenumbers.partition_point(|&q| q <= highest)]
}

/// The place and the height of any curve's principal peak.
pub(crate) fn highest(
    mixture: &Mixture,
    wavenumbers: &[f64],
    values: &[f64],
) -> Option<(f64, f64)> {
    smoother(mixture, wavenumbers)?.plain_peak(values)
}

/// What finds the principal peak of a mixture's curves.
pub(crate) fn smoother<'a>(mixture: &Mixture, wavenumbers: &'a [f64]) -> Option<Smoother<'a>> {
    // A third of the peak's half width, which shrinks as φ grows.
    let width = 0.3 * (1.0 - mixture.swollen_phi() / 0.55) / mixture.swelling();
    Smoother::new(search_range(mixture, wavenumbers), width)
}
