//! Factors modulo a prime, lifted to a power of it.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use escalier_base::{Context, Result};
use escalier_matrix::{Arithmetic, Random};

use crate::field::prime::random_below;
use crate::univariate::limited::{Limited, reserve, within_limits};
use crate::{Arith, Element, dense, integers};

/// The integers modulo a power of a prime. That is a field for whoever divides only by units.
pub(super) struct Residues {
    pub modulus: UBig,
    divisor: ConstDivisor,
}

impl Residues {
    fn new(modulus: UBig) -> Self {
        Self { divisor: ConstDivisor::new(modulus.clone()), modulus }
    }

    pub fn of(&self, number: &IBig) -> UBig {
        let size = number.unsigned_abs() % &self.divisor;
        if number.sign() == Sign::Negative { self.neg(&size) } else { size }
    }

    /// The integer of least size with this residue.
    pub fn balanced(&self, residue: &UBig) -> IBig {
        let complement = &self.modulus - residue;
        if complement < *residue { -IBig::from(complement) } else { residue.clone().into() }
    }

    /// A residue for each coefficient, within the limits.
    pub fn each<T>(&self, cx: Context, f: &[T], residue: impl Fn(&T) -> UBig) -> Result<Vec<UBig>> {
        reserve::<u64>(cx, f.len(), self.modulus.as_words().len())?;
        f.iter().map(|x| cx.check().map(|()| residue(x))).collect()
    }

    fn reduced(&self, cx: Context, f: &[UBig]) -> Result<Vec<UBig>> {
        self.each(cx, f, |x| x % &self.divisor).map(dense::trim)
    }
}

impl Arith for &Residues {
    type Value = UBig;
    const LONG_DIVISION: usize = 32;

    fn cost(self) -> usize {
        32 + 4 * self.modulus.as_words().len().pow(2)
    }

    fn product_bytes(self) -> Option<usize> {
        Some(64 * (1 + self.modulus.as_words().len()))
    }

    fn characteristic(self) -> UBig {
        self.modulus.clone()
    }

    fn size(self) -> Option<UBig> {
        Some(self.modulus.clone())
    }

    fn value(self, element: &Element) -> UBig {
        self.of(element.number().numerator())
    }

    fn element(self, value: &UBig) -> Element {
        Element::of_large(value.clone())
    }

    fn integer(self, number: u64) -> UBig {
        UBig::from(number) % &self.divisor
    }

    fn random(self, random: &mut Random) -> UBig {
        random_below(random, &self.modulus)
    }

    fn add(self, a: &UBig, b: &UBig) -> UBig {
        let sum = a + b;
        if sum >= self.modulus { sum - &self.modulus } else { sum }
    }

    fn neg(self, a: &UBig) -> UBig {
        if a.is_zero() { UBig::ZERO } else { &self.modulus - a }
    }

    fn mul(self, a: &UBig, b: &UBig) -> UBig {
        a * b % &self.divisor
    }

    fn inv(self, a: &UBig) -> UBig {
        self.divisor.reduce(a.clone()).inv().map_or(UBig::ZERO, |inverse| inverse.residue())
    }

    fn dot(self, a: &[UBig], b: &[UBig]) -> UBig {
        a.iter().zip(b).fold(UBig::ZERO, |sum, (a, b)| sum + a * b) % &self.divisor
    }

    fn product(self, a: &[UBig], b: &[UBig]) -> Vec<UBig> {
        /// The terms of the shorter factor from which one product of integers is faster.
        const LONG: usize = 8;
        if a.len().min(b.len()) < LONG {
            return self.product_by_dots(a, b);
        }
        let signed = |f: &[UBig]| f.iter().cloned().map(IBig::from).collect::<Vec<_>>();
        let mut product: Vec<UBig> =
            integers::packed_product(&signed(a), &signed(b)).iter().map(|x| self.of(x)).collect();
        product.resize(a.len() + b.len() - 1, UBig::ZERO);
        product
    }
}

/// Powers of a prime, each dividing the square of the one before.
pub(super) struct Ladder<'a> {
    cx: Context<'a>,
    prime: Arithmetic,
    /// From the prime itself on.
    rungs: Vec<Residues>,
}

impl<'a> Ladder<'a> {
    /// Up to a power of at least so many bits.
    pub fn new(cx: Context<'a>, prime: Arithmetic, bits: usize) -> Self {
        let p = prime.characteristic();
        let half = |&exponent: &usize| (exponent > 1).then(|| exponent.div_ceil(2));
        let exponents = std::iter::successors(Some(bits.div_ceil(p.bit_len() - 1)), half);
        let mut rungs: Vec<Residues> = exponents.map(|exponent| Residues::new(p.pow(exponent))).collect();
        rungs.reverse();
        Self { cx, prime, rungs }
    }

    pub fn top(&self) -> &Residues {
        &self.rungs[self.rungs.len() - 1]
    }

    /// The monic factors of `f` that are `g` and `h` modulo the prime.
    fn split(&self, f: &[UBig], g: &[u64], h: &[u64]) -> Result<[Vec<UBig>; 2]> {
        let wide = |f: &[u64]| f.iter().copied().map(UBig::from).collect::<Vec<_>>();
        // Newton's iteration runs on the factor `h` and on the inverse of its cofactor modulo it.
        let cofactor = within_limits(self.cx, self.prime, |k| dense::rem(k, g, h))?;
        let mut inverse = wide(&dense::inverse_mod(self.cx, self.prime, &cofactor, h)?);
        let mut h = wide(h);
        for (rung, pair) in self.rungs.windows(2).enumerate() {
            self.cx.check()?;
            let (below, above) = (&pair[0], &pair[1]);
            let [low, high] = [below, above].map(|k| Limited::new(self.cx, k));
            let (cofactor, rest) = dense::div_rem(high, &above.reduced(self.cx, f)?, &h);
            let modulus = dense::Modulus::new(low, &h);
            if rung > 0 {
                let cofactor = dense::rem(low, &below.reduced(self.cx, &cofactor)?, &h);
                let excess = dense::sub(low, modulus.product(&inverse, &cofactor), &[UBig::ONE]);
                inverse = dense::sub(low, inverse.clone(), &modulus.product(&inverse, &excess));
            }
            let rest = above.each(self.cx, &rest, |x| x / &below.modulus)?;
            let step = modulus.product(&inverse, &rest);
            drop(modulus);
            h = dense::add_scaled(high, h, &below.modulus, &step);
        }
        within_limits(self.cx, self.top(), |k| [dense::div_rem(k, f, &h).0, h])
    }

    fn lift_monic(&self, f: Vec<UBig>, factors: &[Vec<u64>]) -> Result<Vec<Vec<UBig>>> {
        if factors.len() == 1 {
            return Ok(vec![f]);
        }
        // The factors come by increasing degree, and the first part takes at most half of it.
        let mut degree = 0;
        let fits = |factor: &&Vec<u64>| {
            degree += factor.len() - 1;
            2 * degree < f.len()
        };
        let (small, large) = factors.split_at(factors.iter().take_while(fits).count().max(1));
        let [g, h] =
            within_limits(self.cx, self.prime, |k| [large, small].map(|part| dense::product_of(k, part)))?;
        let [g, h] = self.split(&f, &g, &h)?;
        Ok([self.lift_monic(h, small)?, self.lift_monic(g, large)?].concat())
    }

    /// The monic factors of `f` modulo the top, in the sequence of those modulo the prime.
    pub fn lift(&self, f: &[IBig], factors: &[Vec<u64>]) -> Result<Vec<Vec<UBig>>> {
        let k = self.top();
        let image = k.each(self.cx, f, |x| k.of(x))?;
        self.lift_monic(within_limits(self.cx, k, |k| dense::monic(k, &image))?, factors)
    }
}
