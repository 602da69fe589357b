//! Packing the rows of an echelon form into panels that share their columns.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Bundle, NO_LEAD, Residues, Spacing, SparseRow, Stopped, Workers};

/// A row joins a panel if this share of its entries there, and of the others', is not padding.
/// Padding costs more than its products: it brings monomials into later matrices.
const FILL: f64 = 0.8;
/// A row with less than this share of the columns takes next to no padding, since its multiples
/// would seldom reach the further monomials anyway.
const DENSE: f64 = 0.3;
const SPARSE_FILL: f64 = 0.99;
/// From this length on, a row may have the zeros of chance, give or take so many standard deviations.
const LONG: usize = 48;
const DEVIATIONS: f64 = 3.0;
/// Only so many of the latest panels are tried for a row.
const CANDIDATES: usize = 64;
/// A panel's offsets are 32-bit.
const MOST_ENTRIES: usize = 1 << 31;
/// The nanoseconds for putting an entry into a set.
const ENTRY_COST: usize = 3;

/// The columns of a panel, and the rows that it holds one after the other.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PanelShape {
    /// Increasing. A row covers those below its lead, padded with zeros.
    pub columns: Vec<u32>,
    /// Each row's position in the echelon form, and its length.
    pub rows: Vec<(u32, u32)>,
}

/// A panel that is being filled by increasing lead.
struct Cluster {
    support: Vec<u64>,
    width: usize,
    /// The number of columns below the lead of the last row. Later ones cost the rows so far nothing.
    limit: usize,
    rows: Vec<u32>,
}

impl Cluster {
    /// If a row with this support and length joined: the lesser of the shares that are not padding in it
    /// and in the others, and the width.
    fn with(&self, support: &[u64], len: usize) -> (f64, usize) {
        let limit = self.limit;
        let added = |words: Range<usize>| -> usize {
            let pairs = self.support[words.clone()].iter().zip(&support[words]);
            pairs
                .map(|(theirs, own)| own & !theirs)
                .filter(|&new| new != 0)
                .map(|new| new.count_ones() as usize)
                .sum()
        };
        let word = limit / 64;
        let split = (support[word] & !self.support[word] & ((1 << (limit % 64)) - 1)).count_ones() as usize;
        let (low, high) = (added(0..word), added(word..support.len()));
        let width = self.width + low + high;
        let theirs = (self.width + 1) as f64 / (self.width + low + split + 1) as f64;
        ((len as f64 / width.max(1) as f64).min(theirs), width)
    }
}

/// The places of some columns as a set of so many words.
fn support_of(columns: &[u32], places: &[u32], words: usize) -> Vec<u64> {
    let mut support = vec![0; words];
    let (mut word, mut bits) = (0, 0);
    for place in columns.iter().map(|&column| places[column as usize] as usize) {
        if place / 64 != word {
            support[word] |= bits;
            (word, bits) = (place / 64, 0);
        }
        bits |= 1 << (place % 64);
    }
    support[word] |= bits;
    support
}

impl PanelShape {
    /// Panels for `rows`, which are by increasing lead and whose tails lie on the increasing columns `free`. A dense
    /// row has `density` of its entries not zero.
    pub fn cluster(
        rows: &[SparseRow],
        free: &[u32],
        density: f64,
        workers: Workers,
    ) -> Result<Vec<PanelShape>, Stopped> {
        let words = free.len() / 64 + 1;
        let mut places = vec![0u32; free.last().map_or(0, |&last| last as usize + 1)];
        free.iter().zip(0..).for_each(|(&column, place)| places[column as usize] = place);
        let workers = workers.for_work(rows.iter().map(|row| ENTRY_COST * row.columns.len()).sum());
        let supports = workers.map(rows.iter(), |row| {
            let may_share = 4 * row.columns.len() >= words && row.lead != NO_LEAD;
            may_share.then(|| support_of(&row.columns, &places, words))
        })?;
        let (mut loners, mut clusters) = (Vec::new(), Vec::<Cluster>::new());
        for ((row, support), index) in rows.iter().zip(supports).zip(0u32..) {
            let len = row.columns.len();
            let Some(support) = support else {
                loners.push(Cluster { support: Vec::new(), width: len, limit: 0, rows: vec![index] });
                continue;
            };
            let fill = if len as f64 >= DENSE * free.len() as f64 { FILL } else { SPARSE_FILL };
            // Over a tiny field, the zeros of a long row are those of chance, and say nothing of its monomials.
            let spread = || DEVIATIONS * ((1.0 - density) / len as f64).sqrt();
            let fill =
                if density < SPARSE_FILL && len >= LONG { fill * density * (1.0 - spread()) } else { fill };
            let has_room = |cluster: &Cluster| {
                (cluster.rows.len() + 1) * free.len() < MOST_ENTRIES
                    && cluster.width as f64 * fill <= len as f64
            };
            let limit = free.partition_point(|&column| column < row.lead);
            let candidates = clusters.iter().enumerate().rev().take(CANDIDATES);
            let best = candidates
                .filter(|(_, cluster)| has_room(cluster))
                .map(|(place, cluster)| (place, cluster.with(&support, len)))
                .max_by(|a, b| a.1.0.total_cmp(&b.1.0));
            match best {
                Some((place, (share, width))) if share >= fill => {
                    let cluster = &mut clusters[place];
                    cluster.support.iter_mut().zip(&support).for_each(|(a, b)| *a |= b);
                    cluster.width = width;
                    cluster.limit = limit;
                    cluster.rows.push(index);
                }
                _ => clusters.push(Cluster { support, width: len, limit, rows: vec![index] }),
            }
        }
        loners.append(&mut clusters);
        workers.map(loners.iter(), |cluster| Self::of(cluster, rows, free))
    }

    fn of(cluster: &Cluster, rows: &[SparseRow], free: &[u32]) -> Self {
        if let [only] = cluster.rows[..] {
            let columns = rows[only as usize].columns.clone();
            return Self { rows: vec![(only, columns.len() as u32)], columns };
        }
        let mut columns = Vec::with_capacity(cluster.width);
        for (&(mut bits), free) in cluster.support.iter().zip(free.chunks(64)) {
            while bits != 0 {
                columns.push(free[bits.trailing_zeros() as usize]);
                bits &= bits - 1;
            }
        }
        let len = |index: u32| columns.partition_point(|&column| column < rows[index as usize].lead) as u32;
        Self { rows: cluster.rows.iter().map(|&index| (index, len(index))).collect(), columns }
    }

    /// One panel for `rows`, which have no leads and lie on so many columns.
    pub fn union(rows: &[SparseRow], columns: usize) -> Self {
        let mut is_used = vec![false; columns];
        rows.iter().flat_map(|row| &row.columns).for_each(|&column| is_used[column as usize] = true);
        let columns: Vec<u32> = (0..columns as u32).filter(|&column| is_used[column as usize]).collect();
        Self { rows: (0..rows.len() as u32).map(|row| (row, columns.len() as u32)).collect(), columns }
    }

    /// The number of coefficients in the panel.
    pub fn size(&self) -> usize {
        self.rows.iter().map(|row| row.1 as usize).sum()
    }

    /// The coefficients of the panel, unless one of `rows` has an entry outside it.
    pub fn fill(&self, spacing: Spacing, rows: &[SparseRow]) -> Option<Residues> {
        match spacing.digits {
            1 => self.fill_with(spacing, 1, rows),
            Bundle::WIDTH => self.fill_with(spacing, Bundle::WIDTH, rows),
            digits => self.fill_with(spacing, digits, rows),
        }
    }

    /// Inlined, so that single digits and bundles get loops of their own.
    #[inline(always)]
    fn fill_with(&self, spacing: Spacing, digits: usize, rows: &[SparseRow]) -> Option<Residues> {
        let mut values = Residues::zeros(spacing, self.size());
        // Where zeros come by chance, a table of places is cheaper than a search that branches on each.
        let end = self.columns.last().map_or(0, |&last| last as usize + 1);
        let mut places = Vec::new();
        let mut offset = 0;
        for &(index, len) in &self.rows {
            let (row, columns) = (rows.get(index as usize)?, &self.columns[..len as usize]);
            if row.columns == columns {
                values.copy(offset * digits, &row.values, 0, columns.len() * digits);
                offset += columns.len();
                continue;
            }
            if places.is_empty() && 4 * end <= values.len() / digits {
                places = vec![u32::MAX; end];
                self.columns.iter().zip(0..).for_each(|(&column, place)| places[column as usize] = place);
            }
            let mut place = 0;
            for (entry, &column) in row.columns.iter().enumerate() {
                place = places.get(column as usize).map_or(place, |&known| known as usize);
                while *columns.get(place)? != column {
                    place += 1;
                }
                values.copy((offset + place) * digits, &row.values, entry * digits, digits);
                place += 1;
            }
            offset += len as usize;
        }
        Some(values)
    }
}
