//! The keys that apply to every point, and the state points that they complete.

use super::ModelOptions;
use super::composition::Composition;
use super::error::SpecError;
use super::fields::Fields;
use crate::{Recipe, StatePoint};

/// The lists run over the species as requested, of which a
/// point may keep fewer (λ = 1, or a share of zero).
pub(super) struct PointOptions {
    pub model: ModelOptions,
    pub density_ratios: Option<Vec<f64>>,
    contrasts: Option<Vec<f64>>,
}

impl PointOptions {
    pub(super) fn read(fields: &Fields) -> Result<Self, SpecError> {
        let density_ratios = fields.numbers("density_ratio")?;
        let is_usable = |ratio: &f64| (1e-9..=1e9).contains(&ratio.abs());
        if !density_ratios.iter().flatten().all(is_usable) {
            let message = "must not be zero, and must lie between 1e-9 and 1e9 in size: a \
                           velocity is reported over the species' own Stokes velocity";
            return Err(fields.error("density_ratio", message));
        }
        let contrasts = fields.numbers("contrasts")?;
        if contrasts
            .as_ref()
            .is_some_and(|all| all.iter().all(|&c| c == 0.0))
        {
            return Err(fields.error("contrasts", "at least one species must scatter"));
        }
        Ok(Self {
            model: ModelOptions::read(fields)?,
            density_ratios,
            contrasts,
        })
    }

    /// Points of one species can stand in any campaign, as the monodisperse reference.
    pub(super) fn check_list_lengths(&self, compositions: &[Composition]) -> Result<(), SpecError> {
        if compositions
            .iter()
            .any(|point| point.description.distribution.is_some())
        {
            let lists = [
                (
                    "order",
                    self.model.orders().is_some_and(|orders| orders.len() > 1),
                ),
                (
                    "density_ratio",
                    self.density_ratios
                        .as_ref()
                        .is_some_and(|ratios| ratios != &[1.0]),
                ),
                ("contrasts", self.contrasts.is_some()),
            ];
            if let Some((key, _)) = lists.into_iter().find(|&(_, is_given)| is_given) {
                let message = "sets species apart, and the spheres of a distribution differ only in size; leave it out";
                return Err(SpecError::new(key, message));
            }
        }
        let is_mixture = |point: &Composition| point.radii.len() > 1;
        let has_mixtures = compositions.iter().any(is_mixture);
        let checked = compositions
            .iter()
            .filter(|point| is_mixture(point) || !has_mixtures);
        for species in checked.map(|point| point.requested_species) {
            let wrong = |key, given: usize, rule| {
                let message = format!("{given} given for {species} species; give {rule}");
                Err(SpecError::new(key, message))
            };
            match (self.model.orders(), &self.density_ratios, &self.contrasts) {
                (Some(orders), ..) if orders.len() != 1 && orders.len() != species => {
                    return wrong("order", orders.len(), "one order, or one per species");
                }
                (_, Some(ratios), _) if ratios != &[1.0] && ratios.len() != species.max(2) - 1 => {
                    let rule = "one for each species after the smallest";
                    return wrong("density_ratio", ratios.len(), rule);
                }
                (.., Some(contrasts)) if contrasts.len() != species => {
                    return wrong("contrasts", contrasts.len(), "one per species");
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Δρ of one of the requested species.
    fn density(&self, species: usize) -> f64 {
        match (&self.density_ratios, species.checked_sub(1)) {
            (Some(ratios), Some(index)) => ratios.get(index).copied().unwrap_or(1.0),
            _ => 1.0,
        }
    }

    /// Δρ of the species that a point keeps, over that of the first of them.
    pub(super) fn densities(&self, Composition { kept, .. }: &Composition) -> Vec<f64> {
        kept.iter()
            .map(|&i| self.density(i) / self.density(kept[0]))
            .collect()
    }

    pub(super) fn state_point(&self, composition: &Composition, recipe: Recipe) -> StatePoint {
        let (mixture, description) = (&recipe.mixture, &composition.description);
        let classes = mixture
            .distribution()
            .map(|_| Composition::of_mixture(mixture, description.clone()));
        let composition = classes.as_ref().unwrap_or(composition);
        let contrast = |&species: &usize| {
            self.contrasts
                .iter()
                .flatten()
                .nth(species)
                .copied()
                .unwrap_or(1.0)
        };
        let kept = &composition.kept;
        let mut notes = description.warnings.clone();
        if (composition.merged.iter()).any(|&(gone, into)| self.density(gone) != self.density(into))
        {
            notes.push(
                "Spheres of one radius are one species with one density, so density_ratio does \
                 not set them apart."
                    .to_owned(),
            );
        }
        let mut contrasts: Vec<f64> = kept.iter().map(contrast).collect();
        // The only species that scatters may be absent from this point.
        if contrasts.len() == 1 || contrasts.iter().all(|&contrast| contrast == 0.0) {
            contrasts.fill(1.0);
        }
        StatePoint {
            lambda: composition.lambda,
            y1: composition.y1,
            shares: composition.shares.clone(),
            densities: self.densities(composition),
            contrasts,
            notes,
            properties: self.model.properties(),
            at_fluid_rate: self.model.at_fluid_rate(),
            suspension: description.suspension(mixture),
            conditions: description.conditions(mixture.mean_radius()),
            recipe,
        }
    }
}
