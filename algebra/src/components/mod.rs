//! Minimal primes, radicals and primary components, over any field.
//!
//! ```text
//!   split by the factors of basis elements, greatest dimension first           (search.rs)
//!   else take independent variables as parameters, and saturate                (generic.rs)
//!   there the minimal polynomial of an element splits the ideal or proves it   (generic.rs)
//!   where that is inseparable, take p-th roots of the ideal                    (frobenius.rs)
//! ```

mod dimensions;
mod frobenius;
mod generic;
mod graded;
mod search;

use dashu_int::UBig;
use escalier_base::{Context, Error, ErrorKind, Result};
use escalier_engine::Basis;
use escalier_rings::{Order, Polynomial, Ring, Sparse};

use crate::ideals;
use crate::routes::{self, Answer};
pub(crate) use dimensions::{Part, parts_by_dimension};
pub(crate) use frobenius::raised;
use graded::{Ideal, Ideals};

/// The squarings that are tried before a polynomial is tested for lying in the radical by a basis.
const SQUARINGS: usize = 2;

/// A prime or primary ideal.
pub struct Component {
    /// Its reduced basis.
    pub basis: Basis,
    /// Its dimension.
    pub dimension: usize,
    /// Its degree.
    pub degree: UBig,
    /// For a primary ideal, the basis of its radical.
    pub prime: Option<Basis>,
}

fn failed(what: &str) -> Error {
    Error::new(ErrorKind::Internal, format!("the components failed their check: {what}"))
}

fn total_degree(list: &[Ideal]) -> UBig {
    list.iter().map(|ideal| &ideal.degree).sum()
}

impl Ideals<'_> {
    /// The normal forms of the squares that are not zero.
    fn squares(&self, whole: &Ideal, list: &[Polynomial]) -> Result<Vec<Polynomial>> {
        let square = |f: &Polynomial| self.ring.store(&f.sparse().power(self.scalars(), 2)?);
        self.remainders(whole, &list.iter().map(square).collect::<Result<Vec<_>>>()?)
    }

    /// Fails unless `common` lies in the radical of `whole`.
    fn check_cover(&self, whole: &Ideal, common: &Ideal) -> Result<()> {
        for f in self.remainders(whole, common.polynomials())? {
            let mut powers = vec![f.clone()];
            for _ in 0..SQUARINGS {
                powers = self.squares(whole, &powers)?;
            }
            if !powers.is_empty()
                && !self.noted(ideals::radical_contains(self.cx, &self.ring, whole.polynomials(), &f)?)
            {
                return Err(failed("their intersection is not in the radical"));
            }
        }
        Ok(())
    }

    /// The minimal primes, each checked to contain the ideal.
    fn primes(&self, whole: &Ideal) -> Result<Vec<Ideal>> {
        let primes = search::minimal_primes(self, whole)?;
        for prime in &primes {
            if !self.contains(prime, whole)? {
                return Err(failed("one does not contain the ideal"));
            }
        }
        Ok(primes)
    }

    /// The same, also checked to cover its solutions.
    fn checked_primes(&self, whole: &Ideal) -> Result<Vec<Ideal>> {
        let primes = self.primes(whole)?;
        // Distinct maximal ideals are coprime, so their intersection has the sum of their degrees.
        if whole.dimension == Some(0) {
            let degree = total_degree(&primes);
            if degree == whole.degree
                || self.finite_radical(whole)?.is_some_and(|radical| radical.degree == degree)
            {
                return Ok(primes);
            }
        }
        self.check_cover(whole, &self.intersection(&primes)?).map(|()| primes)
    }

    /// Over Q or a word-size prime, the radical of an ideal of dimension zero, which needs no factors.
    fn finite_radical(&self, whole: &Ideal) -> Result<Option<Ideal>> {
        if !self.ring.field.is_plain() || whole.dimension != Some(0) {
            return Ok(None);
        }
        self.of_basis(ideals::finite_radical(self.cx, &self.ring, whole.basis.clone())?).map(Some)
    }

    /// The primary component of an isolated point. Once squaring the generators of its prime changes nothing, they
    /// vanish in the local ring, by Nakayama's lemma.
    fn primary(&self, whole: &Ideal, prime: &Ideal) -> Result<Ideal> {
        let mut powers = prime.polynomials().to_vec();
        let mut last = prime.clone();
        loop {
            powers = self.squares(whole, &powers)?;
            let next = self.generated(&[whole.polynomials(), &powers].concat())?;
            if next.degree == last.degree {
                return Ok(last);
            }
            last = next;
        }
    }

    /// The reduced basis in the order of `ring`.
    fn basis_in(&self, ring: &Ring, ideal: &Ideal) -> Result<Basis> {
        let basis = if *ring == self.ring {
            ideal.basis.clone()
        } else {
            routes::basis(self.cx, ring, &ring.sorted(ideal.polynomials())?)?
        };
        Ok(basis.at_most(self.certainty()))
    }

    fn component(&self, ring: &Ring, ideal: &Ideal, prime: Option<&Ideal>) -> Result<Component> {
        Ok(Component {
            basis: self.basis_in(ring, ideal)?,
            dimension: ideal.dimension.unwrap_or(0),
            degree: ideal.degree.clone(),
            prime: prime.map(|prime| self.basis_in(ring, prime)).transpose()?,
        })
    }

    fn answer(&self, components: Vec<Component>) -> Answer<Vec<Component>> {
        let certainty =
            components.iter().map(|component| component.basis.certainty).fold(self.certainty(), Ord::min);
        (components, certainty)
    }
}

fn start<'a>(cx: Context<'a>, ring: &Ring, input: &[Polynomial]) -> Result<(Ideals<'a>, Ideal)> {
    let ideals = Ideals::new(cx, ring.ordered(Order::Grevlex));
    let whole = ideals.generated(input)?;
    Ok((ideals, whole))
}

/// The minimal primes, by decreasing dimension and then increasing degree.
pub fn minimal_primes(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Answer<Vec<Component>>> {
    let (ideals, whole) = start(cx, ring, input)?;
    let primes = ideals.checked_primes(&whole)?;
    Ok(ideals.answer(primes.iter().map(|prime| ideals.component(ring, prime, None)).collect::<Result<_>>()?))
}

/// The primary components of an ideal with finitely many solutions.
pub fn primary_components(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Answer<Vec<Component>>> {
    let (ideals, whole) = start(cx, ring, input)?;
    if let Some(dimension @ 1..) = whole.dimension {
        return Err(Error::input(format!(
            "a primary decomposition needs finitely many solutions over the algebraic closure, but the ideal has dimension {dimension}; the minimal primes need no such thing"
        )));
    }
    let primes = ideals.primes(&whole)?;
    let is_radical = total_degree(&primes) == whole.degree;
    let primary = |prime: &Ideal| if is_radical { Ok(prime.clone()) } else { ideals.primary(&whole, prime) };
    let primaries = primes.iter().map(primary).collect::<Result<Vec<_>>>()?;
    if total_degree(&primaries) != whole.degree {
        return Err(failed("their degrees do not add up to that of the ideal"));
    }
    let components =
        primaries.iter().zip(&primes).map(|(primary, prime)| ideals.component(ring, primary, Some(prime)));
    Ok(ideals.answer(components.collect::<Result<_>>()?))
}

/// The basis of the radical.
pub fn radical(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Basis> {
    let (ideals, whole) = start(cx, ring, input)?;
    // An ideal has no nilpotents if its leading monomials have none.
    let is_square_free = |g: &Polynomial| g.lead().iter().all(|power| power.exponent == 1);
    let radical = if whole.polynomials().iter().all(is_square_free) {
        whole
    } else if let Some(radical) = ideals.finite_radical(&whole)? {
        radical
    } else {
        let common = ideals.intersection(&ideals.primes(&whole)?)?;
        ideals.check_cover(&whole, &common)?;
        common
    };
    ideals.basis_in(ring, &radical)
}

/// The grevlex basis of the ideal of the isolated solutions, with their multiplicities.
pub fn isolated(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Basis> {
    let (ideals, mut whole) = start(cx, ring, input)?;
    if whole.dimension > Some(0) {
        let primes = ideals.checked_primes(&whole)?;
        let points = primes.iter().filter(|prime| prime.dimension == Some(0));
        whole = ideals
            .intersection(&points.map(|prime| ideals.primary(&whole, prime)).collect::<Result<Vec<_>>>()?)?;
    }
    Ok(whole.basis.at_most(ideals.certainty()))
}

/// The irreducible factors, without their multiplicities, unless `f` is irreducible.
fn proper_factors(ideals: &Ideals, f: &Sparse) -> Result<Option<Vec<Sparse>>> {
    let factors = escalier_rings::factor::factor(ideals.scalars(), f)?;
    if let [(_, 1)] = factors[..] {
        return Ok(None);
    }
    Ok(Some(factors.into_iter().map(|(factor, _)| factor).collect()))
}
