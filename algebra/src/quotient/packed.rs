//! Wiedemann's method for the last variable `t` of a quotient algebra, over a field whose elements take several words.

use escalier_base::{Context, Fingerprint, Phase, Progress, Result};
use escalier_matrix::{Packed, RowDots, Stopped, Tile, Workers};
use escalier_rings::{Arith, Element, Packing, ResidueSystem, Scalars, dense};

use super::krylov::Shape;
use super::table::{Form, PRODUCTS_PER_WORK, Pattern};

/// The tiles that a thread takes at once.
const TILES: usize = 4;
/// In an algebra of lower degree, bringing each dot product back from a residue system costs more than that saves.
const LEAST_RESIDUE_DEGREE: usize = 64;

/// Dense rows, prepared for their dot products with one vector after another. An element is a fixed number of words.
trait Rows {
    fn words(&self, elements: &[Element]) -> Vec<u64>;
    fn elements(&self, words: &[u64]) -> Vec<Element>;
    fn dots(&self, vector: &[u64], workers: Workers) -> Result<Vec<u64>, Stopped>;
}

/// The rows in the digits of any packed field.
struct InDigits<'a> {
    packing: &'a Packing<'a>,
    packed: &'a Packed<'a>,
    tiles: Vec<Tile>,
}

impl Rows for InDigits<'_> {
    fn words(&self, elements: &[Element]) -> Vec<u64> {
        self.packing.pack(elements)
    }

    fn elements(&self, words: &[u64]) -> Vec<Element> {
        self.packing.unpack(words)
    }

    fn dots(&self, vector: &[u64], workers: Workers) -> Result<Vec<u64>, Stopped> {
        Ok(workers.map(self.tiles.chunks(TILES), |tiles| self.packed.dots(tiles, vector))?.concat())
    }
}

/// The rows of a large prime field in a residue system. The words of an element are its residues.
struct InResidues<'a> {
    system: ResidueSystem<'a>,
    /// The rows at each prime, and how many they are.
    rows: Vec<RowDots<Vec<u64>>>,
    count: usize,
}

impl InResidues<'_> {
    fn at_prime(&self, words: &[u64], index: usize) -> Vec<u64> {
        words.iter().skip(index).step_by(self.system.primes().len()).copied().collect()
    }

    fn joined(&self, residues: &[Vec<u64>]) -> Vec<Element> {
        self.system.join(residues.iter().map(|own| (1, &own[..])))
    }
}

impl Rows for InResidues<'_> {
    fn words(&self, elements: &[Element]) -> Vec<u64> {
        let residues = &self.system.split(elements);
        (0..elements.len()).flat_map(|index| residues.iter().map(move |own| own[index])).collect()
    }

    fn elements(&self, words: &[u64]) -> Vec<Element> {
        self.joined(
            &(0..self.system.primes().len()).map(|index| self.at_prime(words, index)).collect::<Vec<_>>(),
        )
    }

    fn dots(&self, vector: &[u64], workers: Workers) -> Result<Vec<u64>, Stopped> {
        let sums = workers.map(self.rows.iter().enumerate(), |(index, rows)| {
            let mut sums = vec![0; self.count];
            rows.apply(&self.at_prime(vector, index), &mut sums, 0);
            sums
        })?;
        Ok(self.words(&self.joined(&sums)))
    }
}

/// What a random functional shows. `rows` are the digits of the dense normal forms of `pattern`.
pub(super) fn shape<'a>(
    cx: Context,
    packing: &Packing<'a>,
    packed: &Packed,
    pattern: &Pattern,
    rows: &[Vec<u64>],
) -> Result<Shape<Scalars<'a>>> {
    let (k, degree) = (packing.k, pattern.degree);
    let system = (degree >= LEAST_RESIDUE_DEGREE).then(|| ResidueSystem::new(k, degree, 2)).flatten();
    let prepared: &dyn Rows = match system {
        Some(system) => {
            cx.reserve(rows.len() * degree * system.primes().len() * size_of::<u64>())?;
            let mut residues = vec![Vec::new(); system.primes().len()];
            for row in rows {
                cx.check()?;
                residues
                    .iter_mut()
                    .zip(system.split(&packing.unpack(row)))
                    .for_each(|(all, own)| all.push(own));
            }
            let prepared = system.primes().iter().zip(residues).map(|(&own, rows)| RowDots::new(own, rows));
            &InResidues { rows: prepared.collect(), system, count: rows.len() }
        }
        None => &InDigits { packing, packed, tiles: packed.tiles(rows) },
    };
    let mut random = cx.random_for(rows.first().map(|row| Fingerprint::of_residues(row)).unwrap_or_default());
    let mut functional = prepared.words(&k.randoms(&mut random, degree));
    let width = functional.len() / degree.max(1);
    let mut sequences = vec![Vec::new(); 1 + pattern.variables.len()];
    let work = rows.len() * degree * packing.field().spacing().digits / PRODUCTS_PER_WORK;
    for step in 0..2 * degree {
        cx.spend(work)?;
        cx.report(Progress::advanced(Phase::OrderChange, step, 2 * degree));
        let dots = prepared.dots(&functional, cx.workers().for_work(work))?;
        let value = |form: &Form| match *form {
            Form::Standard(place) => &functional[place * width..][..width],
            Form::Row(row) => &dots[row * width..][..width],
        };
        sequences[0].extend_from_slice(&functional[..width]);
        if step < degree {
            sequences[1..].iter_mut().zip(&pattern.variables).for_each(|(own, form)| own.extend(value(form)));
        }
        functional = pattern.products[0].iter().flat_map(value).copied().collect();
    }
    let sequences: Vec<_> = sequences.iter().map(|words| prepared.elements(words)).collect();
    Ok(Shape { minimal: dense::recurrence(cx, k, &sequences[0])?, sequences, k })
}
