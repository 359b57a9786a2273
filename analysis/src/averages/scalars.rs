//! The scalar properties of a state point, raw and corrected.

use stokesd_common::StatePoint;
use stokesd_physics::{SizeBin, species_pairs};

use super::places::Places;
use super::truncation::{Truncation, fluid_rate};
use crate::finite_size::FiniteSize;
use crate::moments::{Group, Linear};
use crate::sizes::{moment, sauter_radius};
use crate::uploads::measured_sauter_radius;
use crate::{Accumulator, Measured, Peak, Property, PropertySet};

/// A property that can pass through zero is judged against at least this share of its usual size.
const NEAR_ZERO: f64 = 0.25;

/// Which system a value describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum System {
    Periodic,
    Infinite,
}

/// The scalar means of a point that has at least one sample.
pub(crate) struct Averages<'a> {
    pub(super) point: &'a StatePoint,
    pub(super) accumulator: &'a Accumulator,
    pub(super) scalars: Group<'a>,
    pub(super) truncation: Option<Truncation>,
    pub(super) places: Places,
    sedimentation_weights: Vec<Vec<f64>>,
    pub(super) finite: &'a FiniteSize,
    /// η_s times the correction of each species' sedimentation.
    settling_corrections: Vec<Linear>,
}

impl<'a> Averages<'a> {
    pub(crate) fn new(
        point: &'a StatePoint,
        accumulator: &'a Accumulator,
        finite: &'a FiniteSize,
    ) -> Self {
        let places = Places::new(point.mixture());
        let mut averages = Self {
            point,
            accumulator,
            scalars: accumulator.scalars.group(0, accumulator.count),
            truncation: Truncation::new(point, accumulator, &places),
            places,
            sedimentation_weights: point.mixture().sedimentation_weights(&point.densities),
            finite,
            settling_corrections: Vec::new(),
        };
        averages.settling_corrections = averages.correct_settling();
        averages
    }

    /// k = 2a₃₂²(1 − φ)/(9φ⟨F⟩). A mean of each configuration's k would lie higher.
    fn permeability(&self, means: &[f64]) -> Linear {
        let phi = self.point.phi();
        let scale = 2.0 * (1.0 - phi) / (9.0 * phi) * self.sauter_radius().powi(2);
        let mut k = Linear::default().plus(scale, &Linear::inverse(means, self.places.mean_drag));
        if measured_sauter_radius(self.point, self.accumulator).is_some() {
            // φ and a₃₂ may differ between the packings, and only their own k scatters with both.
            k.slopes = vec![(self.places.permeability, 1.0)];
        }
        k
    }

    pub(super) fn sauter_radius(&self) -> f64 {
        measured_sauter_radius(self.point, self.accumulator)
            .unwrap_or_else(|| sauter_radius(self.point.mixture()))
    }

    fn correct_settling(&self) -> Vec<Linear> {
        let (mixture, uniform) = (self.point.mixture(), self.finite.at(0.0));
        let of_species = |(species, weights): (usize, &Vec<f64>)| {
            if mixture.has_size_classes() {
                let count = mixture.counts()[species] as f64;
                let weight = |bin: &SizeBin| {
                    let own = count * bin.radius.powi(2) * self.point.densities[species];
                    f64::from(bin.species == species) / own
                };
                return (self.finite)
                    .settling(self.point, weight, |terms| self.uniform_structure(terms));
            }
            let pairs = species_pairs(mixture.species()).enumerate();
            let own = pairs.filter(|&(_, (alpha, beta))| alpha == species || beta == species);
            let terms = Vec::from_iter(
                own.map(|(pair, (alpha, beta))| (pair, weights[alpha + beta - species])),
            );
            uniform.of(&terms, || self.uniform_structure(&terms))
        };
        self.sedimentation_weights
            .iter()
            .enumerate()
            .map(of_species)
            .collect()
    }

    /// A weighted sum of the measured S(0) of pairs of charged species.
    pub(super) fn uniform_structure(&self, terms: &[(usize, f64)]) -> Linear {
        let placed = |&(pair, weight)| (self.places.uniform_structure + pair, weight);
        Linear::weighted(self.scalars.means, terms.iter().map(placed))
    }

    pub(crate) fn properties(&self, system: System) -> PropertySet {
        PropertySet::from_fn(|property| {
            let measure = |species| self.measure(property, species, system);
            self.species_of(property).map(measure).collect()
        })
    }

    /// The largest relative standard error of any raw or corrected property.
    pub(crate) fn relative_error(&self) -> Option<f64> {
        if self.all().next().is_none() {
            // Only curves were asked for.
            let height = Peak::new(self.point.mixture(), self.accumulator, self.finite)?.height;
            return Some(height.stderr? / height.mean);
        }
        let (mut largest, means) = (0.0_f64, self.size_means());
        // Size classes are arbitrary bins, so the means over a distribution stand for them.
        let means_of = |property| means.map(|means| means.get(property)).unwrap_or_default();
        for mean in Property::all().flat_map(means_of) {
            largest = largest.max(mean.stderr? / mean.mean.abs());
        }
        for system in [System::Periodic, System::Infinite] {
            for (property, species) in self.all().filter(|&(own, _)| means_of(own).is_empty()) {
                let value = self.measure(property, species, system);
                largest = largest.max(value.stderr? / self.size(property, species, value.mean));
            }
        }
        Some(largest)
    }

    /// The largest relative truncation error of a property, over its species, raw and corrected.
    pub(crate) fn relative_truncation(&self, property: Property) -> Option<f64> {
        let of_species = |species| {
            [System::Periodic, System::Infinite].map(|system| {
                let value = self.measure(property, species, system);
                Some(value.truncation_error? / self.size(property, species, value.mean))
            })
        };
        (self.species_of(property).flat_map(of_species))
            .flatten()
            .reduce(f64::max)
    }

    /// The correlation coefficient of the mean shear and bulk viscosities.
    pub(crate) fn viscosity_correlation(&self) -> Option<f64> {
        self.species_of(Property::ShearViscosity).next()?;
        let (group, places) = match self.accumulator.at_fluid_rate(self.point) {
            Some(group) => (group, [fluid_rate::SHEAR, fluid_rate::BULK]),
            None => (self.scalars, [self.places.shear, self.places.bulk]),
        };
        let [shear, bulk] = places.map(|place| Linear::mean(group.means, place));
        let covariance = |a, b| group.covariance(a, b);
        let spread = (covariance(&shear, &shear)? * covariance(&bulk, &bulk)?).sqrt();
        let shared = covariance(&shear, &bulk)?;
        Some(if spread > 0.0 {
            (shared / spread).clamp(-1.0, 1.0)
        } else {
            0.0
        })
    }

    pub(super) fn species_of(&self, property: Property) -> std::ops::Range<usize> {
        0..if !self.point.properties.contains(property.quantity()) {
            0
        } else if property.is_per_species() {
            self.point.mixture().species()
        } else {
            1
        }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (Property, usize)> {
        let each = |property| {
            self.species_of(property)
                .map(move |species| (property, species))
        };
        Property::all().flat_map(each)
    }

    /// What an error is relative to. Backflow can cancel a species' sedimentation, so that is
    /// compared with the velocity that the species' own weight would give it.
    fn size(&self, property: Property, species: usize, mean: f64) -> f64 {
        let usual = match property {
            Property::Sedimentation => {
                let own = self.mobility_place(species, species);
                self.sedimentation_weights[species][species] * self.scalars.means[own]
            }
            Property::Drag => 1.0,
            _ => 0.0,
        };
        mean.abs().max(NEAR_ZERO * usual).max(f64::MIN_POSITIVE)
    }

    fn mobility_place(&self, alpha: usize, beta: usize) -> usize {
        self.places.mobility + alpha * self.point.mixture().species() + beta
    }

    pub(super) fn measure(&self, property: Property, species: usize, system: System) -> Measured {
        let quantity = self.quantity(property, species, system);
        let measured = self.with_errors(&quantity);
        match self.accumulator.at_fluid_rate(self.point) {
            Some(group) if property == Property::BulkViscosity => Measured {
                truncation_error: (self.truncation.as_ref()).map(|own| own.fast_error(&quantity)),
                probe_error: measured.probe_error,
                ..group.plain(fluid_rate::BULK)
            },
            _ => measured,
        }
    }

    pub(super) fn with_errors(&self, quantity: &Linear) -> Measured {
        Measured {
            truncation_error: self.truncation.as_ref().map(|own| own.error(quantity)),
            probe_error: self
                .accumulator
                .probe_error(quantity.slopes.iter().copied()),
            ..self.scalars.measure(quantity)
        }
    }

    pub(super) fn quantity(&self, property: Property, species: usize, system: System) -> Linear {
        let (places, mixture, means) = (&self.places, self.point.mixture(), self.scalars.means);
        let plain = |start| Linear::mean(means, start + species);
        let corrected = |raw: Linear, correction: &Linear| match system {
            System::Periodic => raw,
            System::Infinite => raw.plus(
                1.0,
                &correction.times(&Linear::inverse(means, places.shear)),
            ),
        };
        match property {
            Property::TranslationalDiffusivity => {
                // The correction is in units of μ₀,₁, and the diffusivity in the species' own.
                let radius = match mixture.has_size_classes() {
                    true => moment(mixture, 1, Some(species)),
                    false => mixture.radii()[species],
                };
                corrected(
                    plain(places.translational),
                    &Linear::constant(self.finite.self_part() * radius),
                )
            }
            Property::Sedimentation => {
                let weights = self.sedimentation_weights[species].iter().copied();
                let terms = (self.mobility_place(species, 0)..).zip(weights);
                corrected(
                    Linear::weighted(means, terms),
                    &self.settling_corrections[species],
                )
            }
            Property::Permeability => self.permeability(means),
            Property::RotationalDiffusivity => plain(places.rotational),
            Property::ShearViscosity => plain(places.shear),
            Property::BulkViscosity => plain(places.bulk),
            Property::Drag => plain(places.drag),
            Property::MeanDrag => plain(places.mean_drag),
            Property::HinderedTranslational => plain(places.hindered_translational),
            Property::HinderedRotational => plain(places.hindered_rotational),
        }
    }
}
