//! Folding stored samples into each point's accumulator, in configuration order.
//!
//! This runs apart from the posts, so that they never queue for one row and one write of an
//! accumulator serves many samples.

use std::time::{Duration, Instant};

use stokesd_analysis::reached_target;
use stokesd_common::wire::CampaignId;

use crate::coordinator::App;
use crate::store::{Curves, DuePoint, Result, Store, StoreError};
use crate::upkeep::Complaints;

/// The most samples folded into one point before the others get a turn.
const PAGE: i64 = 256;
/// How often to look for samples that another coordinator stored but did not live to fold.
const SWEEP: Duration = Duration::from_secs(2);

pub(crate) async fn keep_folding(app: App) {
    let mut complaints = Complaints::about("folding samples");
    loop {
        let started = Instant::now();
        let behind = complaints.watch(fold_due(&app.store, None)).await;
        if behind != Some(true) {
            // Resting in proportion to the work keeps folding to a small share of one core.
            let rest = (20 * started.elapsed()).min(Duration::from_millis(500));
            tokio::time::sleep(rest).await;
            let _ = tokio::time::timeout(SWEEP, app.fold_due.notified()).await;
        }
    }
}

/// Folds a page into every point that has one, of one campaign or of all, and ends the campaigns
/// that this completes. Returns whether samples were left over.
pub(crate) async fn fold_due(store: &Store, only: Option<CampaignId>) -> Result<bool> {
    let mut due = store.due_points().await?;
    due.retain(|point| only.is_none_or(|id| id.0 == point.campaign_id));
    let (mut behind, mut first_error) = (false, None);
    for point in &due {
        match fold_page(store, point).await {
            Ok(()) => behind |= point.available - point.folded > PAGE,
            Err(error) if error.is_transient() => return Err(error),
            // One unreadable point must not hold up the rest.
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    store.finish_campaigns().await?;
    first_error.map_or(Ok(behind), Err)
}

async fn fold_page(store: &Store, due: &DuePoint) -> Result<()> {
    let Some((point, mut accumulator)) = store.load_fold(due).await? else {
        return Ok(());
    };
    let page = due.folded as u64..due.available.min(due.folded + PAGE) as u64;
    let samples = store.samples(due.recipe_id, page, Curves::With).await?;
    let target = due.target_error;
    let fold = tokio::task::spawn_blocking(move || {
        // The target is tested after every sample, so where a point stops does not depend on how
        // its samples arrived.
        let reached = samples.iter().any(|sample| {
            accumulator.push(sample);
            target.is_some_and(|target| reached_target(&accumulator, &point, target))
        });
        (accumulator, reached)
    });
    let (accumulator, reached) =
        (fold.await).map_err(|error| StoreError::Corrupt(error.to_string()))?;
    store.save_fold(due, &accumulator, reached).await
}
