//! Expansion in minors, column by column: each minor of the first columns is found once.

use std::collections::BTreeMap;

use escalier_base::{Context, Result};

use super::scalars::{CoefficientRing, DoubleWords, Integers};
use super::sparse::{Key, Packed, PackedPolynomial, Packing, Sum, Term};
use super::{MOST_MINORS, Problem, Summand, Terms};

/// The nanoseconds for finding and setting up the product of two polynomials; measured.
const LINK: f64 = 200.0;

/// The cost of a column is taken to hold for so many columns, if there are as many left.
const COLUMNS_AHEAD: usize = 4;
/// While the matrix is read, so many times the cost so far is asked for, so that asking is rare.
const HEADROOM: f64 = 1.25;
/// The numbers of classes, which are primes with 2 as a primitive root so that fields of bits spread.
const CLASSES: [usize; 4] = [1, 13, 101, 1019];
/// The products in a class that keep its table in the cache.
const PRODUCTS_IN_CLASS: usize = 1 << 16;

/// Asked with a forecast of the whole time in nanoseconds; says whether to go on.
type Worth<'a> = &'a mut dyn FnMut(f64) -> bool;

pub(super) enum Expanded {
    Done(Terms),
    NotWorthIt,
    TooManyMinors,
}

/// A set of rows, a bit for each.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Rows(Vec<u64>);

impl Rows {
    fn contains(&self, row: usize) -> bool {
        self.0[row / 64] >> (row % 64) & 1 == 1
    }

    fn with(&self, row: usize) -> Self {
        let mut rows = self.clone();
        rows.0[row / 64] |= 1 << (row % 64);
        rows
    }

    /// Whether an odd number of them come from `row` on.
    fn odd_from(&self, row: usize) -> bool {
        let later: u32 = self.0[row / 64 + 1..].iter().map(|word| word.count_ones()).sum();
        (later + (self.0[row / 64] >> (row % 64)).count_ones()) % 2 == 1
    }
}

/// A place of the matrix that is not zero.
struct Cell<K, S: CoefficientRing> {
    row: usize,
    value: PackedPolynomial<K, S>,
    negated: PackedPolynomial<K, S>,
}

/// A minor of the columns so far that is not zero.
struct Minor<K, S: CoefficientRing> {
    rows: Rows,
    value: PackedPolynomial<K, S>,
}

/// One product in a larger minor: the positions of a cell in its column and of a smaller minor.
struct Link {
    cell: usize,
    minor: usize,
}

struct Expander<'a, K, S> {
    cx: Context<'a>,
    problem: &'a Problem<'a>,
    ring: Packed<'a, K, S>,
}

impl<K: Key, S: CoefficientRing> Expander<'_, K, S> {
    /// The nanoseconds for a product of two terms, of a cell and of a minor of the given size.
    fn product_cost(&self, size: usize) -> f64 {
        let cell_words = self.problem.bits as f64 / 64.0 / self.problem.determinant.size().max(1) as f64;
        self.ring.scalars.product_cost(cell_words, cell_words * size as f64)
    }

    /// The summands of the matrix by column and row, unless they promise too much work.
    fn summands(&self, worth: Worth) -> Option<Vec<Summand>> {
        let Problem { determinant, entries, .. } = *self.problem;
        let ahead = determinant.size().min(COLUMNS_AHEAD) as f64;
        let mut summands = Vec::new();
        let product_cost = self.product_cost(1);
        let mut cost = 0.0;
        let mut approved = 0.0;
        determinant.summands(entries, &mut |summand| {
            let products: usize =
                summand.entries.iter().flatten().map(|&entry| entries.list[entry].len()).product();
            cost += (LINK + products as f64 * product_cost) * ahead;
            summands.push(summand);
            if cost > approved && worth(cost * HEADROOM) {
                approved = cost * HEADROOM;
            }
            cost <= approved
        });
        summands.sort_by_key(|summand| (summand.column, summand.row));
        (cost <= approved && worth(cost)).then_some(summands)
    }

    /// The cells of each column.
    fn columns(&self, summands: &[Summand]) -> Result<Vec<Vec<Cell<K, S>>>> {
        let entries: Vec<PackedPolynomial<K, S>> =
            (0..self.problem.entries.list.len()).map(|index| self.ring.entry(index)).collect();
        let unit = self.ring.one();
        let mut columns: Vec<Vec<Cell<K, S>>> =
            (0..self.problem.determinant.size()).map(|_| Vec::new()).collect();
        let mut sum = Sum::new(self.ring.scalars);
        for place in summands.chunk_by(|a, b| (a.column, a.row) == (b.column, b.row)) {
            self.cx.check()?;
            for summand in place {
                let [left, right] = summand.entries.map(|entry| entry.map_or(&unit, |entry| &entries[entry]));
                sum.add_product(self.cx, &left.scaled(self.ring.scalars, summand.factor), right, 0)?;
            }
            let value = PackedPolynomial::new(sum.take());
            if value.len() > 0 {
                let negated = value.scaled(self.ring.scalars, -1);
                columns[place[0].column].push(Cell { row: place[0].row, value, negated });
            }
        }
        Ok(columns)
    }

    /// How the minors with one more column arise. They must all have the rows `ending`, which have
    /// nothing in later columns. The list is cut short once it has too many.
    fn links(
        &self,
        minors: &[Minor<K, S>],
        cells: &[Cell<K, S>],
        ending: &[usize],
    ) -> Result<BTreeMap<Rows, Vec<Link>>> {
        let mut links: BTreeMap<Rows, Vec<Link>> = BTreeMap::new();
        for (minor, Minor { rows, .. }) in minors.iter().enumerate() {
            self.cx.check()?;
            for (cell, &Cell { row, .. }) in cells.iter().enumerate() {
                if !rows.contains(row) && ending.iter().all(|&other| other == row || rows.contains(other)) {
                    links.entry(rows.with(row)).or_default().push(Link { cell, minor });
                }
            }
            if links.len() > MOST_MINORS {
                break;
            }
        }
        Ok(links)
    }

    /// The minors with one more column, which take `products` products of terms.
    fn extend(
        &self,
        mut minors: Vec<Minor<K, S>>,
        mut cells: Vec<Cell<K, S>>,
        links: BTreeMap<Rows, Vec<Link>>,
        products: usize,
    ) -> Result<Vec<Minor<K, S>>> {
        let wanted = products / links.len().max(1) / PRODUCTS_IN_CLASS;
        let count = CLASSES.into_iter().find(|&count| count >= wanted).unwrap_or(CLASSES[CLASSES.len() - 1]);
        let workers = self.cx.workers().for_work((products as f64 * self.product_cost(1)) as usize);
        workers.each(minors.iter_mut(), |minor| minor.value.regroup(count))?;
        for cell in &mut cells {
            cell.value.regroup(count);
            cell.negated.regroup(count);
        }
        let targets: Vec<&Vec<Link>> = links.values().collect();
        let class = |sum: &mut Sum<K, S>, task: usize| -> Result<Vec<Term<K, S>>> {
            for link in targets[task / count] {
                let cell = &cells[link.cell];
                let minor = &minors[link.minor];
                let factor = if minor.rows.odd_from(cell.row) { &cell.negated } else { &cell.value };
                sum.add_product(self.cx, factor, &minor.value, task % count)?;
            }
            Ok(sum.take())
        };
        let mut classes =
            workers.map_with(0..targets.len() * count, || Sum::new(self.ring.scalars), class)?.into_iter();
        let mut larger = Vec::new();
        for rows in links.into_keys() {
            let value = PackedPolynomial { classes: classes.by_ref().take(count).collect::<Result<_>>()? };
            if value.len() > 0 {
                larger.push(Minor { rows, value });
            }
        }
        Ok(larger)
    }

    fn run(&self, worth: Worth) -> Result<Expanded> {
        let Some(summands) = self.summands(worth) else { return Ok(Expanded::NotWorthIt) };
        let columns = self.columns(&summands)?;
        let size = columns.len();
        let mut last_columns = vec![0; size];
        for (column, cells) in columns.iter().enumerate() {
            cells.iter().for_each(|cell| last_columns[cell.row] = column);
        }
        let mut minors = vec![Minor { rows: Rows(vec![0; size.div_ceil(64)]), value: self.ring.one() }];
        let mut spent = 0.0;
        for (column, cells) in columns.into_iter().enumerate() {
            let ending: Vec<usize> = (0..size).filter(|&row| last_columns[row] == column).collect();
            let ahead = (size - column).min(COLUMNS_AHEAD) as f64;
            let linking = (minors.len() * cells.len()) as f64 * LINK;
            if !worth(spent + linking * ahead) {
                return Ok(Expanded::NotWorthIt);
            }
            let links = self.links(&minors, &cells, &ending)?;
            if links.len() > MOST_MINORS {
                return Ok(Expanded::TooManyMinors);
            }
            let pairs =
                |link: &Link| cells[link.cell].value.len().saturating_mul(minors[link.minor].value.len());
            let products = links.values().flatten().map(pairs).fold(0, usize::saturating_add);
            let cost = linking + products as f64 * self.product_cost(column);
            if !worth(spent + cost * ahead) {
                return Ok(Expanded::NotWorthIt);
            }
            spent += cost;
            minors = self.extend(minors, cells, links, products)?;
        }
        let value = minors.pop().map_or(PackedPolynomial::new(Vec::new()), |minor| minor.value);
        self.ring.terms(value).map(Expanded::Done)
    }
}

/// Chooses the coefficients.
fn with_key<K: Key>(
    cx: Context,
    problem: &Problem,
    packing: &Packing,
    one: K,
    worth: Worth,
) -> Result<Expanded> {
    let entries = problem.entries;
    match problem.field {
        Some(field) => Expander { cx, problem, ring: Packed::new(entries, packing, one, field) }.run(worth),
        None if problem.bits <= DoubleWords::BITS => {
            Expander { cx, problem, ring: Packed::new(entries, packing, one, DoubleWords) }.run(worth)
        }
        None => Expander { cx, problem, ring: Packed::new(entries, packing, one, Integers) }.run(worth),
    }
}

/// Expands the determinant for as long as `worth` says yes.
pub(super) fn expand(cx: Context, problem: &Problem, worth: Worth) -> Result<Expanded> {
    // A minor has at most two entries from each column in a product.
    let packing = Packing::new(problem.entries, 2 * problem.determinant.size());
    match packing.words() {
        1 => with_key(cx, problem, &packing, [0; 1], worth),
        2..=3 => with_key(cx, problem, &packing, [0; 3], worth),
        words => with_key(cx, problem, &packing, vec![0; words], worth),
    }
}
