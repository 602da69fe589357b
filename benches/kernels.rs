//! The block kernels alone: multiply-adds a second and a cycle, on a matrix that stays in the cache.
//!
//! Each figure is the best of many short runs, so that it tells of the kernel and not of the machine's
//! other work. `docs/performance.md` has them for one CPU.

use std::hint::black_box;
use std::time::Instant;

use escalier_matrix::{
    Arithmetic, EchelonOptions, Eliminator, Group, Isa, Matrix, NO_LEAD, Plan, Random, Residues, Row, Workers,
};

const RUNS: usize = 60;
const ROWS: u32 = 1024;
/// Rows of an odd number of cache lines do not compete for the same sets.
const COLUMNS: u32 = 1040;
/// A prime for each way of multiplying.
const PRIMES: [u64; 6] = [32003, 16_777_213, (1 << 28) - 57, (1 << 31) - 1, (1 << 50) - 27, (1 << 62) - 57];

/// One group of pivots over dense columns, and a target that meets them all.
fn matrix() -> Matrix {
    let pivots = (0..ROWS)
        .map(|row| Row { lead: COLUMNS + row, group: 0, offset: row * COLUMNS, len: COLUMNS })
        .collect();
    let groups = vec![
        Group { start: 0, len: COLUMNS, panel: 0 },
        Group { start: COLUMNS as usize, len: ROWS, panel: 0 },
    ];
    let targets = vec![Row { lead: NO_LEAD, group: 1, offset: 0, len: ROWS }];
    Matrix {
        columns: (ROWS + COLUMNS) as usize,
        indices: (0..ROWS + COLUMNS).collect(),
        groups,
        pivots,
        targets,
    }
}

fn least_seconds(mut run: impl FnMut()) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        run();
        start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(timed).fold(f64::INFINITY, f64::min)
}

/// From a chain of operations that take one cycle each.
fn cycles_a_second() -> f64 {
    const LINKS: u64 = 200_000;
    let step = black_box(12345u64);
    let chain =
        || _ = black_box((0..LINKS).fold(black_box(1u64), |x, _| x.wrapping_add(step).rotate_left(7)));
    2.0 * LINKS as f64 / least_seconds(chain)
}

fn products_a_second(matrix: &Matrix, arithmetic: Arithmetic) -> f64 {
    let p = arithmetic.field.p();
    let (mut random, plan) = (Random::new(p), Plan::default());
    let panels = [Residues::collect(arithmetic.field, (0..ROWS * COLUMNS).map(|_| random.below(p)))];
    let mut eliminator = Eliminator::new(arithmetic, Workers::unlimited(1));
    let lanes = eliminator.lanes();
    let weights = |_, lanes: &mut [u64]| {
        lanes.fill(1);
        true
    };
    let sweep = || drop(black_box(eliminator.multipliers(matrix, &plan, &panels, lanes, weights)));
    f64::from(ROWS * COLUMNS) * lanes as f64 / least_seconds(sweep)
}

/// The seconds for the reduced echelon form of a random square matrix over GF(2).
fn seconds_over_bits(size: u32, isa: Isa) -> f64 {
    let (arithmetic, mut random) = (Arithmetic::new(2, isa), Random::new(2));
    let panels = [Residues::collect(arithmetic.field, (0..size * size).map(|_| random.below(2)))];
    let targets =
        (0..size).map(|row| Row { lead: NO_LEAD, group: 0, offset: row * size, len: size }).collect();
    let groups = vec![Group { start: 0, len: size, panel: 0 }];
    let matrix =
        Matrix { columns: size as usize, indices: (0..size).collect(), groups, pivots: Vec::new(), targets };
    let (mut eliminator, start) = (Eliminator::new(arithmetic, Workers::unlimited(1)), Instant::now());
    drop(black_box(eliminator.echelon(
        &matrix,
        &Plan::default(),
        &panels,
        EchelonOptions::certain(size as usize),
    )));
    start.elapsed().as_secs_f64()
}

fn main() {
    let (matrix, cycles) = (matrix(), cycles_a_second());
    println!("{:.2} * 10^9 cycles a second", cycles / 1e9);
    println!("kernel       bits  10^9 a second  a cycle  10^9 bits a second");
    for (isa, p) in Isa::available().into_iter().flat_map(|isa| PRIMES.map(|p| (isa, p))) {
        let (rate, bits) = (products_a_second(&matrix, Arithmetic::new(p, isa)), p.ilog2() + 1);
        let bit_rate = rate * f64::from(bits) / 1e9;
        println!("{:12} {bits:4} {:14.1} {:8.2} {bit_rate:19.0}", isa.name(), rate / 1e9, rate / cycles);
    }
    for (isa, size) in Isa::available().into_iter().flat_map(|isa| [10_000, 20_000].map(|size| (isa, size))) {
        println!("{:12} GF(2), {size} by {size}: {:.2} s", isa.name(), seconds_over_bits(size, isa));
    }
}
