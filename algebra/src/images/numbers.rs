//! Results over a number field. The roots of the modulus give the coordinates modulo a prime, and those are
//! lifted as over Q, with the generator as a last variable.

use std::sync::Arc;

use escalier_base::{AtPrime, Context, Digest, Result, Run, Settings, fitting};
use escalier_crt::Sieve;
use escalier_engine::lift::{self, Problem};
use escalier_matrix::Arithmetic;
use escalier_rings::monomial::{self, Monomial};
use escalier_rings::{Element, Field, Packing, Polynomial, Ring, Scalars, Support, finite};

use super::places::Quotients;
use super::program::{Learnt, Purpose};
use super::roots::{Roots, modulus_in};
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
        let (arithmetic, finite) = (cx.arithmetic(prime), Field::modulo(prime.into()));
        let modulus = modulus_in(Scalars::new(cx, &finite), &field)
            .map(|all| all.iter().map(Element::word).collect::<Vec<_>>());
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
    /// The coordinates of each coefficient of the result at a prime, highest first.
    fn image(&self, cx: Context, learnt: &Learnt, arithmetic: Arithmetic) -> Result<AtPrime<Vec<u64>>> {
        let finite = Field::plain(Some(arithmetic.field));
        let k = Scalars::new(cx, &finite);
        let coordinates = fitting!(fitting!(self.quotients.evaluator(k))(&[]));
        fitting!(Roots::new(k, self.field)?).replay(
            cx,
            arithmetic,
            &Packing::new(k),
            &learnt.program,
            &coordinates,
        )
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
        let prime = Field::plain(Some(arithmetic.field));
        let (finite, values) = fitting!(self.quotients.at(Scalars::new(cx, &prime), self.field, &[])?);
        let packing = Packing::new(Scalars::new(cx, &finite));
        let plan =
            fitting!(self.computation.learn(cx, &packing, Purpose::Learning, packing.pack(&values))?);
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
