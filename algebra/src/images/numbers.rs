//! Results over a number field. Modulo a prime, each factor of the modulus gives a place. The images at all of them
//! give the coordinates by Chinese remaindering, and those are lifted as over Q, with the generator as a last variable.

use std::sync::Arc;

use escalier_base::{AtPrime, Context, Digest, Result, Run, Settings, fitting};
use escalier_crt::Sieve;
use escalier_engine::lift::{self, Problem};
use escalier_matrix::Arithmetic;
use escalier_rings::monomial::{self, Monomial};
use escalier_rings::{Element, Field, Packing, Polynomial, Ring, Scalars, Support, dense, finite};

use super::places::{Place, Quotients, factors_at, modulus_at};
use super::program::{Learnt, Purpose};
use super::{Computation, Computed};

/// Only primes at which the modulus has all its roots are used, if so many trials find two of them.
const TRIED_PRIMES: usize = 64;

struct Coordinates<'a> {
    field: &'a Field,
    variables: usize,
    computation: &'a dyn Computation,
    quotients: Quotients,
    sieve: Option<Sieve>,
}

/// Picks the primes at which the modulus has all its roots, unless they are rare.
fn splitting_sieve(cx: Context, field: &Field) -> Option<Sieve> {
    let field = field.clone();
    let run = Run::new(Settings { threads: Some(1), ..Settings::default() });
    let splits = move |prime: u64| {
        let cx = run.context();
        let arithmetic = run.context().arithmetic(prime);
        let modulus = modulus_at(cx, &field, arithmetic);
        modulus.is_some_and(|modulus| {
            finite::linear_part(cx, arithmetic, &modulus).is_ok_and(|part| part == modulus)
        })
    };
    let mut primes = cx.primes(Digest::default());
    let trials =
        std::iter::repeat_with(|| primes.draw()).take(TRIED_PRIMES).take_while(|_| cx.check().is_ok());
    trials.filter(|&prime| splits(prime)).nth(1)?;
    Some(Arc::new(splits))
}

impl Coordinates<'_> {
    /// The coordinates of each coefficient of the answer at a prime, highest first.
    fn image(&self, cx: Context, learnt: &Learnt, k: Arithmetic) -> Result<AtPrime<Vec<u64>>> {
        let field = self.field;
        let factors = fitting!(factors_at(cx, field, k)?);
        let modulus = fitting!(modulus_at(cx, field, k));
        let count = learnt.supports.iter().map(Support::len).sum();
        let mut planes = vec![vec![0; count]; field.degree()];
        for factor in &factors {
            let place = Place::at_root(cx, k, factor);
            let values = fitting!(self.quotients.at(cx, &place));
            let packing = Packing::new(Scalars::new(cx, &place.field));
            let values =
                packing.unpack(&fitting!(learnt.program.replay(cx, &packing, packing.pack(&values))?));
            // This is 1 at the place and 0 at the others. It is then multiplied by the generator in turn.
            let (cofactor, _) = dense::div_rem(k, &modulus, factor);
            let mut unit = dense::mul(
                k,
                &cofactor,
                &dense::inverse_mod(cx, k, &dense::rem(k, &cofactor, factor), factor)?,
            );
            for power in 0..factor.len() - 1 {
                let coordinate = |value: &Element| match value {
                    Element::Words(words) => words.get(power).copied().unwrap_or(0),
                    _ => value.word(),
                };
                let column: Vec<u64> = values.iter().map(coordinate).collect();
                planes
                    .iter_mut()
                    .zip(&unit)
                    .for_each(|(plane, &weight)| k.add_scaled(plane, weight, &column));
                unit = dense::rem(k, &dense::mul(k, &unit, &[0, 1]), &modulus);
            }
        }
        Ok(AtPrime::Fits(
            (0..count).flat_map(|index| planes.iter().rev().map(move |plane| plane[index])).collect(),
        ))
    }

    /// The polynomial whose coordinates `flat` holds, on the support that [`numbered`] gives.
    fn polynomial(&self, support: &Support, flat: &Polynomial) -> Polynomial {
        let field = self.field;
        let degree = field.degree();
        let mut coordinates = vec![vec![Element::Zero; degree]; support.len()];
        for (index, &term) in flat.support.terms.iter().enumerate() {
            let term = term as usize;
            coordinates[term / degree][degree - 1 - term % degree] = flat.coefficient(index);
        }
        Polynomial::new(
            field,
            support,
            coordinates.into_iter().map(|all| field.with_coordinates(all)).collect(),
        )
    }
}

/// Each monomial times each power of the generator, highest first, where that is variable `generator`.
fn numbered(support: &Support, generator: usize, degree: usize) -> Support {
    let times = |m: &[monomial::Power], e| {
        m.iter().copied().chain(monomial::power(generator, e)).collect::<Monomial>()
    };
    Support::new(support.iter().flat_map(|m| (0..degree as u32).rev().map(move |e| times(m, e))))
}

impl<'a> Problem for Coordinates<'a> {
    type Plan = Learnt<'a>;
    type Checked = Computed;

    fn fingerprint(&self) -> Digest {
        self.computation.fingerprint()
    }

    fn sieve(&self) -> Option<Sieve> {
        self.sieve.clone()
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<lift::Learnt<Learnt<'a>>>> {
        let place = Place::at_root(cx, arithmetic, &fitting!(factors_at(cx, self.field, arithmetic)?)[0]);
        let packing = Packing::new(Scalars::new(cx, &place.field));
        let digits = packing.pack(&fitting!(self.quotients.at(cx, &place)));
        let plan = fitting!(self.computation.learn(cx, &packing, Purpose::Learning, digits)?);
        let image = fitting!(self.image(cx, &plan, arithmetic)?);
        let supports =
            plan.supports.iter().map(|own| numbered(own, self.variables, self.field.degree())).collect();
        Ok(AtPrime::Fits(lift::Learnt { plan, supports, image }))
    }

    fn replay(
        &self,
        cx: Context,
        plan: &Learnt,
        _: &[Support],
        arithmetic: Arithmetic,
    ) -> Result<AtPrime<Vec<u64>>> {
        self.image(cx, plan, arithmetic)
    }

    fn check(&self, cx: Context, plan: Learnt, candidate: Vec<Polynomial>) -> Result<Option<Computed>> {
        let pairs = plan.supports.iter().zip(&candidate);
        let polynomials = cx.workers().map(pairs, |(support, flat)| self.polynomial(support, flat))?;
        let course = plan.program.course;
        Ok(self.computation.check(cx, course, &polynomials)?.then_some(Computed { polynomials, course }))
    }
}

/// The result, once it passes its check.
pub(super) fn compute(cx: Context, ring: &Ring, computation: &dyn Computation) -> Result<Computed> {
    let Ring { field, variables, .. } = ring;
    let (quotients, sieve) = (Quotients::new(field, computation.polynomials()), splitting_sieve(cx, field));
    lift::lift(cx, &Coordinates { field, variables: *variables, computation, quotients, sieve })
}
