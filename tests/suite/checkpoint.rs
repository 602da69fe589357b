//! Checkpoints: resuming, damage, foreign directories, shards and the stored format.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use escalier::{ErrorKind, Ideal, Kernel, Options, Order, Progress};

use crate::generate::*;

pub fn files(directory: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(directory).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())).collect()
}

fn images(directory: &Path) -> Vec<String> {
    files(directory).into_keys().filter(|name| name.starts_with("image-")).collect()
}

/// Options that use `directory`, and the news that they receive.
pub fn watched(directory: &Path) -> (Options, Arc<Mutex<Vec<Progress>>>) {
    let news = Arc::new(Mutex::new(Vec::new()));
    let sink = news.clone();
    (
        Options::new()
            .threads(1)
            .checkpoint(directory)
            .progress(move |item| sink.lock().unwrap().push(item.clone())),
        news,
    )
}

fn system() -> Ideal {
    Ideal::family("quadrics-5", 0, 1).unwrap()
}

#[test]
fn a_stopped_run_resumes_both_its_lifting_and_its_check() {
    let (directory, expected) =
        (tempfile::tempdir().unwrap(), system().groebner(&Options::new().threads(1)).unwrap());
    let stop_at = |stop: fn(&Progress) -> bool| {
        let flag = Arc::new(AtomicBool::new(false));
        let options = Options::new().threads(1).checkpoint(directory.path()).cancel(flag.clone());
        let error = system()
            .groebner(&options.progress(move |news| _ = flag.fetch_or(stop(news), Ordering::Relaxed)))
            .unwrap_err();
        assert!(
            error.kind() == ErrorKind::Cancelled && error.to_string().contains("checkpoint is kept"),
            "{error}"
        );
        images(directory.path())
    };
    let early = stop_at(|news| matches!(news, Progress::Lifting { primes: 10.., .. }));
    let all = stop_at(|news| matches!(news, Progress::Verifying { .. }));
    assert!(early.len() >= 10 && early.iter().all(|name| all.contains(name)));
    // Primes come in bundles, and a resumed run cuts those elsewhere.
    assert!(
        all.len() <= expected.statistics().primes + escalier_matrix::Bundle::WIDTH,
        "saved images were computed again"
    );
    let checks = |news: &Mutex<Vec<Progress>>| {
        news.lock().unwrap().iter().filter(|item| matches!(item, Progress::Verifying { .. })).count()
    };
    let ((resumed, resumed_news), fresh) = (watched(directory.path()), tempfile::tempdir().unwrap());
    let (anew, fresh_news) = watched(fresh.path());
    assert_eq!(
        system().groebner(&resumed).unwrap().polynomials(),
        system().groebner(&anew).unwrap().polynomials()
    );
    assert_eq!(checks(&resumed_news) + 1, checks(&fresh_news));
}

#[test]
fn damaged_files_are_recomputed_with_a_warning() {
    kernels().into_iter().for_each(damage_every_file);
}

fn damage_every_file(kernel: Kernel) {
    let directory = tempfile::tempdir().unwrap();
    let (options, news) = watched(directory.path());
    let options = options.kernel(kernel);
    let expected = system().groebner(&options).unwrap();
    let before = files(directory.path());
    for ((name, mut bytes), index) in before.clone().into_iter().zip(0..) {
        if index % 2 == 0 {
            bytes.truncate(index % bytes.len())
        } else {
            bytes[30] ^= 1
        }
        fs::write(directory.path().join(name), bytes).unwrap();
    }
    assert_eq!(system().groebner(&options).unwrap().polynomials(), expected.polynomials());
    let warnings = news
        .lock()
        .unwrap()
        .iter()
        .filter(|item| matches!(item, Progress::Warning(text) if text.contains("damaged")))
        .count();
    // The image at the first prime is written anew before it is read.
    assert_eq!(warnings, before.len() - 1);
}

#[test]
fn a_directory_of_anything_else_is_refused_and_left_untouched() {
    let (used, foreign) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    system().groebner(&watched(used.path()).0).unwrap();
    fs::write(foreign.path().join("thesis.tex"), "precious").unwrap();
    for (directory, ideal) in
        [(&used, ideal("x^2 - 2")), (&used, in_order(&system(), Order::Grlex)), (&foreign, system())]
    {
        let before = files(directory.path());
        assert_eq!(ideal.groebner(&watched(directory.path()).0).unwrap_err().kind(), ErrorKind::Input);
        assert_eq!(files(directory.path()), before);
    }
}

#[test]
fn shards_take_different_primes_and_a_plain_run_finishes() {
    let directory = tempfile::tempdir().unwrap();
    let (options, expected) = (watched(directory.path()).0, system().groebner(&Options::new()).unwrap());
    let each = expected.statistics().primes / 2;
    (1..=3).for_each(|shard| assert_eq!(system().fill_shard(shard, 3, each, &options), Ok(each)));
    assert_eq!(images(directory.path()).len(), 3 * each);
    assert_eq!(system().groebner(&options).unwrap().polynomials(), expected.polynomials());
    assert_eq!(images(directory.path()).len(), 3 * each + 1, "only the first prime is computed again");
}

#[test]
fn a_checkpoint_of_version_1_is_used_whole() {
    let (fixture, directory) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures"), tempfile::tempdir().unwrap());
    let stored = files(&fixture.join("checkpoint-1"));
    stored.iter().for_each(|(name, bytes)| fs::write(directory.path().join(name), bytes).unwrap());
    let (ideal, (options, news)) =
        (ideal(&fs::read_to_string(fixture.join("checkpoint-1.ms")).unwrap()), watched(directory.path()));
    assert_eq!(
        ideal.groebner(&options.seed(77)).unwrap().polynomials(),
        ideal.groebner(&Options::new()).unwrap().polynomials()
    );
    assert_eq!(files(directory.path()).len(), stored.len() + 1, "only the first prime is new");
    assert!(
        !news
            .lock()
            .unwrap()
            .iter()
            .any(|item| matches!(item, Progress::Warning(_) | Progress::Verifying { .. }))
    );
}

#[test]
fn a_checkpoint_over_a_finite_field_opens_under_its_printed_modulus() {
    let directory = tempfile::tempdir().unwrap();
    let basis = |field: &str| {
        let input = escalier::Input::new().field(field);
        let ideal = Ideal::read_any(b"x^2 - a*y, x*y - 1", &input, &Options::new()).unwrap();
        ideal.groebner(&Options::new().checkpoint(directory.path()))
    };
    let first = basis("GF(256)").unwrap();
    assert_eq!(basis(&first.ring().field().to_string()).unwrap().polynomials(), first.polynomials());
}

#[test]
fn an_interpolation_that_resumes_takes_no_sample_twice() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let text = fs::read(fixture.join("samples-1.ms")).unwrap();
    for field in ["Q(a,b)", "GF(3)(a,b)", "GF(2^127-1)[i]/(i^2+1)(a,b)"] {
        let ideal = Ideal::read_any(&text, &escalier::Input::new().field(field), &Options::new()).unwrap();
        let (directory, expected) = (tempfile::tempdir().unwrap(), ideal.groebner(&Options::new()).unwrap());
        let (options, _) = watched(directory.path());
        if field == "Q(a,b)" {
            let stored = files(&fixture.join("samples-1"));
            stored.iter().for_each(|(name, bytes)| fs::write(directory.path().join(name), bytes).unwrap());
        } else {
            ideal.groebner(&options).unwrap();
        }
        let before = files(directory.path());
        assert!(before.keys().any(|name| name.starts_with("samples-")), "{field}");
        assert_eq!(ideal.groebner(&options).unwrap().polynomials(), expected.polynomials(), "{field}");
        assert_eq!(files(directory.path()), before, "{field}");
    }
}
