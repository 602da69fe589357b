//! Ideals: reading them, their bases, and questions about membership.

use escalier_algebra::{ideals, modules, routes};
use escalier_base::{Context, Fingerprint, Shard};
use escalier_format::{Elimination, FieldChoice, Request, System};
use escalier_rings::Hashing;

use super::basis::Inclusion;
use crate::fields::{AnyField, Kind, Plain};
use crate::running::options::MOST_SHARDS;
use crate::{
    Basis, Certainty, Error, Fault, Grading, Options, Order, Polynomial, Result, Ring, Statistics, Verified,
};

/// What is known about a file beforehand. It wins over what the file's header says.
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct Input(pub(crate) Request);

impl Input {
    /// Nothing is known: without a header, the variables come in natural order over Q, in grevlex.
    pub fn new() -> Self {
        Self::default()
    }

    /// The variables, largest first.
    pub fn variables(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.variables = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// 0 or a prime. Parameters or a modulus that the file states are kept.
    pub fn characteristic(mut self, characteristic: u64) -> Self {
        self.0.field = Some(FieldChoice::Characteristic(characteristic));
        self
    }

    /// The field, as a [`Field`](crate::fields::Field) is written. Its names stop being variables
    /// of the file.
    pub fn field(mut self, text: impl Into<String>) -> Self {
        self.0.field = Some(FieldChoice::Text(text.into()));
        self
    }

    /// Names that become parameters of the field, and stop being variables of the file.
    pub fn parameters(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.parameters = names.into_iter().map(Into::into).collect();
        self
    }

    /// The monomial order.
    pub fn order(mut self, order: Order) -> Self {
        self.0.order = Some(order);
        self
    }

    /// Only the radical matters. A script may then take the radical of its ideal, and the ideal itself is read.
    pub fn up_to_radical(mut self) -> Self {
        self.0.up_to_radical = true;
        self
    }

    /// The polynomials of a plain list must be homogeneous, and the error for one that is not names its line.
    pub fn homogeneous(mut self, grading: &Grading) -> Self {
        self.0.homogeneous = grading.weights().ok();
        self
    }

    /// A list over Q may hold `>`, `>=`, `<` and `<=`. They become the [conditions](Ideal::conditions) of the ideal.
    pub fn inequalities(mut self) -> Self {
        self.0.takes_inequalities = true;
        self
    }
}

/// An ideal, given by a list of generators.
///
/// ```
/// use escalier::{Ideal, Options};
///
/// let ideal: Ideal = "x*z - y^2, x^3 - z^2".parse()?;
/// let f = ideal.ring().parse("y^6 - z^5")?;
/// assert!(ideal.contains(&f, &Options::new())?.value);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ideal<F = Plain> {
    pub(crate) ring: Ring<F>,
    pub(crate) input: Vec<escalier_rings::Polynomial>,
    inferred: bool,
    /// What was established about the generators.
    pub(crate) certainty: Certainty,
    saturation: Option<Saturation>,
    eliminated: Vec<String>,
    /// The inequalities that were read with the generators.
    pub(crate) inequalities: Vec<escalier_algebra::solve::Condition>,
}

/// What the generators of an ideal were found from.
#[derive(Clone, Debug)]
struct Saturation {
    equations: Vec<escalier_rings::Polynomial>,
    nonzero: Vec<escalier_rings::Polynomial>,
}

/// Reads a system like [`Ideal::read`] with the defaults.
impl std::str::FromStr for Ideal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text.as_bytes(), &Input::new(), &Options::new().threads(1))
    }
}

impl<F: Kind> Ideal<F> {
    /// The ideal of some polynomials of `ring`.
    pub fn new(ring: &Ring<F>, generators: impl IntoIterator<Item = Polynomial<F>>) -> Result<Self> {
        let input =
            generators.into_iter().map(|f| ring.require(&f.ring).map(|()| f.inner)).collect::<Result<_>>()?;
        Ok(Self::of(ring, input))
    }

    pub(crate) fn of(ring: &Ring<F>, input: Vec<escalier_rings::Polynomial>) -> Self {
        Self {
            ring: ring.clone(),
            input,
            inferred: false,
            certainty: Certainty::Proof,
            saturation: None,
            eliminated: Vec::new(),
            inequalities: Vec::new(),
        }
    }

    /// The ideal of polynomials that were computed, with their certainty.
    pub(crate) fn of_found(
        ring: &Ring<F>,
        found: Verified<Vec<escalier_rings::Polynomial>>,
    ) -> Verified<Self> {
        let certainty = found.certainty;
        found.map(|input| Self { certainty, ..Self::of(ring, input) })
    }

    /// The ideal of a system in its own ring, or what is left of it if a script eliminates variables.
    fn of_own_system(mut system: System, options: &Options) -> Result<Self> {
        let elimination = system.elimination.take();
        let whole = Self::of_system(&Ring::of(system.names.clone(), system.ring.clone()), system, options)?;
        let Some(Elimination { count, kept }) = elimination else { return Ok(whole) };
        let names = whole.ring.variables();
        let dropped: Vec<bool> = (0..names.len()).map(|position| position < count).collect();
        let basis = options.run(|cx| ideals::eliminate(cx, &dropped, &kept, &whole.input))?;
        Ok(Self {
            inferred: whole.inferred,
            certainty: basis.certainty.min(whole.certainty),
            eliminated: names[..count].to_vec(),
            ..Self::of(&Ring::of(names[count..].to_vec(), kept), basis.polynomials)
        })
    }

    /// The ideal of a system, saturated by what must not vanish.
    fn of_system(ring: &Ring<F>, system: System, options: &Options) -> Result<Self> {
        let System { polynomials, nonzero, inferred, inequalities, .. } = system;
        let ideal = Self { inferred, inequalities, ..Self::of(ring, polynomials) };
        if nonzero.is_empty() {
            return Ok(ideal);
        }
        let graded = ring.inner().ordered(Order::Grevlex);
        let basis = options.run(|cx| ideals::saturate_by_each(cx, &graded, &ideal.input, &nonzero))?;
        let saturation = Some(Saturation { equations: ideal.input, nonzero });
        Ok(Self {
            input: ring.inner().sorted(&basis.polynomials)?,
            certainty: basis.certainty,
            saturation,
            ..ideal
        })
    }

    /// The ideal of a file in `ring`, which is read as [`Ring::read`] does, but may hold `F != G` and denominators.
    pub fn read_in(ring: &Ring<F>, bytes: &[u8], options: &Options) -> Result<Self> {
        Self::of_system(ring, ring.read_system(bytes, options)?, options)
    }

    pub(crate) fn cast<G: Kind>(self) -> Ideal<G> {
        let Self { ring, input, inferred, certainty, saturation, eliminated, inequalities } = self;
        Ideal { ring: ring.cast(), input, inferred, certainty, saturation, eliminated, inequalities }
    }

    /// The ring.
    pub fn ring(&self) -> &Ring<F> {
        &self.ring
    }

    /// The polynomials as they were given, with their denominators cleared.
    pub fn equations(&self) -> Vec<Polynomial<F>> {
        self.ring.wrap_all(self.saturation.as_ref().map_or(&self.input, |source| &source.equations).clone())
    }

    /// What was assumed not to vanish: the denominators of the text, and `F - G` for each `F != G`.
    pub fn nonzero(&self) -> Vec<Polynomial<F>> {
        self.ring.wrap_all(self.saturation.as_ref().map(|source| source.nonzero.clone()).unwrap_or_default())
    }

    /// The generators, as they were given. If something was assumed [not to vanish](Ideal::nonzero), they are those
    /// of the saturation by it.
    pub fn generators(&self) -> Vec<Polynomial<F>> {
        self.ring.wrap_all(self.input.clone())
    }

    /// Whether the variables were found in the text, and put in natural order, for lack of a header.
    pub fn variables_inferred(&self) -> bool {
        self.inferred
    }

    /// The variables that the script it was read from eliminates. They are not in its ring.
    pub fn eliminated_variables(&self) -> &[String] {
        &self.eliminated
    }

    /// Runs `work` with the checkpoint of this ideal.
    pub(crate) fn run<T: Send>(
        &self,
        options: &Options,
        work: impl FnOnce(Context) -> Result<T> + Send,
    ) -> Result<(T, Statistics)> {
        let ring = self.ring.inner();
        options.run_as(
            Some(&|| {
                Fingerprint::new("ideal").ring(ring).field(&ring.field).polynomials(&self.input).finish()
            }),
            work,
        )
    }

    pub(crate) fn verified<T: Send>(
        &self,
        options: &Options,
        work: impl FnOnce(Context) -> Result<(T, Certainty)> + Send,
    ) -> Result<Verified<T>> {
        let found = Verified::new(self.run(options, work)?);
        Ok(Verified { certainty: found.certainty.min(self.certainty), ..found })
    }

    /// Whether the generators are known to give at least the ideal that they stand for. Those of a saturation do,
    /// but those of the isolated solutions need not.
    pub(crate) fn inclusion(&self) -> Inclusion {
        if self.certainty == Certainty::Proof || self.saturation.is_some() {
            Inclusion::Known
        } else {
            Inclusion::Unknown
        }
    }

    /// A basis in `ring` that `work` derives from this ideal. `inclusion` tells what `work` itself keeps.
    pub(crate) fn basis_in(
        &self,
        ring: &Ring<F>,
        inclusion: Inclusion,
        options: &Options,
        work: impl FnOnce(Context) -> Result<escalier_engine::Basis> + Send,
    ) -> Result<Basis<F>> {
        let found = self.run(options, |cx| Ok(work(cx)?.at_most(self.certainty)))?;
        Ok(Basis::new(ring, found).with_inclusion(inclusion.min(self.inclusion())))
    }

    pub(crate) fn basis(
        &self,
        inclusion: Inclusion,
        options: &Options,
        work: impl FnOnce(Context) -> Result<escalier_engine::Basis> + Send,
    ) -> Result<Basis<F>> {
        self.basis_in(&self.ring, inclusion, options, work)
    }

    /// The reduced Gröbner basis in the order of the ring.
    pub fn groebner(&self, options: &Options) -> Result<Basis<F>> {
        self.basis(Inclusion::Known, options, |cx| routes::basis(cx, self.ring.inner(), &self.input))
    }

    /// Whether `candidate`, reduced or not, is a Gröbner basis of this ideal; if not, the first
    /// fault. Unless the level is [`Verify::Modular`](crate::Verify::Modular), the answer is proven.
    pub fn check(&self, candidate: &[Polynomial<F>], options: &Options) -> Result<Verified<Option<Fault>>> {
        let candidate = self.ring.unwrap_all(candidate)?;
        self.verified(options, |cx| ideals::check(cx, self.ring.inner(), &self.input, &candidate))
    }

    fn contains_all(&self, cx: Context, members: &[escalier_rings::Polynomial]) -> Result<(bool, Certainty)> {
        routes::contains(cx, self.ring.inner(), &self.input, members)
    }

    /// The normal forms of `polynomials`. Unlike [`Basis::reduce`], this needs no reduced basis where
    /// the generators are a Gröbner basis as they stand.
    pub fn reduce(
        &self,
        polynomials: &[Polynomial<F>],
        options: &Options,
    ) -> Result<Verified<Vec<Polynomial<F>>>> {
        let targets = self.ring.unwrap_all(polynomials)?;
        let forms =
            self.verified(options, |cx| routes::reduce(cx, self.ring.inner(), &self.input, &targets))?;
        Ok(forms.map(|forms| self.ring.wrap_all(forms)))
    }

    /// Whether `f` lies in the ideal.
    pub fn contains(&self, f: &Polynomial<F>, options: &Options) -> Result<Verified<bool>> {
        let f = self.ring.unwrap(f)?;
        self.verified(options, |cx| self.contains_all(cx, std::slice::from_ref(f)))
    }

    /// Whether some power of `f` lies in the ideal, which is whether `f` vanishes on all solutions.
    pub fn radical_contains(&self, f: &Polynomial<F>, options: &Options) -> Result<Verified<bool>> {
        let f = self.ring.unwrap(f)?;
        self.verified(options, |cx| ideals::radical_contains(cx, self.ring.inner(), &self.input, f))
    }

    /// For each of `members`, one cofactor for each generator, such that the products sum to the
    /// member; `None` if one of them is not in the ideal. The sums are checked exactly. For the
    /// polynomials of a basis this is the change matrix.
    #[expect(clippy::type_complexity, reason = "an alias would hide the shape of the answer")]
    pub fn cofactors(
        &self,
        members: &[Polynomial<F>],
        options: &Options,
    ) -> Result<Verified<Option<Vec<Vec<Polynomial<F>>>>>> {
        let members = self.ring.unwrap_all(members)?;
        self.verified(options, |cx| match self.contains_all(cx, &members)? {
            (false, certainty) => Ok((None, certainty)),
            (true, _) => {
                let rows = modules::cofactors(cx, self.ring.inner(), &self.input, &members)?;
                Ok((Some(rows.into_iter().map(|row| self.ring.wrap_all(row)).collect()), Certainty::Proof))
            }
        })
    }

    /// Whether there is a solution over the algebraic closure.
    pub fn is_consistent(&self, options: &Options) -> Result<Verified<bool>> {
        let one = self.ring.inner().monomial(&[]);
        Ok(self.verified(options, |cx| self.contains_all(cx, &[one]))?.map(|has_one| !has_one))
    }

    /// Whether the two ideals of one ring are equal.
    pub fn equals(&self, other: &Ideal<F>, options: &Options) -> Result<Verified<bool>> {
        self.ring.require(&other.ring)?;
        self.verified(options, |cx| {
            let (is_equal, certainty) = ideals::equal(cx, self.ring.inner(), &self.input, &other.input)?;
            Ok((is_equal, certainty.min(other.certainty)))
        })
    }
}

impl Ideal {
    /// Reads a system as the command line does: with or without msolve's header, in any common
    /// notation and encoding, or as another system declares it, with its field and order. Text that
    /// could be read in two ways is an error, or else brings a [`Progress::Warning`](crate::Progress::Warning).
    ///
    /// With `F != G` or a variable in a denominator, the ideal is that of the cleared equations, saturated by all of
    /// these. The field must be Q or a prime field below 2^64; [`Ideal::read_any`] takes every field.
    pub fn read(bytes: &[u8], input: &Input, options: &Options) -> Result<Self> {
        let request = escalier_format::Request { only_plain: true, ..input.0.clone() };
        let system = options.run(|cx| escalier_format::read_system(cx, bytes, &request))?;
        escalier_format::require_plain(&system.ring.field)?;
        Self::of_own_system(system, options)
    }

    /// One of `shards` jobs that fill a checkpoint for [`Ideal::groebner`] over Q: saves the images
    /// at `primes` primes of its own, and returns how many of them are there. Jobs are numbered
    /// from 0 or from 1.
    pub fn fill_shard(&self, shard: usize, shards: usize, primes: usize, options: &Options) -> Result<usize> {
        let ring = self.ring.inner();
        if ring.field.is_finite() {
            return Err(Error::input(
                "shards divide the primes of a computation over Q, but this system is over a prime field",
            ));
        } else if shards == 0 || shard > shards || shards > MOST_SHARDS {
            return Err(Error::input(format!("there is no shard {shard} of {shards}")));
        }
        let shard = Shard::new(shard, shards);
        let (held, _) = self.run(options, |cx| routes::fill_shard(cx, ring, &self.input, shard, primes))?;
        Ok(held)
    }
}

impl Ideal<AnyField> {
    /// Like [`Ideal::read`], over any field.
    pub fn read_any(bytes: &[u8], input: &Input, options: &Options) -> Result<Self> {
        let system = options.run(|cx| escalier_format::read_system(cx, bytes, &input.0))?;
        Self::of_own_system(system, options)
    }

    /// The same ideal with the methods that need numbers, if its field is plain.
    pub fn into_plain(self) -> Result<Ideal> {
        escalier_format::require_plain(&self.ring.inner().field)?;
        Ok(self.cast())
    }
}
