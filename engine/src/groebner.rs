//! The reduced Gröbner basis by F4 in the ring's own order, over GF(p) and over Q.

use escalier_base::{AtPrime, Certainty, Context, Digest, Error, ErrorKind, Fingerprint, Result, Verify};
use escalier_matrix::{Arithmetic, Bundle, PrimeField, Residues};
use escalier_rings::polynomial::{residues, supports};
use escalier_rings::{Field, Hashing, Polynomial, Ring, Support};

use crate::f4::{self, Escorted, Extent, Mode, Outcome, ReplayJob, Replayed, Trace};
use crate::lift::{self, Image, Learnt, Problem};
use crate::verify::{Candidate, Claim, Kept, is_worth_keeping};

/// A reduced Gröbner basis.
#[derive(Clone, Debug)]
pub struct Basis {
    /// Monic, by increasing lead.
    pub polynomials: Vec<Polynomial>,
    /// What was established.
    pub certainty: Certainty,
}

impl Basis {
    /// The same basis, where it rests on a result of the given certainty.
    pub fn at_most(self, certainty: Certainty) -> Self {
        Self { certainty: self.certainty.min(certainty), ..self }
    }

    /// Whether the ideal is the whole ring.
    pub fn is_unit(&self) -> bool {
        self.polynomials.first().is_some_and(Polynomial::is_unit)
    }
}

/// What a run over a finite field, or a check over another at the level of `cx` without a proof, establishes.
pub fn certainty_of(cx: Context, field: &Field) -> Certainty {
    match (field.is_finite(), cx.verify) {
        (true, Verify::Proof) => Certainty::Proof,
        (true, _) => Certainty::Randomized,
        (false, Verify::Modular) => Certainty::Modular,
        (false, _) => Certainty::Exact,
    }
}

/// F4 on some generators, at any prime.
pub struct Generators<'a> {
    ring: &'a Ring,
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
    /// Where replays leave the polynomials on their way, if the check is likely to want them.
    kept: Option<Kept>,
    /// Primes that went along with the run, each with the basis there.
    escorted: Vec<(u64, Residues)>,
}

impl Recording {
    /// The recording of a run that went to its end, for replays alone.
    pub fn new(trace: Trace, degree_fell: bool) -> Self {
        Self { trace, degree_fell, truncated: false, kept: None, escorted: Vec::new() }
    }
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
    pub fn new(ring: &'a Ring, polynomials: &'a [Polynomial], mode: Mode<'a>) -> Self {
        Self {
            ring,
            input: polynomials,
            polynomials: polynomials.iter().filter(|polynomial| !polynomial.is_zero()).collect(),
            mode,
        }
    }

    /// A run modulo one prime.
    pub fn run(&self, cx: Context, arithmetic: Arithmetic, learn: bool) -> Result<AtPrime<Outcome>> {
        self.run_in(cx, arithmetic, Mode { learn, ..self.mode })
    }

    fn run_in(&self, cx: Context, arithmetic: Arithmetic, mode: Mode) -> Result<AtPrime<Outcome>> {
        let supports = &supports(self.polynomials.iter().copied());
        let residues = &residues(self.polynomials.iter().copied(), arithmetic.field);
        f4::run(cx, self.ring, arithmetic, f4::Input { supports, residues }, mode)
    }

    /// Primes for a run at that of `arithmetic`, from a stream that lifting does not draw from.
    fn escort(&self, cx: Context, arithmetic: Arithmetic) -> Escorted {
        let hash =
            Fingerprint::new("escort").hash(self.fingerprint()).words([arithmetic.field.p()].into_iter());
        let mut stream = cx.primes(hash.finish());
        let primes: Vec<u64> = (0..Bundle::WIDTH).map(|_| stream.draw_of(Bundle::BITS)).collect();
        let residues =
            primes.iter().map(|&p| residues(self.polynomials.iter().copied(), PrimeField::new(p))).collect();
        Escorted { primes, residues }
    }

    /// Whether all terms of each generator have one degree, in the weights of the run.
    pub fn homogeneous(&self) -> bool {
        self.polynomials.iter().all(|f| f.is_homogeneous(self.mode.weights))
    }

    /// Whether no two leads share a variable, so that the generators are a basis already.
    pub fn coprime(&self) -> bool {
        escalier_rings::monomial::are_coprime(self.polynomials.iter().map(|f| f.lead()))
    }

    /// Whether the run shows that the ideal over Q has at least as many leads as at its prime.
    pub fn bounds_ideal(&self, recording: &Recording) -> bool {
        self.coprime() || self.keeps_degrees(recording)
    }

    /// Whether the lead of each polynomial of the run had the degree of its step, and the highest of its terms.
    fn keeps_degrees(&self, recording: &Recording) -> bool {
        !recording.degree_fell && (self.mode.weights.grade(&self.ring.order) || self.homogeneous())
    }
}

impl Problem for Generators<'_> {
    type Plan = Recording;
    type Checked = Truncated;

    fn fingerprint(&self) -> Digest {
        let label = self.mode.most_degree.map_or("basis".to_owned(), |most| format!("basis up to {most}"));
        Fingerprint::new(&label).ring(self.ring).polynomials(self.polynomials.iter().copied()).finish()
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Learnt<Recording>>> {
        let escort = (cx.verify == Verify::Modular).then(|| self.escort(cx, arithmetic));
        let mode = Mode { learn: true, signs_trace: true, escort: escort.as_ref(), ..self.mode };
        let AtPrime::Fits(Outcome { basis, degree_fell, truncated, trace: Some(trace), escorted }) =
            self.run_in(cx, arithmetic, mode)?
        else {
            return Ok(AtPrime::Unlucky);
        };
        let image = residues(&basis, arithmetic.field);
        let leads: Vec<_> = basis.iter().map(Polynomial::lead).collect();
        let keeps = !truncated
            && !trace.intermediates().is_empty()
            && is_worth_keeping(cx, self.ring, &self.polynomials, &trace, &leads)?;
        Ok(AtPrime::Fits(Learnt {
            plan: Recording {
                trace,
                degree_fell,
                truncated,
                kept: keeps.then(Kept::default),
                escorted: escort.into_iter().flat_map(|escort| escort.primes).zip(escorted).collect(),
            },
            supports: basis.into_iter().map(|g| g.support).collect(),
            image,
        }))
    }

    fn replay(
        &self,
        cx: Context,
        plan: &Recording,
        supports: &[Support],
        arithmetic: Arithmetic,
    ) -> Result<AtPrime<Image>> {
        Ok(self.replay_each(cx, plan, supports, &[arithmetic.field.p()])?.pop().unwrap_or(AtPrime::Unlucky))
    }

    fn width(&self, cx: Context, plan: &Recording) -> usize {
        plan.trace.width(cx)
    }

    fn replay_each(
        &self,
        cx: Context,
        plan: &Recording,
        _: &[Support],
        primes: &[u64],
    ) -> Result<Vec<AtPrime<Image>>> {
        let input = |field| residues(self.polynomials.iter().copied(), field);
        let extent = if plan.kept.is_some() { Extent::Intermediates } else { Extent::Result };
        let image = |(replayed, &prime): (AtPrime<Replayed>, &u64)| {
            replayed.map(|Replayed { result, intermediates }| {
                if let Some(kept) = &plan.kept {
                    kept.keep(prime, intermediates);
                }
                result.to_vec()
            })
        };
        Ok(plan.trace.replay_each(cx, primes, input, extent)?.into_iter().zip(primes).map(image).collect())
    }

    fn check(&self, cx: Context, plan: Recording, candidate: Vec<Polynomial>) -> Result<Option<Truncated>> {
        let Self { ring, input, .. } = *self;
        if let Some(most) = self.mode.most_degree.filter(|_| plan.truncated) {
            let targets: Vec<Polynomial> = input.iter().filter(|f| f.degree() <= most).cloned().collect();
            let claim = Claim { ring, basis: &candidate, targets: &targets, pairs: true };
            let holds = claim.refute_below(cx, most + 1)?.is_none();
            let basis = Basis { polynomials: candidate, certainty: certainty_of(cx, &ring.field) };
            return Ok(holds.then_some(Truncated { basis, truncated: true }));
        }
        let claim = Claim { ring, basis: &candidate, targets: input, pairs: true };
        let grading = Some(self.mode.weights).filter(|_| self.keeps_degrees(&plan));
        let has_leads = self.bounds_ideal(&plan);
        let (trace, kept) = (plan.trace, plan.kept.unwrap_or_default());
        let escorted = plan.escorted;
        let certainty =
            Candidate { claim, input: &self.polynomials, trace, kept, escorted, grading, has_leads }
                .certify(cx)?;
        let basis = certainty.map(|certainty| Basis { polynomials: candidate, certainty });
        Ok(basis.map(|basis| Truncated { basis, truncated: false }))
    }

    fn export(&self, plan: &Recording, _: &[Support], _: u64) -> Option<Vec<u8>> {
        ReplayJob::of_result(&self.polynomials, &plan.trace)
    }
}

/// The result of a run on `input`, verified to the level of `cx`.
pub fn truncated(cx: Context, ring: &Ring, input: &[Polynomial], mode: Mode) -> Result<Truncated> {
    let generators = Generators::new(ring, input, mode);
    let Some(field) = ring.field.as_word() else { return lift::lift(cx, &generators) };
    let unfit = || Error::new(ErrorKind::Internal, "a leading coefficient vanished in its own field");
    let outcome = generators.run(cx, cx.arithmetic(field.p()), false)?.fitting().ok_or_else(unfit)?;
    let basis = Basis { polynomials: outcome.basis, certainty: certainty_of(cx, &ring.field) };
    Ok(Truncated { basis, truncated: outcome.truncated })
}

/// The reduced basis of `input`, verified to the level of `cx`. The mode has no highest degree.
pub fn groebner(cx: Context, ring: &Ring, input: &[Polynomial], mode: Mode) -> Result<Basis> {
    Ok(truncated(cx, ring, input, mode)?.basis)
}
