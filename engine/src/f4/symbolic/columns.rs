//! The end of preprocessing: monomials become columns, from the least to the greatest.

use escalier_matrix::{Group, Matrix, NO_LEAD, Row, Stopped, Workers};
use escalier_rings::monomial::Layout;

use super::Macaulay;
use super::builder::{Builder, Multiple, NONE};
use crate::f4::store::Columns;

/// The columns, and the indices, that a thread takes at once.
const COLUMNS: usize = 4096;
const INDICES: usize = 32_768;
/// The nanoseconds for finding the place of a new monomial among the old, and for moving a column.
const PLACING: usize = 50;
const MOVING: usize = 20;
/// Lists are moved together once more than one index in so many belongs to none.
const GAP_DIVISOR: usize = 5;

/// The numbers of the monomials of a matrix, from the least to the greatest. The first ones of
/// `monomials` are sorted already, and `reached` tells which of them it has.
fn sorted(
    layout: &Layout,
    monomials: &Columns,
    reached: &[bool],
    workers: Workers,
) -> Result<Vec<u32>, Stopped> {
    let old = reached.len() as u32;
    let new = layout.sort(&monomials.packed[reached.len() * layout.words..], workers)?;
    if old == 0 {
        return Ok(new);
    }
    // For each new monomial, the number of old ones below it.
    let places = workers.for_work(PLACING * new.len()).map(new.chunks(COLUMNS), |part| {
        let is_below = |other: u32, number: u32| {
            layout.compare(monomials.get(other), monomials.get(old + number)).is_lt()
        };
        let mut place = 0;
        let mut advance = |&number: &u32| {
            let mut step = 1;
            while step > 0 {
                if place + step <= old && is_below(place + step - 1, number) {
                    place += step;
                    step *= 2;
                } else {
                    step /= 2;
                }
            }
            place
        };
        part.iter().map(&mut advance).collect::<Vec<u32>>()
    })?;
    let mut order = Vec::with_capacity(monomials.len());
    let mut next = 0;
    for (number, place) in new.into_iter().zip(places.into_iter().flatten()) {
        order.extend((next..place).filter(|&column| reached[column as usize]));
        order.push(old + number);
        next = place;
    }
    order.extend((next..old).filter(|&column| reached[column as usize]));
    Ok(order)
}

/// Moves the lists of `groups` together, if the gaps between them are large.
fn close_gaps(groups: &mut [Group], indices: &mut Vec<u32>, workers: Workers) -> Result<(), Stopped> {
    let used: usize = groups.iter().map(|group| group.len as usize).sum();
    if (indices.len() - used) * GAP_DIVISOR <= indices.len() {
        return Ok(());
    }
    let mut places: Vec<(usize, usize)> = groups.iter().map(|group| group.start).zip(0..).collect();
    workers.sort(&mut places, &|place| place.0)?;
    let mut end = 0;
    for (start, number) in places {
        let group = &mut groups[number];
        indices.copy_within(start..start + group.len as usize, end);
        group.start = end;
        end += group.len as usize;
    }
    indices.truncate(end);
    indices.shrink_to_fit();
    Ok(())
}

impl Builder<'_> {
    /// The matrix. Its targets come by increasing lead, but for the last `unsorted_targets`.
    pub fn finish(self, unsorted_targets: usize) -> Result<Macaulay, Stopped> {
        let Self { store, workers, monomials, reached, pivots, mut groups, mut indices, mut targets, .. } =
            self;
        let words = store.layout.words;
        let monomials = Columns { packed: monomials.into_words(), words };
        let reached: Vec<bool> = reached.into_iter().map(|mark| mark.into_inner()).collect();
        let (order, closed) = workers.for_work(indices.len()).join(
            || sorted(&store.layout, &monomials, &reached, workers),
            || close_gaps(&mut groups, &mut indices, workers),
        )?;
        let order = closed.and(order)?;

        // What stands in the gaps between lists stays a valid number.
        let mut ranks = workers.filled(monomials.len(), 0)?;
        order.iter().zip(0..).for_each(|(&number, column)| ranks[number as usize] = column);
        workers.for_work(indices.len()).each(indices.chunks_mut(INDICES), |indices| {
            indices.iter_mut().for_each(|index| *index = ranks[*index as usize]);
        })?;

        let row = |lead: u32, Multiple { element, group }: Multiple| {
            let stored = store.elements[element as usize];
            Row { lead, group, offset: stored.offset, len: stored.len }
        };
        let mut packed = vec![0; order.len() * words];
        let parts = order.chunks(COLUMNS).zip(packed.chunks_mut(COLUMNS * words)).enumerate();
        let parts = workers.for_work(MOVING * order.len()).map(parts, |(part, (numbers, packed))| {
            let mut rows = Vec::with_capacity(numbers.len());
            let mut elements = Vec::with_capacity(numbers.len());
            for (place, &number) in numbers.iter().enumerate() {
                packed[place * words..][..words].copy_from_slice(monomials.get(number));
                let pivot = pivots[number as usize];
                if pivot.element != NONE {
                    rows.push(row((part * COLUMNS + place) as u32, pivot));
                    elements.push(pivot.element);
                }
            }
            (rows, elements)
        })?;
        let (rows, elements) = parts.into_iter().unzip();

        targets
            .iter_mut()
            .for_each(|(lead, _)| *lead = ranks.get(*lead as usize).copied().unwrap_or(NO_LEAD));
        let of_pairs = targets.len() - unsorted_targets;
        targets[..of_pairs].sort_by_key(|target| target.0);
        let matrix = Matrix {
            columns: order.len(),
            indices,
            groups,
            pivots: workers.concat(rows)?,
            targets: targets.iter().map(|&(lead, multiple)| row(lead, multiple)).collect(),
        };
        Ok(Macaulay {
            matrix,
            columns: Columns { packed, words },
            pivot_elements: workers.concat(elements)?,
            target_elements: targets.iter().map(|target| target.1.element).collect(),
        })
    }
}
