//! What a user can choose about a figure.

use serde::Deserialize;
use stokesd_analysis::{Against, CampaignResults, PointResult};
use utoipa::IntoParams;

use super::Choice;
use crate::plot::{Format, Plot};

/// More curves than this in one figure could not be read, and would hold up the coordinator.
pub(super) const MOST_CURVES: usize = 24;
const LARGEST_LIMIT: f64 = 1e12;

/// How to draw a figure. What does not apply to its quantity is ignored.
#[derive(Debug, Clone, PartialEq, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct View {
    /// The horizontal axis of a property's figure.
    #[param(inline, required = false)]
    pub against: Against,
    /// Show only the mixtures with this requested y₁, or against y₁ those with this λ.
    pub at: Option<f64>,
    /// Show only these sweeps, such as `1,3-5`. They count from 1, in the order of the legend.
    #[param(value_type = Option<String>)]
    pub series: Option<Choice>,
    /// Show only this species, counted from 1.
    pub species: Option<usize>,
    /// Show a property over its value for equal spheres at the same φ.
    #[param(required = false)]
    pub ratio: bool,
    /// The point whose curves to show.
    #[param(required = false)]
    pub point: usize,
    /// Show one curve of each of these points instead, such as `0,2,5-7`.
    #[param(value_type = Option<String>)]
    pub points: Option<Choice>,
    /// Show only this curve: a pair of species such as `12`, or `NN`, `M` or `total`.
    pub pair: Option<String>,
    /// Show a mixture's curves summed over species, instead of by pair.
    #[param(required = false)]
    pub sums: bool,
    /// Show a distribution's means by number and by intensity, instead of its size classes.
    #[param(required = false)]
    pub averages: bool,
    /// Use SI units, for points that have a mean radius.
    #[param(required = false)]
    pub si: bool,
    /// Add the values of the finite box, where they differ.
    #[param(required = false)]
    pub raw: bool,
    /// Add theory.
    #[param(required = false, default = true)]
    pub theory: bool,
    /// The left end of the horizontal axis.
    pub x_min: Option<f64>,
    /// Its right end.
    pub x_max: Option<f64>,
    /// The lower end of the vertical axis.
    pub y_min: Option<f64>,
    /// Its upper end.
    pub y_max: Option<f64>,
    /// In pixels.
    #[param(required = false, minimum = 280, maximum = 2000, default = 480)]
    pub width: u32,
    /// The format of the file.
    #[param(inline, required = false)]
    pub format: Format,
}

/// A choice that cannot be drawn.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{key} {problem}")]
pub struct ViewError {
    /// The field of [`View`].
    pub key: &'static str,
    pub problem: String,
}

impl ViewError {
    pub(super) fn new(key: &'static str, problem: impl Into<String>) -> Self {
        let problem = problem.into();
        Self { key, problem }
    }
}

impl Default for View {
    fn default() -> Self {
        Self {
            against: Against::Phi,
            at: None,
            series: None,
            species: None,
            ratio: false,
            point: 0,
            points: None,
            pair: None,
            sums: false,
            averages: false,
            si: false,
            raw: false,
            theory: true,
            x_min: None,
            x_max: None,
            y_min: None,
            y_max: None,
            width: Plot::DEFAULT_WIDTH as u32,
            format: Format::Svg,
        }
    }
}

impl View {
    pub(super) fn check(&self) -> Result<(), ViewError> {
        if !(280..=2000).contains(&self.width) {
            return Err(ViewError::new("width", "must lie from 280 to 2000 pixels"));
        }
        for ends in [
            [("x_min", self.x_min), ("x_max", self.x_max)],
            [("y_min", self.y_min), ("y_max", self.y_max)],
        ] {
            let is_sane = |limit: f64| limit.abs() <= LARGEST_LIMIT;
            if let Some((key, _)) = ends.iter().find(|(_, limit)| !limit.is_none_or(is_sane)) {
                return Err(ViewError::new(key, "must lie from -1e12 to 1e12"));
            }
            if let [(_, Some(first)), (key, Some(last))] = ends
                && last <= first
            {
                return Err(ViewError::new(
                    key,
                    format!("must be above the other end, {first}"),
                ));
            }
        }
        Ok(())
    }

    /// The points whose curves it shows.
    pub fn chosen<'a>(
        &self,
        results: &'a CampaignResults,
    ) -> Result<Vec<&'a PointResult>, ViewError> {
        let (key, choice) = match &self.points {
            Some(points) => ("points", points.clone()),
            None => ("point", Choice::from_iter([self.point])),
        };
        let count = results.points.len();
        if !choice.is_within(0..count) {
            let last = count.saturating_sub(1);
            return Err(ViewError::new(
                key,
                format!("must be among the campaign's points, which run from 0 to {last}"),
            ));
        }
        let chosen = (results.points.iter()).filter(|point| choice.contains(point.index));
        Ok(chosen.take(MOST_CURVES + 1).collect())
    }
}
