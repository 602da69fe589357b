//! Sparse polynomials from their values, one variable after the other, by Zippel's method.
//!
//! With the later variables held at a random anchor, the monomials in the earlier ones are known. The coefficient
//! of each is a polynomial in the next variable, which is interpolated by Newton's formula until a value
//! brings nothing new. A coefficient that is done needs no further samples.

use ahash::AHashMap;
use escalier_base::{AtPrime, Context, Phase, Progress, Result};
use escalier_matrix::Random;

use super::fitting;
use super::vandermonde::{self, Base};
use crate::dense::{self, Dense};
use crate::monomial::{self, Monomial};
use crate::{Arith, Sparse};

/// The nanoseconds that a solution takes for each pair of terms.
const PAIR_COST: usize = 8;

/// For each of some points, the value of each polynomial.
pub(super) type Values<K> = Result<AtPrime<Vec<Vec<<K as Arith>::Value>>>>;

/// Polynomials that can be evaluated.
pub(super) struct Unknown<'a, K: Arith> {
    pub cx: Context<'a>,
    pub k: K,
    pub variables: usize,
    pub at: &'a (dyn Fn(Vec<Vec<K::Value>>) -> Values<K> + Sync),
}

/// A monomial in the earlier variables, with its coefficient as far as that is known.
struct Term<K: Arith> {
    monomial: Monomial,
    node: K::Value,
    /// In the current variable.
    coefficient: Dense<K>,
    /// The degree that the total degree leaves to it.
    room: usize,
    is_done: bool,
}

/// One value of the current variable.
struct Round<'a, K: Arith> {
    x: K::Value,
    /// The polynomial that is 1 at `x` and 0 at the earlier values.
    newton: Dense<K>,
    /// In the first round, the exponent for each power of the ratio of `x` to the anchor.
    logarithms: Option<&'a AHashMap<K::Value, usize>>,
    anchor: &'a K::Value,
}

impl<K: Arith> Round<'_, K> {
    /// The coefficient as a single power, if its values at the anchor and at `x` have such a ratio.
    fn as_power(&self, k: K, term: &Term<K>, value: &K::Value) -> Option<Dense<K>> {
        let first = &term.coefficient[0];
        let &exponent = self.logarithms?.get(&k.mul(value, &k.inv(first))).filter(|&&e| e <= term.room)?;
        let mut power = vec![K::Value::default(); exponent + 1];
        power[exponent] = k.mul(first, &k.inv(&k.pow(self.anchor, &exponent.into())));
        Some(power)
    }

    fn learn(&self, k: K, term: &mut Term<K>, value: &K::Value) {
        let miss = k.sub(value, &dense::evaluate(k, &term.coefficient, &self.x));
        if k.is_zero(&miss) {
            term.is_done = true;
        } else if let Some(power) = self.as_power(k, term, value) {
            term.coefficient = power;
            term.is_done = true;
        } else {
            term.coefficient =
                dense::add_scaled(k, std::mem::take(&mut term.coefficient), &miss, &self.newton);
            term.is_done = self.newton.len() > term.room;
        }
    }

    /// Advances the terms of one polynomial by its values at the samples.
    fn advance(
        &self,
        cx: Context,
        k: K,
        terms: &mut [Term<K>],
        mut values: Vec<K::Value>,
    ) -> Result<AtPrime<()>> {
        let mut nodes = Vec::new();
        for term in terms.iter() {
            if term.is_done {
                cx.check()?;
                vandermonde::subtract(
                    k,
                    &mut values,
                    &term.node,
                    &dense::evaluate(k, &term.coefficient, &self.x),
                );
            } else {
                nodes.push(term.node.clone());
            }
        }
        let found = fitting!(vandermonde::solve(cx, k, &nodes, &values)?);
        for (term, value) in terms.iter_mut().filter(|term| !term.is_done).zip(&found) {
            cx.check()?;
            self.learn(k, term, value);
        }
        Ok(AtPrime::Fits(()))
    }
}

/// The terms of a polynomial in some first variables.
type Known<K> = Vec<(Monomial, <K as Arith>::Value)>;

/// The values of one polynomial at the first `count` samples.
fn column<T: Clone>(rows: &[Vec<T>], index: usize, count: usize) -> Vec<T> {
    rows[..count].iter().map(|row| row[index].clone()).collect()
}

impl<K: Arith> Unknown<'_, K> {
    fn sparse(&self, terms: impl IntoIterator<Item = (Monomial, K::Value)>) -> Sparse {
        Sparse::distinct(terms.into_iter().map(|(m, value)| (m, self.k.element(&value))).collect())
    }

    /// Runs rounds until every coefficient is done. `anchor` has the current variable and the later ones.
    fn complete(
        &self,
        polynomials: &mut [Vec<Term<K>>],
        base: &Base<K>,
        anchor: &[K::Value],
        ratio: &K::Value,
    ) -> Result<AtPrime<()>> {
        let Self { cx, k, .. } = *self;
        let room = polynomials.iter().flatten().map(|term| term.room).max().unwrap_or(0);
        let logarithms = k.powers(ratio, room + 1).into_iter().zip(0..).collect();
        let mut rest = anchor.to_vec();
        let mut product = vec![k.one()];
        loop {
            let open = |terms: &Vec<Term<K>>| terms.iter().filter(|term| !term.is_done).count();
            let counts: Vec<usize> = polynomials.iter().map(open).collect();
            let Some(&most) = counts.iter().max().filter(|&&most| most > 0) else {
                return Ok(AtPrime::Fits(()));
            };
            product = dense::times_linear(k, &product, &rest[0]);
            rest[0] = k.mul(&rest[0], ratio);
            let scale = fitting!(k.inverses(&[dense::evaluate(k, &product, &rest[0])]));
            let round = Round {
                x: rest[0].clone(),
                newton: dense::scaled(k, &scale[0], &product),
                logarithms: (product.len() == 2).then_some(&logarithms),
                anchor: &anchor[0],
            };
            let rows = fitting!((self.at)(base.samples(cx, most, &rest)?)?);
            let pairs =
                polynomials.iter().zip(&counts).map(|(terms, count)| terms.len() * count).sum::<usize>();
            let advance = |(index, terms): (usize, &mut Vec<Term<K>>)| match counts[index] {
                0 => Ok(AtPrime::Fits(())),
                count => round.advance(cx, k, terms, column(&rows, index, count)),
            };
            for outcome in
                cx.workers().for_work(PAIR_COST * pairs).map(polynomials.iter_mut().enumerate(), advance)?
            {
                fitting!(outcome?);
            }
        }
    }

    /// The polynomials, which have at most the given total degrees.
    pub fn discover(&self, degrees: &[usize], random: &mut Random) -> Result<AtPrime<Vec<Sparse>>> {
        let k = self.k;
        if degrees.is_empty() {
            return Ok(AtPrime::Fits(Vec::new()));
        }
        let anchor = k.randoms(random, self.variables);
        let first = fitting!((self.at)(vec![anchor.clone()])?).swap_remove(0);
        let constant =
            |value: K::Value| if k.is_zero(&value) { Vec::new() } else { vec![(Monomial::new(), value)] };
        let mut known: Vec<Known<K>> = first.into_iter().map(constant).collect();
        for variable in 0..self.variables {
            self.cx.report(Progress::advanced(Phase::Interpolation, variable, self.variables));
            let base = Base::new(
                self.cx,
                k,
                &k.randoms(random, variable),
                degrees.iter().copied().max().unwrap_or(0),
            )?;
            let open = |(terms, &degree): (Known<K>, &usize)| {
                let term = |(monomial, value): (Monomial, K::Value)| {
                    let room = degree - monomial::degree(&monomial) as usize;
                    Term {
                        node: base.node(&monomial),
                        monomial,
                        coefficient: vec![value],
                        room,
                        is_done: room == 0,
                    }
                };
                terms.into_iter().map(term).collect()
            };
            let mut polynomials: Vec<Vec<Term<K>>> = known.into_iter().zip(degrees).map(open).collect();
            fitting!(self.complete(&mut polynomials, &base, &anchor[variable..], &k.random(random))?);
            let spread = |Term { monomial, coefficient, .. }: Term<K>| {
                let powers = coefficient.into_iter().zip(0..).filter(move |(value, _)| !k.is_zero(value));
                powers.map(move |(value, e)| {
                    (monomial.iter().copied().chain(monomial::power(variable, e)).collect(), value)
                })
            };
            known =
                polynomials.into_iter().map(|terms| terms.into_iter().flat_map(spread).collect()).collect();
        }
        Ok(AtPrime::Fits(known.into_iter().map(|terms| self.sparse(terms)).collect()))
    }

    /// The polynomials with the monomials of `like`, where one is given, and zero for the others.
    pub fn refit(&self, like: &[Option<&Sparse>], random: &mut Random) -> Result<AtPrime<Vec<Sparse>>> {
        let Self { cx, k, .. } = *self;
        let sizes = || like.iter().flatten().map(|f| f.terms().len());
        let degree = like.iter().flatten().map(|f| f.degree()).max().unwrap_or(0);
        let base = Base::new(cx, k, &k.randoms(random, self.variables), degree as usize)?;
        let rows = fitting!((self.at)(base.samples(cx, sizes().max().unwrap_or(0), &[])?)?);
        let fit = |(index, like): (usize, &Option<&Sparse>)| -> Result<Option<Sparse>> {
            let monomials = || like.iter().flat_map(|f| f.terms()).map(|term| &term.0);
            let nodes: Vec<K::Value> = monomials().map(|monomial| base.node(monomial)).collect();
            let values = vandermonde::solve(cx, k, &nodes, &column(&rows, index, nodes.len()))?;
            Ok(values.map(|values| self.sparse(monomials().cloned().zip(values))))
        };
        let workers = cx.workers().for_work(sizes().map(|size| PAIR_COST * size * size).sum());
        let found = workers.map(like.iter().enumerate(), fit)?;
        Ok(found.into_iter().collect::<Result<Option<_>>>()?.into())
    }
}
