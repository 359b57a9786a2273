//! Memory limits, from the files under a file system's `root`.

use std::fs::read_to_string;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

/// What the machine can give without swapping.
pub(super) fn available(root: &Path) -> Option<u64> {
    let Ok(text) = read_to_string(root.join("proc/meminfo")) else {
        return super::job::command_output("sysctl", &["-n", "hw.memsize"])?
            .parse()
            .ok();
    };
    kibibytes(&text, "MemAvailable:")
}

/// What `ulimit -v` and `ulimit -d` leave, which PBS and LSF often set.
pub(super) fn address_space_left() -> Option<u64> {
    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    let limit = limits.into_iter().flatten().min()?;
    let used = kibibytes(
        &read_to_string("/proc/self/status").unwrap_or_default(),
        "VmSize:",
    );
    Some(limit.saturating_sub(used.unwrap_or(0)))
}

/// In bytes, the amount on the line with this label.
fn kibibytes(text: &str, label: &str) -> Option<u64> {
    let line = text.lines().find_map(|line| line.strip_prefix(label))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The tightest limit on this process's cgroup and its ancestors, in version 1 or 2.
pub(super) fn cgroup_limit(root: &Path) -> Option<u64> {
    let memberships = read_to_string(root.join("proc/self/cgroup")).ok()?;
    let mut limits = Vec::new();
    for line in memberships.lines() {
        let (mount, files, group): (_, &[_], _) = match line.splitn(3, ':').collect::<Vec<_>>()[..]
        {
            [_, "", group] => ("sys/fs/cgroup", &["memory.max", "memory.high"], group),
            [_, controllers, group] if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", &["memory.limit_in_bytes"], group)
            }
            _ => continue,
        };
        // A container sees its own group at the mount's top, which is the last ancestor.
        for ancestor in Path::new(group.trim_start_matches('/')).ancestors() {
            let folder = root.join(mount).join(ancestor);
            let texts = files
                .iter()
                .filter_map(|file| read_to_string(folder.join(file)).ok());
            limits.extend(texts.filter_map(|text| text.trim().parse::<u64>().ok()));
        }
    }
    limits.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tree(files: &[(&str, &str)]) -> tempfile::TempDir {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        root
    }

    #[test]
    fn a_version_2_limit_on_an_ancestor_counts() {
        let root = tree(&[
            ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "2000\n"),
            ("sys/fs/cgroup/slurm/memory.max", "9000\n"),
        ]);
        assert_eq!(cgroup_limit(root.path()), Some(2000));
    }

    #[test]
    fn a_version_1_container_finds_its_limit_at_the_top() {
        let root = tree(&[
            (
                "proc/self/cgroup",
                "5:cpu,cpuacct:/docker/a\n4:memory:/docker/a\n0::/\n",
            ),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000\n"),
        ]);
        assert_eq!(cgroup_limit(root.path()), Some(3000));
    }

    #[test]
    fn without_limits_the_available_memory_remains() {
        let root = tree(&[
            ("proc/self/cgroup", "0::/\n"),
            (
                "proc/meminfo",
                "MemTotal:  900 kB\nMemAvailable:   500 kB\n",
            ),
        ]);
        assert_eq!(cgroup_limit(root.path()), None);
        assert_eq!(available(root.path()), Some(512_000));
    }
}
