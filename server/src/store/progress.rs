//! What a status is made from.

use std::collections::HashMap;

use stokesd_common::wire::{CampaignId, CampaignState, Estimate};
use stokesd_physics::{PACKER_VERSION, PHYSICS_VERSION};
use uuid::Uuid;

use super::campaigns::parse_state;
use super::error::Result;
use super::pools::Store;
use super::sql::{signed, sql};

/// A campaign with sums over its points.
#[derive(Debug, sqlx_macros::FromRow)]
pub(crate) struct CampaignRow {
    pub id: Uuid,
    pub number: i64,
    pub name: Option<String>,
    state: String,
    pub priority: i32,
    estimate: String,
    pub created_at: String,
    pub finished_at: Option<String>,
    pub point_count: i64,
    pub completed: i64,
    pub folded: i64,
    pub total: i64,
    pub failed_points: i64,
    /// The position, the configuration and the reason of the first failed point.
    pub failed_position: Option<i64>,
    pub failed_index: Option<i64>,
    pub failure: Option<String>,
    pub flops_to_go: f64,
    /// The least that a configuration still to do needs. Null if this version can do none.
    pub least_memory: Option<i64>,
    pub least_flops: Option<f64>,
    /// The fewest features that one of them needs.
    pub least_features: Option<Vec<String>>,
    pub active_workers: i64,
    /// Flops per second of all their cores.
    pub workers_speed: Option<f64>,
    pub outranked: bool,
    pub recent_seconds: f64,
    pub recent_samples: f64,
    pub recent_flops: f64,
    pub seconds_since_recent: f64,
    pub seconds_running: Option<f64>,
}

impl CampaignRow {
    pub(crate) fn state(&self) -> Result<CampaignState> {
        parse_state(self.state.clone())
    }

    pub(crate) fn estimate(&self) -> Result<Estimate> {
        Ok(serde_json::from_str(&self.estimate)?)
    }
}

#[derive(Debug, sqlx_macros::FromRow)]
pub(crate) struct PointRow {
    pub position: i64,
    pub lambda: f64,
    pub phi: f64,
    pub y1: f64,
    /// JSON.
    pub suspension: String,
    pub particles: i64,
    pub done: bool,
    pub completed: i64,
    pub folded: i64,
    pub wanted: i64,
    pub total: i64,
    pub leased: i64,
    pub memory_bytes: i64,
    pub flops: f64,
    pub features: Vec<String>,
    /// Whether it was submitted to this version of the physics and the packer.
    pub current: bool,
    pub failure: Option<String>,
    pub failure_attempts: Option<i64>,
}

/// The state of the whole queue.
#[derive(Debug)]
pub(crate) struct QueueGauges {
    /// Configurations that active campaigns still need, leased or not.
    pub depth: i64,
    pub leases: i64,
    pub oldest_lease_seconds: f64,
    pub campaigns_by_state: HashMap<String, i64>,
}

/// Whether a recipe has the versions $1 and $2.
const IS_CURRENT: &str = "(physics_version = $1 AND coalesce(packer_version, $2) = $2)";

/// The [`CampaignRow`]s of the campaigns in a preceding `chosen`, given the versions $1 and $2.
const CAMPAIGN_ROWS: &str = r#"
    SELECT c.id, c.number, c.name, c.state, c.priority, c.estimate, sums.*, crew.*,
        to_char(c.created_at AT TIME ZONE 'UTC', rfc_3339) AS created_at,
        to_char(c.finished_at AT TIME ZONE 'UTC', rfc_3339) AS finished_at,
        first.position AS failed_position, first.wanted AS failed_index, first.failure,
        EXISTS (SELECT FROM campaigns WHERE active AND priority > c.priority) AS outranked,
        c.recent_seconds, c.recent_samples, c.recent_flops,
        extract(epoch FROM now() - c.recent_at)::float8 AS seconds_since_recent,
        extract(epoch FROM now() - c.running_since)::float8 AS seconds_running
    FROM chosen c
    CROSS JOIN (SELECT 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"' AS rfc_3339) format
    CROSS JOIN LATERAL (
        SELECT count(*) AS point_count, sum(completed)::bigint AS completed,
            sum(folded)::bigint AS folded, sum(total)::bigint AS total,
            count(failure) AS failed_points,
            min(position) FILTER (WHERE failure IS NOT NULL) AS first_failed,
            sum((wanted - completed) * flops) AS flops_to_go,
            min(memory_bytes) FILTER (WHERE can_go_on) AS least_memory,
            min(flops) FILTER (WHERE can_go_on) AS least_flops,
            min(features) FILTER (WHERE can_go_on) AS least_features,
            array_agg(recipe_id) FILTER (WHERE leased > 0) AS busy_recipes
        FROM point_progress, LATERAL (
            SELECT completed < wanted AND physics_version = $1 AND coalesce(packer_version, $2) = $2
        ) point (can_go_on)
        WHERE campaign_id = c.id
    ) sums
    CROSS JOIN LATERAL (
        SELECT count(*) AS active_workers, sum(cores * speed) AS workers_speed FROM workers
        WHERE id = ANY(ARRAY(
            SELECT worker_id FROM leases WHERE recipe_id = ANY(busy_recipes) AND live
        ))
    ) crew
    LEFT JOIN LATERAL (
        SELECT * FROM points WHERE campaign_id = c.id AND position = first_failed LIMIT 1
    ) first ON true
    ORDER BY c.number DESC"#;

impl Store {
    /// One campaign, and its points if asked for, as they were at one moment.
    pub(crate) async fn progress(
        &self,
        id: CampaignId,
        with_points: bool,
    ) -> Result<Option<(CampaignRow, Vec<PointRow>)>> {
        let campaign = sqlx::query_as(sql!(
            "WITH chosen AS (SELECT * FROM campaigns WHERE id = $3) {CAMPAIGN_ROWS}"
        ))
        .bind(signed(PHYSICS_VERSION))
        .bind(signed(PACKER_VERSION))
        .bind(id.0);
        if !with_points {
            let campaign = campaign.fetch_optional(&self.clients).await?;
            return Ok(campaign.map(|campaign| (campaign, Vec::new())));
        }
        let mut snapshot = self.snapshot().await?;
        let campaign = campaign.fetch_optional(&mut *snapshot).await?;
        let points = sqlx::query_as(sql!(
            "SELECT position, lambda, phi, y1, particles, state = 'done' AS done, completed, folded,
                    wanted, total, leased, memory_bytes, flops, features, failure, failure_attempts,
                    suspension, {IS_CURRENT} AS current
             FROM point_progress WHERE campaign_id = $3 ORDER BY position"
        ))
        .bind(signed(PHYSICS_VERSION))
        .bind(signed(PACKER_VERSION))
        .bind(id.0)
        .fetch_all(&mut *snapshot)
        .await?;
        snapshot.commit().await?;
        Ok(campaign.map(|campaign| (campaign, points)))
    }

    /// Up to `limit` campaigns numbered below `before`, newest first.
    pub(crate) async fn campaigns(
        &self,
        state: Option<CampaignState>,
        before: i64,
        limit: u64,
    ) -> Result<Vec<CampaignRow>> {
        let query = sqlx::query_as(sql!(
            "WITH chosen AS (
                 SELECT * FROM campaigns WHERE number < $3 AND state = coalesce($4, state)
                 ORDER BY number DESC LIMIT $5
             ) {CAMPAIGN_ROWS}"
        ))
        .bind(signed(PHYSICS_VERSION))
        .bind(signed(PACKER_VERSION))
        .bind(before)
        .bind(state.map(CampaignState::as_str))
        .bind(signed(limit));
        Ok(query.fetch_all(&self.clients).await?)
    }

    pub(crate) async fn queue_gauges(&self) -> Result<QueueGauges> {
        let (depth, leases, oldest_lease_seconds) = sqlx::query_as(sql!(
            "SELECT (
                 SELECT coalesce(sum(to_go), 0)::bigint FROM (
                     SELECT max(wanted - completed) AS to_go
                     FROM campaigns c JOIN point_progress p ON p.campaign_id = c.id
                     WHERE c.active AND p.state = 'open' AND {IS_CURRENT} GROUP BY recipe_id
                 ) by_recipe
             ), count(*), coalesce(extract(epoch FROM now() - min(created_at)), 0)::float8
             FROM leases WHERE live"
        ))
        .bind(signed(PHYSICS_VERSION))
        .bind(signed(PACKER_VERSION))
        .fetch_one(&self.clients)
        .await?;
        let by_state = sqlx::query_as("SELECT state, count(*) FROM campaigns GROUP BY state");
        let by_state: Vec<(String, i64)> = by_state.fetch_all(&self.clients).await?;
        Ok(QueueGauges {
            depth,
            leases,
            oldest_lease_seconds,
            campaigns_by_state: by_state.into_iter().collect(),
        })
    }

    /// A transaction whose queries all see the same moment.
    pub(super) async fn snapshot(&self) -> Result<sqlx::PgTransaction<'static>> {
        let begin = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";
        Ok(self.clients.begin_with(begin).await?)
    }
}
