//! `stokesd validate`: runs the reduced study, and judges the paper's statements by it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use stokesd_analysis::{CampaignResults, StudyCosts, Validation};
use stokesd_common::REFERENCE_GFLOPS;

use super::run::{LocalFlags, execute};
use crate::output;
use crate::submission::Submission;

const WHOLE_STUDY: &str = include_str!("../../campaigns/paper.toml");
const REDUCED_STUDY: [&str; 6] = [
    include_str!("../../campaigns/validation/dense.toml"),
    include_str!("../../campaigns/validation/equal-spheres.toml"),
    include_str!("../../campaigns/validation/small-box.toml"),
    include_str!("../../campaigns/validation/large-box.toml"),
    include_str!("../../campaigns/validation/structure.toml"),
    include_str!("../../campaigns/validation/reversal.toml"),
];

#[derive(clap::Args)]
pub struct Args {
    /// The folder for validation.md and its figures
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// Print every comparison as one JSON document, instead of the verdicts
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    local: LocalFlags,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    create_folder(&args.out)?;
    let campaigns = REDUCED_STUDY
        .map(read)
        .into_iter()
        .collect::<Result<Vec<_>, _>>()?;
    let cost = |campaign: &Submission| campaign.spec().cost(REFERENCE_GFLOPS).core_seconds;
    let costs = StudyCosts {
        reduced: campaigns.iter().map(cost).sum(),
        whole: cost(&read(WHOLE_STUDY)?),
    };

    let mut points = Vec::new();
    for (number, campaign) in (1..).zip(campaigns) {
        output::note(format_args!(
            "{} ({number} of {})",
            campaign.spec().name,
            REDUCED_STUDY.len()
        ));
        execute(campaign, args.local.clone(), async |api, id| {
            let results: CampaignResults = api.get(&format!("/v1/campaigns/{id}/results")).await?;
            points.extend(results.points);
            Ok(())
        })?;
    }

    let validation = Validation::new(&points, costs)?;
    for (name, text) in validation.files() {
        let path = args.out.join(name);
        create_folder(path.parent().unwrap_or(&args.out))?;
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
    }
    output::note(format_args!(
        "Wrote validation.md and its figures into {}.",
        args.out.display()
    ));
    if args.json {
        output::json(&validation)
    } else {
        output::text(validation.summary())
    }
}

fn read(campaign: &str) -> anyhow::Result<Submission> {
    Submission::generated(toml::from_str(campaign)?)
}

fn create_folder(folder: &Path) -> anyhow::Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}
