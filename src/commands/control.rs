//! `stokesd cancel`, `pause`, `resume` and `delete`.

use reqwest::Method;
use stokesd_workflows::text_table::{terminal_width, wrapped};

use crate::api::ServerFlags;
use crate::{output, progress, runtime};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A campaign's id, the start of it, or its name
    campaign: String,
    /// Print the outcome as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: ServerFlags,
}

pub(super) fn run(args: Args, action: &str) -> anyhow::Result<()> {
    runtime::block_on(async {
        let api = args.server.api()?;
        let id = api.find(&args.campaign).await?;
        let status = api.control(id, action).await?;
        if args.json {
            return output::json(&status);
        }
        let line = format!("Campaign {id}: {}", progress::describe(&status.summary));
        output::text(wrapped(&line, terminal_width()))
    })
}

pub(super) fn delete(args: Args) -> anyhow::Result<()> {
    runtime::block_on(async {
        let api = args.server.api()?;
        let id = api.find(&args.campaign).await?;
        let request = api
            .client
            .request(Method::DELETE, &format!("/v1/campaigns/{id}"));
        api.client.send(request).await?;
        if args.json {
            return output::json(&serde_json::json!({"id": id, "deleted": true}));
        }
        output::text(format_args!("Campaign {id}: deleted"))
    })
}
