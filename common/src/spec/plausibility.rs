//! Values that are allowed, but that a wrong unit or a point between thousands usually causes.

use std::ops::RangeInclusive;

use super::error::SpecError;
use super::fields::Fields;
use super::wording::{as_typed, shorten};

/// In Pa s. A solvent that is thinner may be a gas.
const THINNEST_LIQUID: f64 = 1e-4;
const LIGHT: &str = "is as light as a gas. Check its unit, and write no point between thousands: \
                     2200 kg/m3 is 2.2 g/cm3";
const DENSE: &str = "is denser than any material. Check its unit: 2200 kg/m3 is 2.2 g/cm3";

/// A key, the values in SI that real samples have, and what to say of lower and of higher ones.
#[rustfmt::skip]
const USUAL: [(&str, RangeInclusive<f64>, &str, &str); 7] = [
    ("particle_density", 25.0..=23e3, LIGHT, DENSE),
    ("solvent_density", 25.0..=23e3, LIGHT, DENSE),
    ("solvent_viscosity", 5e-6..=f64::INFINITY, "is thinner than air. Check its unit: water has 1 mPa s, which is 0.001 Pa s", ""),
    ("temperature", 150.0..=523.15, "is below -120 C. Check its unit: 25 C is 298.15 K", "is above 250 C. Check its unit: 25 C is 298.15 K"),
    ("mean_radius", 3e-10..=0.05, "is the size of a solvent's molecule. Check its unit", "is larger than a cobble. Check its unit"),
    ("salt", 0.0..=6e3, "", "is more than saturated brine holds. Check its unit: 1 M is 1000 mM"),
    ("relative_permittivity", 1.0..=200.0, "", "is above that of any solvent. Water has 80"),
];

/// One warning for each unusual value of a sample.
pub(super) fn warnings(fields: &Fields) -> Result<Vec<String>, SpecError> {
    let viscosity = fields.quantity("solvent_viscosity")?;
    let is_gas = viscosity.is_some_and(|viscosity| viscosity < THINNEST_LIQUID);
    let mut warnings = Vec::new();
    for (key, usual, low, high) in USUAL {
        let Some((value, typed)) = fields.quantity(key)?.zip(fields.get(key)) else {
            continue;
        };
        let is_low = value < *usual.start() && !(is_gas && key == "solvent_density");
        if is_low || value > *usual.end() {
            let fault = if is_low { low } else { high };
            warnings.push(format!("`{key}`: {} {fault}.", shorten(&as_typed(typed))));
        }
    }
    Ok(warnings)
}
