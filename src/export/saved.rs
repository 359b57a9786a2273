//! Results that were saved earlier.

use std::path::Path;

use anyhow::{Context, ensure};
use stokesd_analysis::{CampaignResults, PointResult};
use stokesd_presentation::index::RESULTS_FILE;

const REMEDY: &str = "give a folder from `--out`, or a file from `--json`, of `run` or `results`";

/// Reads a folder of exports, or a JSON document of results.
pub(crate) fn read_results(path: &Path) -> anyhow::Result<CampaignResults> {
    let file = if path.is_dir() {
        path.join(RESULTS_FILE)
    } else {
        path.to_owned()
    };
    let name = file.display();
    let bytes = std::fs::read(&file).with_context(|| format!("cannot read {name} ({REMEDY})"))?;
    let results: CampaignResults = serde_json::from_slice(&bytes)
        .with_context(|| format!("{name} holds no campaign's results ({REMEDY})"))?;
    let is_whole = |(place, point): (usize, &PointResult)| {
        let lists = [&point.shares, &point.realised_shares, &point.densities];
        point.index == place
            && !point.radii.is_empty()
            && lists.iter().all(|list| list.len() == point.radii.len())
    };
    ensure!(
        results.points.iter().enumerate().all(is_whole),
        "{name} holds only part of a campaign's results ({REMEDY})"
    );
    Ok(results)
}
