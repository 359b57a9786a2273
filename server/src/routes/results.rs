//! Results of campaigns and of single points.

use axum::Json;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use stokesd_analysis::{CampaignResults, PointResult};
use stokesd_common::wire::CampaignId;
use stokesd_presentation::csv::Table;
use utoipa::{IntoParams, ToSchema};

use super::exports::{CSV, download};
use super::extract::{Path, Query};
use super::unknown_keys::Warnings;
use crate::services::documents::{json_with_curves, json_without_curves};
use crate::services::{ApiError, App, reports, tables};

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Format {
    Json,
    Csv,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Form {
    /// Whether to include H(q), S(q) and g(r), which make up most of the size.
    #[param(default = true)]
    curves: Option<bool>,
    /// `csv` gives the table of scalar properties.
    #[param(inline)]
    format: Option<Format>,
    /// The index of the first point to include.
    offset: Option<usize>,
    /// The most points to include.
    limit: Option<usize>,
}

/// A campaign's results so far.
#[utoipa::path(get, path = "/v1/campaigns/{id}/results", params(("id" = CampaignId, Path), Form), responses(
    (status = 200, description = "The results.", content((CampaignResults = "application/json"), (String = "text/csv"))),
    (status = 404, description = "There is no such campaign."),
))]
pub(super) async fn campaign_results(
    State(app): State<App>,
    Path(id): Path<CampaignId>,
    Query(form): Query<Form>,
    Warnings(warnings): Warnings,
) -> Result<Response, ApiError> {
    let mut results = reports::summary(&app, id).await?;
    results.warnings.extend(warnings);
    let page = results.points.into_iter().skip(form.offset.unwrap_or(0));
    results.points = page.take(form.limit.unwrap_or(usize::MAX)).collect();
    if let Some(Format::Csv) = form.format {
        let (campaign, table) = (results.campaign.clone(), Table::Scalars);
        return Ok(download(
            &campaign,
            table.file_name(),
            CSV,
            tables::body(app, results, table),
        ));
    }
    let body = if form.curves.unwrap_or(true) {
        json_with_curves(app, results)?
    } else {
        json_without_curves(results).await?
    };
    Ok(([(CONTENT_TYPE, "application/json")], body).into_response())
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
    Warnings(warnings): Warnings,
) -> Result<Json<PointResult>, ApiError> {
    let results = reports::summary(&app, id).await?;
    let mut point = reports::point_with_curves(app, &results, index).await?;
    point.warnings.extend(warnings);
    Ok(Json(point))
}
