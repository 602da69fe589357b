//! The Gröbner fan: the cones of positive weights that give one leading ideal each.
//!
//! ```text
//!   walk.rs      from the grevlex basis across every wall, until no cone is new
//!   cone.rs      a marked basis -> its walls, and a weight inside            (by simplex.rs)
//!   flip.rs      a marked basis and a wall -> the basis on the other side    (by marked.rs)
//! ```
//!
//! All arithmetic after the first basis is exact, so a result is as certain as that basis.

mod cone;
mod flip;
mod marked;
mod simplex;
mod walk;

use ahash::AHashMap;
use dashu_int::IBig;
use escalier_base::{Context, Result};
use escalier_rings::monomial::{Key, Monomial};
use escalier_rings::{Arith, Polynomial, Ring};

use crate::routes::Answer;
use marked::{Exponents, sparse_monomial};

/// A cone of full dimension.
pub struct Cone {
    /// Positive coprime weights strictly inside it.
    pub weight: Vec<IBig>,
    /// The generators of its leading ideal, increasing in the order of the ring.
    pub leads: Vec<Monomial>,
    /// The primitive inner normals of the facets that it shares with other cones.
    pub normals: Vec<Vec<i64>>,
}

/// The items by increasing key.
fn sorted_by_key<T, K: Ord>(items: Vec<T>, key: impl Fn(&T) -> Result<K>) -> Result<Vec<T>> {
    let mut keyed = items.into_iter().map(|item| Ok((key(&item)?, item))).collect::<Result<Vec<_>>>()?;
    keyed.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(keyed.into_iter().map(|(_, item)| item).collect())
}

/// All cones, sorted by their weights.
pub fn cones(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Answer<Vec<Cone>>> {
    let keys = ring.keys()?;
    let mut cones = Vec::new();
    let certainty = walk::walk(cx, ring, input, |basis, boundary| {
        let leads = basis.iter().map(|g| sparse_monomial(&g.lead)).collect();
        cones.push(Cone {
            weight: boundary.weight,
            leads: sorted_by_key(leads, |lead: &Monomial| keys.of(lead))?,
            normals: boundary.walls.into_iter().map(|wall| wall.normal).collect(),
        });
        Ok(())
    })?;
    cones.sort_by(|a, b| a.weight.cmp(&b.weight));
    Ok((cones, certainty))
}

/// The union of all reduced bases, monic and increasing in the order of the ring.
pub fn universal_basis(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Answer<Vec<Polynomial>>> {
    // The support tells an element up to a factor: a second one would cancel its lead and leave only standard terms.
    let mut by_support = AHashMap::new();
    let certainty = walk::walk(cx, ring, input, |basis, _| {
        for g in basis {
            let mut support: Vec<Exponents> = g.tail.iter().map(|term| term.exponents.clone()).collect();
            support.push(g.lead.clone());
            support.sort();
            by_support.entry(support).or_insert_with(|| g.clone());
        }
        Ok(())
    })?;
    let k = ring.scalars(cx);
    let mut union = Vec::new();
    for g in by_support.values() {
        let g = g.sparse(k);
        let first = ring.store(&g)?.coefficient(0);
        union.push(ring.store(&g.scaled(k, &k.inv(&first)))?);
        cx.check()?;
    }
    let keys = ring.keys()?;
    let key = |g: &Polynomial| g.support.iter().map(|m| keys.of(m)).collect::<Result<Vec<Key>>>();
    Ok((sorted_by_key(union, key)?, certainty))
}
