//! The points that have samples to fold, and the campaigns that this finishes.

use stokesd_analysis::Accumulator;
use stokesd_common::wire::CampaignId;
use uuid::Uuid;

use super::accumulators::LoadedPoint;
use super::error::Result;
use super::pools::Store;
use super::sql::{signed, sql};

/// A point whose next sample is stored.
#[derive(Debug, Clone, sqlx_macros::FromRow)]
pub(crate) struct DuePoint {
    pub campaign_id: Uuid,
    pub position: i64,
    pub recipe_id: i64,
    pub target_error: Option<f64>,
    pub wanted: i64,
    pub folded: i64,
    /// The end of the unbroken run of stored samples that the point wants.
    pub available: i64,
}

impl Store {
    pub(crate) async fn due_points(&self) -> Result<Vec<DuePoint>> {
        let query = sqlx::query_as(
            "SELECT p.* FROM campaigns c CROSS JOIN LATERAL (
                 SELECT campaign_id, position, recipe_id, target_error, wanted, folded, least(wanted, queued, (
                     SELECT min(index) FROM tasks WHERE recipe_id = p.recipe_id AND index >= p.folded
                 )) AS available
                 FROM points p WHERE campaign_id = c.id AND state = 'open' AND folded < queued OFFSET 0
             ) p
             WHERE c.state IN ('queued', 'running', 'paused') AND p.available > p.folded",
        );
        Ok(query.fetch_all(&self.bookkeeping).await?)
    }

    /// `None` if another coordinator has moved the point on, or it has been deleted.
    pub(crate) async fn load_fold(&self, point: &DuePoint) -> Result<Option<LoadedPoint>> {
        let mut stored = self
            .stored_points(CampaignId(point.campaign_id), &[point.position])
            .await?;
        stored.retain(|stored| stored.folded == point.folded);
        Ok(self.load(stored).await?.pop())
    }

    /// Saves a fold, unless another coordinator was quicker.
    pub(crate) async fn save_fold(
        &self,
        point: &DuePoint,
        accumulator: &Accumulator,
        reached_target: bool,
    ) -> Result<()> {
        sqlx::query(
            "UPDATE points SET accumulator = $4, folded = $5,
                 wanted = CASE WHEN $6 THEN $5 ELSE wanted END,
                 failure = CASE WHEN NOT $6 THEN failure END,
                 state = CASE WHEN $6 OR $5 = configurations THEN 'done'
                              WHEN $5 = wanted THEN 'failed' ELSE 'open' END
             WHERE campaign_id = $1 AND position = $2 AND folded = $3 AND state = 'open'",
        )
        .bind(point.campaign_id)
        .bind(point.position)
        .bind(point.folded)
        .bind(serde_json::to_string(accumulator)?)
        .bind(signed(accumulator.count()))
        .bind(reached_target)
        .execute(&self.bookkeeping)
        .await?;
        Ok(())
    }

    /// Ends the campaigns that have no open point left.
    pub(crate) async fn finish_campaigns(&self) -> Result<()> {
        const HAS_ENDED: &str = "c.state IN ('queued', 'running', 'paused') AND (
            SELECT true FROM points WHERE campaign_id = c.id AND state = 'open' LIMIT 1
        ) IS NULL";
        let ended = sqlx::query_scalar(sql!("SELECT id FROM campaigns c WHERE {HAS_ENDED}"));
        let ended: Vec<Uuid> = ended.fetch_all(&self.bookkeeping).await?;
        for id in ended {
            // Look again under the lock: a resume may have reopened a failed point.
            let mut transaction = self.work.begin().await?;
            let lock = sqlx::query("SELECT FROM campaigns WHERE id = $1 FOR NO KEY UPDATE");
            lock.bind(id).execute(&mut *transaction).await?;
            let state: Option<String> = sqlx::query_scalar(sql!(
                "UPDATE campaigns c SET finished_at = now(), state = CASE
                     WHEN EXISTS (SELECT FROM points WHERE campaign_id = $1 AND state = 'failed')
                     THEN 'failed' ELSE 'done' END
                 WHERE id = $1 AND {HAS_ENDED} RETURNING state"
            ))
            .bind(id)
            .fetch_optional(&mut *transaction)
            .await?;
            transaction.commit().await?;
            if let Some(state) = state {
                tracing::info!(campaign = %id, state, "campaign ended");
            }
        }
        Ok(())
    }
}
