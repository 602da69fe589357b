//! Reading and writing for the tests that call the inner crates over Q and word-size primes.

use escalier_base::{Context, Result};
use escalier_format::Request;
use escalier_rings::{Polynomial, Ring, Space, Stored};

pub struct System {
    pub names: Vec<String>,
    pub space: Space,
    pub polynomials: Vec<Polynomial>,
}

pub fn read_system(cx: Context, bytes: &[u8], request: &Request) -> Result<System> {
    let system = escalier_format::read_system(cx, bytes, request)?;
    Ok(System {
        names: system.names,
        space: system.ring.space,
        polynomials: Stored::all_plain(&system.polynomials),
    })
}

pub fn read_polynomial(cx: Context, text: &str, names: &[String], space: &Space) -> Result<Polynomial> {
    Ok(escalier_format::read_polynomial(cx, text, names, &space.clone().into())?.as_plain().unwrap().clone())
}

pub fn polynomial_text(names: &[String], f: &Polynomial) -> String {
    let ring = Ring::from(Space::new(names.len(), None, Default::default()).unwrap());
    escalier_format::polynomial_text(names, &ring, &Stored::Plain(f.clone()), escalier::Format::Plain)
}

pub fn stored(list: &[Polynomial]) -> Vec<Stored> {
    list.iter().cloned().map(Stored::Plain).collect()
}
