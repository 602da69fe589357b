//! Factors in `x` at `y = 0`, lifted to power series in `y`.
//!
//! A polynomial in both is a list of *rows*: the coefficients of the powers of `y`, each a polynomial in `x` of one
//! length. Products of series are formed at some values of `x`, where each term is one dot product.

use escalier_base::{AtPrime, Context, Result, fitting};

use crate::Arith;
use crate::dense::{self, Dense};
use crate::interpolate::Nodes;
use crate::univariate::limited::reserve;

pub(super) type Rows<K> = Vec<Dense<K>>;

/// The same with the roles of `x` and `y` exchanged. Short rows count as padded with zeros.
pub(super) fn transposed<T: Clone + Default>(rows: &[Vec<T>]) -> Vec<Vec<T>> {
    let column = |index: usize| rows.iter().map(|row| row.get(index).cloned().unwrap_or_default()).collect();
    (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(column).collect()
}

/// Replaces `y` by `y + shift`.
pub(super) fn shift<K: Arith>(cx: Context, k: K, rows: &mut [Dense<K>], shift: &K::Value) -> Result<()> {
    for start in 1..rows.len() {
        cx.check()?;
        for index in (start..rows.len()).rev() {
            let (lower, upper) = rows.split_at_mut(index);
            k.add_scaled(&mut lower[index - 1], shift, &upper[0]);
        }
    }
    Ok(())
}

/// The leading coefficient in `x`, as a polynomial in `y`.
pub(super) fn lead<T: Clone + Default + PartialEq>(rows: &[Vec<T>]) -> Vec<T> {
    dense::trim(rows.iter().map(|row| row[row.len() - 1].clone()).collect())
}

/// The series of the factors at one value of `x`.
struct Chain<K: Arith> {
    /// What their product should be.
    target: Dense<K>,
    /// For each factor, its terms from the last to the first.
    backwards: Vec<Dense<K>>,
    /// The product of the first factor, of the first two, and so on, with repetitions.
    products: Vec<Dense<K>>,
}

impl<K: Arith> Chain<K> {
    /// Brings the term of `y^degree` of each product up to date, and tells what the last lacks there.
    fn miss(&mut self, k: K, sequence: &[usize], degree: usize) -> K::Value {
        let start = self.target.len() - 1 - degree;
        self.products[0][degree] = self.backwards[sequence[0]][start].clone();
        for (link, &factor) in sequence.iter().enumerate().skip(1) {
            self.products[link][degree] = k.dot(&self.products[link - 1], &self.backwards[factor][start..]);
        }
        k.sub(&self.target[degree], &self.products[sequence.len() - 1][degree])
    }
}

/// What lifting needs at the values of `x`. There are as many as the distinct factors have roots.
pub(super) struct Grid<K: Arith> {
    nodes: Nodes<K>,
    /// For each value, its powers up to the degree in `x`.
    pub powers: Vec<Dense<K>>,
}

impl<K: Arith> Grid<K> {
    /// The grid on some points, unless two are equal.
    pub fn new(cx: Context, k: K, points: Vec<K::Value>, degree: usize) -> Result<Option<Self>> {
        reserve::<K::Value>(cx, points.len(), degree)?;
        let powers =
            points.iter().map(|x| cx.check().map(|()| k.powers(x, degree + 1))).collect::<Result<_>>()?;
        Ok(Nodes::new(cx, k, points)?.map(|nodes| Self { nodes, powers }))
    }

    /// For each of some coprime monic factors of the first row, with their multiplicities, the first `len` terms
    /// of the monic factor of `rows` that starts with it.
    pub fn lift(
        &self,
        cx: Context,
        k: K,
        rows: &[Dense<K>],
        factors: &[(Dense<K>, usize)],
        len: usize,
    ) -> Result<AtPrime<Vec<Rows<K>>>> {
        let lead = lead(rows);
        fitting!(lead.first().filter(|value| !k.is_zero(value)));
        let scale = dense::series_inverse(k, &lead, len);
        let sequence: Vec<usize> = factors
            .iter()
            .enumerate()
            .flat_map(|(index, factor)| std::iter::repeat_n(index, factor.1))
            .collect();
        reserve::<K::Value>(cx, 3 * self.powers.len() * sequence.len(), len)?;
        let zeros = vec![K::Value::default(); len];
        let (mut chains, mut excesses) = (Vec::new(), Vec::new());
        for powers in &self.powers {
            cx.check()?;
            let values: Dense<K> = rows.iter().map(|row| k.dot(row, powers)).collect();
            let mut chain = Chain::<K> {
                target: dense::series_product(k, &values, &scale, len),
                backwards: vec![zeros.clone(); factors.len()],
                products: vec![zeros.clone(); sequence.len()],
            };
            let mut excess = k.one();
            for ((factor, multiplicity), series) in factors.iter().zip(&mut chain.backwards) {
                series[len - 1] = k.dot(factor, powers);
                excess = (1..*multiplicity).fold(excess, |excess, _| k.mul(&excess, &series[len - 1]));
            }
            if !k.is_zero(&chain.miss(k, &sequence, 0)) {
                return Ok(AtPrime::Unlucky);
            }
            chains.push(chain);
            excesses.push(excess);
        }
        let weights = fitting!(k.inverses(&excesses));
        let inverses = fitting!(partial_fractions(cx, k, factors)?);
        let mut lifted: Vec<Rows<K>> = factors.iter().map(|factor| vec![factor.0.clone()]).collect();
        for degree in 1..len {
            let misses =
                chains.iter_mut().zip(&weights).map(|(chain, w)| k.mul(&chain.miss(k, &sequence, degree), w));
            let miss = self.nodes.polynomial(cx, &misses.collect::<Vec<_>>())?;
            for (index, (rows, inverse)) in lifted.iter_mut().zip(&inverses).enumerate() {
                let term = dense::rem(k, &dense::mul(k, &dense::rem(k, &miss, &rows[0]), inverse), &rows[0]);
                for (chain, powers) in chains.iter_mut().zip(&self.powers) {
                    chain.backwards[index][len - 1 - degree] = k.dot(&term, powers);
                }
                rows.push(term);
            }
            chains.iter_mut().for_each(|chain| drop(chain.miss(k, &sequence, degree)));
        }
        cx.check().map(|()| AtPrime::Fits(lifted))
    }
}

/// For each factor, the inverse modulo it of its multiplicity times the other factors, if there is one.
fn partial_fractions<K: Arith>(
    cx: Context,
    k: K,
    factors: &[(Dense<K>, usize)],
) -> Result<Option<Vec<Dense<K>>>> {
    let all = factors
        .iter()
        .try_fold(vec![k.one()], |product, factor| cx.check().map(|()| dense::mul(k, &product, &factor.0)))?;
    let inverse = |(factor, multiplicity): &(Dense<K>, usize)| {
        cx.check()?;
        let others = dense::scaled(k, &k.integer(*multiplicity as u64), &dense::div_rem(k, &all, factor).0);
        let inverse = dense::inverse_mod(cx, k, &dense::rem(k, &others, factor), factor)?;
        Ok((!inverse.is_empty()).then_some(inverse))
    };
    factors.iter().map(inverse).collect()
}
