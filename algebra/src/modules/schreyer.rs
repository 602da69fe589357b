//! The maps of Schreyer's resolution modulo a prime, one Macaulay matrix for each level and degree.
//!
//! The image of a generator is its leading term, plus the multiples of generators that cancel the image of that term.
//! Each pivot has a further entry 1 in a column of its own, below all others, so the remainder of a target lists those
//! multiples. Terms that no pivot reduces cancel by themselves and are left out of the matrix.

use ahash::AHashMap;
use escalier_base::{Context, Error, ErrorKind, Phase, Progress, Result};
use escalier_matrix::{Arithmetic, EchelonOptions, Eliminator, Group, Matrix, NO_LEAD, Plan, Residues, Row};
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Polynomial, Ring};

use super::frame::Level;

/// Stands for the column of a term that no pivot reduces.
const NO_COLUMN: u32 = u32::MAX;
/// What an entry of a matrix takes while it is built.
const ENTRY_BYTES: usize = 16;

/// Monomials, each with a number.
struct Numbered {
    list: Vec<Monomial>,
    numbers: AHashMap<Monomial, u32>,
    /// The bits of an exponent in a key, if all exponents fit into one. The key of a product is the sum of the keys.
    bits: Option<u32>,
    keys: Vec<u128>,
    by_key: AHashMap<u128, u32>,
}

impl Numbered {
    fn new(bits: Option<u32>) -> Self {
        Self { list: Vec::new(), numbers: AHashMap::new(), bits, keys: Vec::new(), by_key: AHashMap::new() }
    }

    fn key(&self, monomial: &[Power]) -> u128 {
        self.bits.map_or(0, |bits| {
            monomial.iter().map(|power| u128::from(power.exponent) << (bits * power.variable)).sum()
        })
    }

    fn number(&mut self, monomial: Monomial) -> u32 {
        let (key, next) = (self.key(&monomial), self.list.len() as u32);
        let number = match self.bits {
            Some(_) => *self.by_key.entry(key).or_insert(next),
            None => *self.numbers.entry(monomial.clone()).or_insert(next),
        };
        if number == next {
            self.list.push(monomial);
            self.keys.push(key);
        }
        number
    }

    /// The number of a monomial with its key, times a monomial of `other`.
    #[inline]
    fn product(&mut self, (multiplier, key): (&[Power], u128), other: &Self, number: u32) -> Result<u32> {
        match self.by_key.get(&(key + other.keys[number as usize])) {
            Some(&known) => Ok(known),
            None => Ok(self.number(monomial::product(multiplier, &other.list[number as usize])?)),
        }
    }
}

/// A multiple of a generator, with the number of its total monomial.
#[derive(Clone, Copy)]
struct Term {
    total: u32,
    generator: u32,
}

/// The image of a generator without its leading term, whose coefficient is 1. The terms increase.
#[derive(Clone, Default)]
struct Tail {
    terms: Vec<Term>,
    values: Residues,
}

/// One map of the resolution, as far as it is needed.
pub(super) struct Map {
    totals: Numbered,
    tails: Vec<Tail>,
}

/// What the steps at one prime share.
#[derive(Clone, Copy)]
pub(super) struct Modular<'a> {
    pub cx: Context<'a>,
    pub ring: &'a Ring,
    pub arithmetic: Arithmetic,
}

/// Symbolic preprocessing for one degree of the level after `level`.
struct Builder<'a> {
    level: &'a Level,
    map: &'a Map,
    totals: &'a mut Numbered,
    /// For each total monomial, the columns of the generators that have occurred with it.
    columns: Vec<AHashMap<u32, u32>>,
    /// For each column, the multiple of a generator of `level` that is its pivot.
    pivots: Vec<Term>,
    matrix: Matrix,
    values: Residues,
}

impl Builder<'_> {
    #[inline]
    fn column(&mut self, Term { total, generator }: Term) -> u32 {
        match self.columns.get(total as usize).and_then(|known| known.get(&generator)) {
            Some(&column) => column,
            None => self.new_column(total, generator),
        }
    }

    fn new_column(&mut self, total: u32, generator: u32) -> u32 {
        let divisor = self.level.divisor(generator, &self.totals.list[total as usize]);
        let column = divisor.map_or(NO_COLUMN, |_| self.pivots.len() as u32);
        self.pivots.extend(divisor.map(|divisor| Term { total, generator: divisor as u32 }));
        self.columns.resize_with(self.totals.list.len(), AHashMap::new);
        self.columns[total as usize].insert(generator, column);
        column
    }

    /// The row of the image of a term. A pivot starts with the entry in its own low column, which is filled in later.
    fn row(&mut self, term: Term, is_pivot: bool) -> Result<Row> {
        let (generator, tail) =
            (&self.level.generators[term.generator as usize], &self.map.tails[term.generator as usize]);
        let multiplier = monomial::colon(&self.totals.list[term.total as usize], &generator.total);
        let key = self.totals.key(&multiplier);
        let lead = self.column(Term { total: term.total, generator: generator.parent });
        let start = self.matrix.indices.len();
        if is_pivot {
            self.matrix.indices.push(lead);
            self.values.push(1);
        }
        let mut index = 0;
        for run in tail.terms.chunk_by(|a, b| a.total == b.total) {
            let total = self.totals.product((&multiplier, key), &self.map.totals, run[0].total)?;
            for term in run {
                let column = self.column(Term { total, generator: term.generator });
                if column != NO_COLUMN {
                    self.matrix.indices.push(column);
                    self.values.push(tail.values.get(index));
                }
                index += 1;
            }
        }
        end_row(&mut self.matrix, lead, start)
    }

    /// Gives the columns their final numbers, and returns the pivots in that sequence.
    fn sort_columns(&mut self, ring: &Ring) -> Result<Vec<Term>> {
        let mut used: Vec<u32> = self.pivots.iter().map(|pivot| pivot.total).collect();
        used.sort_unstable();
        used.dedup();
        let mut ranks = vec![0; self.totals.list.len()];
        let decreasing = ring.decreasing(used.iter().map(|&total| &self.totals.list[total as usize][..]))?;
        for (rank, &index) in decreasing.iter().rev().enumerate() {
            ranks[used[index as usize] as usize] = rank;
        }
        let count = self.pivots.len();
        let mut sequence: Vec<usize> = (0..count).collect();
        sequence.sort_unstable_by_key(|&column| {
            (ranks[self.pivots[column].total as usize], self.pivots[column].generator)
        });
        let mut places = vec![0; count];
        for (place, &column) in sequence.iter().enumerate() {
            places[column] = (count + place) as u32;
        }
        let matrix = &mut self.matrix;
        matrix.indices.iter_mut().for_each(|column| *column = places[*column as usize]);
        for row in matrix.pivots.iter_mut().chain(&mut matrix.targets) {
            row.lead = places[row.lead as usize];
        }
        for row in &matrix.pivots {
            matrix.indices[row.offset as usize] -= count as u32;
        }
        matrix.pivots.sort_unstable_by_key(|row| row.lead);
        matrix.columns = 2 * count;
        Ok(sequence.into_iter().map(|column| self.pivots[column]).collect())
    }
}

/// The row whose entries are those of `matrix` from `start` on. Its coefficients lie at the same places in one panel.
fn end_row(matrix: &mut Matrix, lead: u32, start: usize) -> Result<Row> {
    let end = u32::try_from(matrix.indices.len())
        .map_err(|_| Error::limit("a matrix of the resolution is past the limit of 2^32 entries"))?;
    let len = end - start as u32;
    matrix.groups.push(Group { start, len, panel: 0 });
    Ok(Row { lead, group: matrix.groups.len() as u32 - 1, offset: start as u32, len })
}

impl Modular<'_> {
    fn eliminator(&self) -> Eliminator<'_> {
        Eliminator::new(self.arithmetic, self.cx.workers())
    }

    /// The first map, for a resolution up to a degree. `None` if the prime divides a leading coefficient.
    ///
    /// The variables that are in no lead are a regular sequence on the quotient, so setting them to zero changes no
    /// Betti number.
    pub fn first_map(&self, basis: &[&Polynomial], most_degree: u64) -> Option<Map> {
        let field = self.arithmetic.field;
        let mut is_in_lead = vec![false; self.ring.variables];
        basis.iter().flat_map(|g| g.lead()).for_each(|power| is_in_lead[power.variable as usize] = true);
        let highest = basis.iter().map(|g| g.degree()).fold(most_degree, u64::max);
        let bits = Some(highest.max(1).ilog2() + 1)
            .filter(|&bits| bits as usize * self.ring.variables <= u128::BITS as usize);
        let mut map = Map { totals: Numbered::new(bits), tails: Vec::new() };
        for g in basis {
            let residues = escalier_rings::polynomial::residues([*g], field);
            let scale = field.inv(Some(residues[0]).filter(|&lead| lead != 0)?);
            let mut tail = Tail { terms: Vec::new(), values: Residues::with_capacity(field, 0) };
            for (powers, &value) in g.support.iter().zip(&residues).skip(1).rev() {
                if powers.iter().all(|power| is_in_lead[power.variable as usize]) {
                    tail.terms.push(Term { total: map.totals.number(powers.into()), generator: 0 });
                    tail.values.push(field.mul(value, scale));
                }
            }
            map.tails.push(tail);
        }
        Some(map)
    }

    /// Drops the terms of the map of `level` whose generators lead nothing, so that no pivot reduces their multiples.
    pub fn prune(&self, level: &Level, map: &mut Map) {
        for tail in &mut map.tails {
            let is_needed = |term: &Term| !level.children[term.generator as usize].is_empty();
            let kept: Vec<u32> = tail
                .terms
                .iter()
                .zip(0..)
                .filter(|(term, _)| is_needed(term))
                .map(|(_, index)| index)
                .collect();
            tail.terms.retain(is_needed);
            tail.values = tail.values.select(&kept);
        }
    }

    /// The map of `next` up to a degree, from that of `level`.
    pub fn next_map(&self, level: &Level, map: &Map, next: &Level, most_degree: u64) -> Result<Map> {
        let mut found = Map {
            totals: Numbered::new(map.totals.bits),
            tails: vec![Tail::default(); next.generators.len()],
        };
        let degree = |&index: &usize| next.generators[index].degree;
        let mut wanted: Vec<usize> =
            (0..next.generators.len()).filter(|index| degree(index) <= most_degree).collect();
        wanted.sort_by_key(degree);
        for batch in wanted.chunk_by(|a, b| degree(a) == degree(b)) {
            let mut builder = Builder {
                level,
                map,
                totals: &mut found.totals,
                columns: Vec::new(),
                pivots: Vec::new(),
                matrix: Matrix::default(),
                values: Residues::with_capacity(self.arithmetic.field, 0),
            };
            let pivots =
                self.cx.timed(Phase::Preprocessing, |_| self.preprocess(&mut builder, next, batch))?;
            let Builder { matrix, values, .. } = builder;
            self.cx.report(Progress::reducing(degree(&batch[0]), matrix.rows(), matrix.columns, 0));
            let remainders = self.cx.timed(Phase::Elimination, |_| {
                self.eliminator().normal_forms(&matrix, &Plan::default(), &[values])
            })?;
            for (&index, remainder) in batch.iter().zip(remainders) {
                let terms = remainder.columns.iter().map(|&column| pivots[column as usize]).collect();
                found.tails[index] = Tail { terms, values: remainder.values };
            }
        }
        Ok(found)
    }

    /// Builds the matrix of some generators of `next`, and returns the term that each low column stands for.
    fn preprocess(&self, builder: &mut Builder, next: &Level, batch: &[usize]) -> Result<Vec<Term>> {
        for generator in batch.iter().map(|&index| &next.generators[index]) {
            self.cx.check()?;
            let term =
                Term { total: builder.totals.number(generator.total.clone()), generator: generator.parent };
            let row = builder.row(term, false)?;
            if row.lead == NO_COLUMN {
                return Err(Error::new(
                    ErrorKind::Internal,
                    "a critical pair of the resolution has no pivot",
                ));
            }
            builder.matrix.targets.push(row);
        }
        while let Some(&pivot) = builder.pivots.get(builder.matrix.pivots.len()) {
            self.cx.check()?;
            if builder.matrix.pivots.len().is_power_of_two() {
                self.cx.reserve(ENTRY_BYTES * builder.matrix.indices.len())?;
            }
            let row = builder.row(pivot, true)?;
            builder.matrix.pivots.push(row);
        }
        builder.sort_columns(self.ring)
    }

    /// The rank of the constant entries of a map in one degree. `before` is the level that it maps to.
    pub fn constant_rank(&self, before: &Level, level: &Level, map: &Map, degree: u64) -> Result<usize> {
        let mut matrix = Matrix::default();
        let mut columns = vec![NO_COLUMN; before.generators.len()];
        for (column, _) in columns.iter_mut().zip(&before.generators).filter(|(_, own)| own.degree == degree)
        {
            *column = matrix.columns as u32;
            matrix.columns += 1;
        }
        let mut values = Residues::with_capacity(self.arithmetic.field, 0);
        for (_, tail) in level.generators.iter().zip(&map.tails).filter(|(own, _)| own.degree == degree) {
            let entries =
                tail.terms.iter().map(|term| columns[term.generator as usize]).zip(tail.values.iter());
            let mut entries: Vec<_> = entries.filter(|&(column, _)| column != NO_COLUMN).collect();
            entries.sort_unstable();
            let Some((lead, value)) = entries.pop() else { continue };
            let (start, scale) = (matrix.indices.len(), self.arithmetic.field.inv(value));
            for (column, value) in entries {
                matrix.indices.push(column);
                values.push(self.arithmetic.field.mul(value, scale));
            }
            let row = end_row(&mut matrix, lead, start)?;
            matrix.targets.push(row);
        }
        // One row for each leading column is a pivot as it stands, which keeps a sparse matrix sparse.
        matrix.targets.sort_by_key(|row| (row.lead, row.len));
        let mut last = NO_LEAD;
        let is_first = |row: &Row| std::mem::replace(&mut last, row.lead) != row.lead;
        (matrix.pivots, matrix.targets) = std::mem::take(&mut matrix.targets).into_iter().partition(is_first);
        let options = EchelonOptions::certain(matrix.targets.len().min(matrix.free()));
        let found = self.cx.timed(Phase::Elimination, |_| {
            self.eliminator().echelon(&matrix, &Plan::default(), &[values], options)
        })?;
        Ok(matrix.pivots.len() + found.rows.len())
    }
}
