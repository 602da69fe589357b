//! Products modulo a polynomial over a large prime field, by a transform at each prime of a residue system.

use std::ops::Range;

use super::fourier::{Plane, SHORTEST, Spectrum, Transform};
use super::modulus::PreparedModulus;
use crate::field::arith::Multiplier;
use crate::univariate::limited::PIECE_BYTES;
use crate::{Arith, Element, ResidueSystem, Scalars};

/// Below this degree, products of integers are faster.
const LEAST_DEGREE: usize = 48;

struct LargeFourier<'a> {
    k: Scalars<'a>,
    len: usize,
    system: ResidueSystem<'a>,
    planes: Vec<Plane>,
}

impl<'a> LargeFourier<'a> {
    /// The shortest transform of at least `len` elements, if there are primes for it.
    fn new(k: Scalars<'a>, len: usize) -> Option<Self> {
        let len = len.next_power_of_two().max(SHORTEST);
        let system = ResidueSystem::new(k, len, len as u64)?;
        let plane = |&own: &escalier_matrix::Arithmetic| {
            let (field, order) = (own.field, own.field.p() - 1);
            let no_square = (2..order).find(|&candidate| field.pow(candidate, order / 2) != 1)?;
            Some(Plane::new(own, field.pow(no_square, order / len as u64), len))
        };
        Some(Self { k, len, planes: system.primes().iter().map(plane).collect::<Option<_>>()?, system })
    }
}

impl Transform for LargeFourier<'_> {
    type Value = Element;

    fn wrap(&self, a: &[Element]) -> Vec<Element> {
        let sum = |first: usize| {
            a.iter().skip(first).step_by(self.len).fold(Element::Zero, |sum, x| self.k.add(&sum, x))
        };
        (0..self.len).map(sum).collect()
    }

    fn transform(&self, a: &[Element]) -> Spectrum {
        let mut spectrum =
            if a.len() > self.len { self.system.split(&self.wrap(a)) } else { self.system.split(a) };
        let mut spare = vec![0; self.len];
        for (values, plane) in spectrum.iter_mut().zip(&self.planes) {
            values.resize(self.len, 0);
            plane.transform(values, &mut spare);
        }
        Spectrum(spectrum)
    }

    fn product(&self, mut a: Spectrum, b: &Spectrum, degrees: Range<usize>) -> Vec<Element> {
        let mut spare = vec![0; self.len];
        self.system.join(a.0.iter_mut().zip(&b.0).zip(&self.planes).map(|((values, other), plane)| {
            (plane.multiply(values, other, &mut spare), &values[degrees.clone()])
        }))
    }
}

/// [`Arith::multiplier`], if the field is a large prime field. A product cannot be interrupted, so its size is bounded.
pub(crate) fn large_multiplier<'a>(
    k: Scalars<'a>,
    modulus: &'a [Element],
) -> Option<Multiplier<'a, Element>> {
    let degree = modulus.len() - 1;
    if degree < LEAST_DEGREE || 2 * degree * k.product_bytes()? > PIECE_BYTES / 4 {
        return None;
    }
    let transforms = [LargeFourier::new(k, 2 * degree)?, LargeFourier::new(k, degree)?];
    let prepared = PreparedModulus::new(k, modulus, Some(transforms));
    Some(Box::new(move |a, b| prepared.product(a, b)))
}
