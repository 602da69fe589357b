//! Division by a list of polynomials: remainders, normal forms, and whether something reduces to zero.

pub(crate) mod claim;
mod division;
pub(crate) mod generator;
mod normal_form;

pub(crate) use division::{Divider, Quotients, has_cheap_arithmetic};
pub use division::{divide, s_polynomial};
pub use normal_form::NormalForms;
