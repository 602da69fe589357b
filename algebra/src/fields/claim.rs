//! Whether polynomials reduce to zero, over any field. `docs/verification.md` has the arguments.

use escalier_base::{Context, Fingerprint, Phase, Result, Verify};
use escalier_engine::f4::{Reduction, Row, critical_pairs};
use escalier_engine::groebner::supports;
use escalier_engine::verify;
use escalier_rings::{Arith, Element, General, Packing, Ring, Scalars, Sparse, monomial};

use super::division::divide;
use super::generator::Flattened;
use super::parameters::FRESH_PLACES;
use super::places::{Places, Quotients};

/// The claim that some polynomials reduce to zero by others.
#[derive(Clone, Copy)]
pub(crate) struct Claim<'a> {
    pub ring: &'a Ring,
    /// The divisors, all monic.
    pub basis: &'a [General],
    pub targets: &'a [General],
    /// Whether the divisors are also claimed to be a Gröbner basis.
    pub pairs: bool,
}

impl Claim<'_> {
    fn coefficients(&self) -> impl Iterator<Item = &Element> {
        self.basis.iter().chain(self.targets).flat_map(|f| &f.coefficients)
    }

    fn reduction(&self, cx: Context, bound: u64) -> Result<Reduction> {
        Reduction::with_pairs_below(
            cx,
            &self.ring.space,
            &supports(self.basis),
            &supports(self.targets),
            bound,
        )
    }

    fn over_numbers(&self, cx: Context, bound: u64) -> Result<Option<Row>> {
        let flat = Flattened::new(cx, self.ring)?;
        let basis = &flat.with_modulus(self.basis)?;
        let targets = &flat.polynomials(self.targets)?;
        verify::Claim { space: &flat.space, basis, targets, pairs: self.pairs }.refute_below(cx, bound)
    }

    fn at_fresh_places(&self, cx: Context, bound: u64) -> Result<Option<Row>> {
        let field = &self.ring.field;
        let reduction = self.reduction(cx, bound)?;
        let hash = field.fingerprint(Fingerprint::new("claim"), self.basis.iter().chain(self.targets));
        let mut places = Places::new(cx, field, hash.finish());
        let quotients = Quotients::new(field, self.coefficients());
        let mut passed = 0;
        while passed < FRESH_PLACES {
            let place = places.draw(cx)?;
            let Some(values) = quotients.at(cx, &place) else { continue };
            let packing = Packing::new(Scalars::new(cx, &place.field));
            if let Some(row) = reduction.first_remainder(cx, packing.field(), &packing.pack(&values))? {
                return Ok(Some(row));
            }
            passed += 1;
        }
        Ok(None)
    }

    fn by_division(&self, cx: Context, bound: u64) -> Result<Option<Row>> {
        let Self { ring, basis, targets, .. } = *self;
        let k = ring.scalars(cx);
        let pairs = if self.pairs { critical_pairs(cx, &ring.space, &supports(basis))? } else { Vec::new() };
        let rows: Vec<Row> = pairs
            .into_iter()
            .filter(|&(a, b)| monomial::degree(&monomial::lcm(basis[a].lead(), basis[b].lead())) < bound)
            .map(|(a, b)| Row::Pair(a, b))
            .chain((0..targets.len()).map(Row::Target))
            .collect();
        let multiple = |own: usize, other: usize| {
            let multiplier = Sparse::term(monomial::colon(basis[other].lead(), basis[own].lead()), k.one());
            Sparse::of_general(&basis[own]).times(k, &multiplier)
        };
        let vanishes = |row: &Row| -> Result<bool> {
            let dividend = match *row {
                Row::Pair(a, b) => multiple(a, b)?.minus(k, &multiple(b, a)?),
                Row::Target(index) => Sparse::of_general(&targets[index]),
            };
            let (_, remainder) = divide(cx.serial().unmetered(), ring, &dividend, basis)?;
            Ok(remainder.is_zero())
        };
        for (row, vanishes) in rows.iter().zip(cx.workers().map(rows.iter(), vanishes)?) {
            if !vanishes? {
                return Ok(Some(*row));
            }
        }
        Ok(None)
    }

    /// A row that refutes the claim, which is certain. So is the absence of one, unless the level of `cx` is
    /// modular and the field infinite.
    pub fn refute(&self, cx: Context) -> Result<Option<Row>> {
        self.refute_below(cx, u64::MAX)
    }

    /// Like [`Claim::refute`], without the pairs of degree `bound` or more.
    pub fn refute_below(&self, cx: Context, bound: u64) -> Result<Option<Row>> {
        let bound = if self.pairs { bound } else { 0 };
        let field = &self.ring.field;
        cx.timed(Phase::Verification, |cx| {
            if field.is_finite() {
                let packing = Packing::new(self.ring.scalars(cx));
                self.reduction(cx, bound)?.first_remainder(
                    cx,
                    packing.field(),
                    &packing.pack(self.coefficients()),
                )
            } else if !field.has_parameters() {
                self.over_numbers(cx, bound)
            } else if cx.verify == Verify::Modular {
                self.at_fresh_places(cx, bound)
            } else {
                self.by_division(cx, bound)
            }
        })
    }

    pub fn holds(&self, cx: Context) -> Result<bool> {
        Ok(self.refute(cx)?.is_none())
    }
}
