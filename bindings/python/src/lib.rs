//! The extension module under the Python package, which gives it a friendly face.
#![forbid(unsafe_code)]

mod algebra;
mod call;
mod remote;
mod solve;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    call::remember_process();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<algebra::Ring>()?;
    module.add_class::<algebra::Polynomial>()?;
    module.add_class::<algebra::Basis>()?;
    module.add_class::<remote::Job>()
}
