//! A worker's life: check the node, join, work, leave.

use std::sync::Arc;
use std::time::{Duration, Instant};

use stokesd_common::wire::{Feature, Registration};
use stokesd_physics::{
    LapackReport, PACKER_VERSION, PHYSICS_VERSION, SolveError, blas_bottleneck, check_lapack,
    set_blas_threads,
};
use tokio::sync::watch;
use tokio::time::timeout;

use crate::options::WorkerOptions;
use crate::queue::Queue;
use crate::resources::worker_name;
use crate::session::Session;
use crate::{Client, ClientError, Resources, job};

/// Slurm and Kubernetes both allow 30 s between SIGTERM and SIGKILL by default.
const TIME_TO_LEAVE: Duration = Duration::from_secs(20);
/// Below this share of the processor's speed, the BLAS is not the right one.
const SLOW_BLAS: f64 = 0.3;

/// Why a worker stopped early.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WorkerError {
    #[error("refusing to work, since LAPACK failed its check on this node: {0}")]
    Lapack(#[from] SolveError),
    #[error("cannot start a job thread: {0}; lower --jobs")]
    Thread(#[from] std::io::Error),
    #[error(transparent)]
    Coordinator(#[from] ClientError),
    #[error(
        "stopped with {0} finished configurations that the coordinator did not receive in time; \
         they will be computed again"
    )]
    Undelivered(usize),
}

/// Makes this process's BLAS single-threaded for so many jobs, and checks its numbers and its speed.
pub fn prepare_lapack(jobs: usize, warn: impl Fn(&str)) -> Result<LapackReport, SolveError> {
    set_blas_threads(1);
    let lapack = check_lapack()?;
    if lapack.gflops < SLOW_BLAS * lapack.expected_gflops {
        warn(&format!(
            "{} with {} kernels reaches {:.1} GFLOP/s, where this processor should reach about \
             {:.0}. Unless the node is busy, install a newer OpenBLAS or check OPENBLAS_CORETYPE",
            lapack.library, lapack.kernels, lapack.gflops, lapack.expected_gflops,
        ));
    }
    if let Some(bottleneck) = blas_bottleneck(jobs) {
        warn(&bottleneck);
    }
    Ok(lapack)
}

/// A node that has passed its checks.
pub struct Worker {
    queue: Arc<Queue>,
    registration: Registration,
    deadline: Option<Instant>,
}

impl Worker {
    /// Makes this process's BLAS single-threaded and checks it, which blocks for a moment.
    pub fn prepare(resources: Resources) -> Result<Self, WorkerError> {
        let deadline = resources
            .wall_time
            .and_then(|time| Instant::now().checked_add(time - TIME_TO_LEAVE.min(time / 20)));
        let lapack = prepare_lapack(resources.cores, |warning| tracing::warn!("{warning}"))?;
        let registration = Registration {
            name: worker_name(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            physics_version: PHYSICS_VERSION,
            packer_version: PACKER_VERSION,
            cores: resources.cores as u32,
            memory_bytes: resources.memory_bytes,
            seconds_left: None,
            blas_library: lapack.library,
            blas_kernels: lapack.kernels,
            gflops: lapack.gflops,
            expected_gflops: lapack.expected_gflops,
            features: Feature::offered(),
        };
        tracing::info!(
            cores = resources.cores,
            memory_mb = resources.memory_bytes / 1_000_000,
            wall_seconds = resources.wall_time.map(|time| time.as_secs()),
            blas = registration.blas_library,
            kernels = registration.blas_kernels,
            gflops = registration.gflops.round(),
            "this node is ready",
        );
        let queue = Arc::new(Queue::new(resources.cores, resources.memory_bytes));
        Ok(Self {
            queue,
            registration,
            deadline,
        })
    }

    /// True whenever the worker holds no work.
    pub fn idle(&self) -> watch::Receiver<bool> {
        self.queue.empty.subscribe()
    }

    /// Works until `stop` resolves, the wall time ends, or it has been idle for long enough. Then
    /// it posts what is finished and returns the rest. Solves under way are left to their threads.
    pub async fn run(
        self,
        client: Client,
        options: WorkerOptions,
        stop: impl Future<Output = ()>,
    ) -> Result<(), WorkerError> {
        let Self {
            queue,
            registration,
            deadline,
        } = self;
        for thread in 0..registration.cores as usize {
            let shared = queue.clone();
            let builder = std::thread::Builder::new().name(format!("job-{thread}"));
            let started = builder
                .stack_size(8 << 20)
                .spawn(move || job::work(&shared, thread));
            started.inspect_err(|_| queue.close())?;
        }
        let (id, server) = (options.id, client.server().to_owned());
        let session = Session::new(client, queue.clone(), options, registration, deadline);
        let mut has_joined = false;
        let work = async {
            session.join().await?;
            has_joined = true;
            tracing::info!(%id, server, "joined the coordinator");
            tokio::select! {
                idle = session.fetch() => idle,
                Err(error) = session.beat() => Err(error),
                Err(error) = session.post() => Err(error),
            }
        };
        let ending = tokio::select! {
            idle = work => idle.map(|()| "there is no work"),
            () = stop => Ok("it was asked to"),
            () = until(deadline) => Ok("its wall time is ending"),
        };
        queue.close();
        if let Ok(reason) = ending {
            tracing::info!("the worker is stopping, as {reason}");
        }
        if has_joined {
            // With no sample at stake, the leases can be left to expire.
            let patience = if queue.finished().is_empty() {
                TIME_TO_LEAVE / 4
            } else {
                TIME_TO_LEAVE
            };
            let farewell = timeout(patience, session.leave()).await;
            ending?;
            match (farewell, queue.finished().len()) {
                (Ok(left), _) => left?,
                (Err(_), 0) => tracing::warn!("could not sign off; the leases will expire instead"),
                (Err(_), count) => return Err(WorkerError::Undelivered(count)),
            }
            tracing::info!(samples = session.posted(), "the worker has stopped");
            return Ok(());
        }
        Ok(ending.map(drop)?)
    }
}

async fn until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => tokio::time::sleep_until(deadline.into()).await,
        None => std::future::pending().await,
    }
}
