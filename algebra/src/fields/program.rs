//! A computation over one finite field, recorded so that other coefficients can follow it in any finite field.
//!
//! A program is a chain of stages. Each takes the digits of all coefficients of a list of polynomials, one after
//! the other, and gives those of the next list.

use escalier_base::{AtPrime, Context, Result, Route, fitting};
use escalier_engine::f4::{self, Mode, Reduction, Role, Trace};
use escalier_matrix::{FiniteField, SparseRow};
use escalier_rings::polynomial::decreasing;
use escalier_rings::{Packing, Polynomial, Space, Support};

use super::shape::Shape;

/// A polynomial whose coefficients are positions in the list of all coefficients.
pub(super) type Indexed = Polynomial<Vec<u32>>;

/// Polynomials over a finite field.
#[derive(Clone)]
pub(super) struct Image {
    pub supports: Vec<Support>,
    /// The digits of all coefficients.
    pub digits: Vec<u64>,
}

/// What stands before each remainder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Head {
    Nothing,
    /// A leading coefficient of 1.
    One,
}

enum Stage {
    /// Takes the coefficients at these positions.
    Gather(Vec<u32>),
    /// Appends those of the polynomials that are to be reduced.
    Append,
    F4(Trace),
    Shape(Box<Shape>),
    /// Reduces the last polynomials by the first, which leaves terms in these columns.
    Reduce {
        reduction: Box<Reduction>,
        columns: Vec<Vec<u32>>,
        head: Head,
    },
}

pub(super) struct Program {
    stages: Vec<Stage>,
    /// The way that it takes.
    pub route: Route,
    /// Whether its last run of F4 gave a polynomial below the degree of its step.
    pub degree_fell: bool,
    /// Whether that run stopped at its highest degree with something left.
    pub truncated: bool,
}

fn gathered(field: FiniteField, digits: &[u64], positions: &[u32]) -> Vec<u64> {
    let width = field.spacing().digits;
    positions.iter().flat_map(|&position| &digits[position as usize * width..][..width]).copied().collect()
}

/// The digits of remainders in the given columns, from the top, unless one has a term elsewhere.
fn remainder_digits(
    field: FiniteField,
    rows: &[SparseRow],
    columns: &[Vec<u32>],
    head: Head,
) -> Option<Vec<u64>> {
    let width = field.spacing().digits;
    let mut digits = Vec::new();
    for (row, columns) in rows.iter().zip(columns) {
        if head == Head::One {
            digits.extend_from_slice(field.one());
        }
        let mut entries = row.columns.iter().enumerate().rev().peekable();
        for column in columns.iter().rev() {
            match entries.next_if(|(_, own)| *own == column) {
                Some((place, _)) => row.values.append_to(place * width..(place + 1) * width, &mut digits),
                None => digits.resize(digits.len() + width, 0),
            }
        }
        if entries.next().is_some() {
            return None;
        }
    }
    Some(digits)
}

impl Program {
    /// The digits of the result, for those of the input and of the polynomials that are to be reduced.
    pub fn replay(
        &self,
        cx: Context,
        packing: &Packing,
        mut digits: Vec<u64>,
        targets: &[u64],
    ) -> Result<AtPrime<Vec<u64>>> {
        let field = packing.field();
        for stage in &self.stages {
            digits = match stage {
                Stage::Gather(positions) => gathered(field, &digits, positions),
                Stage::Append => [&digits, targets].concat(),
                Stage::F4(trace) => fitting!(trace.replay(cx, field, &digits)?),
                Stage::Shape(shape) => fitting!(shape.apply(cx, packing, &digits)?),
                Stage::Reduce { reduction, columns, head } => {
                    let rows = fitting!(reduction.remainders(cx, field, &digits)?);
                    fitting!(remainder_digits(field, &rows, columns, *head))
                }
            };
        }
        Ok(AtPrime::Fits(digits))
    }
}

/// What a computation over a finite field is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The field is the one that was asked for.
    Answer,
    /// Its result is an image, and its program is wanted.
    Learning,
    /// Its result is an image that serves a check.
    Checking,
}

/// A computation under way, with its program so far.
pub(super) struct Builder<'a> {
    pub packing: &'a Packing<'a>,
    purpose: Purpose,
    pub program: Program,
    pub image: Image,
}

/// Polynomials, none of them zero, by increasing lead.
pub(super) fn by_lead(space: &Space, list: &[Indexed]) -> Result<Vec<Indexed>> {
    let order = decreasing(space, list.iter().map(Polynomial::lead))?;
    Ok(order.iter().rev().map(|&index| list[index as usize].clone()).collect())
}

impl<'a> Builder<'a> {
    pub fn new(packing: &'a Packing<'a>, purpose: Purpose, image: Image) -> Self {
        let program =
            Program { stages: Vec::new(), route: Route::Direct, degree_fell: false, truncated: false };
        Self { packing, purpose, program, image }
    }

    /// The current polynomials.
    pub fn indexed(&self) -> Vec<Indexed> {
        let mut positions = 0..;
        let indexed = |support: &Support| Indexed {
            support: support.clone(),
            coefficients: positions.by_ref().take(support.len()).collect(),
        };
        self.image.supports.iter().map(indexed).collect()
    }

    /// Goes on with polynomials that are made of the current ones.
    pub fn gather(&mut self, list: Vec<Indexed>) {
        let positions: Vec<u32> = list.iter().flat_map(|f| &f.coefficients).copied().collect();
        let digits = gathered(self.packing.field(), &self.image.digits, &positions);
        self.image = Image { supports: list.into_iter().map(|f| f.support).collect(), digits };
        self.program.stages.push(Stage::Gather(positions));
    }

    /// Goes on with what `change` makes of each polynomial.
    pub fn each(&mut self, change: impl Fn(&Indexed) -> Result<Indexed>) -> Result<()> {
        self.gather(self.indexed().iter().map(change).collect::<Result<_>>()?);
        Ok(())
    }

    /// Goes on with the reduced basis.
    pub fn f4(&mut self, cx: Context, space: &Space, mode: Mode) -> Result<AtPrime<()>> {
        let supports: Vec<&Support> = self.image.supports.iter().collect();
        let input = f4::Input { supports: &supports, residues: &self.image.digits };
        let role = if self.purpose == Purpose::Answer { Role::Answer } else { Role::Image };
        let mode = Mode { learn: self.purpose == Purpose::Learning, ..mode };
        let outcome = fitting!(f4::run_over(cx, space, self.packing.field(), role, input, mode)?);
        self.program.stages.extend(outcome.trace.map(Stage::F4));
        self.program.degree_fell = outcome.degree_fell;
        self.program.truncated = outcome.truncated;
        self.image = Image { supports: Vec::new(), digits: Vec::new() };
        for g in outcome.basis {
            g.coefficients.append_to(0..g.coefficients.len(), &mut self.image.digits);
            self.image.supports.push(g.support);
        }
        Ok(AtPrime::Fits(()))
    }

    /// Keeps the results of the run of F4 that has just ended that stand at some increasing positions.
    pub fn retain(&mut self, kept: &[usize]) {
        let all = self.indexed();
        self.gather(kept.iter().map(|&index| all[index].clone()).collect());
        // The trace drops them itself, and with them the steps that only they need.
        self.program.stages.pop();
        if let Some(Stage::F4(trace)) = self.program.stages.last_mut() {
            trace.retain(kept);
        }
    }

    /// Goes on with the result of a change of order, if the last variable generates the quotient.
    pub fn shape(&mut self, cx: Context, shape: Shape) -> Result<AtPrime<()>> {
        let digits = fitting!(shape.apply(cx, self.packing, &self.image.digits)?);
        self.image = Image { supports: shape.supports.clone(), digits };
        self.program.stages.push(Stage::Shape(Box::new(shape)));
        let width = self.packing.field().spacing().digits;
        let digits = &self.image.digits;
        let is_zero =
            |position: u32| digits[position as usize * width..][..width].iter().all(|&digit| digit == 0);
        let mut list = self.indexed();
        for f in &mut list {
            let terms =
                f.support.terms.iter().zip(&f.coefficients).filter(|(_, position)| !is_zero(**position));
            (f.support.terms, f.coefficients) = terms.map(|(&term, &position)| (term, position)).unzip();
        }
        self.gather(list);
        Ok(AtPrime::Fits(()))
    }

    /// Reduces all polynomials after the first `count` by those.
    fn reduce(&mut self, cx: Context, space: &Space, count: usize, head: Head) -> Result<AtPrime<()>> {
        let field = self.packing.field();
        let supports = self.image.supports.iter().collect::<Vec<_>>();
        let reduction = Box::new(Reduction::new(cx, space, &supports[..count], &supports[count..])?);
        let rows = fitting!(reduction.remainders(cx, field, &self.image.digits)?);
        let columns: Vec<Vec<u32>> = rows.iter().map(|row| row.columns.clone()).collect();
        let support = |(index, row): (usize, &SparseRow)| match head {
            Head::Nothing => reduction.support(row),
            Head::One => Support::new(supports[index].iter().take(1).chain(reduction.support(row).iter())),
        };
        let digits = fitting!(remainder_digits(field, &rows, &columns, head));
        self.image = Image { supports: rows.iter().enumerate().map(support).collect(), digits };
        self.program.stages.push(Stage::Reduce { reduction, columns, head });
        Ok(AtPrime::Fits(()))
    }

    /// Goes on with the reduced basis, from a monic one with minimal leads.
    pub fn interreduce(&mut self, cx: Context, space: &Space) -> Result<AtPrime<()>> {
        let basis = by_lead(space, &self.indexed())?;
        let tail = |g: &Indexed| Indexed {
            support: Support { monomials: g.support.monomials.clone(), terms: g.support.terms[1..].to_vec() },
            coefficients: g.coefficients[1..].to_vec(),
        };
        self.gather(basis.iter().cloned().chain(basis.iter().map(tail)).collect());
        self.reduce(cx, space, basis.len(), Head::One)
    }

    /// Goes on with the normal forms of `targets` by the current polynomials.
    pub fn normal_forms(&mut self, cx: Context, space: &Space, targets: Image) -> Result<AtPrime<()>> {
        let count = self.image.supports.len();
        self.image.supports.extend(targets.supports);
        self.image.digits.extend(targets.digits);
        self.program.stages.push(Stage::Append);
        self.reduce(cx, space, count, Head::Nothing)
    }
}
