//! The `split` program.

#[global_allocator]
static ALLOCATOR: irrproj_format::support::process::ReportingAllocator =
    irrproj_format::support::process::ReportingAllocator;

fn main() -> std::process::ExitCode {
    irrproj_split::cli::main()
}
