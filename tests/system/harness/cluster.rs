//! A coordinator process on a PostgreSQL of its own.

use std::path::Path;
use std::process::Command;

use reqwest::Method;
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use stokesd_server::{Coordinator, PrivateDatabase, Settings};
use stokesd_worker::{Client, ClientError};
use tempfile::TempDir;

use super::{Process, stokesd, wait_for, wait_until};

pub(crate) struct Cluster {
    /// `http://127.0.0.1:PORT`. It changes when the coordinator restarts.
    pub url: String,
    pub coordinator: Process,
    serve_arguments: String,
    database: Option<PrivateDatabase>,
    folder: TempDir,
}

pub(super) fn block_on<T>(future: impl Future<Output = T>) -> T {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    runtime.unwrap().block_on(future)
}

fn serve(database_url: &str, arguments: &str) -> (Process, String) {
    let mut command = stokesd(&format!("serve --listen 127.0.0.1:0 {arguments}"));
    let mut process = Process::start(command.env("DATABASE_URL", database_url));
    let url = process.wait_for_log("listening on ");
    (process, url)
}

/// Signals the main process of the PostgreSQL in a data folder.
pub(crate) fn signal_database(folder: &Path, signal: Signal) {
    let pid_file = std::fs::read_to_string(folder.join("postgres/postmaster.pid")).unwrap();
    let pid = Pid::from_raw(pid_file.lines().next().unwrap().parse().unwrap());
    kill_process(pid.unwrap(), signal).unwrap();
}

impl Cluster {
    /// Starts `stokesd serve` with these extra arguments, and no workers.
    pub(crate) fn start(serve_arguments: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let database = PrivateDatabase::start(folder.path()).unwrap();
        let (coordinator, url) = serve(&database.url(), serve_arguments);
        let serve_arguments = serve_arguments.to_owned();
        Self {
            url,
            coordinator,
            serve_arguments,
            database: Some(database),
            folder,
        }
    }

    /// A temporary folder, for a test's files too.
    pub(crate) fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub(crate) fn database_url(&self) -> String {
        self.database.as_ref().unwrap().url()
    }

    /// A client command or a worker that talks to this coordinator.
    pub(crate) fn stokesd(&self, arguments: &str) -> Command {
        let mut command = stokesd(arguments);
        command
            .env("STOKESD_SERVER", &self.url)
            .current_dir(self.folder());
        command
    }

    /// A worker with one job.
    pub(crate) fn worker(&self) -> Process {
        Process::start(&mut self.stokesd("worker --jobs 1"))
    }

    /// A REST call, repeated while the database is away. An empty answer is null.
    pub(crate) fn call(&self, method: Method, path: &str, body: Option<&Value>) -> Value {
        let attempt = || async {
            let client = Client::new(&self.url, None, None)?;
            let mut request = client.request(method.clone(), path);
            if let Some(body) = body {
                request = request.json(body);
            }
            Ok::<_, ClientError>(client.send(request).await?.json().await.unwrap_or_default())
        };
        wait_for(path, || match block_on(attempt()) {
            Err(error) if error.status() == Some(503) => None,
            answer => Some(answer.unwrap()),
        })
    }

    pub(crate) fn get(&self, path: &str) -> Value {
        self.call(Method::GET, path, None)
    }

    /// Submits a campaign, and gives its id.
    pub(crate) fn submit(&self, campaign: &Value) -> String {
        let status = self.call(Method::POST, "/v1/campaigns", Some(campaign));
        status["id"].as_str().unwrap().to_owned()
    }

    pub(crate) fn status(&self, id: &str) -> Value {
        self.get(&format!("/v1/campaigns/{id}"))
    }

    pub(crate) fn completed(&self, id: &str) -> u64 {
        self.status(id)["completed"].as_u64().unwrap()
    }

    /// Whether the campaign is done. It must not have failed.
    pub(crate) fn is_done(&self, id: &str) -> bool {
        let status = self.status(id);
        assert_ne!(status["state"], "failed", "{status:#}");
        status["state"] == "done"
    }

    /// Waits for the campaign to be done, and gives its results.
    pub(crate) fn finish(&self, id: &str) -> Value {
        wait_until("the campaign to end", || self.is_done(id));
        self.get(&format!("/v1/campaigns/{id}/results"))
    }

    /// The results that one worker gives when nothing goes wrong. The samples are then deleted.
    pub(crate) fn undisturbed(&self, campaign: &Value) -> Value {
        let id = self.submit(campaign);
        let mut worker = self.worker();
        let results = self.finish(&id);
        worker.signal(Signal::TERM);
        worker.succeeds();
        self.delete(&id);
        results
    }

    pub(crate) fn delete(&self, id: &str) {
        self.call(Method::DELETE, &format!("/v1/campaigns/{id}"), None);
    }

    /// Submits a campaign that must have none of its samples stored.
    pub(crate) fn submit_afresh(&self, campaign: &Value) -> String {
        let id = self.submit(campaign);
        assert_eq!(self.status(&id)["estimate"]["reused"], 0);
        id
    }

    /// Refolds every point from its stored samples, and checks the queue's books.
    pub(crate) fn assert_sound(&self) {
        let url = self.database_url();
        let violations = block_on(async {
            let coordinator = Coordinator::connect(&url, Settings::default());
            coordinator.await.unwrap().check_invariants().await.unwrap()
        });
        assert_eq!(violations, [""; 0]);
    }

    pub(crate) fn kill_coordinator(&mut self) {
        self.coordinator.signal(Signal::KILL);
        self.coordinator.wait();
    }

    pub(crate) fn start_coordinator(&mut self) {
        (self.coordinator, self.url) = serve(&self.database_url(), &self.serve_arguments);
    }

    /// What `pg_ctl stop --mode immediate` does: no checkpoint, so the next start must recover.
    pub(crate) fn crash_database(&mut self) {
        let pid_file = self.folder().join("postgres/postmaster.pid");
        signal_database(self.folder(), Signal::QUIT);
        wait_until("PostgreSQL to stop", || !pid_file.exists());
        self.database = None;
    }

    pub(crate) fn start_database(&mut self) {
        self.database = Some(PrivateDatabase::start(self.folder()).unwrap());
    }
}
