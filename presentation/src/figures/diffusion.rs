//! D(q) of one state point, under the user's own measurements.

use stokesd_analysis::{CampaignInfo, MeasuredList, PointResult};

use super::finish::finished;
use super::labels::power_of_ten;
use super::{View, point_label};
use crate::plot::{Axis, Datum, Plot, Series, Style};

/// The figure for a point that has its curves. Without a mean radius or a sample, it is empty.
pub fn diffusion_plot(campaign: &CampaignInfo, point: &PointResult, view: &View) -> Plot {
    let physical = point.physical.as_ref();
    let (scale, unit) = power_of_ten(
        physical.map_or(1.0, |own| own.stokes_einstein_diffusivity),
        "m²/s",
    );
    let mut plot = Plot::new(
        format!("diffusion function of point {}", point.index),
        Axis::linear("*q* (nm^{−1})"),
        Axis::linear(format!("*D*(*q*){unit}")),
    );
    plot.heading = point_label(point);
    let data = |q: &[f64], values: &MeasuredList| {
        let datum = |(q, value): (&f64, stokesd_analysis::Measured)| {
            Datum::measured(q / 1e9, value.scaled(scale))
        };
        q.iter().zip(values.iter()).map(datum).collect()
    };
    if let Some(physical) = physical {
        if let Some((q, values)) = physical
            .q
            .as_ref()
            .zip(physical.diffusion_function.as_ref())
        {
            let dilute = physical.stokes_einstein_diffusivity * scale;
            let ends = [f64::min, f64::max].map(|pick| q.iter().copied().reduce(pick));
            let line = ends
                .into_iter()
                .flatten()
                .map(|q| Datum::exact(q / 1e9, dilute));
            plot.series = vec![
                Series::new(
                    "*D*_{0} of the mean radius",
                    None,
                    Style::Line(1),
                    line.collect(),
                ),
                Series::new("simulation", Some(0), Style::Filled(0), data(q, values)),
            ];
        }
        if let Some(own) = &physical.comparison {
            let label = format!("measured, {:.1}% off (rms)", 100.0 * own.rms_deviation);
            (plot.series).push(Series::new(
                label,
                Some(1),
                Style::Open(1),
                data(&own.q, &own.measured),
            ));
        }
    }
    let mut plot = finished(plot, campaign, [point].into_iter(), view);
    for assumption in physical.iter().flat_map(|own| &own.assumptions) {
        plot.description += &format!("\n{assumption}");
    }
    plot
}
