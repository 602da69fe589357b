//! Every fast path against the schoolbook, on each instruction set.

use escalier_base::{Run, Settings};
use escalier_matrix::{Arithmetic, Isa, Random};

use super::fourier::{Fourier, Transform};
use crate::dense::{self, trim};
use crate::{Arith, finite};

const PRIMES: [u64; 6] = [2, 101, (1 << 31) - 1, (1 << 50) - 27, (1 << 61) - 1, u64::MAX - 58];

fn fields() -> Vec<Arithmetic> {
    Isa::available().into_iter().flat_map(|isa| PRIMES.map(|p| Arithmetic::new(p, isa))).collect()
}

fn polynomial(k: Arithmetic, random: &mut Random, len: usize) -> Vec<u64> {
    let p = k.field.p();
    (1..=len).map(|place| random.below(p).max(u64::from(place == len))).collect()
}

fn schoolbook(k: Arithmetic, a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut product = vec![0; a.len() + b.len()];
    for (shift, &factor) in a.iter().enumerate() {
        k.add_scaled(&mut product[shift..], factor, b);
    }
    trim(product)
}

#[test]
fn products_and_their_parts_match_the_schoolbook() {
    let mut random = Random::new(1);
    for k in fields() {
        for (m, n) in [(0, 5), (1, 1), (7, 300), (40, 33), (1000, 1025), (1900, 1500)] {
            let (a, b) = (polynomial(k, &mut random, m), polynomial(k, &mut random, n));
            let mut expected = schoolbook(k, &a, &b);
            assert_eq!(dense::mul(k, &a, &b), expected);
            assert_eq!(dense::mul(k, &a, &a), schoolbook(k, &a, &a));
            expected.resize(m + n + 9, 0);
            for part in [0..m, m / 2..m + n + 9, m.min(n)..m.max(n), m + n..m + n + 3] {
                assert_eq!(k.product_part(&a, &b, part.clone()), expected[part]);
            }
        }
    }
}

#[test]
fn transforms_hold_the_largest_sums() {
    for k in fields() {
        for len in [64, 1 << 13] {
            let fourier = Fourier::new(k, len);
            let spectrum = fourier.transform(&vec![k.field.p() - 1; len]);
            let expected = vec![k.field.reduce(len as u64); len];
            assert_eq!(fourier.product(spectrum.clone(), &spectrum, 0..len), expected);
        }
    }
}

#[test]
fn division_undoes_a_product() {
    let mut random = Random::new(2);
    for k in fields() {
        for (m, n) in [(0, 4), (30, 1), (3, 200), (200, 3), (50, 70), (4000, 3000)] {
            let [quotient, divisor, rest] = [m, n, n - 1].map(|len| polynomial(k, &mut random, len));
            let dividend = dense::add_scaled(k, dense::mul(k, &quotient, &divisor), &1, &rest);
            assert_eq!(dense::div_rem(k, &dividend, &divisor), (quotient, rest));
        }
    }
}

#[test]
fn prepared_powers_match_repeated_products() {
    let run = Run::new(Settings::default());
    let mut random = Random::new(3);
    for k in fields() {
        for degree in [1, 2, 30, 1000, 1024] {
            let modulus = polynomial(k, &mut random, degree + 1);
            let base = polynomial(k, &mut random, degree / 2 + 2);
            let mut expected = vec![1];
            for _ in 0..11 {
                expected = dense::mul_mod(k, &expected, &base, &modulus);
            }
            assert_eq!(dense::pow_mod(run.context(), k, &base, &11u8.into(), &modulus), Ok(expected));
        }
    }
}

#[test]
fn planted_roots_are_found_and_no_others() {
    let run = Run::new(Settings::default());
    let mut random = Random::new(4);
    for k in fields() {
        let field = k.field;
        let p = field.p();
        let constant = (1..p).find(|&c| field.pow(field.neg(c), p / 2) == p - 1 && p > 2);
        let rootless = constant.map_or(vec![1, 1, 1], |c| vec![c, 0, 1]);
        for count in [0, 1, 2, 150] {
            let mut roots: Vec<u64> = (0..count).map(|_| random.below(p)).collect();
            let mut a = k.scaled(p - 1, &rootless);
            for &root in &roots {
                a = dense::mul(k, &a, &[field.neg(root), 1]);
            }
            roots.sort_unstable();
            roots.dedup();
            let mut found = finite::roots(run.context(), k, &a).unwrap();
            found.sort_unstable();
            assert_eq!(found, roots);
        }
    }
}
