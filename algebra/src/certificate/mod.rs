//! Certificates of membership: derivations in short steps, each a combination of the input and of earlier steps.

mod check;
mod derivation;
mod derive;

use escalier_base::{Certainty, Context, Error, ErrorKind, Result};
use escalier_rings::{Polynomial, Ring};

pub use check::{Flaw, check};
use derivation::core_of;
pub use derivation::{Derivation, Step};

use crate::ideals::radical_contains;
use crate::routes::{self, Answer};

/// The least power of a member of the radical that lies in the ideal.
fn least_power(cx: Context, ring: &Ring, input: &[Polynomial], f: &Polynomial) -> Result<u32> {
    let (graded, basis) = routes::grevlex_basis(cx, ring, input)?;
    let (factor, mut left) = (f.sparse(), f.sorted(&graded)?);
    let mut power = 1;
    loop {
        let form = routes::normal_forms(cx, &graded, &basis, &[left])?.0.swap_remove(0);
        if form.is_zero() {
            return Ok(power);
        }
        left = graded.store(&form.sparse().times(graded.scalars(cx), &factor)?)?;
        power = power.checked_add(1).ok_or_else(Error::exponent_overflow)?;
    }
}

/// A checked derivation of `target`, or with `in_radical` of a power of it, if it is a member.
pub fn derivation(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    target: &Polynomial,
    in_radical: bool,
) -> Result<Answer<Option<Derivation>>> {
    let (is_member, certainty) = match in_radical {
        true => radical_contains(cx, ring, input, target)?,
        false => routes::contains(cx, ring, input, std::slice::from_ref(target))?,
    };
    if !is_member {
        return Ok((None, certainty));
    }
    let power = if in_radical { least_power(cx, ring, input, target)? } else { 1 };
    let goal = ring.store(&target.sparse().power(ring.scalars(cx), power.into())?)?;
    let steps = derive::steps(cx, ring, input, &goal)?;
    let found = steps.map(|steps| Derivation {
        target: target.clone(),
        power,
        core: core_of(&steps, input.len()),
        steps,
    });
    match found {
        Some(found) if check(cx, ring, input, &found)?.is_none() => Ok((Some(found), Certainty::Proof)),
        _ => Err(Error::new(ErrorKind::Internal, "a member has no derivation that passes its check")),
    }
}
