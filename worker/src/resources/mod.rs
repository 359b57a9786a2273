//! What this process may use: the least that the machine, its cgroups and Slurm allow.

mod memory;
mod slurm;

use std::num::NonZero;
use std::path::Path;
use std::time::Duration;

use slurm::Allocation;
pub use slurm::parse_slurm_time;

/// What a worker offers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Resources {
    /// How many configurations to solve at once.
    pub cores: usize,
    /// The memory that those solves share.
    pub memory_bytes: u64,
    /// The wall time left, if that is limited.
    pub wall_time: Option<Duration>,
}

impl Resources {
    /// The resources of this process, with a tenth of the memory left for everything but solves.
    pub fn detect() -> Self {
        let slurm = Allocation::from_environment(|name| std::env::var(name).ok());
        // This heeds the affinity mask and the cgroups' CPU quota.
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
        let root = Path::new("/");
        let limits = [
            memory::available(root),
            memory::cgroup_limit(root),
            slurm.memory_bytes,
        ];
        let memory = limits.into_iter().flatten().min().unwrap_or_else(|| {
            tracing::warn!("cannot tell how much memory there is; assuming 4 GB (see --memory)");
            4_000_000_000
        });
        Self {
            cores: cores.min(slurm.cores.unwrap_or(cores)),
            memory_bytes: memory / 10 * 9,
            wall_time: slurm.time_left(),
        }
    }
}

/// The name of this machine.
pub fn host_name() -> String {
    let name = std::fs::read_to_string("/proc/sys/kernel/hostname").ok();
    let name = name.or_else(|| command_output("hostname", &[]));
    name.map_or_else(|| "unknown".to_owned(), |name| name.trim().to_owned())
}

/// The name of this worker, for people. In a pod, the host's name is the pod's.
pub(crate) fn worker_name() -> String {
    match std::env::var("SLURM_JOB_ID") {
        Ok(job) => format!("{} (Slurm job {job})", host_name()),
        Err(_) => format!("{} (process {})", host_name(), std::process::id()),
    }
}

fn command_output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = std::process::Command::new(program)
        .args(arguments)
        .output()
        .ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| text.trim().to_owned())
}
