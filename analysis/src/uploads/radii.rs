//! The true radii of packings whose recipe holds only size classes.

use std::borrow::Cow;

use stokesd_common::{PackingSource, StatePoint};
use stokesd_physics::Quantity;

use crate::Accumulator;
use crate::averages::Places;
use crate::sizes::sauter_radius;

/// How far the scatter of φ within an ensemble can move the measured Sauter mean, relatively.
const SAUTER_SCATTER: f64 = 1e-3;

/// The point, with the radii that the samples found within its size classes.
pub(crate) fn with_measured_radii<'a>(
    point: &'a StatePoint,
    accumulator: &Accumulator,
) -> Cow<'a, StatePoint> {
    let mut point = Cow::Borrowed(point);
    if let Some(radii) = &accumulator.slice_radii {
        let mixture = point.mixture().clone();
        point.to_mut().recipe.mixture = mixture.with_slice_radii(radii.moments.means());
    }
    point
}

/// The a₃₂ of the packings' very radii, where it is not their mixture's. Every sample of every
/// release holds it, as k⟨F⟩ = 2a₃₂²(1 − φ)/9φ.
pub(crate) fn measured_sauter_radius(point: &StatePoint, accumulator: &Accumulator) -> Option<f64> {
    if !is_uploaded(point) || !point.recipe.model.computed().contains(Quantity::Drag) {
        return None;
    }
    let (places, phi) = (Places::new(point.mixture()), point.phi());
    let scalars = accumulator.scalars.group(0, accumulator.count);
    let product = scalars.mean_product(places.permeability, places.mean_drag);
    let radius = (4.5 * phi * product / (1.0 - phi)).sqrt();
    let is_rounding = (radius / sauter_radius(point.mixture()) - 1.0).abs() < 1e-12;
    (!is_rounding).then_some(radius)
}

/// Whether the radii are spread, and no sample says how.
pub(super) fn are_unknown(point: &StatePoint, accumulator: &Accumulator) -> bool {
    let of_classes = sauter_radius(point.mixture());
    accumulator.slice_radii.is_none()
        && measured_sauter_radius(point, accumulator)
            .is_some_and(|radius| (radius / of_classes - 1.0).abs() > SAUTER_SCATTER)
}

pub(super) fn is_uploaded(point: &StatePoint) -> bool {
    matches!(point.recipe.packings, PackingSource::Uploaded { .. })
}
