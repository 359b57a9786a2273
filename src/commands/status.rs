//! `stokesd status`.

use stokesd_common::wire::{CampaignId, CampaignList, CampaignStatus, CampaignSummary, WorkerList};
use stokesd_workflows::text_table::{Table, significant, terminal_width, wrapped};
use stokesd_workflows::units;

use crate::api::{Api, ServerFlags};
use crate::progress::{self, Progress};
use crate::{output, runtime};

/// From this width on, a list shows whole ids. Every command takes the start of one too.
const WIDTH_FOR_WHOLE_IDS: usize = 130;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A campaign's id, the start of it, or its name. Without one, campaigns are listed
    campaign: Option<String>,
    /// Show progress until the campaign (by default the newest) ends, and fail unless it is done
    #[arg(long, short)]
    watch: bool,
    /// List the workers instead
    #[arg(long, conflicts_with_all = ["campaign", "watch"])]
    workers: bool,
    /// The most rows in a list
    #[arg(long, value_name = "N", default_value_t = 50, value_parser = clap::value_parser!(u32).range(1..))]
    limit: u32,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: ServerFlags,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    runtime::block_on(async {
        let api = args.server.api()?;
        let limit = args.limit as usize;
        if args.workers {
            return args.print(&workers(&api, limit).await?, worker_table);
        }
        if args.campaign.is_none() && !args.watch {
            return args.print(&api.campaigns(limit).await?, campaign_table);
        }
        let id = api.find_or_newest(args.campaign.as_deref()).await?;
        let path = format!("/v1/campaigns/{id}");
        let status: CampaignStatus = api.get(&path).await?;
        if !args.watch {
            return args.print(&status, details);
        }
        watch(&api, id).await?;
        let status: CampaignStatus = api.get(&path).await?;
        args.print(&status, details)?;
        progress::require_success(&status.summary)
    })
}

impl Args {
    fn print<T: serde::Serialize>(
        &self,
        value: &T,
        as_text: fn(&T, usize) -> String,
    ) -> anyhow::Result<()> {
        if self.json {
            output::json(value)
        } else {
            output::text(as_text(value, terminal_width()))
        }
    }
}

async fn watch(api: &Api, id: CampaignId) -> anyhow::Result<()> {
    let mut progress = Progress::new();
    let warn = |warning: &str| tracing::warn!("{warning}");
    progress::follow(api, id, |campaign| progress.show(campaign), warn).await
}

async fn workers(api: &Api, limit: usize) -> anyhow::Result<WorkerList> {
    let mut list: WorkerList = api.page("/v1/workers", None, limit).await?;
    while list.next.is_some() && list.workers.len() < limit {
        let wanted = limit - list.workers.len();
        let page: WorkerList = api
            .page("/v1/workers", list.next.as_deref(), wanted)
            .await?;
        list.workers.extend(page.workers);
        list.next = page.next;
    }
    Ok(list)
}

fn details(status: &CampaignStatus, width: usize) -> String {
    let campaign = &status.summary;
    let name = campaign.name.as_deref().map(|name| format!(" ({name})"));
    let mut table = headed(&[
        "point", "lambda", "phi", "y1", "N", "state", "done", "leased",
    ]);
    for point in &status.points {
        let failure = point.failure.as_ref().map(|failure| {
            let attempts = units::count(failure.attempts.into(), "attempt");
            format!(
                "configuration {}, after {attempts}: {}",
                failure.index, failure.reason
            )
        });
        let row = [
            point.index.to_string(),
            significant(point.lambda, 6),
            significant(point.phi, 6),
            significant(point.y1, 6),
            point.particles.to_string(),
            point.state.to_string(),
            format!("{}/{}", point.completed, point.total),
            point.leased.to_string(),
        ];
        let sample = (!point.suspension.is_empty()).then(|| point.suspension.to_string());
        let notes = sample.into_iter().chain(failure.or(point.waiting.clone()));
        table.push(printable(row), printable(notes));
    }
    let lines = printable([
        format!("Campaign {}{}", campaign.id, name.unwrap_or_default()),
        format!(
            "Submitted {} UTC, with priority {}",
            to_the_minute(&campaign.created_at),
            campaign.priority
        ),
        progress::describe(campaign),
    ]);
    format!(
        "{}\n\n{}",
        wrapped(&lines.join("\n"), width),
        table.render(width)
    )
}

fn campaign_table(list: &CampaignList, width: usize) -> String {
    if list.campaigns.is_empty() {
        return wrapped(
            "There are no campaigns. Add one with `stokesd submit`.",
            width,
        );
    }
    let id = |campaign: &CampaignSummary| match campaign.id.to_string() {
        whole if width >= WIDTH_FOR_WHOLE_IDS => whole,
        whole => whole[..8].to_owned(),
    };
    let mut table = headed(&[
        "id",
        "name",
        "submitted (UTC)",
        "state",
        "done",
        "workers",
        "time left",
    ]);
    for campaign in &list.campaigns {
        let row = [
            id(campaign),
            campaign.name.clone().unwrap_or_default(),
            to_the_minute(&campaign.created_at),
            campaign.state.to_string(),
            format!("{}/{}", campaign.completed, campaign.total),
            match campaign.active_workers {
                0 => String::new(),
                count => count.to_string(),
            },
            campaign.seconds_left.map(units::time).unwrap_or_default(),
        ];
        table.push(
            printable(row),
            printable(campaign.waiting.clone().or(campaign.error.clone())),
        );
    }
    let table = table
        .wrapping(1)
        .sparing(&["workers", "time left", "submitted (UTC)"]);
    table.render(width) + more(list.next.is_some())
}

fn worker_table(list: &WorkerList, width: usize) -> String {
    let mut table = headed(&[
        "worker",
        "state",
        "cores",
        "memory",
        "time left",
        "GFLOP/s",
        "kernels",
        "leased",
        "done",
        "last contact",
    ]);
    for worker in &list.workers {
        let row = [
            worker.name.clone(),
            if worker.active { "active" } else { "gone" }.to_owned(),
            worker.cores.to_string(),
            units::memory(worker.memory_bytes),
            worker.seconds_left.map(units::time).unwrap_or_default(),
            format!("{:.0} of {:.0}", worker.gflops, worker.expected_gflops),
            worker.blas_kernels.clone(),
            worker.leased.to_string(),
            worker.completed.to_string(),
            format!("{} ago", units::time(worker.seconds_since_contact)),
        ];
        table.push(printable(row), Vec::new());
    }
    let table =
        table
            .wrapping(0)
            .sparing(&["kernels", "time left", "memory", "GFLOP/s", "last contact"]);
    format!(
        "{} with {}\n\n{}{}",
        units::count(list.active_workers, "active worker"),
        units::count(list.active_cores, "core"),
        table.render(width),
        more(list.next.is_some()),
    )
}

fn more(there_are_more: bool) -> &'static str {
    if there_are_more {
        "There are more; raise --limit."
    } else {
        ""
    }
}

fn headed(headings: &[&str]) -> Table {
    Table::new(vec![
        headings.iter().map(|&heading| heading.to_owned()).collect(),
    ])
}

fn printable(texts: impl IntoIterator<Item = String>) -> Vec<String> {
    texts
        .into_iter()
        .map(|text| output::printable(&text))
        .collect()
}

fn to_the_minute(timestamp: &str) -> String {
    timestamp.get(..16).unwrap_or(timestamp).replace('T', " ")
}
