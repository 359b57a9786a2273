//! The REST calls that the client commands make, and the flags that say where to.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use reqwest::{Method, RequestBuilder};
use serde::de::DeserializeOwned;
use stokesd_common::wire::{CampaignId, CampaignList, CampaignStatus, CampaignSummary};
use stokesd_worker::{Backoff, Client, ClientError};

/// Where `serve` listens, and clients look, by default.
pub(crate) const DEFAULT_ADDRESS: &str = "127.0.0.1:8650";

#[derive(clap::Args)]
#[command(next_help_heading = "Coordinator")]
pub(crate) struct ServerFlags {
    /// The coordinator's address
    #[arg(long, env = "STOKESD_SERVER", value_name = "URL", default_value = DEFAULT_ADDRESS, hide_env_values = true)]
    pub server: String,
    /// The access token. Use the variable or --token-file: other users can see arguments
    #[arg(long, env = "STOKESD_TOKEN", hide_env_values = true)]
    pub token: Option<String>,
    /// A file that holds the access token; it overrides --token
    #[arg(long, env = "STOKESD_TOKEN_FILE", value_name = "FILE")]
    pub token_file: Option<PathBuf>,
    /// A private CA's certificate, in PEM form, to trust instead of the system's
    #[arg(long, env = "STOKESD_CA_FILE", value_name = "FILE")]
    pub ca_file: Option<PathBuf>,
}

impl ServerFlags {
    pub(crate) fn client(&self) -> anyhow::Result<Client> {
        if self.token.is_some() && self.token != std::env::var("STOKESD_TOKEN").ok() {
            tracing::warn!("other users can see --token; use STOKESD_TOKEN or --token-file");
        }
        let read = |path: &PathBuf| {
            let text = std::fs::read_to_string(path);
            text.with_context(|| format!("cannot read the token file {}", path.display()))
        };
        let token = self
            .token_file
            .as_ref()
            .map(read)
            .transpose()?
            .or(self.token.clone());
        Ok(Client::new(
            &self.server,
            token.as_deref(),
            self.ca_file.as_deref(),
        )?)
    }

    pub(crate) fn api(&self) -> anyhow::Result<Api> {
        self.client().map(Api::new)
    }
}

pub(crate) struct Api {
    pub client: Client,
    /// How long a call is repeated while the coordinator or its database is away.
    pub patience: Duration,
}

impl Api {
    pub(crate) fn new(client: Client) -> Self {
        Self {
            client,
            patience: Duration::from_secs(1),
        }
    }

    /// Makes a call that is safe to repeat.
    pub(crate) async fn call<T: DeserializeOwned>(
        &self,
        request: impl Fn(&Client) -> RequestBuilder,
    ) -> Result<T, ClientError> {
        let (start, mut pauses) = (Instant::now(), Backoff::up_to(Duration::from_secs(2)));
        loop {
            match self.client.json(request(&self.client)).await {
                Err(error) if error.is_transient() && start.elapsed() < self.patience => {
                    pauses.pause().await
                }
                answer => return answer,
            }
        }
    }

    pub(crate) async fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T, ClientError> {
        self.call(|client| client.request(Method::GET, path)).await
    }

    /// One page of a list.
    pub(crate) async fn page<T: DeserializeOwned>(
        &self,
        path: &str,
        after: Option<&str>,
        limit: usize,
    ) -> Result<T, ClientError> {
        let request =
            |client: &Client| client.request(Method::GET, path).query(&[("after", after)]);
        self.call(|client| request(client).query(&[("limit", limit.min(100))]))
            .await
    }

    /// The newest campaigns.
    pub(crate) async fn campaigns(&self, limit: usize) -> Result<CampaignList, ClientError> {
        let mut list: CampaignList = self.page("/v1/campaigns", None, limit).await?;
        while list.next.is_some() && list.campaigns.len() < limit {
            let wanted = limit - list.campaigns.len();
            let page: CampaignList = self
                .page("/v1/campaigns", list.next.as_deref(), wanted)
                .await?;
            list.campaigns.extend(page.campaigns);
            list.next = page.next;
        }
        Ok(list)
    }

    pub(crate) async fn summary(&self, id: CampaignId) -> Result<CampaignSummary, ClientError> {
        self.get(&format!("/v1/campaigns/{id}?points=false")).await
    }

    /// `cancel`, `pause` or `resume`.
    pub(crate) async fn control(
        &self,
        id: CampaignId,
        action: &str,
    ) -> Result<CampaignStatus, ClientError> {
        let path = format!("/v1/campaigns/{id}/{action}");
        self.call(|client| client.request(Method::POST, &path))
            .await
    }

    pub(crate) async fn find_or_newest(&self, text: Option<&str>) -> anyhow::Result<CampaignId> {
        if let Some(text) = text {
            return self.find(text).await;
        }
        let newest = self.campaigns(1).await?.campaigns.pop();
        Ok(newest
            .context("there are no campaigns; add one with `stokesd submit`")?
            .id)
    }

    /// The campaign with this id, this name, or an id that starts with these four or more digits.
    pub(crate) async fn find(&self, text: &str) -> anyhow::Result<CampaignId> {
        if let Ok(id) = text.trim().parse() {
            return Ok(id);
        }
        let mut campaigns = self.campaigns(usize::MAX).await?.campaigns;
        campaigns.retain(|campaign| {
            campaign.name.as_deref() == Some(text)
                || (text.len() >= 4 && campaign.id.to_string().starts_with(text))
        });
        match &campaigns[..] {
            [campaign] => Ok(campaign.id),
            [] => bail!("no campaign has the id or name {text:?}; `stokesd status` lists them"),
            _ => bail!(
                "{} campaigns match {text:?}; give the id that `stokesd status` lists",
                campaigns.len()
            ),
        }
    }
}
