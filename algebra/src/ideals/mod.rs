//! The operations on ideals that come down to bases.

mod check;
mod eliminant;
mod gcd;
mod low_degree;
mod operations;

pub use check::{Fault, check};
pub(crate) use eliminant::finite_radical;
pub use eliminant::{eliminant, minimal_polynomial};
pub use gcd::{gcd, gcd_by_ideals};
pub use low_degree::eliminate_up_to;
pub use operations::{
    ByPolynomial, Eliminated, by_ideal, eliminate, eliminate_with_coefficients, equal, intersect, quotient,
    radical_contains, saturate, saturate_by_each,
};
pub(crate) use operations::{intersect_all, inverse_relation};
