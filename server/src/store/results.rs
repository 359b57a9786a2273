//! What results are made from: each point's accumulator, never its samples.

use stokesd_analysis::{Accumulator, CampaignInfo};
use stokesd_common::StatePoint;
use stokesd_common::wire::{CampaignId, FailedConfiguration};

use super::campaigns::parse_state;
use super::error::Result;
use super::pools::Store;

/// Whether to read the curves along with the scalars.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Curves {
    With,
    Without,
}

/// A campaign as it was submitted, and where it stands.
pub(crate) struct StoredCampaign {
    pub info: CampaignInfo,
    /// How many samples each point has folded; `None` for a point that has failed.
    pub folded: Vec<Option<i64>>,
}

/// A point and its accumulator, still as text, because parsing belongs on a blocking thread.
#[derive(sqlx_macros::FromRow)]
pub(crate) struct StoredPoint {
    pub campaign_id: uuid::Uuid,
    pub position: i64,
    /// Its samples are those of this recipe with an index below `folded`.
    pub recipe_id: i64,
    pub folded: i64,
    pub target_error: Option<f64>,
    wanted: i64,
    failure: Option<String>,
    failure_attempts: Option<i64>,
    state_point: String,
    accumulator: Option<String>,
}

impl StoredPoint {
    pub(crate) fn state_point(&self) -> Result<StatePoint> {
        Ok(serde_json::from_str(&self.state_point)?)
    }

    /// The accumulator is `None` if this version cannot read it.
    pub(super) fn decode(&self) -> Result<(StatePoint, Option<Accumulator>)> {
        let point = self.state_point()?;
        let accumulator = match &self.accumulator {
            Some(text) => serde_json::from_str(text).ok(),
            None => Some(Accumulator::new(point.mixture())),
        };
        let is_whole = |accumulator: &Accumulator| accumulator.count() == self.folded as u64;
        Ok((point, accumulator.filter(is_whole)))
    }

    pub(crate) fn failure(&self) -> Option<FailedConfiguration> {
        failed_configuration(self.wanted, self.failure_attempts, self.failure.clone())
    }
}

/// A failed point wants everything before the configuration that was given up.
pub(crate) fn failed_configuration(
    wanted: i64,
    attempts: Option<i64>,
    reason: Option<String>,
) -> Option<FailedConfiguration> {
    Some(FailedConfiguration {
        index: wanted as u64,
        attempts: attempts? as u32,
        reason: reason?,
    })
}

impl Store {
    pub(crate) async fn stored_campaign(&self, id: CampaignId) -> Result<Option<StoredCampaign>> {
        type Row = (Option<String>, String, String, Vec<Option<i64>>);
        let row: Option<Row> = sqlx::query_as(
            "SELECT name, state, request, ARRAY(
                 SELECT CASE WHEN failure IS NULL THEN folded END FROM points
                 WHERE campaign_id = $1 ORDER BY position
             ) FROM campaigns WHERE id = $1",
        )
        .bind(id.0)
        .fetch_optional(&self.clients)
        .await?;
        let Some((name, state, request, folded)) = row else {
            return Ok(None);
        };
        let info = CampaignInfo {
            id,
            name,
            state: parse_state(state)?,
            request: serde_json::from_str(&request)?,
        };
        Ok(Some(StoredCampaign { info, folded }))
    }

    /// The campaign's points at these positions, in rising order. Ask for a few dozen at a time.
    pub(crate) async fn stored_points(
        &self,
        id: CampaignId,
        positions: &[i64],
    ) -> Result<Vec<StoredPoint>> {
        let query = sqlx::query_as(
            "SELECT campaign_id, position, recipe_id, folded, target_error, wanted,
                    failure, failure_attempts, state_point, accumulator
             FROM points WHERE campaign_id = $1 AND position = ANY($2) ORDER BY position",
        );
        Ok(query
            .bind(id.0)
            .bind(positions)
            .fetch_all(&self.clients)
            .await?)
    }
}
