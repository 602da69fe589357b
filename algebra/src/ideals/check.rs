//! Whether polynomials from anywhere are a Gröbner basis of an ideal.

use std::fmt;

use escalier_base::{Certainty, Context, Result, Verify};
use escalier_engine::f4::Row;
use escalier_engine::groebner::certainty_of;
use escalier_engine::verify::Claim;
use escalier_rings::{Polynomial, Ring};

use crate::images::at_level;
use crate::reduction::claim::refute;
use crate::routes::grevlex_basis;

/// Why polynomials are not a Gröbner basis of an ideal. Positions count from 0, and print from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The S-polynomial of these two elements does not reduce to zero.
    Pair(usize, usize),
    /// This generator of the ideal does not reduce to zero.
    Generator(usize),
    /// This element does not lie in the ideal.
    Outside(usize),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Pair(a, b) => write!(
                f,
                "the S-polynomial of basis elements {} and {} does not reduce to zero",
                a + 1,
                b + 1
            ),
            Self::Generator(index) => {
                write!(f, "polynomial {} of the system does not reduce to zero", index + 1)
            }
            Self::Outside(index) => write!(f, "basis element {} does not lie in the ideal", index + 1),
        }
    }
}

/// The first fault, if there is one. Unless the level is modular, both inclusions are proven.
pub fn check(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    candidate: &[Polynomial],
) -> Result<(Option<Fault>, Certainty)> {
    let cx = at_level(cx, &ring.field);
    let cx = if cx.verify == Verify::Modular { cx } else { cx.verifying(Verify::Proof) };
    let positions: Vec<usize> = (0..candidate.len()).filter(|&index| !candidate[index].is_zero()).collect();
    let basis: Vec<Polynomial> = positions.iter().map(|&index| candidate[index].clone()).collect();
    match refute(cx, Claim { ring, basis: &basis, targets: input, pairs: true })? {
        Some(Row::Pair(a, b)) => {
            return Ok((Some(Fault::Pair(positions[a.min(b)], positions[a.max(b)])), Certainty::Proof));
        }
        Some(Row::Target(index)) => return Ok((Some(Fault::Generator(index)), Certainty::Proof)),
        None => {}
    }
    let (graded, own) = grevlex_basis(cx, ring, input)?;
    let certainty = if cx.verify == Verify::Proof { own.certainty } else { certainty_of(cx, &ring.field) };
    let targets = &graded.sorted(candidate)?;
    let outside = refute(cx, Claim { ring: &graded, basis: &own.polynomials, targets, pairs: false })?;
    Ok((outside.map(|(Row::Target(index) | Row::Pair(index, _))| Fault::Outside(index)), certainty))
}
