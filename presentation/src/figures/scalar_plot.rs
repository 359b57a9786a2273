//! The figure of a scalar across a campaign.

use stokesd_analysis::CampaignResults;

use super::finish::finished;
use super::groups::groups;
use super::lines::Lines;
use super::sweep::Sweep;
use super::{Scalar, View, ViewError};
use crate::plot::Plot;

/// Beyond this many groups, theory is left out.
const MOST_GROUPS_WITH_THEORY: usize = 12;

impl Scalar {
    pub(super) fn check(self, results: &CampaignResults, view: &View) -> Result<(), ViewError> {
        let whole = View {
            series: None,
            ..view.clone()
        };
        let (groups, _) = groups(&results.points, &whole);
        if (view.series.as_ref()).is_some_and(|series| !series.is_within(1..groups.len() + 1)) {
            let problem = format!("must count from 1, and the figure has {}", groups.len());
            return Err(ViewError::new("series", problem));
        }
        let most = (results.points.iter().map(|point| point.radii.len())).fold(1, usize::max);
        if view
            .species
            .is_some_and(|species| !(1..=most).contains(&species))
        {
            return Err(ViewError::new(
                "species",
                format!("must lie from 1 to {most}"),
            ));
        }
        Ok(())
    }

    /// The figure across a campaign's points.
    pub fn plot(self, results: &CampaignResults, view: &View) -> Plot {
        let view = &View {
            averages: view.averages && !view.ratio && self.has_means(),
            si: (view.si || self == Self::PeakDiffusivity)
                && !view.ratio
                && !self.unit().is_empty(),
            ..view.clone()
        };
        let (groups, heading) = groups(&results.points, view);
        let sweep = Sweep {
            scalar: self,
            view,
            groups: &groups,
        };
        let mut markers = sweep.markers();
        // While points come in, the axis holds them all and stays put.
        let is_live = !results.campaign.state.is_final();
        let points = (groups.iter().flat_map(|group| group.points.iter().copied()))
            .filter(|point| is_live || point.configurations > 0);
        let mut plot = Plot::new(
            self.title(),
            sweep.x_axis(points.clone()),
            sweep.y_axis(&mut markers),
        );
        plot.heading = heading;
        if markers.iter().any(|series| !series.values.is_empty()) {
            let mut lines = Lines::default();
            if view.theory
                && !(view.ratio || view.si || view.averages)
                && groups.len() <= MOST_GROUPS_WITH_THEORY
            {
                sweep.add_theory(&mut lines);
                sweep.add_fits(&mut lines, &results.divergence_fits);
            }
            let line_keys = lines.keys();
            plot.series = [lines.series, markers, sweep.keys(), line_keys].concat();
        }
        finished(plot, &results.campaign, points, view)
    }
}
