//! From a file and flags to a checked request, for `run` and `submit`.

use std::path::PathBuf;

use anyhow::ensure;
use stokesd_common::wire::Estimate;
use stokesd_formats::{Input, read_input};
pub(crate) use stokesd_workflows::Submission;
use stokesd_workflows::text_table::{terminal_width, wrapped};
use stokesd_workflows::{Packings, units};

use crate::campaign_flags::CampaignFlags;
use crate::output;
use crate::packing_flags::{PackingFlags, add_file};
use crate::unused_flags::{self, GivenFlags};

#[derive(clap::Args)]
pub(crate) struct SubmissionFlags {
    /// A campaign in TOML or JSON, whose keys the flags override; or your own packings, or both
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    given: GivenFlags,
    #[command(flatten)]
    campaign: CampaignFlags,
    #[command(flatten)]
    packings: PackingFlags,
}

impl SubmissionFlags {
    pub(crate) fn read(&self) -> anyhow::Result<Submission> {
        let (mut keys, mut packings) = (None, Packings::default());
        let mut has_packings = false;
        for path in &self.files {
            match read_input(path, &self.packings.options())? {
                Input::Campaign(request) => {
                    ensure!(
                        keys.replace(request).is_none(),
                        "{} is a second campaign; give one at a time",
                        path.display()
                    );
                }
                Input::Packings(file) => {
                    has_packings = true;
                    add_file(&mut packings, path, file);
                    Submission::check_room(&packings)?;
                }
            }
        }
        if !has_packings {
            unused_flags::warn_without_packing_files(&self.given);
        }
        Submission::new(self.campaign.request(keys), &packings)
    }
}

/// Shows the state points and the warnings on standard error, before anything starts.
pub(crate) fn announce(submission: &Submission) {
    tell(&format!("{}.", submission.spec().outline()));
    for warning in submission.spec().warnings() {
        unused_flags::warn(&warning);
    }
}

/// Prints a paragraph on standard error, within the terminal's width.
pub(crate) fn tell(text: &str) {
    output::note(wrapped(text, terminal_width()));
}

/// What `--dry-run` prints.
pub(crate) fn print_estimate(estimate: &Estimate, as_json: bool) -> anyhow::Result<()> {
    if as_json {
        output::json(estimate)
    } else {
        output::text(wrapped(&describe(estimate), terminal_width()))
    }
}

/// An estimate and what it rests on, in sentences.
pub(crate) fn describe(estimate: &Estimate) -> String {
    let mut text = format!(
        "{} to compute",
        units::count(estimate.configurations, "configuration")
    );
    if estimate.reused > 0 {
        text += &format!(" ({} more are already stored)", estimate.reused);
    }
    if estimate.configurations == 0 {
        return text + ".";
    }
    let time = |seconds: f64| units::time(seconds.max(0.1));
    text += &format!(
        ": about {} of core time, and up to {} per job.",
        time(estimate.core_seconds),
        units::memory(estimate.memory_bytes),
    );
    if let Some(seconds) = estimate.wall_seconds {
        text += &format!(" That is about {} of waiting.", time(seconds));
    }
    format!("{text} {}", output::printable(&estimate.basis))
}
