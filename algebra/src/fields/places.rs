//! Places: maps from a number field, or a field with parameters, to a finite field. The names go to a point.

use ahash::AHashMap;
use escalier_base::{AtPrime, Context, Digest, Result, fitting};
use escalier_matrix::{Arithmetic, Random};
use escalier_rings::interpolate::SampleFields;
use escalier_rings::{Arith, Element, Field, Formulas, Packing, Scalars, Sparse, finite, monomial};

use super::program::Purpose;
use super::question::{Learnt, Question};

/// A finite field, and a value there for each name.
pub(super) struct Place {
    pub field: Field,
    pub point: Vec<Element>,
}

/// Gives the values of some elements at a point, unless one has a pole there.
pub(super) type Evaluator<'a> = Box<dyn Fn(&[Element]) -> Option<Vec<Element>> + Sync + 'a>;

/// Elements as quotients of polynomials in the names.
pub(super) struct Quotients {
    /// The distinct denominators, and then a numerator for each element.
    polynomials: Vec<Sparse>,
    /// For each element, the place of its denominator.
    denominators: Vec<usize>,
}

impl Quotients {
    pub fn new<'a>(field: &Field, elements: impl Iterator<Item = &'a Element>) -> Self {
        let mut polynomials = vec![Sparse::constant(field.base().one())];
        let mut numerators = Vec::new();
        let mut denominators = Vec::new();
        let mut known = AHashMap::new();
        for element in elements {
            let Element::Fraction(fraction) = element else {
                let terms =
                    field.coordinates(element).into_iter().zip(0..).map(|(x, e)| (monomial::power(0, e), x));
                numerators.push(Sparse::distinct(terms.collect()));
                denominators.push(0);
                continue;
            };
            numerators.push(fraction.numerator.clone());
            denominators.push(*known.entry(&fraction.denominator).or_insert_with(|| {
                polynomials.push((*fraction.denominator).clone());
                polynomials.len() - 1
            }));
        }
        polynomials.append(&mut numerators);
        Self { polynomials, denominators }
    }

    fn evaluator_on<'a, K: Arith + 'a>(&'a self, k: K, target: Scalars) -> Option<Evaluator<'a>> {
        let formulas = Formulas::new(k, target, &self.polynomials)?;
        Some(Box::new(move |point| {
            let values = formulas.at(k, &point.iter().map(|x| k.value(x)).collect::<Vec<_>>());
            let (below, above) = values.split_at(values.len() - self.denominators.len());
            let inverses = k.inverses(below)?;
            Some(
                above
                    .iter()
                    .zip(&self.denominators)
                    .map(|(x, &place)| k.element(&k.mul(x, &inverses[place])))
                    .collect(),
            )
        }))
    }

    /// Prepares for points in a finite field, unless its characteristic divides a denominator.
    pub fn evaluator<'a>(&'a self, target: Scalars<'a>) -> Option<Evaluator<'a>> {
        match target.field.as_word() {
            Some(field) => self.evaluator_on(target.cx.arithmetic(field.p()), target),
            None => self.evaluator_on(target, target),
        }
    }

    /// The values at a place, unless one has a pole there.
    pub fn at(&self, cx: Context, place: &Place) -> Option<Vec<Element>> {
        self.evaluator(Scalars::new(cx, &place.field))?(&place.point)
    }
}

/// The irreducible factors of the modulus of a number field modulo a prime, unless one is repeated or the prime
/// divides a denominator.
pub(super) fn factors_at(
    cx: Context,
    field: &Field,
    arithmetic: Arithmetic,
) -> Result<AtPrime<Vec<Vec<u64>>>> {
    let modulus = fitting!(modulus_at(cx, field, arithmetic));
    if !finite::is_square_free(cx, arithmetic, &modulus)? {
        return Ok(AtPrime::Unlucky);
    }
    finite::factors(cx, arithmetic, &modulus).map(AtPrime::Fits)
}

/// The modulus of a number field modulo a prime, unless that divides a denominator.
pub(super) fn modulus_at(cx: Context, field: &Field, arithmetic: Arithmetic) -> Option<Vec<u64>> {
    let prime = Field::plain(Some(arithmetic.field));
    field.modulus()?.iter().map(|x| Some(Scalars::new(cx, &prime).image(&x.number())?.word())).collect()
}

impl Place {
    /// The place at which the generator is a root of an irreducible polynomial modulo a prime.
    pub fn at_root(cx: Context, arithmetic: Arithmetic, factor: &[u64]) -> Self {
        let prime = Field::plain(Some(arithmetic.field));
        if let [constant, _] = *factor {
            return Self { field: prime, point: vec![Element::of_word(arithmetic.field.neg(constant))] };
        }
        let field = prime.with_root("t", factor.iter().copied().map(Element::of_word).collect());
        Self { point: vec![Scalars::new(cx, &field).name(0)], field }
    }

    /// The answer to a question here, whose coefficients are `quotients`.
    pub fn learn(
        &self,
        cx: Context,
        question: &Question,
        quotients: &Quotients,
        purpose: Purpose,
    ) -> Result<AtPrime<Learnt>> {
        let values = fitting!(quotients.at(cx, self));
        question.learn(cx, &Packing::new(Scalars::new(cx, &self.field)), purpose, &values)
    }
}

/// Random places in fields of at least 2^61 elements.
pub(super) struct Places<'a> {
    field: &'a Field,
    fields: SampleFields<'a>,
    random: Random,
}

impl<'a> Places<'a> {
    /// The places of `field` that the seed and `hash` give.
    pub fn new(cx: Context, field: &'a Field, hash: Digest) -> Self {
        Self { field, fields: SampleFields::new(cx, field.base(), hash), random: cx.random_for(hash).fork(1) }
    }

    pub fn draw(&mut self, cx: Context) -> Result<Place> {
        loop {
            cx.check()?;
            let field = self.fields.draw(cx, true)?;
            let Some(prime) = field.as_word().filter(|_| !self.field.has_parameters()) else {
                let point = Scalars::new(cx, &field).randoms(&mut self.random, self.field.names().len());
                return Ok(Place { field, point });
            };
            let arithmetic = cx.arithmetic(prime.p());
            if let AtPrime::Fits(factors) = factors_at(cx, self.field, arithmetic)? {
                return Ok(Place::at_root(cx, arithmetic, &factors[0]));
            }
        }
    }

    /// The answer to a question at the next place that is fit for it.
    pub fn answer(
        &mut self,
        cx: Context,
        question: &Question,
        quotients: &Quotients,
    ) -> Result<(Place, Learnt)> {
        loop {
            let place = self.draw(cx)?;
            if let AtPrime::Fits(learnt) = place.learn(cx, question, quotients, Purpose::Checking)? {
                return Ok((place, learnt));
            }
        }
    }
}
