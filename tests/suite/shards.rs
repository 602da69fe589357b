//! Rounds of shards that share every stage of a computation through a checkpoint.

use std::fs;
use std::path::Path;
use std::time::Duration;

use escalier::{ErrorKind, Format, Ideal, Options, Order};
use escalier_base::{Context, Result, Run, Settings, Shard};
use escalier_format::{Request, System, read_system};

use crate::checkpoint::files;

const SHARDS: usize = 3;

/// The result of rounds of shards, and the stages that they have named. `meddle` follows each round.
fn in_rounds<T>(
    name: &str,
    order: Order,
    work: impl Fn(Context, &System) -> Result<T>,
    mut meddle: impl FnMut(&Path),
) -> (T, T, Vec<String>) {
    let (ideal, mut bytes) = (Ideal::family(name, 0, 1).unwrap(), Vec::new());
    ideal.ring().write(&ideal.generators(), None, Format::Plain, &mut bytes, &Options::new()).unwrap();
    let plain = Run::new(Settings::default());
    let system =
        read_system(plain.context(), &bytes, &Request { order: Some(order), ..Request::default() }).unwrap();
    let (directory, mut stages) = (tempfile::tempdir().unwrap(), Vec::new());
    for _ in 0..40 {
        for index in 0..SHARDS {
            let shard = Shard { index, count: SHARDS, patience: Duration::ZERO };
            let mut run = Run::new(Settings { shard: Some(shard), threads: Some(1), ..Settings::default() });
            run.open_checkpoint(directory.path(), 1).unwrap();
            match work(run.context(), &system) {
                Ok(result) => return (result, work(plain.context(), &system).unwrap(), stages),
                Err(error) if error.kind() == ErrorKind::Unfinished => stages.push(error.to_string()),
                Err(error) => panic!("{error}"),
            }
        }
        meddle(directory.path());
    }
    panic!("the shards make no progress: {stages:?}")
}

#[test]
fn shards_share_the_primes_the_check_and_the_change_of_order() {
    let basis = |cx: Context, system: &System| {
        escalier_algebra::routes::basis(cx, &system.ring, &system.polynomials)
            .map(|basis| (basis.polynomials, basis.certainty))
    };
    // One finished piece of a check is damaged, and only that one is done again.
    let mut damaged = 0;
    let meddle = |directory: &Path| {
        let piece = files(directory).into_keys().find(|name| name.starts_with("verified-"));
        if let Some(name) = piece.filter(|_| damaged == 0) {
            fs::write(directory.join(name), "torn").unwrap();
            damaged += 1;
        }
    };
    let (shared, alone, stages) = in_rounds("katsura-7", Order::Lex, basis, meddle);
    assert_eq!((shared, damaged), (alone, 1));
    let mut kinds: Vec<bool> = stages.iter().map(|stage| stage.contains("exact check")).collect();
    kinds.dedup();
    assert!(kinds.starts_with(&[false, true, false]), "{stages:?}");
}

#[test]
fn a_shard_needs_a_checkpoint_and_a_place() {
    let (ideal, directory) = (Ideal::family("katsura-4", 0, 0).unwrap(), tempfile::tempdir().unwrap());
    let options = Options::new().checkpoint(directory.path());
    for bad in [Options::new().shard(1, 2), options.clone().shard(3, 2), options.clone().shard(0, 0)] {
        assert_eq!(ideal.groebner(&bad).unwrap_err().kind(), ErrorKind::Input);
    }
    // Whichever round ends it, the solver's primes have gone through the checkpoint.
    let finished = (0..50).find_map(|round| ideal.solve(&options.clone().shard(round % 2, 2)).ok()).unwrap();
    assert_eq!(finished.degree(), ideal.solve(&Options::new()).unwrap().degree());
    assert!(files(directory.path()).keys().any(|name| name.starts_with("image-")));
}
