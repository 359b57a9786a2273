//! The keys that steer the packer, and the recipe that they lead to.

use stokesd_physics::Protocol;

use super::composition::Composition;
use super::error::SpecError;
use super::fields::Fields;
use super::model_options::ModelOptions;
use super::particles;
use super::solver_choice::Setting;
use crate::Recipe;

/// The keys that steer the packer.
pub(super) struct PackerOptions {
    pub(super) particles: Option<usize>,
    pub(super) seed: u64,
    compression_rate: Option<f64>,
    relaxation: Option<f64>,
}

impl PackerOptions {
    pub(super) fn read(fields: &Fields) -> Result<Self, SpecError> {
        Ok(Self {
            particles: fields.whole("particles", 1..=u32::MAX as usize)?,
            seed: fields.whole("seed", 0..=u64::MAX)?.unwrap_or(1),
            compression_rate: fields.number("compression_rate")?,
            relaxation: fields.number("relaxation")?,
        })
    }

    pub(super) fn recipe(
        &self,
        composition: &Composition,
        options: &ModelOptions,
        protocol: Protocol,
    ) -> Result<Recipe, SpecError> {
        let mixture = particles::choose(composition, self.particles, options)?;
        let mixture = composition.description.charge.apply(mixture)?;
        if let Err(error) = protocol.sampling_flops(&mixture) {
            return Err(SpecError::new("particles", error.to_string()));
        }
        let model = options.resolve(&mixture, Setting::default())?;
        Ok(Recipe::generated(mixture, model, protocol, self.seed))
    }

    pub(super) fn protocol(&self, phi: f64) -> Result<Protocol, SpecError> {
        let mut protocol = Protocol::default_for(phi);
        protocol.compression_rate = self.compression_rate.unwrap_or(protocol.compression_rate);
        protocol.relaxation = self.relaxation.unwrap_or(protocol.relaxation);
        match protocol.check() {
            Ok(()) => Ok(protocol),
            Err(error) => Err(SpecError::new(error.setting, error.to_string())),
        }
    }
}
