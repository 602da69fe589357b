//! Reading and writing polynomial systems. Internal to `escalier`: only what that crate
//! re-exports is stable. `docs/input.md` describes what is read.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

pub mod certificate;
mod greek;
mod read;
mod write;

pub use read::{
    Elimination, FieldChoice, Parametrization, Relation, Request, System, check_distinct, check_names,
    read_condition, read_field, read_parametrization, read_polynomial, read_system, require_plain,
    split_names,
};
pub use write::{Content, Document, Format, Row, Table, element_text, field_text, polynomial_text};
