//! How a point's samples were made.

use serde::{Deserialize, Serialize};
use stokesd_common::{PackingSource, StatePoint};
use stokesd_physics::{Convergence, FarField, Precision, Quadrupole, Roughness, SolverKind};
use utoipa::ToSchema;

use crate::Accumulator;

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// How a point's samples were made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Provenance {
    /// The version of stokesd that averaged them.
    pub version: String,
    pub physics_version: u32,
    /// The form of Stokesian Dynamics. Null with multipole orders.
    #[schema(value_type = Option<String>)]
    pub quadrupole: Option<Quadrupole>,
    /// The multipole order of each species. Null for Stokesian Dynamics.
    pub order: Option<Vec<usize>>,
    pub lubrication: bool,
    #[schema(value_type = String)]
    pub precision: Precision,
    /// `dense` or `iterative`.
    #[serde(default)]
    #[schema(value_type = String)]
    pub solver: SolverKind,
    /// For each `quantity` of the iterative solver, the most `iterations` and the largest
    /// `residual` of any configuration.
    #[serde(default)]
    #[schema(value_type = Vec<Object>)]
    pub convergence: Vec<Convergence>,
    /// The smallest gap between two spheres, over their mean radius.
    #[serde(default)]
    #[schema(value_type = f64)]
    pub roughness: Roughness,
    /// The rate of expansion that near pairs were corrected for in the bulk viscosity: `fluid` or
    /// `suspension`.
    #[serde(default = "suspension")]
    pub pair_expansion: String,
    /// Configurations that failed the check of single precision and were redone in double.
    pub double_fallbacks: u64,
    pub unknowns: usize,
    /// L/a₁, where L³ is the volume of the cell.
    pub box_edge: f64,
    /// The edge vectors over a₁, unless the cell is a cube.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cell: Option<[[f64; 3]; 3]>,
    /// Null for uploaded packings, as are the next three.
    pub seed: Option<u64>,
    pub packer_version: Option<u32>,
    pub compression_rate: Option<f64>,
    pub relaxation: Option<f64>,
    /// SHA-256 of uploaded packings.
    pub packings_digest: Option<String>,
}

fn suspension() -> String {
    "suspension".to_owned()
}

impl Provenance {
    pub(crate) fn new(point: &StatePoint, accumulator: &Accumulator) -> Self {
        let recipe = &point.recipe;
        let is_at_fluid_rate = match accumulator.count {
            0 => point.at_fluid_rate,
            _ => accumulator.at_fluid_rate(point).is_some(),
        };
        let cell = recipe.mixture.cell();
        let (quadrupole, order) = match &recipe.model.far_field {
            FarField::Quadrupole(quadrupole) => (Some(*quadrupole), None),
            FarField::Order(orders) => (None, Some(orders.clone())),
        };
        let (packer, packings_digest) = match &recipe.packings {
            PackingSource::Generated {
                protocol,
                seed,
                packer_version,
            } => (Some((protocol, *seed, *packer_version)), None),
            PackingSource::Uploaded { digest } => (None, Some(digest.clone())),
        };
        Self {
            version: VERSION.to_owned(),
            physics_version: recipe.physics_version,
            quadrupole,
            order,
            lubrication: recipe.model.lubrication,
            precision: recipe.model.precision,
            solver: recipe.model.solver,
            convergence: accumulator.convergence.clone(),
            roughness: recipe.model.roughness,
            pair_expansion: if is_at_fluid_rate {
                "fluid".to_owned()
            } else {
                suspension()
            },
            double_fallbacks: accumulator.double_fallbacks,
            cell: (!cell.is_cube()).then(|| cell.vectors()),
            unknowns: recipe.model.unknowns(&recipe.mixture),
            box_edge: recipe.mixture.box_edge(),
            seed: packer.map(|(_, seed, _)| seed),
            packer_version: packer.map(|(.., version)| version),
            compression_rate: packer.map(|(protocol, ..)| protocol.compression_rate),
            relaxation: packer.map(|(protocol, ..)| protocol.relaxation),
            packings_digest,
        }
    }

    /// Where the packings came from, in a few words.
    pub fn packings(&self) -> String {
        match (
            self.seed,
            self.packer_version,
            self.compression_rate,
            self.relaxation,
        ) {
            (Some(seed), Some(version), Some(rate), Some(relaxation)) => format!(
                "packer {version}, seed {seed}, compression rate {rate}, relaxation {relaxation}"
            ),
            _ => format!(
                "uploaded, SHA-256 {}",
                self.packings_digest.as_deref().unwrap_or_default()
            ),
        }
    }

    /// The model in a few words, such as `SD, mean-field quadrupole` or `multipole order 5/7`.
    pub fn model(&self) -> String {
        let mut text = match self.quadrupole {
            Some(Quadrupole::MeanField) => "SD, mean-field quadrupole".to_owned(),
            Some(Quadrupole::Explicit) => "SD, explicit quadrupole".to_owned(),
            Some(Quadrupole::None) => "SD, no quadrupole".to_owned(),
            None => {
                let orders: Vec<String> =
                    self.order.iter().flatten().map(usize::to_string).collect();
                format!("multipole order {}", orders.join("/"))
            }
        };
        if !self.lubrication {
            text += ", no lubrication";
        }
        if !self.roughness.is_default() {
            text += &format!(", roughness {}", self.roughness.gap());
        }
        if !self.solver.is_dense() {
            text += ", iterative";
        }
        text
    }
}
