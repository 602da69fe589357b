//! Writing members of an ideal in terms of its generators.
//!
//! Generator `f_i` becomes the vector `(f_i, e_i)`, whose first position outweighs the others. Every vector that F4
//! derives is then `(g, h)` with `g = sum of h_i f_i`. Those with `g = 0` are dropped. The normal form of `(-g, 0)`
//! is `(0, h)`.

use escalier_base::{AtPrime, Context, Digest, Error, ErrorKind, Fingerprint, Result, fitting};
use escalier_engine::f4::Mode;
use escalier_rings::{Hashing, Polynomial, Ring};

use super::Module;
use super::encoding::{Encoding, eliminating_order, position};
use crate::images::{Builder, Computation, Course, compute};

struct Cofactors<'a> {
    ring: &'a Ring,
    generators: Module,
    members: Module,
    encoding: Encoding<'a>,
    /// Each `(f_i, e_i)`.
    input: Vec<Polynomial>,
    /// Each `(-g, 0)`.
    targets: Vec<Polynomial>,
}

impl<'a> Cofactors<'a> {
    fn new(cx: Context, ring: &'a Ring, generators: &[Polynomial], members: &[Polynomial]) -> Result<Self> {
        let count = generators.len();
        let encoding = Encoding::plain(ring, 1 + count, eliminating_order(ring, 1 + count, 0..1))?;
        let [generators, members] = [generators, members].map(|list| Module::of_entries(1, list));
        let mut input = encoding.encode(cx, &generators.with_unit_vectors(ring).vectors)?;
        input.retain(|f| position(f.lead()) == 0);
        let negated = |g: &Polynomial| encoding.ring.store(&g.sparse().negated(ring.scalars(cx)));
        let targets = encoding.encode(cx, &members.vectors)?.iter().map(negated).collect::<Result<_>>()?;
        Ok(Self { ring, generators, members, encoding, input, targets })
    }

    /// The cofactors that the normal forms of the targets show, unless one of those is no member.
    fn shown_by(&self, cx: Context, forms: &[Polynomial]) -> Result<Option<Module>> {
        if forms.iter().any(|form| !form.is_zero() && position(form.lead()) == 0) {
            return Ok(None);
        }
        Ok(Some(self.encoding.decode(cx, forms)?.without_first(1)))
    }
}

impl Computation for Cofactors<'_> {
    fn fingerprint(&self) -> Digest {
        let hash = Fingerprint::new("cofactors").ring(&self.encoding.ring).field(&self.ring.field);
        hash.polynomials(&self.input).polynomials(&self.targets).finish()
    }

    fn input(&self) -> &[Polynomial] {
        &self.input
    }

    fn targets(&self) -> &[Polynomial] {
        &self.targets
    }

    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        fitting!(builder.f4(cx, &self.encoding.ring, Mode { marker: Some(0), ..Mode::default() })?);
        builder.normal_forms(cx, &self.encoding.ring)
    }

    /// The identities, in exact arithmetic at every level.
    fn check(&self, cx: Context, _: Course, candidate: &[Polynomial]) -> Result<bool> {
        let Some(rows) = self.shown_by(cx, candidate)? else { return Ok(false) };
        self.generators.combines(cx, self.ring, &rows, &self.members)
    }
}

/// For each member, one cofactor for each generator. The identities are checked exactly.
pub fn cofactors(
    cx: Context,
    ring: &Ring,
    generators: &[Polynomial],
    members: &[Polynomial],
) -> Result<Vec<Vec<Polynomial>>> {
    let problem = Cofactors::new(cx, ring, generators, members)?;
    let forms = compute(cx, &problem.encoding.ring, &problem)?;
    let holds = !ring.field.is_finite() || problem.check(cx, forms.course, &forms.polynomials)?;
    match problem.shown_by(cx, &forms.polynomials)? {
        Some(rows) if holds => Ok(rows.entries(ring).collect()),
        _ => Err(Error::new(ErrorKind::Internal, "the cofactors failed their check")),
    }
}
