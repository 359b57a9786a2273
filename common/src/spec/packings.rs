//! The user's own packings as the configurations of one state point.

use sha2::{Digest, Sha256};
use stokesd_physics::{Mixture, Packing};

use super::{MAX_CONFIGURATIONS, SpecError};

/// How far, relatively, two numbers differ by the rounding of a text file.
const ROUNDING: f64 = 1e-4;
/// How far φ may differ within an ensemble: each packing jams at its own.
const PHI_SCATTER: f64 = 0.02;
/// How far the radius of a size class may differ: each packing may draw its own radii.
const CLASS_SCATTER: f64 = 0.2;

/// The mean of the packings' mixtures, if they all agree with the first.
pub(super) fn common_mixture(packings: &[Packing]) -> Result<Mixture, SpecError> {
    if !(1..=MAX_CONFIGURATIONS as usize).contains(&packings.len()) {
        let message = format!("give from 1 to {MAX_CONFIGURATIONS} packings");
        return Err(SpecError::new("packings", message));
    }
    let first = packings[0].mixture();
    let radius_scatter = if packings[0].has_size_classes() {
        CLASS_SCATTER
    } else {
        ROUNDING
    };
    let agrees = |other: &Mixture| {
        other.counts() == first.counts()
            && is_close(other.phi(), first.phi(), PHI_SCATTER)
            && (other.radii().iter().zip(first.radii()))
                .all(|(a, b)| is_close(*a, *b, radius_scatter))
    };
    let mixtures = || packings.iter().map(Packing::mixture);
    if let Some(index) = mixtures().position(|mixture| !agrees(mixture)) {
        let describe = |mixture: &Mixture| {
            let (counts, radii, phi) = (mixture.counts(), mixture.radii(), mixture.phi());
            format!("counts {counts:?}, radii {radii:.5?} and phi {phi:.5}")
        };
        let message = format!(
            "packing {} has {}, but the first has {}; only packings of one mixture can be \
             averaged, so solve these separately",
            index + 1,
            describe(packings[index].mixture()),
            describe(first),
        );
        return Err(SpecError::new("packings", message));
    }
    // Averaging the differences from the first leaves equal values unrounded.
    let mean = |of: &dyn Fn(&Mixture) -> f64| {
        let excess: f64 = mixtures().map(|mixture| of(mixture) - of(first)).sum();
        of(first) + excess / packings.len() as f64
    };
    let radii: Vec<f64> = (0..first.species())
        .map(|species| mean(&|mixture| mixture.radii()[species]))
        .collect();
    Mixture::new(&radii, first.counts(), mean(&Mixture::phi))
        .map_err(|error| SpecError::new("packings", error.to_string()))
}

/// A warning if the packings are not all of quite the same mixture.
pub(super) fn scatter_note(packings: &[Packing]) -> Option<String> {
    let range = |of: fn(&Mixture) -> f64| {
        let values = || packings.iter().map(|packing| of(packing.mixture()));
        (
            values().fold(f64::INFINITY, f64::min),
            values().fold(0.0, f64::max),
        )
    };
    let ((low_phi, high_phi), (low_ratio, high_ratio)) =
        (range(Mixture::phi), range(Mixture::size_ratio));
    let are_alike =
        is_close(low_phi, high_phi, ROUNDING) && is_close(low_ratio, high_ratio, ROUNDING);
    (!are_alike).then(|| {
        format!(
            "The packings differ: φ runs from {low_phi:.4} to {high_phi:.4}, and the size ratio \
             from {low_ratio:.3} to {high_ratio:.3}. Each is solved as it is, and the errors \
             include this scatter. The correction and the values of q are for their mean."
        )
    })
}

fn is_close(a: f64, b: f64, tolerance: f64) -> bool {
    (a / b - 1.0).abs() <= tolerance
}

/// SHA-256 of every number of the packings, in hexadecimal.
pub(super) fn digest(packings: &[Packing]) -> String {
    let mut hash = Sha256::new();
    for packing in packings {
        hash.update(packing.edge().to_le_bytes());
        for number in packing.positions().iter().flatten().chain(packing.radii()) {
            hash.update(number.to_le_bytes());
        }
    }
    format!("{:x}", hash.finalize())
}
