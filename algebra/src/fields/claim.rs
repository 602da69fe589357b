//! Whether polynomials reduce to zero, over any field. `docs/verification.md` has the arguments.

use escalier_engine::f4::{Reduction, Row, critical_pairs};
use escalier_engine::groebner::supports;
use escalier_engine::{Context, Fingerprint, Phase, Result, Verify, monomial, verify};
use escalier_factor::{Arith, Element, General, Packing, Ring, Scalars, Sparse};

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

    fn reduction(&self, cx: Context) -> Result<Reduction> {
        let new = if self.pairs { Reduction::with_pairs } else { Reduction::new };
        new(cx, &self.ring.space, &supports(self.basis), &supports(self.targets))
    }

    fn over_numbers(&self, cx: Context) -> Result<Option<Row>> {
        let flat = Flattened::new(cx, self.ring)?;
        let basis = &flat.with_modulus(self.basis)?;
        let targets = &flat.polynomials(self.targets)?;
        verify::Claim { space: &flat.space, basis, targets, pairs: self.pairs }.refute(cx)
    }

    fn at_fresh_places(&self, cx: Context) -> Result<Option<Row>> {
        let field = &self.ring.field;
        let reduction = self.reduction(cx)?;
        let hash = field.fingerprint(Fingerprint::new("claim"), self.basis.iter().chain(self.targets));
        let mut places = Places::new(cx, field, hash.finish());
        let quotients = Quotients::new(field, self.coefficients());
        let mut passed = 0;
        while passed < FRESH_PLACES {
            let place = places.draw(cx)?;
            let Some(values) = quotients.at(cx, &place) else { continue };
            let packing = Packing::new(Scalars::new(cx, &place.field));
            if let Some(row) = reduction.first_remainder(cx, packing.ground(), &packing.pack(&values))? {
                return Ok(Some(row));
            }
            passed += 1;
        }
        Ok(None)
    }

    fn by_division(&self, cx: Context) -> Result<Option<Row>> {
        let Self { ring, basis, targets, .. } = *self;
        let k = ring.scalars(cx);
        let pairs = if self.pairs { critical_pairs(cx, &ring.space, &supports(basis))? } else { Vec::new() };
        let rows: Vec<Row> = pairs
            .into_iter()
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
        let field = &self.ring.field;
        cx.timed(Phase::Verification, |cx| {
            if field.is_finite() {
                let packing = Packing::new(self.ring.scalars(cx));
                self.reduction(cx)?.first_remainder(cx, packing.ground(), &packing.pack(self.coefficients()))
            } else if !field.has_parameters() {
                self.over_numbers(cx)
            } else if cx.verify == Verify::Modular {
                self.at_fresh_places(cx)
            } else {
                self.by_division(cx)
            }
        })
    }

    pub fn holds(&self, cx: Context) -> Result<bool> {
        Ok(self.refute(cx)?.is_none())
    }
}
