//! `--out`: saves a campaign's exports, exactly as the REST API serves them.

use std::path::{Component, Path};

use anyhow::{Context, ensure};
use reqwest::Method;
use stokesd_common::wire::{CampaignId, Export, ExportList};
use tokio::io::AsyncWriteExt;

use crate::api::Api;
use crate::output;

/// Files of the same names are replaced, and others are left alone.
pub(crate) async fn save_all(api: &Api, id: CampaignId, folder: &Path) -> anyhow::Result<()> {
    let ExportList { files } = api.get(&format!("/v1/campaigns/{id}/exports")).await?;
    for file in &files {
        let path = folder.join(&file.name);
        let is_inside =
            (Path::new(&file.name).components()).all(|part| matches!(part, Component::Normal(_)));
        ensure!(
            is_inside && file.url.starts_with('/'),
            "the coordinator lists an export outside its folder: {:?}",
            file.name
        );
        // A download that breaks off must not pass for a whole file, or replace one.
        let partial = path.with_extension("partial");
        let saved = save(api, file, &partial).await;
        if saved.is_err() {
            let _ = std::fs::remove_file(&partial);
        }
        (saved.and_then(|()| Ok(std::fs::rename(&partial, &path)?)))
            .with_context(|| format!("cannot save {}", path.display()))?;
    }
    output::note(format_args!(
        "Saved {} files in {}.",
        files.len(),
        folder.display()
    ));
    Ok(())
}

async fn save(api: &Api, file: &Export, path: &Path) -> anyhow::Result<()> {
    if let Some(folder) = path.parent() {
        tokio::fs::create_dir_all(folder).await?;
    }
    let mut response = api
        .client
        .send(api.client.request(Method::GET, &file.url))
        .await?;
    let mut written = tokio::fs::File::create(path).await?;
    while let Some(chunk) = response.chunk().await? {
        written.write_all(&chunk).await?;
    }
    Ok(written.flush().await?)
}
