//! The library as a guest in another program: pools, threads, limits and typed errors.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use escalier::{Basis, BigRational, ErrorKind, Ideal, Options, Order, Phase, Ring, Trace, Variety};

use crate::generate::*;

#[test]
fn many_computations_run_at_once_and_one_can_be_cancelled_alone() {
    fn shareable<T: Send + Sync>() {}
    shareable::<(Ideal, Basis, Options, Trace, Variety)>();
    let systems: Vec<Ideal> = (0..12)
        .map(|i| {
            Ideal::family(["cyclic-6", "katsura-8", "noon-5"][i % 3], CHARACTERISTICS[i % 10], 0).unwrap()
        })
        .collect();
    let expected: Vec<Basis> =
        systems.iter().map(|ideal| ideal.groebner(&Options::new().threads(1)).unwrap()).collect();
    let flag = Arc::new(AtomicBool::new(false));
    std::thread::scope(|scope| {
        let endless = scope.spawn(|| {
            Ideal::family("cyclic-11", 32003, 0)
                .unwrap()
                .groebner(&Options::new().threads(1).cancel(flag.clone()))
        });
        let running: Vec<_> =
            systems.iter().map(|ideal| scope.spawn(|| ideal.groebner(&Options::new()))).collect();
        let results: Vec<_> = running.into_iter().map(|thread| thread.join()).collect();
        flag.store(true, Ordering::Relaxed);
        results.into_iter().zip(&expected).for_each(|(basis, expected)| {
            assert_eq!(basis.unwrap().unwrap().polynomials(), expected.polynomials())
        });
        assert_eq!(endless.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    });
}

#[test]
fn work_stays_in_the_pool_of_the_caller() {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(3).thread_name(|_| "own".to_owned()).build().unwrap();
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let options = Options::new().strategy(escalier::Strategy::Pairs).progress(move |_| {
        assert_eq!(std::thread::current().name(), Some("own"));
        counter.fetch_add(1, Ordering::Relaxed);
    });
    let basis = pool.install(|| Ideal::family("katsura-8", 0, 0).unwrap().groebner(&options)).unwrap();
    assert!(calls.load(Ordering::Relaxed) > basis.statistics().matrices.len());
    assert_eq!(
        basis.statistics().matrices.iter().map(|step| step.rank).sum::<usize>(),
        basis.polynomials().len()
    );
    assert!(basis.statistics().phases.iter().any(|phase| phase.0 == Phase::Verification));
}

#[test]
fn limits_are_typed_errors_that_say_how_far_the_run_got() {
    let endless = Ideal::family("cyclic-11", 32003, 0).unwrap();
    let error = endless.groebner(&Options::new().timeout(Duration::from_millis(500))).unwrap_err();
    assert!(error.kind() == ErrorKind::Timeout && error.to_string().contains("matrix"), "{error}");
    assert_eq!(endless.groebner(&Options::new().max_memory(1 << 20)).unwrap_err().kind(), ErrorKind::Memory);
    assert_eq!(endless.groebner(&Options::new().threads(0)).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn an_interruption_names_the_phase_that_is_running() {
    let (flag, variety) =
        (Arc::new(AtomicBool::new(false)), ideal("x^500 - 2").solve(&Options::new()).unwrap());
    let options = Options::new().cancel(flag.clone()).progress(move |_| flag.store(true, Ordering::Relaxed));
    assert_eq!(
        variety.solutions(10, &options).unwrap_err().to_string(),
        "interrupted (at the phase of roots)"
    );
}

#[test]
fn wrong_arguments_are_errors() {
    let (ring, other) =
        (Ring::new(["x", "y"], 7, Order::Lex).unwrap(), Ring::new(["x", "y"], 0, Order::Lex).unwrap());
    let (x, foreign) = (ring.variable("x").unwrap(), other.variable("x").unwrap());
    let errors = [
        Ring::new(["x", "x"], 0, Order::Lex).map(drop),
        Ring::new(["x; quit"], 0, Order::Lex).map(drop),
        Ring::new([""], 0, Order::Lex).map(drop),
        Ring::new(Vec::<String>::new(), 0, Order::Lex).map(drop),
        Ring::new(["x"], 1, Order::Lex).map(drop),
        Ring::new(["x"], 0, Order::Elimination(2)).map(drop),
        Ring::new(["x", "y"], 0, Order::Matrix(vec![vec![1, -1], vec![0, 1]])).map(drop),
        Ring::new(["x", "y"], 0, Order::Matrix(vec![vec![1, 1], vec![2, 2]])).map(drop),
        Ring::new(["x"], 0, Order::Block(vec![(Order::Lex, usize::MAX), (Order::Lex, 2)])).map(drop),
        ring.from_residues(&[1], &[1]).map(drop),
        ring.constant(&BigRational::new(1.into(), 14.into())).map(drop),
        other.constant(&BigRational::new_raw(1.into(), 0.into())).map(drop),
        ring.variable("z").map(drop),
        x.plus(&foreign).map(drop),
        x.in_ring(&other).map(drop),
        Ideal::new(&ring, [foreign]).map(drop),
    ];
    errors.into_iter().enumerate().for_each(|(index, result)| {
        assert_eq!(result.map_err(|error| error.kind()), Err(ErrorKind::Input), "case {index}")
    });
    assert_eq!(x.pow(u32::MAX).unwrap().times(&x).unwrap_err().kind(), ErrorKind::Limit);
}
