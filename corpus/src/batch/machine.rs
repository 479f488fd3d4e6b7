//! How much memory and how many cores this process can count on.

use std::fs::read_to_string;
use std::path::Path;

const WHEN_UNKNOWN: u64 = 8 << 30;

/// The cores, or those that Slurm gave to the task, since not every cluster confines it to them.
pub(crate) fn default_threads() -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let granted = std::env::var("SLURM_CPUS_PER_TASK")
        .ok()
        .and_then(|number| number.trim().parse().ok());
    granted
        .filter(|&granted| granted > 0)
        .map_or(cores, |granted| cores.min(granted))
}

/// Half of what the machine or the process's control group has.
pub(crate) fn default_memory() -> u64 {
    // Growing tables reserve more addresses than they touch.
    let addresses = ["Max address space", "Max data size"]
        .into_iter()
        .filter_map(|label| number_after("/proc/self/limits", label))
        .map(|bytes| bytes / 2);
    let machine = number_after("/proc/meminfo", "MemTotal:").map_or(WHEN_UNKNOWN, |kib| kib << 10);
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    addresses
        .chain(control_group_limit(&groups, Path::new("/sys/fs/cgroup")))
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
fn control_group_limit(groups: &str, mount: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, files): (_, &[&str]) = match controllers {
            // Above `memory.high` a process is slowed to a crawl.
            "" => (mount.to_owned(), &["memory.max", "memory.high"]),
            "memory" => (mount.join("memory"), &["memory.limit_in_bytes"]),
            _ => return None,
        };
        let folders = Path::new(group).ancestors().map(|group| root.join(group));
        let files = folders.flat_map(|folder| files.iter().map(move |file| folder.join(file)));
        files.filter_map(|file| number_after(file, "")).min()
    };
    groups.lines().filter_map(limit).min()
}

#[test]
fn the_tightest_limit_of_a_group_and_its_ancestors_holds() {
    let mount = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(mount.path().join("job/step")).unwrap();
    for (file, limit) in [
        ("job/memory.max", "900\n"),
        ("job/memory.high", "700\n"),
        ("job/step/memory.max", "max\n"),
    ] {
        std::fs::write(mount.path().join(file), limit).unwrap();
    }
    assert_eq!(
        control_group_limit("0::/job/step\n", mount.path()),
        Some(700)
    );
}
