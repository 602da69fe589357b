//! The C interface of escalier: opaque handles, arrays in and out, and status codes.
//!
//! The contract on pointers stands at the head of the generated header, `include/escalier.h`.
#![allow(clippy::missing_safety_doc, reason = "one contract, in the header, covers every function")]

mod boundary;
mod commands;
mod integer;
mod options;
mod result;
mod solutions;
mod system;
mod terms;
mod text_terms;
