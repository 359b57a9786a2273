//! One curve of several points, or of one point in several boxes.

use stokesd_analysis::{CampaignInfo, PointResult, State};

use super::curve::Drawing;
use super::finish::finished;
use super::labels::contrast;
use super::{Curve, View};
use crate::plot::{Colour, Plot};

impl Curve {
    /// The figure for points that have their curves. They may come from several campaigns.
    pub fn family_plot(
        self,
        campaign: &CampaignInfo,
        points: &[&PointResult],
        view: &View,
    ) -> Plot {
        let mut points = points.to_vec();
        points.sort_by_cached_key(|point| (State::of(point), point.counts.iter().sum::<usize>()));
        let sum = if self == Self::Radial { "total" } else { "NN" };
        let pair = view.pair.as_deref().unwrap_or(sum);
        let has_species = points.iter().any(|point| point.radii.len() > 1);
        let [x, y] = self.axes(if has_species { pair } else { "" });
        let mut plot = Plot::new(format!("{} of {} points", self.title(), points.len()), x, y);
        let (heading, labels) = contrast(&points);
        plot.heading = heading;
        let mut drawing = Drawing::new(self, view);
        for (rank, (point, label)) in points.iter().zip(labels).enumerate() {
            let label = match label.is_empty() {
                true => format!("{} configurations", point.configurations),
                false => label,
            };
            drawing.add(
                label,
                (Colour::ranked(rank, points.len()), rank),
                point,
                pair,
            );
        }
        plot.series = drawing.finish();
        finished(plot, campaign, points.iter().copied(), view)
    }
}
