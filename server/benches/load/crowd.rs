//! Simulated workers. Each has its own connections, and posts every sample by itself.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use reqwest::{Client, RequestBuilder};
use rustix::process::{Resource, getrlimit, setrlimit};
use serde::de::DeserializeOwned;
use serde_json::json;
use stokesd_common::wire::{HeartbeatReply, LeaseReply, LeaseToken, Receipt, Registered, WorkerId};
use stokesd_physics::PHYSICS_VERSION;
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, sleep_until};

use crate::synthetic::registration;

pub(crate) const WORKERS: u32 = 1000;
/// Together they give about the required rate at N = 800.
const CORES: u32 = 4;
/// What a configuration is said to take, which makes a batch one configuration for each core.
const SECONDS_EACH: f64 = 7.0;

pub(crate) fn client() -> Client {
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, but is quick to build"
    )]
    let _ = rustls::crypto::ring::default_provider().install_default();
    Client::builder()
        .no_proxy()
        .tls_certs_only([])
        .build()
        .unwrap()
}

#[derive(Default)]
pub(crate) struct Crowd {
    server: String,
    sample: String,
    /// Samples per second from all workers together; `None` for as many as they can post.
    rate: Mutex<Option<f64>>,
    stored: AtomicU64,
    retries: AtomicU64,
    stopping: AtomicBool,
    workers: Mutex<JoinSet<()>>,
}

impl Crowd {
    pub(crate) fn start(server: &str, sample: String, rate: Option<f64>) -> Arc<Self> {
        let mut files = getrlimit(Resource::Nofile);
        files.current = files.maximum;
        setrlimit(Resource::Nofile, files).unwrap();
        let crowd = Arc::new(Self {
            server: server.to_owned(),
            sample,
            rate: Mutex::new(rate),
            ..Self::default()
        });
        for number in 0..WORKERS {
            crowd
                .workers
                .lock()
                .unwrap()
                .spawn(crowd.clone().worker(number));
        }
        crowd
    }

    pub(crate) fn pace(&self, rate: Option<f64>) {
        *self.rate.lock().unwrap() = rate;
    }

    pub(crate) fn stored(&self) -> u64 {
        self.stored.load(Relaxed)
    }

    pub(crate) fn retries(&self) -> u64 {
        self.retries.load(Relaxed)
    }

    /// Waits for the posts in flight, and returns how many samples were stored.
    pub(crate) async fn stop(&self) -> u64 {
        self.stopping.store(true, Relaxed);
        let workers = std::mem::take(&mut *self.workers.lock().unwrap());
        workers.join_all().await;
        self.stored()
    }

    /// The time between one worker's samples.
    fn period(&self) -> Duration {
        let rate = *self.rate.lock().unwrap();
        Duration::from_secs_f64(rate.map_or(0.0, |rate| f64::from(WORKERS) / rate))
    }

    async fn worker(self: Arc<Self>, number: u32) {
        sleep(self.period() * CORES * number / WORKERS).await;
        let (http, held) = (client(), Mutex::new(None));
        let url = format!("{}/v1/workers/{}", self.server, WorkerId::random());
        let terms: Registered = self.send(http.put(&url).json(&registration(CORES))).await;
        let heartbeats = async {
            loop {
                sleep(Duration::from_secs_f64(terms.heartbeat_seconds)).await;
                let leases = json!({"leases": held.lock().unwrap().as_slice()});
                let heartbeat = http.post(format!("{url}/heartbeat")).json(&leases);
                self.send::<HeartbeatReply>(heartbeat).await;
            }
        };
        tokio::select! {
            () = self.work(&http, &url, &held) => {}
            () = heartbeats => {}
        }
    }

    async fn work(&self, http: &Client, url: &str, held: &Mutex<Option<LeaseToken>>) {
        let mut due = Instant::now();
        loop {
            let request = json!({"cores": CORES, "idle": true});
            let reply: LeaseReply = self
                .send(http.post(format!("{url}/leases")).json(&request))
                .await;
            let lease = reply.lease.expect("there is always work");
            *held.lock().unwrap() = Some(lease.token);
            for index in lease.indices {
                // A worker that was kept waiting does not catch up, as a real one could not.
                due = Instant::now().max(due + self.period());
                sleep_until(due).await;
                if self.stopping.load(Relaxed) {
                    return;
                }
                let body = format!(
                    r#"{{"physics_version":{PHYSICS_VERSION},"samples":[{{"index":{index},"seconds":{SECONDS_EACH},"sample":{}}}]}}"#,
                    self.sample
                );
                let post = http.post(format!("{}/v1/leases/{}/samples", self.server, lease.token));
                let receipt: Receipt = self
                    .send(post.header("Content-Type", "application/json").body(body))
                    .await;
                self.stored.fetch_add(receipt.stored, Relaxed);
            }
        }
    }

    /// Repeats a request as a worker would: after a broken connection, or a 503.
    async fn send<T: DeserializeOwned>(&self, request: RequestBuilder) -> T {
        for _ in 0..100 {
            if let Ok(response) = request.try_clone().unwrap().send().await
                && response.status() != 503
            {
                return response.error_for_status().unwrap().json().await.unwrap();
            }
            self.retries.fetch_add(1, Relaxed);
            sleep(Duration::from_millis(200)).await;
        }
        panic!("the coordinator does not answer");
    }
}
