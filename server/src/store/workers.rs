//! The register of workers.

use std::time::Duration;

use stokesd_common::wire::{Registration, WorkerId, WorkerStatus};
use uuid::Uuid;

use super::error::Result;
use super::pools::Store;
use super::sql::signed;

/// Active workers with the same amount of memory and the same features.
#[derive(Debug, Clone, sqlx_macros::FromRow)]
struct Group {
    features: Vec<String>,
    memory_bytes: i64,
    workers: i64,
    cores: i64,
    /// Of all their cores together.
    speed: f64,
    /// Of the one with the most wall time left.
    flops_left: f64,
}

/// The active workers, in sum.
#[derive(Debug, Default)]
pub(crate) struct Fleet(Vec<Group>);

impl Fleet {
    /// Those that offer all of these features.
    pub(crate) fn offering(&self, features: &[String]) -> Self {
        let offers = |group: &&Group| features.iter().all(|name| group.features.contains(name));
        Self(self.0.iter().filter(offers).cloned().collect())
    }

    pub(crate) fn workers(&self) -> u64 {
        self.0.iter().map(|group| group.workers as u64).sum()
    }

    pub(crate) fn cores(&self) -> u64 {
        self.0.iter().map(|group| group.cores as u64).sum()
    }

    /// The mean flops per second of a core.
    pub(crate) fn core_speed(&self) -> Option<f64> {
        let speed: f64 = self.0.iter().map(|group| group.speed).sum();
        (!self.0.is_empty()).then(|| speed / self.cores() as f64)
    }

    pub(crate) fn most_memory(&self) -> Option<i64> {
        self.0.iter().map(|group| group.memory_bytes).max()
    }

    /// Whether some worker has both the memory and the wall time for one configuration.
    pub(crate) fn fits(&self, memory_bytes: i64, flops: f64) -> bool {
        let fits = |group: &Group| group.memory_bytes >= memory_bytes && group.flops_left >= flops;
        self.0.iter().any(fits)
    }
}

#[derive(sqlx_macros::FromRow)]
struct WorkerRow {
    id: Uuid,
    number: i64,
    name: String,
    version: String,
    active: bool,
    cores: i64,
    memory_bytes: i64,
    seconds_left: Option<f64>,
    blas_library: String,
    blas_kernels: String,
    gflops: f64,
    expected_gflops: f64,
    features: Vec<String>,
    leased: i64,
    completed: i64,
    seconds_since_contact: f64,
}

impl From<WorkerRow> for WorkerStatus {
    fn from(row: WorkerRow) -> Self {
        Self {
            id: WorkerId(row.id),
            name: row.name,
            version: row.version,
            active: row.active,
            cores: row.cores as u64,
            memory_bytes: row.memory_bytes as u64,
            seconds_left: row.seconds_left.map(|seconds| seconds.max(0.0)),
            blas_library: row.blas_library,
            blas_kernels: row.blas_kernels,
            gflops: row.gflops,
            expected_gflops: row.expected_gflops,
            features: row.features,
            leased: row.leased as u64,
            completed: row.completed as u64,
            seconds_since_contact: row.seconds_since_contact.max(0.0),
        }
    }
}

impl Store {
    /// Records a worker, and frees whatever an earlier process held under its id.
    pub(crate) async fn register(
        &self,
        id: WorkerId,
        worker: &Registration,
        lease: Duration,
    ) -> Result<()> {
        const TEN_YEARS: f64 = 3e8;
        sqlx::query(
            "INSERT INTO workers (id, name, version, physics_version, packer_version, cores,
                 memory_bytes, deadline, blas_library, blas_kernels, gflops, expected_gflops, speed,
                 lease_length, features)
             VALUES ($1, $2, $3, $4, $5, $6, $7, now() + make_interval(secs => $8), $9, $10, $11,
                 $12, $11 * 1e9, make_interval(secs => $13), $14)
             ON CONFLICT (id) DO UPDATE SET name = $2, version = $3, physics_version = $4,
                 packer_version = $5, cores = $6, memory_bytes = $7, deadline = excluded.deadline,
                 blas_library = $9, blas_kernels = $10, gflops = $11, expected_gflops = $12,
                 speed = excluded.speed, lease_length = excluded.lease_length, signed_off = false,
                 seen_at = now(), features = $14",
        )
        .bind(id.0)
        .bind(self.printable(&worker.name, 200))
        .bind(self.printable(&worker.version, 50))
        .bind(signed(worker.physics_version))
        .bind(signed(worker.packer_version))
        .bind(signed(worker.cores))
        .bind(signed(worker.memory_bytes))
        .bind(
            worker
                .seconds_left
                .map(|seconds| seconds.clamp(0.0, TEN_YEARS)),
        )
        .bind(self.printable(&worker.blas_library, 200))
        .bind(self.printable(&worker.blas_kernels, 200))
        .bind(worker.gflops.clamp(1e-3, 1e6))
        .bind(worker.expected_gflops)
        .bind(lease.as_secs_f64())
        .bind(Vec::from_iter(
            worker
                .features
                .iter()
                .take(100)
                .map(|name| self.printable(name, 50)),
        ))
        .execute(&self.work)
        .await?;
        self.return_leases_of(id).await
    }

    pub(crate) async fn sign_off(&self, id: WorkerId) -> Result<()> {
        sqlx::query("UPDATE workers SET signed_off = true, seen_at = now() WHERE id = $1")
            .bind(id.0)
            .execute(&self.work)
            .await?;
        self.return_leases_of(id).await
    }

    pub(crate) async fn fleet(&self) -> Result<Fleet> {
        let groups = sqlx::query_as(
            "SELECT features, memory_bytes, count(*) AS workers, sum(cores)::bigint AS cores,
                    sum(cores * speed) AS speed, max(flops_left) AS flops_left
             FROM worker_capacity WHERE active GROUP BY memory_bytes, features",
        );
        Ok(Fleet(groups.fetch_all(&self.clients).await?))
    }

    /// Up to `limit` workers numbered below `before`, newest first, each with its number.
    pub(crate) async fn workers(
        &self,
        before: i64,
        limit: u64,
    ) -> Result<Vec<(i64, WorkerStatus)>> {
        let rows: Vec<WorkerRow> = sqlx::query_as(
            "SELECT w.id, number, name, version, active, w.cores, w.memory_bytes, blas_library,
                    blas_kernels, gflops, expected_gflops, w.features, completed,
                    extract(epoch FROM deadline - now())::float8 AS seconds_left,
                    extract(epoch FROM now() - seen_at)::float8 AS seconds_since_contact,
                    (SELECT count(*) FROM leases l
                     JOIN tasks t ON t.recipe_id = l.recipe_id AND t.index = ANY(l.indices)
                     WHERE l.worker_id = w.id AND l.live) AS leased
             FROM workers w JOIN worker_capacity USING (id)
             WHERE number < $1 ORDER BY number DESC LIMIT $2",
        )
        .bind(before)
        .bind(signed(limit))
        .fetch_all(&self.clients)
        .await?;
        Ok(rows
            .into_iter()
            .map(|row| (row.number, row.into()))
            .collect())
    }
}
