//! The transport properties, and numbers with errors.

use serde::{Deserialize, Serialize};
use stokesd_common::StatePoint;
use stokesd_physics::{Properties, Quantity};
use utoipa::ToSchema;

use crate::absent::{Absent, or_null};

/// A mean with its errors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Measured {
    pub mean: f64,
    /// The standard error. Null for one configuration.
    pub stderr: Option<f64>,
    /// With multipole orders: an estimate of how far the mean is from its limit at high order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub truncation_error: Option<f64>,
    /// With the iterative solver: the part of the standard error that random probes cause.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub probe_error: Option<f64>,
}

impl Measured {
    #[doc(hidden)]
    pub fn new(mean: f64, stderr: Option<f64>) -> Self {
        Self {
            mean,
            stderr,
            truncation_error: None,
            probe_error: None,
        }
    }

    #[doc(hidden)]
    pub fn scaled(self, factor: f64) -> Self {
        Self::new(
            self.mean * factor,
            self.stderr.map(|error| error * factor.abs()),
        )
    }

    /// In another unit, with all its errors.
    pub(crate) fn in_units(self, factor: f64) -> Self {
        let scaled = |error: Option<f64>| error.map(|error| error * factor.abs());
        Self {
            truncation_error: scaled(self.truncation_error),
            probe_error: scaled(self.probe_error),
            ..self.scaled(factor)
        }
    }

    /// The ratio to an independent measurement.
    #[doc(hidden)]
    pub fn over(self, other: Self) -> Self {
        let ratio = self.mean / other.mean;
        let errors = self.stderr.zip(other.stderr);
        Self::new(
            ratio,
            errors.map(|(a, b)| a.hypot(ratio * b) / other.mean.abs()),
        )
    }
}

/// Means with their errors, over species or along a curve.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct MeasuredList {
    pub mean: Vec<f64>,
    /// The standard errors. Null for one configuration.
    pub stderr: Option<Vec<f64>>,
    /// With multipole orders: an estimate of how far each mean is from its limit at high order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub truncation_error: Option<Vec<f64>>,
    /// With the iterative solver: the parts of the standard errors that random probes cause.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub probe_error: Option<Vec<f64>>,
}

impl MeasuredList {
    pub fn iter(&self) -> impl Iterator<Item = Measured> {
        let at = |list: &Option<Vec<f64>>, index: usize| list.as_ref()?.get(index).copied();
        self.mean
            .iter()
            .enumerate()
            .map(move |(index, &mean)| Measured {
                mean,
                stderr: at(&self.stderr, index),
                truncation_error: at(&self.truncation_error, index),
                probe_error: at(&self.probe_error, index),
            })
    }
}

impl FromIterator<Measured> for MeasuredList {
    fn from_iter<I: IntoIterator<Item = Measured>>(values: I) -> Self {
        let values: Vec<Measured> = values.into_iter().collect();
        Self {
            mean: values.iter().map(|value| value.mean).collect(),
            stderr: values.iter().map(|value| value.stderr).collect(),
            truncation_error: values.iter().map(|value| value.truncation_error).collect(),
            probe_error: values.iter().map(|value| value.probe_error).collect(),
        }
    }
}

/// Every scalar property. Lists run over species, from the smallest up.
///
/// A property that was not asked for is null in JSON. Here its list is empty, or its mean is NaN.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PropertySet {
    /// Over the species' dilute value.
    #[serde(with = "or_null")]
    #[schema(value_type = Option<MeasuredList>, required)]
    pub self_diffusivity_translational: MeasuredList,
    /// Over the species' dilute value.
    #[serde(with = "or_null")]
    #[schema(value_type = Option<MeasuredList>, required)]
    pub self_diffusivity_rotational: MeasuredList,
    /// Over the species' own Stokes velocity.
    #[serde(with = "or_null")]
    #[schema(value_type = Option<MeasuredList>, required)]
    pub sedimentation_velocity: MeasuredList,
    /// η_s/η₀.
    #[serde(with = "or_null")]
    #[schema(value_type = Option<Measured>, required)]
    pub shear_viscosity: Measured,
    /// (κ_s − κ₀)/η₀.
    #[serde(with = "or_null")]
    #[schema(value_type = Option<Measured>, required)]
    pub bulk_viscosity: Measured,
    /// F_α: the drag on a fixed sphere over its Stokes drag at the superficial velocity.
    #[serde(with = "or_null")]
    #[schema(value_type = Option<MeasuredList>, required)]
    pub drag_coefficient: MeasuredList,
    /// ⟨F⟩.
    #[serde(with = "or_null")]
    #[schema(value_type = Option<Measured>, required)]
    pub mean_drag_coefficient: Measured,
    /// Darcy's k/a₁², from the mean ⟨F⟩.
    #[serde(with = "or_null")]
    #[schema(value_type = Option<Measured>, required)]
    pub permeability: Measured,
    /// Of one free sphere among fixed ones, over its dilute value.
    #[serde(with = "or_null")]
    #[schema(value_type = Option<MeasuredList>, required)]
    pub hindered_diffusivity_translational: MeasuredList,
    /// Of one free sphere among fixed ones, over its dilute value.
    #[serde(with = "or_null")]
    #[schema(value_type = Option<MeasuredList>, required)]
    pub hindered_diffusivity_rotational: MeasuredList,
}

impl PropertySet {
    /// `values` gives one value per species, or a single one, as the property has, or none.
    pub(crate) fn from_fn(mut values: impl FnMut(Property) -> Vec<Measured>) -> Self {
        use Property::*;
        let [
            shear_viscosity,
            bulk_viscosity,
            mean_drag_coefficient,
            permeability,
        ] = [ShearViscosity, BulkViscosity, MeanDrag, Permeability]
            .map(|key| values(key).pop().unwrap_or_else(Measured::absent));
        let mut list = |property| values(property).into_iter().collect();
        Self {
            self_diffusivity_translational: list(TranslationalDiffusivity),
            self_diffusivity_rotational: list(RotationalDiffusivity),
            sedimentation_velocity: list(Sedimentation),
            shear_viscosity,
            bulk_viscosity,
            drag_coefficient: list(Drag),
            mean_drag_coefficient,
            permeability,
            hindered_diffusivity_translational: list(HinderedTranslational),
            hindered_diffusivity_rotational: list(HinderedRotational),
        }
    }

    /// One value per species, or a single one; none if it was not asked for.
    pub fn get(&self, property: Property) -> Vec<Measured> {
        let single = |value: Measured| Vec::from_iter((!value.is_absent()).then_some(value));
        let list = match property {
            Property::TranslationalDiffusivity => &self.self_diffusivity_translational,
            Property::RotationalDiffusivity => &self.self_diffusivity_rotational,
            Property::Sedimentation => &self.sedimentation_velocity,
            Property::ShearViscosity => return single(self.shear_viscosity),
            Property::BulkViscosity => return single(self.bulk_viscosity),
            Property::Drag => &self.drag_coefficient,
            Property::MeanDrag => return single(self.mean_drag_coefficient),
            Property::Permeability => return single(self.permeability),
            Property::HinderedTranslational => &self.hindered_diffusivity_translational,
            Property::HinderedRotational => &self.hindered_diffusivity_rotational,
        };
        list.iter().collect()
    }
}

/// Names a field of a [`PropertySet`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    TranslationalDiffusivity,
    RotationalDiffusivity,
    Sedimentation,
    ShearViscosity,
    BulkViscosity,
    Drag,
    MeanDrag,
    Permeability,
    HinderedTranslational,
    HinderedRotational,
}

impl Property {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [
            Self::TranslationalDiffusivity,
            Self::RotationalDiffusivity,
            Self::Sedimentation,
            Self::ShearViscosity,
            Self::BulkViscosity,
            Self::Drag,
            Self::MeanDrag,
            Self::Permeability,
            Self::HinderedTranslational,
            Self::HinderedRotational,
        ]
        .into_iter()
    }

    /// Its name in JSON and CSV.
    pub fn key(self) -> &'static str {
        self.names()[0]
    }

    /// Its name in a sentence.
    pub fn title(self) -> &'static str {
        self.names()[1]
    }

    /// Its symbol and scale in plain text.
    pub fn symbol(self) -> &'static str {
        self.names()[2]
    }

    /// Its symbol and its scale, in the markup of figures.
    #[doc(hidden)]
    pub fn markup(self) -> [&'static str; 2] {
        match self {
            Self::TranslationalDiffusivity => ["*d*^{t}_{s,*α*}", "/*d*^{t}_{0,*α*}"],
            Self::RotationalDiffusivity => ["*d*^{r}_{s,*α*}", "/*d*^{r}_{0,*α*}"],
            Self::Sedimentation => ["*U*_{s,*α*}", "/*U*_{0,*α*}"],
            Self::ShearViscosity => ["*η*_{s}", "/*η*_{0}"],
            Self::BulkViscosity => ["(*κ*_{s} − *κ*_{0})", "/*η*_{0}"],
            Self::Drag => ["*F*_{*α*}", ", with ∇*p*"],
            Self::MeanDrag => ["⟨*F*⟩", ""],
            Self::Permeability => ["*k*", "/*a*^{2}_{1}"],
            Self::HinderedTranslational => ["*d*^{t}_{HD,*α*}", "/*d*^{t}_{0,*α*}"],
            Self::HinderedRotational => ["*d*^{r}_{HD,*α*}", "/*d*^{r}_{0,*α*}"],
        }
    }

    pub fn is_per_species(self) -> bool {
        !matches!(
            self,
            Self::ShearViscosity | Self::BulkViscosity | Self::MeanDrag | Self::Permeability
        )
    }

    /// What a request's `properties` must hold for it.
    pub fn quantity(self) -> Quantity {
        match self {
            Self::TranslationalDiffusivity | Self::RotationalDiffusivity => Quantity::Diffusion,
            Self::Sedimentation => Quantity::Sedimentation,
            Self::ShearViscosity | Self::BulkViscosity => Quantity::Viscosity,
            Self::Drag | Self::MeanDrag | Self::Permeability => Quantity::Drag,
            Self::HinderedTranslational | Self::HinderedRotational => Quantity::Hindered,
        }
    }

    /// Those that a point shows.
    #[doc(hidden)]
    pub fn selected(point: &StatePoint) -> impl Iterator<Item = Self> + Clone {
        Self::all().filter(|property| point.properties.contains(property.quantity()))
    }

    /// Whether the finite-size correction changes it.
    pub fn is_corrected(self) -> bool {
        matches!(self, Self::TranslationalDiffusivity | Self::Sedimentation)
    }

    /// Its raw values in one configuration.
    #[doc(hidden)]
    pub fn of(self, sample: &Properties, point: &StatePoint) -> Vec<f64> {
        match self {
            Self::TranslationalDiffusivity => sample.self_diffusivity_translational.clone(),
            Self::RotationalDiffusivity => sample.self_diffusivity_rotational.clone(),
            Self::Sedimentation => sample.sedimentation_velocity(point.mixture(), &point.densities),
            Self::ShearViscosity => vec![sample.shear_viscosity],
            Self::BulkViscosity => {
                let shown = sample
                    .bulk_viscosity_at_fluid_rate
                    .filter(|_| point.at_fluid_rate);
                vec![shown.unwrap_or(sample.bulk_viscosity)]
            }
            Self::Drag => sample.drag_coefficient.clone(),
            Self::MeanDrag => vec![sample.mean_drag_coefficient],
            Self::Permeability => vec![sample.permeability],
            Self::HinderedTranslational => sample.hindered_diffusivity_translational.clone(),
            Self::HinderedRotational => sample.hindered_diffusivity_rotational.clone(),
        }
    }

    fn names(self) -> [&'static str; 3] {
        match self {
            Self::TranslationalDiffusivity => [
                "self_diffusivity_translational",
                "translational self-diffusivity",
                "dᵗ/d₀ᵗ",
            ],
            Self::RotationalDiffusivity => [
                "self_diffusivity_rotational",
                "rotational self-diffusivity",
                "dʳ/d₀ʳ",
            ],
            Self::Sedimentation => ["sedimentation_velocity", "sedimentation velocity", "U/U₀"],
            Self::ShearViscosity => ["shear_viscosity", "shear viscosity", "η/η₀"],
            Self::BulkViscosity => ["bulk_viscosity", "bulk viscosity", "(κ−κ₀)/η₀"],
            Self::Drag => ["drag_coefficient", "drag coefficient", "F"],
            Self::MeanDrag => ["mean_drag_coefficient", "mean drag coefficient", "⟨F⟩"],
            Self::Permeability => ["permeability", "permeability", "k/a₁²"],
            Self::HinderedTranslational => [
                "hindered_diffusivity_translational",
                "hindered translational diffusivity",
                "dᵗ/d₀ᵗ",
            ],
            Self::HinderedRotational => [
                "hindered_diffusivity_rotational",
                "hindered rotational diffusivity",
                "dʳ/d₀ʳ",
            ],
        }
    }
}

impl Absent for Measured {
    fn absent() -> Self {
        Self::new(f64::NAN, None)
    }

    fn is_absent(&self) -> bool {
        self.mean.is_nan()
    }
}

impl Absent for MeasuredList {
    fn absent() -> Self {
        Self::from_iter([])
    }

    fn is_absent(&self) -> bool {
        self.mean.is_empty()
    }
}
