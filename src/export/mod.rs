//! `--out`: saves a campaign's exports, exactly as the REST API serves them.

mod folder;
mod saved;

use std::path::Path;

use anyhow::{Context, ensure};
use reqwest::Method;
use stokesd_common::wire::{CampaignId, Export, ExportList};
use stokesd_presentation::index::INDEX_FILE;
use stokesd_presentation::plot::Format;

use crate::api::Api;
use crate::output;
pub(crate) use folder::Folder;
pub(crate) use saved::read_results;

/// Saves the figures as SVG and in these formats.
pub(crate) async fn save_all(
    api: &Api,
    id: CampaignId,
    path: &Path,
    formats: &[Format],
) -> anyhow::Result<()> {
    let extensions = Vec::from_iter(Format::with_svg(formats).into_iter().map(Format::extension));
    let list = format!(
        "/v1/campaigns/{id}/exports?formats={}",
        extensions.join(",")
    );
    let ExportList { files } = api.get(&list).await?;
    if !files.iter().any(|file| file.name == INDEX_FILE) {
        output::note("This coordinator exports no index, PDF or PNG; upgrade it to get them.");
    }
    let mut folder = Folder::open(path, "export")?;
    for file in &files {
        let saved = save(api, file, &mut folder).await;
        saved.with_context(|| folder.failure(&file.name))?;
    }
    folder.finish()
}

async fn save(api: &Api, file: &Export, folder: &mut Folder) -> anyhow::Result<()> {
    ensure!(
        file.url.starts_with('/'),
        "the coordinator lists an export on another server: {:?}",
        file.name
    );
    let mut new = folder.create(&file.name)?;
    let mut response = api
        .client
        .send(api.client.request(Method::GET, &file.url))
        .await?;
    while let Some(chunk) = response.chunk().await? {
        new.write(&chunk)?;
    }
    folder.keep(new)
}
