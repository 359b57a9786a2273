//! Results of campaigns and of single points.

use std::pin::pin;

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::Deserialize;
use stokesd_analysis::{CampaignResults, PointResult};
use stokesd_common::wire::CampaignId;
use utoipa::IntoParams;

use super::extract::{Path, Query};
use super::{ApiError, blocking};
use crate::coordinator::App;
use crate::reports;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Form {
    /// Whether to include H(q), S(q) and g(r), which make up most of the size.
    #[param(default = true)]
    curves: Option<bool>,
}

/// A campaign's results so far.
#[utoipa::path(get, path = "/v1/campaigns/{id}/results", params(("id" = CampaignId, Path), Form), responses(
    (status = 200, description = "The results.", body = CampaignResults),
    (status = 404, description = "There is no such campaign."),
))]
pub(super) async fn campaign_results(
    State(app): State<App>,
    Path(id): Path<CampaignId>,
    Query(form): Query<Form>,
) -> Result<Response, ApiError> {
    let results = reports::summary(&app, id).await?;
    let body = if form.curves.unwrap_or(true) {
        json_with_curves(app, results)?
    } else {
        blocking(move || json(&results)).await?.into()
    };
    Ok(([(CONTENT_TYPE, "application/json")], body).into_response())
}

/// Streams the document, since the curves of a large campaign need not fit in memory.
fn json_with_curves(app: App, mut results: CampaignResults) -> Result<Body, ApiError> {
    let points = std::mem::take(&mut results.points);
    let without_points = json(&results)?;
    let Some(opening) = without_points.strip_suffix("]}") else {
        return Err(ApiError::internal(
            "`points` is not the last key of the results",
        ));
    };
    let pages = reports::with_curves(app, results.campaign.id, points).and_then(|page| {
        blocking(move || {
            let mut text = String::new();
            for point in &page {
                text += if point.index > 0 { "," } else { "" };
                text += &json(point)?;
            }
            Ok(text)
        })
    });
    let literal = |text: &str| stream::iter([Ok(text.to_owned())]);
    Ok(Body::from_stream(
        literal(opening).chain(pages).chain(literal("]}")),
    ))
}

fn json(value: &impl serde::Serialize) -> Result<String, ApiError> {
    serde_json::to_string(value).map_err(ApiError::internal)
}

/// One point's results so far, with its curves.
#[utoipa::path(get, path = "/v1/campaigns/{id}/points/{index}",
    params(("id" = CampaignId, Path), ("index" = usize, Path, description = "From 0.")),
    responses(
        (status = 200, description = "The results.", body = PointResult),
        (status = 404, description = "There is no such campaign or point."),
    ),
)]
pub(super) async fn point_results(
    State(app): State<App>,
    Path((id, index)): Path<(CampaignId, usize)>,
) -> Result<Json<PointResult>, ApiError> {
    let points = reports::summary(&app, id).await?.points;
    let last = points.len() - 1;
    let chosen = points.into_iter().skip(index).take(1).collect();
    let page = pin!(reports::with_curves(app, id, chosen))
        .try_next()
        .await?;
    let point = page.into_iter().flatten().next();
    let missing = || ApiError::not_found(format!("the campaign's points run from 0 to {last}"));
    point.map(Json).ok_or_else(missing)
}
