//! Whole computations through the library, from the cost of one tiny call upwards.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use criterion::{Criterion, criterion_group, criterion_main};
use escalier::{Ideal, Options};

const LARGE: u64 = (1 << 31) - 1;

fn tiny(criterion: &mut Criterion) {
    for p in [LARGE, 0] {
        let (ideal, options) = (Ideal::family("katsura-3", p, 0).unwrap(), Options::new());
        criterion.bench_function(&format!("tiny/katsura-3 in characteristic {p}"), |bencher| {
            bencher.iter(|| ideal.groebner(&options).unwrap())
        });
    }
}

fn systems(criterion: &mut Criterion) {
    let (options, mut group) = (Options::new().threads(1), criterion.benchmark_group("basis"));
    group.sample_size(10);
    for (name, p) in [("cyclic-7", LARGE), ("katsura-10", LARGE), ("noon-7", 32003), ("katsura-8", 0)] {
        let ideal = Ideal::family(name, p, 0).unwrap();
        group.bench_function(format!("{name} in characteristic {p}"), |bencher| {
            bencher.iter(|| ideal.groebner(&options).unwrap())
        });
    }
    let ideal = Ideal::family("katsura-10", LARGE, 0).unwrap();
    let trace = ideal.learn(&options).unwrap();
    group.bench_function("katsura-10 by replay", |bencher| {
        bencher.iter(|| trace.replay(&ideal, &options).unwrap())
    });
}

criterion_group!(benches, tiny, systems);
criterion_main!(benches);
