//! Numbers as sums of two doubles, after Dekker: twice the precision at a tenth of the speed.

use super::reals::Reals;

/// A double, and what it lacks.
type Pair = [f64; 2];

/// `a + b`, exactly.
#[inline]
fn sum(a: f64, b: f64) -> Pair {
    let high = a + b;
    let part = high - a;
    [high, (a - (high - part)) + (b - part)]
}

/// The same for a `b` that is no larger than `a`.
#[inline]
fn normalised(a: f64, b: f64) -> Pair {
    let high = a + b;
    [high, b - (high - a)]
}

/// `a * b`, exactly.
#[inline]
fn product(a: f64, b: f64) -> Pair {
    let halves = |x: f64| {
        let scaled = x * f64::from((1u32 << 27) + 1);
        let high = scaled - (scaled - x);
        (high, x - high)
    };
    let (high, (a, a_low), (b, b_low)) = (a * b, halves(a), halves(b));
    [high, ((a * b - high) + a * b_low + a_low * b) + a_low * b_low]
}

/// The arithmetic of pairs. It is exact on integers. Its other errors are not bounded here, so it certifies nothing.
#[derive(Clone, Copy)]
pub(super) struct Pairs;

impl Reals for Pairs {
    type Value = Pair;

    fn bytes(self) -> usize {
        size_of::<Pair>()
    }

    fn of(self, x: f64) -> Pair {
        [x, 0.0]
    }

    fn double(self, x: &Pair) -> f64 {
        x[0]
    }

    #[inline]
    fn add(self, a: &Pair, b: &Pair) -> Pair {
        let [high, low] = sum(a[0], b[0]);
        normalised(high, low + (a[1] + b[1]))
    }

    #[inline]
    fn sub(self, a: &Pair, b: &Pair) -> Pair {
        self.add(a, &[-b[0], -b[1]])
    }

    #[inline]
    fn mul(self, a: &Pair, b: &Pair) -> Pair {
        let [high, low] = product(a[0], b[0]);
        normalised(high, low + (a[0] * b[1] + a[1] * b[0]))
    }

    fn div(self, a: &Pair, b: &Pair) -> Pair {
        let high = a[0] / b[0];
        normalised(high, self.sub(a, &self.mul(b, &[high, 0.0]))[0] / b[0])
    }

    fn dot(self, a: &[Pair], b: &[Pair]) -> Pair {
        a.iter().zip(b).fold([0.0; 2], |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }

    /// Below `2^100` the second parts are integers below `2^50`, so nothing that is added to them is rounded.
    fn are_small(self, integers: &[Pair]) -> bool {
        integers.iter().all(|x| x[0].abs() < (1u128 << 98) as f64)
    }
}
