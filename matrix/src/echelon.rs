//! The dense reduced echelon form of what the sweeps leave, built a block at a time.
//!
//! Each block of vectors that brings new pivots becomes a *band* of rows. A band is zero on the
//! pivots of itself and of all earlier bands; [`Echelon::finish`] clears the later ones. Every step
//! is a product on the block kernel, and columns are cut into chunks that threads share.

use crate::cost::PRODUCTS_PER_UNIT;
use crate::kernel::{Block, Cells, Factors, Lanes, MAX_LANES};
use crate::{NO_LEAD, Residues, SparseRow, Stopped, Workers};

/// The columns in a chunk.
pub(crate) const CHUNK: usize = 128;
/// The columns that the search for pivots looks at together.
const WINDOW: usize = 32;

/// The columns of a chunk.
pub(crate) static IDENTITY: [u32; CHUNK] = {
    let (mut columns, mut index) = ([0; CHUNK], 0);
    while index < CHUNK {
        columns[index] = index as u32;
        index += 1;
    }
    columns
};

/// A block of vectors on the free columns.
pub(crate) struct Chunks(pub Vec<Cells>);

impl Chunks {
    pub fn zeros(block: &Block, columns: usize) -> Self {
        Self((0..columns).step_by(CHUNK).map(|start| block.cells(CHUNK.min(columns - start))).collect())
    }
}

/// Rows on the free columns. A tile holds one chunk of every row, and is absent if it is zero.
/// The leading ones are not stored.
pub(crate) struct Band {
    leads: Vec<u32>,
    tiles: Vec<Option<Residues>>,
}

/// The first `count` lanes of the cells as rows, unless they are all zero.
fn transpose(block: &Block, cells: &Cells, count: usize) -> Option<Residues> {
    let (mut tile, mut lanes) = (None, Lanes::ZERO);
    for column in 0..cells.len() {
        if block.read(cells, column, false, &mut lanes) {
            let tile = tile.get_or_insert_with(|| Residues::zeros(block.field, count * cells.len()));
            lanes.0[..count]
                .iter()
                .enumerate()
                .for_each(|(row, &value)| tile.set(row * cells.len() + column, value));
        }
    }
    tile
}

/// Factors for some of the rows of a band.
struct Combination {
    factors: Factors,
    rows: Vec<usize>,
}

impl Combination {
    /// `lanes` gives the factor of a row and tells whether it is needed.
    fn new(block: &Block, rows: usize, mut lanes: impl FnMut(usize, &mut Lanes) -> bool) -> Self {
        let (mut factors, mut buffer) = (block.factors(Factors::default(), rows), Lanes::ZERO);
        let keep =
            |&row: &usize| lanes(row, &mut buffer).then(|| block.write(&buffer, &mut factors, row)).is_some();
        let rows = (0..rows).filter(keep).collect();
        Self { factors, rows }
    }
}

/// Adds combinations of the rows of bands to one chunk.
fn add<'a>(
    block: &'a Block,
    cells: &mut Cells,
    chunk: usize,
    sum: impl Iterator<Item = (&'a Band, &'a Combination)>,
) {
    let width = cells.len();
    block.update(cells, 0, &IDENTITY[..width], |update| {
        for (band, combination) in sum {
            if let Some(tile) = &band.tiles[chunk] {
                combination
                    .rows
                    .iter()
                    .for_each(|&row| update.push(tile, row * width, &combination.factors, row));
            }
        }
    });
}

impl Band {
    pub fn is_zero(&self) -> bool {
        self.tiles.iter().all(Option::is_none)
    }

    fn width(&self, tile: &Residues) -> usize {
        tile.len() / self.leads.len()
    }

    fn get(&self, row: usize, column: usize) -> u64 {
        self.tiles[column / CHUNK]
            .as_ref()
            .map_or(0, |tile| tile.get(row * self.width(tile) + column % CHUNK))
    }

    /// The rows, with free column `i` renamed `names[i]`.
    pub fn sparse_rows(&self, block: &Block, names: &[u32]) -> Vec<SparseRow> {
        let (mut columns, mut values) = (vec![0; names.len() + 1], vec![0; names.len() + 1]);
        let mut row = |row: usize| {
            let mut len = 0;
            for (tile, names) in self.tiles.iter().zip(names.chunks(CHUNK)) {
                let Some(tile) = tile else { continue };
                for (&name, index) in names.iter().zip(row * names.len()..) {
                    let value = tile.get(index);
                    (columns[len], values[len]) = (name, value);
                    len += usize::from(value != 0);
                }
            }
            let lead = names.get(self.leads[row] as usize).copied().unwrap_or(NO_LEAD);
            let values = Residues::collect(block.field, values[..len].iter().copied());
            SparseRow { lead, columns: columns[..len].to_vec(), values }
        };
        (0..self.leads.len()).map(&mut row).collect()
    }

    /// Gauss-Jordan elimination on a window of columns at a time, lowest lane first.
    ///
    /// Returns the pivots as (row, column), and for each row its share in each reduced row.
    fn find_pivots(&self, block: &Block) -> (Vec<(usize, u32)>, Vec<Lanes>) {
        let (field, count) = (block.field, self.leads.len());
        let mut transform: Vec<Lanes> = (0..count).map(Lanes::unit).collect();
        let mut combination = Combination::new(block, count, |row, lanes| {
            *lanes = transform[row];
            true
        });
        // The first cells follow the transform, and the others are the window.
        let (mut cells, mut lanes, mut other) = (Cells::default(), Lanes::ZERO, Lanes::ZERO);
        let (mut pivots, mut used) = (Vec::new(), [false; MAX_LANES]);
        let mut step = block.factors(Factors::default(), 1);
        block.reset(&mut cells, count + WINDOW);
        let one = Residues::collect(field, [1]);
        for row in 0..count {
            block.update(&mut cells, 0, &IDENTITY[row..=row], |update| {
                update.push(&one, 0, &combination.factors, row)
            });
        }
        for (chunk, tile) in self.tiles.iter().enumerate().rev() {
            let Some(tile) = tile else { continue };
            let width = self.width(tile);
            for start in (0..width).step_by(WINDOW).rev() {
                let (window, known) = (count..count + WINDOW.min(width - start), pivots.len());
                if known == count {
                    return (pivots, transform);
                }
                window.clone().for_each(|cell| cells.clear(cell));
                block.update(&mut cells, 0, &IDENTITY[window.clone()], |update| {
                    (0..count)
                        .for_each(|row| update.push(tile, row * width + start, &combination.factors, row));
                });
                for cell in window.rev() {
                    block.read(&cells, cell, false, &mut lanes);
                    let Some(lane) = (0..count).find(|&lane| !used[lane] && lanes.0[lane] != 0) else {
                        continue;
                    };
                    used[lane] = true;
                    pivots.push((lane, (chunk * CHUNK + start + cell - count) as u32));
                    let inverse = field.inv(lanes.0[lane]);
                    lanes.0[..count]
                        .iter_mut()
                        .for_each(|value| *value = field.neg(field.mul(*value, inverse)));
                    lanes.0[lane] = field.sub(inverse, 1);
                    block.write(&lanes, &mut step, 0);
                    let entry = |index| {
                        block.read(&cells, index, false, &mut other);
                        other.0[lane]
                    };
                    let row = Residues::collect(field, (0..cell).map(entry));
                    block.update(&mut cells, 0, &IDENTITY[..cell], |update| update.push(&row, 0, &step, 0));
                }
                if pivots.len() > known {
                    for (row, lanes) in transform.iter_mut().enumerate() {
                        block.read(&cells, row, false, lanes);
                        block.write(lanes, &mut combination.factors, row);
                    }
                }
            }
        }
        (pivots, transform)
    }
}

pub(crate) struct Echelon<'a> {
    bands: Vec<Band>,
    /// The pivot columns of each chunk, counted within it.
    pivots: Vec<Vec<usize>>,
    columns: usize,
    rank: usize,
    workers: Workers<'a>,
}

impl<'a> Echelon<'a> {
    pub fn new(columns: usize, workers: Workers<'a>) -> Self {
        Self {
            bands: Vec::new(),
            pivots: vec![Vec::new(); columns.div_ceil(CHUNK)],
            columns,
            rank: 0,
            workers,
        }
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    fn workers_for(&self, block: &Block, rows: usize) -> Workers<'a> {
        self.workers.for_work(self.columns * block.lanes() * (rows + PRODUCTS_PER_UNIT) / PRODUCTS_PER_UNIT)
    }

    /// The number of bands so far.
    pub fn bands(&self) -> usize {
        self.bands.len()
    }

    /// Reduces vectors by the bands from `first` on; the earlier ones must have been applied.
    pub fn reduce(
        &self,
        block: &Block,
        vectors: &mut Chunks,
        first: usize,
        workers: Workers,
    ) -> Result<(), Stopped> {
        // Only the chunks with pivots have to be kept current while the factors are found.
        let (bands, mut combinations) = (&self.bands[first..], Vec::new());
        for band in bands {
            workers.check()?;
            let combination = Combination::new(block, band.leads.len(), |row, lanes| {
                let lead = band.leads[row] as usize;
                block.read(&vectors.0[lead / CHUNK], lead % CHUNK, true, lanes)
            });
            for (chunk, cells) in
                vectors.0.iter_mut().enumerate().filter(|(chunk, _)| !self.pivots[*chunk].is_empty())
            {
                add(block, cells, chunk, std::iter::once((band, &combination)));
            }
            combinations.push(combination);
        }
        let rows: usize = combinations.iter().map(|combination| combination.rows.len()).sum();
        let others = vectors.0.iter_mut().enumerate().filter(|(chunk, _)| self.pivots[*chunk].is_empty());
        let workers = workers.for_work(self.columns * block.lanes() * rows / PRODUCTS_PER_UNIT);
        workers.each(others, |(chunk, cells)| add(block, cells, chunk, bands.iter().zip(&combinations)))
    }

    /// The first `count` of some vectors that all bands have reduced.
    pub fn rows(&self, block: &Block, vectors: Chunks, count: usize) -> Result<Band, Stopped> {
        let chunks = vectors.0.into_iter().enumerate();
        let tiles =
            self.workers_for(block, 0).map(chunks, |(chunk, cells)| self.tile(block, chunk, cells, count))?;
        Ok(Band { leads: vec![NO_LEAD; count], tiles })
    }

    /// The cells as rows, without the pivot columns.
    fn tile(&self, block: &Block, chunk: usize, mut cells: Cells, count: usize) -> Option<Residues> {
        self.pivots[chunk].iter().for_each(|&pivot| cells.clear(pivot));
        transpose(block, &cells, count)
    }

    /// The tiles of `count` combinations of rows.
    fn combine(
        &self,
        block: &Block,
        count: usize,
        sum: &[(&Band, &Combination)],
    ) -> Result<Vec<Option<Residues>>, Stopped> {
        let rows = sum.iter().map(|(_, combination)| combination.rows.len()).sum();
        self.workers_for(block, rows).map(0..self.pivots.len(), |chunk| {
            let width = CHUNK.min(self.columns - chunk * CHUNK);
            if self.pivots[chunk].len() == width || sum.iter().all(|(band, _)| band.tiles[chunk].is_none()) {
                return None;
            }
            let mut cells = block.cells(width);
            add(block, &mut cells, chunk, sum.iter().copied());
            self.tile(block, chunk, cells, count)
        })
    }

    /// Adds rows that [`Echelon::rows`] returned, and lists those that do not depend on earlier ones.
    pub fn insert(&mut self, block: &Block, rows: &Band) -> Result<Vec<usize>, Stopped> {
        if rows.is_zero() {
            return Ok(Vec::new());
        }
        let (pivots, transform) = rows.find_pivots(block);
        let block = &block.fitting(pivots.len());
        let combination = Combination::new(block, transform.len(), |row, lanes| {
            lanes.0.iter_mut().zip(&pivots).for_each(|(lane, &(source, _))| *lane = transform[row].0[source]);
            pivots.iter().any(|&(source, _)| source == row)
        });
        pivots
            .iter()
            .for_each(|&(_, column)| self.pivots[column as usize / CHUNK].push(column as usize % CHUNK));
        let tiles = self.combine(block, pivots.len(), &[(rows, &combination)])?;
        self.bands.push(Band { leads: pivots.iter().map(|pivot| pivot.1).collect(), tiles });
        self.rank += pivots.len();
        Ok(combination.rows)
    }

    /// The reduced rows by increasing lead, with free column `i` renamed `names[i]`.
    pub fn finish(mut self, block: &Block, names: &[u32]) -> Result<Vec<SparseRow>, Stopped> {
        for index in (0..self.bands.len().saturating_sub(1)).rev() {
            let (band, count) = (&self.bands[index], self.bands[index].leads.len());
            let block = &block.fitting(count);
            let own = Combination::new(block, count, |row, lanes| {
                *lanes = Lanes::unit(row);
                true
            });
            let later = self.workers.for_work((self.rank * count) * 2).map(
                self.bands[index + 1..].iter(),
                |later| {
                    Combination::new(block, later.leads.len(), |row, lanes| {
                        let entries =
                            (0..count).map(|own| block.field.neg(band.get(own, later.leads[row] as usize)));
                        lanes.0.iter_mut().zip(entries).for_each(|(lane, entry)| *lane = entry);
                        lanes.0[..count].iter().any(|&lane| lane != 0)
                    })
                },
            )?;
            let sum: Vec<_> = self.bands[index..].iter().zip(std::iter::once(&own).chain(&later)).collect();
            self.bands[index].tiles = self.combine(block, count, &sum)?;
        }
        let workers = self.workers.for_work(self.rank * self.columns);
        let rows = workers.map(self.bands.into_iter(), |band| band.sparse_rows(block, names))?;
        let mut rows: Vec<SparseRow> = rows.into_iter().flatten().collect();
        rows.sort_unstable_by_key(|row| row.lead);
        Ok(rows)
    }
}
