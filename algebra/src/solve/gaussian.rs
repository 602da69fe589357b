//! Complex solutions over the Gaussian rationals, whose generator is taken for the imaginary unit.
//!
//! With the generator as a variable the system is one over Q, whose solutions are those that are wanted and their
//! conjugates. The real ones are those of the real and the imaginary parts together, so their number is known
//! exactly. The digits grow until just so many points could be real.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use escalier_base::{Certainty, Context, Result};
use escalier_rings::monomial::{self, Monomial};
use escalier_rings::{Field, Order, Polynomial, Ring, Sparse};

use super::{Point, Variety, Wanted, sort};

/// The solutions of a system.
pub struct Solutions {
    /// `None` if there is no solution.
    pub dimension: Option<usize>,
    /// In dimension zero, the number of solutions with multiplicity.
    pub degree: UBig,
    /// What was established.
    pub certainty: Certainty,
    /// In dimension zero all of them, the real ones first.
    pub points: Vec<Point>,
}

/// The solutions to at least `digits` digits. The modulus of the field of `ring` is that of the imaginary unit.
pub fn solutions(cx: Context, ring: &Ring, input: &[Polynomial], digits: u32) -> Result<Solutions> {
    let (k, count) = (ring.scalars(cx), ring.variables);
    let (ring, larger) = (
        Ring::new(count, Field::plain(None), Order::Grevlex)?,
        Ring::new(count + 1, Field::plain(None), Order::Grevlex)?,
    );
    let flat = |f: &Polynomial| larger.store(&f.sparse().flattened(k, count)?.polynomial);
    let mut system: Vec<Polynomial> = input.iter().map(flat).collect::<Result<_>>()?;
    let mut parts = Vec::new();
    for (f, exponent) in system.iter().flat_map(|f| [(f, 0), (f, 1)]) {
        let unit = monomial::power(count, exponent);
        let is_in_part = |term: &[_]| monomial::exponent(term, count) == exponent;
        parts.push(f.map(&ring, |term| monomial::quotient(term, &unit).filter(|_| is_in_part(term)))?);
    }
    let modulus = [(monomial::power(count, 2), 1), (Monomial::new(), 1)];
    system.push(larger.store(&Sparse::of_integers(k.base(), modulus))?);

    let both = Variety::new(cx, &larger, &system)?;
    let (dimension, degree) = (both.dimension, &both.degree / 2u8);
    if dimension != Some(0) {
        return Ok(Solutions { dimension, degree, certainty: both.certainty, points: Vec::new() });
    }
    let real = Variety::new(cx, &ring, &parts)?;
    let real_count = real.meets(cx, &[])?.len();
    let mut digits = digits;
    let mut points = loop {
        let mut points = both.points(cx, digits, Wanted::All)?;
        points.retain_mut(|point| point.coordinates.pop().is_some_and(|unit| unit.parts[1] > IBig::ZERO));
        for point in &mut points {
            point.real = point.coordinates.iter().all(|x| (&x.parts[1] * &x.parts[1]).bit_len() <= 1);
        }
        if points.iter().filter(|point| point.real).count() == real_count {
            break points;
        }
        digits = 2 * digits + 1;
    };
    for coordinate in points.iter_mut().filter(|point| point.real).flat_map(|point| &mut point.coordinates) {
        coordinate.parts[1] = IBig::ZERO;
    }
    sort(&mut points);
    Ok(Solutions { dimension, degree, certainty: both.certainty.min(real.certainty), points })
}
