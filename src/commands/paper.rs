//! `stokesd paper`: the counterparts of the paper's figures, from a study.

use std::path::{Path, PathBuf};

use anyhow::Context;
use stokesd_analysis::CampaignResults;
use stokesd_presentation::index::INDEX_FILE;
use stokesd_presentation::paper::{self, Model};
use stokesd_presentation::plot::Format;

use super::run::{LocalFlags, execute};
use crate::export::{Folder, read_results};
use crate::output;
use crate::submission::Submission;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The study: campaigns in TOML, which are run unless their samples are stored; folders from
    /// --out; or files from --json
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<PathBuf>,
    /// The folder for the figures and their index.html
    #[arg(long, value_name = "DIR", default_value = "paper-figures")]
    out: PathBuf,
    /// Which results to draw, of those that the study holds
    #[arg(long, value_enum, default_value = "both")]
    model: Models,
    /// Write the figures as pdf or png too, besides svg
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    figure_formats: Vec<Format>,
    #[command(flatten)]
    local: LocalFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Models {
    /// Stokesian Dynamics, as in the paper
    Sd,
    /// Converged multipoles
    Converged,
    /// One over the other
    Both,
}

enum Source {
    Campaign(Box<Submission>),
    Results(Box<CampaignResults>),
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    // Every source is read before any is run, so that a slip costs no hours.
    let sources: anyhow::Result<Vec<_>> = args.sources.iter().map(|path| read(path)).collect();
    let (sources, mut folder) = (sources?, Folder::open(&args.out, "paper")?);
    let mut campaigns = Vec::new();
    for (source, path) in sources.into_iter().zip(&args.sources) {
        let results = match source {
            Source::Results(results) => *results,
            Source::Campaign(campaign) => {
                output::note(path.display());
                compute(*campaign, args.local.clone())?
            }
        };
        if !results.campaign.state.is_final() {
            output::note(format_args!(
                "The results in {} are partial.",
                path.display()
            ));
        }
        campaigns.push(results);
    }

    let model = match args.model {
        Models::Sd => Some(Model::StokesianDynamics),
        Models::Converged => Some(Model::Converged),
        Models::Both => None,
    };
    let (figures, formats) = (
        paper::figures(&campaigns, model)?,
        Format::with_svg(&args.figure_formats),
    );
    for figure in &figures {
        let svg = figure.sheet.to_svg();
        for &format in &formats {
            folder.write(&figure.file_name(format), &format.encode(&svg)?)?;
        }
        if let Some(lacking) = figure.lacks {
            output::note(format_args!(
                "Figure {} is incomplete: it needs {lacking}.",
                figure.number
            ));
        }
    }
    folder.write(
        INDEX_FILE,
        paper::page(&figures, &campaigns, &formats).as_bytes(),
    )?;
    folder.finish()
}

fn read(path: &Path) -> anyhow::Result<Source> {
    if path.extension().is_none_or(|extension| extension != "toml") {
        return Ok(Source::Results(Box::new(read_results(path)?)));
    }
    let campaign = || Submission::generated(toml::from_str(&std::fs::read_to_string(path)?)?);
    let campaign =
        campaign().with_context(|| format!("cannot read the campaign {}", path.display()))?;
    Ok(Source::Campaign(Box::new(campaign)))
}

/// A point that cannot be packed leaves a gap in the figures, and is no reason to draw none.
fn compute(campaign: Submission, local: LocalFlags) -> anyhow::Result<CampaignResults> {
    let mut results = None;
    let outcome = execute(campaign, local, async |api, id| {
        results = Some(api.get(&format!("/v1/campaigns/{id}/results")).await?);
        Ok(())
    });
    match (results, outcome) {
        (Some(results), Err(error)) => {
            output::note(format_args!("warning: {}", output::describe(&error)));
            Ok(results)
        }
        (results, outcome) => {
            outcome.and_then(|()| results.context("the campaign gave no results"))
        }
    }
}
