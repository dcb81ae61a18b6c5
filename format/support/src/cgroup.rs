//! The memory that this process's control group and its parents leave, in versions 1 and 2.

use std::path::{Component, Path, PathBuf};

/// The number after `key` in a file of the kernel.
pub(crate) fn figure(file: impl AsRef<Path>, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// What one version of the memory controller calls things.
struct Version {
    file_system: &'static str,
    /// Empty in version 2, which has one hierarchy for all controllers.
    controller: &'static str,
    usual_mount: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The keys in `memory.stat` of the caches, which the kernel frees before it kills.
    reclaimable: &'static [&'static str],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        usual_mount: "/sys/fs/cgroup/memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        reclaimable: &["total_active_file ", "total_inactive_file "],
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        usual_mount: "/sys/fs/cgroup",
        limit: "memory.max",
        usage: "memory.current",
        reclaimable: &["active_file ", "inactive_file ", "slab_reclaimable "],
    },
];

/// A group of a hierarchy, and the folder at which it shows.
struct Mount {
    group: PathBuf,
    folder: PathBuf,
}

/// The least that any limit leaves, if there is one. `root` is the folder that holds `proc` and `sys`, and
/// `resident` is what this process holds, which every group uses at least.
pub(super) fn free_memory(root: &Path, resident: u64) -> Option<u64> {
    let read = |name: &str| {
        String::from_utf8_lossy(&std::fs::read(root.join(name)).unwrap_or_default()).into_owned()
    };
    let memberships = read("proc/self/cgroup");
    let mount_table = read("proc/self/mountinfo");
    let mut left = Vec::new();
    for version in &VERSIONS {
        let group = version.own_group(&memberships).unwrap_or(Path::new("/"));
        for mount in version.mounts(&mount_table) {
            let folders = mount.folders_above(group, root);
            left.extend(folders.iter().filter_map(|folder| version.free_in(folder, resident)));
        }
    }
    left.into_iter().min()
}

impl Version {
    /// Each line is `ID:CONTROLLERS:GROUP`.
    fn own_group<'a>(&self, memberships: &'a str) -> Option<&'a Path> {
        memberships.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|name| name == self.controller).then(|| Path::new(group))
        })
    }

    /// Each line is `ID PARENT DEVICE GROUP FOLDER … - FILE_SYSTEM SOURCE OPTIONS`.
    fn mounts(&self, mount_table: &str) -> Vec<Mount> {
        let mount = |line: &str| {
            let (place, kind) = line.split_once(" - ")?;
            let (place, kind): (Vec<_>, Vec<_>) = (place.split(' ').collect(), kind.split(' ').collect());
            let ([_, _, _, group, folder, ..], [file_system, _, options]) = (&place[..], &kind[..]) else {
                return None;
            };
            let has_memory =
                self.controller.is_empty() || options.split(',').any(|name| name == self.controller);
            (*file_system == self.file_system && has_memory)
                .then(|| Mount { group: unescape(group), folder: unescape(folder) })
        };
        let mut mounts: Vec<Mount> = mount_table.lines().filter_map(mount).collect();
        if mounts.is_empty() {
            mounts.push(Mount { group: "/".into(), folder: self.usual_mount.into() });
        }
        mounts
    }

    /// `None` if the group has no limit: the file is missing, or says `max`.
    fn free_in(&self, folder: &Path, resident: u64) -> Option<u64> {
        let statistic = |key: &str| figure(folder.join("memory.stat"), key);
        // In version 1 this also tells of parents that a container cannot see.
        let inherited = statistic("hierarchical_memory_limit ");
        let limit = figure(folder.join(self.limit), "").into_iter().chain(inherited).min()?;
        let caches: u64 = self.reclaimable.iter().filter_map(|key| statistic(key)).sum();
        let used = figure(folder.join(self.usage), "").unwrap_or(0).saturating_sub(caches);
        Some(limit.saturating_sub(used.max(resident)))
    }
}

impl Mount {
    /// The folders of `group` and of the parents that count its memory, as far as they show here.
    fn folders_above(&self, group: &Path, root: &Path) -> Vec<PathBuf> {
        let Ok(below) = group.strip_prefix(&self.group) else { return Vec::new() };
        // A group outside our namespace starts with `..`.
        if below.components().any(|part| part == Component::ParentDir) {
            return Vec::new();
        }
        let top = root.join(self.folder.strip_prefix("/").unwrap_or(&self.folder));
        let counts_children = |folder: &PathBuf| figure(folder.join("memory.use_hierarchy"), "") != Some(0);
        let parents = below.ancestors().skip(1).map(|parent| top.join(parent)).take_while(counts_children);
        std::iter::once(top.join(below)).chain(parents).collect()
    }
}

/// The kernel writes these four characters in octal.
fn unescape(path: &str) -> PathBuf {
    path.replace("\\040", " ").replace("\\011", "\t").replace("\\012", "\n").replace("\\134", "\\").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIFIED: &str = "35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n";
    const NO_LIMIT_IN_V1: &str = "9223372036854771712";

    /// What a mock tree leaves to a process that holds 10 bytes. The files are below `sys/fs/cgroup`.
    fn free(memberships: &str, mount_table: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, format!("{text}\n")).unwrap();
        };
        write("proc/self/cgroup", memberships);
        write("proc/self/mountinfo", mount_table);
        files.iter().for_each(|(name, text)| write(&format!("sys/fs/cgroup/{name}"), text));
        free_memory(root.path(), 10)
    }

    #[test]
    fn the_tightest_of_the_group_and_its_parents_counts() {
        let with = |job: &str, step: &str| {
            let files = [
                ("slurm/job:7/memory.max", job),
                ("slurm/job:7/step/memory.max", step),
                ("slurm/other/memory.max", "20"),
            ];
            free("0::/slurm/job:7/step", UNIFIED, &files)
        };
        assert_eq!(with("max", "max"), None);
        assert_eq!(with("max", "500"), Some(490));
        assert_eq!(with("300", "max"), Some(290));
        assert_eq!(with("300", "500"), Some(290));
    }

    #[test]
    fn other_processes_count_and_caches_do_not() {
        let files = [
            ("job/memory.max", "1000"),
            ("job/memory.current", "900"),
            ("job/memory.stat", "anon 600\nfile 300\ninactive_file 200\nactive_file 100"),
        ];
        assert_eq!(free("0::/job/task", UNIFIED, &files), Some(400));
    }

    #[test]
    fn version_1_beside_an_empty_version_2() {
        let memberships =
            "5:cpu,cpuacct:/other\n4:memory,hugetlb:/slurm/job/step\n1:name=systemd:/other\n0::/other";
        let mount_table = "30 25 0:26 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n\
                           31 25 0:27 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n\
                           32 25 0:28 / /sys/fs/cgroup/my\\040memory rw - cgroup cgroup rw,memory,hugetlb";
        let with_hierarchy = |flag: &str| {
            let files = [
                ("my memory/other/memory.limit_in_bytes", "20"),
                ("my memory/slurm/job/memory.limit_in_bytes", "1000"),
                ("my memory/slurm/job/memory.use_hierarchy", flag),
                ("my memory/slurm/job/memory.usage_in_bytes", "700"),
                ("my memory/slurm/job/memory.stat", "inactive_file 1\ntotal_inactive_file 400"),
                ("my memory/slurm/job/step/memory.limit_in_bytes", "5000"),
            ];
            free(memberships, mount_table, &files)
        };
        assert_eq!(with_hierarchy("1"), Some(700));
        assert_eq!(with_hierarchy("0"), Some(4990));
    }

    #[test]
    fn containers_see_their_own_group_as_the_root() {
        assert_eq!(free("0::/", UNIFIED, &[("memory.max", "100")]), Some(90));
        assert_eq!(free("0::/../elsewhere", UNIFIED, &[("memory.max", "100")]), None);
        let bound = "9 8 0:9 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory";
        let files = [
            ("memory/memory.limit_in_bytes", NO_LIMIT_IN_V1),
            ("memory/memory.stat", "hierarchical_memory_limit 800"),
        ];
        assert_eq!(free("4:memory:/docker/abc", bound, &files), Some(790));
        assert_eq!(free("4:memory:/docker/xyz", bound, &files), None);
    }

    #[test]
    fn without_a_mount_table_the_usual_folders_are_read() {
        assert_eq!(free("0::/job", "", &[("job/memory.max", "100")]), Some(90));
        assert_eq!(free("4:memory:/job", "", &[("memory/job/memory.limit_in_bytes", "100")]), Some(90));
        assert_eq!(free("", "", &[]), None);
    }
}
