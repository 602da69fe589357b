//! Whatever one file of a checkpoint holds, even under a valid checksum, the basis is the right one.
#![no_main]

use std::fs;

use escalier::{ErrorKind, Ideal, Options};
use escalier_base::{decode_record, encode_record};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, kept, rest @ ..] = bytes else { return };
    let (ideal, directory) =
        ("x^2 - 3^70*y, x*y - 1/7".parse::<Ideal>().unwrap(), tempfile::tempdir().unwrap());
    let options = Options::new().threads(1).checkpoint(directory.path());
    let expected = ideal.groebner(&options).unwrap();
    let mut paths: Vec<_> =
        fs::read_dir(directory.path()).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let path = &paths[usize::from(choice / 2) % paths.len()];
    let (_, words) = decode_record(&fs::read(path).unwrap()).unwrap();
    let forged = words
        .into_iter()
        .take(usize::from(*kept))
        .chain(rest.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)));
    fs::write(path, if choice % 2 == 0 { rest.to_vec() } else { encode_record(forged) }).unwrap();
    match ideal.groebner(&options) {
        Ok(basis) => assert_eq!(basis.polynomials(), expected.polynomials()),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Input),
    }
});
