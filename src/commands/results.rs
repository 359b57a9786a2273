//! `stokesd results`, and the same output for `run`.

use std::path::PathBuf;

use anyhow::Context;
use stokesd_common::wire::CampaignId;
use stokesd_presentation::plot::Format;

use crate::api::{Api, ServerFlags};
use crate::{export, output, progress, runtime};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A campaign's id, the start of it, or its name [default: the newest campaign]
    campaign: Option<String>,
    #[command(flatten)]
    results: ResultFlags,
    #[command(flatten)]
    server: ServerFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct ResultFlags {
    /// Print one JSON document, with the curves, instead of a table
    #[arg(long)]
    json: bool,
    /// Also write CSV tables, JSON, figures and an index.html into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write the figures as pdf or png too, besides svg
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "out")]
    figure_formats: Vec<Format>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    runtime::block_on(async {
        let api = args.server.api()?;
        let campaign = api
            .summary(api.find_or_newest(args.campaign.as_deref()).await?)
            .await?;
        args.results.prepare()?;
        if campaign.completed < campaign.total {
            output::note(format_args!(
                "These results are partial: {}.",
                progress::describe(&campaign)
            ));
        }
        args.results.deliver(&api, campaign.id).await
    })
}

impl ResultFlags {
    /// Finds out before the work, and not after it, that the folder cannot be made.
    pub(super) fn prepare(&self) -> anyhow::Result<()> {
        let Some(folder) = &self.out else {
            return Ok(());
        };
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot create --out {}", folder.display()))
    }

    pub(super) async fn deliver(&self, api: &Api, id: CampaignId) -> anyhow::Result<()> {
        let results = api.results(id, self.json).await?;
        let printed = if self.json {
            output::json(&results)
        } else {
            output::text(stokesd_analysis::table(&results))
        };
        // The files are wanted even if the reader of the table has gone.
        if let Some(folder) = &self.out {
            export::save_all(api, id, folder, &self.figure_formats).await?;
        }
        printed
    }
}
