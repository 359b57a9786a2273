//! CSV tables as streams, which hold one point or one page of samples at a time.

use std::sync::Arc;

use axum::body::Body;
use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use stokesd_analysis::{CampaignInfo, CampaignResults, PointResult};
use stokesd_presentation::csv::{Rows, Table};

use super::app::App;
use super::error::{ApiError, blocking};
use super::reports;
use crate::store::Curves;

const SAMPLES_PER_PAGE: u64 = 250;

/// A table of these results. If the database fails midway, the response breaks off unfinished.
pub(crate) fn body(app: App, results: CampaignResults, table: Table) -> Body {
    let CampaignResults {
        campaign,
        points,
        divergence_fits,
        ..
    } = results;
    let campaign = Arc::new(campaign);
    let each = |points| stream::iter(points).map(Ok);
    let rows = match table {
        Table::Scalars => by_point(campaign, each(points), |rows| rows.scalars()).boxed(),
        Table::Theory => by_point(campaign, each(points), |rows| rows.theory()).boxed(),
        Table::Drag => by_point(campaign, each(points), |rows| rows.drag()).boxed(),
        Table::Curves | Table::Physical => {
            let write: fn(&Rows) -> String = match table {
                Table::Curves => |rows| rows.curves(),
                _ => |rows| rows.physical(),
            };
            let mut points = points;
            points.retain(|point| table == Table::Curves || point.physical.is_some());
            let points = reports::with_curves(app, campaign.id, points)
                .map_ok(each)
                .try_flatten();
            by_point(campaign, points, write).boxed()
        }
        Table::Samples => {
            let pages = move |point| samples(app.clone(), campaign.clone(), point);
            stream::iter(points).then(pages).try_flatten().boxed()
        }
        Table::Fits => {
            let rows = divergence_fits.iter().filter_map(|fit| {
                Some(Ok(
                    Rows::new(&campaign, &points[*fit.points.last()?]).fit(fit)
                ))
            });
            stream::iter(rows.collect::<Vec<_>>()).boxed()
        }
    };
    Body::from_stream(stream::iter([Ok(table.header())]).chain(rows))
}

fn by_point(
    campaign: Arc<CampaignInfo>,
    points: impl Stream<Item = Result<PointResult, ApiError>>,
    write: fn(&Rows) -> String,
) -> impl Stream<Item = Result<String, ApiError>> {
    points.and_then(move |point| {
        let campaign = campaign.clone();
        blocking(move || Ok(write(&Rows::new(&campaign, &point))))
    })
}

/// The rows of exactly the samples that the point's means hold.
async fn samples(
    app: App,
    campaign: Arc<CampaignInfo>,
    point: PointResult,
) -> Result<impl Stream<Item = Result<String, ApiError>>, ApiError> {
    let id = campaign.id;
    let stored = app
        .store
        .stored_points(id, &[point.index as i64])
        .await?
        .pop();
    let stored = stored.ok_or_else(|| ApiError::no_campaign(id))?;
    let (recipe_id, count) = (stored.recipe_id, point.configurations);
    let state = stored.state_point()?;
    let shared = Arc::new((campaign, point, state));
    let page = move |first: u64| {
        let (app, shared) = (app.clone(), shared.clone());
        async move {
            let end = count.min(first + SAMPLES_PER_PAGE);
            let samples = app
                .store
                .samples(recipe_id, first..end, Curves::Without)
                .await?;
            if first + (samples.len() as u64) < end {
                return Err(ApiError::no_campaign(id));
            }
            blocking(move || {
                let (campaign, point, state) = &*shared;
                Ok(Rows::new(campaign, point).samples(state, first, &samples))
            })
            .await
        }
    };
    Ok(stream::iter((0..count).step_by(SAMPLES_PER_PAGE as usize)).then(page))
}
