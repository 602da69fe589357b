//! Writing members of an ideal in terms of its generators.
//!
//! Generator `f_i` becomes `f_i e + e_i` with new variables, where `e` outweighs everything. Every
//! polynomial that F4 derives is then `g e + sum of h_i e_i` with `g = sum of h_i f_i`. Those with
//! `g = 0` are dropped. The normal form of `-g e` shows the `h_i`.

use dashu_ratio::RBig;
use escalier_base::{AtPrime, Context, Digest, Error, ErrorKind, Fingerprint, Result, fitting};
use escalier_engine::f4::{Mode, Reduction, Trace};
use escalier_engine::groebner::{Generators, supports};
use escalier_matrix::Arithmetic;
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::polynomial::residues;
use escalier_rings::{Expansion, Hashing, Order, Polynomial, Space};

use crate::reduction::normal_form::remainders;
use crate::running::modular::{Images, Modular, Planned, compute_with_plan};

/// The places of the new variables: `e` comes before the old ones, and the `e_i` after them.
#[derive(Clone, Copy)]
pub(crate) struct Tags {
    old: usize,
    generators: usize,
}

impl Tags {
    pub fn new(old: usize, generators: usize) -> Self {
        Self { old, generators }
    }

    pub fn variables(self) -> usize {
        self.of_generator(self.generators)
    }

    pub fn order(self) -> Order {
        Order::Block(vec![(Order::Lex, 1), (Order::Grevlex, self.old), (Order::Lex, self.generators)])
    }

    pub fn of_generator(self, index: usize) -> usize {
        self.old + 1 + index
    }

    /// An old monomial times `e`.
    pub fn marked(self, monomial: &[Power]) -> Monomial {
        let shift = |power: &Power| Power { variable: power.variable + 1, ..*power };
        monomial::power(0, 1).into_iter().chain(monomial.iter().map(shift)).collect()
    }

    /// The old monomial, if this is one times the tag of generator `index`.
    pub fn in_cofactor(self, monomial: &[Power], index: usize) -> Option<Monomial> {
        let (tag, rest) = monomial.split_last()?;
        let unshift = |power: &Power| Power { variable: power.variable - 1, ..*power };
        (tag.variable as usize == self.of_generator(index)).then(|| rest.iter().map(unshift).collect())
    }
}

/// Generators and members in the ring with the new variables.
struct Tagged<'a> {
    space: &'a Space,
    generators: &'a [Polynomial],
    members: &'a [Polynomial],
    /// The ring of `e`, the old variables and the `e_i`.
    tagged: Space,
    /// Each `f_i e + e_i`.
    input: Vec<Polynomial>,
    /// Each `-g e`.
    targets: Vec<Polynomial>,
}

struct Plan {
    trace: Option<Trace>,
    reduction: Reduction,
}

impl<'a> Tagged<'a> {
    fn new(space: &'a Space, generators: &'a [Polynomial], members: &'a [Polynomial]) -> Result<Self> {
        let field = space.field;
        let tags = Tags::new(space.variables, generators.len());
        let tagged = Space::new(tags.variables(), field, tags.order())?;
        let marked = |f: &Polynomial| Expansion::of(field, f).map(|m| tags.marked(&m));
        let mut input = Vec::new();
        for (index, f) in generators.iter().enumerate().filter(|(_, f)| !f.is_zero()) {
            let mut sum = marked(f);
            sum.add(Expansion::variable(field, tags.of_generator(index)));
            input.push(sum.finish(&tagged)?);
        }
        let targets = members
            .iter()
            .map(|g| marked(g).scaled(&RBig::NEG_ONE).finish(&tagged))
            .collect::<Result<_>>()?;
        Ok(Self { space, generators, members, tagged, input, targets })
    }

    fn forms(&self, cx: Context, plan: &Plan, arithmetic: Arithmetic, basis: Vec<u64>) -> Images {
        remainders(
            cx,
            &plan.reduction,
            arithmetic,
            &[basis, residues(&self.targets, arithmetic.field)].concat(),
        )
    }

    /// The cofactors that the normal form of each target shows.
    fn split(&self, forms: &[Polynomial]) -> Result<Vec<Vec<Polynomial>>> {
        let tags = Tags::new(self.space.variables, self.generators.len());
        let part = |form: &Polynomial, index: usize| form.map(self.space, |m| tags.in_cofactor(m, index));
        let row = |(form, target): (&Polynomial, &Polynomial)| {
            let form = form.clone().divided(target.denominator());
            (0..self.generators.len()).map(|index| part(&form, index)).collect()
        };
        forms.iter().zip(&self.targets).map(row).collect()
    }
}

impl Modular for Tagged<'_> {
    type Plan = Plan;

    fn fingerprint(&self) -> Digest {
        Fingerprint::new("cofactors")
            .space(self.space)
            .polynomials(self.generators)
            .polynomials(self.members)
            .finish()
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Planned<Plan>>> {
        let run = Generators::new(&self.tagged, &self.input, Mode { marker: Some(0), ..Mode::default() });
        let outcome = fitting!(run.run(cx, arithmetic, self.space.field.is_none())?);
        let reduction =
            Reduction::new(cx, &self.tagged, &supports(&outcome.basis), &supports(&self.targets))?;
        let plan = Plan { trace: outcome.trace, reduction };
        let forms = self.forms(cx, &plan, arithmetic, residues(&outcome.basis, arithmetic.field))?;
        Ok(forms.map(|polynomials| Planned { plan, polynomials }))
    }

    fn replay(&self, cx: Context, plan: &Plan, arithmetic: Arithmetic) -> Images {
        let trace = fitting!(plan.trace.as_ref());
        let basis =
            fitting!(trace.replay(cx, arithmetic.into(), &residues(&self.input, arithmetic.field))?);
        self.forms(cx, plan, arithmetic, basis)
    }

    /// The identities, in exact arithmetic at every level.
    fn check(&self, cx: Context, _: &Plan, candidate: &[Polynomial]) -> Result<bool> {
        let rows = self.split(candidate)?;
        let holds = cx.workers().map(rows.iter().zip(self.members), |(row, member)| {
            combines(cx.unmetered(), self.space, row, self.generators, member)
        })?;
        Ok(!holds.into_iter().collect::<Result<Vec<bool>>>()?.contains(&false))
    }
}

/// For each member, one cofactor for each generator. The identities are checked exactly.
pub fn cofactors(
    cx: Context,
    space: &Space,
    generators: &[Polynomial],
    members: &[Polynomial],
) -> Result<Vec<Vec<Polynomial>>> {
    let tagged = Tagged::new(space, generators, members)?;
    let Planned { plan, polynomials: forms } = compute_with_plan(cx, space.field, &tagged)?;
    if space.field.is_some() && !tagged.check(cx, &plan, &forms)? {
        return Err(Error::new(ErrorKind::Internal, "the cofactors failed their check"));
    }
    tagged.split(&forms)
}

/// Whether the sum of the products is `member`. Denominators are cleared first, to save gcds.
fn combines(
    cx: Context,
    space: &Space,
    cofactors: &[Polynomial],
    generators: &[Polynomial],
    member: &Polynomial,
) -> Result<bool> {
    let denominators: Vec<_> =
        cofactors.iter().zip(generators).map(|(h, f)| h.denominator() * f.denominator()).collect();
    let common = denominators
        .iter()
        .fold(member.denominator().clone(), |common, next| escalier_crt::lcm(&common, next));
    let mut sum =
        Expansion::integral(space.field, member).scaled(&-RBig::from(&common / member.denominator()));
    for ((h, f), denominator) in cofactors.iter().zip(generators).zip(denominators) {
        sum.add(
            Expansion::integral(space.field, h)
                .times(cx, &Expansion::integral(space.field, f))?
                .scaled(&(&common / denominator).into()),
        );
    }
    Ok(sum.is_zero())
}
