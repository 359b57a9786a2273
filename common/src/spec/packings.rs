//! The user's own packings as the configurations of one state point.

use sha2::{Digest, Sha256};
use stokesd_physics::{Mixture, Packing};

use super::{MAX_CONFIGURATIONS, SpecError};

/// How far radii and φ may differ, relatively, within an ensemble: the rounding of a text file.
const TOLERANCE: f64 = 1e-4;

/// The mixture of the first packing, if all the others agree with it.
pub(super) fn common_mixture(packings: &[Packing]) -> Result<&Mixture, SpecError> {
    if !(1..=MAX_CONFIGURATIONS as usize).contains(&packings.len()) {
        let message = format!("give from 1 to {MAX_CONFIGURATIONS} packings");
        return Err(SpecError::new("packings", message));
    }
    let first = packings[0].mixture();
    let close = |a: f64, b: f64| (a / b - 1.0).abs() <= TOLERANCE;
    let agrees = |other: &Mixture| {
        other.counts() == first.counts()
            && close(other.phi(), first.phi())
            && (other.radii().iter().zip(first.radii())).all(|(a, b)| close(*a, *b))
    };
    let Some(index) = packings
        .iter()
        .position(|packing| !agrees(packing.mixture()))
    else {
        return Ok(first);
    };
    let describe = |mixture: &Mixture| {
        let (counts, radii, phi) = (mixture.counts(), mixture.radii(), mixture.phi());
        format!("counts {counts:?}, radii {radii:.5?} and phi {phi:.5}")
    };
    let message = format!(
        "packing {} has {}, but the first has {}; only packings of one mixture can be averaged, \
         so solve these separately",
        index + 1,
        describe(packings[index].mixture()),
        describe(first),
    );
    Err(SpecError::new("packings", message))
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
