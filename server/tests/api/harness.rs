//! A coordinator on a database of its own.

use std::net::SocketAddr;
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use reqwest::{Client, Method, RequestBuilder};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use sqlx::{AssertSqlSafe, Connection, Executor, PgConnection};
use stokesd_common::wire::{CampaignId, CampaignState, CampaignStatus, Problem};
use stokesd_server::{Access, Coordinator, PrivateDatabase, Settings};
use tempfile::TempDir;
use tokio::net::TcpListener;
use tokio::task::JoinHandle;

/// An empty database, on a server that the tests running at the same time share.
#[derive(Clone)]
pub(crate) struct Database {
    pub url: String,
    _server: Arc<(PrivateDatabase, TempDir)>,
}

impl Database {
    pub(crate) async fn new() -> Self {
        static SHARED: Mutex<Weak<(PrivateDatabase, TempDir)>> = Mutex::new(Weak::new());
        let server = {
            let mut shared = SHARED.lock().unwrap();
            shared.upgrade().unwrap_or_else(|| {
                let folder = tempfile::tempdir().unwrap();
                let server = Arc::new((PrivateDatabase::start(folder.path()).unwrap(), folder));
                *shared = Arc::downgrade(&server);
                server
            })
        };
        let name = format!("test_{}", uuid::Uuid::new_v4().simple());
        let mut database = Self {
            url: server.0.url(),
            _server: server,
        };
        // Flushing the files of every test's database would take longer than the tests.
        database.execute("ALTER SYSTEM SET fsync = off").await;
        database.execute("SELECT pg_reload_conf()").await;
        database.execute(&format!("CREATE DATABASE {name}")).await;
        database.url = database
            .url
            .replacen("///postgres", &format!("///{name}"), 1);
        database
    }

    pub(crate) async fn execute(&self, sql: &str) {
        let mut connection = PgConnection::connect(&self.url).await.unwrap();
        connection.execute(AssertSqlSafe(sql)).await.unwrap();
    }

    /// Counts the rows of `source`: a table, with any condition.
    pub(crate) async fn count(&self, source: &str) -> i64 {
        let mut connection = PgConnection::connect(&self.url).await.unwrap();
        let query = sqlx::query_scalar(AssertSqlSafe(format!("SELECT count(*) FROM {source}")));
        query.fetch_one(&mut connection).await.unwrap()
    }
}

pub(crate) struct Server {
    pub address: SocketAddr,
    pub coordinator: Coordinator,
    pub database: Database,
    http: Client,
    task: JoinHandle<()>,
}

/// So long that nothing expires unless a test makes it.
pub(crate) fn settings() -> Settings {
    Settings {
        lease: Duration::from_secs(3600),
        patience: Duration::from_secs(3600),
    }
}

pub(crate) fn client() -> reqwest::ClientBuilder {
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, but is quick to build"
    )]
    let _ = rustls::crypto::ring::default_provider().install_default();
    Client::builder().no_proxy().tls_certs_only([])
}

impl Server {
    pub(crate) async fn start() -> Self {
        Self::on(Database::new().await, settings(), Access::default()).await
    }

    pub(crate) async fn on(database: Database, settings: Settings, access: Access) -> Self {
        let coordinator = Coordinator::connect(&database.url, settings).await.unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (address, serving) = (listener.local_addr().unwrap(), coordinator.clone());
        let serve = async move {
            serving
                .serve(listener, access, std::future::pending())
                .await
                .unwrap()
        };
        Self {
            address,
            coordinator,
            database,
            http: client().build().unwrap(),
            task: tokio::spawn(serve),
        }
    }

    pub(crate) fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http
            .request(method, format!("http://{}{path}", self.address))
    }

    pub(crate) fn post(&self, path: &str) -> RequestBuilder {
        self.request(Method::POST, path)
    }

    pub(crate) async fn get<T: DeserializeOwned>(&self, path: &str) -> T {
        accepted(self.request(Method::GET, path)).await
    }

    /// Submits a small bidisperse campaign, with these keys added or replaced.
    pub(crate) async fn submit(&self, keys: Value) -> CampaignId {
        let status: CampaignStatus =
            accepted(self.post("/v1/campaigns").json(&campaign(keys))).await;
        status.summary.id
    }

    pub(crate) async fn status(&self, id: CampaignId) -> CampaignStatus {
        self.get(&format!("/v1/campaigns/{id}")).await
    }

    pub(crate) async fn steer(&self, id: CampaignId, action: &str) -> CampaignState {
        let status: CampaignStatus =
            accepted(self.post(&format!("/v1/campaigns/{id}/{action}"))).await;
        status.summary.state
    }

    pub(crate) async fn delete(&self, path: &str) {
        assert_eq!(status_of(self.request(Method::DELETE, path)).await, 204);
    }

    /// The points of a campaign's results.
    pub(crate) async fn points(&self, id: CampaignId) -> Value {
        self.get::<Value>(&format!("/v1/campaigns/{id}/results"))
            .await["points"]
            .take()
    }

    /// Waits for a campaign to reach a state, and checks the invariants.
    pub(crate) async fn reaches(&self, id: CampaignId, state: CampaignState) -> CampaignStatus {
        eventually(async || self.status(id).await.summary.state == state).await;
        self.assert_sound().await;
        self.status(id).await
    }

    pub(crate) async fn assert_sound(&self) {
        assert_eq!(self.coordinator.check_invariants().await.unwrap(), [""; 0]);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.task.abort();
    }
}

pub(crate) fn campaign(keys: Value) -> Value {
    let mut campaign = json!({"lambda": 2, "phi": 0.2, "particles": 20, "configurations": 12});
    campaign
        .as_object_mut()
        .unwrap()
        .extend(keys.as_object().unwrap().clone());
    campaign
}

pub(crate) async fn accepted<T: DeserializeOwned>(request: RequestBuilder) -> T {
    let response = request.send().await.unwrap();
    let (status, text) = (response.status(), response.text().await.unwrap());
    assert!(status.is_success(), "{status}: {text}");
    serde_json::from_str(&text).unwrap()
}

pub(crate) async fn refused(request: RequestBuilder, status: u16) -> Problem {
    let response = request.send().await.unwrap();
    assert_eq!(
        response.status(),
        status,
        "{}",
        response.text().await.unwrap()
    );
    assert_eq!(
        response.headers()["content-type"],
        "application/problem+json"
    );
    let problem: Problem = response.json().await.unwrap();
    assert_eq!(problem.status, status);
    problem
}

pub(crate) async fn status_of(request: RequestBuilder) -> u16 {
    request.send().await.unwrap().status().as_u16()
}

pub(crate) async fn eventually(mut condition: impl AsyncFnMut() -> bool) {
    let started = Instant::now();
    while !condition().await {
        assert!(
            started.elapsed() < Duration::from_secs(90),
            "waited in vain"
        );
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
}
