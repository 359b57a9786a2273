//! The answer to a request for theory.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use stokesd_common::{TheoryPoint, TheorySpec};
use stokesd_physics::PairError;
use stokesd_physics::theory::{PairCoefficients, PairwiseAdditive, contact_value};
use utoipa::ToSchema;

use super::approximation::Suspension;
use super::prediction::{Approximation, Validity};
use super::{Bed, spread};
use crate::RealisedSizes;

/// An object for one state point, and otherwise a list.
#[derive(Debug, Clone, PartialEq, Serialize, ToSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Theory {
    Point(Box<TheoryReport>),
    Points(Vec<TheoryReport>),
    PairCoefficients(Vec<PairRow>),
}

/// Every approximation at one state point of the infinite system.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct TheoryReport {
    pub lambda: f64,
    pub phi: f64,
    pub y1: f64,
    /// Of a distribution. The species are then its size classes, and a₁ is the mean radius.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sizes: Option<RealisedSizes>,
    /// Of each species, over a₁.
    pub radii: Vec<f64>,
    pub volume_fractions: Vec<f64>,
    /// Δρ of each species, over that of the smallest.
    pub densities: Vec<f64>,
    /// Every scalar prediction with its range, the pairwise-additive ones included.
    pub approximations: Vec<Approximation>,
    /// The laws for the drag without the mean pressure gradient, as CFD-DEM closures define it.
    #[serde(default)]
    pub drag_without_gradient: Vec<Approximation>,
    /// The ranges of `contact_values`, `structure_factor`, `radial_distribution` and
    /// `hydrodynamic_function`.
    pub validity: BTreeMap<String, Validity>,
    /// Boublík–Mansoori g_αβ at contact, by α and β.
    pub contact_values: Vec<Vec<f64>>,
    pub pairwise_additive: PairwiseValues,
    /// q·a₁.
    pub q: Vec<f64>,
    /// Percus–Yevick S_αβ(q), by q, α and β.
    pub structure_factor: Vec<Vec<Vec<f64>>>,
    /// S_M(q) of a distribution, with each sphere's own form factor.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measurable_structure_factor: Option<Vec<f64>>,
    /// The pairwise-additive H_M(q) of a distribution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measurable_hydrodynamic_function: Option<Vec<f64>>,
    /// r/a₁.
    pub r: Vec<f64>,
    /// Percus–Yevick g_αβ(r), by r, α and β.
    pub radial_distribution: Vec<Vec<Vec<f64>>>,
}

/// The pairwise-additive approximation, on the scales of a point's `properties`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PairwiseValues {
    pub self_diffusivity_translational: Vec<f64>,
    pub self_diffusivity_rotational: Vec<f64>,
    pub sedimentation_velocity: Vec<f64>,
    pub shear_viscosity: f64,
    pub bulk_viscosity: f64,
    /// H_αβ(q)/μ₀,₁, by q, α and β.
    pub hydrodynamic_function: Vec<Vec<Vec<f64>>>,
}

/// The dilute coefficients of species β's effect on species α, signed as in the paper's equations.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PairRow {
    /// a_β/a_α.
    pub lambda: f64,
    /// Iᵗ.
    pub translational: f64,
    /// Iʳ.
    pub rotational: f64,
    /// S, at the requested density ratio.
    pub sedimentation: f64,
    /// I^η.
    pub shear: f64,
    /// I^κ.
    pub bulk: f64,
}

impl Theory {
    /// Computes what was asked for. This can take seconds, so keep it off async threads.
    pub fn new(spec: &TheorySpec) -> Result<Self, PairError> {
        match spec {
            TheorySpec::Points(points) => match &points[..] {
                [point] => TheoryReport::new(point).map(Box::new).map(Self::Point),
                _ => points
                    .iter()
                    .map(TheoryReport::new)
                    .collect::<Result<_, _>>()
                    .map(Self::Points),
            },
            TheorySpec::PairCoefficients {
                lambdas,
                density_ratio,
            } => {
                let rows = lambdas
                    .iter()
                    .map(|&lambda| PairRow::new(lambda, *density_ratio));
                rows.collect::<Result<_, _>>().map(Self::PairCoefficients)
            }
        }
    }
}

impl TheoryReport {
    fn new(point: &TheoryPoint) -> Result<Self, PairError> {
        let TheoryPoint {
            radii,
            volume_fractions,
            densities,
            q,
            r,
            ..
        } = point;
        let suspension = Suspension {
            radii,
            volume_fractions,
            densities,
        };
        let structure = suspension.structure();
        let pairwise = PairwiseAdditive::new(&structure)?;
        let matrix = |entry: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<f64>> {
            let row = |alpha: usize| (0..radii.len()).map(move |beta| entry(alpha, beta));
            (0..radii.len()).map(|alpha| row(alpha).collect()).collect()
        };
        let g = pairwise.radial_distribution();
        let mut validity = suspension.curve_validity();
        validity.insert("contact_values".to_owned(), suspension.structure_validity());
        let spheres = point.spread.as_ref();
        let [(h, measurable_h), (s, measurable_s)] = match spheres {
            Some(mixture) => [
                spread::hydrodynamic_function(mixture, &pairwise, q)?,
                spread::structure_factor(mixture, q),
            ]
            .map(|values| values.into_iter().unzip()),
            None => [
                pairwise.hydrodynamic_function(q)?,
                q.iter().map(|&q| structure.structure_factor(q)).collect(),
            ]
            .map(|matrices| (matrices, Vec::new())),
        };
        let bed = spheres.map_or_else(|| Bed::new(radii, volume_fractions), Bed::of);
        let mut approximations = suspension.approximations(&pairwise)?;
        bed.replace_laws(&mut approximations);
        Ok(Self {
            sizes: spheres.map(RealisedSizes::new),
            measurable_structure_factor: spheres.map(|_| measurable_s),
            measurable_hydrodynamic_function: spheres.map(|_| measurable_h),
            lambda: point.lambda,
            phi: point.phi,
            y1: point.y1,
            radii: radii.clone(),
            volume_fractions: volume_fractions.clone(),
            densities: densities.clone(),
            approximations,
            validity,
            drag_without_gradient: bed.laws_without_gradient(),
            contact_values: matrix(&|alpha, beta| {
                contact_value(radii, volume_fractions, alpha, beta)
            }),
            pairwise_additive: PairwiseValues {
                self_diffusivity_translational: pairwise.self_diffusivity_translational(),
                self_diffusivity_rotational: pairwise.self_diffusivity_rotational(),
                sedimentation_velocity: pairwise.sedimentation_velocity(densities),
                shear_viscosity: pairwise.shear_viscosity(),
                bulk_viscosity: pairwise.bulk_viscosity(),
                hydrodynamic_function: h,
            },
            q: q.clone(),
            structure_factor: s,
            r: r.clone(),
            radial_distribution: r
                .iter()
                .map(|&r| matrix(&|alpha, beta| g.value(alpha, beta, r)))
                .collect(),
        })
    }
}

impl PairRow {
    fn new(lambda: f64, density_ratio: f64) -> Result<Self, PairError> {
        let pair = PairCoefficients::dilute(lambda)?;
        Ok(Self {
            lambda,
            translational: pair.translational,
            rotational: pair.rotational,
            sedimentation: pair.sedimentation(density_ratio),
            shear: pair.shear,
            bulk: pair.bulk,
        })
    }
}
