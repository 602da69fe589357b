use std::sync::atomic::{AtomicUsize, Ordering};

use dashu_int::{IBig, UBig};
use escalier_base::{AtPrime, Context, Result, Run, Settings};
use escalier_matrix::{Isa, Random};

use crate::interpolate::{BlackBox, Sampler, recover};
use crate::monomial::{self, Monomial};
use crate::{Arith, Element, Field, Formulas, Fraction, ResidueSystem, Scalars, Sparse, dense, finite, gcd};

pub(crate) fn run() -> Run {
    Run::new(Settings { threads: Some(1), ..Settings::default() })
}

fn prime(cx: Context, p: u128) -> Field {
    Field::prime(cx, &p.into()).unwrap()
}

fn extended(cx: Context, p: u128, modulus: &[i64]) -> Result<Field> {
    let base = prime(cx, p);
    let modulus: Vec<Element> = modulus.iter().map(|&x| Scalars::new(cx, &base).whole(&x.into())).collect();
    base.extended(cx, "a", &modulus)
}

fn finite_fields(cx: Context) -> Vec<Field> {
    let mersenne = (1 << 127) - 1;
    let sizes = [(2, 2), (2, 8), (2, 64), (2, 131), (3, 5), (32003, 2), ((1 << 61) - 1, 3), (mersenne, 2)];
    let extensions = sizes.map(|(p, degree)| prime(cx, p).extended_to_degree(cx, "a", degree).unwrap());
    [2, 7, mersenne].map(|p| prime(cx, p)).into_iter().chain(extensions).collect()
}

fn random_sparse(k: Scalars, random: &mut Random, variables: usize, terms: usize, bits: usize) -> Sparse {
    let term = |_| {
        let m: Monomial = (0..variables).flat_map(|v| monomial::power(v, random.below(4) as u32)).collect();
        (m, k.whole(&((IBig::from(random.below(19)) - 9) * ((IBig::ONE << bits) + 1))))
    };
    Sparse::from_terms(k, (0..terms).map(term))
}

#[test]
fn every_field_obeys_the_axioms() {
    let run = run();
    let cx = run.context();
    let names = || vec!["a".to_owned(), "b".to_owned()];
    let mut fields = finite_fields(cx);
    fields.extend([prime(cx, 0), extended(cx, 0, &[-2, 0, 0, 3]).unwrap()]);
    fields.extend([0, 2, 32003].map(|p| prime(cx, p).with_parameters(names()).unwrap()));
    let mut random = Random::new(1);
    for field in &fields {
        let k = Scalars::new(cx, field);
        let mut element = || {
            if !field.has_parameters() {
                return k.random(&mut random);
            }
            let [f, g] = [3, 2].map(|terms| random_sparse(k.base(), &mut random, 2, terms, 0));
            if g.is_zero() { Element::Zero } else { Fraction::reduced(k.base(), &f, &g).unwrap() }
        };
        for _ in 0..8 {
            let [a, b, c] = [(); 3].map(|()| element());
            assert_eq!(k.mul(&a, &k.add(&b, &c)), k.dot(&[a.clone(), c.clone()], &[b.clone(), a.clone()]));
            assert_eq!(k.mul(&k.mul(&a, &b), &c), k.mul(&a, &k.mul(&b, &c)));
            assert_eq!(k.sub(&k.add(&a, &b), &a), b);
            assert!(a.is_zero() || k.mul(&a, &k.inv(&a)) == k.one());
            assert!(field.size().is_none_or(|size| k.pow(&a, &size) == a));
        }
    }
    cx.check().unwrap();
}

#[test]
fn strong_pseudoprimes_are_refused() {
    let run = run();
    for n in ["3317044064679887385961981", "147573952589676412927", "318665857834031151167461", "1", "4"] {
        assert!(
            Field::prime(run.context(), &n.parse().unwrap()).unwrap_err().to_string().contains("not a prime")
        );
    }
    assert!(Field::prime(run.context(), &((UBig::ONE << 521) - UBig::ONE)).is_ok());
}

#[test]
fn the_chosen_moduli_are_the_usual_ones() {
    let run = run();
    for (degree, exponents) in [(8, [0, 1, 3, 4, 8]), (128, [0, 1, 2, 7, 128])] {
        let field = prime(run.context(), 2).extended_to_degree(run.context(), "a", degree).unwrap();
        let found: Vec<usize> = (0..=degree).filter(|&i| !field.modulus().unwrap()[i].is_zero()).collect();
        assert_eq!(found, exponents);
    }
}

#[test]
fn irreducibility_over_q_is_decided() {
    let run = run();
    let cx = run.context();
    let swinnerton_dyer = [576, 0, -960, 0, 352, 0, -40, 0, 1];
    for modulus in [&[1, 0, 0, 0, 1][..], &swinnerton_dyer, &[5, -2, 3], &[3, 1]] {
        assert!(extended(cx, 0, modulus).is_ok(), "{modulus:?}");
    }
    let rationals = prime(cx, 0);
    let k = Scalars::new(cx, &rationals);
    let mut random = Random::new(2);
    for round in 0..30 {
        let mut factor = |degree: usize| -> Vec<Element> {
            (0..=degree)
                .map(|i| k.whole(&(IBig::from(random.below(50) + 1) - if i < degree { 25 } else { 0 })))
                .collect()
        };
        let f = factor(1 + round % 5);
        let g = if round % 7 == 0 { f.clone() } else { factor(1 + round % 4) };
        let error = rationals.extended(cx, "a", &dense::mul(k, &f, &g)).unwrap_err();
        assert!(error.to_string().contains("reducible"));
    }
    assert!(extended(cx, 0, &[4, 0, 0, 0, 1]).is_err() && extended(cx, 3, &[1, 0, 0, 0, 1]).is_err());
}

#[test]
fn roots_are_those_that_were_put_in() {
    let run = run();
    let cx = run.context();
    let mut random = Random::new(3);
    for field in finite_fields(cx) {
        let k = Scalars::new(cx, &field);
        let roots = k.randoms(&mut random, 5);
        let found =
            finite::roots(cx, k, &dense::with_roots(cx, k, &[&roots[..], &roots[..2]].concat()).unwrap())
                .unwrap();
        assert_eq!(found.len(), roots.iter().collect::<ahash::AHashSet<_>>().len());
        assert!(roots.iter().all(|root| found.contains(root)));
    }
}

#[test]
fn a_common_factor_is_found_whole() {
    let run = run();
    let cx = run.context();
    let mut random = Random::new(4);
    for p in [0, 2, 3, 32003, (1 << 127) - 1] {
        let field = prime(cx, p);
        let k = Scalars::new(cx, &field);
        for round in 0..12 {
            let variables = 1 + round % 4;
            let bits = if round == 5 { 700 } else { 10 * round };
            let [common, f] = [(); 2].map(|()| random_sparse(k, &mut random, variables, 4, bits));
            let g = f
                .times(k, &random_sparse(k, &mut random, variables, 2, 0))
                .unwrap()
                .plus(k, &Sparse::constant(k.one()));
            let [f, g] = [f, g].map(|coprime| coprime.times(k, &common).unwrap());
            assert_eq!(gcd::gcd(k, &f, &g).unwrap(), common.monic(k), "{p}, {round}");
        }
    }
}

/// Polynomials, each over the last, that count their samples.
struct Counted {
    parts: Vec<Sparse>,
    samples: AtomicUsize,
}

impl BlackBox for Counted {
    type Plan = ();

    fn learn(&self, _: Context, _: &Field, _: &[Element]) -> Result<AtPrime<()>> {
        Ok(AtPrime::Fits(()))
    }

    fn sampler<'a>(&'a self, k: Scalars<'a>, _: &'a ()) -> AtPrime<Sampler<'a>> {
        let formulas = Formulas::new(k, k, &self.parts).unwrap();
        AtPrime::Fits(Box::new(move |_, point| {
            self.samples.fetch_add(1, Ordering::Relaxed);
            let mut values = formulas.at(k, point);
            let scale = k.inv(&values.pop().unwrap());
            Ok(AtPrime::Fits(dense::scaled(k, &scale, &values)))
        }))
    }

    fn check(&self, _: Context, _: &(), _: &[Element]) -> Result<bool> {
        Ok(true)
    }
}

#[test]
fn samples_follow_the_terms_and_not_the_monomials_of_the_degree() {
    let run = run();
    let field = prime(run.context(), 0);
    let k = Scalars::new(run.context(), &field);
    let mut random = Random::new(5);
    let mut parts: Vec<Sparse> = (0..30).map(|_| random_sparse(k, &mut random, 10, 40, 0)).collect();
    let factor = Sparse::variable(k, 0).plus(k, &Sparse::variable(k, 9)).plus(k, &Sparse::constant(k.one()));
    parts.push(factor.power(k, 9).unwrap());
    let counted = Counted { parts, samples: AtomicUsize::new(0) };
    let found = recover(k, 10, Default::default(), &counted).unwrap();
    assert_eq!(found.factors, [factor]);
    for (value, numerator) in found.values.iter().zip(&counted.parts) {
        assert_eq!(*value, Fraction::coprime(k, numerator.clone(), counted.parts[30].clone()));
    }
    // There are 4^10 monomials with these exponents.
    assert!(counted.samples.into_inner() < 2000);
}

#[test]
fn a_quotient_over_q_is_spelt_with_coprime_integers() {
    let run = run();
    let cx = run.context();
    let field = prime(cx, 0).with_parameters(vec!["a".to_owned()]).unwrap();
    let k = Scalars::new(cx, &field);
    let denominator = k.mul_add(&k.integer(6), &k.name(0), &k.integer(4));
    let spelling = field.spelling(&k.mul(&k.integer(10), &k.inv(&denominator)));
    assert_eq!(spelling.numerator, [(Monomial::new(), 5.into())]);
    assert_eq!(spelling.denominator, [(monomial::power(0, 1), 3.into()), (Monomial::new(), 2.into())]);
}

#[test]
fn a_limit_within_an_operation_stops_the_run_with_its_cause() {
    let run = run();
    let cx = run.context();
    let field = prime(cx, 0).with_parameters(vec!["a".to_owned()]).unwrap();
    let k = Scalars::new(cx, &field);
    let high = k.checked_power(&k.name(0), u32::MAX.into()).unwrap();
    k.mul(&high, &high);
    let error = run.explain(cx.check().unwrap_err());
    assert!(error.to_string().contains("exponent"), "{error}");
}

#[test]
fn conway_polynomials_are_those_of_the_tables() {
    let run = run();
    let known: [(u8, &[u64]); 4] =
        [(2, &[1, 0, 1, 1, 1, 0, 0, 0, 1]), (3, &[2, 2, 1]), (5, &[2, 4, 1]), (2, &[1, 1, 0, 1, 1, 0, 1])];
    for (p, expected) in known {
        let found = crate::conway_polynomial(run.context(), &p.into(), expected.len() - 1).unwrap().unwrap();
        assert_eq!(found.iter().map(Element::word).collect::<Vec<_>>(), expected);
    }
}

fn large_prime_fields(cx: Context) -> Vec<Field> {
    let below = |bits: usize, gap: u32| Field::prime(cx, &((UBig::ONE << bits) - gap)).unwrap();
    vec![prime(cx, (1 << 64) + 13), below(128, 159), below(255, 19), below(521, 1)]
}

#[test]
fn residue_systems_give_the_sums_and_remainders_of_the_schoolbook() {
    let mut random = Random::new(5);
    for isa in Isa::available() {
        let run = Run::new(Settings { threads: Some(1), isa: Some(isa), ..Settings::default() });
        for field in large_prime_fields(run.context()) {
            let k = Scalars::new(run.context(), &field);
            // The largest residues give the largest sums.
            for (degree, is_extreme) in [(48, false), (64, true), (65, false), (128, true)] {
                let mut draw = || {
                    if is_extreme { vec![k.neg(&k.one()); degree] } else { k.randoms(&mut random, degree) }
                };
                let (a, b, modulus) = (draw(), draw(), [draw(), vec![k.integer(3)]].concat());
                let system = ResidueSystem::new(k, degree, 2).unwrap();
                let pairs = system.split(&a).into_iter().zip(system.split(&b));
                let sums: Vec<_> =
                    system.primes().iter().zip(pairs).map(|(own, (a, b))| [own.dot(&a, &b)]).collect();
                let expected = a.iter().zip(&b).fold(Element::Zero, |sum, (a, b)| k.add(&sum, &k.mul(a, b)));
                assert_eq!(system.join(sums.iter().map(|sum| (1, &sum[..]))), [expected]);
                assert_eq!(k.mul_add(&a[0], &b[0], &a[1]), k.add(&k.mul(&a[0], &b[0]), &a[1]));
                let expected = dense::rem(k, &k.product_by_dots(&a, &b), &modulus);
                assert_eq!(k.multiplier(&modulus).unwrap()(&a, &b), expected, "{field:?}, degree {degree}");
            }
        }
    }
}
