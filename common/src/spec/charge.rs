//! The keys that charge the spheres.

use std::f64::consts::PI;

use stokesd_physics::{Mixture, MixtureError, Repulsion};

use super::error::SpecError;
use super::fields::Fields;
use super::solvent;
use crate::suspension::BOLTZMANN;
use crate::{Conditions, numbers};

/// e²/4πε₀, in J m.
const COULOMB: f64 = 2.307_077_55e-28;
const AVOGADRO: f64 = 6.022_140_76e23;

#[derive(Clone, Copy, Default)]
pub(super) enum Charge {
    #[default]
    None,
    Reduced(Repulsion),
    Physical {
        number: f64,
        /// In mol/m³.
        salt: f64,
        /// Bjerrum's length e²/4πεkT, over the mean radius.
        bjerrum: f64,
        mean_radius: f64,
    },
}

impl Charge {
    pub(super) fn read(
        fields: &Fields,
        conditions: Option<&mut Conditions>,
    ) -> Result<Self, SpecError> {
        let pair = |keys: [&str; 2], example: [&str; 2]| match keys.map(|key| fields.quantity(key))
        {
            [Err(error), _] | [_, Err(error)] => Err(error),
            [Ok(Some(one)), Ok(Some(other))] => Ok(Some([one, other])),
            [Ok(None), Ok(None)] => Ok(None),
            // Spheres without charge need no screening.
            [Ok(Some(0.0)), _] => Ok(Some([0.0, 1.0])),
            [Ok(first), _] => {
                let missing = usize::from(first.is_some());
                let message = format!(
                    "is missing; {} needs it, such as {}",
                    keys[1 - missing],
                    example[missing]
                );
                Err(fields.error(keys[missing], message))
            }
        };
        let is_reduced = fields.has("contact_energy") || fields.has("screening");
        let mut physical_keys = ["charge", "salt", "relative_permittivity"].into_iter();
        if let Some(key) = physical_keys.find(|key| is_reduced && fields.has(key)) {
            let message = "give either contact_energy and screening, or charge and salt";
            return Err(fields.error(key, message));
        }
        if let Some([energy, screening]) = pair(["contact_energy", "screening"], ["40", "2"])? {
            let repulsion = Repulsion::new(energy, screening);
            return (repulsion.map(Self::Reduced))
                .map_err(|error| fields.error("screening", error.to_string()));
        }
        let given = pair(
            ["charge", "salt"],
            ["200", "\"0.1 mM\", or \"0 mM\" for none"],
        )?;
        let Some(([number, salt], conditions)) = given.zip(conditions) else {
            return match fields.has("relative_permittivity") {
                true => Err(fields.error(
                    "relative_permittivity",
                    "has no use without charge and salt",
                )),
                false => Ok(Self::None),
            };
        };
        let permittivity = solvent::given_or_water(fields, "relative_permittivity", conditions)?;
        let bjerrum = COULOMB / (permittivity * BOLTZMANN * conditions.temperature);
        Ok(Self::Physical {
            number,
            salt,
            bjerrum: bjerrum / conditions.mean_radius,
            mean_radius: conditions.mean_radius,
        })
    }

    pub(super) fn apply(self, mixture: Mixture) -> Result<Mixture, SpecError> {
        let repulsion = match self {
            Self::None | Self::Physical { number: 0.0, .. } => return Ok(mixture),
            Self::Reduced(repulsion) => Ok(repulsion),
            Self::Physical {
                number,
                salt,
                bjerrum,
                mean_radius,
            } => {
                // In mean radii, κ² = 4πl(n|Z| + 2n_salt), and u(2) = Z²l/2(1 + κ)².
                let spheres = (mixture.mean_radius() / mixture.mean_spacing()).powi(3);
                let ions = spheres * number.abs() + 2.0 * AVOGADRO * salt * mean_radius.powi(3);
                let screening = (4.0 * PI * bjerrum * ions).sqrt();
                let energy = bjerrum / 2.0 * (number / (1.0 + screening)).powi(2);
                Repulsion::new(rounded(energy), rounded(screening))
            }
        };
        repulsion
            .and_then(|repulsion| mixture.with_repulsion(repulsion))
            .map_err(|error| {
                let key = match error {
                    MixtureError::Screening(_) => "salt",
                    _ => "charge",
                };
                SpecError::new(key, format!("{error}; check charge, salt and mean_radius"))
            })
    }
}

/// To six digits, so that one sample in other units, or on another machine, is the same recipe.
fn rounded(value: f64) -> f64 {
    numbers::rounded(value, 6)
}
