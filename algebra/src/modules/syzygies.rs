//! Minimal generators, syzygies, and the resolutions that they give.

use ahash::AHashSet;
use escalier_base::{Certainty, Context, Error, ErrorKind, Result};
use escalier_rings::monomial::{Monomial, Power};
use escalier_rings::polynomial::leads;
use escalier_rings::{Order, Polynomial, Ring, Weights};

use super::encoding::{Encoding, eliminating_order, position, total};
use super::frame::{Extent, Frame};
use super::grading::Grading;
use super::ranks::{Table, table_of, upper_table};
use super::sums::Sums;
use super::{Module, Vector};
use crate::routes::{self, Answer};

/// The basis of some encoded forms up to a degree. Ranks can only drop at a place, so the exact check of a homogeneous
/// basis is a proof.
fn basis_up_to(
    cx: Context,
    encoding: &Encoding,
    vectors: &[Polynomial],
    degree: u64,
) -> Result<Answer<Vec<Polynomial>>> {
    let found = routes::truncated(cx, &encoding.ring, vectors, degree)?.basis;
    let certainty = if found.certainty == Certainty::Exact { Certainty::Proof } else { found.certainty };
    Ok((found.polynomials, certainty))
}

/// Minimal generators among the vectors of a reduced homogeneous basis, which may end at some degree. In each degree
/// they are those whose leads the generators of lower degree do not give.
fn minimal_among(cx: Context, encoding: &Encoding, basis: &[Polynomial]) -> Result<Answer<Vec<Polynomial>>> {
    let (mut kept, mut certainty) = (Vec::new(), Certainty::Proof);
    for group in basis.chunk_by(|a, b| a.degree() == b.degree()) {
        let (lower, own) = basis_up_to(cx, encoding, &kept, group[0].degree())?;
        certainty = certainty.min(own);
        let given: AHashSet<&[Power]> = leads(&lower).into_iter().collect();
        kept.extend(group.iter().filter(|g| !given.contains(g.lead())).cloned());
    }
    Ok((kept, certainty))
}

fn highest_degree(polynomials: &[Polynomial]) -> u64 {
    polynomials.iter().map(Polynomial::degree).max().unwrap_or(0)
}

fn minimal_graded(cx: Context, ring: &Ring, module: &Module, grading: &Grading) -> Result<Answer<Module>> {
    let encoding = grading.encoding(ring)?;
    let vectors = encoding.encode(cx, &module.vectors)?;
    let (basis, certainty) = basis_up_to(cx, &encoding, &vectors, highest_degree(&vectors))?;
    let (minimal, own) = minimal_among(cx, &encoding, &basis)?;
    Ok((encoding.decode(cx, &minimal)?, certainty.min(own)))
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

/// Upper bounds for the Betti numbers of the quotient by a homogeneous module up to an index, and their alternating sums.
fn bounds(cx: Context, presentation: &Presentation, length: usize) -> Result<Answer<(Table, Sums)>> {
    let Presentation { grading, encoding, encoded, .. } = presentation;
    let (basis, certainty) = basis_up_to(cx, encoding, encoded, u64::MAX)?;
    let extent = Extent { length, most_degree: u64::MAX };
    let frame = Frame::new(cx, &encoding.ring, Weights::STANDARD, &grading.factors, &basis, extent)?;
    Ok(((upper_table(cx, &frame)?.0, Sums::of(cx, &frame)?), certainty))
}

/// The highest encoded degree that a table has at an index, or 0.
fn highest_at(table: &Table, index: usize) -> u64 {
    table.range((index, 0)..(index + 1, 0)).next_back().map_or(0, |(&(_, degree), _)| degree + 1)
}

/// The generators of a homogeneous module as a map from a free module.
struct Presentation<'a> {
    ring: &'a Ring,
    module: &'a Module,
    grading: &'a Grading<'a>,
    encoding: Encoding<'a>,
    encoded: Vec<Polynomial>,
}

impl<'a> Presentation<'a> {
    fn new(cx: Context, ring: &'a Ring, module: &'a Module, grading: &'a Grading) -> Result<Self> {
        let encoding = grading.encoding(ring)?;
        Ok(Self { ring, module, grading, encoded: encoding.encode(cx, &module.vectors)?, encoding })
    }

    /// The factors of the free module: the leads of the generators. They give Schreyer's order, in which the basis of
    /// the syzygies is small.
    fn factors(&self) -> Vec<Monomial> {
        let factor = |f: &Polynomial| f.support.iter().next().map(|lead| total(&self.encoding.ring, lead));
        self.encoded.iter().map(|f| factor(f).unwrap_or_default()).collect()
    }

    /// All minimal syzygies. Each is one of the minimal generators of the module, or writes a further generator by those.
    fn syzygies(&self, cx: Context) -> Result<Answer<Module>> {
        let ((table, sums), certainty) = bounds(cx, self, 2)?;
        sums.check(&table)?;
        let (found, own) =
            self.syzygies_up_to(cx, highest_at(&table, 2).max(highest_degree(&self.encoded)).max(1))?;
        Ok((found, certainty.min(own)))
    }

    /// The minimal syzygies up to an encoded degree. Their basis is the part without the first positions of that of the
    /// generators with unit vectors appended.
    fn syzygies_up_to(&self, cx: Context, bound: u64) -> Result<Answer<Module>> {
        let Self { ring, module, grading, .. } = *self;
        let extended = module.with_unit_vectors(ring);
        let order = eliminating_order(ring, extended.rank, 0..module.rank);
        let encoding = Encoding::graded(
            ring,
            grading.weights,
            [grading.factors.clone(), self.factors()].concat(),
            order,
        )?;
        let (mut basis, generated) =
            basis_up_to(cx, &encoding, &encoding.encode(cx, &extended.vectors)?, bound)?;
        basis.retain(|g| position(g.lead()) >= module.rank);
        let (minimal, selected) = minimal_among(cx, &encoding, &basis)?;
        Ok((encoding.decode(cx, &minimal)?.without_first(module.rank), generated.min(selected)))
    }
}

/// The syzygies of the vectors once they are made homogeneous by a new variable, which is then set to 1. Every syzygy
/// becomes a homogeneous one by powers of that variable, so these generate all.
fn homogenized_syzygies(cx: Context, ring: &Ring, module: &Module) -> Result<Answer<Module>> {
    let larger = &ring.homogenized();
    let [affine, projective] = [ring, larger].map(|ring| Encoding::plain(ring, module.rank, Order::Grevlex));
    let (vectors, projective) = (affine?.encode(cx, &module.vectors)?, projective?);
    let forms = vectors.iter().map(|f| f.homogenize(&projective.ring, Weights::STANDARD));
    let module = &projective.decode(cx, &forms.collect::<Result<Vec<_>>>()?)?;
    let grading = Grading { weights: Weights::STANDARD, factors: vec![Monomial::new(); module.rank] };
    let (mut found, certainty) = Presentation::new(cx, larger, module, &grading)?.syzygies(cx)?;
    for (_, f) in found.vectors.iter_mut().flatten() {
        *f = f.dehomogenize(ring)?;
    }
    Ok((found, certainty))
}

/// Fails unless every vector of `syzygies` combines the generators to zero.
fn check(cx: Context, ring: &Ring, module: &Module, syzygies: &Module) -> Result<()> {
    let zeros = Module { rank: module.rank, vectors: vec![Vector::new(); syzygies.vectors.len()] };
    match module.combines(cx, ring, syzygies, &zeros)? {
        true => Ok(()),
        false => Err(Error::new(ErrorKind::Mismatch, "a syzygy failed its check against the input")),
    }
}

/// Generators of the relations among the vectors as listed. They are minimal if those are homogeneous.
pub fn syzygies(cx: Context, ring: &Ring, module: &Module, weights: &Weights) -> Result<Answer<Module>> {
    let cx = cx.unsaved();
    let (found, certainty) = match Grading::find(module, weights)? {
        Some(grading) => Presentation::new(cx, ring, module, &grading)?.syzygies(cx)?,
        None => homogenized_syzygies(cx, ring, module)?,
    };
    check(cx, ring, module, &found).map(|()| (found, certainty))
}

/// The images of the unit vectors under a map of free modules, and their degrees.
pub type Map = (Module, Vec<u64>);

/// The table of a resolution, whose first free module has generators of the degrees `units`.
pub(super) fn table_of_maps(units: &[u64], maps: &[Map]) -> Table {
    let levels = [units].into_iter().chain(maps.iter().map(|(_, degrees)| &degrees[..]));
    table_of(
        levels.enumerate().flat_map(|(index, degrees)| degrees.iter().map(move |&degree| (index, degree))),
    )
}

/// The first `length` maps of a minimal free resolution of the quotient by a homogeneous module.
pub fn resolution(
    cx: Context,
    ring: &Ring,
    module: &Module,
    weights: &Weights,
    length: usize,
) -> Result<Answer<Vec<Map>>> {
    let (cx, mut grading) = (cx.unsaved(), Grading::require(module, weights)?);
    let (mut next, mut certainty) = minimal_graded(cx, ring, module, &grading)?;
    let ((table, sums), bounded) = bounds(cx, &Presentation::new(cx, ring, &next, &grading)?, length)?;
    let (units, mut maps) = (grading.degrees(), Vec::new());
    while !next.vectors.is_empty() && maps.len() < length {
        let map = std::mem::take(&mut next);
        let presentation = Presentation::new(cx, ring, &map, &grading)?;
        if maps.len() + 1 < length {
            let (found, own) = presentation.syzygies_up_to(cx, highest_at(&table, maps.len() + 2))?;
            check(cx, ring, &map, &found)?;
            (next, certainty) = (found, certainty.min(own));
        }
        grading.factors = presentation.factors();
        maps.push((map, grading.degrees()));
    }
    sums.check(&table_of_maps(&units, &maps))?;
    Ok((maps, certainty.min(bounded)))
}
