//! Arithmetic in each kind of field. That of an extension or of rational functions is the arithmetic of polynomials
//! over a smaller field, so this folder comes last, and the others reach it through [`Arith`](crate::Arith).

mod adjoin;
pub(crate) mod conway;
mod extension;
pub(crate) mod flat;
mod fraction;
pub(crate) mod kronecker;
pub(crate) mod packing;
mod scalars;
