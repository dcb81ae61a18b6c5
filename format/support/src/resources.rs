//! How much memory there is, and how much was used.

use std::fmt;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

use crate::Error;
use crate::cgroup::{self, figure};

/// Jobs below this size are not worth the system calls of a check.
const NEGLIGIBLE: u64 = 32 << 20;

/// A number of bytes, displayed in decimal units.
pub struct Bytes(pub u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
        match units.into_iter().find(|&(unit, _)| self.0 as f64 >= unit) {
            Some((unit, name)) => write!(f, "{:.1} {name}", self.0 as f64 / unit),
            None => write!(f, "{} bytes", self.0),
        }
    }
}

fn process_figure(key: &str) -> Option<u64> {
    figure("/proc/self/status", key).map(|kibibytes| kibibytes << 10)
}

/// The most memory that this process has held, where the system tells.
pub fn peak_memory() -> Option<u64> {
    process_figure("VmHWM:")
}

/// Refuses a job that needs `needed` more bytes than any limit on this process leaves.
pub fn require_memory(needed: u64, job: impl FnOnce() -> String) -> Result<(), Error> {
    if needed < NEGLIGIBLE {
        return Ok(());
    }
    match tightest_limit() {
        Some((free, limit)) if free < needed => Err(Error::Memory { job: job(), needed, free, limit }),
        _ => Ok(()),
    }
}

/// The error for memory that the system has refused, although no check foresaw it.
pub fn refused_memory(needed: u64, job: String) -> Error {
    let (free, limit) = tightest_limit().filter(|&(free, _)| free < needed).unwrap_or((0, "the system"));
    Error::Memory { job, needed, free, limit }
}

/// The bytes for each entry of a square matrix, where a few of its size are alive on each thread.
pub fn dense_bytes_per_entry() -> u64 {
    8 * (2 + 2 * rayon::current_num_threads().min(8) as u64)
}

/// The most bytes that this process can still take, where the system tells.
pub fn free_memory() -> Option<u64> {
    tightest_limit().map(|(free, _)| free)
}

/// The fewest bytes that any limit leaves, and the name of that limit.
fn tightest_limit() -> Option<(u64, &'static str)> {
    let left = |limit: Option<u64>, used: &str| {
        limit.map(|all| all.saturating_sub(process_figure(used).unwrap_or(0)))
    };
    let limits = [
        (figure("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes << 10), "this machine"),
        (left(getrlimit(Resource::As).current, "VmSize:"), "the address-space limit (ulimit -v)"),
        (left(getrlimit(Resource::Data).current, "VmData:"), "the data limit (ulimit -d)"),
        (
            cgroup::free_memory(Path::new("/"), process_figure("RssAnon:").unwrap_or(0)),
            "the control group's limit",
        ),
    ];
    limits.into_iter().filter_map(|(free, limit)| Some((free?, limit))).min()
}
