//! The results of a state point and of a campaign.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use stokesd_common::wire::{CampaignId, CampaignState};
use stokesd_common::{PackingSource, Recipe, StatePoint};
use stokesd_physics::{FarField, Mixture, Precision, Quadrupole, species_pairs};
use utoipa::ToSchema;

use crate::averages::{Averages, System};
use crate::finite_size::FiniteSize;
use crate::{
    Accumulator, Approximation, Curves, DivergenceFit, Measured, MeasuredList, Peak, PropertySet,
    divergence, theory, warnings,
};

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What a campaign's results say about the campaign itself.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct CampaignInfo {
    pub id: CampaignId,
    pub name: Option<String>,
    pub state: CampaignState,
    /// The request as submitted. Submitting it again gives the same numbers.
    #[schema(value_type = Object)]
    pub request: Value,
}

/// A campaign's results so far.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct CampaignResults {
    #[serde(flatten)]
    pub campaign: CampaignInfo,
    /// The version of stokesd that averaged the samples.
    pub version: String,
    /// Those that concern no single point.
    pub warnings: Vec<String>,
    /// One for each composition with at least four points at φ ≥ 0.6.
    pub divergence_fits: Vec<DivergenceFit>,
    pub points: Vec<PointResult>,
}

/// The results of one state point. Whatever needs a sample is null until the first one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PointResult {
    /// Its place in the campaign, from 0.
    pub index: usize,
    pub lambda: f64,
    pub phi: f64,
    /// As requested.
    pub y1: f64,
    /// What whole numbers of spheres make of it. Corrections and theory use this.
    pub realised_y1: f64,
    /// Of each species, over the smallest.
    pub radii: Vec<f64>,
    pub counts: Vec<usize>,
    /// Of the solid volume, as requested.
    pub shares: Vec<f64>,
    pub realised_shares: Vec<f64>,
    /// Δρ of each species, over that of the smallest.
    pub densities: Vec<f64>,
    /// The scattering contrasts behind the curves `M`.
    pub contrasts: Vec<f64>,
    /// The number that is averaged: an unbroken run from the first.
    pub configurations: u64,
    /// The largest relative standard error of a scalar property, as `target_error` sees it.
    pub relative_error: Option<f64>,
    pub warnings: Vec<String>,
    /// In the finite box.
    pub raw: Option<PropertySet>,
    /// Corrected for the size of the box.
    pub properties: Option<PropertySet>,
    /// `properties` of a mixture over those of equal spheres at its φ, if the campaign holds them.
    pub monodisperse_ratios: Option<PropertySet>,
    /// The correlation coefficient of the mean shear and bulk viscosities.
    pub viscosity_correlation: Option<f64>,
    /// Null also if H_NN(q) has no maximum.
    pub peak: Option<Peak>,
    pub packing: Option<PackingQuality>,
    /// What the published approximations predict for the realised composition.
    pub theory: Vec<Approximation>,
    pub provenance: Provenance,
    /// Null also where curves were not asked for.
    pub curves: Option<Curves>,
}

/// How the packings compare with a hard-sphere fluid. Lists run over the pairs 11, 12, …, 22, ….
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PackingQuality {
    /// g_αβ at contact.
    pub contact_values: MeasuredList,
    /// Those of the Boublík–Mansoori equation of state, which holds up to φ ≈ 0.5.
    pub equilibrium_contact_values: Vec<f64>,
    /// The global bond order: about 1/√(5N) in a fluid, and 0.575 in an fcc crystal.
    pub q6: Measured,
    /// That of the most ordered packing.
    pub highest_q6: f64,
    /// Packings that jammed early and were redrawn.
    pub retries: u64,
}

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
    /// Configurations that failed the check of single precision and were redone in double.
    pub double_fallbacks: u64,
    pub unknowns: usize,
    /// L/a₁.
    pub box_edge: f64,
    /// Null for uploaded packings, as are the next three.
    pub seed: Option<u64>,
    pub packer_version: Option<u32>,
    pub compression_rate: Option<f64>,
    pub relaxation: Option<f64>,
    /// SHA-256 of uploaded packings.
    pub packings_digest: Option<String>,
}

/// A point's results, with its curves.
pub fn point_result(point: &StatePoint, accumulator: &Accumulator) -> PointResult {
    let curves = || Curves::new(point, accumulator, &FiniteSize::new(point.mixture()));
    PointResult {
        curves: (accumulator.count > 0).then(curves),
        ..point_summary(point, accumulator)
    }
}

/// A point's results without its curves, which make up most of their size.
pub fn point_summary(point: &StatePoint, accumulator: &Accumulator) -> PointResult {
    let mixture = point.mixture();
    let realised_shares = mixture.volume_shares();
    let mut result = PointResult {
        index: 0,
        lambda: point.lambda,
        phi: point.phi(),
        y1: point.y1,
        // One species stands for any y₁ at λ = 1, and for y₁ = 0 exactly.
        realised_y1: if mixture.species() == 1 || point.y1 == 0.0 {
            point.y1
        } else {
            realised_shares[0]
        },
        radii: mixture.radii().to_vec(),
        counts: mixture.counts().to_vec(),
        shares: point.shares.clone(),
        realised_shares,
        densities: point.densities.clone(),
        contrasts: point.contrasts.clone(),
        configurations: accumulator.count,
        relative_error: None,
        warnings: warnings::of_request(point),
        raw: None,
        properties: None,
        monodisperse_ratios: None,
        viscosity_correlation: None,
        peak: None,
        packing: None,
        theory: Vec::new(),
        provenance: Provenance::new(&point.recipe, accumulator.double_fallbacks),
        curves: None,
    };
    match theory::point_approximations(point) {
        Ok(approximations) => result.theory = approximations,
        Err(error) => result
            .warnings
            .push(format!("Theory is left out: {error}.")),
    }
    if accumulator.count > 0 {
        let finite_size = FiniteSize::new(mixture);
        let averages = Averages::new(point, accumulator, &finite_size);
        result.relative_error = averages.relative_error();
        result
            .warnings
            .extend(warnings::of_samples(point, accumulator, &averages));
        result.raw = Some(averages.properties(System::Periodic));
        result.properties = Some(averages.properties(System::Infinite));
        result.viscosity_correlation = averages.viscosity_correlation();
        result.peak = Peak::new(mixture, accumulator, &finite_size);
        result.packing = Some(PackingQuality::new(mixture, accumulator));
    }
    result
}

impl CampaignResults {
    /// Numbers the points, and adds the results that compare them.
    pub fn new(campaign: CampaignInfo, mut points: Vec<PointResult>) -> Self {
        let target = campaign.request.get("target_error").and_then(Value::as_f64);
        for (index, point) in points.iter_mut().enumerate() {
            point.index = index;
            if let (CampaignState::Done, Some(target)) = (campaign.state, target) {
                point.warn_of_missed_target(target);
            }
        }
        add_monodisperse_ratios(&mut points);
        let (mut divergence_fits, mut warnings) = (Vec::new(), Vec::new());
        for outcome in divergence::fit_all(&points) {
            match outcome {
                Ok(fit) => divergence_fits.push(fit),
                Err(warning) => warnings.push(warning),
            }
        }
        Self {
            campaign,
            version: VERSION.to_owned(),
            warnings,
            divergence_fits,
            points,
        }
    }
}

impl PointResult {
    fn warn_of_missed_target(&mut self, target: f64) {
        if let Some(error) = self.relative_error.filter(|&error| error > target) {
            self.warnings.push(format!(
                "The cap of {} configurations came before target_error = {target}: the largest \
                 relative error is {error:.4}. Raise `configurations`; stored samples are reused.",
                self.configurations
            ));
        }
    }
}

fn add_monodisperse_ratios(points: &mut [PointResult]) {
    let same_phi = |point: &PointResult| (point.phi * 1e12).round() as u64;
    let references: HashMap<u64, (PropertySet, Option<Peak>)> = (points.iter())
        .filter(|point| point.radii.len() == 1)
        .filter_map(|point| Some((same_phi(point), (point.properties.clone()?, point.peak))))
        .collect();
    for point in points.iter_mut().filter(|point| point.radii.len() > 1) {
        let (Some(own), Some((equal, equal_peak))) =
            (&point.properties, references.get(&same_phi(point)))
        else {
            continue;
        };
        point.monodisperse_ratios = Some(PropertySet::from_fn(|property| {
            let reference = equal.get(property)[0];
            own.get(property)
                .iter()
                .map(|value| value.over(reference))
                .collect()
        }));
        if let (Some(peak), Some(equal)) = (&mut point.peak, equal_peak) {
            peak.monodisperse_ratio = Some(peak.scaled_height.over(equal.scaled_height));
        }
    }
}

impl PackingQuality {
    fn new(mixture: &Mixture, accumulator: &Accumulator) -> Self {
        let pairs = species_pairs(mixture.species());
        let measured = |index| accumulator.packing.group(index, accumulator.count).plain(0);
        let (count, fractions) = (pairs.clone().count(), mixture.volume_fractions());
        let contact = |(alpha, beta)| {
            stokesd_physics::theory::contact_value(mixture.radii(), &fractions, alpha, beta)
        };
        Self {
            contact_values: (0..count).map(measured).collect(),
            equilibrium_contact_values: pairs.map(contact).collect(),
            q6: measured(count),
            highest_q6: accumulator.highest_q6,
            retries: accumulator.packing_retries,
        }
    }
}

impl Provenance {
    fn new(recipe: &Recipe, double_fallbacks: u64) -> Self {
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
            double_fallbacks,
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
        let far_field = match self.quadrupole {
            Some(Quadrupole::MeanField) => "SD, mean-field quadrupole".to_owned(),
            Some(Quadrupole::Explicit) => "SD, explicit quadrupole".to_owned(),
            Some(Quadrupole::None) => "SD, no quadrupole".to_owned(),
            None => {
                let orders: Vec<String> =
                    self.order.iter().flatten().map(usize::to_string).collect();
                format!("multipole order {}", orders.join("/"))
            }
        };
        if self.lubrication {
            far_field
        } else {
            far_field + ", no lubrication"
        }
    }
}
