//! Each way of finding roots against planted ones.

use dashu_base::Abs;
use dashu_int::UBig;
use dashu_ratio::RBig;
use escalier_base::{Run, Settings};
use escalier_matrix::Random;
use escalier_rings::integers;

use super::*;
use crate::solve::ball::fraction;

/// A signed integer of at most `bits` bits.
pub(super) fn random_integer(random: &mut Random, bits: usize) -> IBig {
    let words: Vec<u64> = (0..bits.div_ceil(64)).map(|_| random.word()).collect();
    IBig::from(UBig::from_words(&words) >> (64 * words.len() - bits)) * (1 - 2 * random.below(2) as i8)
}

/// A root that is real or above the axis.
#[derive(Clone, PartialEq)]
struct Planted {
    re: RBig,
    im: RBig,
}

/// Clusters of very different places and widths, with binary fractions and without.
fn plant(random: &mut Random, clusters: u64, depth: u64) -> Vec<Planted> {
    let mut roots = Vec::new();
    for _ in 0..=random.below(clusters) {
        let size =
            random.below(2 * depth) as i64 * random.below(2) as i64 - depth as i64 * random.below(2) as i64;
        let center = fraction(&random_integer(random, 3), size) / RBig::from(1 + 2 * random.below(2));
        let width = size - (random.below(2) * random.below(depth)) as i64;
        for _ in 0..=random.below(4) {
            let re =
                &center + fraction(&random_integer(random, 3), width) / RBig::from(1 + 4 * random.below(2));
            let im = fraction(&(random.below(2) * random.below(5)).into(), width - random.below(9) as i64);
            let root = Planted { re, im };
            if !roots.contains(&root) {
                roots.push(root);
            }
        }
    }
    roots
}

fn polynomial(cx: Context, roots: &[Planted]) -> Vec<IBig> {
    let mut product = vec![IBig::ONE];
    for Planted { re, im } in roots {
        let factor =
            if im.is_zero() { vec![-re, RBig::ONE] } else { vec![re * re + im * im, -re - re, RBig::ONE] };
        let common: UBig = factor.iter().map(RBig::denominator).product();
        let factor: Vec<IBig> = factor.iter().map(|c| (c * &common).trunc()).collect();
        product = integers::mul(cx, &product, &factor).unwrap();
    }
    product
}

/// Refines the roots that were found, and strikes each from those that were planted.
fn assert_found(cx: Context, roots: &Roots, found: Vec<Root>, mut planted: Vec<Planted>, seed: u64) {
    for mut root in found {
        roots.refine(cx, &mut root, 400).unwrap();
        let Ball { center, radius } = &root.ball;
        assert!(root.is_zero() || *radius <= center.top() - 399, "seed {seed}");
        let radius = if root.is_zero() { RBig::ZERO } else { fraction(&IBig::ONE, *radius) };
        let near = |part: &IBig, exact: &RBig| (fraction(part, center.exponent) - exact).abs() <= radius;
        let index =
            planted.iter().position(|exact| near(&center.re, &exact.re) && near(&center.im, &exact.im));
        let exact = planted.swap_remove(index.unwrap_or_else(|| panic!("seed {seed}: a false root")));
        assert_eq!(root.is_real(), exact.im.is_zero(), "seed {seed}");
    }
    assert!(planted.is_empty(), "seed {seed}: a root is missing");
}

#[test]
fn descartes_finds_the_planted_real_roots() {
    let run = Run::new(Settings::default());
    let cx = run.context();
    for seed in 0..400 {
        let mut planted = plant(&mut Random::new(seed), 5, [4, 150][seed as usize % 2]);
        let roots = Roots::new(&polynomial(cx, &planted));
        planted.retain(|root| root.im.is_zero());
        assert_found(cx, &roots, roots.isolate(cx, Wanted::Real).unwrap(), planted, seed);
    }
}

#[test]
fn the_iteration_settles_on_the_planted_roots() {
    let run = Run::new(Settings::default());
    let cx = run.context();
    for seed in 0..200 {
        let mut planted = plant(&mut Random::new(seed), 5, [4, 150][seed as usize % 2]);
        let roots = Roots::new(&polynomial(cx, &planted));
        planted.retain(|root| !root.re.is_zero() || !root.im.is_zero());
        let discs = roots.by_iteration(cx).unwrap().unwrap_or_else(|| panic!("seed {seed}: it gave up"));
        assert_found(cx, &roots, discs.into_iter().map(Root::in_disc).collect(), planted, seed);
    }
}

#[test]
fn subdivision_finds_the_planted_roots() {
    let run = Run::new(Settings::default());
    let cx = run.context();
    for seed in 0..30 {
        let mut planted = plant(&mut Random::new(seed), 2, [4, 40][seed as usize % 2]);
        planted.retain(|root| !root.re.is_zero() || !root.im.is_zero());
        let roots = Roots::new(&polynomial(cx, &planted));
        let discs = pellet::upper_roots(cx, roots.newton()).unwrap();
        assert_found(cx, &roots, discs.into_iter().map(Root::in_disc).collect(), planted, seed);
    }
}
