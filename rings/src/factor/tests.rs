//! Products of known irreducible polynomials factor back.

use dashu_int::IBig;
use escalier_base::{Context, Run, Settings};
use escalier_matrix::Random;

use super::{Factors, factor, rational};
use crate::{Arith, Field, Scalars, Sparse, finite, integers, monomial};

pub(super) fn fields(cx: Context) -> Vec<Field> {
    let prime = |p: u64| Field::modulo(p.into());
    let rationals = Field::plain(None);
    let q = Scalars::new(cx, &rationals);
    vec![
        rationals.clone(),
        prime(2),
        prime(3),
        prime(32003),
        Field::modulo((dashu_int::UBig::ONE << 127) - 1u8),
        prime(2).extended_to_degree(cx, "a", 2).unwrap(),
        prime(5).extended_to_degree(cx, "a", 2).unwrap(),
        rationals.extended(cx, "a", &[q.integer(1), q.integer(0), q.integer(1)]).unwrap(),
        rationals.with_parameters(vec!["t".into()]).unwrap(),
        prime(2).with_parameters(vec!["t".into()]).unwrap(),
    ]
}

fn coefficient(k: Scalars, random: &mut Random) -> crate::Element {
    let name = if k.field.names().is_empty() { k.one() } else { k.name(0) };
    k.mul_add(&name, &k.integer(random.below(3)), &k.integer(random.below(9)))
}

/// `x^n + y (x h + 1)` after a permutation of the variables: irreducible by Eisenstein's criterion at `y`.
pub(super) fn eisenstein(k: Scalars, variables: usize, random: &mut Random) -> Sparse {
    let degree = 1 + random.below(3) as u32;
    let mut terms = vec![(monomial::power(0, degree), k.one()), (monomial::power(1, 1), k.one())];
    for _ in 0..3 {
        let exponent = |v: usize, random: &mut Random| match v {
            0 => 1 + random.below(degree.into()) as u32,
            1 => 1 + random.below(2) as u32,
            _ => random.below(3) as u32,
        };
        let m = (0..variables).flat_map(|v| monomial::power(v, exponent(v, random))).collect();
        terms.push((m, coefficient(k, random)));
    }
    let turn = random.below(variables as u64) as usize;
    Sparse::from_terms(k, terms).renamed(|v| (v + turn) % variables).monic(k)
}

fn product(k: Scalars, factors: &Factors) -> Sparse {
    let power = |(g, multiplicity): &(Sparse, usize)| g.power(k, *multiplicity as u64).unwrap();
    factors
        .iter()
        .fold(Sparse::constant(k.one()), |product, factor| product.times(k, &power(factor)).unwrap())
}

#[test]
fn random_products_factor_back_over_every_field() {
    let run = Run::new(Settings::default());
    let cx = run.context();
    for (index, field) in fields(cx).iter().enumerate() {
        let (k, mut random) = (Scalars::new(cx, field), Random::new(index as u64));
        for round in 0..if field.is_plain() { 24 } else { 6 } {
            let mut expected: Factors = Vec::new();
            for _ in 0..1 + round % 3 {
                let g = eisenstein(k, 2 + round / 3 % 3, &mut random);
                if expected.iter().all(|known| known.0 != g) {
                    expected.push((
                        g,
                        [1, 1, 2, 3][random.below(if field.has_parameters() { 3 } else { 4 }) as usize],
                    ));
                }
            }
            let found = factor(k, &product(k, &expected)).unwrap();
            assert_eq!(found.len(), expected.len(), "field {index}, round {round}");
            assert!(expected.iter().all(|factor| found.contains(factor)), "field {index}, round {round}");
        }
    }
}

fn random_sparse(k: Scalars, variables: usize, random: &mut Random) -> Sparse {
    let term = |_| {
        let m = (0..variables).flat_map(|v| monomial::power(v, random.below(4) as u32)).collect();
        (m, k.integer(1 + random.below(5)))
    };
    let f = Sparse::from_terms(k, (0..3).map(term).collect::<Vec<_>>());
    f.without(&f.monomial_content())
}

#[test]
fn no_product_looks_irreducible_by_its_exponents() {
    let run = Run::new(Settings::default());
    let (field, mut random) = (Field::modulo(7u8.into()), Random::new(1));
    let k = Scalars::new(run.context(), &field);
    let mut seen = 0;
    for round in 0..3000 {
        let [f, g] = [(); 2].map(|()| random_sparse(k, 2 + round % 3, &mut random));
        seen += usize::from(super::polytope::is_plainly_irreducible(&f));
        let looks_so = super::polytope::is_plainly_irreducible(&f.times(k, &g).unwrap());
        assert!(!looks_so || f.is_constant() || g.is_constant(), "round {round}");
    }
    assert!(seen > 2000);
}

#[test]
fn factors_follow_a_change_of_the_exponents() {
    let run = Run::new(Settings::default());
    for (index, field) in fields(run.context()).iter().enumerate() {
        let (k, mut random) = (Scalars::new(run.context(), field), Random::new(index as u64));
        let parts: Factors = (0..2).map(|_| (eisenstein(k, 2, &mut random), 1)).collect();
        let found = factor(k, &product(k, &parts)).unwrap();
        // The determinant is 1, and the degrees are far beyond those that can be lifted.
        let sheared = |f: &Sparse| {
            let f = f.with_monomials(|m| {
                let [a, b] = [0, 1].map(|v| monomial::exponent(m, v));
                [(0, 1001 * a + 1000 * b), (1, 1002 * a + 1001 * b)]
                    .into_iter()
                    .flat_map(|(v, e)| monomial::power(v, e))
                    .collect()
            });
            f.without(&f.monomial_content()).monic(k)
        };
        let changed = factor(k, &sheared(&product(k, &parts))).unwrap();
        assert_eq!(changed.len(), found.len(), "field {index}");
        assert!(found.iter().all(|(g, count)| changed.contains(&(sheared(g), *count))), "field {index}");
    }
}

#[test]
fn gcds_over_a_number_field_agree_with_euclid() {
    let run = Run::new(Settings::default());
    let (cx, rationals, mut random) = (run.context(), Field::plain(None), Random::new(3));
    let q = Scalars::new(cx, &rationals);
    let field = rationals.extended(cx, "a", &[7, 0, 3, 0, 2].map(|x| q.integer(x))).unwrap();
    let k = Scalars::new(cx, &field);
    for round in 0..12 {
        let [a, b, common] = [3, 4, round % 4].map(|degree| {
            (0..degree).map(|_| coefficient(k, &mut random)).chain([k.name(0)]).collect::<Vec<_>>()
        });
        let [a, b] = [a, b].map(|f| crate::dense::mul(k, &f, &common));
        assert_eq!(
            crate::gcd::over_number_field(k, &a, &b),
            crate::dense::gcd(cx, k, &a, &b),
            "round {round}"
        );
    }
}

#[test]
fn factors_over_a_finite_field_have_no_divisor_of_lower_degree() {
    let run = Run::new(Settings::default());
    let (cx, mut random) = (run.context(), Random::new(7));
    for (p, len) in [(2, 300), (3, 90), (32003, 200), ((1 << 61) - 1, 40)] {
        let k = cx.arithmetic(p);
        let f = [k.randoms(&mut random, len), vec![1]].concat();
        let found = super::univariate::over_finite_field(cx, k, &f).unwrap();
        let all: Vec<Vec<u64>> = found.iter().flat_map(|(g, count)| vec![g.clone(); *count]).collect();
        assert_eq!(crate::dense::product_of(k, &all), f);
        assert!(found.iter().all(|(g, _)| finite::factor_degree(cx, k, g).unwrap().is_none()));
    }
}

/// The minimal polynomial of the sum of the square roots of `primes`.
pub(super) fn swinnerton_dyer(primes: &[i32]) -> Vec<IBig> {
    let sum = |a: &[IBig], factor: i32, b: &[IBig]| -> Vec<IBig> {
        let at = |f: &[IBig], i: usize| f.get(i).cloned().unwrap_or_default();
        (0..a.len().max(b.len())).map(|i| at(a, i) + at(b, i) * factor).collect()
    };
    primes.iter().fold(vec![IBig::ZERO, IBig::ONE], |f, &p| {
        // Horner's rule gives `f(x + sqrt p)` as `even + odd sqrt p`.
        let (mut even, mut odd) = (Vec::new(), Vec::new());
        for value in f.iter().rev() {
            (even, odd) = (
                sum(&[std::slice::from_ref(value), &even[..]].concat(), p, &odd),
                sum(&[&[IBig::ZERO], &odd[..]].concat(), 1, &even),
            );
        }
        sum(&integers::packed_product(&even, &even), -p, &integers::packed_product(&odd, &odd))
    })
}

/// `f(x + shift)`.
fn shifted(f: &[IBig], shift: usize) -> Vec<IBig> {
    let mut f = f.to_vec();
    for start in 1..f.len() {
        for index in (start..f.len()).rev() {
            let carry = &f[index] * shift;
            f[index - 1] += carry;
        }
    }
    f
}

#[test]
fn the_lattice_separates_polynomials_that_split_modulo_every_prime() {
    let run = Run::new(Settings::default());
    let (large, small) = (swinnerton_dyer(&[2, 3, 5, 7, 11, 13]), swinnerton_dyer(&[3, 7, 17, 19, 23]));
    let found = rational::factor(
        run.context(),
        &integers::packed_product(&large, &integers::packed_product(&small, &small)),
    )
    .unwrap();
    assert_eq!(found, [(large.clone(), 1), (small.clone(), 2)]);
    let found = rational::factor(run.context(), &integers::packed_product(&large, &small)).unwrap();
    assert_eq!(found, [(small, 1), (large, 1)]);
}

/// Its 224 modular factors overflow a reduction in doubles, and need wider numbers for their certificates.
#[test]
fn a_lattice_that_doubles_cannot_reduce_is_reduced_at_a_higher_precision() {
    let run = Run::new(Settings::default());
    let first = swinnerton_dyer(&[2, 3, 5, 7, 11]);
    let factors: Vec<Vec<IBig>> = (0..14).map(|shift| shifted(&first, shift)).collect();
    let f = integers::product_of(run.context(), factors.clone()).unwrap();
    let found = rational::factor(run.context(), &f).unwrap();
    assert!(found.len() == factors.len() && found.iter().all(|(g, _)| factors.contains(g)));
}

#[test]
fn roots_of_unity_have_one_factor_for_each_divisor() {
    let run = Run::new(Settings::default());
    for n in 1..=72 {
        let mut f = vec![IBig::ZERO; n + 1];
        (f[0], f[n]) = (IBig::NEG_ONE, IBig::ONE);
        let divisors = (1..=n).filter(|d| n % d == 0).count();
        assert_eq!(rational::factor(run.context(), &f).unwrap().len(), divisors, "{n}");
    }
}

#[test]
fn a_lattice_of_some_hundred_rows_converges() {
    let (run, mut random) = (Run::new(Settings::default()), Random::new(3));
    // Each is irreducible by Eisenstein's criterion at 2.
    let mut factor =
        || (0..9).map(|i| IBig::from(if i == 8 { 1 } else { 2 + 4 * random.below(200) })).collect();
    let factors: Vec<Vec<IBig>> = (0..70).map(|_| factor()).collect();
    let f = factors.iter().fold(vec![IBig::ONE], |product, g| integers::packed_product(&product, g));
    let found = rational::factor(run.context(), &f).unwrap();
    assert!(found.len() == factors.len() && found.iter().all(|(g, _)| factors.contains(g)));
}
