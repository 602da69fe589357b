//! Minimal primes, radicals and primary components, over any field.
//!
//! ```text
//!   split by the factors of equations, greatest dimension first                (search.rs)
//!   solve for linear variables, and make the other equations triangular        (path.rs)
//!   take independent variables as parameters, and saturate                     (generic.rs)
//!   there the minimal polynomial of an element splits the ideal or proves it   (primality.rs)
//!   where that is inseparable, take p-th roots of the ideal                    (frobenius.rs)
//!   check by other means that the primes miss no solution                      (cover.rs)
//! ```

mod cover;
mod dimensions;
mod frobenius;
mod generic;
mod graded;
mod path;
mod pivot;
mod primality;
mod primary;
mod radical;
mod search;
mod section;

use ahash::AHashSet;
use dashu_int::UBig;
use escalier_base::{Context, Error, ErrorKind, Result, Rival, Route, Work, counted, race};
use escalier_engine::Basis;
use escalier_rings::{Order, Polynomial, Ring};

use crate::ideals;
use crate::routes::{self, Answer};
pub(crate) use dimensions::{Part, parts_by_dimension};
use graded::{Ideal, Ideals};
pub use primary::{multiplicity, primary_components};
pub use radical::radical;

/// The work of the search by bases as a share of that by division, and the reverse for points and curves.
const BASES_SHARE: f64 = 0.25;
const DIVISION_SHARE: f64 = 0.1;
/// With one equation fewer than variables, either search can be far the better one.
const EQUAL_SHARE: f64 = 1.0;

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

    /// The minimal primes of some generators, none of them zero, with the work of the search. Each is checked to
    /// contain them. Their basis may be known.
    fn primes(&self, input: &[Polynomial], whole: Option<&Ideal>) -> Result<(Vec<Ideal>, Work)> {
        let ring = &self.ring;
        let floor = ring.variables.saturating_sub(input.len());
        let way = |cx: Context, divides: bool| {
            let ideals = Ideals::new(cx, ring.clone());
            let primes = match whole {
                _ if divides => search::by_division(&ideals, input),
                Some(whole) => search::by_bases(&ideals, whole, floor),
                None => search::by_bases(&ideals, &ideals.generated(input)?, floor),
            };
            Ok((primes?, ideals.certainty()))
        };
        let divides = whole.map_or(floor > 1, |whole| whole.dimension > Some(1));
        let share = match whole {
            _ if divides => BASES_SHARE,
            Some(_) => DIVISION_SHARE,
            None => EQUAL_SHARE,
        };
        let rival = Rival::new(share, |cx| way(cx, !divides).map(Some));
        let (found, work) = counted(self.cx, |cx| match cx.route {
            Some(route) => way(cx, route == Route::Division),
            None => race(cx, |cx| way(cx, divides), &[rival]),
        })?;
        let primes = self.noted(found);
        for prime in &primes {
            if !self.noted(routes::basis_contains(self.cx, ring, &prime.basis, input)?) {
                return Err(failed("one does not contain the ideal"));
            }
        }
        Ok((primes, work))
    }

    /// The same, also checked to cover their solutions.
    fn checked_primes(&self, input: &[Polynomial], whole: Option<&Ideal>) -> Result<Vec<Ideal>> {
        let (primes, work) = self.primes(input, whole)?;
        cover::check(self, input, whole, &primes, work).map(|()| primes)
    }

    /// The distinct square-free parts of the generators that are not zero.
    fn square_free(&self, input: &[Polynomial]) -> Result<Vec<Polynomial>> {
        let (k, mut seen) = (self.scalars(), AHashSet::new());
        let mut parts = Vec::new();
        for f in input.iter().filter(|f| !f.is_zero()) {
            // A repeated factor would show in the leading monomial.
            let is_plain = f.lead().iter().all(|power| power.exponent == 1);
            let part =
                if is_plain { f.sparse() } else { escalier_rings::factor::square_free_part(k, &f.sparse())? };
            if seen.insert(part.monic(k)) {
                parts.push(self.ring.store(&part)?);
            }
        }
        Ok(parts)
    }

    /// Over Q or a word-size prime, the radical of an ideal of dimension zero, which needs no factors.
    fn finite_radical(&self, whole: &Ideal) -> Result<Option<Ideal>> {
        if !self.ring.field.is_plain() || whole.dimension != Some(0) {
            return Ok(None);
        }
        self.of_basis(ideals::finite_radical(self.cx, &self.ring, whole.basis.clone())?).map(Some)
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
    let ideals = Ideals::new(cx, ring.ordered(Order::Grevlex));
    let input = ideals.square_free(input)?;
    // With fewer equations than variables the solutions are not finitely many, and their basis may never be needed.
    let whole = (input.len() >= ring.variables).then(|| ideals.generated(&input)).transpose()?;
    let primes = ideals.checked_primes(&input, whole.as_ref())?;
    Ok(ideals.answer(primes.iter().map(|prime| ideals.component(ring, prime, None)).collect::<Result<_>>()?))
}

/// The grevlex basis of the ideal of the isolated solutions, with their multiplicities.
pub fn isolated(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Basis> {
    let (ideals, mut whole) = start(cx, ring, input)?;
    if whole.dimension > Some(0) {
        let primes = ideals.checked_primes(&ideals.square_free(input)?, Some(&whole))?;
        let points = (0..primes.len()).filter(|&index| primes[index].dimension == Some(0));
        whole = ideals.intersection(
            &points
                .map(|index| ideals.isolated_component(&whole, false, &primes, index))
                .collect::<Result<Vec<_>>>()?,
        )?;
    }
    Ok(whole.basis.at_most(ideals.certainty()))
}
