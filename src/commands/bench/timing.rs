//! The time and the memory of one piece of work.

use std::fs;

use stokesd_physics::benchmark::{self, StageSeconds};
use stokesd_physics::{Mixture, Model, Solver};

use super::report::Configuration;

/// A measurement repeats until it has taken this long, and the fastest run counts. There are at
/// least two runs, because the first also pays for touching fresh memory.
const SECONDS_PER_MEASUREMENT: f64 = 20.0;

const MAX_REPEATS: u64 = 8;

pub(super) fn fastest<T>(
    mut run: impl FnMut(u64) -> anyhow::Result<T>,
    seconds: impl Fn(&T) -> f64,
) -> anyhow::Result<T> {
    let mut best = run(0)?;
    let mut spent = seconds(&best);
    for repeat in 1..MAX_REPEATS {
        let outcome = run(repeat)?;
        spent += seconds(&outcome);
        if seconds(&outcome) < seconds(&best) {
            best = outcome;
        }
        if spent > SECONDS_PER_MEASUREMENT {
            break;
        }
    }
    Ok(best)
}

pub(super) fn stages(
    solver: &mut Solver,
    mixture: &Mixture,
    model: &Model,
    index: u64,
) -> anyhow::Result<StageSeconds> {
    Ok(benchmark::time_sample(
        solver,
        benchmark::time_packing(mixture, index)?,
        model,
    )?)
}

/// The outcome of some work, and the most memory that the process held meanwhile.
pub(super) fn measuring_memory<T>(
    work: impl FnOnce() -> anyhow::Result<T>,
) -> anyhow::Result<(T, Option<u64>)> {
    // Linux restarts its record of peak memory on this write.
    let peak_was_reset = fs::write("/proc/self/clear_refs", "5").is_ok();
    Ok((work()?, peak_memory_bytes().filter(|_| peak_was_reset)))
}

pub(super) fn configuration(mixture: &Mixture, model: &Model) -> anyhow::Result<Configuration> {
    let mut solver = Solver::new(1);
    let time = || {
        fastest(
            |index| stages(&mut solver, mixture, model, index),
            |stages| stages.total,
        )
    };
    let (seconds, peak_memory_bytes) = measuring_memory(time)?;
    let particles = mixture.particles();
    Ok(Configuration {
        particles,
        seconds,
        // (11³ + 4·6³)/3 = 732: the two factorisations and the two inversions.
        gflops: 732.0 * (particles as f64).powi(3) / 1e9 / seconds.total,
        peak_memory_bytes,
    })
}

fn peak_memory_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024 * line.split_whitespace().next()?.parse::<u64>().ok()?)
}
