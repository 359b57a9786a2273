//! A sample's description: its spread of sizes, its charge and its units.

use stokesd_physics::{Distribution, Mixture};

use super::charge::Charge;
use super::error::SpecError;
use super::fields::Fields;
use super::measurements::Measurements;
use super::{plausibility, solvent};
use crate::{Conditions, Suspension};

/// The keys whose lists give several points, from the one that varies slowest.
const SWEPT_KEYS: [&str; 9] = [
    "mean_radius",
    "temperature",
    "solvent_viscosity",
    "charge",
    "salt",
    "contact_energy",
    "screening",
    "distribution",
    "polydispersity",
];
/// A distribution is of one material, and decides the radii.
const SPECIES_KEYS: [&str; 4] = ["lambda", "y1", "radii", "shares"];

/// One value of each of those keys.
#[derive(Default)]
pub(super) struct Description {
    /// None also for a polydispersity of zero.
    pub distribution: Option<Distribution>,
    pub charge: Charge,
    /// The rows of measurements that each of its points stores.
    pub rows: usize,
    /// Why it may not be the sample that was meant.
    pub warnings: Vec<String>,
    conditions: Option<Conditions>,
    stated: Suspension,
}

impl Description {
    /// How many [`Self::read_all`] gives.
    pub(super) fn count(fields: &Fields) -> usize {
        let lengths = SWEPT_KEYS.iter().map(|key| fields.items(key).len().max(1));
        lengths.fold(1, usize::saturating_mul)
    }

    /// Every combination of the lists.
    pub(super) fn read_all(
        fields: &Fields,
        measurements: &Measurements,
    ) -> Result<Vec<Self>, SpecError> {
        let (mut chosen, count) = (fields.clone(), Self::count(fields));
        let read = |index: usize| {
            let mut rest = index;
            for key in SWEPT_KEYS.iter().rev().filter(|key| fields.has(key)) {
                let items = fields.items(key);
                chosen.set(key, items[rest % items.len()].clone());
                rest /= items.len();
            }
            Self::read(&chosen, measurements)
        };
        (0..count).map(read).collect()
    }

    fn read(fields: &Fields, measurements: &Measurements) -> Result<Self, SpecError> {
        let mut conditions = solvent::conditions(fields, measurements)?;
        let mut stated = Suspension {
            contact_energy: fields.quantity("contact_energy")?,
            screening: fields.quantity("screening")?,
            charge: fields.quantity("charge")?,
            salt: fields.quantity("salt")?,
            mean_radius: conditions.as_ref().map(|own| own.mean_radius),
            temperature: conditions.as_ref().map(|own| own.temperature),
            solvent_viscosity: fields.quantity("solvent_viscosity")?,
            ..Suspension::default()
        };
        let mut distribution = None;
        if let Some((name, spread, sigma)) = sizes(fields, measurements)? {
            (stated.distribution, stated.polydispersity) = (Some(name.to_owned()), Some(sigma));
            distribution = (sigma >= *Distribution::POLYDISPERSITIES.start()).then_some(spread);
        }
        let mut warnings = plausibility::warnings(fields)?;
        let of_table = measurements.size_table.iter().flat_map(|own| &own.warnings);
        warnings.extend(of_table.map(|warning| format!("`size_table`: {warning}")));
        Ok(Self {
            warnings,
            distribution,
            charge: Charge::read(fields, conditions.as_mut())?,
            rows: measurements.rows(),
            conditions,
            stated,
        })
    }

    /// The one description that uploaded packings may have.
    pub(super) fn read_one(fields: &Fields) -> Result<Self, SpecError> {
        if let Some(key) = SWEPT_KEYS.iter().find(|key| fields.items(key).len() > 1) {
            return Err(fields.error(key, "the packings are one state point; give one value"));
        }
        Ok(Self::read_all(fields, &Measurements::read(fields)?)?.remove(0))
    }

    /// What was stated, and the repulsion that follows from it.
    pub(super) fn suspension(&self, mixture: &Mixture) -> Suspension {
        let derived = mixture.repulsion();
        Suspension {
            contact_energy: derived
                .map(|u| u.contact_energy)
                .or(self.stated.contact_energy),
            screening: derived.map(|u| u.screening).or(self.stated.screening),
            ..self.stated.clone()
        }
    }

    /// For spheres whose mean radius is this in the mixture's unit.
    pub(super) fn conditions(&self, mean_radius: f64) -> Option<Conditions> {
        self.conditions.clone().map(|conditions| Conditions {
            length_unit: conditions.mean_radius / mean_radius,
            ..conditions
        })
    }
}

/// The name of the distribution, itself, and its polydispersity.
fn sizes(
    fields: &Fields,
    measurements: &Measurements,
) -> Result<Option<(&'static str, Distribution, f64)>, SpecError> {
    let refuse_any = |keys: &[&str], message: &str| {
        let key = keys.iter().find(|key| fields.has(key));
        key.map_or(Ok(()), |key| Err(fields.error(key, message)))
    };
    if let Some(table) = measurements
        .size_table
        .as_ref()
        .map(|own| &own.distribution)
    {
        let others = [&SPECIES_KEYS[..], &["polydispersity", "distribution"]].concat();
        refuse_any(
            &others,
            "the size table decides the radii; leave one of the two out",
        )?;
        let moments = table
            .moments()
            .map_err(|error| fields.error("size_table", error.to_string()))?;
        return Ok(Some(("table", table.clone(), moments.polydispersity)));
    }
    let Some(sigma) = fields.quantity("polydispersity")? else {
        refuse_any(
            &["distribution"],
            "needs a width; give polydispersity too, such as 0.08",
        )?;
        return Ok(None);
    };
    refuse_any(
        &SPECIES_KEYS,
        "polydispersity decides the radii; for several peaks, give a size_table instead of both",
    )?;
    let formulas = [
        ("lognormal", Distribution::Lognormal(sigma)),
        ("schulz", Distribution::Schulz(sigma)),
        ("gaussian", Distribution::Gaussian(sigma)),
    ];
    let places = [0, 1, 2].map(|place| (formulas[place].0, place));
    let (name, formula) = formulas[fields.choice("distribution", &places)?.unwrap_or(0)].clone();
    Ok(Some((name, formula, sigma)))
}
