//! Any bytes give a system or an error, and a system reads back from its own text.
#![no_main]

use std::time::Duration;

use escalier::{Condition, Format, Ideal, Input, Options, Parametrization};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (plain, brief) =
        (Options::new().threads(1), Options::new().threads(1).timeout(Duration::from_millis(20)));
    let _ = Parametrization::read(bytes, &["u", "v"], 0, &brief);
    let Ok(ideal) = Ideal::read(bytes, &Input::new(), &brief) else { return };
    let _ = Condition::parse(ideal.ring(), &String::from_utf8_lossy(bytes), &brief);
    let generators = ideal.generators();
    if generators.iter().map(|f| f.numerators()).any(|(numerators, denominator)| {
        denominator.bits() > 9999 || numerators.iter().any(|n| n.bits() > 9999)
    }) {
        return;
    }
    let mut text = Vec::new();
    ideal.ring().write(&generators, None, Format::Plain, &mut text, &plain).unwrap();
    assert_eq!(
        Ideal::read(&text, &Input::new().order(ideal.ring().order().clone()), &plain).unwrap().generators(),
        generators
    );
    ideal.ring().write(&generators, None, Format::Latex, &mut text, &plain).unwrap();
});
