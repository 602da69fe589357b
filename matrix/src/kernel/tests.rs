//! Every kernel of this CPU against scalar arithmetic, at random and at its overflow bound.

use super::scheme::MAX_TERMS;
use super::*;
use crate::{Random, Residues, is_prime};

/// The primes on both sides of every boundary between schemes.
fn primes() -> Vec<u64> {
    let below = |limit: u64| (2..limit).rev().find(|&n| is_prime(n));
    let above = |limit: u64| (limit..).find(|&n| is_prime(n));
    let edges =
        [16, 25, 28, 31, 32, 50, 63].into_iter().flat_map(|bits| [below(1 << bits), above(1 << bits)]);
    edges.flatten().chain([2, 3, 32003, 1_431_655_777, u64::MAX - 58]).collect()
}

fn every_arithmetic() -> impl Iterator<Item = Arithmetic> {
    Isa::available().into_iter().flat_map(|isa| primes().into_iter().map(move |p| Arithmetic::new(p, isa)))
}

/// Applies one update `repeats` times and compares every lane of every column.
fn check_update(block: &Block, rows: &[Vec<u64>], multipliers: &[Lanes], repeats: u64) {
    let field = block.field;
    let columns: Vec<u32> = (0..rows[0].len() as u32).map(|j| 5 + 2 * j).collect();
    let stored: Vec<Residues> =
        rows.iter().map(|row| Residues::collect(field, row.iter().copied())).collect();
    let mut factors = block.factors(Factors::default(), rows.len());
    multipliers.iter().enumerate().for_each(|(k, lanes)| block.write(lanes, &mut factors, k));
    let mut cells = block.cells(2 * columns.len());
    for _ in 0..repeats {
        block.update(&mut cells, 5, &columns, |update| {
            stored.iter().enumerate().for_each(|(k, row)| update.push(row, 0, &factors, k));
        });
    }
    let mut lanes = Lanes::ZERO;
    for j in 0..columns.len() {
        assert!(!block.read(&cells, 2 * j + 1, false, &mut lanes));
        block.read(&cells, 2 * j, true, &mut lanes);
        for lane in 0..block.lanes() {
            let once =
                rows.iter().zip(multipliers).fold(0, |sum, (row, y)| field.mul_add(row[j], y.0[lane], sum));
            assert_eq!(field.neg(lanes.0[lane]), field.mul(once, repeats), "p = {}", field.p());
        }
    }
}

fn lanes(block: &Block, mut value: impl FnMut(usize) -> u64) -> Lanes {
    Lanes(std::array::from_fn(|lane| if lane < block.lanes() { value(lane) } else { 0 }))
}

#[test]
fn random_updates_match_scalar_arithmetic() {
    let mut random = Random::new(2);
    for arithmetic in every_arithmetic() {
        let p = arithmetic.field.p();
        for (width, count) in [(1, 1), (9, 2), (17, 7), (30, MAX_TERMS + 3), (45, 4), (64, 2 * MAX_TERMS)] {
            let block = Block::new(arithmetic).fitting(width);
            let rows: Vec<Vec<u64>> =
                (0..count).map(|_| (0..11).map(|_| random.below(p)).collect()).collect();
            let multipliers: Vec<Lanes> = (0..count).map(|_| lanes(&block, |_| random.below(p))).collect();
            check_update(&block, &rows, &multipliers, 3);
        }
    }
}

#[test]
fn extreme_updates_never_overflow() {
    for arithmetic in every_arithmetic() {
        let (block, field) = (Block::new(arithmetic).fitting(8), arithmetic.field);
        let p = field.p();
        // The largest factors in each scheme's own form: plain, centred, Montgomery's and shifted.
        let largest_after = |scale: u64| field.neg(field.inv(field.reduce(scale).max(1)));
        let extremes = [
            p - 1,
            p / 2,
            (p / 2 + 1) % p,
            largest_after(1 << 52),
            largest_after(1 << 32),
            largest_after(1 << 44),
            0,
        ];
        let factor = lanes(&block, |lane| extremes[lane % extremes.len()]);
        for count in [MAX_TERMS - 1, MAX_TERMS] {
            let rows = vec![vec![p - 1, (p - 1).saturating_sub(p & 0xFF), p / 2]; count];
            check_update(&block, &rows, &vec![factor; count], 5000);
        }
    }
}

#[test]
fn slice_kernels_match_scalar_arithmetic() {
    let mut random = Random::new(3);
    for arithmetic in every_arithmetic() {
        let (field, p) = (arithmetic.field, arithmetic.field.p());
        for (len, extreme) in [(0, false), (5, false), (77, false), (9001, false), (9001, true)] {
            let mut draw = || if extreme { p - 1 } else { random.below(p) };
            let [a, b]: [Vec<u64>; 2] = [(); 2].map(|()| (0..len).map(|_| draw()).collect());
            assert_eq!(
                arithmetic.dot(&a, &b),
                a.iter().zip(&b).fold(0, |sum, (&a, &b)| field.mul_add(a, b, sum))
            );
            let products = crate::Dense::new(arithmetic, &[&a, &a[..len / 2]])
                .apply(&[b.clone(), a.clone()], crate::Workers::unlimited(2));
            let expected = [&a, &a[..len / 2]].map(|row| [arithmetic.dot(row, &b), arithmetic.dot(row, &a)]);
            assert_eq!(products, Ok(expected.concat()));
            let (factor, mut sum) = (draw(), a.clone());
            arithmetic.add_scaled(&mut sum, factor, &b);
            assert!((0..len).all(|i| sum[i] == field.mul_add(factor, b[i], a[i])));
        }
    }
}

#[test]
fn pointwise_kernels_match_scalar_arithmetic() {
    let mut random = Random::new(5);
    for arithmetic in every_arithmetic() {
        let (field, p) = (arithmetic.field, arithmetic.field.p());
        let pointwise = Pointwise::new(arithmetic);
        let mut draw = |len: usize| -> Vec<u64> {
            let mut value =
                || [random.below(p), p - 1 - random.below(p.min(3)), 0][random.below(5) as usize / 2];
            (0..len).map(|_| value()).collect()
        };
        for len in [0, 1, 7, 8, 1003] {
            let (a, b, c) = (draw(len), draw(len), draw(len));
            let mut product = a.clone();
            pointwise.multiply(&mut product, &b);
            assert!((0..len).all(|i| product[i] == field.mul(a[i], b[i])), "p = {p}");
            let mut sum = c.clone();
            pointwise.add_products(&mut sum, &a, &b);
            assert!((0..len).all(|i| sum[i] == field.mul_add(a[i], b[i], c[i])), "p = {p}");
            let mut inverses: Vec<u64> = a.iter().map(|&x| x.max(1)).collect();
            pointwise.invert(&mut inverses);
            assert!((0..len).all(|i| field.mul(inverses[i], a[i].max(1)) == 1), "p = {p}");
        }
        let half = 3 * Pointwise::TWIDDLES;
        let (input, twiddles) = (draw(2 * half), draw(Pointwise::TWIDDLES));
        let (mut pairs, mut halves) = (vec![0; 2 * half], vec![0; 2 * half]);
        pointwise.spread(&mut pairs, &input, &twiddles);
        pointwise.gather(&mut halves, &input, &twiddles);
        for (i, &twiddle) in (0..half).zip(twiddles.iter().cycle()) {
            let turned = field.mul(input[half + i], twiddle);
            assert_eq!(pairs[2 * i..][..2], [field.add(input[i], turned), field.sub(input[i], turned)]);
            assert_eq!(halves[i], field.add(input[2 * i], input[2 * i + 1]));
            assert_eq!(halves[half + i], field.mul(field.sub(input[2 * i], input[2 * i + 1]), twiddle));
        }
    }
}

#[test]
fn limb_products_are_exact_up_to_their_bound() {
    let mut random = Random::new(4);
    for isa in Isa::available() {
        let shapes = [(3, false), (150, false), (Isa::LIMB_TERMS, true)];
        for ((terms, extreme), bits) in shapes.into_iter().flat_map(|shape| [(shape, 32), (shape, LIMB_BITS)])
        {
            let mut draw = || if extreme { (1 << LIMB_BITS) - 1 } else { random.below(1 << LIMB_BITS) };
            let inputs: Vec<[u64; LIMB_LANES]> =
                (0..terms).map(|_| std::array::from_fn(|_| draw() >> (LIMB_BITS - bits))).collect();
            let table: Vec<u64> = (0..terms * 7).map(|_| draw()).collect();
            let (mut sums, mut limbs) = ([LimbSum::default(); 6], Vec::new());
            isa.limb_product(&inputs, &table, 7, &mut sums);
            LimbSum::carry(&sums, &mut limbs);
            for lane in 0..LIMB_LANES {
                let mut carried = 0;
                for j in 0..6 {
                    let sum: u128 =
                        (0..terms).map(|k| u128::from(inputs[k][lane]) * u128::from(table[k * 7 + j])).sum();
                    assert_eq!(sums[j].get(lane), sum);
                    assert_eq!(u128::from(limbs[j][lane]), (carried + sum) % (1 << LIMB_BITS));
                    carried = (carried + sum) >> LIMB_BITS;
                }
            }
        }
    }
}
