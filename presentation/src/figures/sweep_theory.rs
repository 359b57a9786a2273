//! The lines of theory and of fits across a sweep.

use stokesd_analysis::{Against, Approximation, Bed, DivergenceFit, Property, approximations};

use super::Scalar;
use super::groups::Group;
use super::labels::extent;
use super::lines::{Lines, is_near_range};
use super::sweep::Sweep;
use crate::plot::Datum;

/// The steps of a line.
const STEPS: u32 = 32;

fn steps([first, last]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=STEPS).map(move |step| first + (last - first) * f64::from(step) / f64::from(STEPS))
}

impl Sweep<'_> {
    pub(super) fn add_theory(&self, lines: &mut Lines) {
        for (index, group) in self.groups.iter().enumerate() {
            let steps = self.theory_along(group);
            let methods = steps.first().map_or(&[][..], |step| &step.methods);
            for (place, method) in methods.iter().enumerate() {
                // Methods hold from the dilute limit up to some φ and λ.
                let is_valid = |step: &&Step| step.methods[place].validity.within;
                let is_near = |step: &&Step| is_near_range(&method.validity, step.phi);
                let valid = steps.iter().take_while(is_valid).count();
                let near = steps.iter().take_while(is_near).count();
                for (within, part) in [(true, 0..valid), (false, valid.saturating_sub(1)..near)] {
                    let is_shown =
                        |&species: &usize| method.values.len() == 1 || self.shows(species);
                    for species in (0..method.values.len()).filter(is_shown) {
                        let datum =
                            |step: &Step| Datum::exact(step.x, step.methods[place].values[species]);
                        let values = steps[part.clone()].iter().map(datum).collect();
                        lines.add(&method.title, self.look(index, species).0, within, values);
                    }
                }
            }
        }
    }

    /// From one end of the group to the other.
    fn theory_along(&self, group: &Group) -> Vec<Step> {
        let Some(point) = group.points.iter().max_by_key(|point| point.radii.len()) else {
            return Vec::new();
        };
        let applies = |method: &Approximation| {
            method.property == self.scalar.key()
                && (point.radii.len() == 1 || method.validity.max_size_ratio > 1.0)
        };
        let against = self.view.against;
        let is_sweepable = against == Against::Phi
            || (matches!(against, Against::Y1 | Against::Lambda) && point.radii.len() == 2);
        let laws = point
            .drag_without_gradient
            .iter()
            .flat_map(|drag| &drag.theory);
        let own = point.theory.iter().chain(laws);
        if !is_sweepable || !own.clone().any(applies) {
            return Vec::new();
        }
        let ends = extent(group.points.iter().filter_map(|point| against.of(point)));
        let range = match (against, ends) {
            (Against::Y1, _) => [1e-3, 1.0 - 1e-3],
            // At λ = 1 itself, other methods apply.
            (Against::Lambda, [first, last]) => [first.max(1.001), last],
            (_, [first, last]) if first < last => ends,
            (_, [only, _]) => [(only - 0.05).max(only / 2.0), only + 0.05],
        };
        let step = |x: f64| {
            let (radii, shares) = (point.radii.clone(), point.realised_shares.clone());
            let (phi, radii, shares) = match against {
                Against::Y1 => (point.phi, radii, vec![x, 1.0 - x]),
                Against::Lambda => (point.phi, vec![1.0, x], shares),
                _ => (x, radii, shares),
            };
            let fractions: Vec<f64> = shares.iter().map(|share| share * phi).collect();
            let mut methods = match self.scalar {
                Scalar::DragWithoutGradient => Bed::new(&radii, &fractions).laws_without_gradient(),
                _ => approximations(&radii, &fractions, &point.densities).ok()?,
            };
            methods.retain(applies);
            Some(Step { x, phi, methods })
        };
        let mut all = Vec::from_iter(steps(range).map_while(step));
        if point.sizes.is_some()
            && let Some(by_class) = step(point.phi).filter(|_| against == Against::Phi)
        {
            for rough in &by_class.methods {
                if let Some(exact) = own.clone().find(|own| own.is_same_method(rough)) {
                    all.iter_mut().for_each(|step| step.rescale(rough, exact));
                }
            }
        }
        all
    }

    pub(super) fn add_fits(&self, lines: &mut Lines, fits: &[DivergenceFit]) {
        for fit in fits {
            let law = match (self.scalar, self.view.against) {
                (Scalar::Property(Property::ShearViscosity), Against::Phi) => fit.shear_viscosity,
                (Scalar::Property(Property::BulkViscosity), Against::Phi) => fit.bulk_viscosity,
                _ => return,
            };
            let datum = |phi: f64| {
                Datum::exact(
                    phi,
                    law.c.mean - law.b.mean * (1.0 - phi / fit.phi_m.mean).ln(),
                )
            };
            for (index, group) in self.groups.iter().enumerate() {
                let fitted = group
                    .points
                    .iter()
                    .filter(|point| fit.points.contains(&point.index));
                let [first, last] = extent(fitted.map(|point| point.phi));
                if first < last {
                    let values = steps([first, last]).map(datum).collect();
                    lines.add("logarithmic fit", self.look(index, 0).0, true, values);
                }
            }
        }
    }
}

/// The approximations of one scalar at one place on the axis.
struct Step {
    x: f64,
    phi: f64,
    pub(super) methods: Vec<Approximation>,
}

impl Step {
    /// Results hold only the size classes of a distribution, so a line is drawn for those, and
    /// scaled to pass through the point's own value for its very radii.
    fn rescale(&mut self, rough: &Approximation, exact: &Approximation) {
        for method in self
            .methods
            .iter_mut()
            .filter(|own| own.is_same_method(rough))
        {
            let known = rough.values.iter().zip(&exact.values);
            for (value, (rough, exact)) in method.values.iter_mut().zip(known) {
                if rough != exact {
                    *value *= exact / rough;
                }
            }
        }
    }
}
