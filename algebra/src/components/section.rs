//! Sections by random planes modulo a prime, which count the components of greatest dimension by their degrees.

use escalier_base::{Fingerprint, Result};
use escalier_matrix::{PrimeField, Random};
use escalier_rings::{Arith, Field, Hashing, Polynomial, Sparse, monomial};

use super::graded::{Ideal, Ideals};
use crate::ideals;
use crate::images::reduced;

/// The bits of the smallest prime whose residues serve as random numbers.
const LEAST_BITS: u32 = 14;

/// The ideals over a prime field that is large enough for random choices.
pub(super) struct Modular<'a> {
    pub ideals: Ideals<'a>,
    field: PrimeField,
    is_reduction: bool,
    random: Random,
}

impl<'a> Modular<'a> {
    /// The field of `ideals` itself, or for Q a random one. Other fields have none.
    pub fn new(ideals: &Ideals<'a>, input: &[Polynomial]) -> Option<Self> {
        let (cx, own) = (ideals.cx, &ideals.ring.field);
        let hash = Fingerprint::new("section").polynomials(input).finish();
        let field = match own.as_word() {
            Some(field) if field.p().ilog2() >= LEAST_BITS => field,
            None if own.is_rationals() => PrimeField::new(cx.primes(hash).draw()),
            _ => return None,
        };
        let modular = Ideals::new(cx, ideals.ring.over(Field::plain(Some(field))));
        Some(Self { ideals: modular, field, is_reduction: own.is_rationals(), random: cx.random_for(hash) })
    }

    /// The images of some polynomials, unless the prime divides a denominator.
    pub fn images(&self, list: &[Polynomial]) -> Option<Vec<Polynomial>> {
        if self.is_reduction {
            reduced(self.ideals.cx.arithmetic(self.field.p()), list)
        } else {
            Some(list.to_vec())
        }
    }

    pub fn combination(&mut self, list: &[Sparse]) -> Result<Polynomial> {
        let k = self.ideals.scalars();
        let terms = list.iter().flat_map(|f| f.scaled(k, &k.random(&mut self.random)).into_terms());
        self.ideals.ring.store(&Sparse::from_terms(k, terms))
    }

    /// At most the number of distinct points in which a basis meets as many random planes as its dimension. It is 0
    /// unless they miss it at infinity, so that each component of that dimension gives at most its degree.
    pub fn points(&mut self, basis: &[Polynomial], dimension: usize) -> Result<usize> {
        let k = self.ideals.scalars();
        let one = Sparse::constant(k.one());
        let affine: Vec<Sparse> =
            (0..self.ideals.ring.variables).map(|v| Sparse::variable(k, v)).chain([one]).collect();
        let mut cut = (0..=dimension).map(|_| self.combination(&affine)).collect::<Result<Vec<_>>>()?;
        let form = cut.swap_remove(0);
        cut.extend_from_slice(basis);
        let ideals = &self.ideals;
        let top = |f: &Polynomial| {
            f.map(&ideals.ring, |m| (monomial::degree(m) == monomial::degree(f.lead())).then(|| m.into()))
        };
        if ideals.generated(&cut.iter().map(top).collect::<Result<Vec<_>>>()?)?.dimension != Some(0) {
            return Ok(0);
        }
        let section = ideals.generated(&cut)?;
        ideals.cx.spend(usize::try_from(section.degree.pow(3) / 16u8).unwrap_or(usize::MAX))?;
        let minimal =
            ideals.noted(ideals::minimal_polynomial(ideals.cx, &ideals.ring, section.polynomials(), &form)?);
        Ok(escalier_rings::factor::square_free_part(ideals.scalars(), &minimal.sparse())?.degree() as usize)
    }
}

/// Whether a section shows that every component of the greatest dimension has multiplicity 1.
pub(super) fn is_generically_reduced(ideals: &Ideals, whole: &Ideal) -> Result<bool> {
    let certain = Ideals::new(ideals.cx.verifying(escalier_base::Verify::Proof), ideals.ring.clone());
    let Some(mut modular) = Modular::new(&certain, whole.polynomials()) else { return Ok(false) };
    let Some(basis) = modular.images(whole.polynomials()) else { return Ok(false) };
    Ok(whole.degree == modular.points(&basis, whole.dimension.unwrap_or(0))?.into())
}
