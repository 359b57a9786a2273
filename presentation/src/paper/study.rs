//! The points of a study that the paper's figures can use, by model.

use std::cmp::Reverse;

use super::theory::Theory;
use crate::figures::key;
use crate::plot::{Series, Style};
use stokesd_analysis::{CampaignResults, DivergenceFit, PointResult};

/// The paper's own model, or the one without its truncation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Model {
    StokesianDynamics,
    Converged,
}

/// Why nothing can be drawn.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error(
    "the study has no {0}results for one or two species of hard spheres of equal density; \
     campaigns/paper.toml gives those of Stokesian Dynamics, and campaigns/paper-converged.toml \
     the converged ones"
)]
pub struct StudyError(&'static str);

/// The points of one model. Those of the largest campaign come first, and so stand for their state.
pub(super) struct Layer<'a> {
    pub name: &'static str,
    points: Vec<(&'a CampaignResults, &'a PointResult)>,
}

/// The first layer is drawn with filled symbols, and a second one with open symbols or lines.
pub(super) struct Study<'a> {
    pub layers: Vec<Layer<'a>>,
    pub theory: Theory,
}

impl<'a> Study<'a> {
    pub(super) fn new(
        campaigns: &'a [CampaignResults],
        only: Option<Model>,
    ) -> Result<Self, StudyError> {
        let mut campaigns = Vec::from_iter(campaigns);
        campaigns.sort_by_key(|results| Reverse(results.points.len()));
        let all = (campaigns.into_iter())
            .flat_map(|results| results.points.iter().map(move |point| (results, point)))
            .filter(|(_, point)| is_usable(point));
        let (plain, multipoles): (Vec<_>, Vec<_>) =
            all.partition(|(_, point)| point.provenance.order.is_none());
        // Orders that a user chose need not be converged.
        let is_converged = |(results, _): &(&CampaignResults, _)| {
            results.campaign.request.get("accuracy").is_some()
        };
        let name = if multipoles.iter().all(is_converged) {
            "converged"
        } else {
            "multipoles"
        };
        let layers = [
            (Model::StokesianDynamics, "SD", plain),
            (Model::Converged, name, multipoles),
        ];
        let layers = Vec::from_iter(
            (layers.into_iter())
                .filter(|(model, _, points)| {
                    only.is_none_or(|only| only == *model) && !points.is_empty()
                })
                .map(|(_, name, points)| Layer { name, points }),
        );
        if layers.is_empty() {
            return Err(StudyError(match only {
                None => "",
                Some(Model::StokesianDynamics) => "Stokesian Dynamics ",
                Some(Model::Converged) => "converged ",
            }));
        }
        Ok(Self {
            layers,
            theory: Theory::default(),
        })
    }

    /// The legend's entries for the layers that hold one of these series.
    pub(super) fn layer_keys(&self, series: &[Series], second: Style) -> Vec<Series> {
        let is_drawn = |layer: &Layer| {
            (series.iter()).any(|own| own.label.ends_with(layer.name) && !own.values.is_empty())
        };
        let look = |style| match (style, second) {
            (Style::Filled(_), Style::Line(_)) => "symbols",
            (Style::Filled(_), _) => "filled",
            (Style::Open(_), _) => "open",
            (Style::Line(_), _) => "lines",
        };
        let styled = self.layers.iter().zip([Style::Filled(0), second]);
        styled
            .filter(|(layer, _)| is_drawn(layer))
            .map(|(layer, style)| key(format!("{}: {}", look(style), layer.name), style))
            .collect()
    }
}

/// Whether it is a system of the paper's kind, with results.
fn is_usable(point: &PointResult) -> bool {
    let is_plain = point.sizes.is_none() && point.suspension.contact_energy.is_none();
    is_plain
        && point.configurations > 0
        && point.radii.len() <= 2
        && point.provenance.lubrication
        && point.densities.iter().all(|&density| density == 1.0)
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-9
}

/// λ = 1 means equal spheres, whatever their y₁.
fn has_sizes(point: &PointResult, lambda: f64) -> bool {
    match point.radii[..] {
        [_, large] => is_close(large, lambda),
        _ => lambda == 1.0,
    }
}

fn has_composition(point: &PointResult, lambda: f64, y1: f64) -> bool {
    has_sizes(point, lambda) && (lambda == 1.0 || is_close(point.y1, y1))
}

impl<'a> Layer<'a> {
    /// The first of the wanted points at each place, in order.
    fn sweep(
        &self,
        is_wanted: impl Fn(&PointResult) -> bool,
        place: fn(&PointResult) -> f64,
    ) -> Vec<&'a PointResult> {
        let mut points = Vec::from_iter(self.points.iter().map(|&(_, point)| point));
        points.retain(|point| is_wanted(point));
        points.sort_by(|a, b| place(a).total_cmp(&place(b)));
        points.dedup_by(|a, b| is_close(place(a), place(b)));
        points
    }

    /// At y₁ = 0.5.
    pub(super) fn along_phi(&self, lambda: f64) -> Vec<&'a PointResult> {
        self.sweep(
            |point| has_composition(point, lambda, 0.5),
            |point| point.phi,
        )
    }

    /// At λ = 2.
    pub(super) fn along_y1(&self, phi: f64) -> Vec<&'a PointResult> {
        self.sweep(
            |point| has_sizes(point, 2.0) && is_close(point.phi, phi),
            |point| point.y1,
        )
    }

    /// One state in each size of box, from the smallest up.
    pub(super) fn boxes(&self, lambda: f64, phi: f64) -> Vec<&'a PointResult> {
        let is_wanted =
            |point: &PointResult| has_composition(point, lambda, 0.5) && is_close(point.phi, phi);
        self.sweep(is_wanted, |point| spheres(point) as f64)
    }

    pub(super) fn at(&self, lambda: f64, phi: f64, y1: f64) -> Option<&'a PointResult> {
        let mut points = self.points.iter().map(|&(_, point)| point);
        points.find(|point| has_composition(point, lambda, y1) && is_close(point.phi, phi))
    }

    /// The divergence at y₁ = 0.5.
    pub(super) fn fit(&self, lambda: f64) -> Option<&'a DivergenceFit> {
        let mut sweep = self
            .points
            .iter()
            .filter(|(_, point)| has_composition(point, lambda, 0.5));
        sweep.find_map(|&(results, point)| {
            (results.divergence_fits.iter()).find(|fit| fit.points.contains(&point.index))
        })
    }
}

pub(super) fn spheres(point: &PointResult) -> usize {
    point.counts.iter().sum()
}

/// Such as `N = 200–800`, for a heading.
pub(super) fn box_sizes<'a>(
    points: impl IntoIterator<Item = &'a PointResult> + Clone,
) -> Option<String> {
    let sizes = || points.clone().into_iter().map(spheres);
    Some(match (sizes().min()?, sizes().max()?) {
        (least, most) if least == most => format!("*N* = {least}"),
        (least, most) => format!("*N* = {least}–{most}"),
    })
}

/// The name of a panel, followed by what its points share.
pub(super) fn heading(panel: &str, parts: impl IntoIterator<Item = Option<String>>) -> String {
    let parts = Vec::from_iter(parts.into_iter().flatten());
    format!("{panel} {}", parts.join(", ")).trim().to_owned()
}

/// Filled in the first layer, and open in the second.
pub(super) fn symbols(layer: usize, shape: usize) -> Style {
    if layer == 0 {
        Style::Filled(shape)
    } else {
        Style::Open(shape)
    }
}
