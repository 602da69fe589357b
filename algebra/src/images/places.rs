//! Places: maps from a number field, or a field with parameters, to a finite field. The parameters go to a point,
//! and the generator to a root of the modulus.

use ahash::AHashMap;
use escalier_base::{AtPrime, Context, Digest, Result, fitting};
use escalier_matrix::Random;
use escalier_rings::interpolate::{SAMPLE_BITS, SampleFields};
use escalier_rings::polynomial::{from_elements, supports};
use escalier_rings::{Arith, Element, Field, Formulas, Polynomial, Scalars, Sparse, Support};

use super::roots::Roots;

/// The places at which the modular level computes an answer anew.
pub(crate) const FRESH_PLACES: usize = 2;

/// Gives the values of some elements at a point, unless one has a pole there.
pub(super) type Evaluator<'a> = Box<dyn Fn(&[Element]) -> Option<Vec<Element>> + Sync + 'a>;

/// The coordinates of the coefficients of some polynomials, lowest first, as quotients of polynomials in the parameters.
pub(super) struct Quotients {
    /// The distinct denominators, and then a numerator for each element.
    polynomials: Vec<Sparse>,
    /// For each element, the place of its denominator.
    denominators: Vec<usize>,
}

impl Quotients {
    pub fn new<'a>(field: &Field, list: impl Iterator<Item = &'a Polynomial>) -> Self {
        let mut polynomials = vec![Sparse::constant(field.prime_field().one())];
        let mut numerators = Vec::new();
        let mut denominators = Vec::new();
        let mut known = AHashMap::new();
        let coordinates = |element: &'a Element| {
            let own = if let Element::Coordinates(all) = element {
                &all[..]
            } else {
                std::slice::from_ref(element)
            };
            own.iter().chain(std::iter::repeat(&Element::Zero)).take(field.degree())
        };
        for element in list.flat_map(Polynomial::elements).flat_map(coordinates) {
            let Element::Fraction(fraction) = element else {
                numerators.push(Sparse::constant(element.clone()));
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

    /// The first root of the modulus of `field` over the finite field of `k`, and the coefficients there and at a point.
    pub fn at(&self, k: Scalars, field: &Field, point: &[Element]) -> Result<AtPrime<(Field, Vec<Element>)>> {
        let coordinates = fitting!(fitting!(self.evaluator(k))(point));
        let root = fitting!(Roots::new(k, field)?).all.swap_remove(0);
        let values = root.values(k.cx, field.degree(), &coordinates);
        Ok(AtPrime::Fits((root.field, values)))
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
            fields: SampleFields::new(cx, field.prime_field(), field.degree(), hash),
            random: cx.random_for(hash).fork(1),
        }
    }

    /// The next finite field, and the images there.
    pub fn draw(&mut self, cx: Context) -> Result<(Field, Vec<Polynomial>)> {
        loop {
            cx.check()?;
            let sample = self.fields.draw(cx, SAMPLE_BITS)?;
            let k = Scalars::new(cx, &sample);
            let point = k.randoms(&mut self.random, self.field.parameters().len());
            if let AtPrime::Fits((finite, values)) = self.quotients.at(k, self.field, &point)?
                && !values.iter().any(Element::is_zero)
            {
                let images = from_elements(&finite, self.supports.iter().copied(), values);
                return Ok((finite, images));
            }
        }
    }
}
