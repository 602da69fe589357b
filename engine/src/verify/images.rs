//! The panels of some identities modulo a growing list of primes, reduced when they are first needed.

use dashu_int::IBig;
use escalier_base::{Context, Result};
use escalier_crt::{BundleReducer, Primes, Reducer, reduce_all};
use escalier_matrix::{Arithmetic, Bundle, PrimeField, Residues, RowScalars};

use super::identities::{Identities, Line};

/// The primes at which a thread reduces a panel at once, and the most coefficients that it takes together.
const PRIMES: usize = 64;
const COEFFICIENTS: usize = 2048;
/// The nanoseconds for a residue of a short number, and for the inverse of a scale.
const RESIDUE_COST: usize = 10;
const INVERSE_COST: usize = 50;

/// The primes of an image.
pub(super) enum Modulus {
    Single(Arithmetic),
    Bundled(Bundle, BundleReducer),
}

/// One prime or a bundle of them, none of which divides the scale of a line.
pub(super) struct Image {
    pub modulus: Modulus,
    /// For each line, the inverse of its scale.
    pub inverses: Residues,
    /// Empty until they are needed.
    pub panels: Vec<Residues>,
}

pub(super) struct Images {
    stream: Primes,
    /// The primes of each image, and those of all one after the other.
    pub width: usize,
    pub primes: Vec<u64>,
    pub images: Vec<Image>,
    /// For each panel its lines, and the number of images in which it is reduced.
    lines: Vec<Vec<usize>>,
    reduced: Vec<usize>,
    /// The bits of a coefficient, or of the product of two, at most.
    bits: usize,
}

/// The inverses of some elements from that of their product, if they all have one.
fn inverses<S: RowScalars>(scalars: S, mut values: Vec<S::Value>) -> Option<Residues> {
    let mut products = vec![S::ONE];
    for &value in &values {
        products.push(scalars.mul(products[products.len() - 1], value));
    }
    let mut inverse = scalars.inverse(products.pop().filter(|&all| all != S::Value::default())?)?;
    for (value, earlier) in values.iter_mut().zip(products).rev() {
        (*value, inverse) = (scalars.mul(inverse, earlier), scalars.mul(inverse, *value));
    }
    Some(scalars.scaled(values.into_iter(), S::ONE))
}

impl Image {
    /// The image without panels, unless a prime divides a scale.
    pub fn new(modulus: Modulus, identities: &Identities) -> Option<Self> {
        let scales = identities.lines.iter().map(|line| &line.scale);
        let inverses = match &modulus {
            Modulus::Single(Arithmetic { field, .. }) => {
                let mut reducer = Reducer::new(*field);
                inverses(*field, scales.map(|scale| reducer.integer(scale)).collect())
            }
            Modulus::Bundled(bundle, reducer) => {
                inverses(*bundle, scales.map(|scale| reducer.integer(scale)).collect())
            }
        }?;
        Some(Self { modulus, inverses, panels: vec![Residues::default(); identities.panel_sizes.len()] })
    }
}

impl Images {
    /// Images of `width` primes each, for lines whose coefficients have `height` bits at most.
    pub fn new(identities: &Identities, stream: Primes, width: usize, height: usize) -> Self {
        let mut lines = vec![Vec::new(); identities.panel_sizes.len()];
        for (number, line) in identities.lines.iter().enumerate() {
            lines[line.element.panel as usize].push(number);
        }
        let (reduced, bits) = (vec![0; lines.len()], 2 * height);
        Self { stream, width, primes: Vec::new(), images: Vec::new(), reduced, lines, bits }
    }

    /// The bits of each prime.
    pub fn prime_bits(&self, cx: Context) -> u32 {
        if self.width > 1 { Bundle::BITS } else { cx.isa().fastest_bits() }
    }

    /// Draws primes until there are `count` images.
    pub fn draw(&mut self, cx: Context, identities: &Identities, count: usize) -> Result<()> {
        while self.images.len() < count {
            let (width, bits) = (self.width, self.prime_bits(cx));
            let stream = std::iter::repeat_with(|| self.stream.draw_of(bits));
            let suitable = stream.filter(|&prime| width == 1 || Bundle::takes(prime));
            let primes: Vec<u64> = suitable.take((count - self.images.len()) * width).collect();
            let image = |own: &[u64]| match Bundle::new(own, cx.isa()) {
                Some(bundle) => {
                    Image::new(Modulus::Bundled(bundle, BundleReducer::new(bundle, self.bits)), identities)
                }
                None => Image::new(Modulus::Single(cx.arithmetic(own[0])), identities),
            };
            let workers = cx.workers().for_work(primes.len() * identities.lines.len() * INVERSE_COST);
            for (image, own) in
                workers.map(primes.chunks(width), image)?.into_iter().zip(primes.chunks(width))
            {
                self.primes.extend(own.iter().filter(|_| image.is_some()));
                self.images.extend(image);
            }
        }
        Ok(())
    }

    /// How many of the first images have primes of at least `bits` bits together.
    pub fn count_for(&mut self, cx: Context, identities: &Identities, bits: usize) -> Result<usize> {
        let (mut count, mut total) = (0, 0.0);
        while total < bits as f64 {
            if count == self.images.len() {
                let missing = (bits - total as usize) / (self.width * self.prime_bits(cx) as usize);
                self.draw(cx, identities, count + 1 + missing)?;
            }
            total += self.primes[count * self.width..][..self.width]
                .iter()
                .map(|&p| (p as f64).log2())
                .sum::<f64>();
            count += 1;
        }
        Ok(count)
    }

    /// One panel in some images of one kind.
    pub fn reduce(&self, identities: &Identities, panel: usize, images: &[Image]) -> Vec<Residues> {
        let (mut singles, mut panels) = (Vec::new(), Vec::new());
        for Image { modulus, inverses, .. } in images {
            match modulus {
                Modulus::Single(arithmetic) => singles.push((*arithmetic, inverses)),
                Modulus::Bundled(bundle, reducer) => {
                    let mut values = vec![Default::default(); identities.panel_sizes[panel]];
                    for &number in &self.lines[panel] {
                        let (line, inverse) = (&identities.lines[number], Bundle::get(inverses, number));
                        bundle.vectorized(
                            #[inline(always)]
                            || {
                                for (&place, coefficient) in line.positions.iter().zip(line.tail.iter()) {
                                    values[place as usize] =
                                        bundle.mul(reducer.integer(coefficient), inverse);
                                }
                            },
                        );
                    }
                    panels.push(Bundle::list(values));
                }
            }
        }
        if singles.is_empty() { panels } else { self.reduce_singly(identities, panel, &singles) }
    }

    /// One panel at some primes, each with the inverses of the scales.
    fn reduce_singly(
        &self,
        identities: &Identities,
        panel: usize,
        primes: &[(Arithmetic, &Residues)],
    ) -> Vec<Residues> {
        let fields: Vec<PrimeField> = primes.iter().map(|prime| prime.0.field).collect();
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
            let residues = reduce_all(primes[0].0.isa, &fields, &numbers);
            for (((arithmetic, inverses), panel), residues) in primes.iter().zip(&mut panels).zip(residues) {
                let mut residues = &residues[..];
                for &line in lines {
                    let Line { tail, positions, .. } = &all[line];
                    let own = residues.split_off(..tail.len()).unwrap_or_default();
                    let values = arithmetic.scaled(inverses.get(line), own);
                    positions.iter().zip(values).for_each(|(&place, value)| panel.set(place as usize, value));
                }
            }
            rest = later;
        }
        panels
    }

    /// Reduces each panel in as many of the first images as `wanted` gives for it.
    pub fn supply(&mut self, cx: Context, identities: &Identities, wanted: &[usize]) -> Result<()> {
        let (mut tasks, step) = (Vec::new(), PRIMES / self.width);
        for (panel, (&wanted, &reduced)) in wanted.iter().zip(&self.reduced).enumerate() {
            tasks.extend(
                (reduced..wanted).step_by(step).map(|first| (panel, first..wanted.min(first + step))),
            );
        }
        let size = |task: &(usize, std::ops::Range<usize>)| identities.panel_sizes[task.0] * task.1.len();
        tasks.sort_by_key(|task| std::cmp::Reverse(size(task)));
        let total = tasks.iter().map(size).sum::<usize>() * self.width;
        cx.reserve(4 * total)?;
        let workers = cx.workers().for_work(RESIDUE_COST * total);
        let found = workers
            .map(tasks.iter(), |(panel, own)| self.reduce(identities, *panel, &self.images[own.clone()]))?;
        for ((panel, own), residues) in tasks.into_iter().zip(found) {
            self.reduced[panel] = self.reduced[panel].max(own.end);
            self.images[own]
                .iter_mut()
                .zip(residues)
                .for_each(|(image, residues)| image.panels[panel] = residues);
        }
        Ok(())
    }

    /// Frees a panel in all images.
    pub fn release(&mut self, panel: usize) {
        let count = std::mem::take(&mut self.reduced[panel]);
        self.images[..count].iter_mut().for_each(|image| image.panels[panel] = Residues::default());
    }
}
