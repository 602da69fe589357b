//! Resultants over any field. They commute with ring maps that keep the degrees, so the names of the field
//! stand in as variables, and the integers for a large prime.

use escalier_base::{Context, Result};
use escalier_rings::{Arith, Element, Field, Flat, Order, Polynomial, Ring};

/// A polynomial without its denominators.
struct Cleared {
    polynomial: Polynomial,
    /// The inverse of what it was multiplied by.
    unit: Element,
    degree: u64,
}

fn flat_ring(ring: &Ring) -> Result<Ring> {
    Ring::new(
        ring.variables + ring.field.names().len(),
        Field::plain(ring.field.prime_field().as_word()),
        Order::Lex,
    )
}

fn cleared(cx: Context, ring: &Ring, flat: &Ring, f: &Polynomial, variable: usize) -> Result<Cleared> {
    let Flat { polynomial, scale } = f.sparse().flattened(ring.scalars(cx), ring.variables)?;
    let polynomial = flat.store(&polynomial.mapped(flat.scalars(cx), flat.variables)?)?;
    Ok(Cleared {
        degree: super::degree(&polynomial.support, variable)? as u64,
        polynomial,
        unit: ring.scalars(cx).inv(&scale),
    })
}

fn restored(cx: Context, ring: &Ring, result: &Polynomial, unit: &Element) -> Result<Polynomial> {
    let k = ring.scalars(cx);
    let result = result.sparse().mapped(k, ring.variables)?.scaled(k, unit);
    cx.check()?;
    ring.store(&result)
}

/// The determinant of Sylvester's matrix; zero if either polynomial is.
pub fn resultant_over(
    cx: Context,
    ring: &Ring,
    f: &Polynomial,
    g: &Polynomial,
    variable: usize,
) -> Result<Polynomial> {
    if ring.field.is_plain() {
        return super::resultant(cx, ring, f, g, variable);
    }
    let k = ring.scalars(cx);
    let flat = &flat_ring(ring)?;
    let f = cleared(cx, ring, flat, f, variable)?;
    let g = cleared(cx, ring, flat, g, variable)?;
    let unit = k.mul(&k.checked_power(&f.unit, g.degree)?, &k.checked_power(&g.unit, f.degree)?);
    restored(cx, ring, &super::resultant(cx, flat, &f.polynomial, &g.polynomial, variable)?, &unit)
}

/// `A` and `B` of degree below those of `g` and `f` with `A f + B g = Res(f, g)`.
pub fn cofactors_over(
    cx: Context,
    ring: &Ring,
    f: &Polynomial,
    g: &Polynomial,
    variable: usize,
) -> Result<[Polynomial; 2]> {
    if ring.field.is_plain() {
        return super::cofactors(cx, ring, f, g, variable);
    }
    let k = ring.scalars(cx);
    let flat = &flat_ring(ring)?;
    let f = cleared(cx, ring, flat, f, variable)?;
    let g = cleared(cx, ring, flat, g, variable)?;
    let unit = k.mul(&k.checked_power(&f.unit, g.degree)?, &k.checked_power(&g.unit, f.degree)?);
    let [a, b] = super::cofactors(cx, flat, &f.polynomial, &g.polynomial, variable)?;
    let restore = |cofactor, own: &Cleared| restored(cx, ring, cofactor, &k.mul(&unit, &k.inv(&own.unit)));
    Ok([restore(&a, &f)?, restore(&b, &g)?])
}

/// The discriminant.
pub fn discriminant_over(cx: Context, ring: &Ring, f: &Polynomial, variable: usize) -> Result<Polynomial> {
    if ring.field.is_plain() {
        return super::discriminant(cx, ring, f, variable);
    }
    let flat = &flat_ring(ring)?;
    let f = cleared(cx, ring, flat, f, variable)?;
    let result = super::discriminant(cx, flat, &f.polynomial, variable)?;
    restored(cx, ring, &result, &ring.scalars(cx).checked_power(&f.unit, 2 * f.degree - 2)?)
}
