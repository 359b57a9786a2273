//! Choosing work for a worker, and claiming it.

use stokesd_common::wire::{CampaignId, LeaseToken, UploadedPacking, WorkerId};
use uuid::Uuid;

use super::attempts::SUSPECT_AFTER;
use super::{Result, Store};

/// What a worker can take on.
#[derive(Debug, sqlx::FromRow)]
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
    holds_suspect: bool,
}

/// A point with work that suits a worker.
#[derive(Debug, sqlx::FromRow)]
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
}

impl Candidate {
    pub(crate) fn is_suspect(&self) -> bool {
        self.losses >= SUSPECT_AFTER
    }
}

/// The columns of a [`Candidate`] that come from a point `p` and its recipe `r`.
macro_rules! candidate {
    () => {
        "p.campaign_id, p.recipe_id, r.recipe, r.packer_version IS NULL AS uploaded,
         r.memory_bytes, r.flops, p.wanted, r.queued"
    };
}

/// Whether recipe `r` suits the worker described by $2 to $5.
macro_rules! fits {
    () => {
        "r.memory_bytes <= $2 AND r.flops <= $3
         AND r.physics_version = $4 AND coalesce(r.packer_version, $5) = $5"
    };
}

/// Whether task `t` may go to worker $1.
macro_rules! on_offer {
    () => {
        "t.lease IS NULL AND (t.failed_on IS DISTINCT FROM $1 OR t.failed_until < now())"
    };
}

/// Binds the parameters $1 to $6 of a search for a [`Candidate`].
fn search(
    sql: &'static str,
    worker: &Capacity,
    campaign: Option<CampaignId>,
) -> sqlx::query::QueryAs<'static, sqlx::Postgres, Candidate, sqlx::postgres::PgArguments> {
    sqlx::query_as(sql)
        .bind(worker.id)
        .bind(worker.memory_bytes)
        .bind(worker.flops_left)
        .bind(worker.physics_version)
        .bind(worker.packer_version)
        .bind(campaign.map(|id| id.0))
}

/// Leases the tasks that a preceding `picked` has locked, as lease $3 of worker $1.
macro_rules! lease_picked {
    () => {
        ", taken AS (
             UPDATE tasks SET lease = $3, raced = lease IS NOT NULL
             WHERE recipe_id = $2 AND index = ANY(ARRAY(SELECT index FROM picked))
             RETURNING index, losses
         )
         INSERT INTO leases (token, worker_id, recipe_id, indices, suspect, expires_at)
         SELECT $3, $1, $2, array_agg(index ORDER BY index), max(losses) >= $6,
                now() + (SELECT lease_length FROM workers WHERE id = $1)
         FROM taken HAVING count(*) > 0
         RETURNING indices"
    };
}

impl Store {
    /// `None` for a worker that has not registered, or has signed off.
    pub(crate) async fn capacity(&self, worker: WorkerId) -> Result<Option<Capacity>> {
        let query = sqlx::query_as(
            "SELECT id, cores, memory_bytes, speed, flops_left, physics_version, packer_version,
                    EXISTS (
                        SELECT FROM leases l
                        JOIN tasks t ON t.recipe_id = l.recipe_id AND t.index = l.indices[1]
                        WHERE l.worker_id = $1 AND l.suspect AND t.lease = l.token
                    ) AS holds_suspect
             FROM worker_capacity WHERE id = $1 AND NOT signed_off",
        );
        Ok(query.bind(worker.0).fetch_optional(&self.work).await?)
    }

    /// The work whose turn it is: the highest priority, then the campaign served least, then tasks
    /// already queued, then the point that is least advanced. A worker gets one suspect at a time,
    /// so that a death points at one configuration.
    pub(crate) async fn next_candidate(
        &self,
        worker: &Capacity,
        campaign: Option<CampaignId>,
    ) -> Result<Option<Candidate>> {
        const SQL: &str = concat!(
            "SELECT work.* FROM (
                 SELECT id, priority, turn_end, number FROM campaigns
                 WHERE active AND id = coalesce($6, id)
                 ORDER BY priority DESC, turn_end, number OFFSET 0
             ) c CROSS JOIN LATERAL (
                 (SELECT ",
            candidate!(),
            ", free.index AS next, free.losses
                  FROM points p CROSS JOIN LATERAL (
                      SELECT index, losses FROM tasks t
                      WHERE t.recipe_id = p.recipe_id AND t.index >= p.folded AND t.index < p.wanted
                        AND t.losses < $7 AND ",
            on_offer!(),
            "
                      ORDER BY index LIMIT 1
                  ) free JOIN recipes r ON r.id = p.recipe_id
                  WHERE p.campaign_id = c.id AND p.state = 'open' AND p.folded < p.queued
                    AND ",
            fits!(),
            "
                  ORDER BY p.position LIMIT 1)
                 UNION ALL
                 (SELECT ",
            candidate!(),
            ", r.queued, 0
                  FROM points p JOIN recipes r ON r.id = p.recipe_id
                  WHERE p.campaign_id = c.id AND p.state = 'open' AND p.queued < p.wanted
                    AND ",
            fits!(),
            "
                  ORDER BY p.queued, p.position LIMIT 1)
                 LIMIT 1
             ) work
             ORDER BY c.priority DESC, c.turn_end, c.number LIMIT 1"
        );
        let losses_below = if worker.holds_suspect {
            SUSPECT_AFTER
        } else {
            i64::MAX
        };
        let query = search(SQL, worker, campaign).bind(losses_below);
        Ok(query.fetch_optional(&self.work).await?)
    }

    /// Adds tasks up to `end`, unless another request has extended the queue in the meantime.
    pub(crate) async fn extend_queue(&self, candidate: &Candidate, end: i64) -> Result<()> {
        // The lease that follows waits for the disk, and that covers this too.
        let mut transaction = self.bookkeeping.begin().await?;
        let extended = sqlx::query("UPDATE recipes SET queued = $3 WHERE id = $1 AND queued = $2")
            .bind(candidate.recipe_id)
            .bind(candidate.queued)
            .bind(end)
            .execute(&mut *transaction)
            .await?;
        if extended.rows_affected() > 0 {
            // A statement of its own, to see the points of a submission that held the recipe.
            sqlx::query(
                "WITH added AS (
                     INSERT INTO tasks (recipe_id, index) SELECT $1, generate_series($2, $3 - 1)
                 )
                 UPDATE points SET queued = $3 WHERE recipe_id = $1 AND state <> 'done'",
            )
            .bind(candidate.recipe_id)
            .bind(candidate.queued)
            .bind(end)
            .execute(&mut *transaction)
            .await?;
        }
        Ok(transaction.commit().await?)
    }

    /// Leases up to `size` free tasks whose record is like the candidate's. Empty if other workers
    /// were quicker.
    pub(crate) async fn claim(
        &self,
        worker: &Capacity,
        candidate: &Candidate,
        token: LeaseToken,
        size: i64,
    ) -> Result<Vec<i64>> {
        let indices = sqlx::query_scalar(concat!(
            "WITH picked AS (
                 SELECT index FROM tasks t
                 WHERE recipe_id = $2 AND index >= $8 AND index < $4
                   AND least(losses, $6) = least($7, $6) AND ",
            on_offer!(),
            "
                 ORDER BY index LIMIT $5 FOR UPDATE SKIP LOCKED
             )",
            lease_picked!()
        ))
        .bind(worker.id)
        .bind(candidate.recipe_id)
        .bind(token.0)
        .bind(candidate.wanted)
        .bind(size)
        .bind(SUSPECT_AFTER)
        .bind(candidate.losses)
        .bind(candidate.next)
        .fetch_optional(&self.work)
        .await?;
        Ok(indices.unwrap_or_default())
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

    /// Leases tasks that another worker has held for over `patience` seconds and for four times
    /// what this one would need. The other keeps its lease, and the first sample to arrive counts.
    pub(crate) async fn claim_stragglers(
        &self,
        worker: &Capacity,
        campaign: Option<CampaignId>,
        token: LeaseToken,
        patience: f64,
    ) -> Result<Option<(Candidate, Vec<i64>)>> {
        const SQL: &str = concat!(
            "SELECT ",
            candidate!(),
            ", t.index AS next, t.losses
             FROM leases l JOIN recipes r ON r.id = l.recipe_id
             CROSS JOIN LATERAL (
                 SELECT * FROM active_points
                 WHERE recipe_id = l.recipe_id AND campaign_id = coalesce($6, campaign_id)
                 ORDER BY wanted DESC LIMIT 1
             ) p CROSS JOIN LATERAL (
                 SELECT index, losses FROM tasks
                 WHERE recipe_id = l.recipe_id AND index = ANY(l.indices) AND lease = l.token
                   AND index < p.wanted AND NOT raced
                 ORDER BY index DESC LIMIT 1
             ) t
             WHERE l.live AND l.worker_id <> $1 AND NOT l.suspect AND ",
            fits!(),
            "
               AND extract(epoch FROM now() - l.created_at)::float8 > greatest($7, 4 * r.flops / $8)
             LIMIT 1"
        );
        let query = search(SQL, worker, campaign)
            .bind(patience)
            .bind(worker.speed);
        let Some(candidate) = query.fetch_optional(&self.work).await? else {
            return Ok(None);
        };
        // From the end of the batch, which the straggler would reach last.
        let indices: Option<Vec<i64>> = sqlx::query_scalar(concat!(
            "WITH picked AS (
                 SELECT index FROM tasks
                 WHERE recipe_id = $2 AND index <= $4 AND NOT raced AND losses < $6
                   AND lease = (SELECT lease FROM tasks WHERE recipe_id = $2 AND index = $4)
                 ORDER BY index DESC LIMIT $5 FOR UPDATE SKIP LOCKED
             )",
            lease_picked!()
        ))
        .bind(worker.id)
        .bind(candidate.recipe_id)
        .bind(token.0)
        .bind(candidate.next)
        .bind(worker.solves_at_once(&candidate))
        .bind(SUSPECT_AFTER)
        .fetch_optional(&self.work)
        .await?;
        Ok(indices.map(|indices| (candidate, indices)))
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

impl Capacity {
    /// How many of the candidate's configurations fit in the worker's cores and memory together.
    pub(crate) fn solves_at_once(&self, candidate: &Candidate) -> i64 {
        (self.memory_bytes / candidate.memory_bytes.max(1)).clamp(1, self.cores)
    }
}
