//! Primary components, and the multiplicity of a point.
//!
//! The ideal I with powers of the generators of a prime P has the radical P. Its one component that is not embedded
//! is P-primary, and for high enough powers it is a primary component of I, if P is an associated prime.

use std::cmp::Reverse;

use dashu_int::UBig;
use escalier_base::{Context, Error, Result, Rival, race};
use escalier_rings::{Order, Polynomial, Ring, Sparse};

use super::generic::Generic;
use super::graded::{Ideal, Ideals};
use super::{Component, failed, start, total_degree};
use crate::ideals;
use crate::routes::Answer;

/// The work of the second way to a primary component, as a share of that of the first.
const RIVAL_SHARE: f64 = 0.5;

/// A primary ideal and its radical.
struct Primary {
    ideal: Ideal,
    prime: Ideal,
}

impl Ideals<'_> {
    /// The primary ideal of `whole` with some powers of the generators of a prime that contains it.
    fn thickened(&self, whole: &Ideal, powers: &[Polynomial]) -> Result<Ideal> {
        self.hull(self.generated(&[whole.polynomials(), powers].concat())?)
    }

    /// The component that is not embedded, of an ideal whose radical is prime.
    fn hull(&self, ideal: Ideal) -> Result<Ideal> {
        if self.is_plainly_pure(&ideal, ideal.polynomials().len()) {
            return Ok(ideal);
        }
        Ok(Generic::of(self, &ideal)?.0.ideal)
    }

    /// The primary component of one of all the minimal primes. As in the method of Shimoyama and Yokoyama, each other
    /// prime is removed by an element that this one lacks. Powers are the favourite for a point.
    pub(super) fn isolated_component(
        &self,
        whole: &Ideal,
        is_pure: bool,
        primes: &[Ideal],
        index: usize,
    ) -> Result<Ideal> {
        let (ring, prime) = (&self.ring, &primes[index]);
        let by_separators = |cx: Context| {
            let ideals = Ideals::new(cx, ring.clone());
            let (mut rest, mut used) = (whole.clone(), Vec::new());
            for other in primes[..index].iter().chain(&primes[index + 1..]) {
                if ideals.remainders(other, &used)?.len() < used.len() {
                    continue;
                }
                for f in other.polynomials() {
                    if !ideals.holds(prime, f)? {
                        rest = ideals.of_basis(ideals::saturate(cx, ring, rest.polynomials(), f)?)?;
                        used.push(f.clone());
                        break;
                    }
                }
            }
            Ok((
                if is_pure || rest.dimension == Some(0) { rest } else { ideals.hull(rest)? },
                ideals.certainty(),
            ))
        };
        let by_powers = |cx: Context| {
            let ideals = Ideals::new(cx, ring.clone());
            Ok((ideals.local_component(whole, prime)?, ideals.certainty()))
        };
        let ways: [&(dyn Fn(Context) -> _ + Sync); 2] = [&by_powers, &by_separators];
        let [favourite, rival] = if prime.dimension == Some(0) { ways } else { [ways[1], ways[0]] };
        Ok(self.noted(race(self.cx, favourite, &[Rival::new(RIVAL_SHARE, |cx| rival(cx).map(Some))])?))
    }

    /// The primary component of a minimal prime. Once squaring the generators of the prime changes nothing, they
    /// vanish in the local ring, by Nakayama's lemma.
    fn local_component(&self, whole: &Ideal, prime: &Ideal) -> Result<Ideal> {
        let mut powers = prime.polynomials().to_vec();
        let mut last = prime.clone();
        loop {
            powers = self.squares(whole, &powers)?;
            let next = self.thickened(whole, &powers)?;
            if next.degree == last.degree {
                return Ok(last);
            }
            last = next;
        }
    }

    /// The quotient of `whole` by a larger ideal. The two differ exactly at the primes that contain it.
    fn conductor(&self, whole: &Ideal, larger: &Ideal) -> Result<Ideal> {
        let beyond = self.remainders(whole, larger.polynomials())?;
        if beyond.is_empty() {
            return self.intersection(&[]);
        }
        self.of_basis(ideals::by_ideal(self.cx, &self.ring, whole.polynomials(), &beyond, ideals::quotient)?)
    }

    /// Adds components to those of the minimal primes until their intersection is `whole`.
    ///
    /// A minimal prime of the conductor is an associated prime of `whole`. By the lemma of Artin and Rees, high
    /// enough powers of it give a component with which the conductor no longer lies in it.
    fn add_embedded(&self, whole: &Ideal, found: &mut Vec<Primary>) -> Result<()> {
        let mut common =
            self.intersection(&found.iter().map(|part| part.ideal.clone()).collect::<Vec<_>>())?;
        let mut conductor = self.conductor(whole, &common)?;
        while conductor.dimension.is_some() {
            for prime in self.primes(conductor.polynomials(), Some(&conductor))?.0 {
                let mut powers = prime.polynomials().to_vec();
                loop {
                    powers = self.squares(whole, &powers)?;
                    let ideal = self.thickened(whole, &powers)?;
                    let smaller = self.intersection(&[common.clone(), ideal.clone()])?;
                    conductor = self.conductor(whole, &smaller)?;
                    if !self.contains(&prime, &conductor)? {
                        common = smaller;
                        found.push(Primary { ideal, prime });
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether `point`, a solution that is given by linear polynomials, lies on no curve of solutions. Along such a
    /// curve one of them would not vanish.
    fn is_isolated(&self, whole: &Ideal, point: &Ideal) -> Result<bool> {
        if whole.dimension == Some(0) {
            return Ok(true);
        }
        for f in point.polynomials() {
            let elsewhere = self.of_basis(ideals::saturate(self.cx, &self.ring, whole.polynomials(), f)?)?;
            if self.contains(point, &elsewhere)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A primary decomposition with one component for each associated prime, by decreasing dimension.
pub fn primary_components(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Answer<Vec<Component>>> {
    let (ideals, whole) = start(cx, ring, input)?;
    let (primes, _) = ideals.primes(&ideals.square_free(input)?, Some(&whole))?;
    let is_pure = ideals.is_plainly_pure(&whole, input.iter().filter(|f| !f.is_zero()).count());
    let largest = primes.partition_point(|prime| prime.dimension == whole.dimension);
    let are_reduced = total_degree(&primes[..largest]) == whole.degree;
    let mut found = Vec::new();
    for (index, prime) in primes.iter().cloned().enumerate() {
        let is_reduced = are_reduced && index < largest;
        let ideal = if is_reduced {
            prime.clone()
        } else {
            ideals.isolated_component(&whole, is_pure, &primes, index)?
        };
        found.push(Primary { ideal, prime });
    }
    if found[..largest].iter().map(|part| &part.ideal.degree).sum::<UBig>() != whole.degree {
        return Err(failed("their degrees do not add up to that of the ideal"));
    }
    // An ideal without embedded primes and of pure dimension equals any larger one of the same degree.
    if !is_pure {
        ideals.add_embedded(&whole, &mut found)?;
    }
    found.sort_by_key(|part| Reverse(part.prime.dimension));
    let components = found.iter().map(|part| ideals.component(ring, &part.ideal, Some(&part.prime)));
    Ok(ideals.answer(components.collect::<Result<_>>()?))
}

/// The dimension of the local ring at the point whose coordinates are some constants, or `None` if it is infinite.
pub fn multiplicity(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    coordinates: &[Polynomial],
) -> Result<Answer<Option<UBig>>> {
    let (given, wanted) = (coordinates.len(), ring.variables);
    if given != wanted {
        return Err(Error::input(format!(
            "the point needs one coordinate for each variable, which makes {wanted}, but it has {given}"
        )));
    }
    if let Some(index) = coordinates.iter().position(|value| !value.is_zero() && value.degree() > 0) {
        return Err(Error::input(format!("coordinate {} of the point holds a variable", index + 1)));
    }
    let ideals = Ideals::new(cx, ring.ordered(Order::Grevlex));
    let k = ideals.scalars();
    let linear: Vec<Sparse> = coordinates
        .iter()
        .enumerate()
        .map(|(i, value)| Sparse::variable(k, i).minus(k, &value.sparse()))
        .collect();
    let with_powers = |exponent: u32| {
        let powers = linear.iter().map(|f| ideals.ring.store(&f.power(k, exponent.into())?));
        ideals.generated(&[input, &powers.collect::<Result<Vec<_>>>()?].concat())
    };
    // A point off the solutions and a simple solution are told without a basis of the whole ideal.
    let point = with_powers(1)?;
    let length = if point.dimension.is_none() || with_powers(2)?.degree.is_one() {
        Some(point.degree)
    } else {
        let whole = ideals.generated(input)?;
        let is_isolated = ideals.is_isolated(&whole, &point)?;
        is_isolated.then(|| ideals.local_component(&whole, &point)).transpose()?.map(|local| local.degree)
    };
    Ok((length, ideals.certainty()))
}
