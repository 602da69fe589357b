//! The panels of some identities modulo a growing list of primes, reduced when they are first needed.

use dashu_int::IBig;
use escalier_crt::{Primes, Reducer, reduce_all};
use escalier_matrix::{Arithmetic, Field, Residues};

use super::identities::{Identities, Line};
use crate::{Context, Result};

/// The primes at which a thread reduces a panel at once, and the most coefficients that it takes together.
const PRIMES: usize = 64;
const COEFFICIENTS: usize = 2048;
/// The nanoseconds for a residue of a short number, and for an inverse.
const RESIDUE_COST: usize = 10;
const INVERSE_COST: usize = 200;

/// One prime, which divides the scale of no line.
pub(super) struct Image {
    pub arithmetic: Arithmetic,
    /// For each line, the inverse of its scale.
    pub inverses: Vec<u64>,
    /// Empty until they are needed.
    pub panels: Vec<Residues>,
}

pub(super) struct Images {
    stream: Primes,
    pub images: Vec<Image>,
    /// For each panel its lines, and the number of primes at which it is reduced.
    lines: Vec<Vec<usize>>,
    reduced: Vec<usize>,
}

impl Image {
    /// The image without panels, unless the prime divides a scale.
    pub fn new(arithmetic: Arithmetic, identities: &Identities) -> Option<Self> {
        let mut reducer = Reducer::new(arithmetic.field);
        let inverse = |line: &Line| match reducer.integer(&line.scale) {
            0 => None,
            scale => Some(arithmetic.field.inv(scale)),
        };
        let inverses = identities.lines.iter().map(inverse).collect::<Option<_>>()?;
        Some(Self { arithmetic, inverses, panels: vec![Residues::default(); identities.panel_sizes.len()] })
    }
}

impl Images {
    pub fn new(identities: &Identities, stream: Primes) -> Self {
        let mut lines = vec![Vec::new(); identities.panel_sizes.len()];
        for (number, line) in identities.lines.iter().enumerate() {
            lines[line.element.panel as usize].push(number);
        }
        Self { stream, images: Vec::new(), reduced: vec![0; lines.len()], lines }
    }

    /// Draws primes until there are `count`.
    pub fn draw(&mut self, cx: Context, identities: &Identities, count: usize) -> Result<()> {
        while self.images.len() < count {
            let primes: Vec<u64> = (self.images.len()..count).map(|_| self.stream.draw()).collect();
            let workers = cx.workers().for_work(primes.len() * identities.lines.len() * INVERSE_COST);
            let images =
                workers.map(primes.into_iter(), |prime| Image::new(cx.arithmetic(prime), identities))?;
            self.images.extend(images.into_iter().flatten());
        }
        Ok(())
    }

    /// How many of the first primes have at least `bits` bits together.
    pub fn count_for(&mut self, cx: Context, identities: &Identities, bits: usize) -> Result<usize> {
        let (mut count, mut total) = (0, 0.0);
        while total < bits as f64 {
            if count == self.images.len() {
                self.draw(
                    cx,
                    identities,
                    count + 1 + (bits - total as usize) / cx.isa().lifting_bits() as usize,
                )?;
            }
            total += (self.images[count].arithmetic.field.p() as f64).log2();
            count += 1;
        }
        Ok(count)
    }

    /// One panel at some primes.
    pub fn reduce(&self, identities: &Identities, panel: usize, images: &[Image]) -> Vec<Residues> {
        let fields: Vec<Field> = images.iter().map(|image| image.arithmetic.field).collect();
        let size = identities.panel_sizes[panel];
        let mut panels: Vec<Residues> = fields.iter().map(|&field| Residues::zeros(field, size)).collect();
        let all = &identities.lines;
        let mut rest = &self.lines[panel][..];
        while !rest.is_empty() {
            let (mut count, mut numbers) = (0, Vec::<&IBig>::new());
            while count < rest.len() && numbers.len() < COEFFICIENTS {
                numbers.extend(all[rest[count]].tail.iter());
                count += 1;
            }
            let (lines, later) = rest.split_at(count);
            let residues = reduce_all(images[0].arithmetic.isa, &fields, &numbers);
            for ((image, panel), residues) in images.iter().zip(&mut panels).zip(residues) {
                let mut residues = &residues[..];
                for &line in lines {
                    let own = residues.split_off(..all[line].tail.len()).unwrap_or_default();
                    let values = image.arithmetic.scaled(image.inverses[line], own);
                    all[line]
                        .positions
                        .iter()
                        .zip(values)
                        .for_each(|(&place, value)| panel.set(place as usize, value));
                }
            }
            rest = later;
        }
        panels
    }

    /// Reduces each panel at as many of the first primes as `wanted` gives for it.
    pub fn supply(&mut self, cx: Context, identities: &Identities, wanted: &[usize]) -> Result<()> {
        let mut tasks = Vec::new();
        for (panel, (&wanted, &reduced)) in wanted.iter().zip(&self.reduced).enumerate() {
            tasks.extend(
                (reduced..wanted).step_by(PRIMES).map(|first| (panel, first..wanted.min(first + PRIMES))),
            );
        }
        let size = |task: &(usize, std::ops::Range<usize>)| identities.panel_sizes[task.0] * task.1.len();
        tasks.sort_by_key(|task| std::cmp::Reverse(size(task)));
        let total: usize = tasks.iter().map(size).sum();
        cx.reserve(4 * total)?;
        let workers = cx.workers().for_work(RESIDUE_COST * total);
        let found = workers.map(tasks.iter(), |(panel, primes)| {
            self.reduce(identities, *panel, &self.images[primes.clone()])
        })?;
        for ((panel, primes), residues) in tasks.into_iter().zip(found) {
            self.reduced[panel] = self.reduced[panel].max(primes.end);
            self.images[primes]
                .iter_mut()
                .zip(residues)
                .for_each(|(image, residues)| image.panels[panel] = residues);
        }
        Ok(())
    }

    /// Frees a panel at all primes.
    pub fn release(&mut self, panel: usize) {
        let count = std::mem::take(&mut self.reduced[panel]);
        self.images[..count].iter_mut().for_each(|image| image.panels[panel] = Residues::default());
    }
}
