//! A Slurm job's allocation, which many clusters state without enforcing it through cgroups.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

pub(super) struct Allocation {
    pub(super) cores: Option<usize>,
    pub(super) memory_bytes: Option<u64>,
    job: Option<u64>,
    end: Option<SystemTime>,
}

impl Allocation {
    pub(super) fn from_environment(variable: impl Fn(&str) -> Option<String>) -> Self {
        // Zero stands for no limit.
        let number = |name| {
            variable(name)?
                .parse::<u64>()
                .ok()
                .filter(|&value| value > 0)
        };
        let tasks = number("SLURM_STEP_TASKS_PER_NODE").unwrap_or(1);
        let on_node = number("SLURM_CPUS_ON_NODE").map(|cores| (cores / tasks).max(1));
        let cores = number("SLURM_CPUS_PER_TASK").or(on_node);
        let per_core =
            number("SLURM_MEM_PER_CPU").map(|each| each.saturating_mul(cores.unwrap_or(1)));
        let mebibytes = number("SLURM_MEM_PER_NODE")
            .map(|all| all / tasks)
            .or(per_core);
        let end = number("SLURM_JOB_END_TIME").map(Duration::from_secs);
        Self {
            cores: cores.map(|cores| cores as usize),
            memory_bytes: mebibytes.map(|amount| amount.saturating_mul(1 << 20)),
            job: number("SLURM_JOB_ID"),
            end: end.and_then(|end| UNIX_EPOCH.checked_add(end)),
        }
    }

    pub(super) fn time_left(&self) -> Option<Duration> {
        if let Some(end) = self.end {
            return Some(end.duration_since(SystemTime::now()).unwrap_or_default());
        }
        // Before 23.02, Slurm does not export the end time. The job that bears an array's id
        // answers for the whole array unless it is picked out of the list.
        let job = self.job?.to_string();
        let list = super::command_output("squeue", &["-h", "-o", "%A %L", "-j", &job])?;
        let mut rows = list.lines().filter_map(|line| line.split_once(' '));
        parse_slurm_time(rows.find(|(id, _)| *id == job)?.1)
    }
}

/// Reads a time in one of Slurm's forms: `M`, `M:S`, `H:M:S`, `D-H`, `D-H:M` or `D-H:M:S`.
pub fn parse_slurm_time(text: &str) -> Option<Duration> {
    let fields = text
        .trim()
        .split(['-', ':'])
        .map(|field| field.parse::<u32>().ok());
    let fields: Vec<u32> = fields.collect::<Option<_>>()?;
    let has_days = text.split(':').next()?.contains('-');
    let units: &[u64] = match (has_days, text.matches('-').count(), fields.len()) {
        (true, 1, ..=4) => &[86_400, 3600, 60, 1],
        (false, 0, 3) => &[3600, 60, 1],
        (false, 0, ..=2) => &[60, 1],
        _ => return None,
    };
    let seconds = fields
        .iter()
        .zip(units)
        .map(|(&count, unit)| u64::from(count) * unit);
    Some(Duration::from_secs(seconds.sum()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allocation(variables: &[(&str, &str)]) -> (Option<usize>, Option<u64>) {
        let allocation = Allocation::from_environment(|wanted| {
            let variable = variables.iter().find(|(name, _)| *name == wanted);
            variable.map(|(_, value)| value.to_string())
        });
        (
            allocation.cores,
            allocation.memory_bytes.map(|bytes| bytes >> 20),
        )
    }

    #[test]
    fn a_task_gets_its_share_of_the_allocation() {
        let per_task = [
            ("SLURM_CPUS_ON_NODE", "8"),
            ("SLURM_CPUS_PER_TASK", "4"),
            ("SLURM_MEM_PER_CPU", "100"),
        ];
        assert_eq!(allocation(&per_task), (Some(4), Some(400)));
        let shared = [
            ("SLURM_CPUS_ON_NODE", "8"),
            ("SLURM_STEP_TASKS_PER_NODE", "4"),
            ("SLURM_MEM_PER_NODE", "800"),
        ];
        assert_eq!(allocation(&shared), (Some(2), Some(200)));
        assert_eq!(allocation(&[("SLURM_MEM_PER_NODE", "0")]), (None, None));
    }

    #[test]
    fn every_form_of_time_is_read() {
        let seconds = |text| parse_slurm_time(text).map(|time| time.as_secs());
        let forms = [
            ("5", 300),
            ("5:07", 307),
            ("2:00:01", 7201),
            ("1-2", 93_600),
            ("1-0:1", 86_460),
            ("1-00:00:09", 86_409),
        ];
        for (text, expected) in forms {
            assert_eq!(seconds(text), Some(expected), "{text}");
        }
        for text in ["UNLIMITED", "", "1:2:3:4", "-5", "1-2-3", "1:2-3"] {
            assert_eq!(seconds(text), None, "{text}");
        }
    }
}
