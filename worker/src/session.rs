//! A worker's side of the protocol: three loops between the queue and the coordinator.

use std::convert::Infallible;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use reqwest::{Method, RequestBuilder};
use stokesd_common::wire::{
    Failure, FailureKind, Heartbeat, HeartbeatReply, LeaseReply, LeaseRequest, LeaseToken,
    NumberedSample, Registered, Registration, SamplePost,
};
use stokesd_physics::PHYSICS_VERSION;
use tokio::time::{sleep, timeout};

use crate::queue::{Finished, Queue};
use crate::{Backoff, Client, ClientError, WorkerOptions};

const POST_INTERVAL: Duration = Duration::from_secs(1);
/// About a megabyte of JSON, which even a slow link carries before the request times out.
const NUMBERS_PER_POST: usize = 50_000;
const DEMAND_INTERVAL: Duration = Duration::from_millis(200);
const IDLE_INTERVAL: Duration = Duration::from_secs(2);
const CALL_TIMEOUT: Duration = Duration::from_secs(30);

type Result<T> = std::result::Result<T, ClientError>;

pub(crate) struct Session {
    client: Client,
    queue: Arc<Queue>,
    options: WorkerOptions,
    registration: Registration,
    deadline: Option<Instant>,
    heartbeat_interval: Mutex<Duration>,
    in_outage: AtomicBool,
    posted: AtomicU64,
}

impl Session {
    pub(crate) fn new(
        client: Client,
        queue: Arc<Queue>,
        options: WorkerOptions,
        registration: Registration,
        deadline: Option<Instant>,
    ) -> Self {
        Self {
            client,
            queue,
            options,
            registration,
            deadline,
            heartbeat_interval: Mutex::new(Duration::from_secs(10)),
            in_outage: AtomicBool::new(false),
            posted: AtomicU64::new(0),
        }
    }

    /// How many samples the coordinator has acknowledged.
    pub(crate) fn posted(&self) -> u64 {
        self.posted.load(Relaxed)
    }

    /// The first contact. It waits for a coordinator that is down, but not for a wrong setting.
    pub(crate) async fn join(&self) -> Result<()> {
        let start = Instant::now();
        // A worker that may exit should not spend its allocation on a mistyped address.
        let patience = self
            .options
            .exit_when_idle
            .map(|idle| idle.max(Duration::from_secs(60)));
        let is_final = |error: &ClientError| {
            !error.is_transient() || patience.is_some_and(|limit| start.elapsed() > limit)
        };
        self.persist(is_final, || self.register()).await
    }

    /// Keeps the queue supplied. Returns once the worker has been idle for as long as it may.
    pub(crate) async fn fetch(&self) -> Result<()> {
        let mut pauses = Backoff::up_to(IDLE_INTERVAL);
        let mut idle_since = None;
        loop {
            let Some(demand) = self.queue.demand() else {
                let _ = timeout(DEMAND_INTERVAL, self.queue.hungry.notified()).await;
                continue;
            };
            let (cores, idle) = (demand.cores as u32, demand.idle);
            let request = LeaseRequest {
                cores,
                idle,
                campaign: self.options.campaign,
            };
            let ask = || async {
                let request = self.about_me(Method::POST, "/leases").json(&request);
                self.while_registered::<LeaseReply>(request).await
            };
            let mut has_waited_enough = || {
                let limit = self
                    .options
                    .exit_when_idle
                    .filter(|_| *self.queue.empty.borrow());
                limit.is_some_and(|limit| {
                    idle_since.get_or_insert_with(Instant::now).elapsed() >= limit
                })
            };
            // A coordinator that has gone has no work either.
            let reply = self.persist(|error| is_refusal(error) || has_waited_enough(), ask);
            let lease = match reply.await {
                Ok(reply) => reply.lease,
                Err(error) if is_refusal(&error) => return Err(error),
                Err(error) => {
                    tracing::warn!("{error}; there is nothing to post, so not waiting for it");
                    return Ok(());
                }
            };
            if let Some(lease) = lease {
                tracing::debug!(configurations = lease.indices.len(), "leased a batch");
                self.queue.add(lease);
                (pauses, idle_since) = (Backoff::up_to(IDLE_INTERVAL), None);
                continue;
            }
            if has_waited_enough() {
                return Ok(());
            }
            tokio::select! {
                () = pauses.pause() => {}
                () = self.queue.hungry.notified() => {}
            }
        }
    }

    /// Renews the leases at a fixed pace, whatever else is going on.
    pub(crate) async fn beat(&self) -> Result<Infallible> {
        loop {
            let interval = self.heartbeat_interval();
            let beat = async {
                let body = Heartbeat {
                    leases: self.queue.held(),
                };
                let request = self.about_me(Method::POST, "/heartbeat").json(&body);
                // A beat that hangs must leave time for another before the leases expire.
                match self
                    .while_registered::<HeartbeatReply>(request.timeout(interval))
                    .await
                {
                    Ok(reply) => {
                        self.note_contact();
                        self.queue.revoke(&reply.revoked);
                    }
                    Err(error) if is_refusal(&error) => return Err(error),
                    Err(error) => self.note_outage(&error),
                }
                Ok(())
            };
            tokio::join!(beat, sleep(interval)).0?;
        }
    }

    /// Posts samples in groups, and at once when a lease is complete.
    pub(crate) async fn post(&self) -> Result<Infallible> {
        loop {
            let _ = timeout(POST_INTERVAL, self.queue.postable.notified()).await;
            self.flush().await?;
        }
    }

    /// Posts what is finished, and returns every lease.
    pub(crate) async fn leave(&self) -> Result<()> {
        self.flush().await?;
        let sign_off = || self.client.send(self.about_me(Method::DELETE, ""));
        self.persist(is_refusal, sign_off).await.map(drop)
    }

    async fn flush(&self) -> Result<()> {
        let mut finished = self.queue.finished();
        finished.sort_by_key(|item| item.lease.token.0);
        for of_one_lease in finished.chunk_by(|a, b| a.lease.token == b.lease.token) {
            for group in of_one_lease.chunks(outcomes_per_post(of_one_lease)) {
                self.deliver(group).await?;
                self.queue.acknowledge(group);
            }
        }
        Ok(())
    }

    /// Reports the outcomes of one lease. A refused post is split to find the sample at fault.
    async fn deliver(&self, group: &[Arc<Finished>]) -> Result<()> {
        let token = group[0].lease.token;
        for failure in group.iter().filter_map(|item| item.outcome.as_ref().err()) {
            self.report(token, failure).await?;
        }
        let samples = group.iter().filter_map(|item| item.outcome.clone().ok());
        let mut parts: Vec<Vec<_>> = vec![samples.collect()];
        while let Some(samples) = parts.pop().filter(|samples| !samples.is_empty()) {
            let mut body = SamplePost {
                physics_version: PHYSICS_VERSION,
                samples,
            };
            match self.post_to_lease(token, "samples", &body).await {
                Ok(()) => drop(self.posted.fetch_add(body.samples.len() as u64, Relaxed)),
                Err(error) if !matches!(error.status(), Some(400 | 413 | 422)) => {
                    return Err(error);
                }
                Err(_) if body.samples.len() > 1 => {
                    let upper_half = body.samples.split_off(body.samples.len() / 2);
                    parts.extend([upper_half, body.samples]);
                }
                Err(error) => {
                    let (index, kind) = (body.samples[0].index, FailureKind::Solve);
                    let reason = format!("the coordinator refused its sample: {error}");
                    self.report(
                        token,
                        &Failure {
                            index,
                            kind,
                            reason,
                        },
                    )
                    .await?;
                }
            }
        }
        Ok(())
    }

    async fn report(&self, token: LeaseToken, failure: &Failure) -> Result<()> {
        tracing::info!("configuration {} failed: {}", failure.index, failure.reason);
        self.post_to_lease(token, "failures", failure).await
    }

    async fn post_to_lease(
        &self,
        token: LeaseToken,
        route: &str,
        body: &impl serde::Serialize,
    ) -> Result<()> {
        let path = format!("/v1/leases/{token}/{route}");
        let post = || async {
            let response = self
                .client
                .send(self.client.request(Method::POST, &path).json(body));
            // The status is the acknowledgement. Reading on lets the connection be used again.
            let _ = response.await?.bytes().await;
            Ok(())
        };
        self.persist(is_refusal, post).await
    }

    async fn register(&self) -> Result<()> {
        let time_left = self
            .deadline
            .map(|end| end.saturating_duration_since(Instant::now()));
        let seconds_left = time_left.map(|time| time.as_secs_f64());
        let body = Registration {
            seconds_left,
            ..self.registration.clone()
        };
        let terms: Registered = self
            .client
            .json(self.about_me(Method::PUT, "").json(&body))
            .await?;
        let interval = Duration::from_secs_f64(terms.heartbeat_seconds.clamp(0.05, 3600.0));
        *self
            .heartbeat_interval
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = interval;
        Ok(())
    }

    /// A coordinator that has forgotten this worker, as after a restore, is told of it again. The
    /// call still fails, to be repeated.
    async fn while_registered<T: serde::de::DeserializeOwned>(
        &self,
        request: RequestBuilder,
    ) -> Result<T> {
        let reply = self.client.json(request).await;
        if reply
            .as_ref()
            .is_err_and(|error| error.status() == Some(404))
        {
            self.register().await?;
        }
        reply
    }

    fn about_me(&self, method: Method, route: &str) -> RequestBuilder {
        let path = format!("/v1/workers/{}{route}", self.options.id);
        self.client.request(method, &path).timeout(CALL_TIMEOUT)
    }

    fn heartbeat_interval(&self) -> Duration {
        *self
            .heartbeat_interval
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Repeats a call until it succeeds or its error is final.
    async fn persist<T, Call: Future<Output = Result<T>>>(
        &self,
        mut is_final: impl FnMut(&ClientError) -> bool,
        call: impl Fn() -> Call,
    ) -> Result<T> {
        let mut pauses = Backoff::up_to(self.heartbeat_interval());
        loop {
            match call().await {
                Ok(value) => {
                    self.note_contact();
                    return Ok(value);
                }
                Err(error) if is_final(&error) => return Err(error),
                Err(error) => self.note_outage(&error),
            }
            pauses.pause().await;
        }
    }

    fn note_outage(&self, error: &ClientError) {
        if !self.in_outage.swap(true, Relaxed) {
            tracing::warn!("{error}; keeping finished samples and trying again");
        }
    }

    fn note_contact(&self) {
        if self.in_outage.swap(false, Relaxed) {
            tracing::info!("the coordinator answers again");
        }
    }
}

fn outcomes_per_post(of_one_lease: &[Arc<Finished>]) -> usize {
    let first = of_one_lease
        .iter()
        .find_map(|item| item.outcome.as_ref().ok());
    let numbers = first.map_or(0, |NumberedSample { sample, .. }| {
        let curves = [
            &sample.hydrodynamic_function,
            &sample.hydrodynamic_function_error,
            &sample.structure_factor,
            &sample.radial_distribution,
        ];
        // The properties come with two lower orders and their probe errors.
        4 * sample.properties.values().count()
            + curves.into_iter().flatten().map(Vec::len).sum::<usize>()
    });
    NUMBERS_PER_POST.div_ceil(numbers.max(1))
}

/// Once a worker has joined, only a definite no ends a call. A proxy in front of a restarting
/// coordinator may answer anything else, and a lapsed certificate may be renewed.
fn is_refusal(error: &ClientError) -> bool {
    match error {
        ClientError::Refused(problem) => problem.status != 404 && !error.is_transient(),
        _ => error.status() == Some(413),
    }
}
