//! A finite field inside a larger one, which has the random points that it lacks.

use dashu_base::BitTest;
use escalier_base::{Error, ErrorKind, Result};

use crate::univariate::limited::within_limits;
use crate::{Arith, Element, Field, Scalars, Sparse, finite, linear};

pub(super) struct Embedding<'a> {
    small: Scalars<'a>,
    pub large: Field,
    /// The powers of the generator of the small field, in the large one.
    basis: Vec<Element>,
}

impl<'a> Embedding<'a> {
    /// Into an extension with at least `2^bits` elements, which may be the field itself.
    pub fn new(small: Scalars<'a>, bits: usize) -> Result<Self> {
        let size = small.size().unwrap_or_default();
        let degree = (1..=bits).find(|&degree| size.pow(degree).bit_len() > bits).unwrap_or(1);
        if degree == 1 {
            return Ok(Self { small, large: small.field.clone(), basis: Vec::new() });
        }
        let large = small.field.base().extended_to_degree(small.cx, "t", degree * small.field.degree())?;
        let k = Scalars::new(small.cx, &large);
        let generator = match small.field.modulus() {
            None => Some(k.one()),
            Some(modulus) => finite::roots(
                k.cx,
                k,
                &modulus.iter().map(|x| k.field.constant(x.clone())).collect::<Vec<_>>(),
            )?
            .pop(),
        };
        let generator =
            generator.ok_or_else(|| Error::new(ErrorKind::Internal, "a field lacks its subfield"))?;
        Ok(Self { small, basis: k.powers(&generator, small.field.degree()), large })
    }

    pub fn up(&self, value: &Element) -> Element {
        if self.basis.is_empty() {
            return value.clone();
        }
        let k = Scalars::new(self.small.cx, &self.large);
        if self.small.field.modulus().is_none() {
            return k.field.constant(value.clone());
        }
        k.dot(
            &self.small.field.coordinates(value).into_iter().map(|x| k.field.constant(x)).collect::<Vec<_>>(),
            &self.basis,
        )
    }

    /// The element of the small field that this is, if any.
    fn down(&self, value: &Element) -> Option<Element> {
        let base = self.small.base();
        let columns: Vec<Vec<Element>> =
            self.basis.iter().chain([value]).map(|x| self.large.coordinates(x)).collect();
        let relation =
            linear::kernel(base.cx, base, super::series::transposed(&columns), columns.len()).ok()?.pop()?;
        Some(
            self.small
                .field
                .with_coordinates(relation[..self.basis.len()].iter().map(|x| base.neg(x)).collect()),
        )
    }

    /// The products over the orbits of some monic polynomials under the automorphisms that fix the small field.
    pub fn norms(&self, factors: Vec<(Sparse, usize)>) -> Result<Option<Vec<(Sparse, usize)>>> {
        if self.basis.is_empty() {
            return Ok(Some(factors));
        }
        let k = Scalars::new(self.small.cx, &self.large);
        let size = self.small.size().unwrap_or_default();
        let conjugate = |g: &Sparse| {
            within_limits(k.cx, k, |k| g.try_map(|value| Some(k.pow(value, &size))).unwrap_or_default())
        };
        let mut pending = factors;
        let mut found = Vec::new();
        while let Some((first, multiplicity)) = pending.pop() {
            let mut product = first.clone();
            let mut next = conjugate(&first)?;
            while next != first {
                let Some(index) = pending.iter().position(|other| other.0 == next) else { return Ok(None) };
                product = product.times(k, &pending.swap_remove(index).0)?;
                next = conjugate(&next)?;
            }
            let Some(product) = product.try_map(|value| self.down(value)) else { return Ok(None) };
            found.push((product, multiplicity));
        }
        Ok(Some(found))
    }
}
