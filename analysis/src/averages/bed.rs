//! What follows from the drag on fixed spheres.

use super::Averages;
use crate::moments::Linear;
use crate::sizes::{moment, sauter_radius};
use crate::uploads::measured_sauter_radius;
use crate::{MeasuredList, Property};

impl Averages<'_> {
    /// k = 2a₃₂²(1 − φ)/(9φ⟨F⟩). A mean of each configuration's k would lie higher.
    pub(super) fn permeability(&self, means: &[f64]) -> Linear {
        let phi = self.point.phi();
        let scale = 2.0 * (1.0 - phi) / (9.0 * phi) * self.sauter_radius().powi(2);
        let mut k = Linear::default().plus(scale, &Linear::inverse(means, self.places.mean_drag));
        if measured_sauter_radius(self.point, self.accumulator).is_some() {
            // φ and a₃₂ may differ between the packings, and only their own k scatters with both.
            k.slopes = vec![(self.places.permeability, 1.0)];
        }
        k
    }

    /// The mean pressure gradient carries all the drag, so its force follows from ⟨F⟩:
    /// Σ φ_β F_β/a_β² = φ⟨F⟩/a₃₂².
    pub(crate) fn drag_without_gradient(&self) -> MeasuredList {
        let (mixture, places) = (self.point.mixture(), &self.places);
        let (phi, mean_square) = (mixture.phi(), self.sauter_radius().powi(2));
        let of_species = |species| {
            let share = phi * moment(mixture, 2, Some(species)) / mean_square;
            let terms = [(places.drag + species, 1.0), (places.mean_drag, -share)];
            let terms = terms.map(|(place, weight)| (place, weight / (1.0 - phi)));
            self.with_errors(&Linear::weighted(self.scalars.means, terms.into_iter()))
        };
        self.species_of(Property::Drag).map(of_species).collect()
    }

    fn sauter_radius(&self) -> f64 {
        measured_sauter_radius(self.point, self.accumulator)
            .unwrap_or_else(|| sauter_radius(self.point.mixture()))
    }
}
