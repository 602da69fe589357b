//! The certificate against exact arithmetic, and reduction at every precision.

use dashu_int::IBig;
use dashu_ratio::RBig;
use escalier_base::{Run, Settings};
use escalier_matrix::Random;

use super::certificate::{lower_bounds, needed_rows};
use super::reals::{Doubles, Wide};
use super::reduction::{at_precision, reduced};

/// The squared lengths of the orthogonal parts, by fraction-free elimination on the Gram matrix.
fn exact_squares(rows: &[Vec<f64>]) -> Vec<RBig> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(&a, &b)| IBig::from(a as i64) * b as i64).sum();
    let mut gram: Vec<Vec<IBig>> = rows.iter().map(|a| rows.iter().map(|b| dot(a, b)).collect()).collect();
    let mut minor = IBig::ONE;
    let mut squares = Vec::new();
    for k in 0..rows.len() {
        let pivot = gram[k].clone();
        for row in &mut gram[k + 1..] {
            *row = row.iter().zip(&pivot).map(|(x, y)| (x * &pivot[k] - y * &row[k]) / &minor).collect();
        }
        squares.push(RBig::from(pivot[k].clone()) / &minor);
        minor = pivot[k].clone();
    }
    squares
}

/// A basis of `4 Z^count` with entries of about so many bits.
fn skewed(count: usize, bits: u32, random: &mut Random) -> Vec<Vec<f64>> {
    let mut rows: Vec<Vec<f64>> =
        (0..count).map(|i| (0..count).map(|j| if i == j { 4.0 } else { 0.0 }).collect()).collect();
    while rows.iter().flatten().all(|x| x.abs() < (1u64 << bits) as f64) {
        let i = random.below(count as u64) as usize;
        let other = rows[(i + 1 + random.below(count as u64 - 1) as usize) % count].clone();
        let sign = [-1.0, 1.0][random.below(2) as usize];
        rows[i].iter_mut().zip(other).for_each(|(x, y)| *x += sign * y);
    }
    rows
}

#[test]
fn no_certified_length_passes_the_exact_one() {
    let (run, mut random) = (Run::new(Settings::default()), Random::new(1));
    let cx = run.context();
    let mut certified = [0; 3];
    for round in 0..300 {
        let mut rows = skewed(2 + round % 7, 3 + round as u32 % 37, &mut random);
        rows.iter_mut().flatten().for_each(|x| *x = *x * 256.0 + random.below(256) as f64);
        let exact = exact_squares(&rows);
        let all = [
            lower_bounds(cx, Doubles, &rows),
            lower_bounds(cx, Wide(60), &rows),
            lower_bounds(cx, Wide(240), &rows),
        ];
        for (count, bounds) in certified.iter_mut().zip(all) {
            let Some(bounds) = bounds.unwrap() else { continue };
            *count += 1;
            assert!(
                bounds.iter().zip(&exact).all(|(&bound, exact)| RBig::try_from(bound).unwrap() <= *exact)
            );
        }
    }
    assert!(0 < certified[0] && certified[0] < certified[2], "{certified:?}");
}

#[test]
fn a_row_that_only_rounding_makes_long_is_kept() {
    let run = Run::new(Settings::default());
    let large = (1u64 << 50) as f64;
    // The second row is (0, 0, 4) away from the first, which no Gram matrix in doubles shows.
    let rows = [vec![large, large - 1.0, 1.0], vec![large, large - 1.0, 5.0]];
    assert!(lower_bounds(run.context(), Doubles, &rows).unwrap().is_none());
    assert_eq!(needed_rows(run.context(), &rows, 16.0, 1).unwrap(), 2);
    assert_eq!(needed_rows(run.context(), &rows, 15.0, 1).unwrap(), 1);
}

#[test]
fn reduction_raises_the_precision_and_keeps_the_lattice() {
    let (run, mut random) = (Run::new(Settings::default()), Random::new(2));
    let cx = run.context();
    let mut raised = 0;
    for round in 0..40 {
        let count = 2 + round % 12;
        let rows = skewed(count, 49, &mut random);
        raised += usize::from(at_precision(cx, Doubles, &mut rows.clone()).unwrap().is_none());
        let mut wide = rows.clone();
        at_precision(cx, Wide(240), &mut wide).unwrap().unwrap();
        for found in [reduced(cx, rows).unwrap().unwrap().rows, wide] {
            assert!(found.iter().flatten().all(|x| x % 4.0 == 0.0 && x.abs() <= 16.0), "{found:?}");
            let volume =
                exact_squares(&found).into_iter().fold(RBig::ONE, |product, square| product * square);
            assert_eq!(volume, RBig::from(IBig::from(16).pow(count)));
        }
    }
    assert!(raised > 0);
}

#[test]
fn a_column_without_room_for_a_window_is_fed_in_parts() {
    let run = Run::new(Settings::default());
    let rows = vec![vec![4.0, 4.0, 0.0], vec![0.0, 4.0, (1u64 << 45) as f64]];
    let mut lattice = super::Lattice { count: 2, unit: 4.0, rows };
    let fraction = 0x1234_5678_9abc_def0;
    assert!(lattice.constrain(run.context(), &[fraction, 0], false).unwrap());
    // The digit is the top 22 bits, of which the last 20 are new.
    assert_eq!(lattice.rows, [[4.0, 4.0, ((fraction >> 42) % (1 << 20)) as f64]]);
}
