//! One Macaulay matrix that reduces many polynomials by a basis, at any prime.

use std::sync::Arc;

use escalier_base::{Context, Digest, Error, ErrorKind, Fingerprint, Result};
use escalier_matrix::{Arithmetic, Eliminator, FiniteField, Matrix, Plan, SparseRow};
use escalier_rings::monomial::Monomials;
use escalier_rings::{Hashing, Ring, Support, Weights};

use super::forecast::elimination_work;
use super::pairs::{Pair, Pairs};
use super::store::{Loader, Store};
use super::symbolic::{Macaulay, Request, preprocess};

/// What a target of the matrix stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row {
    /// A multiple of the first basis element, whose lead a multiple of the second cancels.
    Pair(usize, usize),
    /// One of the polynomials to be reduced.
    Target(usize),
}

/// The pattern of a reduction.
pub struct Reduction {
    pub(crate) loader: Loader,
    pub(crate) matrix: Matrix,
    pub(crate) plan: Plan,
    /// The basis element of each pivot.
    pub(crate) pivot_elements: Vec<u32>,
    pub(crate) rows: Vec<Row>,
    /// The monomials that can occur in a remainder, increasing.
    pub remainder_monomials: Arc<Monomials>,
    /// For each free column, its place among them.
    places: Vec<u32>,
    /// With the residues, this decides the weights of random combinations.
    supports_hash: Digest,
}

/// The pairs of Buchberger's criterion among the first `count` elements, with degrees below `bound`.
fn pairs_below(cx: Context, ring: &Ring, store: &Store, count: usize, bound: u64) -> Result<Vec<Pair>> {
    let (mut pending, mut critical) = (Pairs::new(ring, Weights::STANDARD, false), Vec::new());
    pending.update(store, 0..count as u32, cx.workers())?;
    while let Some(degree) = pending.degree().filter(|&degree| degree < bound) {
        critical.extend(pending.select(store, degree, cx.workers())?);
    }
    Ok(critical)
}

/// The pairs of positions whose S-polynomials must reduce to zero in a Gröbner basis with these
/// supports, none of them empty.
pub fn critical_pairs(cx: Context, ring: &Ring, basis: &[&Support]) -> Result<Vec<(usize, usize)>> {
    cx.spend(basis.len() * basis.len())?;
    let leads: Vec<Support> = basis.iter().map(|support| Support::new([support.get(0)])).collect();
    let (store, _) = Store::load(ring, &leads.iter().collect::<Vec<_>>(), &[])?;
    let pairs = pairs_below(cx, ring, &store, basis.len(), u64::MAX)?;
    Ok(pairs.into_iter().map(|pair| (pair.older as usize, pair.newer as usize)).collect())
}

impl Reduction {
    /// Prepares to reduce `targets` by `basis`, in which no support is empty.
    pub fn new(cx: Context, ring: &Ring, basis: &[&Support], targets: &[&Support]) -> Result<Self> {
        Self::with_pairs_below(cx, ring, basis, targets, 0)
    }

    /// Like [`Reduction::new`], with the rows of Buchberger's criterion before the targets.
    pub fn with_pairs(cx: Context, ring: &Ring, basis: &[&Support], targets: &[&Support]) -> Result<Self> {
        Self::with_pairs_below(cx, ring, basis, targets, u64::MAX)
    }

    /// Like [`Reduction::with_pairs`], for the pairs whose degree is below `bound`.
    pub fn with_pairs_below(
        cx: Context,
        ring: &Ring,
        basis: &[&Support],
        targets: &[&Support],
        bound: u64,
    ) -> Result<Self> {
        let (mut store, loader) = Store::load(ring, basis, targets)?;
        let elements: Vec<u32> = (0..basis.len() as u32).collect();
        let critical =
            if bound > 0 { pairs_below(cx, ring, &store, basis.len(), bound)? } else { Vec::new() };
        let reducers = store.leads_of(store.by_preference(&elements));
        let tails: Vec<u32> = (basis.len() as u32..store.elements.len() as u32).collect();
        let request = Request { pairs: &critical, tails: &tails, ..Request::default() };
        let Macaulay { matrix, columns, pivot_elements, target_elements } =
            preprocess(cx, &mut store, &reducers, request, None)?;
        cx.spend(elimination_work(&matrix, matrix.targets.len()))?;
        let rows = matrix.targets.iter().zip(target_elements).map(|(row, element)| {
            match (element as usize).checked_sub(basis.len()) {
                Some(target) => Row::Target(target),
                None => Row::Pair(
                    element as usize,
                    pivot_elements[matrix.pivots.partition_point(|pivot| pivot.lead < row.lead)] as usize,
                ),
            }
        });
        let (rows, free, mut places) = (rows.collect(), matrix.free_columns(), vec![0; matrix.columns]);
        free.iter().zip(0..).for_each(|(&column, place)| places[column as usize] = place);
        let remainder_monomials =
            Arc::new(free.iter().map(|&column| store.layout.unpack(columns.get(column))).collect());
        let supports = basis.iter().chain(targets).copied();
        let supports_hash = supports.fold(Fingerprint::new("supports"), Fingerprint::support).finish();
        let plan = Plan::default();
        Ok(Self { loader, matrix, plan, pivot_elements, rows, remainder_monomials, places, supports_hash })
    }

    /// The columns of the terms of a polynomial, its lead excepted, in a row that is a multiple of it.
    /// The basis and then the targets are counted.
    pub(crate) fn tail_columns(
        &self,
        row: &escalier_matrix::Row,
        polynomial: usize,
    ) -> impl Iterator<Item = u32> {
        let (tail, offset) = (self.matrix.tail(row), row.offset);
        self.loader.placements()[polynomial]
            .positions
            .iter()
            .map(move |position| tail[(position - offset) as usize])
    }

    /// The remainders, whose columns count [`Reduction::remainder_monomials`], for the residues of
    /// the basis and then the targets. `None` if a lead vanishes.
    pub fn remainders(
        &self,
        cx: Context,
        field: FiniteField,
        values: &[u64],
    ) -> Result<Option<Vec<SparseRow>>> {
        let Some(panels) = self.loader.fill(field, values) else { return Ok(None) };
        let mut rows = field.eliminator(cx.workers()).normal_forms(&self.matrix, &self.plan, &panels)?;
        rows.iter_mut()
            .flat_map(|row| &mut row.columns)
            .for_each(|column| *column = self.places[*column as usize]);
        Ok(Some(rows))
    }

    /// The first row that leaves a remainder, for a basis whose leading coefficients are not zero.
    pub fn first_remainder(&self, cx: Context, field: FiniteField, values: &[u64]) -> Result<Option<Row>> {
        let unfit = || Error::new(ErrorKind::Internal, "a leading coefficient vanished in its own field");
        let rows = self.remainders(cx, field, values)?.ok_or_else(unfit)?;
        Ok(rows.iter().position(|row| !row.columns.is_empty()).map(|row| self.rows[row]))
    }

    /// Whether random combinations of all rows, of 64 bits in all, reduce to zero. `None` if a lead vanishes.
    pub fn vanishes(&self, cx: Context, arithmetic: Arithmetic, values: &[u64]) -> Result<Option<bool>> {
        let Some(panels) = self.loader.fill(arithmetic.into(), values) else { return Ok(None) };
        let (field, mut eliminator) = (arithmetic.field, Eliminator::new(arithmetic, cx.workers()));
        let lanes = field.draws_for_64_bits().min(eliminator.lanes());
        let hash =
            Fingerprint::new("combinations").hash(self.supports_hash).hash(Fingerprint::of_residues(values));
        let hash = hash.finish();
        for round in 0..field.draws_for_64_bits().div_ceil(lanes) {
            let random = cx.random_for(hash).fork(field.p()).fork(round as u64);
            let weights = |target: usize, lanes: &mut [u64]| {
                let mut random = random.fork(target as u64);
                lanes.fill_with(|| random.below(field.p()));
                true
            };
            if eliminator.multipliers(&self.matrix, &self.plan, &panels, lanes, weights)?.survivor.is_some() {
                return Ok(Some(false));
            }
        }
        Ok(Some(true))
    }

    /// The support of a remainder.
    pub fn support(&self, row: &SparseRow) -> Support {
        Support {
            monomials: self.remainder_monomials.clone(),
            terms: row.columns.iter().rev().copied().collect(),
        }
    }
}
