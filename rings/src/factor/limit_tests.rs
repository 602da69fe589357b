//! Factoring stops when it is told to, wherever that falls, and never gives a result that was cut short.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use dashu_int::{IBig, UBig};
use escalier_base::{ErrorKind, Run, Settings};
use escalier_matrix::Random;

use super::tests::{eisenstein, fields, swinnerton_dyer};
use super::{factor, univariate};
use crate::univariate::limited::{Limited, in_pieces};
use crate::{Arith, Element, Field, Scalars, Sparse, dense, integers, monomial};

/// A field that counts its products, and cancels the run after `budget` of them.
struct Counted<'a> {
    k: Scalars<'a>,
    budget: usize,
    products: AtomicUsize,
    cancel: Arc<AtomicBool>,
}

impl Counted<'_> {
    fn count(&self, products: usize) {
        if self.products.fetch_add(products, Ordering::Relaxed) + products >= self.budget {
            self.cancel.store(true, Ordering::Relaxed);
        }
    }
}

impl Arith for &Counted<'_> {
    type Value = Element;

    fn cost(self) -> usize {
        self.k.cost()
    }

    fn product_bytes(self) -> Option<usize> {
        self.k.product_bytes()
    }

    fn characteristic(self) -> UBig {
        self.k.characteristic()
    }

    fn size(self) -> Option<UBig> {
        self.k.size()
    }

    fn value(self, element: &Element) -> Element {
        element.clone()
    }

    fn element(self, value: &Element) -> Element {
        value.clone()
    }

    fn integer(self, number: u64) -> Element {
        self.k.integer(number)
    }

    fn random(self, random: &mut Random) -> Element {
        self.k.random(random)
    }

    fn add(self, a: &Element, b: &Element) -> Element {
        self.k.add(a, b)
    }

    fn neg(self, a: &Element) -> Element {
        self.k.neg(a)
    }

    fn mul(self, a: &Element, b: &Element) -> Element {
        self.count(1);
        self.k.mul(a, b)
    }

    fn inv(self, a: &Element) -> Element {
        self.k.inv(a)
    }

    fn dot(self, a: &[Element], b: &[Element]) -> Element {
        self.count(a.len().min(b.len()));
        self.k.dot(a, b)
    }

    /// This counts the terms of the longer factor.
    fn product(self, a: &[Element], b: &[Element]) -> Vec<Element> {
        self.count(a.len().max(b.len()));
        self.k.product(a, b)
    }
}

#[test]
fn the_work_after_a_cancellation_is_linear_in_the_degree() {
    const DEGREE: usize = 3000;
    for budget in (10..20).map(|bits| 1 << bits) {
        let cancel = Arc::new(AtomicBool::new(false));
        let run = Run::new(Settings { cancel: Some(cancel.clone()), ..Settings::default() });
        let cx = run.context();
        let field = Field::modulo(2u8.into()).extended_to_degree(cx, "a", 8).unwrap();
        let k = Scalars::new(cx, &field);
        let mut f = vec![Element::Zero; DEGREE + 1];
        (f[0], f[1], f[150], f[151], f[DEGREE]) = (k.name(0), k.one(), k.one(), k.name(0), k.one());
        let counted = Counted { k, budget, products: AtomicUsize::new(0), cancel };
        let error = univariate::over_finite_field(cx, &counted, &f).unwrap_err();
        assert_eq!(run.explain(error).kind(), ErrorKind::Cancelled);
        let products = counted.products.into_inner();
        assert!(products < budget + 5 * DEGREE, "{products} products for a budget of {budget}");
    }
}

#[test]
fn a_long_product_stops_between_its_pieces() {
    let cancel = Arc::new(AtomicBool::new(false));
    let run = Run::new(Settings { cancel: Some(cancel.clone()), ..Settings::default() });
    let cx = run.context();
    let field = Field::modulo(2u8.into()).extended_to_degree(cx, "a", 8).unwrap();
    let counted = Counted { k: Scalars::new(cx, &field), budget: 1, products: AtomicUsize::new(0), cancel };
    let long = vec![Element::Zero; 1_000_000];
    assert_eq!(Limited::new(cx, &counted).product(&long, &long).len(), 2 * long.len() - 1);
    assert!(counted.products.into_inner() < long.len() / 10);
}

#[test]
fn a_time_limit_that_falls_anywhere_gives_the_factors_or_an_error() {
    let unlimited = Run::new(Settings::default());
    let cx = unlimited.context();
    for (index, field) in fields(cx).iter().enumerate() {
        let (k, mut random) = (Scalars::new(cx, field), Random::new(index as u64));
        let [a, b] = [3, 2].map(|variables| eisenstein(k, variables, &mut random));
        let in_x = |f: Vec<IBig>| {
            Sparse::distinct(f.iter().zip(0..).map(|(x, e)| (monomial::power(0, e), k.whole(x))).collect())
        };
        let [c, d] = [&[2, 3, 5, 7][..], &[3, 11]].map(|primes| in_x(swinnerton_dyer(primes)));
        for [once, twice] in [[a, b], [c, d]] {
            let f = once.times(k, &twice.power(k, 2).unwrap()).unwrap();
            let expected = factor(k, &f).unwrap();
            for timeout in std::iter::successors(Some(Duration::from_micros(20)), |last| Some(*last * 5 / 4))
            {
                let run = Run::new(Settings { timeout: Some(timeout), ..Settings::default() });
                match factor(Scalars::new(run.context(), field), &f) {
                    Ok(found) => {
                        assert_eq!(found, expected);
                        break;
                    }
                    Err(error) => assert_eq!(run.explain(error).kind(), ErrorKind::Timeout),
                }
            }
        }
    }
}

#[test]
fn a_high_power_of_one_variable_needs_no_table_of_all_lower_ones() {
    // That table would take some gigabytes.
    let run = Run::new(Settings { max_memory: Some(2 << 30), ..Settings::default() });
    let field = Field::plain(None);
    let k = Scalars::new(run.context(), &field);
    let f = Sparse::term(monomial::power(0, 200_000), k.one()).minus(k, &Sparse::variable(k, 1));
    assert_eq!(factor(k, &f).unwrap(), [(f, 1)]);
}

#[test]
fn a_table_past_the_memory_limit_is_refused_before_it_is_filled() {
    let run = Run::new(Settings { max_memory: Some(1 << 36), ..Settings::default() });
    let error = super::lattice::Lattice::new(run.context(), 1 << 20).err().unwrap();
    assert_eq!(run.explain(error).kind(), ErrorKind::Memory);
}

#[test]
fn the_routes_for_long_polynomials_agree_with_those_for_short_ones() {
    let (run, mut random) = (Run::new(Settings::default()), Random::new(5));
    let cx = run.context();
    for round in 0..40 {
        let mut draw = |len: usize| -> Vec<IBig> {
            let number = |_| (IBig::from(random.below(1 << 20)) * 2 - 999) * (IBig::ONE << (9 * round)) + 3;
            integers::primitive((0..len).map(number).collect())
        };
        let [f, g, common] = [2 + round % 5, 1 + round % 7, 1 + round % 4].map(&mut draw);
        let [a, b] = [&f, &g].map(|part| integers::mul(cx, part, &common).unwrap());
        let pieces =
            in_pieces(cx, [&f, &common], 1 + round % 3, |a, b| integers::mul(cx, a, b), |a, b| a + b);
        assert_eq!(pieces.unwrap(), a);
        for b in [&b[..], &[]] {
            assert_eq!(integers::gcd_by_primes(cx, &a, b).unwrap(), integers::gcd(cx, &a, b).unwrap());
        }
        for divisor in [&common, &b, &dense::reversed(&a)] {
            let by_terms = integers::divide_by_terms(cx, &a, divisor, usize::MAX).unwrap();
            assert_eq!(by_terms, integers::divide(cx, &a, divisor).unwrap());
        }
    }
}
