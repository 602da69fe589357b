//! Proving an ideal prime, or splitting it, over the field of some independent variables.
//!
//! The quotient there is a field exactly if the ideal is prime. An element whose minimal polynomial is irreducible
//! of the full degree shows that it is, and one whose minimal polynomial has factors splits the ideal.

use escalier_base::Result;
use escalier_matrix::Random;
use escalier_rings::monomial::{self, Monomial};
use escalier_rings::{Arith, Order, Polynomial, Ring, Sparse};

use super::frobenius;
use super::generic::Generic;
use super::graded::{Ideal, Ideals};
use super::pivot::Pivot;
use crate::ideals;

/// The random forms that are linear. Each later one has a higher degree, since a small field has too few.
const LINEAR_FORMS: u64 = 3;
/// The integers of the first form are below this, which doubles with each attempt, so many times at most.
const FIRST_BOUND: u64 = 8;
const MOST_DOUBLINGS: u64 = 32;
/// The doublings for the coordinates of a point.
const POINT_DOUBLINGS: u64 = 5;

pub(super) enum Verdict {
    /// The radical is this prime.
    Prime(Ideal),
    /// Larger ideals that have the same solutions together.
    Pieces(Vec<Ideal>),
}

/// The irreducible factors, without their multiplicities, unless `f` is irreducible.
fn proper_factors(ideals: &Ideals, f: &Sparse) -> Result<Option<Vec<Sparse>>> {
    let factors = escalier_rings::factor::factor(ideals.scalars(), f)?;
    if let [(_, 1)] = factors[..] {
        return Ok(None);
    }
    Ok(Some(factors.into_iter().map(|(factor, _)| factor).collect()))
}

impl Generic<'_> {
    /// The minimal polynomial of a variable of `ring`, whose first variables are those of the ideal.
    fn minimal_polynomial(&self, ring: &Ring, generators: &[Polynomial], variable: usize) -> Result<Sparse> {
        let cx = self.ideals.cx;
        if self.ideal.dimension == Some(0) {
            return Ok(self.ideals.noted(ideals::eliminant(cx, ring, generators, variable)?).sparse());
        }
        let dropped: Vec<bool> = (0..ring.variables).map(|v| v != variable && self.dependent[v]).collect();
        let kept: Vec<usize> = (0..ring.variables).filter(|&v| !dropped[v]).collect();
        if kept.len() == ring.variables {
            return Ok(generators[0].sparse());
        }
        let found =
            ideals::eliminate(cx, &dropped, &ring.with_variables(kept.len(), Order::Grevlex)?, generators)?;
        let generator = self.ideals.taken(found).first().map(Polynomial::sparse).unwrap_or_default();
        Ok(generator.renamed(|place| kept[place]))
    }

    fn is_full(&self, minimal: &Sparse, variable: usize) -> bool {
        minimal.degrees().get(variable).is_some_and(|&degree| self.degree == degree.into())
    }

    /// A random combination of some monomials. Over an infinite field its numbers grow with the attempt.
    fn combination(&self, monomials: &[Monomial], attempt: u64, random: &mut Random) -> Sparse {
        let k = self.ideals.scalars();
        let bound = FIRST_BOUND << attempt.min(MOST_DOUBLINGS);
        let mut value =
            || if k.field.is_finite() { k.random(random) } else { k.integer(random.below(bound)) };
        Sparse::distinct(monomials.iter().map(|m| (m.clone(), value())).collect())
    }

    /// A random element for attempt `number`.
    fn form(&self, number: u64, random: &mut Random) -> Result<Sparse> {
        let k = self.ideals.scalars();
        let variables = 0..self.dependent.len();
        let dependent: Vec<Monomial> =
            variables.clone().filter(|&v| self.dependent[v]).map(|v| monomial::power(v, 1)).collect();
        let affine: Vec<Monomial> =
            variables.map(|v| monomial::power(v, 1)).chain([Monomial::new()]).collect();
        let mut form = self.combination(&dependent, number, random);
        for _ in LINEAR_FORMS..=number {
            let product = form.times(k, &self.combination(&affine, number, random))?;
            let next = product.plus(k, &self.combination(&dependent, number, random));
            let reduced = self.ideals.remainders(&self.ideal, &[self.ideals.ring.store(&next)?])?;
            form = reduced.first().map(Polynomial::sparse).unwrap_or_default();
        }
        Ok(form)
    }

    /// The ideal in a ring with one more variable, last, which equals `form`; and the minimal polynomial of that.
    fn with_form(&self, form: &Sparse) -> Result<(Ring, Vec<Polynomial>, Sparse)> {
        let (ring, k) = (&self.ideals.ring, self.ideals.scalars());
        let larger = ring.with_variables(ring.variables + 1, Order::Grevlex)?;
        let mut generators = larger.sorted(self.ideal.polynomials())?;
        generators.push(larger.store(&Sparse::variable(k, ring.variables).minus(k, form))?);
        let minimal = self.minimal_polynomial(&larger, &generators, ring.variables)?;
        Ok((larger, generators, minimal))
    }

    /// What the minimal polynomial of an element tells, if anything.
    fn by_form(&self, form: &Sparse) -> Result<Option<Verdict>> {
        let Ideals { cx, ring, .. } = self.ideals;
        let (larger, generators, minimal) = self.with_form(form)?;
        let Some(factors) = proper_factors(self.ideals, &minimal)? else {
            return Ok(self.is_full(&minimal, ring.variables).then(|| Verdict::Prime(self.ideal.clone())));
        };
        let dropped: Vec<bool> = (0..=ring.variables).map(|variable| variable == ring.variables).collect();
        let graphs = Ideals::new(*cx, larger);
        let is_finite = self.ideal.dimension == Some(0) && ring.field.as_word().is_some();
        let graph = is_finite.then(|| graphs.generated(&generators)).transpose()?;
        let piece = |f: &Sparse| {
            let generators = match &graph {
                Some(graph) => self.ideals.taken(graphs.extended(graph, f)?.basis),
                None => [&generators[..], &[graphs.ring.store(f)?]].concat(),
            };
            self.ideals.of_basis(ideals::eliminate(*cx, &dropped, ring, &generators)?)
        };
        Ok(Some(Verdict::Pieces(factors.iter().map(piece).collect::<Result<_>>()?)))
    }

    /// What random elements tell about a quotient that is a product of separable fields.
    fn by_forms(&self) -> Result<Verdict> {
        let mut random = self.ideals.cx.random(self.dependent.len() as u64);
        let mut number = 0;
        loop {
            if let Some(verdict) = self.by_form(&self.form(number, &mut random)?)? {
                return Ok(verdict);
            }
            number += 1;
        }
    }

    /// The same algebra at random values of the independent variables, unless a leading coefficient vanishes there.
    /// Over a finite field a point would seldom keep it a field, so the values lie on a line.
    fn fibre(&self, random: &mut Random) -> Result<Option<Self>> {
        let (ideals, k) = (self.ideals, self.ideals.scalars());
        let mut independent: Vec<usize> = (0..self.dependent.len()).filter(|&v| !self.dependent[v]).collect();
        let along = if k.characteristic().is_zero() { None } else { independent.pop() };
        if independent.is_empty() {
            return Ok(None);
        }
        let line: Vec<Monomial> =
            along.map(|v| monomial::power(v, 1)).into_iter().chain([Monomial::new()]).collect();
        let at = |v: usize| {
            Pivot::new(&Sparse::variable(k, v).minus(k, &self.combination(&line, POINT_DOUBLINGS, random)), v)
        };
        let values: Vec<Pivot> = independent.iter().copied().map(at).collect();
        let images = |list: &[Sparse]| {
            list.iter()
                .map(|f| values.iter().try_fold(f.clone(), |f, value| value.remainder(k, &f)))
                .collect::<Result<Vec<_>>>()
        };
        let coefficients = images(&self.coefficients)?;
        if coefficients.iter().any(Sparse::is_zero) {
            return Ok(None);
        }
        let mut generators = images(&self.basis)?;
        generators.extend(independent.iter().map(|&v| Sparse::variable(k, v)));
        let generators = ideals.ring.store_all(&generators)?;
        let product =
            coefficients.iter().try_fold(Sparse::constant(k.one()), |product, f| product.times(k, f))?;
        let poles = escalier_rings::factor::square_free_part(k, &product)?;
        let ideal = if poles.is_constant() {
            ideals.generated(&generators)?
        } else {
            ideals.of_basis(ideals::saturate(
                ideals.cx,
                &ideals.ring,
                &generators,
                &ideals.ring.store(&poles)?,
            )?)?
        };
        let dependent = (0..self.dependent.len()).map(|v| Some(v) != along).collect();
        Ok(Some(Self {
            ideals,
            ideal,
            dependent,
            degree: self.degree.clone(),
            basis: Vec::new(),
            coefficients,
        }))
    }

    /// What a fibre tells. If it is a field, so is the algebra. Otherwise it shows a simple element that splits it.
    fn by_fibre(&self) -> Result<Option<Verdict>> {
        let (ideals, k) = (self.ideals, self.ideals.scalars());
        let mut random = ideals.cx.random(self.basis.len() as u64);
        let Some(fibre) = self.fibre(&mut random)? else { return Ok(None) };
        let last = self.dependent.len();
        let split = |form: &Sparse| -> Result<(bool, Sparse)> {
            let minimal = fibre.with_form(form)?.2;
            Ok((proper_factors(ideals, &minimal)?.is_some(), minimal))
        };
        let (splits, minimal) = split(&self.form(LINEAR_FORMS - 1, &mut random)?)?;
        if !splits {
            return Ok(fibre.is_full(&minimal, last).then(|| Verdict::Prime(self.ideal.clone())));
        }
        let is_curved = |&v: &usize| {
            self.ideal
                .polynomials()
                .iter()
                .any(|f| f.degree() > 1 && f.support.iter().any(|m| monomial::exponent(m, v) > 0))
        };
        let variables: Vec<Sparse> = (0..last)
            .filter(|&v| self.dependent[v])
            .filter(is_curved)
            .map(|v| Sparse::variable(k, v))
            .collect();
        let pairs = |j: usize| (0..j).map(move |i| (i, j));
        let sums =
            (0..variables.len()).flat_map(pairs).map(|(i, j)| variables[i].plus(k, &variables[j])).collect();
        for candidates in [variables.clone(), sums] {
            let mut best: Option<(usize, Sparse)> = None;
            for form in candidates {
                let (splits, minimal) = split(&form)?;
                let size = minimal.degrees()[last];
                if splits && best.as_ref().is_none_or(|best| size < best.0) {
                    best = Some((size, form));
                }
            }
            if let Some((_, form)) = best {
                return self.by_form(&form);
            }
        }
        Ok(None)
    }

    /// The same where the variables are separable only after they are raised to some powers of the characteristic.
    /// The algebra of those powers has the same primes.
    fn by_powers(&self, exponents: &[u32]) -> Result<Verdict> {
        let Self { ideals, dependent, .. } = self;
        let preimage = frobenius::preimage(ideals, &ideals.ring, self.ideal.polynomials(), exponents)?;
        let separable = Generic::saturated(ideals, ideals.of_basis(preimage)?, dependent.clone())?;
        let Verdict::Pieces(pieces) = separable.by_forms()? else {
            return frobenius::radical(ideals, &self.ideal).map(Verdict::Prime);
        };
        let back = |piece: &Ideal| {
            let raised =
                piece.polynomials().iter().map(|f| ideals.ring.store(&f.sparse().raised(exponents)?));
            ideals.generated(&[self.ideal.polynomials(), &raised.collect::<Result<Vec<_>>>()?].concat())
        };
        pieces.iter().map(back).collect::<Result<_>>().map(Verdict::Pieces)
    }

    pub fn examine(&self) -> Result<Verdict> {
        let ideals = self.ideals;
        let basis = self.ideal.polynomials();
        if self.degree.is_one() {
            return Ok(Verdict::Prime(self.ideal.clone()));
        }
        if let Some(verdict) = self.by_fibre()? {
            return Ok(verdict);
        }
        let mut exponents = vec![1; self.dependent.len()];
        for variable in (0..self.dependent.len()).rev().filter(|&variable| self.dependent[variable]) {
            let minimal = self.minimal_polynomial(&ideals.ring, basis, variable)?;
            if let Some(factors) = proper_factors(ideals, &minimal)? {
                return factors
                    .iter()
                    .map(|f| ideals.extended(&self.ideal, f))
                    .collect::<Result<_>>()
                    .map(Verdict::Pieces);
            } else if self.is_full(&minimal, variable) {
                return Ok(Verdict::Prime(self.ideal.clone()));
            }
            exponents[variable] = frobenius::inseparability(ideals.scalars(), &minimal, variable);
        }
        // By Seidenberg's lemma, the ideal is radical if all these are separable.
        if exponents.iter().all(|&exponent| exponent == 1) {
            self.by_forms()
        } else {
            self.by_powers(&exponents)
        }
    }
}
