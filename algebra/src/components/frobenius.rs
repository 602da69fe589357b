//! Radicals in a small characteristic `p`, by Matsumoto's method: `f` is in the radical if some `f^(p^k)` is in the ideal.

use escalier_base::{Error, Result};
use escalier_engine::Basis;
use escalier_rings::{Arith, Order, Polynomial, Ring, Scalars, Sparse, monomial};

use super::graded::{Ideal, Ideals};
use crate::routes::{self, elimination_ring};

/// The greatest power of the characteristic that divides every exponent of a variable that occurs; 1 over Q.
pub(super) fn inseparability(k: Scalars, f: &Sparse, variable: usize) -> u32 {
    let p = u32::try_from(k.characteristic()).unwrap_or(0);
    let divides = |q: &u32| f.terms().iter().all(|(m, _)| monomial::exponent(m, variable).is_multiple_of(*q));
    let powers = std::iter::successors(Some(1u32), |q| q.checked_mul(p).filter(|&next| next > 0));
    powers.take_while(divides).last().unwrap_or(1)
}

/// The basis of the polynomials that lie in an ideal of `ring` once they are [raised](Sparse::raised).
pub(super) fn preimage(
    ideals: &Ideals,
    ring: &Ring,
    generators: &[Polynomial],
    exponents: &[u32],
) -> Result<Basis> {
    let k = ring.scalars(ideals.cx);
    let changed: Vec<usize> = (0..exponents.len()).filter(|&variable| exponents[variable] > 1).collect();
    let larger = elimination_ring(changed.len(), ring)?;
    let place = |variable: usize| changed.binary_search(&variable).unwrap_or(changed.len() + variable);
    let mut all: Vec<Sparse> = generators.iter().map(|f| f.sparse().renamed(place)).collect();
    for (old, &variable) in changed.iter().enumerate() {
        let power = Sparse::term(monomial::power(old, exponents[variable]), k.one());
        all.push(Sparse::variable(k, changed.len() + variable).minus(k, &power));
    }
    routes::elimination(ideals.cx, &larger, &larger.store_all(&all)?, ring, None)
}

/// The radical of an ideal of a ring over a finite field.
fn over_finite_field(ideals: &Ideals, ring: &Ring, generators: &[Polynomial]) -> Result<Vec<Polynomial>> {
    let k = ring.scalars(ideals.cx);
    let p = u32::try_from(k.characteristic()).map_err(|_| Error::exponent_overflow())?;
    let exponent = k.size().unwrap_or_default() / p;
    let root = |f: &Polynomial| {
        ring.store(&f.sparse().try_map(|value| Some(k.pow(value, &exponent))).unwrap_or_default())
    };
    let mut basis = ideals.taken(routes::basis(ideals.cx, ring, generators)?);
    loop {
        let found = ideals.taken(preimage(ideals, ring, &basis, &vec![p; ring.variables])?);
        let roots = found.iter().map(root).collect::<Result<Vec<_>>>()?;
        if roots == basis {
            return Ok(basis);
        }
        basis = roots;
    }
}

/// The radical. Parameters count as variables, since they have no roots.
pub(super) fn radical(ideals: &Ideals, ideal: &Ideal) -> Result<Ideal> {
    let ring = &ideals.ring;
    let k = ideals.scalars();
    if !ring.field.has_parameters() {
        return ideals.generated(&over_finite_field(ideals, ring, ideal.polynomials())?);
    }
    let variables = ring.variables;
    let flat =
        Ring::new(variables + ring.field.parameters().len(), ring.field.constants().clone(), Order::Grevlex)?;
    let generators =
        ideal.polynomials().iter().map(|f| flat.store(&f.sparse().over_constants(k, variables)?));
    let found = over_finite_field(ideals, &flat, &generators.collect::<Result<Vec<_>>>()?)?;
    let restored = found.iter().map(|f| ring.store(&f.sparse().over_parameters(k, variables)?));
    ideals.generated(&restored.collect::<Result<Vec<_>>>()?)
}
