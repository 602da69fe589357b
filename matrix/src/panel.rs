//! Packing the rows of an echelon form into panels that share their columns.

use serde::{Deserialize, Serialize};

use crate::{Field, Residues, SparseRow};

/// A row joins a panel if this share of its entries there, and of the others', is not padding.
/// Padding costs more than its products: it brings monomials into later matrices.
const FILL: f64 = 0.8;
/// Only so many of the latest panels are tried for a row.
const CANDIDATES: usize = 64;
/// A panel's offsets are 32-bit.
const MOST_ENTRIES: usize = 1 << 31;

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
    rows: Vec<u32>,
}

/// The bits below `limit` that are set.
fn count_below(bits: &[u64], limit: usize) -> usize {
    let whole: u32 = bits[..limit / 64].iter().map(|word| word.count_ones()).sum();
    (whole + (bits[limit / 64] & ((1 << (limit % 64)) - 1)).count_ones()) as usize
}

impl PanelShape {
    /// Panels for `rows`, which are by increasing lead and lie on the increasing columns `free`.
    pub fn cluster(rows: &[SparseRow], free: &[u32]) -> Vec<PanelShape> {
        let alone = |index: usize| {
            let columns = rows[index].columns.clone();
            PanelShape { rows: vec![(index as u32, columns.len() as u32)], columns }
        };
        let words = free.len() / 64 + 1;
        let mut places = vec![0u32; free.last().map_or(0, |&last| last as usize + 1)];
        free.iter().zip(0..).for_each(|(&column, place)| places[column as usize] = place);
        let (mut shapes, mut clusters, mut support) = (Vec::new(), Vec::<Cluster>::new(), vec![0u64; words]);
        for (index, row) in rows.iter().enumerate() {
            let len = row.columns.len();
            if 4 * len < words || row.lead == crate::NO_LEAD {
                shapes.push(alone(index));
                continue;
            }
            support.fill(0);
            for columns in row.columns.chunks(64) {
                let (mut word, mut bits) = (places[columns[0] as usize] as usize / 64, 0);
                for place in columns.iter().map(|&column| places[column as usize] as usize) {
                    if place / 64 != word {
                        support[word] |= bits;
                        (word, bits) = (place / 64, 0);
                    }
                    bits |= 1 << (place % 64);
                }
                support[word] |= bits;
            }
            // Columns above the last lead of a panel cost its earlier rows nothing.
            let waste = |cluster: &Cluster| {
                let last = rows[cluster.rows[cluster.rows.len() - 1] as usize].lead;
                let limit = places[last as usize] as usize;
                let union: Vec<u64> = cluster.support.iter().zip(&support).map(|(a, b)| a | b).collect();
                let (below, width) = (count_below(&union, limit), count_below(&union, free.len()));
                let own = len as f64 / width.max(1) as f64;
                let theirs = (cluster.width + 1) as f64 / (below + 1) as f64;
                (own.min(theirs), width)
            };
            let candidates = clusters.iter().enumerate().rev().take(CANDIDATES);
            let best = candidates
                .filter(|(_, cluster)| {
                    (cluster.rows.len() + 1) * free.len() < MOST_ENTRIES
                        && cluster.width as f64 * FILL <= len as f64
                })
                .map(|(place, cluster)| (place, waste(cluster)))
                .max_by(|a, b| a.1.0.total_cmp(&b.1.0));
            match best {
                Some((place, (share, width))) if share >= FILL => {
                    let cluster = &mut clusters[place];
                    cluster.support.iter_mut().zip(&support).for_each(|(a, b)| *a |= b);
                    cluster.width = width;
                    cluster.rows.push(index as u32);
                }
                _ => {
                    clusters.push(Cluster { support: support.clone(), width: len, rows: vec![index as u32] })
                }
            }
        }
        shapes.extend(clusters.iter().map(|cluster| {
            if let [only] = cluster.rows[..] {
                return alone(only as usize);
            }
            let present = |place: &usize| cluster.support[place / 64] >> (place % 64) & 1 == 1;
            let columns: Vec<u32> = (0..free.len()).filter(present).map(|place| free[place]).collect();
            let len =
                |index: u32| columns.partition_point(|&column| column < rows[index as usize].lead) as u32;
            PanelShape { rows: cluster.rows.iter().map(|&index| (index, len(index))).collect(), columns }
        }));
        shapes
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
    pub fn fill(&self, field: Field, rows: &[SparseRow]) -> Option<Residues> {
        let mut values = Residues::zeros(field, self.size());
        let mut offset = 0;
        for &(index, len) in &self.rows {
            let (row, columns) = (rows.get(index as usize)?, &self.columns[..len as usize]);
            let mut place = 0;
            for (&column, value) in row.columns.iter().zip(row.values.iter()) {
                while *columns.get(place)? != column {
                    place += 1;
                }
                values.set(offset + place, value);
                place += 1;
            }
            offset += len as usize;
        }
        Some(values)
    }
}
