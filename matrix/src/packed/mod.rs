//! Finite fields whose elements take several words: large primes and extensions.
//!
//! An element is a fixed number of digits, in a form that is unique and all zeros for zero. A list of elements is
//! their digits, one after the other. The caller has the integers of any size that it takes to convert and to invert.

mod echelon;
mod sweep;

pub use echelon::PackedEliminator;

use crate::kernel::{Binary, Constants, PLANE_LANES, Plane, PlaneKernel, Sliced, Sums, digit_kernel};
use crate::{Isa, Radix, Random, Residues, Spacing};

/// Gives the inverse of an element that is not zero.
pub type Inverter<'a> = Box<dyn Fn(&[u64]) -> Vec<u64> + Send + Sync + 'a>;

/// GF(p^k) for an odd prime, in the digits of its radix.
pub struct OddField {
    /// How elements are cut into digits.
    pub radix: Radix,
    /// The prime.
    pub prime: Vec<u64>,
    /// The element 1.
    pub one: Vec<u64>,
    /// The generator to the power `k`, which a prime field has no use for.
    pub tail: Vec<u64>,
}

/// A finite field with its kernel.
pub struct Packed<'a> {
    kernel: Box<dyn PlaneKernel>,
    pub(crate) spacing: Spacing,
    pub(crate) one: Vec<u64>,
    pub(crate) largest_digit: u64,
    /// The digits of a random weight are below these bounds.
    bounds: Vec<u64>,
    pub(crate) invert: Inverter<'a>,
    /// Tells this field, in this form, from others.
    pub(crate) label: u64,
    /// Up to GF(256), the kernel for wide blocks.
    sliced: Option<Sliced>,
}

fn label_of<'w>(words: impl IntoIterator<Item = &'w u64>) -> u64 {
    words.into_iter().fold(Random::new(0), |random, &word| random.fork(word)).word()
}

impl<'a> Packed<'a> {
    /// A field of odd characteristic.
    pub fn odd(field: OddField, invert: Inverter<'a>) -> Self {
        let OddField { radix, prime, one, tail } = field;
        let spacing = Spacing { digits: radix.degree * radix.limbs, is_wide: radix.is_wide() };
        let label = label_of(prime.iter().chain(&one).chain(&tail));
        // Numbers whose top digit is below that of the prime are residues, and at least half of them.
        let mut bounds = vec![1 << radix.bits; radix.limbs];
        bounds[radix.limbs - 1] = prime[radix.limbs - 1];
        let words = |digits: &[u64]| Residues::collect(spacing, digits.iter().copied()).as_words().to_vec();
        let coordinates = tail.chunks(radix.limbs).map(words).enumerate();
        let tail = coordinates.filter(|(_, words)| words.iter().any(|&word| word != 0)).collect();
        let kernel = digit_kernel(Constants { radix, prime, one: words(&one[..radix.limbs]), tail });
        let largest_digit = (1 << radix.bits) - 1;
        Self {
            kernel,
            spacing,
            one,
            largest_digit,
            bounds: bounds.repeat(radix.degree),
            invert,
            label,
            sliced: None,
        }
    }

    /// GF(2^k), whose digits hold 64 coordinates each. `tail` is the generator to the power `k`.
    pub fn binary(isa: Isa, degree: usize, tail: Vec<u64>, invert: Inverter<'a>) -> Self {
        let digits = degree.div_ceil(64);
        Self {
            spacing: Spacing { digits, is_wide: true },
            one: (0..digits).map(|digit| u64::from(digit == 0)).collect(),
            largest_digit: u64::MAX >> 64usize.saturating_sub(degree),
            bounds: (0..digits).map(|digit| 1 << (degree - 64 * digit).min(63)).collect(),
            invert,
            label: label_of(tail.iter().chain(&[degree as u64])),
            sliced: (degree <= Sliced::MOST_DEGREE).then(|| Sliced::new(isa, degree, tail[0])),
            kernel: Box::new(Binary::new(isa, degree, tail)),
        }
    }

    /// The share of its elements that are not zero, as far as that differs from 1.
    pub(crate) fn density(&self) -> f64 {
        1.0 - self.bounds.iter().map(|&bound| (bound as f64).recip()).product::<f64>().min(0.25)
    }

    /// A value that is zero in every lane.
    fn zero(&self) -> Vec<Plane> {
        vec![Plane::ZERO; self.spacing.digits]
    }

    /// The value with an element in each of its first lanes.
    fn spread<'e>(&self, elements: impl Iterator<Item = &'e [u64]>) -> Vec<Plane> {
        let mut value = self.zero();
        elements.enumerate().for_each(|(lane, element)| set_lane(&mut value, lane, element));
        value
    }

    /// The value with a random weight in each lane.
    fn random(&self, random: &mut Random) -> Vec<Plane> {
        self.bounds.iter().map(|&bound| Plane(std::array::from_fn(|_| random.below(bound)))).collect()
    }

    /// How many random weights hold at least 64 bits.
    fn draws_for_64_bits(&self) -> usize {
        (64.0 / self.bounds.iter().map(|&bound| (bound as f64).log2()).sum::<f64>()).ceil() as usize
    }

    fn words(&self, elements: &[u64]) -> Residues {
        Residues::collect(self.spacing, elements.iter().copied())
    }

    fn one_column(&self) -> Sums {
        let mut sums = Sums::default();
        sums.widen(&*self.kernel, 1);
        sums
    }

    pub(crate) fn negated(&self, element: &[u64]) -> Vec<u64> {
        let mut value = self.spread(std::iter::once(element));
        self.kernel.negate(&mut value);
        lane_of(&value, 0).collect()
    }

    /// Each of `elements` times `factor`.
    pub fn scaled(&self, factor: &[u64], elements: &[u64]) -> Vec<u64> {
        let digits = self.spacing.digits;
        let (factor, mut sums) = (self.words(factor), self.one_column());
        let mut products = Vec::with_capacity(elements.len());
        for some in elements.chunks(PLANE_LANES * digits) {
            let mut value = self.spread(some.chunks(digits));
            self.kernel.add_row(&mut sums, &[0], factor.as_words(), &value);
            self.kernel.settle(&mut sums, 0, &mut value);
            (0..some.len() / digits).for_each(|lane| products.extend(lane_of(&value, lane)));
        }
        products
    }

    /// Prepares equally long rows for [`Packed::dots`].
    pub fn tiles(&self, rows: &[Vec<u64>]) -> Vec<Tile> {
        let tile = |rows: &[Vec<u64>]| {
            let planes = (0..rows[0].len())
                .map(|digit| Plane(std::array::from_fn(|lane| rows.get(lane).map_or(0, |row| row[digit]))));
            Tile { planes: planes.collect(), height: rows.len() }
        };
        rows.chunks(PLANE_LANES).map(tile).collect()
    }

    /// The dot product of each row of some tiles with a vector.
    pub fn dots(&self, tiles: &[Tile], vector: &[u64]) -> Vec<u64> {
        let (digits, vector) = (self.spacing.digits, self.words(vector));
        let (mut sums, mut value, mut products) = (self.one_column(), self.zero(), Vec::new());
        for tile in tiles {
            for (index, entries) in tile.planes.chunks_exact(digits).enumerate() {
                self.kernel.add_row(&mut sums, &[0], vector.words(index * digits, digits), entries);
            }
            self.kernel.settle(&mut sums, 0, &mut value);
            (0..tile.height).for_each(|lane| products.extend(lane_of(&value, lane)));
        }
        products
    }
}

/// A few rows of a dense matrix, side by side.
pub struct Tile {
    planes: Vec<Plane>,
    height: usize,
}

/// The digits of the element in a lane.
fn lane_of(value: &[Plane], lane: usize) -> impl Iterator<Item = u64> {
    value.iter().map(move |plane| plane.0[lane])
}

fn set_lane(value: &mut [Plane], lane: usize, element: &[u64]) {
    value.iter_mut().zip(element).for_each(|(plane, &digit)| plane.0[lane] = digit);
}
