//! What every figure gets last: how it was made, its limits and its size.

use std::collections::BTreeSet;

use stokesd_analysis::{CampaignInfo, PointResult, VERSION};

use super::labels;
use super::view::View;
use crate::plot::Plot;

/// A longer request is left out of a figure's description.
const LONGEST_QUOTED_REQUEST: usize = 4000;

/// A plot that carries the campaign's name and says how these points were made.
pub(super) fn finished<'a>(
    mut plot: Plot,
    campaign: &CampaignInfo,
    points: impl Iterator<Item = &'a PointResult> + Clone,
    view: &View,
) -> Plot {
    if let Some(name) = &campaign.name {
        plot.title = format!("{name}: {}", plot.title);
    }
    let distinct = |describe: fn(&PointResult) -> String| {
        Vec::from_iter(BTreeSet::from_iter(points.clone().map(describe))).join("; ")
    };
    let spheres = distinct(|point| point.counts.iter().sum::<usize>().to_string());
    plot.description = format!(
        "Made by stokesd {VERSION} from campaign {} ({}). Bars are standard errors.\nModel: {}\n\
         Spheres: {spheres}\nConfigurations: {}\nPackings: {}",
        campaign.id,
        campaign.state,
        distinct(|point| point.provenance.model()),
        distinct(|point| point.configurations.to_string()),
        distinct(|point| point.provenance.packings()),
    );
    let request = campaign.request.to_string();
    if request.len() <= LONGEST_QUOTED_REQUEST {
        plot.description += &format!("\nRequest: {request}");
    }
    let model = distinct(|point| labels::model(point).to_owned()).replace(';', " and");
    if !spheres.is_empty() {
        let size = if spheres.contains(';') {
            String::new()
        } else {
            format!(", *N* = {spheres}")
        };
        let separator = if plot.heading.is_empty() { "" } else { "; " };
        plot.heading += &format!("{separator}{model}{size}");
    }
    if points.clone().any(|point| point.sizes.is_some()) {
        for axis in [&mut plot.x, &mut plot.y] {
            axis.label = in_mean_radii(&axis.label);
        }
    }
    plot.x.limit([view.x_min, view.x_max]);
    plot.y.limit([view.y_min, view.y_max]);
    plot.width = f64::from(view.width.clamp(280, 2000));
    plot
}

/// The same label for a distribution, whose unit of length is the mean radius.
fn in_mean_radii(label: &str) -> String {
    let scales = [
        ("*qa*_{1}", "*q*⟨*a*⟩"),
        ("*a*^{2}_{1}", "⟨*a*⟩^{2}"),
        ("*a*_{1}", "⟨*a*⟩"),
        ("*μ*_{0,1}", "*μ*_{0}(⟨*a*⟩)"),
    ];
    (scales.iter()).fold(label.to_owned(), |label, (from, to)| {
        label.replace(from, to)
    })
}
