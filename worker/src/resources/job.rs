//! A batch job's allocation, which many clusters state without enforcing it through cgroups.

use std::time::Duration;

/// What this process may use of its job.
#[derive(Default)]
pub(super) struct Allocation {
    pub cores: Option<u64>,
    pub memory_bytes: Option<u64>,
    pub time_left: Option<Duration>,
    /// Such as "Slurm job 7".
    pub name: Option<String>,
}

/// A program's output, if it succeeds.
type Output<'a> = &'a dyn Fn(&str, &[&str]) -> Option<String>;

/// Where a scheduler's word is found.
pub(super) struct Node<'a> {
    pub host: &'a str,
    pub variable: &'a dyn Fn(&str) -> Option<String>,
    pub output: Output<'a>,
}

impl Node<'_> {
    /// A variable's value. Zero stands for no limit.
    pub(super) fn number(&self, name: &str) -> Option<u64> {
        (self.variable)(name)?
            .parse()
            .ok()
            .filter(|&value| value > 0)
    }

    /// Whether a name is this node's, with or without its domain.
    pub(super) fn is_called(&self, name: &str) -> bool {
        name.split('.').next() == self.host.split('.').next()
    }
}

pub(super) fn command_output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = std::process::Command::new(program)
        .args(arguments)
        .output()
        .ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| text.trim().to_owned())
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// The cores, MiB and seconds of node `n2`, where every program prints `output`.
    pub(crate) fn found(
        variables: &[(&str, &str)],
        output: &str,
    ) -> (Option<u64>, Option<u64>, Option<u64>) {
        let node = Node {
            host: "n2.cluster",
            variable: &|wanted| {
                let variable = variables.iter().find(|(name, _)| *name == wanted);
                variable.map(|(_, value)| value.to_string())
            },
            output: &|_, _| Some(output.to_owned()),
        };
        let found = node.allocation();
        let seconds = found.time_left.map(|time| time.as_secs());
        (
            found.cores,
            found.memory_bytes.map(|bytes| bytes >> 20),
            seconds,
        )
    }
}
