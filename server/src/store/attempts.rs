//! Counting a configuration's failed attempts, and giving up on it.

use sqlx::PgConnection;
use stokesd_common::wire::{Failure, FailureKind, LeaseToken};
use uuid::Uuid;

use super::error::Result;
use super::pools::Store;
use super::sql::signed;

/// After this many workers have died holding it, a configuration is leased alone.
pub(super) const SUSPECT_AFTER: i64 = 2;
/// Generous, because a pre-emption without warning looks just like a crash.
const MAX_LOSSES: i64 = 8;
const MAX_ERRORS: i64 = 3;

#[derive(sqlx_macros::FromRow)]
struct Record {
    recipe_id: i64,
    index: i64,
    losses: i64,
    errors: i64,
}

impl Store {
    /// Frees a configuration that failed, or gives it up. A repeated or late report does nothing.
    pub(crate) async fn record_failure(&self, token: LeaseToken, failure: &Failure) -> Result<()> {
        let mut transaction = self.work.begin().await?;
        // The fault may be the node's, so other workers get the first chance, if there are any.
        let record: Option<Record> = sqlx::query_as(
            "UPDATE tasks t SET lease = NULL, raced = false, errors = errors + 1, failed_on = w.id,
                 failed_until = now() + w.lease_length * (
                     EXISTS (SELECT FROM worker_capacity WHERE active AND id <> w.id)
                 )::int
             FROM leases l JOIN workers w ON w.id = l.worker_id
             WHERE l.token = $1 AND t.recipe_id = l.recipe_id AND t.index = $2 AND t.lease = $1
             RETURNING t.recipe_id, t.index, t.losses, t.errors",
        )
        .bind(token.0)
        .bind(signed(failure.index))
        .fetch_optional(&mut *transaction)
        .await?;
        if let Some(record) = record
            && (failure.kind == FailureKind::Packing || record.errors >= MAX_ERRORS)
        {
            if failure.kind == FailureKind::Packing {
                // The worker drops the rest of its batch.
                sqlx::query("UPDATE tasks SET lease = NULL WHERE recipe_id = $1 AND index > $2 AND lease = $3")
                    .bind(record.recipe_id).bind(record.index).bind(token.0)
                    .execute(&mut *transaction).await?;
            }
            give_up(
                &mut transaction,
                &record,
                &self.printable(&failure.reason, 1000),
            )
            .await?;
        }
        Ok(transaction.commit().await?)
    }
}

/// Marks the unfinished tasks of leases whose workers have died.
pub(super) async fn record_losses(connection: &mut PgConnection, tokens: &[Uuid]) -> Result<()> {
    let records: Vec<Record> = sqlx::query_as(
        "UPDATE tasks t SET losses = losses + 1 FROM leases l
         WHERE l.token = ANY($1)
           AND t.recipe_id = l.recipe_id AND t.index = ANY(l.indices) AND t.lease = l.token
         RETURNING t.recipe_id, t.index, t.losses, t.errors",
    )
    .bind(tokens)
    .fetch_all(&mut *connection)
    .await?;
    for record in records.iter().filter(|record| record.losses >= MAX_LOSSES) {
        let reason = format!(
            "{} workers died while they held it; look in their logs for a crash, or for a kill \
             for lack of memory or wall time",
            record.losses
        );
        give_up(connection, record, &reason).await?;
    }
    Ok(())
}

/// Ends every point that wants this configuration just before it. The task stays, with a clean
/// record, for a campaign that is resumed or submitted later.
async fn give_up(connection: &mut PgConnection, record: &Record, reason: &str) -> Result<()> {
    tracing::warn!(configuration = record.index, reason, "giving up");
    sqlx::query(
        "WITH cleared AS (
             UPDATE tasks SET losses = 0, errors = 0, failed_on = NULL
             WHERE recipe_id = $1 AND index = $2
         )
         UPDATE points SET wanted = $2, failure = $3, failure_attempts = $4,
             state = CASE WHEN folded = $2 THEN 'failed' ELSE state END
         WHERE recipe_id = $1 AND state = 'open' AND wanted > $2",
    )
    .bind(record.recipe_id)
    .bind(record.index)
    .bind(reason)
    .bind(record.losses + record.errors)
    .execute(connection)
    .await?;
    Ok(())
}
