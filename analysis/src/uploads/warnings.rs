//! What a reader should know about the results of their own packings.

use stokesd_common::StatePoint;
use stokesd_physics::Quantity;

use super::radii::{self, is_uploaded};
use super::{OwnStructure, structure};
use crate::Accumulator;
use crate::digits::rounded;

/// Submitting the same packings again would reuse the samples.
const SOLVE_AGAIN: &str = "Delete the campaign, and submit it again with up-to-date workers.";

pub(crate) fn of_samples(
    point: &StatePoint,
    accumulator: &Accumulator,
    own: Option<&OwnStructure>,
) -> Vec<String> {
    if !is_uploaded(point) || !accumulator.has_arrangement() {
        return Vec::new();
    }
    let has_curves = point.properties.contains(Quantity::Curves);
    let is_corrected = has_curves || point.properties.contains(Quantity::Sedimentation);
    let mut warnings =
        Vec::from_iter(own.and_then(|own| departure(own, is_corrected, accumulator.count)));
    let lacks_radii = radii::are_unknown(point, accumulator);
    if lacks_radii {
        warnings.push(format!(
            "An older version made these samples, and kept only the size classes of the radii. The \
             permeability and the raw values hold. The drag without the gradient, the correction \
             for the box and theory may be some percent off, and take the packings as a fluid of \
             hard spheres. {SOLVE_AGAIN}"
        ));
    } else if is_corrected && structure::measured(point, accumulator).is_none() {
        warnings.push(format!(
            "An older version made these samples, and measured no S(q). The correction for the box \
             and theory take the packings as a fluid of hard spheres. {SOLVE_AGAIN}"
        ));
    }
    if has_curves && (lacks_radii || point.mixture().has_size_classes()) {
        warnings.push(
            "S_M, H_M and D(q) give all the spheres of a size class one form factor, so they are \
             rough at small q and near its minima. A campaign with `size_table` gives each sphere \
             its own."
                .to_owned(),
        );
    }
    warnings
}

fn departure(own: &OwnStructure, is_corrected: bool, packings: u64) -> Option<String> {
    let mut effects = Vec::new();
    if is_corrected {
        effects.push("The correction for the box uses their measured S(q).");
    }
    if is_corrected && packings == 1 {
        effects.push("From one packing that is rough, so give several.");
    }
    if own.defies_theory {
        effects.push("Hard-sphere theory does not apply, and is left out.");
    }
    (!effects.is_empty()).then(|| {
        format!(
            "The packings differ from a Percus–Yevick fluid of hard spheres: near q·a₁ = {} their \
             S(q) is {:.2} times its value. {}",
            rounded(own.departure.q, 2),
            own.departure.ratio,
            effects.join(" ")
        )
    })
}
