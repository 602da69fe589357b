//! Buchberger's algorithm as in a textbook. It shares no code with the engine, and judges it.

use std::collections::BTreeMap;

use escalier::{BigInt, BigRational, Order, Polynomial, Ring};
use num_traits::{One, Zero};

/// Terms by a key that sorts as their monomials do; each holds its exponents and its coefficient.
type Terms = BTreeMap<Vec<i64>, (Vec<u32>, BigRational)>;

fn key(order: &Order, exponents: &[u32]) -> Vec<i64> {
    let plain = || exponents.iter().map(|&e| i64::from(e));
    let dot = |row: &[i64]| row.iter().zip(plain()).map(|(w, e)| w * e).sum::<i64>();
    match order {
        Order::Lex => plain().collect(),
        Order::Grlex => [plain().sum()].into_iter().chain(plain()).collect(),
        Order::Grevlex => [plain().sum()].into_iter().chain(plain().rev().map(|e| -e)).collect(),
        Order::Elimination(k) => {
            [key(&Order::Grevlex, &exponents[..*k]), key(&Order::Grevlex, &exponents[*k..])].concat()
        }
        Order::Weight(w) => {
            [vec![dot(&w.iter().map(|&w| w.into()).collect::<Vec<_>>())], key(&Order::Grevlex, exponents)]
                .concat()
        }
        Order::Matrix(rows) => rows.iter().map(|row| dot(row)).collect(),
        Order::Block(blocks) => {
            let mut rest = exponents;
            blocks.iter().flat_map(|(order, size)| key(order, rest.split_off(..*size).unwrap())).collect()
        }
        _ => unreachable!(),
    }
}

pub struct Textbook<'a>(pub &'a Ring);

fn lead(f: &Terms) -> &(Vec<u32>, BigRational) {
    f.last_key_value().unwrap().1
}

fn divide(a: &[u32], b: &[u32]) -> Option<Vec<u32>> {
    a.iter().zip(b).map(|(a, b)| a.checked_sub(*b)).collect()
}

impl Textbook<'_> {
    fn normal(&self, value: BigRational) -> BigRational {
        let p = BigInt::from(self.0.characteristic());
        if p.is_zero() {
            value
        } else {
            (((value.numer() * value.denom().modinv(&p).unwrap()) % &p + &p) % &p).into()
        }
    }

    fn terms(&self, f: &Polynomial) -> Terms {
        let exponents = f.exponents();
        exponents
            .chunks(self.0.variables().len())
            .zip(f.coefficients())
            .map(|(e, c)| (key(self.0.order(), e), (e.to_vec(), c)))
            .collect()
    }

    fn polynomial(&self, f: &Terms) -> Polynomial {
        let (exponents, coefficients): (Vec<_>, Vec<_>) = f.values().rev().cloned().unzip();
        let result = self.0.from_terms(&coefficients, &exponents.concat()).unwrap();
        assert_eq!(result.exponents(), exponents.concat(), "the terms are sorted differently");
        result
    }

    fn add(&self, sum: &mut Terms, factor: &BigRational, shift: &[u32], f: &Terms) {
        for (exponents, coefficient) in f.values() {
            let exponents: Vec<u32> = exponents.iter().zip(shift).map(|(a, b)| a + b).collect();
            let key = key(self.0.order(), &exponents);
            let value = self.normal(
                sum.remove(&key).map_or_else(BigRational::zero, |term| term.1) + factor * coefficient,
            );
            if !value.is_zero() {
                sum.insert(key, (exponents, value));
            }
        }
    }

    fn remainder(&self, mut f: Terms, basis: &[Terms]) -> Terms {
        let mut remainder = Terms::new();
        while !f.is_empty() {
            let (exponents, coefficient) = lead(&f).clone();
            match basis.iter().find_map(|g| Some((divide(&exponents, &lead(g).0)?, g))) {
                Some((shift, g)) => self.add(&mut f, &(-coefficient / &lead(g).1), &shift, g),
                None => remainder.extend(f.pop_last()),
            }
        }
        remainder
    }

    fn monic(&self, f: &Terms) -> Terms {
        let mut result = Terms::new();
        self.add(&mut result, &lead(f).1.recip(), &vec![0; self.0.variables().len()], f);
        result
    }

    pub fn normal_form(&self, f: &Polynomial, basis: &[Polynomial]) -> Polynomial {
        self.polynomial(
            &self.remainder(self.terms(f), &basis.iter().map(|g| self.terms(g)).collect::<Vec<_>>()),
        )
    }

    /// The reduced basis, unless it grows beyond what this algorithm can do quickly.
    pub fn basis(&self, input: &[Polynomial]) -> Option<Vec<Polynomial>> {
        let mut basis: Vec<Terms> =
            input.iter().filter(|f| !f.is_zero()).map(|f| self.monic(&self.terms(f))).collect();
        let mut pairs: Vec<(usize, usize)> =
            (0..basis.len()).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
        let lcm = |basis: &[Terms], (i, j): (usize, usize)| {
            lead(&basis[i]).0.iter().zip(&lead(&basis[j]).0).map(|(a, b)| *a.max(b)).collect::<Vec<u32>>()
        };
        while let Some(next) = (0..pairs.len()).min_by_key(|&k| key(self.0.order(), &lcm(&basis, pairs[k]))) {
            let ((i, j), mut s) = (pairs.swap_remove(next), Terms::new());
            for (g, sign) in [(&basis[i], BigRational::one()), (&basis[j], -BigRational::one())] {
                self.add(&mut s, &sign, &divide(&lcm(&basis, (i, j)), &lead(g).0).unwrap(), g);
            }
            let s = self.remainder(s, &basis);
            if basis.len() > 25 || s.len() > 60 || s.values().any(|term| term.1.denom().bits() > 300) {
                return None;
            } else if !s.is_empty() {
                pairs.extend((0..basis.len()).map(|i| (i, basis.len())));
                basis.push(self.monic(&s));
            }
        }
        basis.sort_by_key(|g| key(self.0.order(), &lead(g).0));
        let mut reduced = Vec::new();
        for g in basis {
            if !reduced.iter().any(|h| divide(&lead(&g).0, &lead(h).0).is_some()) {
                reduced.push(self.remainder(g, &reduced));
            }
        }
        Some(reduced.iter().map(|g| self.polynomial(g)).collect())
    }
}
