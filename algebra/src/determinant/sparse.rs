//! Sums of products of sparse polynomials, with packed monomials.

use std::collections::BinaryHeap;
use std::hash::Hash;

use ahash::AHashMap;
use escalier_base::{Context, Result};
use escalier_rings::monomial::Power;

use super::scalars::{CoefficientRing, Domain};
use super::{Entries, Terms};

/// Exponents in fields of bits that are wide enough for a product to be a sum of words.
pub(super) trait Key: Clone + Ord + Hash + Send + Sync + AsRef<[u64]> + AsMut<[u64]> {}

impl<K: Clone + Ord + Hash + Send + Sync + AsRef<[u64]> + AsMut<[u64]>> Key for K {}

#[inline]
fn product<K: Key>(a: &K, b: &K) -> K {
    let mut key = a.clone();
    key.as_mut().iter_mut().zip(b.as_ref()).for_each(|(word, other)| *word += other);
    key
}

struct Place {
    word: usize,
    shift: u32,
    bits: u32,
}

/// Where the exponent of each variable lies in a key.
pub(super) struct Packing(Vec<Place>);

impl Packing {
    /// For products of up to `factors` entries.
    pub fn new(entries: &Entries, factors: usize) -> Self {
        let mut degrees = vec![0; entries.variables()];
        for power in entries.list.iter().flatten().flat_map(|term| &term.monomial) {
            let degree = &mut degrees[power.variable as usize];
            *degree = power.exponent.max(*degree);
        }
        let mut places = Vec::new();
        let mut word = 0;
        let mut shift = 0;
        for degree in degrees {
            let bits = (u64::from(degree) * factors.max(1) as u64).ilog2() + 1;
            if shift + bits > u64::BITS {
                word += 1;
                shift = 0;
            }
            places.push(Place { word, shift, bits });
            shift += bits;
        }
        Self(places)
    }

    pub fn words(&self) -> usize {
        self.0.last().map_or(1, |place| place.word + 1)
    }

    /// `key` times a monomial.
    fn pack<K: Key>(&self, mut key: K, monomial: &[Power]) -> K {
        for power in monomial {
            let place = &self.0[power.variable as usize];
            key.as_mut()[place.word] += u64::from(power.exponent) << place.shift;
        }
        key
    }

    fn unpack(&self, key: &[u64], exponents: &mut [u64]) {
        for (place, exponent) in self.0.iter().zip(exponents) {
            *exponent = (key[place.word] >> place.shift) & (u64::MAX >> (u64::BITS - place.bits));
        }
    }
}

#[derive(Clone)]
pub(super) struct Term<K, S: CoefficientRing> {
    pub key: K,
    pub value: S::Value,
}

/// A polynomial whose terms are in classes: the sum of the words of a key, modulo their number.
///
/// Classes add as monomials multiply. So each class of a product can be found alone, by any thread
/// and in a table that fits in the cache.
#[derive(Clone)]
pub(super) struct PackedPolynomial<K, S: CoefficientRing> {
    pub classes: Vec<Vec<Term<K, S>>>,
}

impl<K: Key, S: CoefficientRing> PackedPolynomial<K, S> {
    /// One class of terms with distinct keys.
    pub fn new(terms: Vec<Term<K, S>>) -> Self {
        Self { classes: vec![terms] }
    }

    pub fn len(&self) -> usize {
        self.classes.iter().map(Vec::len).sum()
    }

    /// The mean size of a coefficient.
    pub fn mean_words(&self) -> f64 {
        let words: usize = self.classes.iter().flatten().map(|term| S::words(&term.value)).sum();
        words as f64 / self.len().max(1) as f64
    }

    pub fn regroup(&mut self, count: usize) {
        if count == self.classes.len() {
            return;
        }
        for term in std::mem::replace(&mut self.classes, vec![Vec::new(); count]).into_iter().flatten() {
            let sum: u128 = term.key.as_ref().iter().map(|&word| u128::from(word)).sum();
            self.classes[(sum % count as u128) as usize].push(term);
        }
    }

    /// The multiple by a number.
    pub fn scaled(&self, scalars: S, factor: i64) -> Self {
        let factor = scalars.image(&factor.into());
        let mut multiple = self.clone();
        for term in multiple.classes.iter_mut().flatten() {
            let value = std::mem::take(&mut term.value);
            scalars.add_product(&mut term.value, &value, &factor);
        }
        multiple.classes.iter_mut().for_each(|terms| terms.retain(|term| term.value != S::Value::default()));
        multiple
    }
}

impl<K: Key, S: Domain> PackedPolynomial<K, S> {
    /// The quotient by a polynomial that is known to divide this one. Keys compare as in a lexicographic order.
    pub fn exact_quotient(self, cx: Context, scalars: S, divisor: &Self) -> Result<Self> {
        let Some(lead) = divisor.classes.iter().flatten().max_by_key(|term| &term.key) else {
            return Ok(self);
        };
        let by_lead = scalars.divisor(&lead.value);
        let mut tail: Vec<Term<K, S>> = divisor.scaled(scalars, -1).classes.concat();
        tail.retain(|term| term.key != lead.key);
        let mut rest: AHashMap<K, S::Value> =
            self.classes.into_iter().flatten().map(|term| (term.key, term.value)).collect();
        let mut pending: BinaryHeap<K> = rest.keys().cloned().collect();
        let mut quotient = Vec::new();
        while let Some(mut key) = pending.pop() {
            let Some(value) = rest.remove(&key).filter(|value| *value != S::Value::default()) else {
                continue;
            };
            cx.check()?;
            key.as_mut().iter_mut().zip(lead.key.as_ref()).for_each(|(word, other)| *word -= other);
            let value = scalars.divide(&value, &by_lead);
            for term in &tail {
                let sum = rest.entry(product(&key, &term.key)).or_insert_with_key(|key| {
                    pending.push(key.clone());
                    S::Value::default()
                });
                scalars.add_product(sum, &value, &term.value);
            }
            quotient.push(Term { key, value });
        }
        Ok(Self::new(quotient))
    }
}

/// The way from entries to sparse polynomials, and back to terms.
pub(super) struct Packed<'a, K, S> {
    entries: &'a Entries,
    packing: &'a Packing,
    /// The monomial 1.
    one: K,
    pub scalars: S,
}

impl<'a, K: Key, S: CoefficientRing> Packed<'a, K, S> {
    pub fn new(entries: &'a Entries, packing: &'a Packing, one: K, scalars: S) -> Self {
        Self { entries, packing, one, scalars }
    }

    pub fn one(&self) -> PackedPolynomial<K, S> {
        PackedPolynomial::new(vec![Term { key: self.one.clone(), value: self.scalars.image(&1.into()) }])
    }

    pub fn entry(&self, index: usize) -> PackedPolynomial<K, S> {
        let pack = |term: &super::Term| Term {
            key: self.packing.pack(self.one.clone(), &term.monomial),
            value: self.scalars.image(&term.coefficient),
        };
        PackedPolynomial::new(self.entries.list[index].iter().map(pack).collect())
    }

    pub fn terms(&self, polynomial: PackedPolynomial<K, S>) -> Result<Terms> {
        let mut terms = Terms::default();
        let mut exponents = vec![0; self.entries.variables()];
        for Term { key, value } in polynomial.classes.into_iter().flatten() {
            self.packing.unpack(key.as_ref(), &mut exponents);
            terms.push(self.entries, &exponents, self.scalars.integer(value))?;
        }
        Ok(terms)
    }
}

/// A sum of products that is being built.
pub(super) struct Sum<K, S: CoefficientRing> {
    scalars: S,
    terms: AHashMap<K, S::Value>,
}

impl<K: Key, S: CoefficientRing> Sum<K, S> {
    pub fn new(scalars: S) -> Self {
        Self { scalars, terms: AHashMap::new() }
    }

    /// Adds one class of the product of two polynomials with the same number of classes.
    pub fn add_product(
        &mut self,
        cx: Context,
        a: &PackedPolynomial<K, S>,
        b: &PackedPolynomial<K, S>,
        class: usize,
    ) -> Result<()> {
        /// The products between two looks at the limits.
        const STRETCH: usize = 1 << 12;
        let count = a.classes.len();
        let mut unchecked = 0;
        for (own, lefts) in a.classes.iter().enumerate().filter(|(_, terms)| !terms.is_empty()) {
            let rights = &b.classes[(class + count - own) % count];
            for left in lefts {
                for right in rights {
                    let key = product(&left.key, &right.key);
                    self.scalars.add_product(self.terms.entry(key).or_default(), &left.value, &right.value);
                }
                unchecked += rights.len();
                if unchecked > STRETCH {
                    cx.check()?;
                    unchecked = 0;
                }
            }
        }
        Ok(())
    }

    /// The terms that are not zero. The sum starts again from nothing.
    pub fn take(&mut self) -> Vec<Term<K, S>> {
        let zero = S::Value::default();
        let mut terms = Vec::with_capacity(self.terms.len());
        terms.extend(
            self.terms.drain().filter(|(_, value)| *value != zero).map(|(key, value)| Term { key, value }),
        );
        terms
    }
}
