//! How much memory this process can count on.

use std::fs::read_to_string;
use std::path::Path;

const WHEN_UNKNOWN: u64 = 8 << 30;

/// Half of what the machine or the process's control group has.
pub(crate) fn default_memory() -> u64 {
    // Growing tables reserve more addresses than they touch.
    let addresses = number_after("/proc/self/limits", "Max address space").map(|bytes| bytes / 2);
    let machine = number_after("/proc/meminfo", "MemTotal:").map_or(WHEN_UNKNOWN, |kib| kib << 10);
    addresses
        .into_iter()
        .chain(control_group_limit())
        .fold(machine, u64::min)
        / 2
}

fn number_after(file: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = read_to_string(file).ok()?;
    text.lines()
        .find_map(|line| line.strip_prefix(label))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

/// The tightest limit on the process's group or an ancestor, in either version of cgroups.
fn control_group_limit() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let ancestors = Path::new(group).ancestors();
        ancestors
            .filter_map(|group| number_after(Path::new(root).join(group).join(file), ""))
            .min()
    };
    groups.lines().filter_map(limit).min()
}
