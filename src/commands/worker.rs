//! `stokesd worker`.

use std::time::Duration;

use stokesd_common::wire::{CampaignId, WorkerId};
use stokesd_worker::{Worker, WorkerOptions};
use stokesd_workflows::units;

use crate::api::ServerFlags;
use crate::resource_flags::ResourceFlags;
use crate::runtime;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Exit once there has been no work for this long [default: never; without a value, 60]
    #[arg(long, value_name = "S", num_args = 0..=1, default_missing_value = "60", value_parser = units::parse_seconds)]
    exit_when_idle: Option<Duration>,
    /// Work on this campaign alone
    #[arg(long, value_name = "ID")]
    campaign: Option<CampaignId>,
    #[command(flatten)]
    server: ServerFlags,
    #[command(flatten)]
    resources: ResourceFlags,
    /// Stop within this time: minutes, 12:00:00 or 2-00:00:00 [default: the batch job's time left]
    #[arg(long, value_name = "TIME", value_parser = units::parse_wall_time)]
    wall_time: Option<Duration>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    runtime::block_on(async {
        let stop = runtime::stop_signal()?;
        let client = args.server.client()?;
        let mut resources = args.resources.resources();
        resources.wall_time = args.wall_time.or(resources.wall_time);
        let options = WorkerOptions {
            id: WorkerId::random(),
            campaign: args.campaign,
            exit_when_idle: args.exit_when_idle,
        };
        Ok(Worker::prepare(resources)?
            .run(client, options, stop)
            .await?)
    })
}
