//! The extension module under the Python package, which gives it a friendly face.
#![forbid(unsafe_code)]

mod basis;
mod call;
mod errors;
mod field;
mod ideal;
mod module;
mod polynomial;
mod remote;
mod ring;
mod solve;
mod source;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    call::remember_process();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<basis::Basis>()?;
    module.add_class::<field::Element>()?;
    module.add_class::<field::Field>()?;
    module.add_class::<ideal::Ideal>()?;
    module.add_class::<ideal::Trace>()?;
    module.add_class::<polynomial::Polynomial>()?;
    module.add_class::<remote::Job>()?;
    module.add_class::<ring::Ring>()
}
