//! The quantities that can be plotted across a campaign.

use super::View;
use stokesd_analysis::{DRAG_WITHOUT_GRADIENT, PEAK};
use stokesd_analysis::{Measured, PointResult, Property, SizeMeans};

/// A number, or one per species, that each point has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Property(Property),
    DragWithoutGradient,
    PeakHeight,
    PeakWavenumber,
    /// D(q) at the peak of S_M(q), in SI.
    PeakDiffusivity,
}

/// Which of a point's values.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Values {
    Corrected,
    Raw,
    Ratio,
    /// Over a distribution, by number and by intensity.
    Means,
}

impl Scalar {
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Property(property) => property.key(),
            Self::DragWithoutGradient => DRAG_WITHOUT_GRADIENT,
            Self::PeakHeight => PEAK,
            Self::PeakWavenumber => "peak_wavenumber",
            Self::PeakDiffusivity => "peak_diffusion_function",
        }
    }

    pub(super) fn is_corrected(self) -> bool {
        matches!(self, Self::Property(property) if property.is_corrected())
    }

    pub(super) fn is_per_species(self) -> bool {
        self == Self::DragWithoutGradient
            || matches!(self, Self::Property(property) if property.is_per_species())
    }

    pub(super) fn diverges(self) -> bool {
        use Property::*;
        matches!(
            self,
            Self::Property(ShearViscosity | BulkViscosity | Drag | MeanDrag | Permeability)
                | Self::DragWithoutGradient
        )
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Property(property) => property.title(),
            Self::DragWithoutGradient => "drag without the mean pressure gradient",
            Self::PeakHeight => "peak of the hydrodynamic function",
            Self::PeakWavenumber => "wavenumber of the peak of the hydrodynamic function",
            Self::PeakDiffusivity => "diffusion function at the peak of the structure factor",
        }
    }

    /// The symbol, and what it is measured in.
    pub(crate) fn symbol(self) -> [&'static str; 2] {
        match self {
            Self::Property(property) => property.markup(),
            Self::DragWithoutGradient => ["*D*_{*α*}", ", without ∇*p*"],
            Self::PeakHeight => ["*H*_{NN}(*q*_{m})", "/⟨*μ*_{0}⟩"],
            Self::PeakWavenumber => ["*q*_{m}", "*a*_{1}"],
            Self::PeakDiffusivity => ["*D*(*q*_{m})", ""],
        }
    }

    pub(crate) fn of(self, point: &PointResult, values: Values) -> Option<Vec<Measured>> {
        let set = match values {
            // Equal spheres are the limit of a distribution.
            Values::Means if point.radii.len() > 1 => {
                let Self::Property(property) = self else {
                    return None;
                };
                return Some(point.averages?.get(property));
            }
            Values::Corrected | Values::Means => &point.properties,
            Values::Raw => &point.raw,
            Values::Ratio => &point.monodisperse_ratios,
        };
        Some(match (self, values) {
            (Self::Property(property), _) => set.as_ref()?.get(property),
            (Self::DragWithoutGradient, Values::Ratio) => return None,
            (Self::DragWithoutGradient, _) => point
                .drag_without_gradient
                .as_ref()?
                .coefficient
                .iter()
                .collect(),
            (Self::PeakHeight, Values::Ratio) => vec![point.peak?.monodisperse_ratio?],
            (Self::PeakHeight, _) => vec![point.peak?.scaled_height],
            (Self::PeakDiffusivity, _) | (Self::PeakWavenumber, Values::Ratio) => return None,
            (Self::PeakWavenumber, _) => vec![point.peak?.q],
        })
    }

    pub(super) fn has_means(self) -> bool {
        matches!(self, Self::Property(property) if SizeMeans::PROPERTIES.contains(&property))
    }

    /// In SI. Empty if it has none.
    pub(super) fn unit(self) -> &'static str {
        match self {
            Self::Property(property) => property.unit(),
            Self::PeakHeight | Self::DragWithoutGradient => "",
            Self::PeakWavenumber => "m^{-1}",
            Self::PeakDiffusivity => "m²/s",
        }
    }

    pub(super) fn in_si(self, point: &PointResult, view: &View) -> Option<Vec<Measured>> {
        let physical = point.physical.as_ref()?;
        let values = match self {
            Self::Property(property) if view.averages && point.radii.len() > 1 => {
                physical.averages?.get(property)
            }
            Self::Property(property) => physical.get(property),
            Self::PeakHeight | Self::DragWithoutGradient => return None,
            Self::PeakWavenumber => vec![point.peak?.q.scaled(1.0 / physical.length_unit)],
            Self::PeakDiffusivity => vec![physical.peak?.diffusion_function],
        };
        (!values.is_empty()).then_some(values)
    }

    /// At y₁ = 0 the unit of length is the large radius. This turns it into the small one.
    pub(super) fn in_small_radii(self, value: Measured, lambda: f64) -> Measured {
        match self {
            Self::Property(Property::Permeability) => value.scaled(lambda * lambda),
            Self::PeakWavenumber => value.scaled(1.0 / lambda),
            _ => value,
        }
    }
}
