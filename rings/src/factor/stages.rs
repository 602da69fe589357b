//! Factors in `x` at an anchor, lifted to all variables, one after the other.
//!
//! With the later variables at the anchor, the factors are known in the earlier ones. Those run through the powers of
//! a random point. At each, the factors are lifted in the next variable and freed of their contents, which settles
//! their leading coefficients. The known monomials then give the coefficients, as in Zippel's interpolation.
//! Nothing here is certain: the caller checks the result.

use escalier_base::{AtPrime, Context, Phase, Progress, Result, fitting};

use super::layered::{Evaluator, Layered, Points, Term, content};
use super::series::{self, Grid, Rows, transposed};
use crate::dense::{self, Dense};
use crate::interpolate::Vandermonde;
use crate::monomial::{self, Monomial};
use crate::univariate::limited::{reserve, reserve_dense};
use crate::{Arith, Sparse};

/// The random points that a stage tries.
const TRIES: usize = 3;
/// The samples that are held at once.
const BATCH: usize = 64;
/// The nanoseconds of lifting for each coefficient of a sample.
const LIFT_COST: usize = 300;

/// The polynomial at the anchor.
pub(super) struct Pattern<K: Arith> {
    pub anchor: Vec<K::Value>,
    /// Coprime and monic, with multiplicities that the characteristic does not divide.
    pub factors: Vec<(Dense<K>, usize)>,
    /// The degree of what they leave, which is lifted along but not wanted.
    pub passive: usize,
}

/// For each degree in `x`, the terms in the variables that are done.
type Known<K> = Vec<Vec<(Monomial, <K as Arith>::Value)>>;

/// Sums of terms at the powers of a point.
struct Progression<K: Arith> {
    /// For each term: the place of its sum, its value at the latest power, and the ratio to the next.
    terms: Vec<(usize, K::Value, K::Value)>,
    len: usize,
}

impl<K: Arith> Progression<K> {
    fn next(&mut self, k: K) -> Dense<K> {
        let mut sums = vec![K::Value::default(); self.len];
        for (place, value, ratio) in &mut self.terms {
            *value = k.mul(value, ratio);
            sums[*place] = k.add(&sums[*place], value);
        }
        sums
    }
}

/// The lifting of one variable.
struct Stage<'a, K: Arith> {
    cx: Context<'a>,
    f: &'a Layered<K>,
    pattern: &'a Pattern<K>,
    y: usize,
    grid: Grid<K>,
}

impl<K: Arith> Stage<'_, K> {
    /// The primitive multiple of a lifted factor that is `start` at the anchor, as a polynomial in `y` for each layer.
    fn settle(&self, lead: &[K::Value], lifted: &Rows<K>, start: &[K::Value]) -> Result<Rows<K>> {
        let k = self.f.k;
        let len = lifted.len();
        let scaled = |layer: &Dense<K>| dense::trim(dense::series_product(k, lead, layer, len));
        let layers: Rows<K> = transposed(lifted).iter().map(scaled).collect();
        self.cx.check()?;
        let common = content(self.cx, k, &layers)?;
        let divisor =
            dense::scaled(k, &k.mul(&lead[0], &k.inv(&k.mul(&common[0], &start[start.len() - 1]))), &common);
        let mut rows =
            transposed(&layers.iter().map(|layer| dense::div_rem(k, layer, &divisor).0).collect::<Vec<_>>());
        series::shift(self.cx, k, &mut rows, &k.neg(&self.pattern.anchor[self.y]))?;
        Ok(transposed(&rows))
    }

    /// The factors of one sample, which are `starts` at the anchor.
    fn lift(&self, sample: &[K::Value], starts: &[Dense<K>]) -> Result<AtPrime<Vec<Rows<K>>>> {
        let cx = self.cx;
        let k = self.f.k;
        if starts.iter().any(|start| k.is_zero(&start[start.len() - 1])) {
            return Ok(AtPrime::Unlucky);
        }
        reserve_dense::<K::Value>(cx, sample.len())?;
        let mut rows: Rows<K> = sample.chunks(self.f.degree + 1).map(<[_]>::to_vec).collect();
        series::shift(cx, k, &mut rows, &self.pattern.anchor[self.y])?;
        let factors =
            starts.iter().zip(&self.pattern.factors).map(|(start, known)| (dense::monic(k, start), known.1));
        let factors = fitting!(self.pattern.completed(k, &rows[0], factors.collect()));
        let lead = series::lead(&rows);
        let lifted = fitting!(self.grid.lift(cx, k, &rows, &factors, rows.len())?);
        let settled = lifted.iter().zip(starts).map(|(lifted, start)| self.settle(&lead, lifted, start));
        settled.collect::<Result<_>>().map(AtPrime::Fits)
    }

    /// `f` in `x` and `y`, at the powers of `base` in the earlier variables and at the anchor in the later ones.
    fn samples(&self, base: &Evaluator<K>) -> Result<Progression<K>> {
        let k = self.f.k;
        let width = self.f.degree + 1;
        let anchor = Evaluator::new(self.cx, k, &self.pattern.anchor, &self.f.degrees)?;
        let mut terms: Vec<(usize, K::Value, K::Value)> = Vec::new();
        for Term { layer, monomial, value } in &self.f.terms {
            let (earlier, rest) =
                monomial.split_at(monomial.partition_point(|power| (power.variable as usize) < self.y));
            let exponent = monomial::exponent(rest, self.y) as usize;
            let value = anchor.times(value, &rest[usize::from(exponent > 0)..]);
            let place = exponent * width + layer;
            let ratio = base.times(&k.one(), earlier);
            match terms.last_mut().filter(|last| last.0 == place && last.2 == ratio) {
                Some(last) => last.1 = k.add(&last.1, &value),
                None => terms.push((place, value, ratio)),
            }
        }
        Ok(Progression { terms, len: width * (self.f.degrees[self.y] + 1) })
    }

    /// For each of `count` samples, its factors.
    fn lift_all(
        &self,
        base: &Evaluator<K>,
        known: &[Known<K>],
        count: usize,
    ) -> Result<AtPrime<Vec<Vec<Rows<K>>>>> {
        let cx = self.cx;
        let k = self.f.k;
        let progression = |factor: &Known<K>| {
            let terms = factor
                .iter()
                .enumerate()
                .flat_map(|(layer, terms)| terms.iter().map(move |term| (layer, term)));
            let terms = terms.map(|(layer, (m, value))| (layer, value.clone(), base.times(&k.one(), m)));
            Progression::<K> { terms: terms.collect(), len: factor.len() }
        };
        let mut samples = self.samples(base)?;
        let mut starts = known.iter().map(progression).collect::<Vec<_>>();
        reserve::<K::Value>(cx, BATCH.min(count) + count, samples.len)?;
        let mut found = Vec::new();
        while found.len() < count {
            cx.report(Progress::advanced(Phase::Factors, found.len(), count));
            let next =
                |_| cx.check().map(|()| (samples.next(k), starts.iter_mut().map(|g| g.next(k)).collect()));
            let batch: Vec<(Dense<K>, Rows<K>)> =
                (0..BATCH.min(count - found.len())).map(next).collect::<Result<_>>()?;
            let workers = cx.workers().for_work(LIFT_COST * samples.len * batch.len());
            for lifted in workers.map(batch.iter(), |(sample, starts)| self.lift(sample, starts))? {
                found.push(fitting!(lifted?));
            }
        }
        Ok(AtPrime::Fits(found))
    }

    /// The factors with `y` as well.
    fn run(&self, known: &[Known<K>], points: &mut Points) -> Result<AtPrime<Vec<Known<K>>>> {
        let cx = self.cx;
        let k = self.f.k;
        let base = Evaluator::new(cx, k, &points.draw(k, self.f.degrees.len()), &self.f.degrees)?;
        let mut solvers = Vec::new();
        for terms in known.iter().flatten() {
            solvers.push(fitting!(Vandermonde::new(
                cx,
                k,
                terms.iter().map(|term| base.times(&k.one(), &term.0)).collect()
            )?));
        }
        let samples =
            fitting!(self.lift_all(&base, known, known.iter().flatten().map(Vec::len).max().unwrap_or(0))?);
        cx.check()?;
        let mut solvers = solvers.iter();
        let mut found = Vec::new();
        for (index, factor) in known.iter().enumerate() {
            let mut layers: Known<K> = Vec::new();
            for ((layer, terms), solver) in factor.iter().enumerate().zip(&mut solvers) {
                let values: Rows<K> =
                    samples[..terms.len()].iter().map(|sample| sample[index][layer].clone()).collect();
                let mut spread = Vec::new();
                for (values, exponent) in transposed(&values).iter().zip(0..) {
                    let solved =
                        terms.iter().zip(solver.solve(cx, values)?).filter(|(_, value)| !k.is_zero(value));
                    let with_y =
                        |m: &Monomial| m.iter().copied().chain(monomial::power(self.y, exponent)).collect();
                    spread.extend(solved.map(|(term, value)| (with_y(&term.0), value)));
                }
                layers.push(spread);
            }
            found.push(layers);
        }
        Ok(AtPrime::Fits(found))
    }
}

impl<K: Arith> Pattern<K> {
    /// Factors of `image` with this pattern, followed by the passive one if there is any.
    pub fn completed(
        &self,
        k: K,
        image: &[K::Value],
        mut factors: Vec<(Dense<K>, usize)>,
    ) -> Option<Vec<(Dense<K>, usize)>> {
        if self.passive > 0 {
            let all = factors.iter().flat_map(|(g, multiplicity)| std::iter::repeat_n(g, *multiplicity));
            let rest = all.fold(dense::trim(image.to_vec()), |rest, g| dense::div_rem(k, &rest, g).0);
            factors.push((dense::monic(k, Some(&rest).filter(|rest| rest.len() == self.passive + 1)?), 1));
        }
        Some(factors)
    }

    /// The grid for lifting these factors of `f`.
    pub fn grid(&self, cx: Context, f: &Layered<K>, points: &mut Points) -> Result<Option<Grid<K>>> {
        let count = self.passive + self.factors.iter().map(|factor| factor.0.len() - 1).sum::<usize>();
        Grid::new(cx, f.k, points.distinct(f.k, count), f.degree)
    }

    /// The factors of `f` in all variables, if there are some that have this pattern. `x` is the main variable.
    pub fn lift(
        &self,
        cx: Context,
        f: &Layered<K>,
        x: usize,
        points: &mut Points,
    ) -> Result<AtPrime<Vec<Sparse>>> {
        let k = f.k;
        let constant = |value: &K::Value| {
            if k.is_zero(value) { Vec::new() } else { vec![(Monomial::new(), value.clone())] }
        };
        let mut known: Vec<Known<K>> =
            self.factors.iter().map(|factor| factor.0.iter().map(constant).collect()).collect();
        'variables: for y in f.others() {
            for _ in 0..TRIES {
                let stage = Stage { cx, f, pattern: self, y, grid: fitting!(self.grid(cx, f, points)?) };
                if let AtPrime::Fits(found) = stage.run(&known, points)? {
                    known = found;
                    continue 'variables;
                }
            }
            return Ok(AtPrime::Unlucky);
        }
        let sparse = |factor: &Known<K>| {
            let terms =
                factor.iter().zip(0..).flat_map(|(terms, layer)| terms.iter().map(move |term| (layer, term)));
            let terms = terms.map(|(layer, (m, value))| {
                Ok((monomial::product(m, &monomial::power(x, layer))?, k.element(value)))
            });
            terms.collect::<Result<_>>().map(Sparse::distinct)
        };
        known.iter().map(sparse).collect::<Result<_>>().map(AtPrime::Fits)
    }
}
