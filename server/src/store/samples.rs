//! Storing samples exactly once, and reading them back in order.

use std::ops::Range;

use sqlx::Postgres;
use sqlx::pool::PoolConnection;
use stokesd_common::wire::{LeaseToken, NumberedSample};
use stokesd_physics::Sample;
use uuid::Uuid;

use super::error::Result;
use super::pools::Store;
use super::results::Curves;
use super::sample_codec;
use super::sql::signed;

/// What a lease was for, whether or not it is still live.
#[derive(sqlx_macros::FromRow)]
pub(crate) struct LeaseTerms {
    worker_id: Uuid,
    pub recipe_id: i64,
    pub indices: Vec<i64>,
    /// JSON.
    pub recipe: String,
    flops: f64,
}

/// One post of samples. It keeps its connection, so that it waits for the pool only once.
pub(crate) struct Posting {
    connection: PoolConnection<Postgres>,
    pub lease: LeaseTerms,
}

impl Posting {
    /// Stores the samples that are new, and counts them. Only the statement that deletes a task
    /// inserts its sample, so a sample counts once however often and from whomever it arrives.
    pub(crate) async fn store(mut self, samples: Vec<NumberedSample>) -> Result<u64> {
        let indices: Vec<i64> = samples.iter().map(|posted| signed(posted.index)).collect();
        let seconds = samples.iter().map(|posted| posted.seconds.clamp(1e-6, 1e7));
        let seconds: Vec<f64> = seconds.collect();
        let encoded = (samples.into_iter()).map(|posted| sample_codec::encode(posted.sample));
        let (scalars, curves): (Vec<String>, Vec<Vec<u8>>) = encoded.collect::<Result<_>>()?;
        let stored: i64 = sqlx::query_scalar(
            "WITH finished AS (
                 DELETE FROM tasks WHERE recipe_id = $1 AND index = ANY($2) RETURNING index
             ), stored AS (
                 INSERT INTO samples (recipe_id, index, seconds, scalars, curves)
                 SELECT $1, posted.* FROM unnest($2, $3, $4, $5) posted (index, seconds, scalars, curves)
                 WHERE posted.index IN (SELECT index FROM finished)
                 RETURNING seconds
             ), tally AS (
                 SELECT count(*), avg(seconds) AS seconds FROM stored
             ), credited AS (
                 UPDATE workers SET completed = completed + tally.count, seen_at = now(),
                     speed = 2 / (1 / speed + tally.seconds / $7)
                 FROM tally WHERE id = $6 AND tally.count > 0
             )
             SELECT count FROM tally",
        )
        .bind(self.lease.recipe_id)
        .bind(indices)
        .bind(seconds)
        .bind(scalars)
        .bind(curves)
        .bind(self.lease.worker_id)
        .bind(self.lease.flops)
        .fetch_one(&mut *self.connection)
        .await?;
        Ok(stored as u64)
    }
}

impl Store {
    /// `None` for a lease that has been forgotten, because nothing of it is needed.
    pub(crate) async fn begin_posting(&self, token: LeaseToken) -> Result<Option<Posting>> {
        let mut connection = self.work.acquire().await?;
        let query = sqlx::query_as(
            "SELECT l.worker_id, l.recipe_id, l.indices, r.recipe, r.flops
             FROM leases l JOIN recipes r ON r.id = l.recipe_id WHERE l.token = $1",
        );
        let lease = query.bind(token.0).fetch_optional(&mut *connection).await?;
        Ok(lease.map(|lease| Posting { connection, lease }))
    }

    /// A recipe's samples from the start of `range` to its end or to the first one missing.
    /// Callers page through long ranges a few hundred at a time.
    pub(crate) async fn samples(
        &self,
        recipe_id: i64,
        range: Range<u64>,
        curves: Curves,
    ) -> Result<Vec<Sample>> {
        let rows: Vec<(i64, String, Option<Vec<u8>>)> = sqlx::query_as(
            "SELECT index, scalars, CASE WHEN $4 THEN curves END FROM samples
             WHERE recipe_id = $1 AND index >= $2 AND index < $3 ORDER BY index",
        )
        .bind(recipe_id)
        .bind(signed(range.start))
        .bind(signed(range.end))
        .bind(curves == Curves::With)
        .fetch_all(&self.clients)
        .await?;
        (rows.iter().zip(range))
            .take_while(|((index, ..), expected)| *index == signed(*expected))
            .map(|((_, scalars, curves), _)| sample_codec::decode(scalars, curves.as_deref()))
            .collect()
    }
}
