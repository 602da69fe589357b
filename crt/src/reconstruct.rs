//! Rational reconstruction without a bound on either part of the fraction.
//!
//! If `x = n / d` modulo `M` and `|n| d` is far below `M`, Euclid's algorithm on `M` and `x` meets
//! a quotient of about `M / (|n| d)` just as it reaches `n`. The search for such a quotient runs
//! recursively on the leading bits, as in a half-gcd.

use dashu_base::{BitTest, DivRem, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// A quotient of this many bits ends the search. A random step has one with chance about 2^-32.
const GAP: usize = 32;

/// The rows of a unimodular matrix.
type Transform = [[IBig; 2]; 2];

/// Two numbers, larger first, and how they arise from the two at the start.
struct State {
    pair: [UBig; 2],
    transform: Transform,
}

/// Euclid's steps on machine words, as long as the smaller number stays above `floor` bits.
fn word_steps(mut a: u128, mut b: u128, floor: usize) -> Transform {
    let (mut upper, mut lower) = ([1i128, 0], [0i128, 1]);
    while b >> floor != 0 && (a >> GAP) < b {
        let quotient = if a - b < b { 1 } else { a / b };
        let rest = a - quotient * b;
        if rest >> floor == 0 {
            break;
        }
        (a, b) = (b, rest);
        (upper, lower) = (lower, [0, 1].map(|i| upper[i] - quotient as i128 * lower[i]));
    }
    [upper, lower].map(|row| row.map(IBig::from))
}

impl State {
    fn new(pair: [UBig; 2]) -> Self {
        Self { pair, transform: [[IBig::ONE, IBig::ZERO], [IBig::ZERO, IBig::ONE]] }
    }

    /// Applies steps found from the leading bits, if they bring progress. The last of them may
    /// be slightly off, which a change of sign or a swap mends.
    fn apply(&mut self, steps: &Transform) -> bool {
        if steps[0][1].is_zero() {
            return false;
        }
        let mut rows = steps.each_ref().map(|[s, t]| {
            let (sign, size) = (s * &self.pair[0] + t * &self.pair[1]).into_parts();
            (size, [0, 1].map(|i| (s * &self.transform[0][i] + t * &self.transform[1][i]) * sign))
        });
        if rows[0].0 < rows[1].0 {
            rows.swap(0, 1);
        }
        let [(a, upper), (b, lower)] = rows;
        let progress = a < self.pair[0];
        if progress {
            *self = Self { pair: [a, b], transform: [upper, lower] };
        }
        progress
    }

    /// One exact step, unless it would leave at most `floor` bits.
    fn divide(&mut self, floor: Option<usize>) -> bool {
        let (quotient, rest) = (&self.pair[0]).div_rem(&self.pair[1]);
        if floor.is_some_and(|floor| rest.bit_len() <= floor) {
            return false;
        }
        self.pair = [std::mem::take(&mut self.pair[1]), rest];
        self.transform.swap(0, 1);
        let [upper, lower] = &mut self.transform;
        lower.iter_mut().zip(upper).for_each(|(entry, above)| *entry -= &quotient * &*above);
        true
    }

    fn at_gap(&self) -> bool {
        self.pair[0].bit_len() >= self.pair[1].bit_len() + GAP
    }

    /// Runs until a gap, or until the smaller number would have at most `floor` bits.
    fn run(&mut self, floor: Option<usize>) {
        let least = floor.unwrap_or(0);
        while self.pair[1].bit_len() > least && !self.at_gap() {
            let bits = self.pair[0].bit_len();
            // The leading `window` bits decide the steps that remove half as many.
            let window = (2 * (bits - least)).min(if bits < 1500 { 126 } else { bits / 2 }).min(bits);
            let [a, b] = self.pair.each_ref().map(|x| x >> (bits - window));
            let steps = match (u128::try_from(&a), u128::try_from(&b)) {
                (Ok(a), Ok(b)) => word_steps(a, b, window / 2 + 2),
                _ => {
                    let mut leading = State::new([a, b]);
                    leading.run(Some(window / 2 + 2));
                    leading.transform
                }
            };
            if !self.apply(&steps) && !self.divide(floor) {
                return;
            }
        }
    }
}

/// The fraction `(n, d)` congruent to `x` for which `|n| d` is below `modulus` by about 32 bits
/// or more, if there is one.
pub fn reconstruct(x: &IBig, modulus: &UBig) -> Option<(IBig, UBig)> {
    let mut state = State::new([modulus.clone(), x.unsigned_abs() % modulus]);
    state.run(None);
    if !state.at_gap() {
        return None;
    }
    let State { pair: [_, numerator], transform: [_, [_, denominator]] } = state;
    let sign = if x.is_zero() { Sign::Positive } else { x.sign() * denominator.sign() };
    (!denominator.is_zero()).then(|| (IBig::from_parts(sign, numerator), denominator.unsigned_abs()))
}

#[cfg(test)]
mod tests {
    use dashu_base::ExtendedGcd;
    use escalier_matrix::Random;

    use super::*;
    use crate::remainder::tests::random_integer;

    #[test]
    fn fractions_of_any_balance_are_found_and_noise_is_not() {
        let mut random = Random::new(6);
        for (top, bottom) in [(0, 1), (5, 1), (40, 40), (3, 700), (900, 2), (2500, 2400), (30000, 21000)] {
            for _ in 0..10 {
                let n = random_integer(&mut random, top);
                let d = random_integer(&mut random, bottom).unsigned_abs() + 1u8;
                let (mut primes, mut modulus) =
                    (crate::Primes::new(random.fork(0), 31, Vec::new()), UBig::ONE);
                while modulus.bit_len() < top + bottom + 60 {
                    modulus *= primes.draw();
                }
                let x = &n * (&d).gcd_ext(&modulus).1 % &modulus;
                let (found_n, found_d) = reconstruct(&x, &modulus).unwrap();
                assert_eq!(found_n * &d, n * found_d);
                assert_eq!(reconstruct(&random_integer(&mut random, modulus.bit_len() + 9), &modulus), None);
            }
        }
    }
}
