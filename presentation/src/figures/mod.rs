//! The figures of a campaign: each property across its points, and each point's curves.

mod choice;
mod curve;
mod diffusion;
mod exported;
mod family;
mod groups;
mod labels;
mod lines;
mod scalar;
mod sweep;
mod view;

use std::collections::BTreeSet;

use crate::plot::{Colour, Datum, Plot, Series, Style};
pub use choice::Choice;
pub use curve::Curve;
pub use diffusion::diffusion_plot;
pub use exported::{Exported, Role, exported};
pub(super) use labels::{point_label, realised_y1};
pub(super) use lines::Lines;
pub use scalar::Scalar;
pub(super) use scalar::Values;
pub use stokesd_analysis::Against;
use stokesd_analysis::VERSION;
use stokesd_analysis::{CampaignInfo, CampaignResults, PointResult, Property, Validity};
pub use view::{View, ViewError};

/// The colours that can be told apart. A sweep with more series is split into several figures.
const COLOURS: usize = 8;
/// A longer request is left out of a figure's description.
const LONGEST_QUOTED_REQUEST: usize = 4000;
/// Theory is drawn up to this far in φ beyond its range. Further out it is only clutter.
const THEORY_OVERSHOOT: f64 = 0.15;

/// What a figure shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Scalar(Scalar),
    Curve(Curve),
    /// D(q), in SI.
    DiffusionFunction,
}

impl Quantity {
    pub fn all() -> impl Iterator<Item = Self> {
        let scalars = Property::all().map(Scalar::Property).chain([
            Scalar::DragWithoutGradient,
            Scalar::PeakHeight,
            Scalar::PeakWavenumber,
            Scalar::PeakDiffusivity,
        ]);
        scalars
            .map(Self::Scalar)
            .chain(Curve::ALL.map(Self::Curve))
            .chain([Self::DiffusionFunction])
    }

    pub fn from_key(key: &str) -> Option<Self> {
        Self::all().find(|quantity| quantity.key() == key)
    }

    /// The figure. A curve's points are the `chosen` ones, with their curves.
    pub fn plot(
        self,
        results: &CampaignResults,
        chosen: &[&PointResult],
        view: &View,
    ) -> Result<Plot, ViewError> {
        view.check()?;
        let campaign = &results.campaign;
        match (self, chosen) {
            (Self::Scalar(scalar), _) => {
                scalar.check(results, view)?;
                Ok(scalar.plot(results, view))
            }
            (Self::Curve(curve), [point]) => {
                curve.check(chosen, view)?;
                Ok(curve.plot(campaign, point, view))
            }
            (Self::Curve(curve), _) => {
                curve.check(chosen, view)?;
                Ok(curve.family_plot(campaign, chosen, view))
            }
            (Self::DiffusionFunction, [point]) if point.physical.is_some() => {
                Ok(diffusion_plot(campaign, point, view))
            }
            (Self::DiffusionFunction, [_]) => Err(ViewError::new(
                "point",
                "has no D(q), which is in SI; run the campaign with a mean_radius, and its samples are reused",
            )),
            (Self::DiffusionFunction, _) => {
                Err(ViewError::new("points", "must be one point for D(q)"))
            }
        }
    }

    /// Its name in addresses and file names.
    pub fn key(self) -> &'static str {
        match self {
            Self::Scalar(scalar) => scalar.key(),
            Self::Curve(curve) => curve.key(),
            Self::DiffusionFunction => "diffusion_function",
        }
    }
}

/// A plot that carries the campaign's name and says how these points were made.
fn finished<'a>(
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

/// The factor that brings values of this size near 1, and the unit that they then have, for a label.
fn power_of_ten(size: f64, unit: &str) -> (f64, String) {
    let power = if size.is_normal() {
        3 * (size.abs().log10() / 3.0).floor() as i32
    } else {
        0
    };
    let unit = match (power, unit) {
        (_, "") => return (1.0, String::new()),
        (0, _) => format!(" ({unit})"),
        _ => format!(" (10^{{{power}}} {})", unit.replace("1/s", "s^{-1}")),
    };
    (10_f64.powi(-power), unit.replace('-', "−"))
}

/// An entry of the legend that explains a style, in black.
pub(super) fn key(label: impl Into<String>, style: Style) -> Series {
    Series::new(label, None, style, Vec::new())
}

fn is_near_range(validity: &Validity, phi: f64) -> bool {
    phi <= validity.max_phi + THEORY_OVERSHOOT + 1e-9
}

/// Theory beyond its range is pale, and does not stretch the axes.
pub(super) fn theory_line(
    colour: Colour,
    dashes: usize,
    within: bool,
    values: Vec<Datum>,
) -> Series {
    Series {
        sets_range: within,
        faint: !within,
        ..Series::new("", colour, Style::Line(dashes), values)
    }
}
