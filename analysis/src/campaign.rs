//! The results of a campaign: its points, and what compares them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use stokesd_common::wire::{CampaignId, CampaignState};
use utoipa::ToSchema;

use crate::provenance::VERSION;
use crate::results::PointResult;
use crate::state::State;
use crate::{DivergenceFit, Measured, Peak, PropertySet, divergence};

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
    let alike = |point: &PointResult| State::of(point).of_equal_spheres();
    let references: BTreeMap<State, (PropertySet, Option<Peak>)> = (points.iter())
        .filter(|point| point.radii.len() == 1)
        .filter_map(|point| Some((alike(point), (point.properties.clone()?, point.peak))))
        .collect();
    for point in points.iter_mut().filter(|point| point.radii.len() > 1) {
        let (Some(own), Some((equal, equal_peak))) =
            (&point.properties, references.get(&alike(point)))
        else {
            continue;
        };
        point.monodisperse_ratios = Some(PropertySet::from_fn(|property| {
            let reference = equal.get(property).pop();
            let ratio = |value: Measured| Some(value.over(reference?));
            own.get(property).into_iter().filter_map(ratio).collect()
        }));
        if let (Some(peak), Some(equal)) = (&mut point.peak, equal_peak) {
            peak.monodisperse_ratio = Some(peak.scaled_height.over(equal.scaled_height));
        }
    }
}
