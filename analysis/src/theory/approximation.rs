//! Every scalar approximation at one state point, with the range where it holds.

use std::collections::BTreeMap;

use stokesd_physics::theory::{PairCoefficients, PairwiseAdditive, PercusYevick};
use stokesd_physics::{MAX_SIZE_RATIO, PairError};

use super::Bed;
use super::closed_forms::*;
use super::prediction::{Approximation, Method, PEAK, Validity, approximation};
use crate::Property;
use crate::Property::*;

/// A mixture in the infinite system. Species run from the smallest radius up.
#[derive(Clone, Copy)]
pub(super) struct Suspension<'a> {
    pub radii: &'a [f64],
    pub volume_fractions: &'a [f64],
    pub densities: &'a [f64],
}

const PAIRWISE: Method = ("pairwise_additive", "pairwise additive");
const HYBRID: Method = ("hybrid", "hybrid");
const CICHOCKI: Method = ("cichocki", "Cichocki et al.");

/// Every approximation for radii from 1 up, with one volume fraction and one Δρ each.
pub fn approximations(
    radii: &[f64],
    volume_fractions: &[f64],
    densities: &[f64],
) -> Result<Vec<Approximation>, PairError> {
    let suspension = Suspension {
        radii,
        volume_fractions,
        densities,
    };
    let structure = PercusYevick::try_new(radii, volume_fractions).map_err(PairError::List)?;
    let pairwise = PairwiseAdditive::new(&structure)?;
    pairwise
        .try_sedimentation_velocity(densities)
        .map_err(PairError::List)?;
    suspension.approximations(&pairwise)
}

impl Suspension<'_> {
    pub(super) fn structure(&self) -> PercusYevick {
        PercusYevick::new(self.radii, self.volume_fractions)
    }

    /// Percus–Yevick and Boublík–Mansoori describe an equilibrium fluid.
    pub(super) fn structure_validity(&self) -> Validity {
        self.validity(0.5, MAX_SIZE_RATIO)
    }

    pub(super) fn curve_validity(&self) -> BTreeMap<String, Validity> {
        BTreeMap::from([
            (
                "hydrodynamic_function".to_owned(),
                self.validity(0.1, MAX_SIZE_RATIO),
            ),
            ("structure_factor".to_owned(), self.structure_validity()),
            ("radial_distribution".to_owned(), self.structure_validity()),
        ])
    }

    /// Sorted by property. Within one, the more accurate methods come later.
    pub(super) fn approximations(
        &self,
        pairwise: &PairwiseAdditive,
    ) -> Result<Vec<Approximation>, PairError> {
        let mut all = self.pairwise_additive(pairwise);
        all.extend(self.built_on_dilute_coefficients()?);
        all.extend(self.equal_sphere_fits());
        all.extend(Bed::new(self.radii, self.volume_fractions).laws());
        let rank = |key: &str| {
            Property::all()
                .take_while(|known| known.key() != key)
                .count()
        };
        all.sort_by_key(|approximation| rank(&approximation.property));
        Ok(all)
    }

    fn pairwise_additive(&self, theory: &PairwiseAdditive) -> Vec<Approximation> {
        let entries = [
            (
                TranslationalDiffusivity,
                theory.self_diffusivity_translational(),
                0.1,
            ),
            (
                RotationalDiffusivity,
                theory.self_diffusivity_rotational(),
                0.1,
            ),
            (
                Sedimentation,
                theory.sedimentation_velocity(self.densities),
                0.05,
            ),
            (ShearViscosity, vec![theory.shear_viscosity()], 0.2),
            (BulkViscosity, vec![theory.bulk_viscosity()], 0.2),
        ];
        let entry = |(property, values, max_phi): (Property, _, _)| {
            approximation(
                PAIRWISE,
                property.key(),
                values,
                self.validity(max_phi, MAX_SIZE_RATIO),
            )
        };
        entries.map(entry).into()
    }

    /// The hybrid diffusivities and Davis & Gecol's sedimentation.
    fn built_on_dilute_coefficients(&self) -> Result<Vec<Approximation>, PairError> {
        let phi = self.phi();
        let [mut translation, mut rotation, mut sedimentation] = [const { Vec::new() }; 3];
        for (alpha, (radius, density)) in self.radii.iter().zip(self.densities).enumerate() {
            let pairs = self
                .radii
                .iter()
                .map(|other| PairCoefficients::dilute(other / radius));
            let pairs = pairs.collect::<Result<Vec<_>, _>>()?;
            let sum = |coefficient: fn(&PairCoefficients) -> f64| -> f64 {
                pairs
                    .iter()
                    .zip(self.volume_fractions)
                    .map(|(pair, phi)| coefficient(pair) * phi)
                    .sum()
            };
            translation.push(1.0 + sum(|pair| pair.translational) * translational_crowding(phi));
            rotation.push(1.0 + sum(|pair| pair.rotational) * rotational_crowding(phi));
            let settling = pairs.iter().zip(self.densities);
            let settling: Vec<f64> = settling
                .map(|(pair, other)| pair.sedimentation(other / density))
                .collect();
            sedimentation.push(davis_gecol(
                settling[alpha],
                &settling,
                self.volume_fractions,
            ));
        }
        // The small spheres leave the hybrid forms first, the sooner the wider the ratio.
        let [translation_range, rotation_range] = if self.covers(1.0) {
            [self.validity(0.5, 1.0); 2]
        } else if self.covers(2.0) {
            [self.validity(0.25, 2.0), self.validity(0.2, 4.0)]
        } else {
            [self.validity(0.15, 4.0), self.validity(0.2, 4.0)]
        };
        Ok(vec![
            approximation(
                HYBRID,
                TranslationalDiffusivity.key(),
                translation,
                translation_range,
            ),
            approximation(
                HYBRID,
                RotationalDiffusivity.key(),
                rotation,
                rotation_range,
            ),
            approximation(
                ("davis_gecol", "Davis & Gecol"),
                Sedimentation.key(),
                sedimentation,
                self.validity(0.1, 4.0),
            ),
        ])
    }

    /// A mixture gets these too, as the reference at its φ, marked as out of range.
    fn equal_sphere_fits(&self) -> Vec<Approximation> {
        let phi = self.phi();
        let fit = |method, property: Property, value: f64, max_phi| {
            let count = if property.is_per_species() {
                self.radii.len()
            } else {
                1
            };
            approximation(
                method,
                property.key(),
                vec![value; count],
                self.validity(max_phi, 1.0),
            )
        };
        vec![
            fit(
                ("heinen", "Heinen et al."),
                TranslationalDiffusivity,
                heinen_translational(phi),
                0.5,
            ),
            fit(
                CICHOCKI,
                RotationalDiffusivity,
                cichocki_rotational(phi),
                0.5,
            ),
            fit(CICHOCKI, Sedimentation, cichocki_sedimentation(phi), 0.08),
            fit(
                ("riest", "Riest et al."),
                Sedimentation,
                riest_sedimentation(phi),
                0.45,
            ),
            fit(CICHOCKI, ShearViscosity, cichocki_viscosity(phi), 0.25),
            fit(("ladd", "Ladd"), ShearViscosity, ladd_viscosity(phi), 0.45),
            fit(
                ("freed_muthukumar", "Freed & Muthukumar"),
                HinderedTranslational,
                freed_muthukumar(phi),
                0.05,
            ),
            fit(
                ("linear_fit", "linear fit"),
                HinderedRotational,
                hindered_rotation(phi),
                0.5,
            ),
            approximation(
                ("banchio", "Banchio et al."),
                PEAK,
                vec![banchio_peak(phi)],
                self.validity(0.5, 1.0),
            ),
        ]
    }

    fn phi(&self) -> f64 {
        self.volume_fractions.iter().sum()
    }

    fn covers(&self, size_ratio: f64) -> bool {
        self.validity(1.0, size_ratio).within
    }

    fn validity(&self, max_phi: f64, max_size_ratio: f64) -> Validity {
        let size_ratio = self.radii.iter().copied().fold(0.0, f64::max) / self.radii[0];
        Validity::at([self.phi(), size_ratio], max_phi, max_size_ratio)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find<'a>(all: &'a [Approximation], method: &str, property: Property) -> &'a Approximation {
        all.iter()
            .find(|one| one.method == method && one.property == property.key())
            .unwrap()
    }

    /// The expected values are worked out from the paper's equations and its Table I.
    #[test]
    fn the_mixture_formulas_follow_the_paper() {
        let all = approximations(&[1.0, 2.0], &[0.05, 0.15], &[1.0, 1.0]).unwrap();
        let translation = [
            -1.8315 * 0.05 - 1.4491 * 0.15,
            -2.0876 * 0.05 - 1.8315 * 0.15,
        ];
        let rotation = [
            -0.63102 * 0.05 - 0.30980 * 0.15,
            -1.1083 * 0.05 - 0.63102 * 0.15,
        ];
        let settling = [(-11.966 + 6.5464) * 0.15, (-4.7167 + 6.5464) * 0.05];
        // a₃₂ = 1.6, and F(0.2) = 4.19433.
        let drag =
            [0.625_f64, 1.25].map(|z| (0.8 * z + 0.2 * z * z + 0.0512 * z.powi(3)) * 4.19433);
        for (method, property, expected) in [
            (
                "hybrid",
                TranslationalDiffusivity,
                translation.map(|sum| 1.0 + sum * 0.9959),
            ),
            (
                "hybrid",
                RotationalDiffusivity,
                rotation.map(|sum| 1.0 + sum * 1.2301),
            ),
            (
                "davis_gecol",
                Sedimentation,
                settling.map(|sum| 0.8_f64.powf(6.5464) * (1.0 + sum)),
            ),
            ("van_der_hoef", Drag, drag),
        ] {
            let found = &find(&all, method, property).values;
            assert!(
                (0..2).all(|i| (found[i] - expected[i]).abs() < 1e-4),
                "{method}: {found:?}"
            );
        }
        let mean = 0.25 / 0.625_f64.powi(2) * drag[0] + 0.75 / 1.25_f64.powi(2) * drag[1];
        assert!((find(&all, "van_der_hoef", MeanDrag).values[0] - mean).abs() < 1e-4);
    }

    #[test]
    fn yin_and_sundaresans_law_gives_values_worked_out_by_hand() {
        // a₃₂ = 1.6, F(0.2) = 4.19433 and A = 0.741136.
        let found = &Bed::new(&[1.0, 2.0], &[0.05, 0.15]).laws_without_gradient()[0].values;
        assert!((found[0] - 2.9116).abs() < 1e-3 && (found[1] - 5.1686).abs() < 1e-3);
        assert!(
            (Bed::new(&[1.0], &[0.2]).laws_without_gradient()[0].values[0] - 4.19433).abs() < 1e-4
        );
    }

    #[test]
    fn every_method_for_mixtures_gives_batchelors_sedimentation_when_dilute() {
        let all = approximations(&[1.0, 3.0], &[2e-5, 1e-5], &[1.0, -0.5]).unwrap();
        let [pairwise, empirical] = ["pairwise_additive", "davis_gecol"]
            .map(|method| &find(&all, method, Sedimentation).values);
        assert!((0..2).all(|i| ((pairwise[i] - 1.0) / (empirical[i] - 1.0) - 1.0).abs() < 2e-3));
    }

    #[test]
    fn a_value_is_marked_beyond_its_volume_fraction_or_size_ratio() {
        let is_within = |radii: &[f64], fractions: &[f64], method| {
            let all = approximations(radii, fractions, &vec![1.0; radii.len()]).unwrap();
            find(&all, method, TranslationalDiffusivity).validity.within
        };
        assert!(is_within(&[1.0, 2.0], &[0.03, 0.07], "pairwise_additive"));
        assert!(!is_within(&[1.0, 2.0], &[0.04, 0.07], "pairwise_additive"));
        assert!(
            is_within(&[1.0], &[0.2], "heinen") && !is_within(&[1.0, 2.0], &[0.1, 0.1], "heinen")
        );
        assert!(
            is_within(&[1.0, 2.0], &[0.1, 0.1], "hybrid")
                && !is_within(&[1.0, 4.0], &[0.1, 0.1], "hybrid")
        );
    }
}
