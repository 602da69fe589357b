//! Bases over the fields that the engine does not take as they are.
//!
//! ```text
//!   large primes, GF(p^k)   one run on their own kernels
//!   parameters              learnt at one point, replayed at many, interpolated     (parameters.rs)
//!   number fields           replayed at the roots of the modulus, lifted as over Q  (numbers.rs)
//!                           or over Q with the generator as a variable              (generator.rs)
//! ```
//!
//! Each takes a `Question` to an answer over one finite field, with a `Program` that others can follow.

mod basis;
mod claim;
mod division;
mod forms;
mod generator;
mod numbers;
mod parameters;
mod places;
mod points;
mod program;
mod question;
mod shape;

use escalier_base::{Certainty, Context, Error, ErrorKind, Progress, Result, Verify};
use escalier_rings::{Element, Field, General, Packing};

pub(crate) use basis::{basis, whole};
pub(crate) use claim::Claim;
pub(crate) use division::divide;
pub(crate) use forms::{cofactors, contains, leads, normal_forms, reduce};
pub(crate) use points::{Point, points};

use program::{Program, Purpose};
use question::{Learnt, Question, assemble};

/// Tells whether a candidate that a program led to is right. Over an infinite field nothing else vouches for it.
type Check<'a> = &'a (dyn Fn(Context, &Program, &[General]) -> Result<bool> + Sync);

/// An answer that has passed its check.
struct Accepted {
    program: Program,
    polynomials: Vec<General>,
}

fn nonzero(list: &[General]) -> Vec<General> {
    list.iter().filter(|f| !f.is_zero()).cloned().collect()
}

/// The context at the level that holds over `field`. With parameters that is modular, unless one was asked for.
pub fn at_level<'a>(cx: Context<'a>, field: &Field) -> Context<'a> {
    if field.has_parameters() && !cx.is_level_chosen { cx.verifying(Verify::Modular) } else { cx }
}

/// Whether an answer needs nothing but runs over finite fields, and so no basis on its way to be known.
fn is_by_images(cx: Context, field: &Field) -> bool {
    field.is_finite() || (field.has_parameters() && cx.verify == Verify::Modular)
}

/// What such runs establish.
pub(crate) fn certainty_of(cx: Context, field: &Field) -> Certainty {
    match cx.verify {
        _ if !field.is_finite() => Certainty::Modular,
        Verify::Proof => Certainty::Proof,
        _ => Certainty::Randomized,
    }
}

/// What a reduction by a known basis establishes at the level of `cx`.
pub(crate) fn reduction_certainty(cx: Context, field: &Field) -> Certainty {
    if !field.is_finite() && cx.verify == Verify::Modular { Certainty::Modular } else { Certainty::Proof }
}

/// The answer, which over an infinite field has passed `check`.
fn answer(cx: Context, question: &Question, check: Check) -> Result<Accepted> {
    let field = &question.ring.field;
    if field.has_parameters() {
        return parameters::answer(cx, question, check);
    } else if !field.is_finite() {
        return numbers::answer(cx, question, check);
    }
    let packing = Packing::new(question.ring.scalars(cx));
    let values: Vec<Element> = question.coefficients().cloned().collect();
    let unfit = || Error::new(ErrorKind::Internal, "a leading coefficient vanished in its own field");
    let Learnt { program, image } =
        question.learn(cx, &packing, Purpose::Answer, &values)?.fitting().ok_or_else(unfit)?;
    // An inverse that was cut short gives nonsense.
    cx.check()?;
    Ok(Accepted { program, polynomials: assemble(&image.supports, packing.unpack(&image.digits)) })
}

/// The answer where [`is_by_images`] holds.
fn by_images(cx: Context, question: &Question) -> Result<Vec<General>> {
    let check = |cx: Context, _: &Program, candidate: &[General]| {
        parameters::agrees_at_fresh_places(cx, question, candidate)
    };
    let found = answer(cx, question, &check)?;
    cx.report(Progress::Route(found.program.route));
    Ok(found.polynomials)
}
