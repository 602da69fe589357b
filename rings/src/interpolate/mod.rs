//! Rational functions of several variables from their values.
//!
//! ```text
//!   one random line        the degree of each function, and its denominator as a product of a few
//!                          coprime factors                                            (denominators.rs)
//!   a line to each point   the value of each factor there; so the factors             (zippel.rs)
//!   single points          each function times its denominator; so the numerators     (zippel.rs)
//!   further primes         over Q, on the known monomials, until all is lifted        (lift.rs)
//! ```
//!
//! The number of points follows the terms of the largest numerator and of the largest factor. Every stage can
//! err by chance, so only [`BlackBox::check`] vouches for the result.

mod denominators;
mod image;
mod lift;
mod nodes;
mod remainders;
pub(crate) mod residues;
mod vandermonde;
mod zippel;

use std::sync::Arc;

use ahash::AHashMap;
use dashu_base::BitTest;
use escalier_base::{AtPrime, Context, Digest, Error, ErrorKind, Result, fitting};
use escalier_crt::Primes;

pub use nodes::Nodes;
pub(crate) use remainders::Remainders;
pub(crate) use vandermonde::Vandermonde;

use crate::{Arith, Element, Field, Fraction, Scalars, Sparse};
use denominators::Denominators;
use image::Parts;

/// After so many new starts something other than bad luck is at work.
const MOST_STARTS: u64 = 24;
/// The highest degree of a numerator and its denominator together.
const MOST_DEGREE: u64 = 30_000;
/// The least bits of a field of samples.
pub const SAMPLE_BITS: usize = 61;
/// Over GF(p) the first attempts take smaller fields, since a product costs the square of the degree over GF(p). An unlucky
/// point only ends the attempt. GF(2) has nothing to gain from the first, as its elements are bits of one word.
const FIRST_SAMPLE_BITS: usize = 20;
pub(crate) const CHEAP_SAMPLE_BITS: usize = 29;

/// Gives the value of each function at a point, on any thread.
pub type Sampler<'a> = Box<dyn Fn(Context, &[Element]) -> Result<AtPrime<Vec<Element>>> + Sync + 'a>;

/// A list of rational functions over Q or a prime field, which can be evaluated in finite fields.
pub trait BlackBox: Sync {
    /// What is learnt at the first point, and holds in every field.
    type Plan: Sync;

    /// A degree that each extension of GF(p) which serves for samples must be a multiple of.
    fn degree(&self) -> usize {
        1
    }

    /// Learns at a random point.
    fn learn(&self, cx: Context, field: &Field, point: &[Element]) -> Result<AtPrime<Self::Plan>>;

    /// Prepares to follow a plan in the field of `k`.
    fn sampler<'a>(&'a self, k: Scalars<'a>, plan: &'a Self::Plan) -> AtPrime<Sampler<'a>>;

    /// Whether the functions are right.
    fn check(&self, cx: Context, plan: &Self::Plan, candidate: &[Element]) -> Result<bool>;
}

/// Functions that have passed their check.
pub struct Recovered<P> {
    /// What they were evaluated by.
    pub plan: P,
    /// The functions, in lowest terms.
    pub values: Vec<Element>,
    /// Coprime polynomials, of whose powers each denominator is a product.
    pub factors: Vec<Sparse>,
}

/// Finite fields that are large enough to draw points from: new primes for Q, and an extension for GF(p).
pub struct SampleFields<'a> {
    base: &'a Field,
    step: usize,
    primes: Primes,
}

impl<'a> SampleFields<'a> {
    /// The fields for functions over `base`, drawn from the seed and `hash`. The degree of an extension is a
    /// multiple of `step`.
    pub fn new(cx: Context, base: &'a Field, step: usize, hash: Digest) -> Self {
        Self { base, step, primes: Primes::new(cx.random_for(hash), SAMPLE_BITS as u32 + 1, Vec::new()) }
    }

    /// A field of at least `2^bits` elements, where those are at most [`SAMPLE_BITS`].
    pub fn draw(&mut self, cx: Context, bits: usize) -> Result<Field> {
        let p = self.base.characteristic();
        if p.is_zero() {
            return Ok(Field::modulo(self.primes.draw().into()));
        }
        match (1..).find(|&degree| p.pow(degree).bit_len() > bits) {
            Some(degree) if degree > 1 => {
                self.base.extended_to_degree(cx, "t", degree.next_multiple_of(self.step))
            }
            _ => Ok(self.base.clone()),
        }
    }
}

/// A degree that interpolation can reach.
pub(crate) fn check_degree(degree: u64) -> Result<usize> {
    if degree > MOST_DEGREE {
        return Err(Error::limit(format!(
            "a coefficient passes the limit of degree {MOST_DEGREE} in the parameters"
        )));
    }
    Ok(degree as usize)
}

/// The quotients of the numerators by their products of factors.
fn assemble(k: Scalars, denominators: &Denominators, parts: &Parts) -> Result<Vec<Element>> {
    let mut products: AHashMap<&[usize], Arc<Sparse>> = AHashMap::new();
    let mut values = Vec::new();
    for (numerator, function) in parts.numerators.iter().zip(&denominators.functions) {
        let exponents = &function.exponents[..];
        if !products.contains_key(exponents) {
            let mut product = Sparse::constant(k.one());
            for (factor, &exponent) in parts.factors.iter().zip(exponents) {
                product = (0..exponent).try_fold(product, |product, _| product.times(k, factor))?;
            }
            products.insert(exponents, Arc::new(product));
        }
        values.push(
            Fraction { numerator: numerator.clone(), denominator: products[exponents].clone() }.element(),
        );
    }
    Ok(values)
}

/// The parts with their coefficients in the prime field of `field`, unless one is outside it.
fn restricted(field: &Field, parts: Parts) -> Option<Parts> {
    let restrict =
        |value: &Element| <[Element; 1]>::try_from(field.coordinates(value)).ok().map(|[only]| only);
    let all = |list: Vec<Sparse>| list.iter().map(|f| f.try_map(restrict)).collect::<Option<_>>();
    Some(Parts { factors: all(parts.factors)?, numerators: all(parts.numerators)? })
}

/// One try from scratch.
fn attempt<B: BlackBox>(
    k: Scalars,
    variables: usize,
    black_box: &B,
    fields: &mut SampleFields,
    start: u64,
    hash: Digest,
) -> Result<AtPrime<Recovered<B::Plan>>> {
    let cx = k.cx;
    let sizes = [FIRST_SAMPLE_BITS, CHEAP_SAMPLE_BITS];
    let is_binary = k.characteristic() == 2u8.into();
    let field = fields
        .draw(cx, sizes.get(start as usize + usize::from(is_binary)).copied().unwrap_or(SAMPLE_BITS))?;
    let mut random = cx.random_for(hash).fork(start);
    let sample = Scalars::new(cx, &field);
    let plan = fitting!(black_box.learn(cx, &field, &sample.randoms(&mut random, variables))?);
    let sampler = fitting!(black_box.sampler(sample, &plan));
    let (denominators, parts) = fitting!(image::discover(sample, &sampler, variables, &mut random)?);
    drop(sampler);
    let parts = if k.characteristic().is_zero() {
        let source = lift::Source { black_box, plan: &plan, denominators: &denominators, variables };
        fitting!(source.lift(cx, &field, parts, fields, &mut random)?)
    } else {
        fitting!(restricted(&field, parts))
    };
    let values = assemble(k, &denominators, &parts)?;
    let holds = black_box.check(cx, &plan, &values)?;
    Ok(holds.then_some(Recovered { plan, values, factors: parts.factors }).into())
}

/// The functions of so many variables over the field of `k`, which is Q or a prime field. `hash` is that of
/// all they depend on.
pub fn recover<B: BlackBox>(
    k: Scalars,
    variables: usize,
    hash: Digest,
    black_box: &B,
) -> Result<Recovered<B::Plan>> {
    let mut fields = SampleFields::new(k.cx, k.field, black_box.degree(), hash);
    for start in 0..MOST_STARTS {
        k.cx.check()?;
        if let AtPrime::Fits(found) = attempt(k, variables, black_box, &mut fields, start, hash)? {
            return Ok(found);
        }
    }
    Err(Error::new(
        ErrorKind::Internal,
        format!("no interpolation passed its check in {MOST_STARTS} attempts"),
    ))
}
