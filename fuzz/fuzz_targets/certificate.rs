//! Any bytes give a certificate or an error, and one that passes its check is about a member of the radical.
#![no_main]

use std::time::Duration;

use escalier::{Certificate, Ideal, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::new().threads(1).timeout(Duration::from_secs(1));
    let ideal: Ideal = "x,y,z\n0\nx - y, x*y".parse().unwrap();
    let Ok(certificate) = Certificate::read(ideal.ring(), bytes, &options) else { return };
    if let Ok(None) = ideal.check_certificate(&certificate, &options) {
        assert!(!ideal.radical_contains(&certificate.target(), &options).is_ok_and(|found| !found.value));
    }
});
