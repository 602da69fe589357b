//! The block kernels alone: multiply-adds a second on a matrix that stays in the cache.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use escalier_matrix::{
    Arithmetic, Eliminator, Group, Isa, Matrix, NO_LEAD, Plan, Random, Residues, Row, Workers,
};

const ROWS: u32 = 512;
const COLUMNS: u32 = 384;
/// A prime for each way of multiplying.
const PRIMES: [u64; 5] = [32003, 16_777_213, (1 << 31) - 1, (1 << 50) - 27, (1 << 62) - 57];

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

fn kernels(criterion: &mut Criterion) {
    let (matrix, mut group) = (matrix(), criterion.benchmark_group("sweep"));
    for (isa, p) in Isa::available().into_iter().flat_map(|isa| PRIMES.map(|p| (isa, p))) {
        let (arithmetic, mut random, plan) = (Arithmetic::new(p, isa), Random::new(p), Plan::default());
        let panels = [Residues::collect(arithmetic.field, (0..ROWS * COLUMNS).map(|_| random.below(p)))];
        let mut eliminator = Eliminator::new(arithmetic, Workers::unlimited(1));
        let lanes = eliminator.lanes();
        let weights = |_, lanes: &mut [u64]| {
            lanes.fill(1);
            true
        };
        group.throughput(Throughput::Elements(u64::from(ROWS * COLUMNS) * lanes as u64));
        group.bench_function(format!("{}/{} bits", isa.name(), p.ilog2() + 1), |bencher| {
            bencher.iter(|| {
                eliminator.multipliers(&matrix, &plan, &panels, lanes, weights).map(|found| found.survivor)
            });
        });
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
