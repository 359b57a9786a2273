//! What a campaign through the coordinator costs, over the same solves in a bare loop.
//!
//! `cargo bench --bench overhead [-- CONFIGURATIONS [ROUNDS [PARTICLES]]]`
//!
//! The campaign is a whole `stokesd run`: starting and stopping its database, and printing its
//! results. Both use all cores, and take turns to go first. Two ratios compare them:
//!
//! - Wall time, which is what a user pays, but drifts with the speed of a shared machine.
//! - Wall time per processor second of the solving threads. The drift cancels in it, and all
//!   waiting and other work stay. It misses only what slows the solves, such as a disturbed cache.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use serde_json::{Value, json};
use stokesd_common::{CampaignSpec, PackingSource};
use stokesd_physics::{Solver, pack, set_blas_threads};

/// A job's last moments go unseen, which counts against the campaign.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

struct Seconds {
    wall: f64,
    /// Processor time, summed over the threads that pack and solve.
    solving: f64,
}

fn main() -> anyhow::Result<()> {
    let numbers: Vec<u64> = std::env::args()
        .filter_map(|word| word.parse().ok())
        .collect();
    let number = |place: usize, default| numbers.get(place).copied().unwrap_or(default);
    let (configurations, rounds, particles) = (number(0, 500), number(1, 10), number(2, 200));
    ensure!(rounds >= 2, "a standard error needs at least two rounds");
    let jobs = thread::available_parallelism()?.get();
    let request = |seed: u64, configurations: u64| json!({"lambda": 2, "phi": 0.4, "particles": particles, "seed": seed, "configurations": configurations});

    set_blas_threads(1);
    let folder = tempfile::tempdir()?;
    // The database is created, and this process's pair tables are built, before the clock starts.
    campaign(&request(0, 1), jobs, folder.path())?;
    bare(&request(0, 1), jobs)?;

    println!("{configurations} configurations at N = {particles} on {jobs} cores; seconds");
    println!("round  bare: wall  solving  campaign: wall  solving");
    let (mut in_wall_time, mut per_solving_second) = (Vec::new(), Vec::new());
    for round in 1..=rounds {
        let request = request(round, configurations);
        let (bare, campaign) = if round % 2 == 1 {
            (
                bare(&request, jobs)?,
                campaign(&request, jobs, folder.path())?,
            )
        } else {
            let first = campaign(&request, jobs, folder.path())?;
            (bare(&request, jobs)?, first)
        };
        println!(
            "{round:5}  {:10.2}  {:7.2}  {:14.2}  {:7.2}",
            bare.wall, bare.solving, campaign.wall, campaign.solving
        );
        in_wall_time.push(campaign.wall / bare.wall);
        per_solving_second.push(campaign.wall / campaign.solving / (bare.wall / bare.solving));
    }
    println!("overhead in wall time: {}", excess(&in_wall_time));
    println!(
        "overhead per second of solving: {}",
        excess(&per_solving_second)
    );
    Ok(())
}

/// The mean of ratios as a percentage above one, with its standard error.
fn excess(ratios: &[f64]) -> String {
    let count = ratios.len() as f64;
    let mean = ratios.iter().sum::<f64>() / count;
    let squares: f64 = ratios.iter().map(|ratio| (ratio - mean).powi(2)).sum();
    let error = (squares / (count - 1.0) / count).sqrt();
    format!("{:+.1}% ± {:.1}%", 100.0 * (mean - 1.0), 100.0 * error)
}

fn bare(request: &Value, jobs: usize) -> anyhow::Result<Seconds> {
    let start = Instant::now();
    let spec = CampaignSpec::from_json(request.clone())?;
    let recipe = &spec.points()[0].recipe;
    let PackingSource::Generated { protocol, seed, .. } = &recipe.packings else {
        unreachable!("the request uploads nothing");
    };
    let count = request["configurations"].as_u64().context("no count")?;
    let next = AtomicU64::new(0);
    let job = || {
        let mut solver = Solver::new(1);
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for index in indices.take_while(|&index| index < count) {
            let packed = pack(&recipe.mixture, protocol, *seed, index)?;
            std::hint::black_box(solver.sample(&packed.packing, &recipe.model)?);
        }
        processor_seconds(Path::new("/proc/thread-self")).context("this benchmark needs Linux")
    };
    let solving = thread::scope(|scope| {
        let threads: Vec<_> = (0..jobs).map(|_| scope.spawn(job)).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().expect("a job panicked"))
            .sum::<anyhow::Result<f64>>()
    })?;
    let wall = start.elapsed().as_secs_f64();
    Ok(Seconds { wall, solving })
}

fn campaign(request: &Value, jobs: usize, folder: &Path) -> anyhow::Result<Seconds> {
    fs::write(folder.join("campaign.json"), request.to_string())?;
    let log = folder.join("log");
    let start = Instant::now();
    let mut run = Command::new(env!("CARGO_BIN_EXE_stokesd"))
        .args(["run", "campaign.json", "--data-dir", "data"])
        .args(["--jobs", &jobs.to_string()])
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(fs::File::create(&log)?)
        .spawn()?;
    let mut by_job = HashMap::new();
    let status = loop {
        if let Some(status) = run.try_wait()? {
            break status;
        }
        if by_job.len() < jobs {
            by_job.extend(job_threads(run.id())?.map(|task| (task, 0.0)));
        }
        for (task, seconds) in &mut by_job {
            *seconds = processor_seconds(task).unwrap_or(*seconds);
        }
        thread::sleep(WATCH_INTERVAL);
    };
    let wall = start.elapsed().as_secs_f64();
    ensure!(status.success(), "{}", fs::read_to_string(log)?);
    let solving = by_job.values().sum();
    Ok(Seconds { wall, solving })
}

/// The folders in `/proc` of a worker's solving threads.
fn job_threads(process: u32) -> anyhow::Result<impl Iterator<Item = PathBuf>> {
    let tasks = fs::read_dir(format!("/proc/{process}/task"))?.flatten();
    Ok(tasks.map(|task| task.path()).filter(|task| {
        fs::read_to_string(task.join("comm")).is_ok_and(|name| name.starts_with("job-"))
    }))
}

/// Of a thread, by its folder in `/proc`. `None` once it has ended.
fn processor_seconds(task: &Path) -> Option<f64> {
    let statistics = fs::read_to_string(task.join("schedstat")).ok()?;
    let nanoseconds: f64 = statistics.split_whitespace().next()?.parse().ok()?;
    Some(nanoseconds / 1e9)
}
