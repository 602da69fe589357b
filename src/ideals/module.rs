//! Submodules of free modules.

use std::io::Write;

use escalier_algebra::modules;
use escalier_base::Context;
use escalier_format::{Content, Request, Row, Table};

use crate::fields::{AnyField, Kind, Plain};
use crate::{
    Certainty, Error, Format, Grading, Ideal, Input, ModuleOrder, Options, Polynomial, Result, Ring, Verified,
};

/// The module that some vectors of polynomials generate.
///
/// ```
/// use escalier::{Grading, Ideal, Options};
///
/// let ideal: Ideal = "x, y".parse()?;
/// let relations = ideal.module().syzygies(&Grading::standard(), &Options::new())?.value;
/// assert_eq!(relations.to_string(), "[y,-x]");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Module<F = Plain> {
    ring: Ring<F>,
    inner: modules::Module,
    /// What was established about the generators.
    certainty: Certainty,
}

impl<F: Kind> Ideal<F> {
    /// The generators as vectors with one entry.
    pub fn module(&self) -> Module<F> {
        Module {
            ring: self.ring.clone(),
            inner: modules::Module::of_entries(1, &self.input),
            certainty: self.certainty,
        }
    }
}

/// Some entries as vectors.
fn vectors(rank: usize, entries: &[escalier_rings::Polynomial]) -> Result<modules::Module> {
    if rank == 0 || !entries.len().is_multiple_of(rank) {
        return Err(Error::input(format!(
            "{} entries do not make vectors of the length {rank}",
            entries.len()
        )));
    }
    Ok(modules::Module::of_entries(rank, entries))
}

impl<F: Kind> Module<F> {
    /// The module of vectors with `rank` entries each, which are listed one vector after the other.
    pub fn new(ring: &Ring<F>, rank: usize, entries: &[Polynomial<F>]) -> Result<Self> {
        let inner = vectors(rank, &ring.unwrap_all(entries)?)?;
        Ok(Self { ring: ring.clone(), inner, certainty: Certainty::Proof })
    }

    fn read_as(bytes: &[u8], request: Request, options: &Options) -> Result<Self> {
        let request = Request { takes_vectors: true, ..request };
        let system = options.run(|cx| escalier_format::read_system(cx, bytes, &request))?;
        if !system.nonzero.is_empty() {
            return Err(Error::input("a vector has no `!=`, and no variable in a denominator"));
        }
        let inner = vectors(system.rank, &system.polynomials)?;
        Ok(Self { ring: Ring::of(system.names, system.ring), inner, certainty: Certainty::Proof })
    }

    /// The entries of vectors such as `[x, y^2]` in the ring of this module.
    pub fn parse(&self, text: &str, options: &Options) -> Result<Vec<Polynomial<F>>> {
        let found = Self::read_as(text.as_bytes(), self.ring.request(), options)?;
        if found.rank() != self.rank() {
            return Err(Error::input(format!(
                "the length of a vector must be {}, not {}",
                self.rank(),
                found.rank()
            )));
        }
        Ok(self.ring.wrap_all(found.inner.entries(self.ring.inner()).flatten().collect()))
    }

    /// The ring of the entries.
    pub fn ring(&self) -> &Ring<F> {
        &self.ring
    }

    /// The length of each vector.
    pub fn rank(&self) -> usize {
        self.inner.rank
    }

    /// The number of generators.
    pub fn len(&self) -> usize {
        self.inner.vectors.len()
    }

    /// Whether there is no generator.
    pub fn is_empty(&self) -> bool {
        self.inner.vectors.is_empty()
    }

    /// The generators.
    pub fn vectors(&self) -> Vec<Vec<Polynomial<F>>> {
        self.inner.entries(self.ring.inner()).map(|vector| self.ring.wrap_all(vector)).collect()
    }

    fn with(&self, inner: modules::Module, certainty: Certainty) -> Self {
        Self { ring: self.ring.clone(), inner, certainty }
    }

    fn derived(
        &self,
        options: &Options,
        work: impl FnOnce(Context) -> Result<(modules::Module, Certainty)> + Send,
    ) -> Result<Verified<Self>> {
        let found = options.verified(|cx| work(cx).map(|(inner, own)| (inner, own.min(self.certainty))))?;
        let certainty = found.certainty;
        Ok(found.map(|inner| self.with(inner, certainty)))
    }

    /// The reduced Gröbner basis, by increasing leading term. Monomials are compared in the order of the ring.
    pub fn groebner(&self, order: ModuleOrder, options: &Options) -> Result<Verified<Self>> {
        self.derived(options, |cx| modules::basis(cx, self.ring.inner(), &self.inner, order))
    }

    /// The normal forms of vectors, whose entries are listed one vector after the other.
    pub fn reduce(
        &self,
        entries: &[Polynomial<F>],
        order: ModuleOrder,
        options: &Options,
    ) -> Result<Verified<Self>> {
        let targets = vectors(self.rank(), &self.ring.unwrap_all(entries)?)?;
        self.derived(options, |cx| {
            modules::reduce(cx, self.ring.inner(), &self.inner, &targets.vectors, order)
        })
    }

    /// Whether the module contains all vectors, whose entries are listed one vector after the other.
    pub fn contains(&self, entries: &[Polynomial<F>], options: &Options) -> Result<Verified<bool>> {
        let forms = self.reduce(entries, ModuleOrder::TermFirst, options)?;
        Ok(forms.map(|forms| forms.inner.vectors.iter().all(Vec::is_empty)))
    }

    /// Generators of the relations among the vectors as listed, each checked against them. They are minimal if some
    /// degrees of the positions make the vectors homogeneous.
    pub fn syzygies(&self, grading: &Grading, options: &Options) -> Result<Verified<Self>> {
        let weights = grading.of(&self.ring)?;
        self.derived(options, |cx| modules::syzygies(cx, self.ring.inner(), &self.inner, &weights))
    }

    /// Minimal generators of a homogeneous module, by increasing degree. They need not be among those given.
    pub fn minimal_generators(&self, grading: &Grading, options: &Options) -> Result<Verified<Self>> {
        let weights = grading.of(&self.ring)?;
        self.derived(options, |cx| modules::minimal_generators(cx, self.ring.inner(), &self.inner, &weights))
    }

    /// Minimal generators of a homogeneous module, then their minimal syzygies, and so on, at most `length` times.
    /// These are the columns of the maps of a minimal free resolution.
    pub fn resolution(
        &self,
        grading: &Grading,
        length: Option<usize>,
        options: &Options,
    ) -> Result<Verified<Vec<Self>>> {
        let (weights, length) = (grading.of(&self.ring)?, length.unwrap_or(usize::MAX));
        let found = options.verified(|cx| {
            let (maps, certainty) =
                modules::resolution(cx, self.ring.inner(), &self.inner, &weights, length)?;
            Ok((maps, certainty.min(self.certainty)))
        })?;
        let certainty = found.certainty;
        Ok(found.map(|maps| maps.into_iter().map(|(map, _)| self.with(map, certainty)).collect()))
    }
}

/// One vector on each line.
impl<F: Kind> std::fmt::Display for Module<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (index, vector) in self.inner.entries(self.ring.inner()).enumerate() {
            f.write_str(if index == 0 { "[" } else { ",\n[" })?;
            for (position, entry) in self.ring.wrap_all(vector).iter().enumerate() {
                write!(f, "{}{entry}", if position == 0 { "" } else { "," })?;
            }
            f.write_str("]")?;
        }
        Ok(())
    }
}

impl Module {
    /// Reads a list such as `[x, y], [y, z]`, a module of Singular, or the columns of a matrix of Macaulay2.
    pub fn read(bytes: &[u8], input: &Input, options: &Options) -> Result<Self> {
        let module = Self::read_as(bytes, input.0.clone(), options)?;
        escalier_format::require_plain(&module.ring.inner().field).map(|()| module)
    }
}

impl Module<AnyField> {
    /// Like [`Module::read`], over any field.
    pub fn read_any(bytes: &[u8], input: &Input, options: &Options) -> Result<Self> {
        Self::read_as(bytes, input.0.clone(), options)
    }
}

impl<F: Kind> Ring<F> {
    /// Writes modules in the format of another system, as `vectors1`, `vectors2` and so on. For Singular each is a
    /// module, for Macaulay2 a matrix whose columns are the vectors, and otherwise a list of lists.
    pub fn write_modules(
        &self,
        modules: &[Module<F>],
        format: Format,
        out: &mut (dyn Write + Send),
        options: &Options,
    ) -> Result<()> {
        let table = |(module, number): (&Module<F>, usize)| Table {
            name: format!("vectors{number}"),
            rows: module.inner.vectors.iter().map(|_| Row::Polynomials(module.rank())).collect(),
        };
        let tables: Vec<_> = modules.iter().zip(1..).map(table).collect();
        let entries: Vec<_> = modules.iter().flat_map(Module::vectors).flatten().collect();
        self.write_as(&entries, None, Content::Modules(&tables), format, out, options)
    }
}
