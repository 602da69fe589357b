//! The reduced Gröbner basis by F4 in the ring's own order, over GF(p) and over Q.

use escalier_matrix::{Arithmetic, Field};

use crate::f4::{self, Mode, Outcome, Trace};
use crate::job::Job;
use crate::lift::{self, Image, Learnt, Problem};
use crate::monomial::{Divisors, Query};
use crate::polynomial::residues;
use crate::verify::Claim;
use crate::{
    AtPrime, Certainty, Context, Error, ErrorKind, Fingerprint, Polynomial, Result, Space, Support, Verify,
    Weights,
};

/// A reduced Gröbner basis.
#[derive(Clone, Debug)]
pub struct Basis {
    /// Monic, by increasing lead.
    pub polynomials: Vec<Polynomial>,
    /// What was established.
    pub certainty: Certainty,
}

impl Basis {
    /// Whether the ideal is the whole ring.
    pub fn is_unit(&self) -> bool {
        self.polynomials.first().is_some_and(Polynomial::is_unit)
    }
}

/// What a run over GF(p), or a check over Q at the level of `cx` without a proof, establishes.
pub fn certainty_of(cx: Context, field: Option<Field>) -> Certainty {
    match (field, cx.verify) {
        (Some(_), Verify::Proof) => Certainty::Proof,
        (Some(_), _) => Certainty::Randomized,
        (None, Verify::Modular) => Certainty::Modular,
        (None, _) => Certainty::Exact,
    }
}

/// The supports of some polynomials.
pub fn supports<'a>(polynomials: impl IntoIterator<Item = &'a Polynomial>) -> Vec<&'a Support> {
    polynomials.into_iter().map(|polynomial| &polynomial.support).collect()
}

/// F4 on some generators, at any prime.
pub struct Generators<'a> {
    space: &'a Space,
    input: &'a [Polynomial],
    /// Those of the input that are not zero.
    polynomials: Vec<&'a Polynomial>,
    mode: Mode<'a>,
}

/// What [`Generators`] learns.
pub struct Recording {
    /// The trace.
    pub trace: Trace,
    /// Whether some step gave a polynomial below its own degree.
    pub degree_fell: bool,
    /// Whether the run stopped at its highest degree with something left.
    pub truncated: bool,
}

/// The result of a run that may have stopped at a degree.
pub struct Truncated {
    /// The reduced basis, unless the run stopped.
    pub basis: Basis,
    /// Whether it did.
    pub truncated: bool,
}

impl<'a> Generators<'a> {
    /// The generators that are not zero.
    pub fn new(space: &'a Space, polynomials: &'a [Polynomial], mode: Mode<'a>) -> Self {
        Self {
            space,
            input: polynomials,
            polynomials: polynomials.iter().filter(|polynomial| !polynomial.is_zero()).collect(),
            mode,
        }
    }

    /// A run modulo one prime.
    pub fn run(&self, cx: Context, arithmetic: Arithmetic, learn: bool) -> Result<AtPrime<Outcome>> {
        let supports = &supports(self.polynomials.iter().copied());
        let residues = &residues(self.polynomials.iter().copied(), arithmetic.field);
        f4::run(cx, self.space, arithmetic, f4::Input { supports, residues }, Mode { learn, ..self.mode })
    }

    /// Whether all terms of each generator have one degree, in the weights of the run.
    pub fn homogeneous(&self) -> bool {
        self.polynomials.iter().all(|f| self.mode.weights.is_homogeneous(f))
    }

    /// Whether no two leads share a variable, so that the generators are a basis already.
    pub fn coprime(&self) -> bool {
        let mut seen = ahash::AHashSet::new();
        self.polynomials.iter().flat_map(|f| f.lead()).all(|power| seen.insert(power.variable))
    }

    /// Whether the run shows that the ideal over Q has at least as many leads as at its prime.
    pub fn bounds_ideal(&self, recording: &Recording) -> bool {
        self.coprime()
            || (!recording.degree_fell && (self.mode.weights.grade(&self.space.order) || self.homogeneous()))
    }
}

impl Problem for Generators<'_> {
    type Plan = Recording;
    type Checked = Truncated;

    fn fingerprint(&self) -> u128 {
        let label = self.mode.most_degree.map_or("basis".to_owned(), |most| format!("basis up to {most}"));
        Fingerprint::new(&label).space(self.space).polynomials(self.polynomials.iter().copied()).finish()
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Learnt<Recording>>> {
        let AtPrime::Fits(Outcome { basis, degree_fell, truncated, trace: Some(trace) }) =
            self.run(cx, arithmetic, true)?
        else {
            return Ok(AtPrime::Unlucky);
        };
        let image = residues(&basis, arithmetic.field);
        Ok(AtPrime::Fits(Learnt {
            plan: Recording { trace, degree_fell, truncated },
            supports: basis.into_iter().map(|g| g.support).collect(),
            image,
        }))
    }

    fn replay(
        &self,
        cx: Context,
        plan: &Recording,
        _: &[Support],
        arithmetic: Arithmetic,
    ) -> Result<AtPrime<Image>> {
        plan.trace.replay(cx, arithmetic, &residues(self.polynomials.iter().copied(), arithmetic.field))
    }

    /// Buchberger's criterion, the reduction of the input, and for a proof the other inclusion.
    fn check(&self, cx: Context, plan: Recording, candidate: Vec<Polynomial>) -> Result<Option<Truncated>> {
        let Self { space, input, .. } = *self;
        if let Some(most) = self.mode.most_degree.filter(|_| plan.truncated) {
            let targets: Vec<Polynomial> = input.iter().filter(|f| f.degree() <= most).cloned().collect();
            let claim = Claim { space, basis: &candidate, targets: &targets, pairs: true };
            let holds = claim.refute_below(cx, most + 1)?.is_none();
            let basis = Basis { polynomials: candidate, certainty: certainty_of(cx, None) };
            return Ok(holds.then_some(Truncated { basis, truncated: true }));
        }
        let free_proof = cx.verify >= Verify::Exact && self.bounds_ideal(&plan);
        drop(plan);
        if (Claim { space, basis: &candidate, targets: input, pairs: true }).refute(cx)?.is_some() {
            return Ok(None);
        }
        let certainty = match cx.verify {
            _ if free_proof => Certainty::Proof,
            Verify::Proof if leads_belong(cx, space, input, &candidate)? => Certainty::Proof,
            Verify::Proof => return Ok(None),
            _ => certainty_of(cx, None),
        };
        Ok(Some(Truncated { basis: Basis { polynomials: candidate, certainty }, truncated: false }))
    }

    fn export(&self, plan: &Recording) -> Option<Vec<u8>> {
        Job::export(&self.polynomials, &plan.trace)
    }
}

/// Whether each lead of `basis` is a lead of the ideal of `input`, by a proven basis of the
/// homogenised input.
fn leads_belong(cx: Context, space: &Space, input: &[Polynomial], basis: &[Polynomial]) -> Result<bool> {
    let larger = space.homogenized();
    let input = input.iter().map(|f| f.homogenize(&larger, Weights::STANDARD)).collect::<Result<Vec<_>>>()?;
    let proven = groebner(cx, &larger, &input, Mode::default())?.polynomials;
    let affine =
        |h: &Polynomial| h.lead().partition_point(|power| (power.variable as usize) < space.variables);
    let (index, mut query) = (Divisors::new(proven.iter().map(|h| &h.lead()[..affine(h)])), Query::default());
    Ok(basis.iter().all(|g| index.first(&mut query, g.lead()).is_some()))
}

/// The result of a run on `input`, verified to the level of `cx`.
pub fn truncated(cx: Context, space: &Space, input: &[Polynomial], mode: Mode) -> Result<Truncated> {
    let generators = Generators::new(space, input, mode);
    let Some(field) = space.field else { return lift::lift(cx, &generators) };
    let unfit = || Error::new(ErrorKind::Internal, "a leading coefficient vanished in its own field");
    let outcome = generators.run(cx, cx.arithmetic(field.p()), false)?.fitting().ok_or_else(unfit)?;
    let basis = Basis { polynomials: outcome.basis, certainty: certainty_of(cx, space.field) };
    Ok(Truncated { basis, truncated: outcome.truncated })
}

/// The reduced basis of `input`, verified to the level of `cx`. The mode has no highest degree.
pub fn groebner(cx: Context, space: &Space, input: &[Polynomial], mode: Mode) -> Result<Basis> {
    Ok(truncated(cx, space, input, mode)?.basis)
}
