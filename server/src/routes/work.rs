//! The routes that workers use.

use std::sync::atomic::Ordering::Relaxed;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use stokesd_common::wire::{
    Failure, Heartbeat, HeartbeatReply, LeaseReply, LeaseRequest, LeaseToken, MAX_POST_BYTES,
    Receipt, Registered, Registration, SamplePost, WorkerId,
};
use stokesd_physics::{PACKER_VERSION, PHYSICS_VERSION};

use super::ApiError;
use super::extract::{Body, Path};
use crate::coordinator::App;
use crate::{intake, scheduler};

const MAX_CORES: u32 = 65_536;

fn check_versions(physics: i64, packer: i64) -> Result<(), ApiError> {
    if (physics, packer) == (PHYSICS_VERSION.into(), PACKER_VERSION.into()) {
        return Ok(());
    }
    Err(ApiError::conflict(format!(
        "this worker has physics version {physics} and packer version {packer}, but the \
         coordinator has {PHYSICS_VERSION} and {PACKER_VERSION}, so their samples would not agree; \
         run stokesd {} on the worker",
        env!("CARGO_PKG_VERSION")
    )))
}

fn check_cores(cores: u32) -> Result<(), ApiError> {
    match cores {
        1..=MAX_CORES => Ok(()),
        _ => Err(ApiError::invalid(
            "cores",
            format!("must be between 1 and {MAX_CORES}"),
        )),
    }
}

fn unregistered(id: WorkerId) -> ApiError {
    ApiError::not_found(format!("worker {id} is not registered; register it first"))
}

/// Register a worker. Doing so again frees the leases held under its id.
#[utoipa::path(put, path = "/v1/workers/{id}", params(("id" = WorkerId, Path)),
    request_body = Registration,
    responses(
        (status = 200, description = "The coordinator's terms.", body = Registered),
        (status = 409, description = "The worker's physics or packer is of another version."),
    ),
)]
pub(super) async fn register(
    State(app): State<App>,
    Path(id): Path<WorkerId>,
    Body(worker): Body<Registration>,
) -> Result<Json<Registered>, ApiError> {
    check_versions(worker.physics_version.into(), worker.packer_version.into())
        .inspect_err(|error| tracing::warn!(name = ?worker.name, %error, "turned a worker away"))?;
    check_cores(worker.cores)?;
    app.store.register(id, &worker, app.settings.lease).await?;
    app.active_cores.fetch_add(worker.cores.into(), Relaxed);
    tracing::info!(worker = %id, name = ?worker.name, cores = worker.cores, "worker registered");
    let lease_seconds = app.settings.lease.as_secs_f64();
    Ok(Json(Registered {
        lease_seconds,
        heartbeat_seconds: lease_seconds / 4.0,
    }))
}

/// Sign a worker off, and free its leases.
#[utoipa::path(delete, path = "/v1/workers/{id}", params(("id" = WorkerId, Path)), responses(
    (status = 204, description = "It holds nothing now."),
))]
pub(super) async fn sign_off(
    State(app): State<App>,
    Path(id): Path<WorkerId>,
) -> Result<StatusCode, ApiError> {
    app.store.sign_off(id).await?;
    tracing::info!(worker = %id, "worker signed off");
    Ok(StatusCode::NO_CONTENT)
}

/// Lease a batch of configurations.
#[utoipa::path(post, path = "/v1/workers/{id}/leases", params(("id" = WorkerId, Path)),
    request_body = LeaseRequest,
    responses(
        (status = 200, description = "A lease, or null.", body = LeaseReply),
        (status = 404, description = "The worker must register."),
        (status = 409, description = "The worker's physics or packer is of another version."),
    ),
)]
pub(super) async fn take_lease(
    State(app): State<App>,
    Path(id): Path<WorkerId>,
    Body(request): Body<LeaseRequest>,
) -> Result<Json<LeaseReply>, ApiError> {
    check_cores(request.cores)?;
    let leasing = app.store.begin_leasing(id).await?;
    let leasing = leasing.ok_or_else(|| unregistered(id))?;
    // The coordinator may have been upgraded since the worker registered.
    check_versions(
        leasing.worker.physics_version,
        leasing.worker.packer_version,
    )?;
    let lease = scheduler::lease(&app, leasing, &request).await?;
    Ok(Json(LeaseReply { lease }))
}

/// Renew a worker's leases.
#[utoipa::path(post, path = "/v1/workers/{id}/heartbeat", params(("id" = WorkerId, Path)),
    request_body = Heartbeat,
    responses(
        (status = 200, description = "The leases that were not renewed.", body = HeartbeatReply),
        (status = 404, description = "The worker must register."),
    ),
)]
pub(super) async fn heartbeat(
    State(app): State<App>,
    Path(id): Path<WorkerId>,
    Body(heartbeat): Body<Heartbeat>,
) -> Result<Json<HeartbeatReply>, ApiError> {
    let revoked = app.store.heartbeat(id, &heartbeat.leases).await?;
    let revoked = revoked.ok_or_else(|| unregistered(id))?;
    Ok(Json(HeartbeatReply { revoked }))
}

/// Post samples. They count if they are the first to arrive, even after the lease has ended.
#[utoipa::path(post, path = "/v1/leases/{token}/samples", params(("token" = LeaseToken, Path)),
    request_body = SamplePost,
    responses(
        (status = 200, description = "They are on disk, or not needed.", body = Receipt),
        (status = 409, description = "They are of another physics version."),
        (status = 422, description = "One is malformed, and none was stored."),
    ),
)]
pub(super) async fn post_samples(
    State(app): State<App>,
    Path(token): Path<LeaseToken>,
    Body(post): Body<SamplePost, MAX_POST_BYTES>,
) -> Result<Json<Receipt>, ApiError> {
    let stored = intake::receive(&app, token, post).await?;
    Ok(Json(Receipt { stored }))
}

/// Report that a configuration failed.
#[utoipa::path(post, path = "/v1/leases/{token}/failures", params(("token" = LeaseToken, Path)),
    request_body = Failure,
    responses((status = 204, description = "It is noted, if the lease still held it.")),
)]
pub(super) async fn report_failure(
    State(app): State<App>,
    Path(token): Path<LeaseToken>,
    Body(failure): Body<Failure>,
) -> Result<StatusCode, ApiError> {
    app.store.record_failure(token, &failure).await?;
    app.counters.failures_reported.fetch_add(1, Relaxed);
    app.fold_due.notify_one();
    Ok(StatusCode::NO_CONTENT)
}

/// Return what is unfinished of a lease.
#[utoipa::path(delete, path = "/v1/leases/{token}", params(("token" = LeaseToken, Path)), responses(
    (status = 204, description = "Others may lease it now."),
))]
pub(super) async fn return_lease(
    State(app): State<App>,
    Path(token): Path<LeaseToken>,
) -> Result<StatusCode, ApiError> {
    app.store.return_lease(token).await?;
    Ok(StatusCode::NO_CONTENT)
}
