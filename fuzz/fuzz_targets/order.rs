//! Any text gives an order or an error, and an order that a ring accepts sorts as its matrix does.
#![no_main]

use escalier::{Order, Ring};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(order) = text.parse::<Order>() else { return };
    assert_eq!(order.to_string().parse::<Order>().as_ref(), Ok(&order));
    let Ok(ring) = Ring::new(["x", "y"], 7, order.clone()) else { return };
    let Ok(f) = ring.parse("(x + y + 1)^3 + x^300") else { return };
    let matrix = order.matrix(2);
    let key = |e: &[u32]| {
        matrix.iter().map(|row| row[0] * i64::from(e[0]) + row[1] * i64::from(e[1])).collect::<Vec<_>>()
    };
    assert!(f.exponents().chunks(2).map(key).is_sorted_by(|a, b| a > b));
    assert!(f.exponents().ends_with(&[0, 0]));
});
