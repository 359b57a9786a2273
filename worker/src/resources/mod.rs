//! What this process may use: the least that the machine, its cgroups and its batch job allow.

mod job;
mod lsf;
mod memory;
mod pbs;
mod slurm;

use std::num::NonZero;
use std::path::Path;
use std::time::Duration;

use job::{Allocation, Node, command_output};
pub use slurm::parse_slurm_time;

/// What a job thread reserves before it solves anything: a BLAS buffer, a heap and a stack. It
/// counts under `ulimit -v`, where OpenBLAS would wait for ever for a buffer that does not fit.
const ADDRESSES_PER_JOB: u64 = (128 + 64 + 8) << 20;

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
        let job = allocation();
        // This heeds the affinity mask and the cgroups' CPU quota.
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
        let mut cores = cores.min(job.cores.map_or(cores, |granted| granted as usize).max(1));
        let addresses = memory::address_space_left().map(|bytes| {
            cores = cores.min((bytes / 2 / ADDRESSES_PER_JOB).max(1) as usize);
            bytes.saturating_sub((cores as u64 + 1) * ADDRESSES_PER_JOB)
        });
        let root = Path::new("/");
        let limits = [
            memory::available(root),
            memory::cgroup_limit(root),
            job.memory_bytes,
            addresses,
        ];
        let memory = limits.into_iter().flatten().min().unwrap_or_else(|| {
            tracing::warn!("cannot tell how much memory there is; assuming 4 GB (see --memory)");
            4_000_000_000
        });
        Self {
            cores,
            memory_bytes: memory / 10 * 9,
            wall_time: job.time_left,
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
    let process = || format!("process {}", std::process::id());
    format!(
        "{} ({})",
        host_name(),
        allocation().name.unwrap_or_else(process)
    )
}

fn allocation() -> Allocation {
    let node = Node {
        host: &host_name(),
        variable: &|name| std::env::var(name).ok(),
        output: &command_output,
    };
    node.allocation()
}

impl Node<'_> {
    /// Slurm comes first, because its wrappers set the variables of PBS too.
    fn allocation(&self) -> Allocation {
        let slurm = slurm::allocation(self);
        if slurm.name.is_some() {
            return slurm;
        }
        (pbs::allocation(self).or_else(|| lsf::allocation(self))).unwrap_or(slurm)
    }
}
