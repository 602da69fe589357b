//! Writing members of an ideal in terms of its generators.
//!
//! Generator `f_i` becomes `f_i e + e_i` with new variables, where `e` outweighs everything. Every
//! polynomial that F4 derives is then `g e + sum of h_i e_i` with `g = sum of h_i f_i`. Those with
//! `g = 0` are dropped. The normal form of `-g e` shows the `h_i`.

use dashu_int::UBig;
use escalier_base::{AtPrime, Context, Digest, Error, ErrorKind, Fingerprint, Result, fitting};
use escalier_crt::lcm;
use escalier_engine::f4::Mode;
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Hashing, Order, Polynomial, Ring, Sparse, Sum};

use crate::images::{Builder, Computation, Course, compute};

/// The places of the new variables: `e` comes before the old ones, and the `e_i` after them.
#[derive(Clone, Copy)]
struct Tags {
    old: usize,
    generators: usize,
}

impl Tags {
    fn variables(self) -> usize {
        self.of_generator(self.generators)
    }

    fn order(self) -> Order {
        Order::Block(vec![(Order::Lex, 1), (Order::Grevlex, self.old), (Order::Lex, self.generators)])
    }

    fn of_generator(self, index: usize) -> usize {
        self.old + 1 + index
    }

    /// An old monomial times `e`.
    fn marked(self, monomial: &[Power]) -> Monomial {
        let shift = |power: &Power| Power { variable: power.variable + 1, ..*power };
        monomial::power(0, 1).into_iter().chain(monomial.iter().map(shift)).collect()
    }

    /// The old monomial, if this is one times the tag of generator `index`.
    fn in_cofactor(self, monomial: &[Power], index: usize) -> Option<Monomial> {
        let (tag, rest) = monomial.split_last()?;
        let unshift = |power: &Power| Power { variable: power.variable - 1, ..*power };
        (tag.variable as usize == self.of_generator(index)).then(|| rest.iter().map(unshift).collect())
    }
}

/// Generators and members in the ring with the new variables.
struct Tagged<'a> {
    ring: &'a Ring,
    generators: &'a [Polynomial],
    members: &'a [Polynomial],
    tags: Tags,
    /// The ring of `e`, the old variables and the `e_i`.
    tagged: Ring,
    /// Each `f_i e + e_i`.
    input: Vec<Polynomial>,
    /// Each `-g e`.
    targets: Vec<Polynomial>,
}

impl<'a> Tagged<'a> {
    fn new(
        cx: Context,
        ring: &'a Ring,
        generators: &'a [Polynomial],
        members: &'a [Polynomial],
    ) -> Result<Self> {
        let (k, tags) = (ring.scalars(cx), Tags { old: ring.variables, generators: generators.len() });
        let tagged = ring.with_variables(tags.variables(), tags.order())?;
        let marked = |f: &Polynomial| f.sparse().with_monomials(|m| tags.marked(m));
        let mut input = Vec::new();
        for (index, f) in generators.iter().enumerate().filter(|(_, f)| !f.is_zero()) {
            input.push(tagged.store(&marked(f).plus(k, &Sparse::variable(k, tags.of_generator(index))))?);
        }
        let targets = members.iter().map(|g| tagged.store(&marked(g).negated(k))).collect::<Result<_>>()?;
        Ok(Self { ring, generators, members, tags, tagged, input, targets })
    }

    /// The cofactors that the normal form of a target shows.
    fn split(&self, form: &Polynomial) -> Result<Vec<Polynomial>> {
        (0..self.generators.len())
            .map(|index| form.map(self.ring, |m| self.tags.in_cofactor(m, index)))
            .collect()
    }

    /// Whether the sum of the products is `member`. Over Q the denominators are cleared first, to save gcds.
    fn combines(&self, cx: Context, cofactors: &[Polynomial], member: &Polynomial) -> Result<bool> {
        let (k, pairs) = (self.ring.scalars(cx), cofactors.iter().zip(self.generators));
        let denominators: Vec<_> = pairs.clone().map(|(h, f)| h.denominator() * f.denominator()).collect();
        let common =
            denominators.iter().fold(member.denominator().clone(), |common, next| lcm(&common, next));
        let scale = |denominator: &UBig| k.whole(&(&common / denominator).into());
        let mut sum = Sum::default();
        for ((h, f), denominator) in pairs.zip(&denominators) {
            sum.add(
                k,
                h.integral().sparse().times(k, &f.integral().sparse())?.scaled(k, &scale(denominator)),
            );
        }
        let holds = sum.into_sparse() == member.integral().sparse().scaled(k, &scale(member.denominator()));
        cx.check().map(|()| holds)
    }
}

impl Computation for Tagged<'_> {
    fn fingerprint(&self) -> Digest {
        let hash = Fingerprint::new("cofactors").ring(self.ring).field(&self.ring.field);
        hash.polynomials(self.generators).polynomials(self.members).finish()
    }

    fn input(&self) -> &[Polynomial] {
        &self.input
    }

    fn targets(&self) -> &[Polynomial] {
        &self.targets
    }

    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        fitting!(builder.f4(cx, &self.tagged, Mode { marker: Some(0), ..Mode::default() })?);
        builder.normal_forms(cx, &self.tagged)
    }

    /// The identities, in exact arithmetic at every level.
    fn check(&self, cx: Context, _: Course, candidate: &[Polynomial]) -> Result<bool> {
        let holds = cx.workers().map(candidate.iter().zip(self.members), |(form, member)| {
            self.combines(cx.unmetered(), &self.split(form)?, member)
        })?;
        Ok(!holds.into_iter().collect::<Result<Vec<bool>>>()?.contains(&false))
    }
}

/// For each member, one cofactor for each generator. The identities are checked exactly.
pub fn cofactors(
    cx: Context,
    ring: &Ring,
    generators: &[Polynomial],
    members: &[Polynomial],
) -> Result<Vec<Vec<Polynomial>>> {
    let tagged = Tagged::new(cx, ring, generators, members)?;
    let forms = compute(cx, &tagged.tagged, &tagged)?;
    if ring.field.is_finite() && !tagged.check(cx, forms.course, &forms.polynomials)? {
        return Err(Error::new(ErrorKind::Internal, "the cofactors failed their check"));
    }
    forms.polynomials.iter().map(|form| tagged.split(form)).collect()
}
