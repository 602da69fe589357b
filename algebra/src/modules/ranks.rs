//! From Schreyer's frame to Betti numbers: its sizes, less the ranks of the constant parts of its maps.

use std::collections::BTreeMap;

use escalier_base::{Certainty, Context, Error, ErrorKind, Fingerprint, Result};
use escalier_rings::Hashing;

use super::frame::Frame;
use super::schreyer::Schreyer;

/// Over Q, the primes at which ranks are found where the table of one does not prove itself.
const PRIMES: usize = 3;

/// The positive numbers of generators, by homological index and degree.
pub type Table = BTreeMap<(usize, u64), usize>;

/// The table of some generators, each given by its homological index and its degree.
pub(super) fn table_of(places: impl Iterator<Item = (usize, u64)>) -> Table {
    let mut table = Table::new();
    places.for_each(|place| *table.entry(place).or_default() += 1);
    table
}

/// The places `(i, d)` of a table at which `(i - 1, d)` has an entry too. Only there can generators cancel. Those of
/// index 0 are given, and stay.
fn coincidences(table: &Table) -> impl Iterator<Item = (usize, u64)> {
    table.keys().copied().filter(|&(index, degree)| index > 1 && table.contains_key(&(index - 1, degree)))
}

pub(super) fn failed(what: &str) -> Error {
    Error::new(ErrorKind::Internal, format!("the Betti table failed its check: {what}"))
}

fn less(sizes: &Table, ranks: &Table) -> Result<Table> {
    let mut table = Table::new();
    for (&(index, degree), size) in sizes {
        let cancelled = [index, index + 1].iter().filter_map(|&index| ranks.get(&(index, degree))).sum();
        let count = size.checked_sub(cancelled).ok_or_else(|| failed("a Betti number is negative"))?;
        table.extend((count > 0).then_some(((index, degree), count)));
    }
    Ok(table)
}

/// Raises each rank to that of the constant part modulo a prime, unless the prime divides a leading coefficient. Only
/// the degrees that those ranks need are computed.
fn raise_ranks(cx: Context, frame: &Frame, prime: u64, ranks: &mut Table) -> Result<Option<()>> {
    let Some(mut schreyer) = Schreyer::new(cx, frame, cx.arithmetic(prime))? else { return Ok(None) };
    for index in 2..frame.levels.len() {
        let Some(most_degree) = ranks.range((index, 0)..).map(|(&(_, degree), _)| degree).max() else {
            break;
        };
        schreyer.advance(most_degree)?;
        for (&(_, degree), rank) in ranks.range_mut((index, 0)..(index + 1, 0)) {
            *rank = schreyer.constant_rank(degree)?.max(*rank);
        }
    }
    Ok(Some(()))
}

/// Upper bounds for the Betti numbers, with the certainty that they are the true ones, if there is any.
///
/// Ranks can only drop modulo a prime, and over other fields than the plain ones they are taken as zero. A table in
/// which nothing could cancel is the true one.
pub(super) fn upper_table(cx: Context, frame: &Frame) -> Result<(Table, Option<Certainty>)> {
    let levels = frame.levels.iter().enumerate();
    let sizes = table_of(
        levels.flat_map(|(index, level)| level.generators.iter().map(move |own| (index, own.degree))),
    );
    let mut ranks: Table = coincidences(&sizes).map(|place| (place, 0)).collect();
    let mut primes = cx.primes(Fingerprint::new("betti").polynomials(frame.basis.iter().copied()).finish());
    let (field, mut used) = (&frame.ring.field, 0);
    loop {
        let table = less(&sizes, &ranks)?;
        if coincidences(&table).next().is_none() || (used > 0 && field.is_finite()) {
            return Ok((table, Some(Certainty::Proof)));
        } else if !field.is_plain() {
            return Ok((table, None));
        } else if used == PRIMES {
            return Ok((table, Some(Certainty::Modular)));
        }
        let prime = field.as_word().map_or_else(|| primes.draw(), |field| field.p());
        used += usize::from(raise_ranks(cx, frame, prime, &mut ranks)?.is_some());
    }
}
