//! A dense matrix that is applied to one block of vectors after another.

use crate::echelon::IDENTITY;
use crate::kernel::{Block, Factors, Lanes, prefetch};
use crate::{Arithmetic, Residues, Stopped, Workers};

/// The rows in a tile.
const HEIGHT: usize = 64;

/// Rows of residues, stored in tiles of some rows, column by column.
pub struct Dense {
    block: Block,
    /// Each tile with its number of rows.
    tiles: Vec<(Residues, usize)>,
}

impl Dense {
    /// The matrix with the given rows, each of which goes on with zeros.
    pub fn new(arithmetic: Arithmetic, rows: &[&[u64]]) -> Self {
        let tile = |rows: &[&[u64]]| {
            let columns = 0..rows.iter().map(|row| row.len()).max().unwrap_or(0);
            let entries =
                columns.flat_map(|column| rows.iter().map(move |row| row.get(column).copied().unwrap_or(0)));
            (Residues::collect(arithmetic.field, entries), rows.len())
        };
        Self { block: Block::new(arithmetic).fitting(4), tiles: rows.chunks(HEIGHT).map(tile).collect() }
    }

    /// The vectors in a block: the fewest, from four on, that fill the kernel's registers.
    pub fn lanes(&self) -> usize {
        self.block.lanes()
    }

    /// The dot products of the rows with a block of equally long vectors, row by row.
    pub fn apply(&self, vectors: &[Vec<u64>], workers: Workers) -> Result<Vec<u64>, Stopped> {
        let (block, len, mut lanes) = (&self.block, vectors[0].len(), Lanes::ZERO);
        let mut factors = block.factors(Factors::default(), len);
        for column in 0..len {
            lanes.0[..block.lanes()]
                .iter_mut()
                .zip(vectors)
                .for_each(|(lane, vector)| *lane = vector[column]);
            block.write(&lanes, &mut factors, column);
        }
        let products =
            workers.for_work(self.tiles.len() * HEIGHT * len / 4).map(self.tiles.iter(), |(tile, height)| {
                let (mut cells, mut lanes, columns) =
                    (block.cells(*height), Lanes::ZERO, tile.len() / height);
                block.update(&mut cells, 0, &IDENTITY[..*height], |update| {
                    for column in 0..columns {
                        prefetch(tile.words(column * height, *height), usize::MAX);
                        update.push(tile, column * height, &factors, column);
                    }
                });
                let mut products = Vec::with_capacity(height * vectors.len());
                for row in 0..*height {
                    block.read(&cells, row, false, &mut lanes);
                    products.extend_from_slice(&lanes.0[..vectors.len()]);
                }
                products
            });
        products.map(|products| products.concat())
    }
}
