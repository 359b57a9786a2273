//! Processor time of other processes, from `/proc`.

use std::fs;
use std::path::Path;

/// `/proc` counts in these on every Linux.
const TICKS_PER_SECOND: f64 = 100.0;

/// The process id of the PostgreSQL server in a data folder.
pub(crate) fn postmaster(folder: &Path) -> u32 {
    let text = fs::read_to_string(folder.join("postgres/postmaster.pid")).unwrap();
    text.lines().next().unwrap().parse().unwrap()
}

/// The time used by a process and its children, living or dead.
pub(crate) fn family_seconds(parent: u32) -> f64 {
    let parent = parent.to_string();
    let ticks = fs::read_dir("/proc").unwrap().filter_map(|entry| {
        let stat = fs::read_to_string(entry.ok()?.path().join("stat")).ok()?;
        let (id, _) = stat.split_once(' ')?;
        let fields: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
        let times = fields[11..15]
            .iter()
            .map(|ticks| ticks.parse::<f64>().unwrap());
        (id == parent || fields[1] == parent).then(|| times.sum::<f64>())
    });
    ticks.sum::<f64>() / TICKS_PER_SECOND
}
