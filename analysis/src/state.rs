//! What tells one state point from another.

use serde::Deserialize;
use stokesd_common::numbers::rounded;
use utoipa::ToSchema;

use crate::PointResult;
use crate::digits::short;

/// Too few to set 0.1 + 0.2 apart from 0.3.
const DIGITS: usize = 12;

/// A number that a campaign can sweep, and a figure can have as its horizontal axis.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Against {
    #[default]
    Phi,
    Y1,
    Lambda,
    Polydispersity,
    ContactEnergy,
    Screening,
    Charge,
    Salt,
    MeanRadius,
    Temperature,
    SolventViscosity,
}

impl Against {
    /// Those of a point's [`Suspension`](stokesd_common::Suspension).
    pub const OF_SAMPLE: [Self; 8] = [
        Self::Polydispersity,
        Self::ContactEnergy,
        Self::Screening,
        Self::Charge,
        Self::Salt,
        Self::MeanRadius,
        Self::Temperature,
        Self::SolventViscosity,
    ];

    /// Its key, its symbol in plain text and in a plot's markup, and its unit.
    pub fn names(self) -> [&'static str; 4] {
        match self {
            Self::Phi => ["phi", "φ", "*φ*", ""],
            Self::Y1 => ["y1", "y₁", "*y*_{1}", ""],
            Self::Lambda => ["lambda", "λ", "*λ*", ""],
            Self::Polydispersity => ["polydispersity", "σ", "*σ*", ""],
            Self::ContactEnergy => ["contact_energy", "contact energy", "*u*_{c}", "kT"],
            Self::Screening => ["screening", "κ⟨a⟩", "*κ*⟨*a*⟩", ""],
            Self::Charge => ["charge", "Z", "*Z*", ""],
            Self::Salt => ["salt", "salt", "salt", "mM"],
            Self::MeanRadius => ["mean_radius", "⟨a⟩", "⟨*a*⟩", "nm"],
            Self::Temperature => ["temperature", "T", "*T*", "K"],
            Self::SolventViscosity => ["solvent_viscosity", "η₀", "*η*_{0}", "mPa s"],
        }
    }

    /// A point's value in that unit, if it has one.
    pub fn of(self, point: &PointResult) -> Option<f64> {
        let sample = &point.suspension;
        match self {
            Self::Phi => Some(point.phi),
            Self::Y1 => Some(point.realised_y1),
            Self::Lambda => Some(point.lambda),
            Self::Polydispersity => sample.polydispersity,
            Self::ContactEnergy => sample.contact_energy,
            Self::Screening => sample.screening,
            Self::Charge => sample.charge,
            Self::Salt => sample.salt,
            Self::MeanRadius => sample.mean_radius.map(|radius| radius * 1e9),
            Self::Temperature => sample.temperature,
            Self::SolventViscosity => sample.solvent_viscosity.map(|viscosity| viscosity * 1e3),
        }
    }

    /// Such as `salt = 0.1 mM`, in plain text or in markup.
    pub fn equation(self, value: f64, in_markup: bool) -> String {
        let [_, plain, markup, unit] = self.names();
        let symbol = if in_markup { markup } else { plain };
        format!("{symbol} = {} {unit}", short(value))
            .trim_end()
            .to_owned()
    }
}

/// A state point as it was asked for. Points with equal states are the same point, and leaving out
/// one coordinate gives the sweep that a point belongs to.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    distribution: Option<String>,
    /// The radii and then the shares, unless a formula decides them. Empty for equal spheres.
    /// Positive numbers sort as their bits do.
    species: Vec<u64>,
    coordinates: Vec<(Against, u64)>,
}

impl State {
    pub fn of(point: &PointResult) -> Self {
        let sample = &point.suspension;
        let has_formula = sample
            .distribution
            .as_ref()
            .is_some_and(|name| name != "table");
        let species = match has_formula || point.radii.len() == 1 {
            true => Vec::new(),
            false => [&point.radii[..], &point.shares].concat(),
        };
        // These two follow from a charge, and change with φ.
        let is_derived = |axis| {
            matches!(axis, Against::ContactEnergy | Against::Screening) && sample.charge.is_some()
        };
        let stated = Against::OF_SAMPLE
            .into_iter()
            .filter(|&axis| !is_derived(axis));
        let coordinate = |axis: Against| Some((axis, rounded(axis.of(point)?, DIGITS).to_bits()));
        Self {
            distribution: sample.distribution.clone(),
            species: species.into_iter().map(f64::to_bits).collect(),
            coordinates: stated
                .chain([Against::Phi])
                .filter_map(coordinate)
                .collect(),
        }
    }

    /// The value of a coordinate, if it was stated.
    pub fn get(&self, axis: Against) -> Option<f64> {
        let (_, bits) = self.coordinates.iter().find(|(own, _)| *own == axis)?;
        Some(f64::from_bits(*bits))
    }

    pub fn without(mut self, axis: Against) -> Self {
        self.coordinates.retain(|(own, _)| *own != axis);
        self
    }

    /// The same sample with all its spheres alike.
    pub fn of_equal_spheres(self) -> Self {
        Self {
            distribution: None,
            species: Vec::new(),
            ..self.without(Against::Polydispersity)
        }
    }
}
