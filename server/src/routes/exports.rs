//! Files to take away: tables, figures and packings.

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use futures_util::TryStreamExt;
use serde::Deserialize;
use stokesd_analysis::CampaignInfo;
use stokesd_common::RecipeError;
use stokesd_common::wire::{CampaignId, Export, ExportList};
use stokesd_physics::Packed;
use stokesd_presentation::csv::Table;
use stokesd_presentation::figures::{self, Quantity, View, ViewError};
use stokesd_presentation::index::{self, FIGURE_FOLDER, INDEX_FILE, REQUEST_FILE, RESULTS_FILE};
use stokesd_presentation::plot::Format;
use tokio::sync::Semaphore;
use utoipa::IntoParams;

use super::extract::{Path, Query};
use crate::services::documents::json_with_curves;
use crate::services::{ApiError, App, blocking, reports, tables};

pub(super) const CSV: &str = "text/csv; charset=utf-8";
/// The most characters of a campaign's name in the name of a file.
const NAME_CHARS: usize = 40;

/// Packing takes up to seconds, and must leave the cores to the queue.
static PACKER: Semaphore = Semaphore::const_new(1);

/// A PNG takes tens of megabytes while it is drawn.
static CONVERTER: Semaphore = Semaphore::const_new(1);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct FigureFormats {
    /// The formats of the figures besides SVG: `pdf`, `png` or `pdf,png`.
    formats: Option<String>,
}

impl FigureFormats {
    fn all(&self) -> Result<Vec<Format>, ApiError> {
        let listed = self.formats.iter().flat_map(|list| list.split(','));
        let listed: Result<Vec<Format>, _> = listed.map(str::parse).collect();
        let listed = listed.map_err(|problem| ApiError::invalid("formats", problem))?;
        Ok(Format::with_svg(&listed))
    }
}

/// The files that `stokesd results --out` writes.
#[utoipa::path(get, path = "/v1/campaigns/{id}/exports", params(("id" = CampaignId, Path), FigureFormats), responses(
    (status = 200, description = "Each file's name and address.", body = ExportList),
    (status = 404, description = "There is no such campaign."),
))]
pub(super) async fn list_exports(
    State(app): State<App>,
    Path(id): Path<CampaignId>,
    Query(formats): Query<FigureFormats>,
) -> Result<Json<ExportList>, ApiError> {
    let formats = formats.all()?;
    let results = reports::summary(&app, id).await?;
    let file = |name: &str, query: &str| Export {
        name: name.to_owned(),
        url: format!("/v1/campaigns/{id}/exports/{name}{query}"),
    };
    let data = index::data_files(&results).into_iter();
    let mut files = Vec::from_iter(data.map(|(name, _)| file(name, "")));
    for figure in blocking(move || Ok(figures::exported(&results))).await? {
        for &format in &formats {
            let view = View {
                format,
                ..figure.view.clone()
            };
            let (name, query) = view.names(figure.quantity);
            files.push(Export {
                name: format!("{FIGURE_FOLDER}/{name}"),
                url: format!(
                    "/v1/campaigns/{id}/figures/{}?{query}",
                    figure.quantity.key()
                ),
            });
        }
    }
    let extensions = Vec::from_iter(formats.iter().map(|format| format.extension()));
    files.push(file(
        INDEX_FILE,
        &format!("?formats={}", extensions.join(",")),
    ));
    Ok(Json(ExportList { files }))
}

fn file_names() -> impl Iterator<Item = &'static str> {
    [RESULTS_FILE, REQUEST_FILE, INDEX_FILE]
        .into_iter()
        .chain(Table::ALL.map(Table::file_name))
}

/// The results or the request as JSON, a table as CSV, or the index page. Large files are streamed.
#[utoipa::path(get, path = "/v1/campaigns/{id}/exports/{file}",
    params(
        ("id" = CampaignId, Path),
        ("file" = String, Path, example = "scalars.csv", description = "A name from the list of exports."),
        FigureFormats,
    ),
    responses(
        (status = 200, description = "The file.", content((String = "text/csv"), (Object = "application/json"), (String = "text/html"))),
        (status = 404, description = "There is no such campaign or file."),
    ),
)]
pub(super) async fn export_file(
    State(app): State<App>,
    Path((id, file)): Path<(CampaignId, String)>,
    Query(formats): Query<FigureFormats>,
) -> Result<Response, ApiError> {
    let results = reports::summary(&app, id).await?;
    let campaign = results.campaign.clone();
    let table = Table::ALL
        .into_iter()
        .find(|table| table.file_name() == file);
    let (media_type, body) = match (table, file.as_str()) {
        (Some(table), _) => (CSV, tables::body(app, results, table)),
        (_, RESULTS_FILE) => ("application/json", json_with_curves(app, results)?),
        (_, REQUEST_FILE) => (
            "application/json",
            format!("{:#}\n", campaign.request).into(),
        ),
        (_, INDEX_FILE) => {
            let formats = formats.all()?;
            let page = blocking(move || Ok(index::page(&results, &formats))).await?;
            ("text/html; charset=utf-8", page.into())
        }
        _ => return Err(not_one_of("file", file_names())),
    };
    Ok(download(&campaign, &file, media_type, body))
}

/// A property across the campaign's points, or the curves of some points, as SVG, PDF or PNG.
#[utoipa::path(get, path = "/v1/campaigns/{id}/figures/{quantity}",
    params(
        ("id" = CampaignId, Path),
        ("quantity" = String, Path, example = "shear_viscosity", description = "The key of a property or a curve."),
        View,
    ),
    responses(
        (status = 200, description = "The figure.", content((String = "image/svg+xml"), (String = "application/pdf"), (String = "image/png"))),
        (status = 404, description = "There is no such campaign, quantity or point."),
    ),
)]
pub(super) async fn figure(
    State(app): State<App>,
    Path((id, key)): Path<(CampaignId, String)>,
    Query(view): Query<View>,
) -> Result<Response, ApiError> {
    let quantity = Quantity::from_key(&key)
        .ok_or_else(|| not_one_of("quantity", Quantity::all().map(Quantity::key)))?;
    let results = reports::summary(&app, id).await?;
    let (campaign, (file, _)) = (results.campaign.clone(), view.names(quantity));
    let chosen = match quantity {
        Quantity::Scalar(_) => Vec::new(),
        _ => Vec::from_iter(view.chosen(&results).map_err(refusal)?.into_iter().cloned()),
    };
    let chosen = reports::with_curves(app, id, chosen).try_concat().await?;
    let turn = match view.format {
        Format::Svg => None,
        _ => Some(CONVERTER.acquire().await.map_err(ApiError::internal)?),
    };
    let media_type = view.format.media_type();
    let bytes = blocking(move || {
        let (_turn, chosen) = (turn, Vec::from_iter(&chosen));
        let plot = quantity.plot(&results, &chosen, &view).map_err(refusal)?;
        view.format
            .encode(&plot.to_svg())
            .map_err(ApiError::internal)
    });
    Ok(download(&campaign, &file, media_type, bytes.await?.into()))
}

fn refusal(error: ViewError) -> ApiError {
    match error.key {
        "point" => ApiError::not_found(error.to_string()),
        key => ApiError::invalid(key, error.problem),
    }
}

/// The packing of one configuration, as extended XYZ. A generated one is made again from its seed.
#[utoipa::path(get, path = "/v1/campaigns/{id}/points/{index}/packings/{configuration}",
    params(
        ("id" = CampaignId, Path),
        ("index" = u32, Path, description = "Of the point, from 0."),
        ("configuration" = u32, Path, description = "From 0; one that the results include."),
    ),
    responses(
        (status = 200, description = "The packing.", content_type = "chemical/x-xyz", body = String),
        (status = 404, description = "There is no such campaign, point or configuration."),
        (status = 409, description = "Another version of the packer made it."),
    ),
)]
pub(super) async fn packing(
    State(app): State<App>,
    Path((id, index, configuration)): Path<(CampaignId, u32, u32)>,
) -> Result<Response, ApiError> {
    let campaign = app.store.stored_campaign(id).await?;
    let campaign = campaign.ok_or_else(|| ApiError::no_campaign(id))?;
    let stored = app.store.stored_points(id, &[index.into()]).await?.pop();
    let stored = stored.ok_or_else(|| reports::no_point(campaign.folded.len()))?;
    // A packing that has a sample is known to be reachable.
    if i64::from(configuration) >= stored.folded {
        let detail = format!(
            "the point has {} configurations so far, numbered from 0",
            stored.folded
        );
        return Err(ApiError::not_found(detail));
    }
    let uploaded = app
        .store
        .packings(stored.recipe_id, &[configuration.into()])
        .await?
        .pop();
    let turn = PACKER.acquire().await.map_err(ApiError::internal)?;
    let text = blocking(move || {
        let (_turn, recipe) = (turn, stored.state_point()?.recipe);
        let packed = recipe.packing(configuration.into(), uploaded.as_ref());
        let Packed {
            packing, retries, ..
        } = packed.map_err(|error| match error {
            RecipeError::OtherPacker => ApiError::conflict(error.to_string()),
            _ => ApiError::internal(error),
        })?;
        Ok(stokesd_formats::write_xyz(
            &packing,
            &recipe.packing_header(configuration.into(), retries),
        ))
    });
    let file = format!("point-{index}-packing-{configuration}.xyz");
    Ok(download(
        &campaign.info,
        &file,
        "chemical/x-xyz",
        text.await?.into(),
    ))
}

fn not_one_of(what: &str, names: impl Iterator<Item = &'static str>) -> ApiError {
    let names: Vec<&str> = names.collect();
    ApiError::not_found(format!(
        "there is no such {what}; use one of {}",
        names.join(", ")
    ))
}

/// A response that a browser saves under the campaign's name, and never runs.
pub(super) fn download(
    campaign: &CampaignInfo,
    file: &str,
    media_type: &str,
    body: Body,
) -> Response {
    let name = campaign.name.as_deref().unwrap_or_default();
    let stem = |is_kept: fn(char) -> bool| {
        let words = name.split(|c| !is_kept(c)).filter(|word| !word.is_empty());
        let stem: String = words
            .collect::<Vec<_>>()
            .join("-")
            .chars()
            .take(NAME_CHARS)
            .collect();
        if stem.is_empty() {
            campaign.id.to_string()[..8].to_owned()
        } else {
            stem
        }
    };
    let encode = |byte: u8| {
        if byte.is_ascii() {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    let ascii = stem(|c| c.is_ascii_alphanumeric());
    let unicode: String = stem(char::is_alphanumeric).bytes().map(encode).collect();
    let disposition =
        format!("attachment; filename=\"{ascii}-{file}\"; filename*=UTF-8''{unicode}-{file}");
    let headers = [
        (CONTENT_TYPE, media_type),
        (CONTENT_DISPOSITION, &disposition),
        (CONTENT_SECURITY_POLICY, "default-src 'none'"),
    ];
    (headers, body).into_response()
}
