//! The `prepare` program.

#[global_allocator]
static ALLOCATOR: irrproj_program::ReportingAllocator = irrproj_program::ReportingAllocator;

fn main() -> std::process::ExitCode {
    irrproj_prepare::cli::main()
}
