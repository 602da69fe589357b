//! An ideal over the field of some independent variables, where it has finitely many solutions.
//!
//! The quotient there is a field exactly if the ideal is prime. An element whose minimal polynomial is irreducible
//! of the full degree shows that it is, and one whose minimal polynomial has factors splits the ideal.

use dashu_int::UBig;
use escalier_base::{Context, Result};
use escalier_engine::hilbert::Numerator;
use escalier_matrix::Random;
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Arith, Order, Polynomial, Ring, Sparse};

use super::graded::{Ideal, Ideals};
use super::{frobenius, proper_factors};
use crate::ideals;
use crate::routes::{self, places_when_dropped};

/// The random forms that are linear. Each later one has a higher degree, since a small field has too few.
const LINEAR_FORMS: u64 = 3;
/// The integers of the first form are below this, which doubles with each attempt, so many times at most.
const FIRST_BOUND: u64 = 8;
const MOST_DOUBLINGS: u64 = 32;

pub(super) enum Verdict {
    /// The radical is this prime.
    Prime(Ideal),
    /// Larger ideals that have the same solutions together.
    Pieces(Vec<Ideal>),
}

/// What the search for independent variables has settled about one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Open,
    Dependent,
    Independent,
}

/// Marks at most `room` more variables as dependent so that every monomial has one, and tells whether that is possible.
fn cover(cx: Context, monomials: &[&[Power]], marks: &mut [Mark], room: usize) -> Result<bool> {
    cx.check()?;
    let mark = |power: &Power| marks[power.variable as usize];
    let uncovered = monomials.iter().filter(|m| m.iter().all(|power| mark(power) != Mark::Dependent));
    let choices = |m: &&[Power]| {
        m.iter().filter(|power| mark(power) == Mark::Open).map(|power| power.variable as usize).collect()
    };
    let Some(choices) = uncovered.map(choices).min_by_key(Vec::len) else { return Ok(true) };
    if room == 0 {
        return Ok(false);
    }
    for &variable in &choices {
        marks[variable] = Mark::Dependent;
        if cover(cx, monomials, marks, room - 1)? {
            return Ok(true);
        }
        marks[variable] = Mark::Independent;
    }
    choices.iter().for_each(|&variable| marks[variable] = Mark::Open);
    Ok(false)
}

/// An ideal that no polynomial in the independent variables is a zero divisor of.
pub(super) struct Generic<'a> {
    ideals: &'a Ideals<'a>,
    pub ideal: Ideal,
    /// Which variables are not among the independent ones.
    dependent: Vec<bool>,
    /// The dimension of the quotient over their field.
    degree: UBig,
}

/// What a basis over the field of the independent variables tells.
struct GenericLeads {
    degree: UBig,
    /// The polynomials in those variables that lead its elements.
    coefficients: Vec<Sparse>,
}

fn generic_leads(ideals: &Ideals, ideal: &Ideal, dependent: &[bool]) -> Result<GenericLeads> {
    let count = dependent.iter().filter(|&&is| is).count();
    if count == dependent.len() {
        return Ok(GenericLeads { degree: ideal.degree.clone(), coefficients: Vec::new() });
    }
    let ring = ideals.ring.ordered(Order::Elimination(count));
    let places = places_when_dropped(dependent);
    let moved = ideal.polynomials().iter().map(|f| f.rename(&ring, |variable| places[variable]));
    let basis = ideals.taken(routes::basis(ideals.cx, &ring, &moved.collect::<Result<Vec<_>>>()?)?);
    let split = |m: &[Power]| m.partition_point(|power| (power.variable as usize) < count);
    let heads: Vec<&[Power]> = basis.iter().map(|g| &g.lead()[..split(g.lead())]).collect();
    let coefficient = |index: usize| {
        let terms = basis[index].terms().filter(|(m, _)| m[..split(m)] == *heads[index]).collect();
        Sparse::distinct(terms)
            .without(heads[index])
            .renamed(|place| places.iter().position(|&own| own == place).unwrap_or(0))
    };
    let (_, degree) = Numerator::new(ideals.cx, &heads)?.dimension_and_degree(count).unwrap_or_default();
    Ok(GenericLeads {
        degree,
        coefficients: monomial::minimal(&heads).into_iter().map(coefficient).collect(),
    })
}

impl<'a> Generic<'a> {
    /// The part of an ideal on which a largest set of variables is independent, and irreducible polynomials of which
    /// one vanishes on each other component.
    pub fn of(ideals: &'a Ideals<'a>, whole: &Ideal) -> Result<(Self, Vec<Sparse>)> {
        let cx = ideals.cx;
        let ring = &ideals.ring;
        let leads = whole.polynomials().iter().map(Polynomial::lead).collect::<Vec<_>>();
        let mut marks = vec![Mark::Open; ring.variables];
        cover(cx, &leads, &mut marks, ring.variables - whole.dimension.unwrap_or(0))?;
        let dependent: Vec<bool> = marks.into_iter().map(|mark| mark == Mark::Dependent).collect();
        let GenericLeads { degree, coefficients } = generic_leads(ideals, whole, &dependent)?;
        let mut factors = Vec::new();
        for f in &coefficients {
            factors.extend(
                escalier_rings::factor::factor(ideals.scalars(), f)?.into_iter().map(|(factor, _)| factor),
            );
        }
        factors.sort_by(|a, b| a.degree().cmp(&b.degree()).then_with(|| a.compare(b)));
        factors.dedup();
        let mut ideal = whole.clone();
        let mut cases = Vec::new();
        for f in factors {
            let saturated =
                ideals.of_basis(ideals::saturate(cx, ring, ideal.polynomials(), &ring.store(&f)?)?)?;
            if saturated.polynomials() != ideal.polynomials() {
                ideal = saturated;
                cases.push(f);
            }
        }
        Ok((Self { ideals, ideal, dependent, degree }, cases))
    }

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

    /// What random elements tell about a quotient that is a product of separable fields.
    fn by_forms(&self) -> Result<Verdict> {
        let Ideals { cx, ring, .. } = self.ideals;
        let k = self.ideals.scalars();
        let last = ring.variables;
        let larger = ring.with_variables(last + 1, Order::Grevlex)?;
        let mut random = cx.random(last as u64);
        let mut number = 0;
        loop {
            let mut generators = larger.sorted(self.ideal.polynomials())?;
            generators
                .push(larger.store(&Sparse::variable(k, last).minus(k, &self.form(number, &mut random)?))?);
            let minimal = self.minimal_polynomial(&larger, &generators, last)?;
            if let Some(factors) = proper_factors(self.ideals, &minimal)? {
                let dropped: Vec<bool> = (0..=last).map(|variable| variable == last).collect();
                let piece = |f: &Sparse| {
                    let generators = [&generators[..], &[larger.store(f)?]].concat();
                    self.ideals.of_basis(ideals::eliminate(*cx, &dropped, ring, &generators)?)
                };
                return factors.iter().map(piece).collect::<Result<_>>().map(Verdict::Pieces);
            } else if self.is_full(&minimal, last) {
                return Ok(Verdict::Prime(self.ideal.clone()));
            }
            number += 1;
        }
    }

    /// The same where the variables are separable only after they are raised to some powers of the characteristic.
    /// The algebra of those powers has the same primes.
    fn by_powers(&self, exponents: &[u32]) -> Result<Verdict> {
        let Self { ideals, dependent, .. } = self;
        let preimage = frobenius::preimage(ideals, &ideals.ring, self.ideal.polynomials(), exponents)?;
        let ideal = ideals.of_basis(preimage)?;
        let degree = generic_leads(ideals, &ideal, dependent)?.degree;
        let separable = Generic { ideals, ideal, dependent: dependent.clone(), degree };
        let Verdict::Pieces(pieces) = separable.by_forms()? else {
            return frobenius::radical(ideals, &self.ideal).map(Verdict::Prime);
        };
        let back = |piece: &Ideal| {
            let raised = piece
                .polynomials()
                .iter()
                .map(|f| ideals.ring.store(&frobenius::raised(&f.sparse(), exponents)?));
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
        let mut exponents = vec![1; self.dependent.len()];
        for variable in (0..self.dependent.len()).rev().filter(|&variable| self.dependent[variable]) {
            let minimal = self.minimal_polynomial(&ideals.ring, basis, variable)?;
            if let Some(factors) = proper_factors(ideals, &minimal)? {
                return factors
                    .iter()
                    .map(|f| ideals.extended(basis, f))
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
