//! How many samples one coordinator takes in: `cargo bench --workspace --bench load`.
//!
//! 1,000 simulated workers lease, heartbeat and post samples the size of an N = 800 bidisperse
//! one, while a client polls the status. The coordinator and PostgreSQL are processes of their
//! own on the same machine. `LOAD_POINTS` sets the campaign's state points (100). Linux only.

mod cpu;
mod crowd;
#[path = "../../tests/support/synthetic.rs"]
mod synthetic;

use std::io::{BufRead, BufReader};
use std::process::{Command, ExitCode, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::json;
use stokesd_common::CampaignSpec;
use stokesd_common::wire::CampaignStatus;
use stokesd_server::{Access, Coordinator, PrivateDatabase, Settings};
use tokio::io::AsyncReadExt;

use crowd::{Crowd, client};

const REQUIRED_RATE: f64 = 500.0;
const REQUIRED_P99_MS: f64 = 100.0;
/// A little above what is required, so that falling behind shows.
const OFFERED_RATE: f64 = 550.0;
/// Tells a copy of this program to be the coordinator.
const DATABASE_VARIABLE: &str = "LOAD_COORDINATOR_DATABASE";

#[tokio::main]
async fn main() -> ExitCode {
    if let Ok(database) = std::env::var(DATABASE_VARIABLE) {
        coordinate(&database).await;
        return ExitCode::SUCCESS;
    }
    let folder = tempfile::tempdir().unwrap();
    let database = PrivateDatabase::start(folder.path()).unwrap();
    let mut coordinator = Command::new(std::env::current_exe().unwrap())
        .env(DATABASE_VARIABLE, database.url())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut announcement = BufReader::new(coordinator.stdout.take().unwrap()).lines();
    let server = announcement.next().unwrap().unwrap();

    let (status_url, sample) = submit(&server).await;
    println!(
        "{} workers; a sample is {} kB of JSON\n",
        crowd::WORKERS,
        sample.len() / 1000
    );
    let bench = Bench {
        crowd: Crowd::start(&server, sample, Some(OFFERED_RATE)),
        processes: [coordinator.id(), cpu::postmaster(folder.path())],
        status_url,
    };
    let met = bench.run().await;

    let stored = bench.crowd.stop().await;
    let status: CampaignStatus = client()
        .get(&bench.status_url)
        .send()
        .await
        .unwrap()
        .json()
        .await
        .unwrap();
    assert_eq!(status.summary.completed, stored);
    let checker = Coordinator::connect(&database.url(), Settings::default())
        .await
        .unwrap();
    assert_eq!(checker.check_invariants().await.unwrap(), [""; 0]);
    drop(coordinator.stdin.take());
    coordinator.wait().unwrap();

    println!(
        "\n{stored} samples, each counted once; {} requests had to be repeated",
        bench.crowd.retries()
    );
    let verdict = if met { "met" } else { "NOT MET" };
    println!("{REQUIRED_RATE} samples/s with status under {REQUIRED_P99_MS} ms at p99: {verdict}");
    if met {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

/// Serves until standard input closes.
async fn coordinate(database: &str) {
    let coordinator = Coordinator::connect(database, Settings::default())
        .await
        .unwrap();
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    println!("http://{}", listener.local_addr().unwrap());
    let closed = async { drop(tokio::io::stdin().read(&mut [0]).await) };
    coordinator
        .serve(listener, Access::default(), closed)
        .await
        .unwrap();
}

/// Submits the campaign, and returns the address of its status and the text of a sample.
async fn submit(server: &str) -> (String, String) {
    let points: u32 = std::env::var("LOAD_POINTS").map_or(100, |text| text.parse().unwrap());
    // One sample has to fit every point, so they differ too little to change the grids.
    let phi: Vec<f64> = (0..points)
        .map(|step| 0.4 + 1e-9 * f64::from(step))
        .collect();
    let campaign = json!({"lambda": 2, "phi": phi, "configurations": 1_000_000});
    let request = client()
        .post(format!("{server}/v1/campaigns"))
        .json(&campaign);
    let status: CampaignStatus = request.send().await.unwrap().json().await.unwrap();
    let spec = CampaignSpec::from_json(campaign).unwrap();
    let sample = synthetic::sample(&spec.points()[0].recipe, 0);
    let status_url = format!("{server}/v1/campaigns/{}", status.summary.id);
    (status_url, serde_json::to_string(&sample).unwrap())
}

struct Bench {
    crowd: Arc<Crowd>,
    /// The coordinator and the postmaster.
    processes: [u32; 2],
    status_url: String,
}

impl Bench {
    /// Prints the table, and returns whether the paced stages met the requirement.
    async fn run(&self) -> bool {
        println!(
            "                                      status, ms     CPU per sample, ms  results,"
        );
        println!(
            "load      stored samples  samples/s  median   p99  coordinator  database        ms"
        );
        let early = self.stage(Some(OFFERED_RATE), 5_000, 15_000).await;
        self.stage(None, 17_000, 37_000).await;
        self.stage(None, 78_000, 98_000).await;
        let late = self.stage(Some(OFFERED_RATE), 103_000, 113_000).await;
        early && late
    }

    /// Measures from one number of stored samples to another, at a set rate or flat out.
    async fn stage(&self, rate: Option<f64>, from: u64, to: u64) -> bool {
        self.crowd.pace(rate);
        while self.crowd.stored() < from {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
        let (started, first) = (Instant::now(), self.crowd.stored());
        let cpu_before = self.processes.map(cpu::family_seconds);
        let (poller, mut latencies) = (client(), Vec::new());
        while self.crowd.stored() < to {
            latencies.push(milliseconds_to_get(&poller, &self.status_url).await);
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        let samples = (self.crowd.stored() - first) as f64;
        let achieved = samples / started.elapsed().as_secs_f64();
        let cpu_after = self.processes.map(cpu::family_seconds);
        let cpu = |process: usize| 1e3 * (cpu_after[process] - cpu_before[process]) / samples;
        let results_url = format!("{}/results?curves=false", self.status_url);
        let results = milliseconds_to_get(&poller, &results_url).await;
        latencies.sort_by(f64::total_cmp);
        let percentile = |percent: usize| latencies[latencies.len() * percent / 100];
        println!(
            "{:9}{:>15}{achieved:>11.0}{:>8.0}{:>6.0}{:>13.2}{:>10.2}{results:>10.0}",
            rate.map_or("flat out".into(), |rate| format!("{rate}/s")),
            format!("{from}-{to}"),
            percentile(50),
            percentile(99),
            cpu(0),
            cpu(1),
        );
        achieved >= REQUIRED_RATE && percentile(99) < REQUIRED_P99_MS
    }
}

async fn milliseconds_to_get(client: &reqwest::Client, url: &str) -> f64 {
    let asked = Instant::now();
    let response = client.get(url).send().await.unwrap();
    response.error_for_status().unwrap().bytes().await.unwrap();
    1e3 * asked.elapsed().as_secs_f64()
}
