//! Writing members of an ideal in terms of its generators.
//!
//! Generator `f_i` becomes `f_i e + e_i` with new variables, where `e` outweighs everything. Every
//! polynomial that F4 derives is then `g e + sum of h_i e_i` with `g = sum of h_i f_i`. Those with
//! `g = 0` are dropped. The normal form of `-g e` shows the `h_i`.

use dashu_ratio::RBig;
use escalier_engine::f4::{Mode, Reduction, Trace};
use escalier_engine::groebner::{Generators, supports};
use escalier_engine::monomial::{self, Monomial, Power};
use escalier_engine::polynomial::residues;
use escalier_engine::{Context, Error, ErrorKind, Expansion, Fingerprint, Order, Polynomial, Result, Space};
use escalier_matrix::Arithmetic;

use crate::division::remainders;
use crate::modular::staged;

/// For each member, one cofactor for each generator. The identities are checked exactly.
pub fn cofactors(
    cx: Context,
    space: &Space,
    generators: &[Polynomial],
    members: &[Polynomial],
) -> Result<Vec<Vec<Polynomial>>> {
    let (field, count, first_tag) = (space.field, generators.len(), space.variables + 1);
    let blocks = vec![(Order::Lex, 1), (Order::Grevlex, space.variables), (Order::Lex, count)];
    let tagged = Space::new(first_tag + count, field, Order::Block(blocks))?;
    let marked = |f: &Polynomial| {
        let shift = |power: Power| Power { variable: power.variable + 1, ..power };
        Expansion::of(field, f)
            .map(|m| monomial::power(0, 1).into_iter().chain(m.into_iter().map(shift)).collect())
    };
    let tag = |(index, f): (usize, &Polynomial)| {
        let mut sum = marked(f);
        sum.add(Expansion::variable(field, first_tag + index));
        sum.finish(&tagged)
    };
    let input: Vec<Polynomial> =
        generators.iter().enumerate().filter(|f| !f.1.is_zero()).map(tag).collect::<Result<_>>()?;
    let targets: Vec<Polynomial> =
        members.iter().map(|g| marked(g).scaled(&RBig::NEG_ONE).finish(&tagged)).collect::<Result<_>>()?;

    let run = Generators::new(&tagged, &input, Mode { marker: Some(0), ..Mode::default() });
    let forms = |cx: Context, reduction: &Reduction, arithmetic: Arithmetic, basis: Vec<u64>| {
        remainders(cx, reduction, arithmetic, &[basis, residues(&targets, arithmetic.field)].concat())
    };
    let first = |cx: Context, arithmetic: Arithmetic| {
        let Some(outcome) = run.run(cx, arithmetic, field.is_none())? else { return Ok(None) };
        let reduction = Reduction::new(cx, &tagged, &supports(&outcome.basis), &supports(&targets), false)?;
        Ok(forms(cx, &reduction, arithmetic, residues(&outcome.basis, arithmetic.field))?
            .map(|forms| ((outcome.trace, reduction), forms)))
    };
    let next = |cx: Context, (trace, reduction): &(Option<Trace>, Reduction), arithmetic: Arithmetic| {
        let basis = trace
            .as_ref()
            .map(|trace| trace.replay(cx, arithmetic, &residues(&input, arithmetic.field)))
            .transpose()?;
        basis.flatten().map_or(Ok(None), |basis| forms(cx, reduction, arithmetic, basis))
    };
    let split = |(form, target): (&Polynomial, &Polynomial)| {
        let form = form.clone().divided(target.denominator());
        let unshift = |power: &Power| Power { variable: power.variable - 1, ..*power };
        let part = |index: usize| {
            form.map(space, |m| {
                m.split_last()
                    .filter(|m| m.0.variable as usize == first_tag + index)
                    .map(|m| m.1.iter().map(unshift).collect::<Monomial>())
            })
        };
        (0..count).map(part).collect::<Result<Vec<_>>>()
    };
    let checked = |forms: &[Polynomial]| -> Result<Option<Vec<Vec<Polynomial>>>> {
        let rows: Vec<Vec<Polynomial>> = forms.iter().zip(&targets).map(split).collect::<Result<_>>()?;
        let holds = cx
            .workers()
            .map(rows.iter().zip(members), |(row, member)| combines(cx, space, row, generators, member))?;
        Ok(holds.into_iter().collect::<Result<Vec<bool>>>()?.into_iter().all(|holds| holds).then_some(rows))
    };
    let (fingerprint, mut rows) = (
        || Fingerprint::new("cofactors").space(space).polynomials(generators).polynomials(members).finish(),
        None,
    );
    let forms = staged(cx, field, fingerprint, first, next, |_, forms| {
        checked(forms).map(|found| (rows = found, rows.is_some()).1)
    })?;
    if field.is_some() {
        rows = checked(&forms)?;
    }
    rows.ok_or_else(|| Error::new(ErrorKind::Internal, "the cofactors failed their check"))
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
        .fold(member.denominator().clone(), |common, next| escalier_engine::polynomial::lcm(&common, next));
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
