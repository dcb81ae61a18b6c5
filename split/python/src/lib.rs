//! The extension module `_irrproj.native`, beneath the Python package `irrproj`.
//!
//! It carries values between Python and the public API of the libraries, and has no mathematics of its own.
//! The package checks the arguments' types and ranges. `_irrproj/native.pyi` describes what is here.

mod action;
mod allocator;
mod arrays;
mod artifact;
mod errors;
mod job;
mod programs;
mod solver;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

// The idle pools are guarded against a fork by the GIL.
#[pymodule(gil_used = true)]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    allocator::serve_gmp();
    irrproj_support::text::name_settings_by_keyword();
    module.add("TOLERANCE", irrproj_split::TOLERANCE)?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<action::Action>()?;
    module.add_class::<action::Reading>()?;
    module.add_class::<arrays::Array>()?;
    module.add_class::<artifact::Artifact>()?;
    module.add_class::<solver::Solver>()?;
    module.add_function(wrap_pyfunction!(job::set_threads, module)?)?;
    module.add_function(wrap_pyfunction!(programs::run_prepare, module)?)?;
    module.add_function(wrap_pyfunction!(programs::run_split, module)?)
}
