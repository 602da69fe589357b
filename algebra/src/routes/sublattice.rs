//! Sublattices of Z^n, given by generators: kernels, short bases and positive vectors.

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_base::{Context, Error, Result};
use escalier_crt::lcm;
use escalier_rings::Weights;

/// The largest entry of a generator. Dot products of such vectors fit 128 bits with room to spare.
const MOST_ENTRY: i128 = 1 << 50;

/// The integer combinations of some vectors.
#[derive(Clone)]
pub(crate) struct Sublattice {
    pub vectors: Vec<Vec<i64>>,
}

pub(super) fn dot(a: &[i64], b: &[i64]) -> i128 {
    a.iter().zip(b).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum()
}

/// The integer nearest to `a / b`; a half goes towards zero.
fn nearest(a: i128, b: i128) -> i128 {
    let away = 2 * (a % b).abs() > b.abs();
    a / b + if away { a.signum() * b.signum() } else { 0 }
}

impl Sublattice {
    /// All of Z^n.
    pub fn whole(dimension: usize) -> Self {
        let unit = |i: usize| (0..dimension).map(|j| i64::from(i == j)).collect();
        Self { vectors: (0..dimension).map(unit).collect() }
    }

    /// Takes `factor` times vector `source` from vector `target`.
    fn subtract(&mut self, target: usize, factor: i128, source: usize) -> Result<()> {
        for place in 0..self.vectors[target].len() {
            let product = factor.saturating_mul(self.vectors[source][place].into());
            let entry = i128::from(self.vectors[target][place]).saturating_sub(product);
            if !(-MOST_ENTRY..=MOST_ENTRY).contains(&entry) {
                return Err(Error::limit("an entry of a lattice basis passed the limit of 2^50"));
            }
            self.vectors[target][place] = entry as i64;
        }
        Ok(())
    }

    /// Runs Euclid's algorithm on the values of a linear function at the generators, and returns the one at which it
    /// then does not vanish.
    fn leave_one(&mut self, mut values: Vec<i128>) -> Result<Option<usize>> {
        while let Some(least) = (0..values.len()).filter(|&i| values[i] != 0).min_by_key(|&i| values[i].abs())
        {
            for other in (0..values.len()).filter(|&other| other != least) {
                let factor = nearest(values[other], values[least]);
                if factor != 0 {
                    self.subtract(other, factor, least)?;
                    values[other] -= factor * values[least];
                }
            }
            if values.iter().filter(|&&value| value != 0).count() == 1 {
                return Ok(Some(least));
            }
        }
        Ok(None)
    }

    /// Keeps the vectors at which a linear function vanishes.
    pub fn restrict(&mut self, function: impl Fn(&[i64]) -> i128) -> Result<()> {
        let values = self.vectors.iter().map(|vector| function(vector)).collect();
        if let Some(left) = self.leave_one(values)? {
            self.vectors.remove(left);
        }
        Ok(())
    }

    /// The vectors that are orthogonal to all of these.
    pub fn orthogonal(&self, dimension: usize) -> Result<Self> {
        let mut result = Self::whole(dimension);
        self.vectors.iter().try_for_each(|own| result.restrict(|other| dot(own, other)))?;
        Ok(result)
    }

    /// Reduces each generator by each other until none gets shorter, and drops those that vanish.
    pub fn shorten(&mut self, cx: Context) -> Result<()> {
        let count = self.vectors.len();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for source in 0..count {
                cx.spend(count * self.vectors[source].len())?;
                let length = dot(&self.vectors[source], &self.vectors[source]);
                for target in (0..count).filter(|&target| target != source && length > 0) {
                    let factor = nearest(dot(&self.vectors[target], &self.vectors[source]), length);
                    if factor != 0 {
                        self.subtract(target, factor, source)?;
                        changed = true;
                    }
                }
            }
        }
        self.vectors.retain(|vector| vector.iter().any(|&entry| entry != 0));
        Ok(())
    }

    /// A multiple of a vector in the span, as weights, if one is positive and within their limits.
    /// The generators must be independent.
    pub fn positive_weights(&self, cx: Context) -> Result<Option<Weights>> {
        let ones = vec![1; self.vectors.first().map_or(0, Vec::len)];
        let Some(entries) = self.ray(cx, &ones)? else { return Ok(None) };
        Ok(Weights::new(&entries.iter().map(|entry| entry.unsigned_abs()).collect::<Vec<_>>()))
    }

    /// The shortest integer vector in the direction of a point of the span whose first coordinates are at least
    /// `bounds`, if there is one within the limits. The generators must be independent in those coordinates.
    pub fn ray(&self, cx: Context, bounds: &[u8]) -> Result<Option<Vec<i64>>> {
        let Some(point) = Vertex::find(cx, &self.vectors, bounds)? else { return Ok(None) };
        let denominator = point.iter().fold(UBig::ONE, |common, entry| lcm(&common, entry.denominator()));
        let scale = |entry: &RBig| entry.numerator() * (&denominator / entry.denominator());
        let entries: Vec<IBig> = point.iter().map(scale).collect();
        let common = entries.iter().fold(denominator.clone(), |common, entry| common.gcd(entry));
        let small =
            |entry: &IBig| i64::try_from(entry / &common).ok().filter(|&x| i128::from(x).abs() <= MOST_ENTRY);
        Ok(entries.iter().map(small).collect())
    }

    /// Makes the generators a basis in Hermite's form, and returns the column of each pivot. No entry in those
    /// columns is negative.
    pub fn triangulate(&mut self, cx: Context) -> Result<Vec<usize>> {
        let mut open: Vec<usize> = (0..self.vectors.first().map_or(0, Vec::len)).collect();
        let mut pivots = Vec::new();
        loop {
            cx.spend(self.vectors.len() * open.len())?;
            let row = pivots.len();
            let rest = &self.vectors[row..];
            // Small pivots keep the other entries small.
            let least =
                |&column: &usize| rest.iter().map(|vector| vector[column].abs()).filter(|&x| x > 0).min();
            open.retain(|column| least(column).is_some());
            let Some(column) = open.iter().copied().min_by_key(least) else { break };
            let mut values: Vec<i128> = self.vectors.iter().map(|vector| vector[column].into()).collect();
            values[..row].fill(0);
            let Some(found) = self.leave_one(values)? else { break };
            self.vectors.swap(row, found);
            let sign = self.vectors[row][column].signum();
            self.vectors[row].iter_mut().for_each(|entry| *entry *= sign);
            pivots.push(column);
            for above in 0..row {
                let factor = self.vectors[above][column].div_euclid(self.vectors[row][column]);
                self.subtract(above, factor.into(), row)?;
            }
        }
        self.vectors.truncate(pivots.len());
        Ok(pivots)
    }
}

/// A state of the dual simplex method, for a point of a subspace with lower bounds on its first coordinates.
/// Each direction has a coordinate of its own, where it is 1, the others are 0 and the point is at its bound.
struct Vertex {
    point: Vec<RBig>,
    directions: Vec<Vec<RBig>>,
    coordinates: Vec<usize>,
}

impl Vertex {
    fn pivot(&mut self, direction: usize, coordinate: usize, bound: u8) {
        let scale = self.directions[direction][coordinate].clone();
        let pivot: Vec<RBig> = self.directions[direction].iter().map(|entry| entry / &scale).collect();
        let add = |vector: &mut [RBig], factor: RBig| {
            for (entry, step) in vector.iter_mut().zip(&pivot).filter(|(_, step)| !step.is_zero()) {
                *entry += step * &factor;
            }
        };
        for other in self.directions.iter_mut().filter(|other| !other[coordinate].is_zero()) {
            let factor = -&other[coordinate];
            add(other, factor);
        }
        let factor = RBig::from(bound) - &self.point[coordinate];
        add(&mut self.point, factor);
        self.directions[direction] = pivot;
        self.coordinates[direction] = coordinate;
    }

    /// Always taking the least index, which is Bland's rule, keeps the search from cycling.
    fn find(cx: Context, span: &[Vec<i64>], bounds: &[u8]) -> Result<Option<Vec<RBig>>> {
        let Some(dimension) = span.first().map(Vec::len) else { return Ok(None) };
        let directions =
            span.iter().map(|vector| vector.iter().map(|&entry| entry.into()).collect()).collect();
        let mut vertex =
            Self { point: vec![RBig::ZERO; dimension], directions, coordinates: vec![0; span.len()] };
        for direction in 0..span.len() {
            cx.check()?;
            let own = vertex.directions[direction][..bounds.len()].iter().position(|entry| !entry.is_zero());
            let Some(coordinate) = own else { return Ok(None) };
            vertex.pivot(direction, coordinate, bounds[coordinate]);
        }
        while let Some(low) =
            vertex.point.iter().zip(bounds).position(|(entry, &bound)| *entry < bound.into())
        {
            cx.check()?;
            let rising = (0..span.len()).filter(|&direction| vertex.directions[direction][low] > RBig::ZERO);
            let Some(direction) = rising.min_by_key(|&direction| vertex.coordinates[direction]) else {
                return Ok(None);
            };
            vertex.pivot(direction, low, bounds[low]);
        }
        Ok(Some(vertex.point))
    }
}

#[cfg(test)]
mod tests {
    use escalier_base::{Run, Settings};
    use escalier_matrix::Random;

    use super::*;

    #[test]
    fn weights_are_found_exactly_where_a_search_finds_them() {
        let run = Run::new(Settings::default());
        let mut found = 0;
        for seed in 0..300 {
            let mut random = Random::new(seed);
            let row = |_| (0..4).map(|_| random.below(5) as i64 - 2).collect();
            let rows = Sublattice { vectors: (0..1 + seed % 3).map(row).collect() };
            let holds = |weights: &[i64]| rows.vectors.iter().all(|row| dot(row, weights) == 0);
            match rows.orthogonal(4).unwrap().positive_weights(run.context()).unwrap() {
                Some(weights) => {
                    assert!(holds(&[0, 1, 2, 3].map(|variable| weights.of(variable).into())), "seed {seed}");
                    found += 1;
                }
                None => {
                    let mut small =
                        (0..10_000).map(|code| [1, 10, 100, 1000].map(|unit| code / unit % 10 + 1));
                    assert!(!small.any(|weights| holds(&weights)), "seed {seed}");
                }
            }
        }
        assert!(found > 50);
    }
}
