//! A resultant by subresultants, in the way of Lazard and Ducos, on sparse coefficients.
//!
//! This suits polynomials of high degree with few terms, whose remainders skip most degrees while
//! their matrix has far too many minors.

use std::collections::BTreeMap;

use escalier_base::{Context, Error, Result};

use super::scalars::{Domain, Integers};
use super::sparse::{Key, Packed, PackedPolynomial, Packing, Sum};
use super::{Problem, Terms};

/// The nanoseconds for setting up a product of two polynomials.
const SETTING_UP: f64 = 100.0;

/// A coefficient that is not zero over the integers: a number times an entry.
#[derive(Clone, Copy)]
pub(crate) struct Coefficient {
    pub exponent: usize,
    pub factor: i64,
    pub entry: usize,
}

/// A determinant as the resultant of two polynomials, with coefficients by increasing exponent.
pub(crate) struct Pair {
    /// Its lead does not vanish in the field.
    pub f: Vec<Coefficient>,
    /// Of no higher degree.
    pub g: Vec<Coefficient>,
    /// What the resultant has to be divided by.
    pub divisor: Option<Coefficient>,
}

impl Pair {
    /// The degrees of `f` and `g`.
    pub fn degrees(&self) -> [usize; 2] {
        [&self.f, &self.g].map(|list| list.last().map_or(0, |lead| lead.exponent))
    }
}

enum Halt {
    OverBudget,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Step<T> = std::result::Result<T, Halt>;

/// The coefficients that are not zero, by exponent.
type Univariate<K, S> = BTreeMap<usize, PackedPolynomial<K, S>>;

/// A factor, and the polynomial that it multiplies.
type Multiple<'a, K, S> = (&'a PackedPolynomial<K, S>, &'a Univariate<K, S>);

/// `lead x^degree + tail`.
struct Led<K, S: Domain> {
    degree: usize,
    lead: PackedPolynomial<K, S>,
    tail: Univariate<K, S>,
}

impl<K: Key, S: Domain> Led<K, S> {
    /// `None` for zero.
    fn new(mut tail: Univariate<K, S>) -> Option<Self> {
        let (degree, lead) = tail.pop_last()?;
        Some(Self { degree, lead, tail })
    }
}

/// The product with a power of `x`.
fn shifted<K, S: Domain>(a: Univariate<K, S>, shift: usize) -> Univariate<K, S> {
    a.into_iter().map(|(exponent, coefficient)| (exponent + shift, coefficient)).collect()
}

struct Sequence<'a, K, S: Domain> {
    cx: Context<'a>,
    ring: Packed<'a, K, S>,
    /// The nanoseconds that are left.
    budget: f64,
}

impl<K: Key, S: Domain> Sequence<'_, K, S> {
    fn spend(&mut self, nanoseconds: f64) -> Step<()> {
        self.cx.check()?;
        self.budget -= SETTING_UP + nanoseconds;
        if self.budget < 0.0 { Err(Halt::OverBudget) } else { Ok(()) }
    }

    fn product_cost(&self, a: &PackedPolynomial<K, S>, b: &PackedPolynomial<K, S>) -> f64 {
        a.len() as f64 * b.len() as f64 * self.ring.scalars.product_cost(a.mean_words(), b.mean_words())
    }

    fn product(
        &mut self,
        a: &PackedPolynomial<K, S>,
        b: &PackedPolynomial<K, S>,
    ) -> Step<PackedPolynomial<K, S>> {
        self.spend(self.product_cost(a, b))?;
        let mut sum = Sum::new(self.ring.scalars);
        sum.add_product(self.cx, a, b, 0)?;
        Ok(PackedPolynomial::new(sum.take()))
    }

    fn negated(&self, a: &PackedPolynomial<K, S>) -> PackedPolynomial<K, S> {
        a.scaled(self.ring.scalars, -1)
    }

    fn quotient(
        &mut self,
        a: PackedPolynomial<K, S>,
        b: &PackedPolynomial<K, S>,
    ) -> Step<PackedPolynomial<K, S>> {
        let quotient = a.exact_quotient(self.cx, self.ring.scalars, b)?;
        self.spend(2.0 * self.product_cost(&quotient, b))?;
        Ok(quotient)
    }

    /// `base^exponent / divisor^(exponent - 1)`. Lazard showed that the lower powers are whole too.
    fn power_over(
        &mut self,
        base: &PackedPolynomial<K, S>,
        divisor: &PackedPolynomial<K, S>,
        exponent: usize,
    ) -> Step<PackedPolynomial<K, S>> {
        if exponent == 0 {
            return Ok(divisor.clone());
        }
        let mut power = base.clone();
        for _ in 1..exponent {
            let product = self.product(&power, base)?;
            power = self.quotient(product, divisor)?;
        }
        Ok(power)
    }

    fn power(&mut self, base: &PackedPolynomial<K, S>, exponent: usize) -> Step<PackedPolynomial<K, S>> {
        self.power_over(base, &self.ring.one(), exponent)
    }

    /// A sum of multiples of polynomials in `x`.
    fn combination(&mut self, multiples: &[Multiple<K, S>]) -> Step<Univariate<K, S>> {
        let mut sums: BTreeMap<usize, Sum<K, S>> = BTreeMap::new();
        for (factor, polynomial) in multiples {
            for (&exponent, coefficient) in *polynomial {
                self.spend(self.product_cost(factor, coefficient))?;
                let sum = sums.entry(exponent).or_insert_with(|| Sum::new(self.ring.scalars));
                sum.add_product(self.cx, factor, coefficient, 0)?;
            }
        }
        let all = sums.into_iter().map(|(exponent, mut sum)| (exponent, PackedPolynomial::new(sum.take())));
        Ok(all.filter(|(_, coefficient)| coefficient.len() > 0).collect())
    }

    /// A sum of multiples, over a known divisor of it.
    fn combination_over(
        &mut self,
        multiples: &[Multiple<K, S>],
        divisor: &PackedPolynomial<K, S>,
    ) -> Step<Univariate<K, S>> {
        let mut quotient = Univariate::new();
        for (exponent, coefficient) in self.combination(multiples)? {
            quotient.insert(exponent, self.quotient(coefficient, divisor)?);
        }
        Ok(quotient)
    }

    /// The remainder of `(-lead)^(m - n + 1) f` by `g`, for the degrees `m` of `f` and `n` of `g`.
    fn pseudo_remainder(
        &mut self,
        mut f: Univariate<K, S>,
        m: usize,
        g: &Led<K, S>,
    ) -> Step<Univariate<K, S>> {
        let opposite = self.negated(&g.lead);
        let mut missing = m - g.degree + 1;
        while let Some(top) = f.last_entry().filter(|top| *top.key() >= g.degree) {
            let tail = shifted(g.tail.clone(), top.key() - g.degree);
            let factor = top.remove();
            f = self.combination(&[(&opposite, &f), (&factor, &tail)])?;
            missing -= 1;
        }
        let factor = self.power(&opposite, missing)?;
        self.combination(&[(&factor, &f)])
    }

    /// The subresultant below `regular`, of degree `e`. Before it come `upper`, of degree `d`, with the
    /// principal coefficient `principal`, and `lower`, of which `regular` is a multiple.
    ///
    /// Each power of `x` below `d` is reduced alone, so that no coefficient outgrows a subresultant.
    fn next(
        &mut self,
        upper: &Led<K, S>,
        principal: &PackedPolynomial<K, S>,
        lower: &Led<K, S>,
        regular: &Led<K, S>,
    ) -> Step<Univariate<K, S>> {
        let one = self.ring.one();
        let e = lower.degree;
        let low: Univariate<K, S> =
            upper.tail.range(..e).map(|(&exponent, value)| (exponent, value.clone())).collect();
        // The remainders of the tail of `upper` and of one power after the other, times the lead of `regular`.
        let mut tail = self.combination(&[(&regular.lead, &low)])?;
        let mut power = self.combination(&[(&self.negated(&one), &regular.tail)])?;
        let mut overflow = PackedPolynomial::new(Vec::new());
        for exponent in e..upper.degree {
            if overflow.len() > 0 {
                let correction = self.combination_over(&[(&overflow, &lower.tail)], &lower.lead)?;
                power = self.combination(&[(&one, &power), (&one, &correction)])?;
            }
            if let Some(coefficient) = upper.tail.get(&exponent) {
                tail = self.combination(&[(&one, &tail), (coefficient, &power)])?;
            }
            self.spend(SETTING_UP * power.len() as f64)?;
            power = shifted(power, 1);
            overflow = power.remove(&e).map_or(PackedPolynomial::new(Vec::new()), |top| self.negated(&top));
        }
        let tail = self.combination_over(&[(&one, &tail)], &upper.lead)?;
        let known = self.combination(&[(&one, &tail), (&one, &power)])?;
        let divisor = principal.scaled(self.ring.scalars, if (upper.degree - e) % 2 == 1 { 1 } else { -1 });
        self.combination_over(&[(&lower.lead, &known), (&overflow, &lower.tail)], &divisor)
    }

    /// Gives up if the rest looks too costly: there are about as many steps as terms, each no cheaper.
    fn look_ahead(&self, upper: &Univariate<K, S>, lower: &Led<K, S>) -> Step<()> {
        let step: f64 = upper.values().map(|coefficient| self.product_cost(coefficient, &lower.lead)).sum();
        if step * lower.tail.len() as f64 > self.budget { Err(Halt::OverBudget) } else { Ok(()) }
    }

    /// The resultant of `f`, of degree `m`, and `g`, of no higher degree.
    fn resultant(&mut self, f: Univariate<K, S>, m: usize, g: Led<K, S>) -> Step<PackedPolynomial<K, S>> {
        self.look_ahead(&f, &g)?;
        let mut principal = self.power(&g.lead, m - g.degree)?;
        if g.degree == 0 {
            return Ok(principal);
        }
        let mut rest = self.pseudo_remainder(f, m, &g)?;
        let mut upper = g;
        while let Some(lower) = Led::new(rest) {
            self.look_ahead(&upper.tail, &lower)?;
            let gap = upper.degree - lower.degree;
            let lead = self.power_over(&lower.lead, &principal, gap)?;
            if lower.degree == 0 {
                return Ok(lead);
            }
            let tail = if gap == 1 {
                lower.tail.clone()
            } else {
                self.combination_over(&[(&lead, &lower.tail)], &lower.lead)?
            };
            let regular = Led { degree: lower.degree, lead, tail };
            rest = self.next(&upper, &principal, &lower, &regular)?;
            principal = regular.lead.clone();
            upper = regular;
        }
        Ok(PackedPolynomial::new(Vec::new()))
    }

    fn coefficient(&self, coefficient: &Coefficient) -> PackedPolynomial<K, S> {
        self.ring.entry(coefficient.entry).scaled(self.ring.scalars, coefficient.factor)
    }

    fn univariate(&self, coefficients: &[Coefficient]) -> Univariate<K, S> {
        let all =
            coefficients.iter().map(|coefficient| (coefficient.exponent, self.coefficient(coefficient)));
        all.filter(|(_, value)| value.len() > 0).collect()
    }

    fn determinant(&mut self, pair: &Pair) -> Step<Terms> {
        let [m, n] = pair.degrees();
        let f = self.univariate(&pair.f);
        let Some(g) = Led::new(self.univariate(&pair.g)) else { return Ok(Terms::default()) };
        // The lead of a derivative can vanish in the field.
        let factor = self.power(&f[&m], n - g.degree)?;
        let resultant = self.resultant(f, m, g)?;
        let mut value = self.product(&factor, &resultant)?;
        if let Some(divisor) = &pair.divisor {
            value = self.quotient(value, &self.coefficient(divisor))?;
        }
        Ok(self.ring.terms(value)?)
    }
}

fn with_key<K: Key>(
    cx: Context,
    problem: &Problem,
    pair: &Pair,
    packing: &Packing,
    one: K,
    budget: f64,
) -> Step<Terms> {
    let entries = problem.entries;
    match problem.field {
        Some(field) => {
            Sequence { cx, ring: Packed::new(entries, packing, one, field), budget }.determinant(pair)
        }
        None => Sequence { cx, ring: Packed::new(entries, packing, one, Integers), budget }.determinant(pair),
    }
}

/// The determinant, or `None` if it takes more than about `budget` nanoseconds. The degrees are positive.
pub(super) fn subresultants(
    cx: Context,
    problem: &Problem,
    pair: &Pair,
    budget: f64,
) -> Result<Option<Terms>> {
    // A subresultant has at most `m + n` entries in a product, and three of them are multiplied at most.
    let [m, n] = pair.degrees();
    let packing = Packing::new(problem.entries, 3 * (m + n));
    let outcome = match packing.words() {
        1 => with_key(cx, problem, pair, &packing, [0; 1], budget),
        2..=3 => with_key(cx, problem, pair, &packing, [0; 3], budget),
        words => with_key(cx, problem, pair, &packing, vec![0; words], budget),
    };
    match outcome {
        Ok(terms) => Ok(Some(terms)),
        Err(Halt::OverBudget) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}
