//! The keys that give a point its units, with water for whatever is left out.

use super::error::SpecError;
use super::fields::Fields;
use super::measurements::Measurements;
use super::size_table::SizeTable;
use crate::{Conditions, water};

/// 20 °C.
const DEFAULT_TEMPERATURE: f64 = 293.15;
/// These mean nothing without a radius.
const DEPENDENT_KEYS: [&str; 9] = [
    "temperature",
    "solvent_viscosity",
    "particle_density",
    "solvent_density",
    "charge",
    "salt",
    "relative_permittivity",
    "q",
    "measured",
];

/// None without a mean radius. The unit of length is that radius, until the mixture is known.
pub(super) fn conditions(
    fields: &Fields,
    measurements: &Measurements,
) -> Result<Option<Conditions>, SpecError> {
    let Some(mean_radius) = mean_radius(fields, measurements)? else {
        let message = "needs the size of the spheres; give mean_radius too, such as \"120 nm\"";
        let key = DEPENDENT_KEYS.iter().find(|key| fields.has(key));
        return key.map_or(Ok(None), |key| Err(fields.error(key, message)));
    };
    let temperature = fields.quantity("temperature")?;
    let mut conditions = Conditions {
        mean_radius,
        length_unit: mean_radius,
        temperature: temperature.unwrap_or(DEFAULT_TEMPERATURE),
        solvent_viscosity: f64::NAN,
        excess_density: None,
        assumptions: Vec::from_iter(
            temperature
                .is_none()
                .then(|| "The temperature is taken as 20 °C.".to_owned()),
        ),
        q: measurements.q.clone(),
        measured: measurements.measured.clone(),
    };
    conditions.solvent_viscosity = given_or_water(fields, "solvent_viscosity", &mut conditions)?;
    if let Some(density) = fields.quantity("particle_density")? {
        let solvent = given_or_water(fields, "solvent_density", &mut conditions)?;
        conditions.excess_density = Some(density - solvent);
    } else if fields.has("solvent_density") {
        let message = "has no use alone; give particle_density too, such as \"2.0 g/cm3\"";
        return Err(fields.error("solvent_density", message));
    }
    Ok(Some(conditions))
}

fn mean_radius(fields: &Fields, measurements: &Measurements) -> Result<Option<f64>, SpecError> {
    let Some(SizeTable {
        distribution,
        metres: Some(metres),
        ..
    }) = &measurements.size_table
    else {
        return fields.quantity("mean_radius");
    };
    if fields.has("mean_radius") {
        let message = "the size table has a unit, and so decides this; leave one of the two out";
        return Err(fields.error("mean_radius", message));
    }
    let mean = distribution.mean_radius();
    Ok(Some(
        metres * mean.map_err(|error| fields.error("size_table", error.to_string()))?,
    ))
}

/// The solvent's viscosity, density or permittivity. If water's is taken, the conditions say so.
pub(super) fn given_or_water(
    fields: &Fields,
    key: &str,
    conditions: &mut Conditions,
) -> Result<f64, SpecError> {
    if let Some(given) = fields.quantity(key)? {
        return Ok(given);
    }
    let temperature = conditions.temperature;
    if !(water::TEMPERATURES.start() - 1e-9..=*water::TEMPERATURES.end()).contains(&temperature) {
        let message = format!(
            "water's values are known from -20 C to 110 C, and this is {:.2} C; check its unit, or give {key}",
            temperature - 273.15
        );
        return Err(fields.error("temperature", message));
    }
    let (value, name, scale, unit) = match key {
        "solvent_viscosity" => (water::viscosity(temperature), "viscosity", 1e3, " mPa s"),
        "solvent_density" => (water::density(temperature), "density", 1e-3, " g/cm³"),
        _ => (
            water::relative_permittivity(temperature),
            "relative permittivity",
            1.0,
            "",
        ),
    };
    let shown = value * scale;
    let decimals = if shown < 10.0 { 4 } else { 2 };
    (conditions.assumptions).push(format!(
        "The solvent's {name} is taken as water's at this temperature, {shown:.decimals$}{unit}."
    ));
    Ok(value)
}
