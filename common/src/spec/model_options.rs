//! The keys that choose the hydrodynamic model.

use serde_json::Value;
use stokesd_physics::{FarField, MAX_ORDER, Mixture, Model, ModelError, Precision, Quadrupole};

use super::SpecError;
use super::composition::Composition;
use super::fields::Fields;

pub(super) const KEYS: [&str; 5] = [
    "quadrupole",
    "order",
    "accuracy",
    "precision",
    "lubrication",
];

#[derive(Debug, Clone, PartialEq)]
enum FarFieldChoice {
    StokesianDynamics,
    Quadrupole(Quadrupole),
    /// One order for all species, or one for each.
    Order(Vec<usize>),
    Converged,
}

/// A choice of model that does not yet know its mixture.
#[derive(Debug, Clone, PartialEq)]
pub struct ModelOptions {
    far_field: FarFieldChoice,
    precision: Precision,
    lubrication: bool,
}

impl Default for ModelOptions {
    fn default() -> Self {
        Self {
            far_field: FarFieldChoice::StokesianDynamics,
            precision: Precision::default(),
            lubrication: true,
        }
    }
}

impl ModelOptions {
    /// Validates an object with any of `quadrupole`, `order`, `accuracy`, `precision` and
    /// `lubrication`.
    pub fn from_json(options: Value) -> Result<Self, SpecError> {
        Self::read(&Fields::new(options, "", &KEYS)?)
    }

    /// The model for this mixture, which may be past the limit on unknowns.
    pub fn unlimited(&self, mixture: &Mixture) -> Result<Model, SpecError> {
        let model = self.model(mixture.radii(), mixture.phi());
        match model.check(mixture) {
            Ok(()) | Err(ModelError::TooLarge { .. }) => Ok(model),
            Err(error) => Err(SpecError::new("order", error.to_string())),
        }
    }

    /// The model for this mixture, checked against the limit on unknowns.
    pub(crate) fn resolve(&self, mixture: &Mixture) -> Result<Model, SpecError> {
        let model = self.model(mixture.radii(), mixture.phi());
        model.check(mixture).map_err(|error| {
            let field = match error {
                ModelError::TooLarge { .. } => "particles",
                _ => "order",
            };
            SpecError::new(field, error.to_string())
        })?;
        Ok(model)
    }

    pub(super) fn read(fields: &Fields) -> Result<Self, SpecError> {
        let given: Vec<&str> = KEYS[..3]
            .iter()
            .copied()
            .filter(|key| fields.has(key))
            .collect();
        if let [first, second, ..] = given[..] {
            let message = format!(
                "cannot be combined with `{first}`; give only one of quadrupole, order and accuracy"
            );
            return Err(fields.error(second, message));
        }
        let quadrupoles = [
            ("mean-field", Quadrupole::MeanField),
            ("explicit", Quadrupole::Explicit),
            ("none", Quadrupole::None),
        ];
        let precisions = [("mixed", Precision::Mixed), ("double", Precision::Double)];
        let quadrupole = fields.choice("quadrupole", &quadrupoles)?;
        let orders = fields.wholes("order", 2..=MAX_ORDER)?;
        let converged = fields.choice("accuracy", &[("converged", ())])?;
        Ok(Self {
            far_field: (quadrupole.map(FarFieldChoice::Quadrupole))
                .or(orders.map(FarFieldChoice::Order))
                .or(converged.map(|()| FarFieldChoice::Converged))
                .unwrap_or(FarFieldChoice::StokesianDynamics),
            precision: fields.choice("precision", &precisions)?.unwrap_or_default(),
            lubrication: fields.boolean("lubrication")?.unwrap_or(true),
        })
    }

    pub(super) fn orders(&self) -> Option<&[usize]> {
        match &self.far_field {
            FarFieldChoice::Order(orders) => Some(orders),
            _ => None,
        }
    }

    pub(super) fn is_converged(&self) -> bool {
        self.far_field == FarFieldChoice::Converged
    }

    /// The same options with only the orders of the species that the point keeps.
    pub(super) fn for_composition(&self, composition: &Composition) -> Self {
        let mut options = self.clone();
        // Equal spheres may stand beside mixtures of fewer species than they were written with.
        if let Some(orders @ [_, .., last]) = self.orders() {
            let kept = composition
                .kept
                .iter()
                .map(|&species| *orders.get(species).unwrap_or(last));
            options.far_field = FarFieldChoice::Order(kept.collect());
        }
        options
    }

    /// The model for radii in units of the smallest, unchecked.
    pub(super) fn model(&self, radii: &[f64], phi: f64) -> Model {
        let far_field = match &self.far_field {
            FarFieldChoice::StokesianDynamics => {
                FarField::stokesian_dynamics(radii[radii.len() - 1], phi)
            }
            FarFieldChoice::Quadrupole(quadrupole) => FarField::Quadrupole(*quadrupole),
            FarFieldChoice::Order(orders) => FarField::Order(match orders[..] {
                [order] => vec![order; radii.len()],
                _ => orders.clone(),
            }),
            FarFieldChoice::Converged => FarField::converged(radii, phi),
        };
        let mut model = Model::new(far_field);
        model.lubrication = self.lubrication;
        model.precision = self.precision;
        model
    }
}
