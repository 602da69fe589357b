//! Long products of sparse polynomials, with each monomial packed into one word.

use std::collections::BTreeMap;

use ahash::AHashMap;
use dashu_base::BitTest;
use dashu_int::IBig;
use escalier_base::{Context, Result};

use crate::monomial::{self, Monomial};
use crate::univariate::limited::{reserve, reserve_growth};
use crate::{Arith, Element, Scalars, Sparse};

/// The variables that occur in a product, each with the number of exponents that it can have there. A monomial is a
/// number in these radices.
struct Radices(Vec<(usize, u64)>);

impl Radices {
    /// Those for the product of `a` and `b`, if its monomials fit a word.
    fn new(a: &Sparse, b: &Sparse) -> Option<Self> {
        let mut degrees: BTreeMap<u32, [u32; 2]> = BTreeMap::new();
        for (side, f) in [a, b].into_iter().enumerate() {
            for power in f.terms().iter().flat_map(|term| &term.0) {
                let degree = &mut degrees.entry(power.variable).or_default()[side];
                *degree = power.exponent.max(*degree);
            }
        }
        let radix = |(variable, [own, other]): (u32, [u32; 2])| {
            Some((variable as usize, u64::from(own.checked_add(other)?) + 1))
        };
        let radices: Vec<(usize, u64)> = degrees.into_iter().map(radix).collect::<Option<_>>()?;
        radices.iter().try_fold(1u64, |size, &(_, radix)| size.checked_mul(radix)).map(|_| Self(radices))
    }

    fn pack<T>(&self, f: &Sparse, value: impl Fn(&Element) -> Option<T>) -> Option<Vec<(u64, T)>> {
        let key = |m: &Monomial| {
            self.0.iter().fold(0, |key, &(v, radix)| key * radix + u64::from(monomial::exponent(m, v)))
        };
        f.terms().iter().map(|(m, x)| Some((key(m), value(x)?))).collect()
    }

    fn unpack(&self, mut key: u64) -> Monomial {
        let mut m = Monomial::new();
        for &(variable, radix) in self.0.iter().rev() {
            m.extend(monomial::power(variable, (key % radix) as u32));
            key /= radix;
        }
        m.reverse();
        m
    }

    /// The product, where `add` adds that of two coefficients to a sum.
    fn multiply<T, S: Clone + Default>(
        &self,
        cx: Context,
        [a, b]: [Vec<(u64, T)>; 2],
        add: impl Fn(&mut S, &T, &T),
        element: impl Fn(S) -> Element,
    ) -> Result<Sparse> {
        /// The most slots of a table with one for every monomial.
        const MOST_SLOTS: usize = 1 << 23;
        /// The terms that are unpacked between two looks at the limits.
        const BATCH: usize = 1 << 10;
        let slots = (a[0].0 + b[0].0) as usize;
        let terms = |sums: &mut dyn Iterator<Item = (u64, S)>| {
            let mut terms = Vec::new();
            for (key, x) in sums.map(|(key, sum)| (key, element(sum))).filter(|term| !term.1.is_zero()) {
                if terms.len().is_multiple_of(BATCH) {
                    reserve_growth::<(Monomial, Element)>(cx, terms.len(), terms.capacity(), BATCH)?;
                }
                terms.push((self.unpack(key), x));
            }
            Ok(Sparse::distinct(terms))
        };
        if slots < MOST_SLOTS.min(a.len() * b.len()) {
            reserve::<S>(cx, 1, slots)?;
            let mut sums = vec![S::default(); slots + 1];
            for (shift, x) in &a {
                cx.check()?;
                b.iter().for_each(|(key, y)| add(&mut sums[(shift + key) as usize], x, y));
            }
            return terms(&mut (0..).zip(sums));
        }
        let mut sums: AHashMap<u64, S> = AHashMap::with_capacity(a.len() + b.len());
        for (shift, x) in &a {
            reserve_growth::<(u64, S)>(cx, sums.len(), sums.capacity(), b.len())?;
            b.iter().for_each(|(key, y)| add(sums.entry(shift + key).or_default(), x, y));
        }
        reserve::<(u64, S)>(cx, 1, sums.len())?;
        let mut sums: Vec<(u64, S)> = sums.into_iter().collect();
        sums.sort_unstable_by_key(|sum| !sum.0);
        terms(&mut sums.into_iter())
    }
}

/// The product of two polynomials that are not zero, unless its monomials do not fit a word.
pub(crate) fn packed(k: Scalars, a: &Sparse, b: &Sparse) -> Option<Result<Sparse>> {
    let radices = Radices::new(a, b)?;
    macro_rules! both {
        ($value:expr) => {
            radices.pack(a, $value).zip(radices.pack(b, $value)).map(<[_; 2]>::from)
        };
    }
    let integer = |x: &Element| {
        if let Element::Rational(x) = x { x.is_int().then(|| x.numerator().clone()) } else { None }
    };
    Some(if let Some(field) = k.field.as_word() {
        let add = |sum: &mut u64, x: &u64, y: &u64| *sum = field.mul_add(*x, *y, *sum);
        radices.multiply(k.cx, both!(|x| Some(x.word()))?, add, Element::of_word)
    } else if a.height() + b.height() + a.terms().len().bit_len() < i128::BITS as usize
        && let Some(terms) = both!(|x| i128::try_from(integer(x)?).ok())
    {
        radices.multiply(k.cx, terms, |sum: &mut i128, x, y| *sum += x * y, |sum| k.whole(&sum.into()))
    } else if let Some(terms) = both!(integer) {
        radices.multiply(k.cx, terms, |sum: &mut IBig, x, y| *sum += x * y, |sum| k.whole(&sum))
    } else {
        radices.multiply(
            k.cx,
            both!(|x| Some(x.clone()))?,
            |sum: &mut Element, x, y| *sum = k.mul_add(x, y, sum),
            |sum| sum,
        )
    })
}
