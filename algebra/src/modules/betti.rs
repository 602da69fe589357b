//! Graded Betti numbers: the sizes of Schreyer's frame, less the ranks of the constant parts of its maps.

use std::collections::BTreeMap;

use dashu_int::IBig;
use escalier_base::{Certainty, Context, Error, ErrorKind, Fingerprint, Result, Verify};
use escalier_rings::polynomial::leads;
use escalier_rings::{Hashing, Polynomial, Ring, Weights};

use super::frame::{Level, sequence};
use super::grading::Grading;
use super::schreyer::Modular;
use super::{Module, resolution};
use crate::hilbert::Numerator;
use crate::routes::{self, Answer};

/// Over Q, the primes at which ranks are found where the table of one does not prove itself.
const PRIMES: usize = 3;

/// The positive numbers of generators, by homological index and degree.
pub type Table = BTreeMap<(usize, u64), usize>;

/// The part of a table that is wanted.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The highest homological index.
    pub length: usize,
    /// The highest degree.
    pub most_degree: u64,
}

/// The levels of a frame from the first on, and its table.
struct Frame {
    levels: Vec<Level>,
    sizes: Table,
}

/// The places `(i, d)` of a table at which `(i - 1, d)` has an entry too. Only there can generators cancel.
fn coincidences(table: &Table) -> Vec<(usize, u64)> {
    table
        .keys()
        .filter(|&&(index, degree)| index > 0 && table.contains_key(&(index - 1, degree)))
        .copied()
        .collect()
}

fn table_of(degrees: impl Iterator<Item = (usize, u64)>) -> Table {
    let mut table = Table::from([((0, 0), 1)]);
    degrees.for_each(|place| *table.entry(place).or_default() += 1);
    table
}

impl Frame {
    /// The frame with one level more than the length, since that can cancel against the last.
    fn new(
        cx: Context,
        ring: &Ring,
        weights: &Weights,
        basis: &[&Polynomial],
        extent: Extent,
    ) -> Result<Self> {
        let mut levels = vec![Level::of_leads(weights, &leads(basis))];
        while let Some(last) =
            levels.last().filter(|last| levels.len() <= extent.length && !last.generators.is_empty())
        {
            levels.push(last.next(cx, ring, weights, extent.most_degree)?);
        }
        let places = levels
            .iter()
            .zip(1..)
            .flat_map(|(level, index)| level.generators.iter().map(move |own| (index, own.degree)));
        Ok(Self { sizes: table_of(places), levels })
    }

    /// Raises each rank to that of the constant part modulo a prime. Only the degrees that those need are computed.
    fn raise_ranks(&self, at: Modular, basis: &[&Polynomial], ranks: &mut Table) -> Result<Option<()>> {
        let highest = ranks.keys().map(|&(_, degree)| degree).max().unwrap_or(0);
        let Some(mut map) = at.first_map(basis, highest) else { return Ok(None) };
        for (pair, index) in self.levels.windows(2).zip(2..) {
            let Some(most_degree) = ranks.range((index, 0)..).map(|(&(_, degree), _)| degree).max() else {
                break;
            };
            at.prune(&pair[0], &mut map);
            map = at.next_map(&pair[0], &map, &pair[1], most_degree)?;
            for (&(_, degree), rank) in ranks.range_mut((index, 0)..(index + 1, 0)) {
                *rank = at.constant_rank(&pair[0], &pair[1], &map, degree)?.max(*rank);
            }
        }
        Ok(Some(()))
    }

    fn less(&self, ranks: &Table) -> Result<Table> {
        let mut table = Table::new();
        for (&(index, degree), size) in &self.sizes {
            let cancelled = [index, index + 1].iter().filter_map(|&index| ranks.get(&(index, degree))).sum();
            let count = size.checked_sub(cancelled).ok_or_else(|| failed("a Betti number is negative"))?;
            table.extend((count > 0).then_some(((index, degree), count)));
        }
        Ok(table)
    }

    /// The table, and the certainty of its ranks. They can only drop modulo a prime, so over Q the table is an upper
    /// bound, and is the true one if nothing in it could cancel.
    fn minimized(&self, cx: Context, ring: &Ring, basis: &[&Polynomial]) -> Result<Answer<Table>> {
        let mut ranks: Table = coincidences(&self.sizes).into_iter().map(|place| (place, 0)).collect();
        let mut primes = cx.primes(Fingerprint::new("betti").polynomials(basis.iter().copied()).finish());
        let mut used = 0;
        loop {
            let table = self.less(&ranks)?;
            if coincidences(&table).is_empty() || (used > 0 && ring.field.is_finite()) {
                return Ok((table, Certainty::Proof));
            } else if used == PRIMES {
                return Ok((table, Certainty::Modular));
            }
            let prime = ring.field.as_word().map_or_else(|| primes.draw(), |field| field.p());
            let at = Modular { cx, ring, arithmetic: cx.arithmetic(prime) };
            used += usize::from(self.raise_ranks(at, basis, &mut ranks)?.is_some());
        }
    }
}

fn failed(what: &str) -> Error {
    Error::new(ErrorKind::Internal, format!("the Betti table failed its check: {what}"))
}

/// Fails unless the alternating sums are the coefficients of the Hilbert numerator, up to `most_degree`.
fn check_sums(table: &Table, numerator: &Numerator, most_degree: u64) -> Result<()> {
    let mut differences: BTreeMap<u64, IBig> = numerator.terms().iter().cloned().collect();
    for (&(index, degree), &count) in table {
        *differences.entry(degree).or_default() -=
            if index % 2 == 0 { IBig::from(count) } else { -IBig::from(count) };
    }
    match differences.range(..=most_degree).all(|(_, difference)| difference.is_zero()) {
        true => Ok(()),
        false => Err(failed("its alternating sums are not the Hilbert numerator")),
    }
}

/// The Betti table of the quotient by a homogeneous ideal. It is empty for the unit ideal.
pub fn betti(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    weights: &Weights,
    extent: Extent,
) -> Result<Answer<Table>> {
    let module = Module::of_ideal(input);
    Grading::require(&module, weights)?;
    let ring = &ring.ordered(weights.order(ring.variables));
    let found = routes::basis(cx, ring, &ring.sorted(input)?)?;
    if found.is_unit() {
        return Ok((Table::new(), found.certainty));
    }
    let all_leads = leads(&found.polynomials);
    let mut basis: Vec<_> = sequence(ring, weights, &all_leads)?
        .iter()
        .map(|&index| &found.polynomials[index as usize])
        .collect();
    basis.retain(|g| weights.degree(g.lead()) <= extent.most_degree);
    let frame = Frame::new(cx, ring, weights, &basis, extent)?;
    let has_ranks = ring.field.is_plain() || coincidences(&frame.sizes).is_empty();
    let by_ranks = has_ranks.then(|| frame.minimized(cx, ring, &basis)).transpose()?;
    let (mut table, certainty) =
        match by_ranks.filter(|&(_, own)| own == Certainty::Proof || cx.verify < Verify::Proof) {
            Some(found) => found,
            None => {
                let (maps, certainty) = resolution(cx, ring, &module, weights, extent.length)?;
                let places = maps
                    .iter()
                    .zip(1..)
                    .flat_map(|((_, degrees), index)| degrees.iter().map(move |&degree| (index, degree)));
                (table_of(places), certainty)
            }
        };
    // Generators beyond the length are missing from the sums, and none has a lower degree than the frame shows there.
    let beyond =
        frame.sizes.keys().filter(|&&(index, _)| index > extent.length).map(|&(_, degree)| degree - 1);
    check_sums(
        &table,
        &Numerator::weighted(cx, weights, &all_leads)?,
        beyond.fold(extent.most_degree, u64::min),
    )?;
    table.retain(|&(index, degree), _| index <= extent.length && degree <= extent.most_degree);
    Ok((table, certainty.min(found.certainty)))
}
