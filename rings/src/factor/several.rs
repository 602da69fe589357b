//! The factors that involve one variable `x`, for a polynomial in several.
//!
//! ```text
//!   the others at an anchor     the factors in x                                     (univariate.rs)
//!   a line through the anchor   over a finite field, which of them belong together   (plane.rs)
//!   one variable at a time      the factors in all variables                         (stages.rs)
//!   further primes              over Q, until the coefficients are lifted
//! ```
//!
//! What comes out is checked: it divides, and each factor is primitive and has an irreducible image of its degree.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::UBig;
use escalier_base::{AtPrime, Context, Error, ErrorKind, Fingerprint, Result, fitting};
use escalier_crt::Primes;
use escalier_matrix::PrimeField;

use super::embedding::Embedding;
use super::layered::{Layered, Points};
use super::logarithms::Logarithms;
use super::stages::Pattern;
use super::{Factors, plane, univariate};
use crate::interpolate::Remainders;
use crate::univariate::limited::Limited;
use crate::{Arith, Element, Field, Scalars, Sparse, dense, monomial};

/// After so many attempts something other than bad luck is at work.
const MOST_ATTEMPTS: usize = 24;
/// The bits of the set that points come from at first. Each attempt adds one, or for integers two.
const FIRST_BITS: usize = 12;
/// The terms that give equations on a line at the first attempt. They double with each further one.
const FIRST_DEPTH: usize = 4;
const PRIME_BITS: u32 = 62;
/// The bits by which a lifted number stays below the modulus.
const SPARE_BITS: usize = 6;

/// Factors, and the quotient by their powers.
pub(super) struct Split {
    pub factors: Factors,
    pub rest: Sparse,
}

/// One try at random points.
struct Attempt<'a> {
    k: Scalars<'a>,
    f: &'a Sparse,
    x: usize,
    number: usize,
    points: Points,
}

/// The coefficient of the highest power of `x`, and that power.
fn top(f: &Sparse, x: usize) -> (Sparse, u32) {
    let degree = f.terms().iter().map(|term| monomial::exponent(&term.0, x)).max().unwrap_or(0);
    let terms = f.terms().iter().filter(|term| monomial::exponent(&term.0, x) == degree);
    (Sparse::distinct(terms.cloned().collect()).without(&monomial::power(x, degree)), degree)
}

impl Attempt<'_> {
    /// The split by some factors, if they divide.
    fn confirmed(&self, factors: Factors) -> Result<AtPrime<Split>> {
        let Self { k, f, x, .. } = *self;
        let mut product = Sparse::constant(k.one());
        for (g, multiplicity) in &factors {
            product = (0..*multiplicity).try_fold(product, |product, _| product.times(k, g))?;
        }
        let ((own, degree), (others, other_degree)) = (top(f, x), top(&product, x));
        let rest = fitting!(if degree == other_degree {
            own.divided_by(k, &others)?
        } else {
            f.divided_by(k, &product)?
        });
        Ok((degree != other_degree || product.times(k, &rest)? == *f)
            .then_some(Split { factors, rest })
            .into())
    }

    /// The anchor and the polynomial in `x` there, unless that loses degree.
    fn anchored<K: Arith>(&mut self, f: &Layered<K>) -> Result<Option<[Vec<K::Value>; 2]>> {
        let anchor = self.points.draw(f.k, f.degrees.len());
        let image = f.at(self.k.cx, &anchor)?;
        Ok((!f.k.is_zero(&image[f.degree])).then_some([anchor, image]))
    }

    /// The monic factors with a pattern, if they are primitive and are what it says at the anchor.
    fn lifted<K: Arith>(
        &mut self,
        k: Scalars,
        f: &Layered<K>,
        pattern: &Pattern<K>,
    ) -> Result<AtPrime<Factors>> {
        let mut found = Vec::new();
        let lifted = fitting!(pattern.lift(k.cx, f, self.x, &mut self.points)?);
        for (g, (expected, multiplicity)) in lifted.iter().zip(&pattern.factors) {
            let (layered, (_, degree)) =
                (Layered::new(f.k, g, self.x, |value| f.k.value(value)), top(g, self.x));
            let fits = degree as usize + 1 == expected.len()
                && dense::monic(f.k, &layered.at(k.cx, &pattern.anchor)?) == *expected
                && layered.is_plainly_primitive(k.cx, &mut self.points)?;
            if !fits {
                return Ok(AtPrime::Unlucky);
            }
            found.push((g.monic(k), *multiplicity));
        }
        Ok(AtPrime::Fits(found))
    }

    /// Whether the pattern shows that `f` is irreducible.
    fn is_whole<K: Arith>(&mut self, cx: Context, f: &Layered<K>, pattern: &Pattern<K>) -> Result<bool> {
        Ok(pattern.factors.first().is_some_and(|only| only.0.len() == f.degree + 1)
            && f.is_plainly_primitive(cx, &mut self.points)?)
    }

    fn whole(&self) -> AtPrime<Split> {
        AtPrime::Fits(Split { factors: vec![(self.f.clone(), 1)], rest: Sparse::constant(self.k.one()) })
    }

    /// Over a finite field, the factors that are separable in `x` and whose multiplicity `p` does not divide.
    fn in_extension<K: Arith>(&mut self, k: K, embedding: &Embedding) -> Result<AtPrime<Split>> {
        let cx = self.k.cx;
        let f = Layered::new(Limited::new(cx, k), self.f, self.x, |value| k.value(&embedding.up(value)));
        let [anchor, image] = fitting!(self.anchored(&f)?);
        let mut factors = univariate::over_finite_field(cx, k, &image)?;
        factors.retain(|factor| !k.is_zero(&k.integer(factor.1 as u64)));
        fitting!(factors.first());
        let passive =
            f.degree - factors.iter().map(|(g, multiplicity)| (g.len() - 1) * multiplicity).sum::<usize>();
        let depth = (FIRST_DEPTH << self.number).min(2 * f.degree * self.f.degree() as usize);
        let pattern =
            fitting!(plane::joined(cx, &f, Pattern { anchor, factors, passive }, depth, &mut self.points)?);
        if self.is_whole(cx, &f, &pattern)? {
            return Ok(self.whole());
        }
        let found = fitting!(self.lifted(Scalars::new(cx, &embedding.large), &f, &pattern)?);
        self.confirmed(fitting!(embedding.norms(found)?))
    }

    fn over_finite_field(&mut self) -> Result<AtPrime<Split>> {
        let cx = self.k.cx;
        let least = self.f.degree().bit_len() + 4;
        let embedding = Embedding::new(self.k, FIRST_BITS.max(least) + self.number)?;
        match embedding.large.as_word() {
            Some(field) => self.in_extension(cx.arithmetic(field.p()), &embedding),
            None => match Logarithms::new(Scalars::new(cx, &embedding.large)) {
                Some(tables) => self.in_extension(&tables, &embedding),
                None => self.in_extension(Scalars::new(cx, &embedding.large), &embedding),
            },
        }
    }

    /// The factors modulo a prime, for a pattern over Q.
    fn modulo(&mut self, p: u64, pattern: &Pattern<Limited<Scalars>>) -> Result<AtPrime<Factors>> {
        let field = Field::modulo(p.into());
        let scalars = Scalars::new(self.k.cx, &field);
        let k = self.k.cx.arithmetic(p);
        let words = |values: &[Element]| {
            values.iter().map(|x| Some(scalars.image(&x.number())?.word())).collect::<Option<Vec<_>>>()
        };
        let factors = pattern
            .factors
            .iter()
            .map(|(g, multiplicity)| Some((words(g)?, *multiplicity)))
            .collect::<Option<_>>();
        let image =
            Pattern { anchor: fitting!(words(&pattern.anchor)), factors: fitting!(factors), passive: 0 };
        let mut reducer = escalier_crt::Reducer::new(k.field);
        let f = Layered::new(Limited::new(self.k.cx, k), self.f, self.x, |value| {
            reducer.integer(value.number().numerator())
        });
        self.lifted(scalars, &f, &image)
    }

    /// Over Q, for `f` with integer coefficients.
    fn by_primes(&mut self, pattern: &Pattern<Limited<Scalars>>) -> Result<AtPrime<Split>> {
        let k = self.k;
        // By Gelfond's inequality, no factor has larger coefficients.
        let most_bits = self.f.height() + 2 * self.f.degrees().iter().sum::<usize>();
        let mut primes = Primes::new(self.points.random.fork(0), PRIME_BITS, Vec::new());
        // The first coefficient of `f` clears the denominators of a monic factor, but may be far larger than they are.
        let lead = self.f.first_coefficient().number().numerator().unsigned_abs();
        let lifted = |g: &Remainders| {
            [&lead, &UBig::ONE].into_iter().find_map(|guess| g.lifted(k.cx, guess.clone(), SPARE_BITS))
        };
        let mut known: Vec<Remainders> = Vec::new();
        for _ in 0..2 * most_bits / (PRIME_BITS as usize - 1) + 3 {
            let field = PrimeField::new(primes.draw());
            let images = fitting!(self.modulo(field.p(), pattern)?);
            if known.is_empty() {
                known = images.iter().map(|(g, _)| Remainders::new(field, g.clone())).collect();
            } else if !known.iter_mut().zip(&images).all(|(g, (image, _))| g.add(field, image)) {
                return Ok(AtPrime::Unlucky);
            }
            let candidate =
                |(g, image): (&Remainders, &(Sparse, usize))| Some((lifted(g)?.primitive(k), image.1));
            if let Some(factors) = known.iter().zip(&images).map(candidate).collect()
                && let AtPrime::Fits(split) = self.confirmed(factors)?
            {
                return Ok(AtPrime::Fits(split));
            }
        }
        Ok(AtPrime::Unlucky)
    }

    /// By Hilbert's theorem, the factors of `f` stay irreducible at most points.
    fn in_characteristic_zero(&mut self) -> Result<AtPrime<Split>> {
        let k = self.k;
        let f = Layered::new(Limited::new(k.cx, k), self.f, self.x, Element::clone);
        let [anchor, image] = fitting!(self.anchored(&f)?);
        let pattern = Pattern { anchor, factors: univariate::factor(k, &image)?, passive: 0 };
        if !k.field.is_plain() {
            if self.is_whole(k.cx, &f, &pattern)? {
                return Ok(self.whole());
            }
            let factors = fitting!(self.lifted(k, &f, &pattern)?);
            return self.confirmed(factors);
        }
        if pattern.factors[0].0.len() == f.degree + 1 {
            let words =
                k.cx.arithmetic(Primes::new(self.points.random.fork(1), PRIME_BITS, Vec::new()).draw());
            let mut reducer = escalier_crt::Reducer::new(words.field);
            let image = Layered::new(Limited::new(k.cx, words), self.f, self.x, |value| {
                reducer.integer(value.number().numerator())
            });
            if image.is_plainly_primitive(k.cx, &mut self.points)? {
                return Ok(self.whole());
            }
        }
        self.by_primes(&pattern)
    }
}

/// Some factors of `f`, whose derivative by `x` is not zero. Over Q its coefficients are integers.
pub(super) fn split(k: Scalars, f: &Sparse, x: usize) -> Result<Split> {
    let random = k.cx.random_for(f.fingerprint(Fingerprint::new("factors")).finish());
    for number in 0..MOST_ATTEMPTS {
        let range = 1 << (FIRST_BITS + 2 * number);
        let mut attempt =
            Attempt { k, f, x, number, points: Points { random: random.clone().fork(number as u64), range } };
        let outcome =
            if k.field.is_finite() { attempt.over_finite_field() } else { attempt.in_characteristic_zero() };
        k.cx.check()?;
        if let AtPrime::Fits(split) = outcome? {
            return Ok(split);
        }
    }
    Err(Error::new(
        ErrorKind::Internal,
        format!("no factorisation passed its check in {MOST_ATTEMPTS} attempts"),
    ))
}
