//! Checking posted samples before they are stored.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use stokesd_common::Recipe;
use stokesd_common::wire::{LeaseToken, SamplePost};
use stokesd_physics::SampleShape;

use crate::coordinator::Shared;
use crate::routes::ApiError;
use crate::store::StoreError;

#[derive(Default)]
pub(crate) struct Intake {
    /// What a sample must look like, by the text of its recipe.
    shapes: Mutex<HashMap<String, Arc<Expected>>>,
    /// Samples stored since the last tick, by recipe.
    arrivals: Mutex<HashMap<i64, i64>>,
}

struct Expected {
    shape: SampleShape,
    physics_version: u32,
}

/// Caches and tallies are sound whatever panicked while holding them.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Intake {
    pub(crate) fn take_arrivals(&self) -> HashMap<i64, i64> {
        std::mem::take(&mut lock(&self.arrivals))
    }

    fn expected(&self, recipe_text: &str) -> Result<Arc<Expected>, StoreError> {
        if let Some(expected) = lock(&self.shapes).get(recipe_text) {
            return Ok(expected.clone());
        }
        let recipe: Recipe = serde_json::from_str(recipe_text)?;
        let expected = Arc::new(Expected {
            shape: SampleShape::new(&recipe.mixture, &recipe.model),
            physics_version: recipe.physics_version,
        });
        let mut shapes = lock(&self.shapes);
        if shapes.len() >= 10_000 {
            shapes.clear();
        }
        shapes.insert(recipe_text.to_owned(), expected.clone());
        Ok(expected)
    }
}

/// Stores all of a post or none of it, and counts the samples that were new.
pub(crate) async fn receive(
    app: &Shared,
    token: LeaseToken,
    post: SamplePost,
) -> Result<u64, ApiError> {
    let Some(posting) = app.store.begin_posting(token).await? else {
        return Ok(0);
    };
    let (lease, recipe_id) = (&posting.lease, posting.lease.recipe_id);
    let expected = app.intake.expected(&lease.recipe)?;
    if post.physics_version != expected.physics_version {
        return Err(ApiError::conflict(format!(
            "these samples are of physics version {}, but the lease is for version {}; run the \
             same version of stokesd as the coordinator",
            post.physics_version, expected.physics_version
        )));
    }
    let mut unposted: HashSet<u64> = lease.indices.iter().map(|&index| index as u64).collect();
    for (place, posted) in post.samples.iter().enumerate() {
        let fault = if !unposted.remove(&posted.index) {
            Some("is not in this lease, or is in the post twice".to_owned())
        } else if posted.seconds < 0.0 {
            Some("cannot have taken a negative time".to_owned())
        } else {
            let malformed = expected.shape.check(&posted.sample).err();
            malformed.map(|error| format!("has a malformed sample: {error}"))
        };
        if let Some(fault) = fault {
            let detail = format!("configuration {} {fault}", posted.index);
            tracing::warn!(detail, "refused a post");
            return Err(ApiError::invalid(format!("samples[{place}]"), detail));
        }
    }
    let posted = post.samples.len() as u64;
    let stored = posting.store(post.samples).await?;
    app.counters.samples_stored.fetch_add(stored, Relaxed);
    app.counters
        .samples_repeated
        .fetch_add(posted - stored, Relaxed);
    if stored > 0 {
        *lock(&app.intake.arrivals).entry(recipe_id).or_default() += stored as i64;
        app.fold_due.notify_one();
    }
    Ok(stored)
}
