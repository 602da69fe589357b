//! What the exponents of a polynomial tell about its factors. No variable divides the polynomials here.
//!
//! The Newton polytope of a product is the sum of those of its factors, and an invertible change of the exponents
//! keeps the factors.

use ahash::{AHashMap, AHashSet};
use dashu_base::Gcd;
use escalier_base::{Context, Error, Result};

use crate::Sparse;
use crate::monomial::{self, Monomial, Power};

/// The polygons of two variables are tried among so many of the first that occur.
const POLYGON_VARIABLES: usize = 6;
/// With more variables than two, they are tried up to so many terms. Longer polynomials seldom have a rigid one.
const POLYGON_TERMS: usize = 64;
/// The most sums of edges that are formed in the search for a summand.
const MOST_SUMS: usize = 1 << 14;
/// The most variables whose exponents are changed, since that is cubic in them.
const CHANGED_VARIABLES: usize = 32;

const MOST_TRIAL_DIVISOR: u32 = 100;

type Point = [i64; 2];

fn occurring(f: &Sparse) -> Vec<usize> {
    f.degrees().iter().enumerate().filter(|(_, degree)| **degree > 0).map(|(variable, _)| variable).collect()
}

/// The edges of the convex hull of distinct sorted points, by Andrew's monotone chains.
fn edges(points: &[Point]) -> Vec<Point> {
    let step = |from: Point, to: Point| [to[0] - from[0], to[1] - from[1]];
    let turns_left =
        |[a, b]: [Point; 2]| i128::from(a[0]) * i128::from(b[1]) > i128::from(a[1]) * i128::from(b[0]);
    let mut lower_then_upper = Vec::new();
    for sequence in [points.to_vec(), points.iter().rev().copied().collect()] {
        let mut chain: Vec<Point> = Vec::new();
        for point in sequence {
            while matches!(chain[..], [.., a, b] if !turns_left([step(a, b), step(b, point)])) {
                chain.pop();
            }
            chain.push(point);
        }
        lower_then_upper.extend(chain.windows(2).map(|ends| step(ends[0], ends[1])));
    }
    lower_then_upper
}

/// Whether a polygon is seen not to be a sum of two smaller ones. A summand takes some steps along each edge and
/// closes. It or its complement leaves out a step of the first edge.
fn is_rigid(edges: &[Point]) -> bool {
    let mut sums: AHashSet<Point> = AHashSet::new();
    for (index, edge) in edges.iter().enumerate() {
        let length = edge[0].unsigned_abs().gcd(edge[1].unsigned_abs()) as i64;
        let steps = length - i64::from(index == 0);
        if (sums.len() + 1).saturating_mul(steps as usize) > MOST_SUMS {
            return false;
        }
        let starts: Vec<Point> = sums.iter().copied().chain([[0, 0]]).collect();
        for start in starts {
            sums.extend(
                (1..=steps).map(|count| [0, 1].map(|axis| start[axis] + edge[axis] / length * count)),
            );
        }
        if sums.contains(&[0, 0]) {
            return false;
        }
    }
    !edges.is_empty()
}

/// Whether the polygon of two variables is rigid and some point of it has a single term. A proper factor would then
/// be free of the two, and divide that term.
fn has_rigid_polygon(f: &Sparse, pair: [usize; 2]) -> bool {
    let mut counts: AHashMap<Point, usize> = AHashMap::new();
    for (m, _) in f.terms() {
        *counts.entry(pair.map(|variable| monomial::exponent(m, variable).into())).or_default() += 1;
    }
    let mut points: Vec<Point> = counts.keys().copied().collect();
    points.sort_unstable();
    counts.values().any(|&count| count == 1) && is_rigid(&edges(&points))
}

/// Whether the exponents alone show that `f` is irreducible, over any field.
pub(super) fn is_plainly_irreducible(f: &Sparse) -> bool {
    let (degrees, terms) = (f.degrees(), f.terms().len());
    let mut counts = vec![0; degrees.len()];
    f.terms().iter().flat_map(|term| &term.0).for_each(|power| counts[power.variable as usize] += 1);
    if degrees.iter().zip(counts).any(|(&degree, count)| degree == 1 && (count == 1 || count + 1 == terms)) {
        return true;
    }
    let mut variables = occurring(f);
    let is_worth_trying = variables.len() == 2 || terms <= POLYGON_TERMS;
    variables.truncate(POLYGON_VARIABLES);
    let with_earlier =
        |last: usize| (0..last).any(|first| has_rigid_polygon(f, [variables[first], variables[last]]));
    is_worth_trying && (1..variables.len()).any(with_earlier)
}

/// For each variable, a common divisor of its exponents: their least common prime factor if that is small, else the greatest.
pub(super) fn strides(f: &Sparse) -> Vec<u32> {
    let mut strides = vec![0u32; f.variables()];
    for power in f.terms().iter().flat_map(|term| &term.0) {
        let stride = &mut strides[power.variable as usize];
        *stride = if *stride == 1 { 1 } else { stride.gcd(power.exponent) };
    }
    let step = |stride: u32| (2..=MOST_TRIAL_DIVISOR).find(|&p| stride.is_multiple_of(p)).unwrap_or(stride);
    strides.into_iter().map(|stride| step(stride.max(1))).collect()
}

/// An invertible linear map of the exponents of some variables.
pub(super) struct Change {
    variables: Vec<usize>,
    matrix: Vec<Vec<i64>>,
    /// The transpose of its inverse.
    dual: Vec<Vec<i64>>,
}

impl Change {
    /// Takes `factor` times the new exponent `source` from the new exponent `target`, unless that overflows.
    fn subtract(&mut self, gram: &mut [Vec<f64>], target: usize, factor: i64, source: usize) -> Option<()> {
        for place in 0..self.variables.len() {
            self.matrix[target][place] =
                self.matrix[target][place].checked_sub(factor.checked_mul(self.matrix[source][place])?)?;
            self.dual[source][place] =
                self.dual[source][place].checked_add(factor.checked_mul(self.dual[target][place])?)?;
        }
        gram[target] =
            gram[target].iter().zip(&gram[source]).map(|(own, other)| own - factor as f64 * other).collect();
        gram.iter_mut().for_each(|row| row[target] -= factor as f64 * row[source]);
        Some(())
    }

    /// A change that makes the variances of the exponents small. Rounding only chooses its steps.
    fn reducing(cx: Context, f: &Sparse, variables: Vec<usize>) -> Option<Self> {
        /// A step must take this share of a variance, so that rounding cannot make the steps go in circles.
        const LEAST_GAIN: f64 = 0.05;
        let (count, terms) = (variables.len(), f.terms().len() as f64);
        let place = |power: &Power| variables.partition_point(|&variable| variable < power.variable as usize);
        let (mut gram, mut sums) = (vec![vec![0.0; count]; count], vec![0.0; count]);
        let mut exponents: Vec<(usize, f64)> = Vec::new();
        for (m, _) in f.terms() {
            exponents.clear();
            exponents.extend(m.iter().map(|power| (place(power), f64::from(power.exponent))));
            for &(i, a) in &exponents {
                sums[i] += a;
                exponents.iter().for_each(|&(j, b)| gram[i][j] += a * b);
            }
        }
        for (row, own) in gram.iter_mut().zip(&sums) {
            row.iter_mut().zip(&sums).for_each(|(entry, other)| *entry -= own * other / terms);
        }
        let identity: Vec<Vec<i64>> =
            (0..count).map(|i| (0..count).map(|j| i64::from(i == j)).collect()).collect();
        let mut change = Self { variables, matrix: identity.clone(), dual: identity };
        let degree = f.degree();
        if f.terms().iter().all(|term| monomial::degree(&term.0) == degree) {
            (1..count).try_for_each(|source| change.subtract(&mut gram, 0, -1, source))?;
        }
        let mut is_reduced = false;
        while !std::mem::replace(&mut is_reduced, true) {
            cx.check().ok()?;
            for (target, source) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
                let (own, mixed, other) = (gram[target][target], gram[target][source], gram[source][source]);
                let factor = (mixed / other).round();
                if target != source
                    && own.min(other) > 0.25
                    && factor * (2.0 * mixed - factor * other) > LEAST_GAIN * own
                {
                    change.subtract(&mut gram, target, factor as i64, source)?;
                    is_reduced = false;
                }
            }
        }
        Some(change)
    }

    /// `f` with each exponent replaced by a combination, and divided by the greatest monomial that divides it.
    fn mapped(&self, f: &Sparse, entry: impl Fn(usize, usize) -> i64) -> Result<Sparse> {
        let exponent = |m: &[Power], row: usize| -> i128 {
            let column = |power: &Power| {
                self.variables.partition_point(|&variable| variable < power.variable as usize)
            };
            m.iter().map(|power| i128::from(entry(row, column(power))) * i128::from(power.exponent)).sum()
        };
        let mut monomials = vec![Monomial::new(); f.terms().len()];
        for (row, &variable) in self.variables.iter().enumerate() {
            let exponents: Vec<i128> = f.terms().iter().map(|term| exponent(&term.0, row)).collect();
            let least = exponents.iter().copied().min().unwrap_or(0);
            for (m, own) in monomials.iter_mut().zip(exponents) {
                m.extend(monomial::power(
                    variable,
                    u32::try_from(own - least).map_err(|_| Error::exponent_overflow())?,
                ));
            }
        }
        Ok(Sparse::distinct(monomials.into_iter().zip(f.terms().iter().map(|term| term.1.clone())).collect()))
    }

    /// A change after which the box around the exponents has under half the points, with the changed polynomial.
    pub fn shrinking(cx: Context, f: &Sparse) -> Option<(Self, Sparse)> {
        let variables = Some(occurring(f)).filter(|all| (2..=CHANGED_VARIABLES).contains(&all.len()))?;
        let change = Self::reducing(cx, f, variables)?;
        let is_identity =
            change.matrix.iter().flatten().filter(|&&entry| entry != 0).count() == change.matrix.len();
        let changed =
            (!is_identity).then(|| change.mapped(f, |row, column| change.matrix[row][column]))?.ok()?;
        let points = |g: &Sparse| g.degrees().iter().map(|&degree| degree as f64 + 1.0).product::<f64>();
        (2.0 * points(&changed) < points(f)).then_some((change, changed))
    }

    /// The factor of the original that a factor of the changed polynomial stands for.
    pub fn undone(&self, g: &Sparse) -> Result<Sparse> {
        self.mapped(g, |row, column| self.dual[column][row])
    }
}
