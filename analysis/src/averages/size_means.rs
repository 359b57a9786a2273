//! The means over a size distribution.

use stokesd_physics::{SizeAverages, SizeBin};

use super::scalars::{Averages, System};
use crate::moments::Linear;
use crate::sizes::moment;
use crate::{Measured, Property, SizeMeans};

impl Averages<'_> {
    /// Corrected for the box. None without a distribution.
    pub(crate) fn size_means(&self) -> Option<SizeMeans> {
        let (mixture, means) = (self.point.mixture(), self.scalars.means);
        mixture.distribution()?;
        Some(SizeMeans::from_fn(|property, weighting| {
            self.species_of(property).next()?;
            let power = SizeAverages::POWERS[weighting];
            let total = moment(mixture, power, None) * mixture.particles() as f64;
            let weight = |bin: &SizeBin| bin.radius.powi(power) / total;
            let correction = match property {
                Property::TranslationalDiffusivity => Linear::constant(self.finite.self_part()),
                Property::Sedimentation => self
                    .finite
                    .settling(self.point, weight, |terms| self.uniform_structure(terms)),
                _ => Linear::default(),
            };
            let place = SizeMeans::PROPERTIES
                .iter()
                .position(|&own| own == property)?;
            let raw = Linear::mean(means, self.places.size_averages + 2 * place + weighting);
            let fluidity = Linear::inverse(means, self.places.shear);
            // The lower orders are known by class.
            let add_class = |sum: Linear, class: usize| {
                let dilute = moment(
                    mixture,
                    power + SizeAverages::DILUTE_POWERS[place],
                    Some(class),
                );
                let share = dilute * mixture.counts()[class] as f64 / total;
                sum.plus(share, &self.quantity(property, class, System::Infinite))
            };
            let by_class = (0..mixture.species()).fold(Linear::default(), add_class);
            Some(Measured {
                truncation_error: self.truncation.as_ref().map(|own| own.error(&by_class)),
                ..self
                    .scalars
                    .measure(&raw.plus(1.0, &correction.times(&fluidity)))
            })
        }))
    }
}
