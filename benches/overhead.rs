//! What a campaign through the coordinator costs, over the same solves in a bare loop.
//!
//! `cargo bench --bench overhead [-- CONFIGURATIONS [ROUNDS [PARTICLES]]]`
//!
//! The two alternate, on all cores, so that a drift in the machine's speed hits both. The campaign
//! is a whole `stokesd run`: starting and stopping its database, and printing its results.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use anyhow::{Context, ensure};
use serde_json::json;
use stokesd_common::{CampaignSpec, PackingSource};
use stokesd_physics::{Solver, pack, set_blas_threads};

fn main() -> anyhow::Result<()> {
    let numbers: Vec<u64> = std::env::args()
        .filter_map(|word| word.parse().ok())
        .collect();
    let number = |place: usize, default| numbers.get(place).copied().unwrap_or(default);
    let (configurations, rounds, particles) = (number(0, 500), number(1, 4), number(2, 200));
    let jobs = std::thread::available_parallelism()?.get();
    let request = |seed: u64, configurations: u64| json!({"lambda": 2, "phi": 0.4, "particles": particles, "seed": seed, "configurations": configurations});

    set_blas_threads(1);
    let folder = tempfile::tempdir()?;
    // The database is created, and this process's pair tables are built, before the clock starts.
    campaign(&request(0, 1), jobs, folder.path())?;
    bare(&request(0, 1), jobs)?;

    println!("{configurations} configurations at N = {particles} on {jobs} cores; seconds");
    println!("round  bare wall  bare CPU  campaign wall  campaign CPU");
    let mut totals = [0.0; 4];
    for round in 1..=rounds {
        let request = request(round, configurations);
        let (bare_wall, bare_cpu) = timed(|| bare(&request, jobs))?;
        let (wall, cpu) = timed(|| campaign(&request, jobs, folder.path()))?;
        println!("{round:5}  {bare_wall:9.2}  {bare_cpu:8.2}  {wall:13.2}  {cpu:12.2}");
        for (total, seconds) in totals.iter_mut().zip([bare_wall, bare_cpu, wall, cpu]) {
            *total += seconds;
        }
    }
    let [wall, cpu] = [0, 1].map(|kind| 100.0 * (totals[kind + 2] / totals[kind] - 1.0));
    println!("overhead: {wall:+.1}% in wall time, {cpu:+.1}% in CPU time");
    Ok(())
}

fn bare(request: &serde_json::Value, jobs: usize) -> anyhow::Result<()> {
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
        anyhow::Ok(())
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..jobs).map(|_| scope.spawn(job)).collect();
        threads
            .into_iter()
            .try_for_each(|thread| thread.join().expect("a job panicked"))
    })
}

fn campaign(request: &serde_json::Value, jobs: usize, folder: &Path) -> anyhow::Result<()> {
    std::fs::write(folder.join("campaign.json"), request.to_string())?;
    let output = Command::new(env!("CARGO_BIN_EXE_stokesd"))
        .args([
            "run",
            "campaign.json",
            "--data-dir",
            "data",
            "--jobs",
            &jobs.to_string(),
        ])
        .current_dir(folder)
        .stdout(Stdio::null())
        .output()?;
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(())
}

/// Wall and CPU seconds. The second counts every descendant, PostgreSQL's processes included.
fn timed(work: impl FnOnce() -> anyhow::Result<()>) -> anyhow::Result<(f64, f64)> {
    let (start, cpu_before) = (Instant::now(), cpu_seconds()?);
    work()?;
    Ok((start.elapsed().as_secs_f64(), cpu_seconds()? - cpu_before))
}

fn cpu_seconds() -> anyhow::Result<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat").context("this benchmark needs Linux")?;
    let (_, fields) = stat
        .rsplit_once(')')
        .context("unexpected /proc/self/stat")?;
    // utime, stime, cutime and cstime, in hundredths of a second.
    let ticks = fields
        .split_whitespace()
        .skip(11)
        .take(4)
        .map(str::parse::<f64>);
    Ok(ticks.sum::<Result<f64, _>>()? / 100.0)
}
