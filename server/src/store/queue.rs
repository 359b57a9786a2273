//! Choosing work for a worker, and claiming it.

use sqlx::postgres::PgArguments;
use sqlx::query::{QueryAs, QueryScalar};
use sqlx::{PgTransaction, Postgres};
use stokesd_common::wire::{CampaignId, LeaseToken, UploadedPacking, WorkerId};
use uuid::Uuid;

use super::attempts::SUSPECT_AFTER;
use super::error::Result;
use super::pools::Store;
use super::sql::sql;

/// What a worker can take on.
#[derive(Debug, sqlx_macros::FromRow)]
pub(crate) struct Capacity {
    id: Uuid,
    pub cores: i64,
    pub memory_bytes: i64,
    /// Flops per second of one core.
    pub speed: f64,
    /// What one core can finish in the wall time left.
    pub flops_left: f64,
    pub physics_version: i64,
    pub packer_version: i64,
    features: Vec<String>,
    holds_suspect: bool,
}

/// A point with work that suits a worker.
#[derive(Debug, sqlx_macros::FromRow)]
pub(crate) struct Candidate {
    campaign_id: Uuid,
    pub recipe_id: i64,
    /// JSON.
    pub recipe: String,
    pub uploaded: bool,
    pub memory_bytes: i64,
    pub flops: f64,
    pub wanted: i64,
    pub queued: i64,
    /// The first configuration on offer. At `queued`, the queue must be extended first.
    pub next: i64,
    /// How many workers died holding that configuration.
    pub losses: i64,
    /// Whether the packer may well give up, and has not yet shown otherwise.
    pub doubtful: bool,
}

impl Candidate {
    pub(crate) fn is_suspect(&self) -> bool {
        self.losses >= SUSPECT_AFTER
    }
}

impl Capacity {
    /// How many of the candidate's configurations fit in the worker's cores and memory together.
    pub(crate) fn solves_at_once(&self, candidate: &Candidate) -> i64 {
        (self.memory_bytes / candidate.memory_bytes.max(1)).clamp(1, self.cores)
    }
}

/// The columns of a [`Candidate`] that come from a point `p` and its recipe `r`.
const CANDIDATE: &str =
    "p.campaign_id, p.recipe_id, r.recipe, r.packer_version IS NULL AS uploaded,
    r.memory_bytes, r.flops, p.wanted, r.queued";

/// Joins point `p` to its recipe `r`, if that suits the worker described by $2 to $5 and $7.
const IF_IT_FITS: &str = "CROSS JOIN LATERAL (
    SELECT * FROM recipes WHERE id = p.recipe_id AND memory_bytes <= $2 AND flops <= $3
        AND physics_version = $4 AND coalesce(packer_version, $5) = $5 AND features <@ $7 OFFSET 0
) r";

/// Whether point `p` is doubtful, and still without a sample.
const UNPROVEN: &str = "(p.doubtful AND p.folded = 0)";

/// Whether a task may go to worker $1.
const ON_OFFER: &str = "lease IS NULL AND (failed_on IS DISTINCT FROM $1 OR failed_until < now())";

/// Leases the tasks of recipe $2 that a preceding `picked` has locked, as lease $3 of worker $1.
const LEASE_PICKED: &str = "taken AS (
    UPDATE tasks SET lease = $3, raced = lease IS NOT NULL
    WHERE recipe_id = $2 AND index = ANY(ARRAY(SELECT index FROM picked)) RETURNING index
)
INSERT INTO leases (token, worker_id, recipe_id, indices, suspect, expires_at)
SELECT $3, $1, $2, array_agg(index ORDER BY index), $4,
       now() + (SELECT lease_length FROM workers WHERE id = $1)
FROM taken HAVING count(*) > 0 RETURNING indices";

/// Binds the parameters $1 to $7 of a search for a [`Candidate`].
fn search(
    sql: &'static str,
    worker: &Capacity,
    campaign: Option<CampaignId>,
) -> QueryAs<'static, Postgres, Candidate, PgArguments> {
    sqlx::query_as(sql)
        .bind(worker.id)
        .bind(worker.memory_bytes)
        .bind(worker.flops_left)
        .bind(worker.physics_version)
        .bind(worker.packer_version)
        .bind(campaign.map(|id| id.0))
        .bind(worker.features.clone())
}

/// Binds the parameters $1 to $5 of a statement that ends in [`LEASE_PICKED`].
fn lease(
    sql: &'static str,
    worker: &Capacity,
    candidate: &Candidate,
    token: LeaseToken,
) -> QueryScalar<'static, Postgres, Vec<i64>, PgArguments> {
    sqlx::query_scalar(sql)
        .bind(worker.id)
        .bind(candidate.recipe_id)
        .bind(token.0)
        .bind(candidate.is_suspect())
        .bind(candidate.next)
}

/// One worker's request for a lease. It is a single transaction, so that what it has chosen is
/// still there when it claims it, however many other requests are waiting.
pub(crate) struct Leasing {
    transaction: PgTransaction<'static>,
    pub worker: Capacity,
}

impl Leasing {
    /// The work whose turn it is: the highest priority, then the campaign served least, then tasks
    /// already queued, then the point that is least advanced. A worker gets one suspect at a time,
    /// so that a death points at one configuration.
    pub(crate) async fn next_candidate(
        &mut self,
        campaign: Option<CampaignId>,
    ) -> Result<Option<Candidate>> {
        let sql = sql!(
            "SELECT work.* FROM (
                 SELECT id, priority, turn_end, number FROM campaigns
                 WHERE active AND id = coalesce($6, id)
                 ORDER BY priority DESC, turn_end, number OFFSET 0
             ) c CROSS JOIN LATERAL (
                 (SELECT {CANDIDATE}, free.index AS next, free.losses, {UNPROVEN} AS doubtful
                  FROM points p CROSS JOIN LATERAL (
                      SELECT index, losses FROM tasks
                      WHERE recipe_id = p.recipe_id AND index >= p.folded AND index < p.wanted
                        AND {ON_OFFER} AND NOT ($8 AND losses >= {SUSPECT_AFTER})
                      ORDER BY index LIMIT 1 FOR UPDATE SKIP LOCKED
                  ) free {IF_IT_FITS}
                  WHERE p.campaign_id = c.id AND p.state = 'open' AND p.folded < p.queued
                  ORDER BY p.position LIMIT 1)
                 UNION ALL
                 (SELECT {CANDIDATE}, r.queued, 0, {UNPROVEN} FROM points p {IF_IT_FITS}
                  WHERE p.campaign_id = c.id AND p.state = 'open' AND p.queued < p.wanted
                    AND NOT ({UNPROVEN} AND p.queued > 0)
                  ORDER BY {UNPROVEN}, p.queued, p.position LIMIT 1)
                 LIMIT 1
             ) work
             ORDER BY c.priority DESC, c.turn_end, c.number LIMIT 1"
        );
        let query = search(sql, &self.worker, campaign).bind(self.worker.holds_suspect);
        Ok(query.fetch_optional(&mut *self.transaction).await?)
    }

    /// Adds up to `count` tasks, which this request alone can see until it commits.
    pub(crate) async fn extend_queue(&mut self, candidate: &Candidate, count: i64) -> Result<()> {
        let start: Option<i64> = sqlx::query_scalar(
            "SELECT queued FROM recipes WHERE id = $1 AND queued < $2 FOR NO KEY UPDATE",
        )
        .bind(candidate.recipe_id)
        .bind(candidate.wanted)
        .fetch_optional(&mut *self.transaction)
        .await?;
        let Some(start) = start else { return Ok(()) };
        // A statement of its own, to see the points of a submission that held the recipe.
        sqlx::query(
            "WITH extended AS (
                 UPDATE recipes SET queued = $3 WHERE id = $1
             ), added AS (
                 INSERT INTO tasks (recipe_id, index) SELECT $1, generate_series($2, $3 - 1)
             )
             UPDATE points SET queued = $3 WHERE recipe_id = $1 AND state <> 'done'",
        )
        .bind(candidate.recipe_id)
        .bind(start)
        .bind(candidate.wanted.min(start + count))
        .execute(&mut *self.transaction)
        .await?;
        Ok(())
    }

    /// Leases up to `size` free tasks whose record is like the candidate's. Empty only if another
    /// request took the last configurations of the point.
    pub(crate) async fn claim(
        &mut self,
        candidate: &Candidate,
        token: LeaseToken,
        size: i64,
    ) -> Result<Vec<i64>> {
        let sql = sql!(
            "WITH picked AS (
                 SELECT index FROM tasks
                 WHERE recipe_id = $2 AND index >= $5 AND index < $6 AND {ON_OFFER}
                   AND least(losses, {SUSPECT_AFTER}) = least($7, {SUSPECT_AFTER})
                 ORDER BY index LIMIT $8 FOR UPDATE SKIP LOCKED
             ), {LEASE_PICKED}"
        );
        let indices = lease(sql, &self.worker, candidate, token)
            .bind(candidate.wanted)
            .bind(candidate.losses)
            .bind(size)
            .fetch_optional(&mut *self.transaction)
            .await?;
        Ok(indices.unwrap_or_default())
    }

    /// The last task of a batch that another worker has held for over `patience` seconds, and for
    /// four times what this one would need.
    pub(crate) async fn straggler(
        &mut self,
        campaign: Option<CampaignId>,
        patience: f64,
    ) -> Result<Option<Candidate>> {
        let sql = sql!(
            "SELECT {CANDIDATE}, t.index AS next, t.losses, false AS doubtful FROM leases l
             CROSS JOIN LATERAL (
                 SELECT * FROM active_points
                 WHERE recipe_id = l.recipe_id AND campaign_id = coalesce($6, campaign_id)
                 ORDER BY wanted DESC LIMIT 1
             ) p {IF_IT_FITS} CROSS JOIN LATERAL (
                 SELECT index, losses FROM tasks
                 WHERE recipe_id = l.recipe_id AND index = ANY(l.indices) AND lease = l.token
                   AND index < p.wanted AND NOT raced
                   AND extract(epoch FROM now() - l.created_at)::float8 > 4 * r.flops / $9
                 ORDER BY index DESC LIMIT 1 FOR UPDATE SKIP LOCKED
             ) t
             WHERE l.live AND l.worker_id <> $1 AND NOT l.suspect
               AND l.created_at < now() - make_interval(secs => $8)
             LIMIT 1"
        );
        let query = search(sql, &self.worker, campaign)
            .bind(patience)
            .bind(self.worker.speed);
        Ok(query.fetch_optional(&mut *self.transaction).await?)
    }

    /// Leases the end of a straggler's batch, which it would reach last. The straggler keeps its
    /// lease, and the first sample to arrive counts.
    pub(crate) async fn race(
        &mut self,
        candidate: &Candidate,
        token: LeaseToken,
        size: i64,
    ) -> Result<Vec<i64>> {
        let sql = sql!(
            "WITH picked AS (
                 SELECT index FROM tasks
                 WHERE recipe_id = $2 AND index <= $5 AND NOT raced
                   AND lease = (SELECT lease FROM tasks WHERE recipe_id = $2 AND index = $5)
                 ORDER BY index DESC LIMIT $6 FOR UPDATE SKIP LOCKED
             ), {LEASE_PICKED}"
        );
        let indices = lease(sql, &self.worker, candidate, token)
            .bind(size)
            .fetch_optional(&mut *self.transaction)
            .await?;
        Ok(indices.unwrap_or_default())
    }

    pub(crate) async fn commit(self) -> Result<Capacity> {
        self.transaction.commit().await?;
        Ok(self.worker)
    }
}

impl Store {
    /// `None` for a worker that has not registered, or has signed off.
    pub(crate) async fn begin_leasing(&self, worker: WorkerId) -> Result<Option<Leasing>> {
        let mut transaction = self.leasing.begin().await?;
        let capacity = sqlx::query_as(
            "SELECT id, cores, memory_bytes, speed, flops_left, physics_version, packer_version, features,
                    EXISTS (
                        SELECT FROM leases l WHERE worker_id = $1 AND suspect AND token = (
                            SELECT lease FROM tasks WHERE recipe_id = l.recipe_id AND index = l.indices[1]
                        )
                    ) AS holds_suspect
             FROM worker_capacity WHERE id = $1 AND NOT signed_off",
        );
        let capacity = capacity
            .bind(worker.0)
            .fetch_optional(&mut *transaction)
            .await?;
        Ok(capacity.map(|worker| Leasing {
            transaction,
            worker,
        }))
    }

    /// Charges a lease to its campaign, by start-time fair queueing: a campaign that is new, or
    /// has rested, joins at the front but brings no credit with it.
    pub(crate) async fn take_turn(
        &self,
        candidate: &Candidate,
        configurations: usize,
    ) -> Result<()> {
        sqlx::query(
            "UPDATE campaigns c
             SET (turn_start, turn_end) = (
                     SELECT greatest(c.turn_end, max(turn_start)),
                            greatest(c.turn_end, max(turn_start)) + $2
                     FROM campaigns WHERE active AND priority = c.priority
                 ),
                 state = CASE WHEN state = 'queued' THEN 'running' ELSE state END,
                 running_since = coalesce(running_since, now())
             WHERE id = $1",
        )
        .bind(candidate.campaign_id)
        .bind(candidate.flops * configurations as f64)
        .execute(&self.bookkeeping)
        .await?;
        Ok(())
    }

    /// The uploaded packings with these indices, in rising order.
    pub(crate) async fn packings(
        &self,
        recipe_id: i64,
        indices: &[i64],
    ) -> Result<Vec<UploadedPacking>> {
        let rows: Vec<String> = sqlx::query_scalar(
            "SELECT packing FROM packings WHERE recipe_id = $1 AND index = ANY($2) ORDER BY index",
        )
        .bind(recipe_id)
        .bind(indices)
        .fetch_all(&self.work)
        .await?;
        rows.iter()
            .map(|text| Ok(serde_json::from_str(text)?))
            .collect()
    }
}
