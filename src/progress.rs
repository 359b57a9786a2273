//! A campaign's progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::time::{Duration, Instant};

use anyhow::bail;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use stokesd_common::wire::{CampaignState, CampaignSummary};

use crate::{output, units};

const LINE_INTERVAL: Duration = Duration::from_secs(10);

pub(crate) struct Progress {
    bar: ProgressBar,
    last_line: (Instant, String),
}

impl Progress {
    pub(crate) fn new() -> Self {
        let style =
            ProgressStyle::with_template("{spinner} {bar:30.cyan/dim} {percent:>3}%  {wide_msg}");
        let style = style.expect("the template is valid").progress_chars("━╸─");
        let bar = ProgressBar::new(1)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        Self {
            bar,
            last_line: (Instant::now() - LINE_INTERVAL / 10 * 8, String::new()),
        }
    }

    pub(crate) fn show(&mut self, campaign: &CampaignSummary) {
        let line = describe(campaign);
        if !self.bar.is_hidden() {
            self.bar.set_length(campaign.total);
            self.bar.set_position(campaign.completed);
            self.bar.set_message(line);
        } else if campaign.state.is_final()
            || (self.last_line.0.elapsed() >= LINE_INTERVAL && line != self.last_line.1)
        {
            output::note(&line);
            self.last_line = (Instant::now(), line);
        }
    }
}

/// A campaign's progress in one line.
pub(crate) fn describe(campaign: &CampaignSummary) -> String {
    let mut parts = vec![format!(
        "{}/{} configurations",
        campaign.completed, campaign.total
    )];
    if campaign.state != CampaignState::Running {
        parts.push(campaign.state.to_string());
    }
    if let Some(seconds) = campaign.seconds_left {
        match campaign.configurations_per_second {
            rate @ 1.0.. => parts.push(format!("{rate:.1} a second")),
            rate @ 0.02.. => parts.push(format!("{:.1} a minute", rate * 60.0)),
            rate @ 2e-5.. => parts.push(format!("{:.1} an hour", rate * 3600.0)),
            _ => {}
        }
        parts.push(format!("{} left", units::time(seconds)));
    }
    if campaign.active_workers > 1 {
        parts.push(units::count(campaign.active_workers, "worker"));
    }
    if campaign.failed_points > 0 {
        parts.push(units::count(campaign.failed_points, "failed point"));
    }
    parts.extend(campaign.waiting.as_deref().map(output::printable));
    parts.join(", ")
}

/// An error for a campaign that has ended without all that it was asked for.
pub(crate) fn require_success(campaign: &CampaignSummary) -> anyhow::Result<()> {
    let (completed, total) = (campaign.completed, campaign.total);
    match campaign.state {
        CampaignState::Cancelled => {
            bail!("the campaign was cancelled after {completed} of {total} configurations")
        }
        CampaignState::Failed => bail!(
            "{} of {} failed: {}",
            campaign.failed_points,
            units::count(campaign.point_count, "state point"),
            output::printable(campaign.error.as_deref().unwrap_or("see the status")),
        ),
        _ => Ok(()),
    }
}
