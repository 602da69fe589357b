//! Greatest common divisors in several variables, over Q and prime fields.
//!
//! The quotient of two polynomials is interpolated from its values, which gives it in lowest terms. That
//! is checked by multiplying out, and it is coprime since it is so on a line that keeps its degrees.

use dashu_int::UBig;
use escalier_base::{AtPrime, Context, Digest, Fingerprint, Result, fitting};

use crate::interpolate::residues::{Residues, residue};
use crate::interpolate::{BlackBox, CHEAP_SAMPLE_BITS, Nodes, SampleFields, Sampler, check_degree, recover};
use crate::univariate::limited::Limited;
use crate::{Arith, Element, Field, Formulas, Scalars, Sparse, dense, integers, monomial};

/// `f / g` as a function.
struct Ratio<'a> {
    k: Scalars<'a>,
    f: &'a Sparse,
    g: &'a Sparse,
}

impl Ratio<'_> {
    fn variables(&self) -> usize {
        self.f.variables().max(self.g.variables())
    }

    fn hash(&self) -> Digest {
        self.g.fingerprint(self.f.fingerprint(Fingerprint::new("ratio"))).finish()
    }

    /// Whether a random line shows for certain that the two are coprime.
    fn is_plainly_coprime(&self) -> Result<bool> {
        let cx = self.k.cx;
        let degrees = [self.f.degree(), self.g.degree()];
        let count = check_degree(degrees[0].max(degrees[1]))? + 1;
        let field = SampleFields::new(cx, self.k.field, 1, self.hash()).draw(cx, CHEAP_SAMPLE_BITS)?;
        let k = Scalars::new(cx, &field);
        let mut random = cx.random_for(self.hash());
        let [start, direction] = [(); 2].map(|()| k.randoms(&mut random, self.variables()));
        let formulas = Formulas::new(k, k, [self.f, self.g]);
        let (Some(formulas), Some(nodes)) = (formulas, Nodes::new(cx, k, k.randoms(&mut random, count))?)
        else {
            return Ok(false);
        };
        let mut values = [Vec::new(), Vec::new()];
        for point in nodes.on_line(cx, &start, &direction)? {
            cx.check()?;
            values.iter_mut().zip(formulas.at(k, &point)).for_each(|(values, value)| values.push(value));
        }
        let (f, g) = (nodes.polynomial(cx, &values[0])?, nodes.polynomial(cx, &values[1])?);
        Ok(f.len() as u64 == degrees[0] + 1 && dense::gcd(cx, k, &f, &g)?.len() == 1)
    }
}

impl BlackBox for Ratio<'_> {
    type Plan = ();

    fn learn(&self, _: Context, _: &Field, _: &[Element]) -> Result<AtPrime<()>> {
        Ok(AtPrime::Fits(()))
    }

    fn sampler<'a>(&'a self, k: Scalars<'a>, _: &'a ()) -> AtPrime<Sampler<'a>> {
        let Some(formulas) = Formulas::new(k, k, [self.f, self.g]) else { return AtPrime::Unlucky };
        AtPrime::Fits(Box::new(move |_, point| {
            let values = formulas.at(k, point);
            Ok((!values[1].is_zero()).then(|| vec![k.mul(&values[0], &k.inv(&values[1]))]).into())
        }))
    }

    fn check(&self, _: Context, _: &(), candidate: &[Element]) -> Result<bool> {
        let [Element::Fraction(ratio)] = candidate else { return Ok(false) };
        Ok(ratio.numerator.times(self.k, self.g)? == ratio.denominator.times(self.k, self.f)?)
    }
}

/// `f` and `g`, which is not zero, each divided by a greatest common divisor of the two.
pub fn cancel(k: Scalars, f: &Sparse, g: &Sparse) -> Result<(Sparse, Sparse)> {
    let one = || Sparse::constant(k.one());
    if f.is_zero() {
        return Ok((Sparse::default(), one()));
    }
    if f.is_constant() || g.is_constant() {
        return Ok((f.clone(), g.clone()));
    }
    let (own, others) = (f.monomial_content(), g.monomial_content());
    let (f, g) = (f.without(&own), g.without(&others));
    let ratio = Ratio { k, f: &f, g: &g };
    let (above, below) = if f == g {
        (one(), one())
    } else if f.is_constant() || g.is_constant() || ratio.is_plainly_coprime()? {
        (f.clone(), g.clone())
    } else {
        match &recover(k, ratio.variables(), ratio.hash(), &ratio)?.values[..] {
            [Element::Fraction(found)] => (found.numerator.clone(), (*found.denominator).clone()),
            _ => (f.clone(), g.clone()),
        }
    };
    let left = |a: &[_], b: &[_]| Sparse::term(monomial::colon(a, b), k.one());
    Ok((above.times(k, &left(&own, &others))?, below.times(k, &left(&others, &own))?))
}

/// The monic gcd of two polynomials in one variable over a number field, neither of them zero. Its degree is at most
/// that in a residue field where the first keeps its degree, so a common divisor of that degree is the greatest.
pub(crate) fn over_number_field(k: Scalars, a: &[Element], b: &[Element]) -> Result<Vec<Element>> {
    let cx = k.cx;
    let image = |ring: Scalars| {
        let [own, other] = [a, b].map(|f| f.iter().map(|x| residue(k, ring, x)).collect::<Option<Vec<_>>>());
        let own = fitting!(own.filter(|own| !own[a.len() - 1].is_zero()));
        dense::gcd(cx, ring, &own, &dense::trim(fitting!(other))).map(AtPrime::Fits)
    };
    let mut residues = Residues::new(k, cx.random(a.len() as u64));
    let mut bits = a.iter().chain(b).map(Scalars::height).max().unwrap_or(0) + a.len();
    loop {
        // No cheap bound is known in the coordinates, so that of an attempt that fails is raised.
        bits = bits.saturating_mul(4);
        let AtPrime::Fits(bound) = image(Scalars::new(cx, &residues.field()?))? else { continue };
        if bound.len() == 1 {
            return Ok(vec![k.one()]);
        }
        let images = |ring: Scalars| Ok(AtPrime::Fits(vec![Sparse::of_dense(0, fitting!(image(ring)?))]));
        let accept = |candidates: Vec<Sparse>| {
            let common = candidates[0].dense();
            let divides = |f| dense::rem(Limited::new(cx, k), f, &common).is_empty();
            let fits = common.len() == bound.len() && divides(a) && divides(b);
            cx.check().map(|()| fits.then_some(common).into())
        };
        if let AtPrime::Fits(common) = residues.lift(1, (bits, &UBig::ONE), images, accept)? {
            return Ok(common);
        }
    }
}

/// The gcd of dense polynomials, if only one variable occurs in the two. Neither is zero.
pub fn in_one_variable(k: Scalars, f: &Sparse, g: &Sparse) -> Result<Option<Sparse>> {
    let variable = f.variables().max(g.variables()).saturating_sub(1);
    let mut powers = f.terms().iter().chain(g.terms()).flat_map(|term| &term.0);
    if powers.any(|power| power.variable as usize != variable) {
        return Ok(None);
    }
    check_degree(f.degree().max(g.degree()))?;
    let (a, b) = (f.dense(), g.dense());
    let common: Vec<Element> = match k.field.as_word() {
        Some(field) => {
            let [a, b] = [a, b].map(|h| h.iter().map(Element::word).collect::<Vec<u64>>());
            dense::gcd(k.cx, k.cx.arithmetic(field.p()), &a, &b)?.into_iter().map(Element::of_word).collect()
        }
        None if k.field.is_rationals() => {
            let [common, ..] = integers::gcd(k.cx, &integers::cleared(&a), &integers::cleared(&b))?;
            common.iter().map(|x| k.whole(x)).collect()
        }
        None if k.field.is_number_field() => over_number_field(k, &a, &b)?,
        None => dense::gcd(k.cx, k, &a, &b)?,
    };
    Ok(Some(Sparse::of_dense(variable, common).monic(k)))
}

/// The greatest common divisor whose first coefficient is 1, or zero if both are zero.
pub fn gcd(k: Scalars, f: &Sparse, g: &Sparse) -> Result<Sparse> {
    if f.is_zero() || g.is_zero() {
        return Ok(f.plus(k, g).monic(k));
    }
    if let Some(common) = in_one_variable(k, f, g)? {
        return Ok(common);
    }
    let cofactor = cancel(k, f, g)?.1;
    Ok(g.divided_by(k, &cofactor)?.unwrap_or_default().monic(k))
}
