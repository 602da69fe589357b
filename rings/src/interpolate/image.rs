//! The factors and the numerators of some functions in one finite field.

use escalier_base::{AtPrime, Context, Result};
use escalier_matrix::Random;

use super::denominators::{Denominators, Pencil};
use super::zippel::{Unknown, Values};
use super::{Sampler, fitting};
use crate::{Arith, Element, Formulas, Scalars, Sparse, monomial};

/// The nanoseconds that a sample is taken to cost at least.
const SAMPLE_COST: usize = 10_000;

/// The polynomials that some functions are made of.
pub(super) struct Parts {
    /// The first coefficient of each is 1.
    pub factors: Vec<Sparse>,
    pub numerators: Vec<Sparse>,
}

/// What is asked at a further prime: the monomials of each part that is still wanted.
pub(super) struct Wanted<'a> {
    /// The factors at this prime, if they are all known.
    pub known_factors: Option<Vec<Sparse>>,
    pub factors: Vec<Option<&'a Sparse>>,
    pub numerators: Vec<Option<&'a Sparse>>,
}

/// Functions in one field, in which `k` and `scalars` both compute.
struct Image<'a, K: Arith> {
    k: K,
    scalars: Scalars<'a>,
    sampler: &'a Sampler<'a>,
    variables: usize,
}

/// Evaluates points side by side.
fn at_each<K: Arith>(
    cx: Context,
    points: Vec<Vec<K::Value>>,
    at: impl Fn(&[K::Value]) -> Result<AtPrime<Vec<K::Value>>> + Sync,
) -> Values<K> {
    let rows = cx.workers().for_work(SAMPLE_COST * points.len()).map(points.iter(), |point| at(point))?;
    Ok(rows.into_iter().map(|row| row.map(AtPrime::fitting)).collect::<Result<Option<_>>>()?.into())
}

impl<K: Arith> Image<'_, K> {
    fn sample(&self, point: &[K::Value]) -> Result<AtPrime<Vec<K::Value>>> {
        let point: Vec<Element> = point.iter().map(|x| self.k.element(x)).collect();
        let values = fitting!((self.sampler)(self.scalars.cx.serial(), &point)?);
        Ok(AtPrime::Fits(values.iter().map(|value| self.k.value(value)).collect()))
    }

    /// Runs `work` on the polynomials or functions that `at` evaluates.
    fn with<T>(
        &self,
        cx: Context,
        at: impl Fn(&[K::Value]) -> Result<AtPrime<Vec<K::Value>>> + Sync,
        work: impl FnOnce(&Unknown<K>) -> T,
    ) -> T {
        work(&Unknown {
            cx,
            k: self.k,
            variables: self.variables,
            at: &|points| at_each::<K>(cx, points, &at),
        })
    }

    fn factors(
        &self,
        denominators: &Denominators,
        like: Option<&[Option<&Sparse>]>,
        random: &mut Random,
    ) -> Result<AtPrime<Vec<Sparse>>> {
        let Self { k, scalars, .. } = *self;
        // Lines are taken side by side, unless there is only one.
        let cx = if self.variables == 1 { scalars.cx } else { scalars.cx.serial() };
        let find = |functions: &Unknown<K>| {
            let pencil = fitting!(Pencil::new(functions, denominators, random)?);
            if self.variables == 1 {
                let sparse = |f: Vec<K::Value>| {
                    Sparse::distinct(
                        f.iter().zip(0..).map(|(x, e)| (monomial::power(0, e), k.element(x))).collect(),
                    )
                };
                let factors = fitting!(pencil.factors(&[K::Value::default()], &[k.one()])?);
                return Ok(AtPrime::Fits(factors.into_iter().map(sparse).collect()));
            }
            self.with(
                scalars.cx,
                |point| pencil.at(point),
                |factors| match like {
                    Some(like) => factors.refit(like, random),
                    None => factors.discover(&denominators.degrees, random),
                },
            )
        };
        let factors: Vec<Sparse> = fitting!(self.with(cx, |point| self.sample(point), find)?);
        Ok(AtPrime::Fits(factors.iter().map(|factor| factor.monic(scalars)).collect()))
    }

    fn numerators(
        &self,
        denominators: &Denominators,
        factors: &[Sparse],
        like: Option<&[Option<&Sparse>]>,
        random: &mut Random,
    ) -> Result<AtPrime<Vec<Sparse>>> {
        let Self { k, scalars, .. } = *self;
        let formulas = Formulas::within(k, factors);
        let cleared = |point: &[K::Value]| {
            let mut values = fitting!(self.sample(point)?);
            let factors = formulas.at(k, point);
            // Neighbouring functions often have the same denominator.
            let mut last: (&[usize], K::Value) = (&[], k.one());
            for (value, function) in values.iter_mut().zip(&denominators.functions) {
                if last.0 != function.exponents {
                    let powers = factors.iter().zip(&function.exponents);
                    let all = powers.flat_map(|(factor, &exponent)| std::iter::repeat_n(factor, exponent));
                    last =
                        (&function.exponents, all.fold(k.one(), |product, factor| k.mul(&product, factor)));
                }
                *value = k.mul(value, &last.1);
            }
            Ok(AtPrime::Fits(values))
        };
        let degrees: Vec<usize> = denominators.functions.iter().map(|function| function.degree).collect();
        self.with(scalars.cx, cleared, |numerators| match like {
            Some(like) => numerators.refit(like, random),
            None => numerators.discover(&degrees, random),
        })
    }

    fn discover(&self, random: &mut Random) -> Result<AtPrime<(Denominators, Parts)>> {
        let denominators = fitting!(self.with(
            self.scalars.cx,
            |point| self.sample(point),
            |all| Denominators::new(all, random)
        )?);
        let factors = fitting!(self.factors(&denominators, None, random)?);
        let numerators = fitting!(self.numerators(&denominators, &factors, None, random)?);
        Ok(AtPrime::Fits((denominators, Parts { factors, numerators })))
    }
}

/// The denominators and the parts in the field of `scalars`.
pub(super) fn discover<'a>(
    scalars: Scalars<'a>,
    sampler: &'a Sampler<'a>,
    variables: usize,
    random: &mut Random,
) -> Result<AtPrime<(Denominators, Parts)>> {
    match scalars.field.as_word() {
        Some(field) => {
            Image { k: scalars.cx.arithmetic(field.p()), scalars, sampler, variables }.discover(random)
        }
        None => Image { k: scalars, scalars, sampler, variables }.discover(random),
    }
}

/// The parts that are wanted at the word-size prime of `scalars`.
pub(super) fn refit<'a>(
    scalars: Scalars<'a>,
    sampler: &'a Sampler<'a>,
    variables: usize,
    denominators: &Denominators,
    wanted: Wanted,
    random: &mut Random,
) -> Result<AtPrime<Parts>> {
    let field = fitting!(scalars.field.as_word());
    let image = Image { k: scalars.cx.arithmetic(field.p()), scalars, sampler, variables };
    let factors = match wanted.known_factors {
        Some(known) => known,
        None => fitting!(image.factors(denominators, Some(&wanted.factors), random)?),
    };
    let numerators = fitting!(image.numerators(denominators, &factors, Some(&wanted.numerators), random)?);
    Ok(AtPrime::Fits(Parts { factors, numerators }))
}
