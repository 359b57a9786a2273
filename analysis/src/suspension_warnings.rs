//! What a reader should know about a size distribution, and about charged spheres.

use stokesd_common::StatePoint;
use stokesd_physics::{Mixture, Repulsion};

use crate::{Accumulator, Equilibrium, peak_search};

/// A realised moment this far from the distribution's, relatively, is worth a word.
const MOMENT_TOLERANCE: f64 = 0.02;
/// Yukawa particles freeze where u(d)(1 + κd + κ²d²/2) at the mean spacing d passes this many kT.
const FREEZING_COUPLING: f64 = 106.0;
/// Simple fluids freeze where the peak of S(q) reaches 2.85 to 3.1 (Hansen and Verlet).
const FREEZING_PEAK: f64 = 3.1;
/// Spheres in a crystal or a glass stay within this many mean spacings of their start.
const CAGED: f64 = 0.5;
/// A smaller drift of the energy per sphere, in kT, changes no property.
const HARMLESS_DRIFT: f64 = 0.01;

/// The warnings that follow from the request alone.
pub(crate) fn of_request(point: &StatePoint) -> Vec<String> {
    let mixture = point.mixture();
    let mut warnings = Vec::from_iter(cut_tails(mixture));
    if let Some(repulsion) = mixture.repulsion() {
        warnings.push(
            "The ions only screen the charge: their own friction, which slows diffusion and \
             settling, is left out. Hard-sphere theory and contact values do not apply, and are \
             left out too."
                .to_owned(),
        );
        warnings.extend(past_freezing(mixture, repulsion));
    }
    warnings
}

fn cut_tails(mixture: &Mixture) -> Option<String> {
    let (whole, realised) = (
        mixture.distribution()?.moments().ok()?,
        mixture.size_moments(),
    );
    let differs = |a: f64, b: f64| (a - b).abs() > MOMENT_TOLERANCE * b.max(1e-3);
    let is_cut = differs(realised.polydispersity, whole.polydispersity)
        || differs(realised.intensity_mean, whole.intensity_mean);
    is_cut.then(|| {
        format!(
            "The spheres lack the far tails of the distribution: their polydispersity is {:.3}, \
             not {:.3}, and ⟨a⁶⟩/⟨a⁵⟩ is {:.3} mean radii, not {:.3}. The results are for these \
             spheres. More particles reach further, up to a size ratio of 16.",
            realised.polydispersity,
            whole.polydispersity,
            realised.intensity_mean,
            whole.intensity_mean,
        )
    })
}

fn past_freezing(mixture: &Mixture, repulsion: Repulsion) -> Option<String> {
    let spacing = mixture.mean_spacing() / mixture.mean_radius();
    let x = repulsion.screening * spacing;
    let coupling = repulsion.energy(spacing.max(2.0)) * (1.0 + x + x * x / 2.0);
    // The rule is for point particles, and fails once the cores touch.
    (spacing > 2.0 && coupling > FREEZING_COUPLING).then(|| {
        format!(
            "Equal spheres crystallise at this repulsion: the coupling is {coupling:.0}, and they \
             freeze near {FREEZING_COUPLING}. The packings may be a supercooled fluid or partly \
             crystalline. Less charge or more salt gives a fluid."
        )
    })
}

/// The warnings that follow from the samples of charged spheres.
pub(crate) fn of_samples(mixture: &Mixture, accumulator: &Accumulator) -> Vec<String> {
    let Some(run) = Equilibrium::new(mixture, accumulator) else {
        return Vec::new();
    };
    let mut warnings = Vec::new();
    // The standard error of a few runs is itself uncertain.
    let standard_errors = 3.0 + 20.0 / (accumulator.count as f64 - 1.0).powi(2).max(0.1);
    let limit = run
        .drift
        .stderr
        .map(|error| (standard_errors * error).max(HARMLESS_DRIFT));
    if limit.is_some_and(|limit| run.drift.mean.abs() > limit) {
        warnings.push(format!(
            "The packings are not in equilibrium: the energy per sphere still moved by {:.3} kT \
             at the end of their runs. Raise `relaxation`.",
            run.drift.mean
        ));
    }
    if run.displacement.mean < CAGED {
        warnings.push(format!(
            "The spheres moved only {:.2} mean spacings from their start, so the packings may not \
             be in equilibrium. Raise `relaxation`.",
            run.displacement.mean
        ));
    }
    let structure = accumulator.number_structure_factor();
    let highest = peak_search::highest(mixture, &accumulator.wavenumbers, &structure);
    if let Some((_, height)) = highest.filter(|&(_, height)| height > FREEZING_PEAK) {
        warnings.push(format!(
            "The peak of S(q) is {height:.1}, and a fluid crystallises near 3. A real sample may \
             be a crystal."
        ));
    }
    warnings
}
