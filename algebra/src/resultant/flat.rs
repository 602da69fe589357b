//! Resultants over any field. They commute with ring maps that keep the degrees, so the names of the field
//! stand in as variables, and the integers for a large prime.

use escalier_base::{Context, Result};
use escalier_rings::{Arith, Element, Expansion, Flat, Order, Polynomial, Ring, Space, Sparse, Stored};

/// A polynomial without its denominators.
struct Cleared {
    polynomial: Polynomial,
    /// The inverse of what it was multiplied by.
    unit: Element,
    degree: u64,
}

fn flat_space(ring: &Ring) -> Result<Space> {
    Space::new(ring.variables() + ring.field.names().len(), ring.field.base().as_word(), Order::Lex)
}

fn cleared(cx: Context, ring: &Ring, space: &Space, f: &Stored, variable: usize) -> Result<Cleared> {
    let Flat { polynomial, scale } = f.sparse().flattened(ring.scalars(cx), ring.variables())?;
    let polynomial = polynomial.expansion(space.field).finish(space)?;
    Ok(Cleared {
        degree: super::degree(&polynomial.support, variable)? as u64,
        polynomial,
        unit: ring.scalars(cx).inv(&scale),
    })
}

fn restored(cx: Context, ring: &Ring, space: &Space, result: &Polynomial, unit: &Element) -> Result<Stored> {
    let k = ring.scalars(cx);
    let result =
        Sparse::of_expansion(k, ring.variables(), Expansion::of(space.field, result))?.scaled(k, unit);
    cx.check()?;
    ring.store(&result)
}

/// The determinant of Sylvester's matrix; zero if either polynomial is.
pub fn resultant_over(cx: Context, ring: &Ring, f: &Stored, g: &Stored, variable: usize) -> Result<Stored> {
    if let (Stored::Plain(f), Stored::Plain(g)) = (f, g) {
        return super::resultant(cx, &ring.space, f, g, variable).map(Stored::Plain);
    }
    let k = ring.scalars(cx);
    let space = &flat_space(ring)?;
    let f = cleared(cx, ring, space, f, variable)?;
    let g = cleared(cx, ring, space, g, variable)?;
    let unit = k.mul(&k.checked_power(&f.unit, g.degree)?, &k.checked_power(&g.unit, f.degree)?);
    restored(cx, ring, space, &super::resultant(cx, space, &f.polynomial, &g.polynomial, variable)?, &unit)
}

/// `A` and `B` of degree below those of `g` and `f` with `A f + B g = Res(f, g)`.
pub fn cofactors_over(
    cx: Context,
    ring: &Ring,
    f: &Stored,
    g: &Stored,
    variable: usize,
) -> Result<[Stored; 2]> {
    if let (Stored::Plain(f), Stored::Plain(g)) = (f, g) {
        return Ok(super::cofactors(cx, &ring.space, f, g, variable)?.map(Stored::Plain));
    }
    let k = ring.scalars(cx);
    let space = &flat_space(ring)?;
    let f = cleared(cx, ring, space, f, variable)?;
    let g = cleared(cx, ring, space, g, variable)?;
    let unit = k.mul(&k.checked_power(&f.unit, g.degree)?, &k.checked_power(&g.unit, f.degree)?);
    let [a, b] = super::cofactors(cx, space, &f.polynomial, &g.polynomial, variable)?;
    let restore =
        |cofactor, own: &Cleared| restored(cx, ring, space, cofactor, &k.mul(&unit, &k.inv(&own.unit)));
    Ok([restore(&a, &f)?, restore(&b, &g)?])
}

/// The discriminant.
pub fn discriminant_over(cx: Context, ring: &Ring, f: &Stored, variable: usize) -> Result<Stored> {
    if let Stored::Plain(f) = f {
        return super::discriminant(cx, &ring.space, f, variable).map(Stored::Plain);
    }
    let space = &flat_space(ring)?;
    let f = cleared(cx, ring, space, f, variable)?;
    let result = super::discriminant(cx, space, &f.polynomial, variable)?;
    restored(cx, ring, space, &result, &ring.scalars(cx).checked_power(&f.unit, 2 * f.degree - 2)?)
}
