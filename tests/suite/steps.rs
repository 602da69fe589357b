//! Checkpoints of runs over GF(p), which hold the steps of F4.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use escalier::{ErrorKind, Ideal, Options, Progress, Verify};
use escalier_base::{decode_record, encode_record};

use crate::checkpoint::{files, watched};
use crate::generate::*;

fn resumed(news: &[Progress]) -> usize {
    news.iter().map(|item| if let Progress::Resumed { steps, .. } = item { *steps } else { 0 }).sum()
}

fn reduces(news: &[Progress]) -> bool {
    news.iter().any(|item| matches!(item, Progress::Reducing { .. }))
}

fn step_files(directory: &Path) -> Vec<(String, Vec<u8>)> {
    files(directory).into_iter().filter(|file| file.0.starts_with("steps-")).collect()
}

#[test]
fn saved_steps_give_the_same_basis_in_every_order() {
    let mut taken_up = 0;
    for seed in seeds(300) {
        let mut random = Generator::new(seed);
        let ring = random.ring(3);
        if ring.characteristic() == 0 {
            continue;
        }
        let (ideal, directory) = (random.ideal(&ring), tempfile::tempdir().unwrap());
        let expected = ideal.groebner(&watched(directory.path()).0).unwrap();
        let (options, news) = watched(directory.path());
        assert_eq!(ideal.groebner(&options).unwrap().polynomials(), expected.polynomials(), "seed {seed}");
        taken_up += resumed(&news.lock().unwrap());
    }
    assert!(taken_up > 200, "{taken_up}");
}

#[test]
fn a_run_that_is_stopped_again_and_again_gets_to_its_end() {
    for (name, p) in [("katsura-11", 32003), ("cyclic-8", (1 << 61) - 1), ("noon-8", (1 << 31) - 1)] {
        let (ideal, directory) = (Ideal::family(name, p, 0).unwrap(), tempfile::tempdir().unwrap());
        let stops = Arc::new(AtomicUsize::new(0));
        let basis = loop {
            // Each run is stopped as soon as it has added a file.
            let (flag, path) = (Arc::new(AtomicBool::new(false)), directory.path().to_owned());
            let (count, before) = (stops.clone(), fs::read_dir(&path).unwrap().count().max(1));
            let options = Options::new().checkpoint(&path).cancel(flag.clone()).progress(move |_| {
                if fs::read_dir(&path).unwrap().count() > before && !flag.swap(true, Ordering::Relaxed) {
                    count.fetch_add(1, Ordering::Relaxed);
                }
            });
            match ideal.groebner(&options) {
                Ok(basis) => break basis,
                Err(error) => assert_eq!(error.kind(), ErrorKind::Cancelled),
            }
        };
        assert!(stops.load(Ordering::Relaxed) >= 2, "{name}");
        assert_eq!(basis.polynomials(), ideal.groebner(&Options::new()).unwrap().polynomials(), "{name}");
    }
}

#[test]
fn wide_exponents_and_a_highest_degree_are_taken_up() {
    let (wide, directory) =
        (ideal("x,y,z\n32003\nx^100*y - z^2 + 1, x*y^100 - z - 1"), tempfile::tempdir().unwrap());
    let [first, second] = [(); 2].map(|()| wide.groebner(&watched(directory.path()).0).unwrap());
    assert_eq!(first.polynomials(), second.polynomials());
    let (system, directory) = (Ideal::family("katsura-7", 32003, 0).unwrap(), tempfile::tempdir().unwrap());
    let [first, second] = [(); 2].map(|()| system.groebner_up_to(3, &watched(directory.path()).0).unwrap());
    assert_eq!(
        (first.polynomials, false, Some(3)),
        (second.polynomials, second.complete, second.degree_reached)
    );
}

#[test]
fn a_proof_does_not_rest_on_randomized_steps() {
    let (system, directory) = (Ideal::family("katsura-6", 32003, 0).unwrap(), tempfile::tempdir().unwrap());
    system.groebner(&watched(directory.path()).0).unwrap();
    let (options, news) = watched(directory.path());
    system.groebner(&options.verify(Verify::Proof)).unwrap();
    assert_eq!(resumed(&news.lock().unwrap()), 0);
}

#[test]
fn damaged_steps_are_done_again_and_malformed_ones_refused() {
    let (system, directory) = (Ideal::family("katsura-4", 32003, 0).unwrap(), tempfile::tempdir().unwrap());
    let expected = system.groebner(&watched(directory.path()).0).unwrap();
    let (name, bytes) = step_files(directory.path()).remove(0);
    let path = directory.path().join(name);
    fs::write(&path, &bytes[..bytes.len() / 2]).unwrap();
    let (options, news) = watched(directory.path());
    assert_eq!(system.groebner(&options).unwrap().polynomials(), expected.polynomials());
    assert!(news.lock().unwrap().iter().any(|item| matches!(item, Progress::Warning(_))));

    // Each word of the payload is changed in turn, under a valid checksum. Nothing may panic.
    let words = decode_record(&bytes).unwrap().1;
    let error_with = |place: usize| {
        let mut changed = words.clone();
        changed[place] ^= 1 << 30;
        fs::write(&path, encode_record(changed.into_iter())).unwrap();
        let options = watched(directory.path()).0.timeout(std::time::Duration::from_millis(50));
        system.groebner(&options).err().map(|error| error.to_string())
    };
    assert!(error_with(3).unwrap().contains("later release"));
    let refused = (4..words.len()).filter_map(error_with).filter(|text| text.contains("no run has written"));
    assert!(refused.count() > words.len() / 2);
}

#[test]
fn steps_of_version_1_are_used_whole() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let directory = tempfile::tempdir().unwrap();
    let stored = files(&fixture.join("steps-1"));
    stored.iter().for_each(|(name, bytes)| fs::write(directory.path().join(name), bytes).unwrap());
    let system = ideal(&fs::read_to_string(fixture.join("steps-1.ms")).unwrap());
    let (options, news) = watched(directory.path());
    let expected = system.groebner(&Options::new()).unwrap();
    assert_eq!(system.groebner(&options.seed(77)).unwrap().polynomials(), expected.polynomials());
    assert_eq!(files(directory.path()), stored);
    let news = news.lock().unwrap();
    assert!(resumed(&news) > 2 && !reduces(&news));
}
