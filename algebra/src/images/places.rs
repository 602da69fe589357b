//! Places: maps from a number field, or a field with parameters, to a finite field. The names go to a point.

use ahash::AHashMap;
use escalier_base::{AtPrime, Context, Digest, Result, fitting};
use escalier_matrix::{Arithmetic, Random};
use escalier_rings::interpolate::SampleFields;
use escalier_rings::polynomial::{from_elements, supports};
use escalier_rings::{Arith, Element, Field, Formulas, Polynomial, Scalars, Sparse, Support, finite};

/// The places at which the modular level computes an answer anew.
pub(crate) const FRESH_PLACES: usize = 2;

/// A finite field, and a value there for each name.
pub(super) struct Place {
    pub field: Field,
    pub point: Vec<Element>,
}

/// Gives the values of some elements at a point, unless one has a pole there.
pub(super) type Evaluator<'a> = Box<dyn Fn(&[Element]) -> Option<Vec<Element>> + Sync + 'a>;

/// The coefficients of some polynomials as quotients of polynomials in the names.
pub(super) struct Quotients {
    /// The distinct denominators, and then a numerator for each element.
    polynomials: Vec<Sparse>,
    /// For each element, the place of its denominator.
    denominators: Vec<usize>,
}

impl Quotients {
    pub fn new<'a>(field: &Field, list: impl Iterator<Item = &'a Polynomial>) -> Self {
        let mut polynomials = vec![Sparse::constant(field.base().one())];
        let mut numerators = Vec::new();
        let mut denominators = Vec::new();
        let mut known = AHashMap::new();
        for element in list.flat_map(Polynomial::elements) {
            let Element::Fraction(fraction) = element else {
                numerators.push(Sparse::of_dense(0, field.coordinates(element)));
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
}

/// Random images of some polynomials in which no coefficient vanishes. Their fields have at least 2^61 elements.
pub(crate) struct Places<'a> {
    field: &'a Field,
    supports: Vec<&'a Support>,
    quotients: Quotients,
    fields: SampleFields<'a>,
    random: Random,
}

impl<'a> Places<'a> {
    /// The images that the seed and `hash` give, over a number field or a field with parameters.
    pub fn new(
        cx: Context,
        field: &'a Field,
        hash: Digest,
        polynomials: impl IntoIterator<Item = &'a Polynomial>,
    ) -> Self {
        let polynomials: Vec<&Polynomial> = polynomials.into_iter().collect();
        Self {
            field,
            quotients: Quotients::new(field, polynomials.iter().copied()),
            supports: supports(polynomials),
            fields: SampleFields::new(cx, field.base(), hash),
            random: cx.random_for(hash).fork(1),
        }
    }

    fn place(&mut self, cx: Context) -> Result<AtPrime<Place>> {
        let field = self.fields.draw(cx, true)?;
        let Some(prime) = field.as_word().filter(|_| !self.field.has_parameters()) else {
            let point = Scalars::new(cx, &field).randoms(&mut self.random, self.field.names().len());
            return Ok(AtPrime::Fits(Place { field, point }));
        };
        let arithmetic = cx.arithmetic(prime.p());
        Ok(factors_at(cx, self.field, arithmetic)?.map(|factors| Place::at_root(cx, arithmetic, &factors[0])))
    }

    /// The next finite field, and the images there.
    pub fn draw(&mut self, cx: Context) -> Result<(Field, Vec<Polynomial>)> {
        loop {
            cx.check()?;
            if let AtPrime::Fits(place) = self.place(cx)?
                && let Some(values) =
                    self.quotients.at(cx, &place).filter(|all| !all.iter().any(Element::is_zero))
            {
                let images = from_elements(&place.field, self.supports.iter().copied(), values);
                return Ok((place.field, images));
            }
        }
    }
}
