//! Every method against the plain expansion of Sylvester's matrix, and against each other.

use dashu_ratio::RBig;
use escalier_base::{ErrorKind, Run, Settings};
use escalier_matrix::{Isa, Random};
use escalier_rings::monomial::Monomial;
use escalier_rings::{Field, Order, Scalars, Sparse, Sum};

use super::*;
use crate::determinant::minors;

const METHODS: [Method; 4] =
    [Method::Expansion, Method::Subresultants, Method::Interpolation, Method::Cheapest];
const CHARACTERISTICS: [u64; 9] = [0, 0, 0, 2, 3, 13, 101, (1 << 31) - 1, u64::MAX - 58];

/// A random setting, in which variable 0 is eliminated.
struct Case {
    random: Random,
    run: Run,
    ring: Ring,
}

impl Case {
    fn new(seed: u64, variables: usize) -> Self {
        let mut random = Random::new(seed);
        let isas = Isa::available();
        let isa = isas[random.below(isas.len() as u64) as usize];
        let run = Run::new(Settings { isa: Some(isa), seed, threads: Some(2), ..Settings::default() });
        let field = Field::of_characteristic(CHARACTERISTICS[seed as usize % CHARACTERISTICS.len()]).unwrap();
        Self { random, run, ring: Ring::new(variables, field, Order::Grevlex).unwrap() }
    }

    /// Terms with exponents up to `degrees`, which `shape` may then change.
    fn polynomial(&mut self, terms: usize, degrees: &[u32], shape: impl Fn(&mut [u32])) -> Polynomial {
        let (k, mut sum) = (self.ring.scalars(self.run.context()), Sum::default());
        let bits = [2, 2, 20, 150][self.random.below(4) as usize];
        for _ in 0..terms {
            let mut exponents: Vec<u32> =
                degrees.iter().map(|&top| self.random.below(u64::from(top) + 1) as u32).collect();
            shape(&mut exponents);
            let monomial: Monomial =
                exponents.iter().enumerate().flat_map(|(v, &e)| monomial::power(v, e)).collect();
            let number = (IBig::from(self.random.word() as i64) << bits) >> 62;
            let denominator = if self.ring.field.is_rationals() { 1 + self.random.below(9) / 8 } else { 1 };
            sum.add_term(k, monomial, k.number(&RBig::from_parts(number, denominator.into())).unwrap());
        }
        self.ring.store_terms(&sum.into_terms()).unwrap()
    }

    fn scalars(&self) -> Scalars<'_> {
        self.ring.scalars(self.run.context())
    }

    fn product(&self, f: &Polynomial, g: &Polynomial) -> Sparse {
        f.sparse().times(self.scalars(), &g.sparse()).unwrap()
    }

    fn reference(&self, f: &Polynomial, g: &Polynomial) -> Polynomial {
        let rows = sylvester_matrix(&self.ring, f, g, 0).unwrap();
        let rows: Vec<Vec<Sparse>> =
            rows.iter().map(|row| row.iter().map(Polynomial::sparse).collect()).collect();
        self.ring
            .store(&minors(self.scalars(), &rows, rows.len()).unwrap().pop().unwrap_or_default())
            .unwrap()
    }

    fn resultant(&self, f: &Polynomial, g: &Polynomial, method: Method) -> Polynomial {
        resultant_by(self.run.context(), &self.ring, [f, g], 0, method).unwrap()
    }

    fn discriminant(&self, f: &Polynomial, method: Method) -> Polynomial {
        discriminant_by(self.run.context(), &self.ring, f, 0, method).unwrap()
    }
}

/// Plain, homogeneous, homogeneous under weights of both signs, with a common factor, in powers.
const SHAPES: [fn(&mut [u32]); 6] = [
    |_| {},
    |e| e[1] = 9 - e[0] - e[2] - e[3],
    |e| (e[1], e[3]) = (2 * e[0] + 3 * e[2], 4 - e[0]),
    |e| e[2] += 2,
    |e| (e[0], e[1]) = (e[0] / 2 * 2, 5 * e[1]),
    |e| e[1..].fill(0),
];

#[test]
fn all_methods_give_the_determinant_of_sylvesters_matrix() {
    for seed in 0..400 {
        let mut case = Case::new(seed, 4);
        let shape = SHAPES[case.random.below(6) as usize];
        let f = case.polynomial(1 + seed as usize % 7, &[4, 2, 2, 1], shape);
        let g = case.polynomial(1 + seed as usize % 5, &[3, 1, 2, 2], shape);
        if f.is_zero() || g.is_zero() {
            continue;
        }
        let expected = case.reference(&f, &g);
        for method in METHODS {
            assert_eq!(case.resultant(&f, &g, method), expected, "seed {seed}, {method:?}");
            if seed % 4 == 0
                && let Ok([a, b]) = cofactors_by(case.run.context(), &case.ring, [&f, &g], 0, method)
            {
                let sum = case.product(&a, &f).plus(case.scalars(), &case.product(&b, &g));
                assert_eq!(sum, expected.sparse(), "seed {seed}, {method:?}");
            }
        }
    }
}

#[test]
fn discriminants_follow_their_definition() {
    for seed in 0..400 {
        let mut case = Case::new(seed, 4);
        let shape = SHAPES[case.random.below(6) as usize];
        let f = case.polynomial(2 + seed as usize % 5, &[4, 2, 1, 1], shape);
        let m = degree(&f.support, 0).unwrap();
        if m == 0 {
            continue;
        }
        let found = case.discriminant(&f, Method::Expansion);
        for method in METHODS {
            assert_eq!(case.discriminant(&f, method), found, "seed {seed}, {method:?}");
        }
        let derivative = case.ring.store(&f.sparse().derivative(case.scalars(), 0)).unwrap();
        if !derivative.is_zero() && degree(&derivative.support, 0) == Ok(m - 1) {
            let lead = &sylvester_matrix(&case.ring, &f, &f, 0).unwrap()[0][0];
            let sign = case.scalars().whole(&if (m * (m - 1) / 2).is_multiple_of(2) { 1 } else { -1 }.into());
            let expected = case.reference(&f, &derivative).sparse();
            assert_eq!(case.product(&found, lead).scaled(case.scalars(), &sign), expected, "seed {seed}");
        }
    }
}

#[test]
fn the_methods_agree_on_long_lines_large_sums_and_high_degrees() {
    let sizes: [(usize, [&[u32]; 2]); 6] = [
        (40, [&[3, 150], &[2, 90]]),
        (900, [&[1, 400], &[1, 350]]),
        (1500, [&[1, 300, 1], &[1, 300, 1]]),
        (30, [&[4, 3, 3, 3], &[3, 3, 2, 3]]),
        (7, [&[130, 1], &[3, 2]]),
        (6, [&[2, 1, 1, 1, 1, 1, 1, 1], &[2, 1, 1, 1, 1, 1, 1, 1]]),
    ];
    for seed in 2..9 {
        for (terms, degrees) in sizes {
            let mut case = Case::new(seed, degrees[0].len());
            let [f, g] = degrees.map(|degrees| case.polynomial(terms, degrees, |_| {}));
            let expected = case.resultant(&f, &g, Method::Expansion);
            assert_eq!(case.resultant(&f, &g, Method::Interpolation), expected, "seed {seed}");
        }
    }
}

#[test]
fn remainders_may_skip_many_degrees() {
    for seed in 0..45 {
        let mut case = Case::new(seed, 2);
        let [f, g] = [24, 20].map(|degree| case.polynomial(4, &[degree, 1], |_| {}));
        let expected = case.resultant(&f, &g, Method::Interpolation);
        for method in [Method::Subresultants, Method::Cheapest] {
            assert_eq!(case.resultant(&f, &g, method), expected, "seed {seed}, {method:?}");
        }
    }
}

#[test]
fn keys_of_many_words_multiply() {
    for (seed, variables) in [(0, 10), (1, 25), (6, 25), (2, 90), (7, 90)] {
        let mut case = Case::new(seed, variables);
        let mut degrees = vec![9; variables];
        degrees[0] = 3;
        let [f, g] = [5, 4].map(|terms| case.polynomial(terms, &degrees, |_| {}));
        let expected = case.reference(&f, &g);
        for method in [Method::Expansion, Method::Subresultants] {
            assert_eq!(case.resultant(&f, &g, method), expected, "seed {seed}, {method:?}");
        }
    }
}

#[test]
fn an_exponent_past_the_limit_is_an_error() {
    let mut case = Case::new(0, 2);
    let f = case.polynomial(9, &[1, 0], |e| e[1] = (1 - e[0]) << 31);
    let g = case.polynomial(9, &[2, 0], |_| {});
    for method in METHODS {
        let error = resultant_by(case.run.context(), &case.ring, [&f, &g], 0, method).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}
