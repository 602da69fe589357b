//! The denominators of some functions as products of coprime factors, seen on lines.
//!
//! On all but a few lines the denominators have the same common divisors as in space. So the same
//! sequence of gcds gives the same factors on each, and a few *witnesses* among the functions yield them all.

use escalier_base::{AtPrime, Context, Phase, Progress, Result};
use escalier_matrix::Random;

use super::nodes::{Nodes, Quotient};
use super::zippel::Unknown;
use super::{MOST_DEGREE, check_degree, fitting};
use crate::Arith;
use crate::dense::{self, Dense};
use crate::univariate::limited::{Limited, reserve};

/// The first count of points on a line, and by what share it grows until it is enough.
const FIRST_COUNT: usize = 6;
const GROWTH_DIVISOR: usize = 3;
/// The nanoseconds that a quotient takes for each pair of points.
const PAIR_COST: usize = 20;

/// What a line shows of one function.
pub(super) struct Function {
    /// The total degree of its numerator.
    pub degree: usize,
    /// The exponent of each factor in its denominator.
    pub exponents: Vec<usize>,
}

/// What a line shows of all functions, which is the same in all fields but a few.
pub(super) struct Denominators {
    pub functions: Vec<Function>,
    /// The total degree of each factor.
    pub degrees: Vec<usize>,
    witnesses: Vec<usize>,
    /// The points on a line that the witnesses need.
    count: usize,
}

/// Splits the coprime `factors` and adds to them until `f` is a product of them. Tells whether they changed.
fn refine<K: Arith>(cx: Context, k: K, factors: &mut Vec<Dense<K>>, f: Dense<K>) -> Result<bool> {
    let k = Limited::new(cx, k);
    let mut pending = vec![f];
    let mut has_changed = false;
    'pending: while let Some(mut f) = pending.pop() {
        for factor in factors.iter() {
            dense::strip(k, &mut f, factor);
        }
        if f.len() <= 1 {
            continue;
        }
        has_changed = true;
        for index in 0..factors.len() {
            let common = dense::gcd(cx, k, &f, &factors[index])?;
            if common.len() > 1 {
                let old = factors.remove(index);
                pending.extend([
                    dense::div_rem(k, &f, &common).0,
                    dense::div_rem(k, &old, &common).0,
                    common,
                ]);
                continue 'pending;
            }
        }
        let repeated = dense::gcd(cx, k, &f, &dense::derivative(k, &f))?;
        if (2..f.len()).contains(&repeated.len()) {
            pending.extend([dense::div_rem(k, &f, &repeated).0, repeated]);
        } else {
            factors.push(f);
        }
    }
    cx.check().map(|()| has_changed)
}

/// Each function on a random line. A random combination of them tells when the points are enough.
fn on_a_line<K: Arith>(functions: &Unknown<K>, random: &mut Random) -> Result<AtPrime<Vec<Quotient<K>>>> {
    let Unknown { cx, k, variables, at } = *functions;
    let [start, direction] = [(); 2].map(|()| k.randoms(random, variables));
    let mut points = k.randoms(random, FIRST_COUNT);
    let mut rows: Vec<Vec<K::Value>> = Vec::new();
    loop {
        let nodes = fitting!(Nodes::new(cx, k, points.clone())?);
        rows.extend(fitting!(at(nodes.on_line(cx, &start, &direction)?.split_off(rows.len()))?));
        let weights = k.randoms(random, rows[0].len());
        let sums: Vec<K::Value> = rows.iter().map(|row| k.dot(row, &weights)).collect();
        if nodes.quotient(cx, &sums)?.is_some_and(|sum| sum.len() < points.len()) {
            let quotient =
                |index| nodes.quotient(cx, &rows.iter().map(|row| &row[index]).cloned().collect::<Vec<_>>());
            let workers = cx.workers().for_work(PAIR_COST * weights.len() * points.len().pow(2));
            let found = workers.map(0..weights.len(), |index: usize| quotient(index))?;
            return Ok(found.into_iter().collect::<Result<Option<_>>>()?.into());
        }
        let count = check_degree(points.len() as u64)?;
        cx.report(Progress::advanced(Phase::Interpolation, count, MOST_DEGREE as usize));
        points.extend(k.randoms(random, count / GROWTH_DIVISOR));
    }
}

impl Denominators {
    pub fn new<K: Arith>(functions: &Unknown<K>, random: &mut Random) -> Result<AtPrime<Self>> {
        let Unknown { cx, k, .. } = *functions;
        let quotients = fitting!(on_a_line(functions, random)?);
        let mut cheapest: Vec<usize> = (0..quotients.len()).collect();
        cheapest.sort_by_key(|&index| quotients[index].len());
        let (mut factors, mut witnesses) = (Vec::new(), Vec::new());
        for index in cheapest {
            cx.check()?;
            if refine(cx, k, &mut factors, quotients[index].denominator.clone())? {
                witnesses.push(index);
            }
        }
        let count = witnesses.last().map_or(0, |&index| quotients[index].len());
        reserve::<usize>(cx, quotients.len(), factors.len())?;
        let k = Limited::new(cx, k);
        let function = |Quotient { numerator, mut denominator }: Quotient<K>| Function {
            degree: numerator.len().saturating_sub(1),
            exponents: factors.iter().map(|factor| dense::strip(k, &mut denominator, factor)).collect(),
        };
        let functions = cx.workers().map(quotients.into_iter(), function)?;
        cx.check()?;
        let degrees = factors.iter().map(|factor| factor.len() - 1).collect();
        Ok(AtPrime::Fits(Self { functions, degrees, witnesses, count }))
    }
}

/// The lines through one point, the hub. A factor is scaled to be 1 there.
pub(super) struct Pencil<'a, K: Arith> {
    functions: &'a Unknown<'a, K>,
    denominators: &'a Denominators,
    hub: Vec<K::Value>,
    nodes: Nodes<K>,
}

impl<'a, K: Arith> Pencil<'a, K> {
    pub fn new(
        functions: &'a Unknown<'a, K>,
        denominators: &'a Denominators,
        random: &mut Random,
    ) -> Result<Option<Self>> {
        let Unknown { cx, k, variables, .. } = *functions;
        let hub = k.randoms(random, variables);
        Ok(Nodes::new(cx, k, k.randoms(random, denominators.count))?.map(|nodes| Self {
            functions,
            denominators,
            hub,
            nodes,
        }))
    }

    /// The factors as polynomials in `t` on the line `start + t * direction`.
    pub fn factors(&self, start: &[K::Value], direction: &[K::Value]) -> Result<AtPrime<Vec<Dense<K>>>> {
        let Unknown { cx, k, at, .. } = *self.functions;
        let rows = fitting!(at(self.nodes.on_line(cx, start, direction)?)?);
        let mut factors = Vec::new();
        for &index in &self.denominators.witnesses {
            let values: Vec<K::Value> = rows.iter().map(|row| row[index].clone()).collect();
            refine(cx, k, &mut factors, fitting!(self.nodes.quotient(cx, &values)?).denominator)?;
        }
        let fits =
            factors.iter().map(|factor| factor.len() - 1).eq(self.denominators.degrees.iter().copied());
        Ok(fits.then_some(factors).into())
    }

    /// The value of each factor at a point.
    pub fn at(&self, point: &[K::Value]) -> Result<AtPrime<Vec<K::Value>>> {
        let k = self.functions.k;
        let direction: Vec<K::Value> = point.iter().zip(&self.hub).map(|(x, hub)| k.sub(x, hub)).collect();
        let factors = fitting!(self.factors(&self.hub, &direction)?);
        let at_hub: Vec<K::Value> = factors.iter().map(|factor| factor[0].clone()).collect();
        let scales = fitting!(k.inverses(&at_hub));
        let value =
            |(factor, scale): (&Dense<K>, &K::Value)| k.mul(&dense::evaluate(k, factor, &k.one()), scale);
        Ok(AtPrime::Fits(factors.iter().zip(&scales).map(value).collect()))
    }
}
