//! The shortest linear recurrence that several scalar sequences all obey, found a term at a time.
//!
//! This is Schmidt and Sidorenko's form of the Berlekamp-Massey algorithm. With `m` sequences that
//! are independent enough, a recurrence of order `n` is fixed after `n + n / m` terms rather than `2n`.

use escalier_matrix::Arithmetic;

/// One sequence, with the recurrence that it last forced to grow.
struct Track {
    /// The terms, the latest first, at the end of a buffer.
    history: Vec<u64>,
    /// That recurrence, with its order, and the number of the term that it missed, counted from 1.
    earlier: Vec<u64>,
    earlier_order: usize,
    missed_term: usize,
    /// The reciprocal of that miss.
    inverse: u64,
}

pub(super) struct Register {
    arithmetic: Arithmetic,
    tracks: Vec<Track>,
    /// The weights of the latest term and those before it, which sum to zero. The first is 1.
    weights: Vec<u64>,
    order: usize,
    terms: usize,
}

impl Register {
    /// A register for some sequences of at most `capacity` terms.
    pub fn new(arithmetic: Arithmetic, sequences: usize, capacity: usize) -> Self {
        let track = |_| Track {
            history: vec![0; capacity],
            earlier: Vec::new(),
            earlier_order: 0,
            missed_term: 0,
            inverse: 1,
        };
        Self { arithmetic, tracks: (0..sequences).map(track).collect(), weights: vec![1], order: 0, terms: 0 }
    }

    /// Takes the next term of each sequence.
    pub fn push(&mut self, terms: impl Iterator<Item = u64>) {
        let field = self.arithmetic.field;
        self.terms += 1;
        for (track, term) in self.tracks.iter_mut().zip(terms) {
            let start = track.history.len() - self.terms;
            track.history[start] = term;
            if self.terms <= self.order {
                continue;
            }
            let miss = self.arithmetic.dot(&self.weights, &track.history[start..]);
            if miss == 0 {
                continue;
            }
            let delay = self.terms - track.missed_term;
            let order = self.order.max(track.earlier_order + delay);
            let replaced = (order > self.order).then(|| self.weights.clone());
            self.weights.resize(order + 1, 0);
            let factor = field.neg(field.mul(miss, track.inverse));
            self.arithmetic.add_scaled(&mut self.weights[delay..], factor, &track.earlier);
            if let Some(replaced) = replaced {
                track.earlier = replaced;
                track.earlier_order = self.order;
                track.missed_term = self.terms;
                track.inverse = field.inv(miss);
                self.order = order;
            }
        }
    }

    /// Whether the order has reached `order`, and no other recurrence as short fits the terms so far.
    pub fn is_fixed_at(&self, order: usize) -> bool {
        let is_spent = |track: &Track| self.terms - track.missed_term + track.earlier_order >= self.order;
        self.order >= order && self.tracks.iter().all(is_spent)
    }

    /// The monic polynomial of the recurrence.
    pub fn polynomial(mut self) -> Vec<u64> {
        self.weights.reverse();
        self.weights
    }
}

#[cfg(test)]
mod tests {
    use escalier_matrix::{Isa, Random};
    use escalier_rings::dense;

    use super::*;

    #[test]
    fn a_fixed_recurrence_is_the_one_that_twice_as_many_terms_give() {
        let run = escalier_base::Run::new(Default::default());
        let (cx, mut early) = (run.context(), 0);
        for seed in 0..600 {
            let mut random = Random::new(seed);
            let p = [2, 3, 7, 2147483647][seed as usize % 4];
            let arithmetic = Arithmetic::new(p, Isa::best());
            let degree = 1 + random.below(24) as usize;
            let rule: Vec<u64> = (0..degree).map(|_| random.below(p)).collect();
            let mut sequences: Vec<Vec<u64>> = Vec::new();
            let mut expected = vec![1];
            for _ in 0..=random.below(5) {
                let mut sequence: Vec<u64> = match sequences.last() {
                    Some(last) if random.below(3) == 0 => last[1..=degree].to_vec(),
                    _ => (0..degree).map(|_| random.below(p)).collect(),
                };
                for start in 0..degree {
                    sequence.push(arithmetic.dot(&rule, &sequence[start..]));
                }
                let own = dense::recurrence(cx, arithmetic, &sequence).unwrap();
                let common = dense::gcd(cx, arithmetic, &expected, &own).unwrap();
                expected = dense::div_rem(arithmetic, &dense::mul(arithmetic, &expected, &own), &common).0;
                sequences.push(sequence);
            }
            let mut register = Register::new(arithmetic, sequences.len(), 2 * degree);
            while register.terms < 2 * degree && !register.is_fixed_at(degree) {
                let index = register.terms;
                register.push(sequences.iter().map(|sequence| sequence[index]));
            }
            early += usize::from(register.terms < 2 * degree);
            assert_eq!(register.polynomial(), expected, "seed {seed}");
        }
        assert!(early > 200);
    }
}
