//! From the source by F4 in the new order, guided by the Hilbert series, in any dimension.
//!
//! The homogenised source generates the homogenised ideal, whose series is thus known. F4 goes
//! degree by degree, skips the degrees that are complete and stops when the series agree. Setting the
//! new variable to 1 gives a basis, of which the wanted part is then reduced.

use escalier_base::{AtPrime, Context, Digest, Fingerprint, Result, Route, fitting};
use escalier_engine::Basis;
use escalier_engine::f4::{Mode, Reduction, Trace};
use escalier_engine::groebner::{Generators, supports};
use escalier_engine::hilbert::Numerator;
use escalier_matrix::{Arithmetic, SparseRow};
use escalier_rings::monomial::{Power, minimal};
use escalier_rings::polynomial::residues;
use escalier_rings::{Hashing, Order, Polynomial, Space, Support};

use super::task::{Source, Task, Way, lowered};
use crate::lists::{by_lead, leads};
use crate::running::modular::{Images, Modular, Planned, compute};

/// Applies always.
pub(super) struct Hilbert;

/// The way from homogeneous elements with minimal leads to the reduced affine basis.
struct Descent {
    leads: Vec<Support>,
    reduction: Reduction,
}

impl Descent {
    fn new(cx: Context, kept: &Space, elements: &[Polynomial]) -> Result<Self> {
        let leads: Vec<Support> = elements.iter().map(|g| Support::new([g.lead()])).collect();
        let reduction = Reduction::new(cx, kept, &supports(elements), &leads.iter().collect::<Vec<_>>())?;
        Ok(Self { leads, reduction })
    }

    /// Each lead less its normal form. The terms of a homogeneous polynomial keep their sequence
    /// without the last variable, so its residues serve as they are.
    fn apply(&self, cx: Context, kept: &Space, arithmetic: Arithmetic, mut values: Vec<u64>) -> Images {
        let field = arithmetic.field;
        values.extend(self.leads.iter().map(|_| field.neg(1)));
        let rows = fitting!(self.reduction.remainders(cx, arithmetic.into(), &values)?);
        let element = |(lead, row): (&Support, &SparseRow)| {
            let support = Support::new(lead.iter().chain(self.reduction.support(row).iter()));
            let values: Vec<u64> = std::iter::once(1).chain(row.values.iter().rev()).collect();
            Polynomial::modular(&support, field, &values)
        };
        by_lead(kept, self.leads.iter().zip(&rows).map(element).collect()).map(AtPrime::Fits)
    }
}

struct Change<'a> {
    source: &'a Source,
    kept: &'a Space,
    /// The ring of the source in the new order, and the same with the homogenising variable.
    affine: Space,
    projective: Space,
    input: Vec<Polynomial>,
    series: Numerator,
}

struct Plan {
    trace: Option<Trace>,
    descent: Descent,
}

impl<'a> Change<'a> {
    /// `order` is for all variables. It eliminates those that are not kept.
    fn new(cx: Context, source: &'a Source, order: Order, kept: &'a Space) -> Result<Self> {
        let affine = source.space.ordered(order);
        let projective = affine.homogenized();
        let basis = &source.basis.polynomials;
        let input =
            basis.iter().map(|g| g.homogenize(&projective, &source.weights)).collect::<Result<_>>()?;
        let series = Numerator::weighted(cx, &source.weights, &leads(basis))?;
        Ok(Self { source, kept, affine, projective, input, series })
    }

    fn basis(&self, cx: Context) -> Result<Basis> {
        Ok(Basis { polynomials: compute(cx, self.kept.field, self)?, certainty: self.source.basis.certainty })
    }

    fn affine_lead<'h>(&self, h: &'h Polynomial) -> &'h [Power] {
        &h.lead()[..h.lead().partition_point(|power| (power.variable as usize) < self.affine.variables)]
    }
}

impl Modular for Change<'_> {
    type Plan = Plan;

    fn fingerprint(&self) -> Digest {
        Fingerprint::new("order").space(self.kept).polynomials(&self.source.basis.polynomials).finish()
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Planned<Plan>>> {
        let dropped = self.affine.variables - self.kept.variables;
        let mode =
            Mode { series: Some(&self.series), weights: &self.source.weights, dropped, ..Mode::default() };
        let generators = Generators::new(&self.projective, &self.input, mode);
        let mut outcome = fitting!(generators.run(cx, arithmetic, self.kept.field.is_none())?);
        let wanted = minimal(&outcome.basis.iter().map(|h| self.affine_lead(h)).collect::<Vec<_>>());
        if let Some(trace) = &mut outcome.trace {
            trace.retain(&wanted);
        }
        let affine = wanted.iter().map(|&index| outcome.basis[index].dehomogenize(&self.affine));
        let elements = lowered(affine.collect::<Result<_>>()?, dropped, self.kept)?;
        let descent = Descent::new(cx, self.kept, &elements)?;
        let result = descent.apply(cx, self.kept, arithmetic, residues(&elements, arithmetic.field))?;
        Ok(result.map(|polynomials| Planned { plan: Plan { trace: outcome.trace, descent }, polynomials }))
    }

    fn replay(&self, cx: Context, plan: &Plan, arithmetic: Arithmetic) -> Images {
        let trace = fitting!(plan.trace.as_ref());
        let values =
            fitting!(trace.replay(cx, arithmetic.into(), &residues(&self.input, arithmetic.field))?);
        plan.descent.apply(cx, self.kept, arithmetic, values)
    }

    fn check(&self, cx: Context, _: &Plan, candidate: &[Polynomial]) -> Result<bool> {
        self.source.contains(cx, self.kept.variables, candidate)
    }
}

impl Way for Hilbert {
    fn route(&self) -> Route {
        Route::Hilbert
    }

    /// An elimination goes to the order of the weights first, where the basis is smallest, and only
    /// its result to the order that was asked for.
    fn run(&self, cx: Context, task: &Task) -> Result<Option<Basis>> {
        let source = task.source(cx)?;
        let dropped = task.dropped();
        if dropped == 0 {
            return Change::new(cx, source, task.space.order.clone(), task.kept)?.basis(cx).map(Some);
        }
        let weights = source.weights.after(dropped);
        let space = task.kept.ordered(weights.order(task.kept.variables));
        let blocks = vec![(source.weights.order(dropped), dropped), (space.order.clone(), space.variables)];
        let basis = Change::new(cx, source, Order::Block(blocks), &space)?.basis(cx)?;
        if space == *task.kept {
            return Ok(Some(basis));
        }
        let eliminated = Source { space, weights, basis };
        Change::new(cx, &eliminated, task.kept.order.clone(), task.kept)?.basis(cx).map(Some)
    }
}
