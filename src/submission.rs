//! From a file and flags to a checked request, for `run` and `submit`.

use anyhow::ensure;
use reqwest::Method;
use reqwest::header::CONTENT_TYPE;
use stokesd_common::wire::{CampaignStatus, Estimate};
use stokesd_common::{CampaignSpec, StatePoint};
use stokesd_worker::{Client, ClientError};

use crate::api::Api;
use crate::campaign_flags::CampaignFlags;
use crate::units;

const CAMPAIGNS: &str = "/v1/campaigns";

#[derive(clap::Args)]
pub struct SubmissionFlags {
    #[command(flatten)]
    campaign: CampaignFlags,
}

/// A request that has passed the coordinator's own validation.
pub struct Submission {
    route: &'static str,
    body: Vec<u8>,
    spec: CampaignSpec,
}

impl SubmissionFlags {
    pub fn read(&self) -> anyhow::Result<Submission> {
        Submission::generated(self.campaign.request(None))
    }
}

impl Submission {
    /// A campaign whose packings the workers make.
    pub fn generated(request: serde_json::Value) -> anyhow::Result<Self> {
        let spec = CampaignSpec::from_json(request)?;
        let body = serde_json::to_vec(spec.request())?;
        Ok(Submission {
            route: CAMPAIGNS,
            body,
            spec,
        })
    }

    pub fn spec(&self) -> &CampaignSpec {
        &self.spec
    }

    pub fn points(&self) -> &[StatePoint] {
        self.spec.points()
    }

    pub fn body(&self) -> &[u8] {
        &self.body
    }

    /// Sending it again under the same key gives the same campaign.
    pub async fn send(&self, api: &Api, key: &str) -> Result<CampaignStatus, ClientError> {
        api.call(|client| self.post(client, self.route).header("Idempotency-Key", key))
            .await
    }

    pub async fn estimate(&self, api: &Api) -> anyhow::Result<Estimate> {
        ensure!(
            self.route == CAMPAIGNS,
            "--dry-run takes no packings; `stokesd inspect` gives their cost"
        );
        Ok(api
            .call(|client| self.post(client, "/v1/estimates"))
            .await?)
    }

    fn post(&self, client: &Client, route: &str) -> reqwest::RequestBuilder {
        let request = client.request(Method::POST, route);
        request
            .header(CONTENT_TYPE, "application/json")
            .body(self.body.clone())
    }
}

/// An estimate as a sentence.
pub fn describe(estimate: &Estimate) -> String {
    let mut text = format!(
        "{} to compute",
        units::count(estimate.configurations, "configuration")
    );
    if estimate.reused > 0 {
        text += &format!(" ({} more are already stored)", estimate.reused);
    }
    if estimate.configurations > 0 {
        let (time, memory) = (
            units::time(estimate.core_seconds),
            units::memory(estimate.memory_bytes),
        );
        text += &format!(": about {time} of core time, and up to {memory} per job");
        if let Some(seconds) = estimate.wall_seconds {
            text += &format!("; about {} on the present workers", units::time(seconds));
        }
    }
    text
}
