//! Deciding what a worker gets, and how much of it.

use std::sync::atomic::Ordering::Relaxed;

use stokesd_common::Recipe;
use stokesd_common::wire::{Lease, LeaseRequest, LeaseToken};

use crate::coordinator::Shared;
use crate::store::{Candidate, Capacity, Result};

/// The work that a batch holds for each core: enough to make the round trip negligible, and little
/// enough for a cancellation or a new campaign to take effect soon.
const BATCH_SECONDS: f64 = 3.0;
const MAX_BATCH: i64 = 1024;
/// Bounds the reply that carries uploaded packings.
const MAX_UPLOADED_SPHERES: i64 = 100_000;
/// Tasks are added in chunks that double up to this size. Every point thus gets a few samples
/// early, which shows curves, and any point that cannot be packed, at the start of a campaign.
const MAX_CHUNK: i64 = 256;
const FIRST_CHUNK: i64 = 4;

/// The next batch for a worker, if there is anything that it can do.
pub(crate) async fn lease(
    app: &Shared,
    worker: &Capacity,
    request: &LeaseRequest,
) -> Result<Option<Lease>> {
    let (store, token) = (&app.store, LeaseToken::random());
    // Each round that comes up empty means that another worker made progress.
    for _ in 0..8 {
        let Some(candidate) = store.next_candidate(worker, request.campaign).await? else {
            break;
        };
        let recipe: Recipe = serde_json::from_str(&candidate.recipe)?;
        let cores = worker.solves_at_once(&candidate).min(request.cores.into());
        let mut size = batch_size(worker, &candidate, cores, app.active_cores.load(Relaxed));
        if candidate.uploaded {
            size = size.min((MAX_UPLOADED_SPHERES / recipe.mixture.particles() as i64).max(1));
        }
        if candidate.next == candidate.queued {
            let chunk = candidate.queued.clamp(FIRST_CHUNK, MAX_CHUNK).max(size);
            let end = candidate.wanted.min(candidate.queued + chunk);
            store.extend_queue(&candidate, end).await?;
        }
        let indices = store.claim(worker, &candidate, token, size).await?;
        if !indices.is_empty() {
            store.take_turn(&candidate, indices.len()).await?;
            return describe(app, worker, &candidate, recipe, token, indices)
                .await
                .map(Some);
        }
    }
    if !request.idle {
        return Ok(None);
    }
    // A healthy worker that fetches ahead holds a batch for twice its length.
    let patience = 4.0 * BATCH_SECONDS;
    let stragglers = store.claim_stragglers(worker, request.campaign, token, patience);
    let Some((candidate, indices)) = stragglers.await? else {
        return Ok(None);
    };
    let recipe = serde_json::from_str(&candidate.recipe)?;
    describe(app, worker, &candidate, recipe, token, indices)
        .await
        .map(Some)
}

/// How many configurations to lease for `cores` of a worker's cores.
fn batch_size(worker: &Capacity, candidate: &Candidate, cores: i64, active_cores: u64) -> i64 {
    // After each death the batch is smaller, which narrows down the cause.
    if candidate.is_suspect() {
        return 1;
    }
    let flops_per_core = if candidate.losses > 0 {
        0.0
    } else {
        // Half the time left, because the worker may hold another batch.
        (BATCH_SECONDS * worker.speed).min(worker.flops_left / 2.0)
    };
    let by_time = cores.saturating_mul(((flops_per_core / candidate.flops) as i64).max(1));
    // The speed of a recipe's first configurations is only a guess.
    let by_experience = candidate.next.max(FIRST_CHUNK * cores);
    // Guided self-scheduling: half of this worker's share of what is left, so that all finish together.
    let all_cores = active_cores.max(worker.cores as u64);
    let by_share =
        ((candidate.wanted - candidate.next) as u64 * cores as u64).div_ceil(2 * all_cores);
    (by_time.min(by_experience).min(by_share as i64)).clamp(1, MAX_BATCH)
}

async fn describe(
    app: &Shared,
    worker: &Capacity,
    candidate: &Candidate,
    recipe: Recipe,
    token: LeaseToken,
    indices: Vec<i64>,
) -> Result<Lease> {
    let packings = if candidate.uploaded {
        app.store.packings(candidate.recipe_id, &indices).await?
    } else {
        Vec::new()
    };
    app.counters.leases_granted.fetch_add(1, Relaxed);
    Ok(Lease {
        token,
        recipe,
        indices: indices.into_iter().map(|index| index as u64).collect(),
        packings,
        memory_bytes: candidate.memory_bytes as u64,
        seconds_each: candidate.flops / worker.speed,
        suspect: candidate.is_suspect(),
    })
}
