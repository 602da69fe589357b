//! Minimal generators, syzygies, and the resolutions that they give.

use escalier_base::{Certainty, Context, Error, ErrorKind, Result};
use escalier_rings::monomial::{self, Power};
use escalier_rings::{Order, Polynomial, Ring, Sum, Weights};

use super::Module;
use super::encoding::Encoding;
use super::frame::colon_generators;
use super::grading::Grading;
use crate::routes::{self, Answer};

/// The encoded vectors of the basis of a module, which are those up to a degree if one is given.
fn basis_up_to(
    cx: Context,
    encoding: &Encoding,
    vectors: Vec<Polynomial>,
    degree: Option<u64>,
) -> Result<Answer<Vec<Polynomial>>> {
    let input = encoding.ideal(vectors);
    let found = match degree {
        Some(degree) => routes::truncated(cx, &encoding.ring, &input, degree)?.basis,
        None => routes::basis(cx, &encoding.ring, &input)?,
    };
    Ok((encoding.vectors(found.polynomials), found.certainty))
}

/// Minimal generators among the vectors of a reduced homogeneous basis, which may end at some degree. In each degree
/// they are those whose leads the generators of lower degree do not give.
fn minimal_among(cx: Context, encoding: &Encoding, basis: &[Polynomial]) -> Result<Answer<Module>> {
    let (mut kept, mut certainty) = (Vec::new(), Certainty::Proof);
    for group in basis.chunk_by(|a, b| a.degree() == b.degree()) {
        let (lower, own) = basis_up_to(cx, encoding, kept.clone(), Some(group[0].degree()))?;
        certainty = certainty.min(own);
        kept.extend(group.iter().filter(|g| lower.iter().all(|known| known.lead() != g.lead())).cloned());
    }
    Ok((encoding.decode(&kept)?, certainty))
}

fn minimal_graded(cx: Context, ring: &Ring, module: &Module, grading: &Grading) -> Result<Answer<Module>> {
    let encoding = Encoding::graded(ring, &grading.weights, &grading.shifts, Order::Grevlex)?;
    let highest = grading.degrees.iter().max().map_or(0, |degree| degree + 1);
    let (basis, certainty) = basis_up_to(cx, &encoding, encoding.encode(&module.vectors)?, Some(highest))?;
    let (minimal, own) = minimal_among(cx, &encoding, &basis)?;
    Ok((minimal, certainty.min(own)))
}

/// Minimal generators of a homogeneous module, by increasing degree.
pub fn minimal_generators(
    cx: Context,
    ring: &Ring,
    module: &Module,
    weights: &Weights,
) -> Result<Answer<Module>> {
    minimal_graded(cx.unsaved(), ring, module, &Grading::require(module, weights)?)
}

/// An encoded degree up to which the syzygies are generated: that of a generator, or of a critical pair of the basis.
fn degree_bound(cx: Context, ring: &Ring, module: &Module, grading: &Grading) -> Result<Answer<u64>> {
    let encoding = Encoding::graded(ring, &grading.weights, &grading.shifts, Order::Grevlex)?;
    let (basis, certainty) = basis_up_to(cx, &encoding, encoding.encode(&module.vectors)?, None)?;
    let mut bound = grading.degrees.iter().max().map_or(0, |degree| degree + 1);
    let mut leads: Vec<&[Power]> = basis.iter().map(Polynomial::lead).collect();
    leads.sort_by_key(|lead| lead[0].variable);
    for position in leads.chunk_by(|a, b| a[0].variable == b[0].variable) {
        for (index, lead) in position.iter().enumerate() {
            cx.check()?;
            let cofactors = colon_generators(position[..index].iter().copied(), lead);
            bound = cofactors
                .iter()
                .map(|cofactor| monomial::degree(cofactor) + monomial::degree(lead))
                .fold(bound, u64::max);
        }
    }
    Ok((bound, certainty))
}

/// A basis of the syzygies, from that of the generators with unit vectors appended, in an order that eliminates the
/// first positions. With a grading, it ends at the degree in which they are generated.
fn relations(cx: Context, ring: &Ring, module: &Module, grading: Option<&Grading>) -> Result<Answer<Module>> {
    let (rank, count) = (module.rank, module.vectors.len());
    let order = Order::Weight([vec![1; rank], vec![0; count + ring.variables]].concat());
    let (encoding, bound, certainty) = match grading {
        Some(grading) => {
            let (bound, certainty) = degree_bound(cx, ring, module, grading)?;
            let shifts = [&grading.shifts[..], &grading.degrees].concat();
            (Encoding::graded(ring, &grading.weights, &shifts, order)?, Some(bound), certainty)
        }
        None => (Encoding::plain(ring, rank + count, order)?, None, Certainty::Proof),
    };
    let mut tagged = module.vectors.clone();
    for (index, vector) in tagged.iter_mut().enumerate() {
        vector.resize(rank + index, ring.store_terms(&[])?);
        vector.push(ring.monomial(&[]));
    }
    let (mut basis, own) = basis_up_to(cx, &encoding, encoding.encode(&tagged)?, bound)?;
    basis.retain(|g| g.lead()[0].variable as usize >= rank);
    let vectors =
        encoding.decode(&basis)?.vectors.into_iter().map(|mut vector| vector.split_off(rank)).collect();
    Ok((Module { rank: count, vectors }, certainty.min(own)))
}

/// Fails unless every vector of `syzygies` combines the generators to zero.
fn check(cx: Context, ring: &Ring, module: &Module, syzygies: &Module) -> Result<()> {
    let k = ring.scalars(cx);
    for syzygy in &syzygies.vectors {
        let mut sums: Vec<Sum> = (0..module.rank).map(|_| Sum::default()).collect();
        for (factor, vector) in syzygy.iter().zip(&module.vectors).filter(|(factor, _)| !factor.is_zero()) {
            cx.check()?;
            let factor = factor.sparse();
            for (sum, entry) in sums.iter_mut().zip(vector).filter(|(_, entry)| !entry.is_zero()) {
                sum.add(k, factor.times(k, &entry.sparse())?);
            }
        }
        if sums.into_iter().any(|sum| !sum.into_sparse().is_zero()) {
            return Err(Error::new(ErrorKind::Mismatch, "a syzygy failed its check against the input"));
        }
    }
    Ok(())
}

fn syzygies_in(
    cx: Context,
    ring: &Ring,
    module: &Module,
    grading: Option<&Grading>,
) -> Result<Answer<Module>> {
    if module.vectors.is_empty() {
        return Ok((Module { rank: 0, vectors: Vec::new() }, Certainty::Proof));
    }
    let (mut found, mut certainty) = relations(cx, ring, module, grading)?;
    if let Some(grading) = grading {
        let encoding = Encoding::graded(ring, &grading.weights, &grading.degrees, Order::Grevlex)?;
        let (minimal, own) = minimal_among(cx, &encoding, &encoding.encode(&found.vectors)?)?;
        (found, certainty) = (minimal, certainty.min(own));
    }
    check(cx, ring, module, &found)?;
    Ok((found, certainty))
}

/// Generators of the relations among the vectors as listed. They are minimal if those are homogeneous.
pub fn syzygies(cx: Context, ring: &Ring, module: &Module, weights: &Weights) -> Result<Answer<Module>> {
    syzygies_in(cx.unsaved(), ring, module, Grading::find(module, weights).ok().as_ref())
}

/// The images of the unit vectors under a map of free modules, and their degrees.
pub type Map = (Module, Vec<u64>);

/// The first `length` maps of a minimal free resolution of the quotient by a homogeneous module.
pub fn resolution(
    cx: Context,
    ring: &Ring,
    module: &Module,
    weights: &Weights,
    length: usize,
) -> Result<Answer<Vec<Map>>> {
    let cx = cx.unsaved();
    let Grading { mut shifts, .. } = Grading::require(module, weights)?;
    let (mut map, mut certainty) = minimal_generators(cx, ring, module, weights)?;
    let mut maps = Vec::new();
    while !map.vectors.is_empty() && maps.len() < length {
        let grading = Grading::with_shifts(&map, weights, shifts);
        maps.push((map.clone(), grading.degrees.clone()));
        if maps.len() < length {
            let (next, own) = syzygies_in(cx, ring, &map, Some(&grading))?;
            (map, certainty) = (next, certainty.min(own));
        }
        shifts = grading.degrees;
    }
    Ok((maps, certainty))
}
