//! Overriding what a worker finds out about its node.

use stokesd_worker::Resources;
use stokesd_workflows::units;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Resources")]
pub(crate) struct ResourceFlags {
    /// Configurations to solve at once [default: the cores that this process may use]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// Memory for those solves, such as 8G [default: nine tenths of what this process may use]
    #[arg(long, value_name = "AMOUNT", value_parser = units::parse_memory)]
    memory: Option<u64>,
}

impl ResourceFlags {
    pub(crate) fn resources(&self) -> Resources {
        let found = Resources::detect();
        Resources {
            cores: self.jobs.map_or(found.cores, usize::from),
            memory_bytes: self.memory.unwrap_or(found.memory_bytes),
            wall_time: found.wall_time,
        }
    }
}
