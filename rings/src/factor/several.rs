//! The factors that involve one variable `x`, for a polynomial in several.
//!
//! ```text
//!   the others at an anchor     the factors in x                                     (univariate.rs)
//!   a line through the anchor   over a finite field, which of them belong together   (plane.rs)
//!   one variable at a time      the factors in all variables                         (stages.rs)
//!   further primes              over Q and number fields, until the coefficients are lifted
//! ```
//!
//! What comes out is checked: it divides, and each factor is primitive and has an irreducible image of its degree.

use std::cell::RefCell;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::UBig;
use escalier_base::{AtPrime, Context, Error, ErrorKind, Fingerprint, Result, fitting};

use super::embedding::Embedding;
use super::layered::{Layered, Points};
use super::logarithms::Logarithms;
use super::stages::Pattern;
use super::{Factors, plane, univariate};
use crate::interpolate::residues::{Residues, residue};
use crate::univariate::limited::Limited;
use crate::{Arith, Element, Scalars, Sparse, dense, monomial};

/// After so many attempts something other than bad luck is at work.
const MOST_ATTEMPTS: usize = 24;
/// The bits of the set that points come from at first. Each attempt adds one, or for integers two.
const FIRST_BITS: usize = 12;
/// The terms that give equations on a line at the first attempt. They double with each further one.
const FIRST_DEPTH: usize = 4;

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

impl<'a> Attempt<'a> {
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

    /// A polynomial in a residue ring, whose arithmetic is `small`, unless a denominator vanishes there.
    fn reduced<K: Arith>(&self, f: &Sparse, ring: Scalars, small: K) -> Option<Layered<Limited<'a, K>>> {
        let mut fits = true;
        let image = Layered::new(Limited::new(self.k.cx, small), f, self.x, |value| {
            let image = residue(self.k, ring, value);
            fits &= image.is_some();
            small.value(&image.unwrap_or_default())
        });
        fits.then_some(image)
    }

    /// The factors in a residue ring, for a pattern in characteristic zero.
    fn modulo<K: Arith>(
        &mut self,
        ring: Scalars,
        small: K,
        pattern: &Pattern<Limited<Scalars>>,
    ) -> Result<AtPrime<Factors>> {
        let images = |values: &[Element]| {
            values.iter().map(|x| Some(small.value(&residue(self.k, ring, x)?))).collect::<Option<Vec<_>>>()
        };
        let factors = pattern
            .factors
            .iter()
            .map(|(g, multiplicity)| Some((images(g)?, *multiplicity)))
            .collect::<Option<_>>();
        let image =
            Pattern { anchor: fitting!(images(&pattern.anchor)), factors: fitting!(factors), passive: 0 };
        let f = fitting!(self.reduced(self.f, ring, small));
        self.lifted(ring, &f, &image)
    }

    /// Whether a polynomial in characteristic zero is seen to be primitive in a residue field.
    fn is_plainly_primitive(&mut self, g: &Sparse) -> Result<bool> {
        let cx = self.k.cx;
        let field = Residues::new(self.k, self.points.random.fork(1)).field()?;
        let ring = Scalars::new(cx, &field);
        match field.as_word() {
            Some(word) => self
                .reduced(g, ring, cx.arithmetic(word.p()))
                .map(|g| g.is_plainly_primitive(cx, &mut self.points)),
            None => self.reduced(g, ring, ring).map(|g| g.is_plainly_primitive(cx, &mut self.points)),
        }
        .unwrap_or(Ok(false))
    }

    /// Whether candidates over a number field have the pattern and are primitive. Their images in a ring that is no
    /// field do not prove it.
    fn have_pattern(&mut self, candidates: &[Sparse], pattern: &Pattern<Limited<Scalars>>) -> Result<bool> {
        let k = Limited::new(self.k.cx, self.k);
        for (g, (expected, _)) in candidates.iter().zip(&pattern.factors) {
            let image = Layered::new(k, g, self.x, Element::clone).at(self.k.cx, &pattern.anchor)?;
            if image.len() != expected.len()
                || dense::monic(k, &image) != *expected
                || !self.is_plainly_primitive(g)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Over Q or a number field.
    fn by_primes(&mut self, pattern: &Pattern<Limited<Scalars>>) -> Result<AtPrime<Split>> {
        let Self { k, f, number, .. } = *self;
        // By Gelfond's inequality, no factor over Q has larger coefficients. Coordinates may be, so the bound grows.
        let bits = ((f.height() + 2 * f.degrees().iter().sum::<usize>()) * k.field.degree()) << (number / 2);
        // The first coefficient of `f` clears the denominators of a monic factor, but may be far larger than they are.
        let lead =
            f.first_coefficient().as_rational().map_or(UBig::ONE, |lead| lead.numerator().unsigned_abs());
        let mut residues = Residues::new(k, self.points.random.fork(0));
        let attempt = RefCell::new(self);
        let images = |ring: Scalars| {
            let found = match ring.field.as_word() {
                Some(word) => attempt.borrow_mut().modulo(ring, k.cx.arithmetic(word.p()), pattern),
                None => attempt.borrow_mut().modulo(ring, ring, pattern),
            };
            Ok(AtPrime::Fits(fitting!(found?).into_iter().map(|factor| factor.0).collect()))
        };
        let accept = |candidates: Vec<Sparse>| {
            if k.field.is_number_field() && !attempt.borrow_mut().have_pattern(&candidates, pattern)? {
                return Ok(AtPrime::Unlucky);
            }
            let factors = candidates.iter().zip(&pattern.factors).map(|(g, known)| (g.primitive(k), known.1));
            attempt.borrow().confirmed(factors.collect())
        };
        residues.lift(f.variables(), (bits, &lead), images, accept)
    }

    /// By Hilbert's theorem, the factors of `f` stay irreducible at most points.
    fn in_characteristic_zero(&mut self) -> Result<AtPrime<Split>> {
        let k = self.k;
        let f = Layered::new(Limited::new(k.cx, k), self.f, self.x, Element::clone);
        let [anchor, image] = fitting!(self.anchored(&f)?);
        let pattern = Pattern { anchor, factors: univariate::factor(k, &image)?, passive: 0 };
        if pattern.factors[0].0.len() == f.degree + 1 && self.is_plainly_primitive(self.f)? {
            return Ok(self.whole());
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
