//! Any bytes give a system or an error, and a system reads back from its text in every format.
#![no_main]

use std::time::Duration;

use escalier::{Condition, Format, Ideal, Input, Options, Parametrization, Polynomial};

/// All but msolve's, which clears denominators.
const FORMATS: [Format; 8] = [
    Format::Plain,
    Format::Json,
    Format::Singular,
    Format::Macaulay2,
    Format::Magma,
    Format::Maple,
    Format::Sage,
    Format::Latex,
];

fn is_large(polynomial: &Polynomial) -> bool {
    let (numerators, denominator) = polynomial.numerators();
    numerators.len() > 999 || denominator.bits() > 9999 || numerators.iter().any(|n| n.bits() > 9999)
}

/// Some formats have no empty list, and write a zero for it.
fn nonzero(ideal: &Ideal) -> Vec<String> {
    ideal.generators().iter().filter(|f| !f.is_zero()).map(Polynomial::to_string).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let plain = Options::new().threads(1);
    let brief = Options::new().threads(1).timeout(Duration::from_millis(20));
    let _ = Parametrization::read(bytes, &["u", "v"], 0, &brief);
    let Ok(ideal) = Ideal::read(bytes, &Input::new(), &brief) else { return };
    let ring = ideal.ring();
    let _ = Condition::parse(ring, &String::from_utf8_lossy(bytes), &brief);
    let generators = ideal.generators();
    if ring.variables().len() > 50 || generators.iter().any(is_large) {
        return;
    }
    for format in FORMATS {
        let mut text = Vec::new();
        if let Err(error) = ring.write(&generators, None, format, &mut text, &plain) {
            assert!(error.to_string().contains("take"), "{error}");
            continue;
        }
        // The plain format does not state its order, nor LaTeX over Q its ring.
        let input = match format {
            Format::Plain => Input::new().order(ring.order().clone()),
            Format::Latex if ring.characteristic() == 0 => {
                Input::new().variables(ring.variables()).order(ring.order().clone())
            }
            _ => Input::new(),
        };
        let back = Ideal::read(&text, &input, &plain).unwrap();
        assert_eq!(back.ring().variables(), ring.variables());
        assert_eq!(back.ring().characteristic(), ring.characteristic());
        assert_eq!(nonzero(&back), nonzero(&ideal));
    }
});
