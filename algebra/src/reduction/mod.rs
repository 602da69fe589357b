//! Division by a list of polynomials: remainders, normal forms and cofactors.

pub(crate) mod cofactors;
pub mod division;
pub mod normal_form;
