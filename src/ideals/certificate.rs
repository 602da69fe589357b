//! Certificates of membership, which need only polynomial arithmetic to be checked.

use escalier_algebra::certificate::{self, Derivation, Flaw, Step};
use escalier_format::certificate as json;

use crate::fields::{Kind, Plain};
use crate::{Error, Ideal, Options, Polynomial, Result, Ring, Verified};

/// A derivation of a power of a polynomial from the generators of an ideal.
///
/// The generators are numbered from 0, and the steps go on from there. Each step is a sum of multiples of earlier
/// polynomials, and the last is the power.
///
/// ```
/// use escalier::{Certificate, Ideal, Options};
///
/// let (ideal, options) = ("x*y - 1, z, x^2".parse::<Ideal>()?, Options::new());
/// let proof = ideal.certificate(&ideal.ring().parse("1")?, &options)?.value.unwrap();
/// assert_eq!(proof.core(), [0, 2]);
/// let read = Certificate::read(ideal.ring(), proof.to_json().as_bytes(), &options)?;
/// assert_eq!(ideal.check_certificate(&read, &options)?, None);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Certificate<F: Kind = Plain> {
    ring: Ring<F>,
    inner: Derivation,
}

impl<F: Kind> Certificate<F> {
    /// The polynomial that it is about.
    pub fn target(&self) -> Polynomial<F> {
        self.ring.wrap(self.inner.target.clone())
    }

    /// The power of the target that is derived.
    pub fn power(&self) -> u32 {
        self.inner.power
    }

    /// The numbers of the generators that it uses, increasing.
    pub fn core(&self) -> &[usize] {
        &self.inner.core
    }

    /// Each step: its polynomial, and the numbers of the earlier ones with their multipliers.
    #[expect(clippy::type_complexity, reason = "an alias would hide the shape of the answer")]
    pub fn steps(&self) -> Vec<(Polynomial<F>, Vec<(usize, Polynomial<F>)>)> {
        let part =
            |(index, times): &(usize, escalier_rings::Polynomial)| (*index, self.ring.wrap(times.clone()));
        self.inner
            .steps
            .iter()
            .map(|step| (self.ring.wrap(step.polynomial.clone()), step.from.iter().map(part).collect()))
            .collect()
    }

    /// The JSON that `member --certificate` prints.
    pub fn to_json(&self) -> String {
        let part =
            |(index, times): (usize, Polynomial<F>)| json::Multiple { index, times: times.to_string() };
        let step = |(sum, from): (Polynomial<F>, Vec<_>)| json::Step {
            polynomial: sum.to_string(),
            from: from.into_iter().map(part).collect(),
        };
        let (target, steps) = (Some(self.target().to_string()), self.steps().into_iter().map(step).collect());
        json::Certificate { target, power: self.power(), core: self.core().to_vec(), steps }.text()
    }

    /// Reads that JSON. Nothing is checked yet.
    pub fn read(ring: &Ring<F>, bytes: &[u8], options: &Options) -> Result<Self> {
        let json::Certificate { target, power, core, steps } = json::Certificate::read(bytes)?;
        let target =
            target.or_else(|| steps.last().filter(|_| power == 1).map(|last| last.polynomial.clone()));
        let target = target.ok_or_else(|| Error::input("the certificate has no `target`"))?;
        let inner = options.run(|cx| {
            let parse =
                |text: &str| escalier_format::read_polynomial(cx, text, ring.variables(), ring.inner());
            let step = |(place, step): (usize, &json::Step)| {
                let from =
                    step.from.iter().map(|part| Ok((part.index, parse(&part.times)?))).collect::<Result<_>>();
                let read = from.and_then(|from| Ok(Step { polynomial: parse(&step.polynomial)?, from }));
                read.map_err(|error| {
                    Error::new(error.kind(), format!("entry {} of `steps`: {error}", place + 1))
                })
            };
            Ok(Derivation {
                target: parse(&target)?,
                power,
                core,
                steps: steps.iter().enumerate().map(step).collect::<Result<_>>()?,
            })
        })?;
        Ok(Self { ring: ring.clone(), inner })
    }
}

impl<F: Kind> Ideal<F> {
    /// Fails unless the generators are the polynomials that were given, to which a certificate refers.
    fn require_given(&self) -> Result<()> {
        if self.nonzero().is_empty() && self.eliminated_variables().is_empty() {
            return Ok(());
        }
        Err(Error::input(
            "a certificate refers to the equations as they are listed, so write `z*F = 1` with a new variable z in place of `F != 0` or a denominator, and eliminate nothing",
        ))
    }

    fn derived(
        &self,
        f: &Polynomial<F>,
        in_radical: bool,
        options: &Options,
    ) -> Result<Verified<Option<Certificate<F>>>> {
        self.require_given()?;
        let f = self.ring.unwrap(f)?;
        let found = self.verified(options, |cx| {
            certificate::derivation(cx, self.ring.inner(), &self.input, f, in_radical)
        })?;
        Ok(found.map(|found| found.map(|inner| Certificate { ring: self.ring.clone(), inner })))
    }

    /// A certificate that `f` lies in the ideal, or `None` if it does not.
    pub fn certificate(
        &self,
        f: &Polynomial<F>,
        options: &Options,
    ) -> Result<Verified<Option<Certificate<F>>>> {
        self.derived(f, false, options)
    }

    /// A certificate that some power of `f` lies in the ideal, or `None` if none does.
    pub fn radical_certificate(
        &self,
        f: &Polynomial<F>,
        options: &Options,
    ) -> Result<Verified<Option<Certificate<F>>>> {
        self.derived(f, true, options)
    }

    /// The first flaw of a certificate for these generators, or `None` if it is a proof.
    pub fn check_certificate(&self, certificate: &Certificate<F>, options: &Options) -> Result<Option<Flaw>> {
        self.require_given()?;
        self.ring.require(&certificate.ring)?;
        options.run(|cx| certificate::check(cx, self.ring.inner(), &self.input, &certificate.inner))
    }
}
