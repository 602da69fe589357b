//! Whether a polynomial in one variable is irreducible over Q.
//!
//! The degrees of its factors modulo a few primes mostly leave no room for one over Q. Otherwise it is
//! factored modulo a prime beyond Mignotte's bound, where each true factor is a product of those found.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_engine::polynomial::{height, lcm};
use escalier_engine::{Context, Error, Phase, Progress, Result};

use crate::dense::{self, Dense};
use crate::prime::prime_above;
use crate::{Arith, Element, Field, Scalars, finite};

/// The primes whose patterns are compared.
const PATTERNS: usize = 12;
/// The most factors modulo a prime whose subsets are tried.
const MOST_FACTORS: usize = 28;

/// The multiple of a polynomial with integer coefficients.
fn integral(f: &[Element]) -> Vec<IBig> {
    let multiple = f.iter().fold(UBig::ONE, |multiple, x| lcm(&multiple, x.number().denominator()));
    f.iter().map(|x| (x.number() * &multiple).into_parts().0).collect()
}

/// The monic image in a finite field, if it has the same degree and is square-free.
fn image(k: Scalars, f: &[IBig]) -> Result<Option<Vec<Element>>> {
    let image = dense::monic(k, &dense::trim(f.iter().map(|x| k.whole(x)).collect()));
    Ok((image.len() == f.len() && finite::is_square_free(k.cx, k, &image)?).then_some(image))
}

/// For each degree, whether a factor can have it; `None` if no prime showed that `f` is square-free.
fn possible_degrees(cx: Context, f: &[IBig]) -> Result<Option<Vec<bool>>> {
    let mut primes = cx.primes(f.len() as u128);
    let mut possible: Option<Vec<bool>> = None;
    for _ in 0..PATTERNS {
        let arithmetic = cx.arithmetic(primes.draw());
        let Some(image) = image(Scalars::new(cx, &Field::plain(Some(arithmetic.field))), f)? else {
            continue;
        };
        let words: Vec<u64> = image.iter().map(Element::word).collect();
        let mut sums = vec![false; f.len()];
        sums[0] = true;
        for degree in finite::pattern(cx, arithmetic, &words)? {
            (degree..f.len()).rev().for_each(|sum| sums[sum] |= sums[sum - degree]);
        }
        let possible = possible.get_or_insert_with(|| sums.clone());
        possible.iter_mut().zip(sums).for_each(|(possible, is_sum)| *possible &= is_sum);
        if !possible[1..f.len() - 1].contains(&true) {
            break;
        }
    }
    Ok(possible)
}

/// The factors of `f` modulo a large prime.
struct Recombination<'a> {
    k: Scalars<'a>,
    f: &'a [IBig],
    factors: Vec<Dense<Scalars<'a>>>,
    /// The bits of the largest coefficient of a true factor, scaled to have the lead of `f`.
    bound: usize,
}

impl Recombination<'_> {
    /// The integer of least size that is congruent to `residue` times the lead of `f`.
    fn lifted(&self, residue: &Element) -> IBig {
        let p = IBig::from(self.k.characteristic());
        let scaled = self.k.mul(residue, &self.k.whole(&self.f[self.f.len() - 1])).number().into_parts().0;
        if &scaled * 2 > p { scaled - p } else { scaled }
    }

    /// The degree of the product of the factors in a subset, if it divides `f` over Q.
    fn divides(&self, subset: u64) -> Option<usize> {
        let k = self.k;
        let chosen = || self.factors.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1).map(|(_, g)| g);
        let trace = chosen().fold(Element::Zero, |sum, g| k.add(&sum, &g[g.len() - 2]));
        if self.lifted(&trace).unsigned_abs().bit_len() > self.bound {
            return None;
        }
        let product = chosen().fold(vec![k.one()], |product, g| dense::mul(k, &product, g));
        let lifted: Vec<IBig> = product.iter().map(|residue| self.lifted(residue)).collect();
        if height(&lifted) > self.bound {
            return None;
        }
        let rationals = Field::plain(None);
        let q = Scalars::new(k.cx, &rationals);
        let exact = |g: &[IBig]| g.iter().map(|x| q.whole(x)).collect::<Vec<_>>();
        dense::rem(q, &exact(self.f), &exact(&lifted)).is_empty().then_some(lifted.len() - 1)
    }

    /// Tries the subsets without the last factor, since a factor or its cofactor is one of them.
    fn search(&self) -> Result<Option<usize>> {
        if self.factors.len() > MOST_FACTORS {
            return Err(Error::limit(format!(
                "the modulus has {} factors modulo a prime, past the limit of {MOST_FACTORS} for deciding whether it is irreducible",
                self.factors.len()
            )));
        }
        let total = 1 << (self.factors.len() - 1);
        for subset in 1..total {
            self.k.cx.check()?;
            if subset % (1 << 16) == 0 {
                self.k.cx.report(Progress::advanced(Phase::Reading, subset as usize, total as usize));
            }
            if let Some(degree) = self.divides(subset) {
                return Ok(Some(degree));
            }
        }
        Ok(None)
    }
}

/// The degree of some proper factor of a polynomial over Q that is no constant, if there is one.
pub(crate) fn factor_degree(cx: Context, polynomial: &[Element]) -> Result<Option<usize>> {
    /// Bits to spare in the prime, so that a false subset nearly always shows in its trace.
    const MARGIN: usize = 32;
    let f = integral(polynomial);
    match possible_degrees(cx, &f)? {
        Some(possible) if !possible[1..f.len() - 1].contains(&true) => return Ok(None),
        Some(_) => {}
        None => {
            let rationals = Field::plain(None);
            let q = Scalars::new(cx, &rationals);
            let repeated = dense::gcd(cx, q, polynomial, &dense::derivative(q, polynomial))?;
            if repeated.len() > 1 {
                return Ok(Some(repeated.len() - 1));
            }
        }
    }
    let bound = height(&f) + f.len() + f.len().ilog2() as usize + 1;
    let mut random = cx.random(bound as u64);
    loop {
        let field = Field::modulo(prime_above(cx, bound + MARGIN, &mut random)?);
        let k = Scalars::new(cx, &field);
        if let Some(image) = image(k, &f)? {
            return Recombination { k, f: &f, factors: finite::factors(cx, k, &image)?, bound }.search();
        }
    }
}
