//! Watching and steering campaigns.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use serde::Deserialize;
use stokesd_common::wire::{CampaignId, CampaignList, CampaignState, CampaignStatus};
use utoipa::IntoParams;

use super::ApiError;
use super::extract::{Paging, Path, Query};
use crate::coordinator::App;
use crate::store::{Action, Transition};
use crate::{folding, status};

type StatusReply = Result<Json<CampaignStatus>, ApiError>;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Filter {
    /// Only the campaigns in this state.
    state: Option<CampaignState>,
}

/// List the campaigns.
#[utoipa::path(get, path = "/v1/campaigns", params(Paging, Filter), responses(
    (status = 200, description = "A page of campaigns.", body = CampaignList),
))]
pub(super) async fn list_campaigns(
    State(app): State<App>,
    Query(paging): Query<Paging>,
    Query(filter): Query<Filter>,
) -> Result<Json<CampaignList>, ApiError> {
    let (before, asked) = paging.bounds()?;
    let mut rows = app.store.campaigns(filter.state, before, asked).await?;
    let next = Paging::cut(&mut rows, asked, |row| row.number);
    let fleet = app.store.fleet().await?;
    let summaries = rows.into_iter().map(|row| status::summary(row, &fleet));
    let campaigns = summaries.collect::<Result<_, _>>()?;
    Ok(Json(CampaignList { campaigns, next }))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Detail {
    /// Whether to list the progress of each point.
    #[param(default = true)]
    points: Option<bool>,
}

/// A campaign's progress.
#[utoipa::path(get, path = "/v1/campaigns/{id}", params(("id" = CampaignId, Path), Detail), responses(
    (status = 200, description = "The status.", body = CampaignStatus),
    (status = 404, description = "There is no such campaign."),
))]
pub(super) async fn campaign_status(
    State(app): State<App>,
    Path(id): Path<CampaignId>,
    Query(detail): Query<Detail>,
) -> StatusReply {
    status_reply(&app, id, detail.points.unwrap_or(true)).await
}

pub(super) async fn status_reply(app: &App, id: CampaignId, with_points: bool) -> StatusReply {
    let status = status::status(&app.store, id, with_points).await?;
    status.map(Json).ok_or_else(|| ApiError::no_campaign(id))
}

/// Stop giving out a campaign's work. Configurations that are running still count.
#[utoipa::path(post, path = "/v1/campaigns/{id}/pause", params(("id" = CampaignId, Path)), responses(
    (status = 200, description = "It is paused.", body = CampaignStatus),
    (status = 409, description = "It has ended."),
))]
pub(super) async fn pause_campaign(
    State(app): State<App>,
    Path(id): Path<CampaignId>,
) -> StatusReply {
    steer(&app, id, Action::Pause, "paused").await
}

/// Carry on with a paused or cancelled campaign, and try its failed points again.
#[utoipa::path(post, path = "/v1/campaigns/{id}/resume", params(("id" = CampaignId, Path)), responses(
    (status = 200, description = "It is queued or running.", body = CampaignStatus),
    (status = 409, description = "It is done."),
))]
pub(super) async fn resume_campaign(
    State(app): State<App>,
    Path(id): Path<CampaignId>,
) -> StatusReply {
    steer(&app, id, Action::Resume, "resumed").await
}

/// End a campaign. Its results so far are kept.
#[utoipa::path(post, path = "/v1/campaigns/{id}/cancel", params(("id" = CampaignId, Path)), responses(
    (status = 200, description = "It is cancelled.", body = CampaignStatus),
    (status = 409, description = "It is done, or has failed."),
))]
pub(super) async fn cancel_campaign(
    State(app): State<App>,
    Path(id): Path<CampaignId>,
) -> StatusReply {
    // Nothing is folded afterwards, so the results first take in what has arrived.
    if let Err(error) = folding::fold_due(&app.store, |point| point.campaign_id == id.0).await {
        tracing::warn!(%error, campaign = %id, "cannot fold the last samples");
    }
    steer(&app, id, Action::Cancel, "cancelled").await
}

async fn steer(app: &App, id: CampaignId, action: Action, outcome: &str) -> StatusReply {
    match app.store.transition(id, action).await? {
        Transition::Made => {
            tracing::info!(campaign = %id, "campaign {outcome}");
            app.fold_due.notify_one();
            status_reply(app, id, true).await
        }
        Transition::Refused(state) => Err(ApiError::conflict(format!(
            "campaign {id} has ended as `{state}`, so it cannot be {outcome}"
        ))),
        Transition::NoSuchCampaign => Err(ApiError::no_campaign(id)),
    }
}

/// Delete a campaign, with the samples that no other campaign uses.
#[utoipa::path(delete, path = "/v1/campaigns/{id}", params(("id" = CampaignId, Path)), responses(
    (status = 204, description = "It is deleted."),
    (status = 404, description = "There is no such campaign."),
))]
pub(super) async fn delete_campaign(
    State(app): State<App>,
    Path(id): Path<CampaignId>,
) -> Result<StatusCode, ApiError> {
    if !app.store.delete_campaign(id).await? {
        return Err(ApiError::no_campaign(id));
    }
    tracing::info!(campaign = %id, "campaign deleted");
    Ok(StatusCode::NO_CONTENT)
}
