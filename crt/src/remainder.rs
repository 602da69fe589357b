//! Chinese remaindering of many numbers at once.
//!
//! With `M` the product of the primes, the number with residues `r_i` is `sum of c_i M / p_i`, less
//! a multiple of `M`, where `c_i = r_i (M / p_i)^-1 mod p_i`. For a *leaf* of a few hundred primes
//! that is a matrix product on the exact kernel. A product tree joins the leaves.

use std::ops::Range;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_matrix::{Arithmetic, Isa, LIMB_BITS, LIMB_LANES, LimbSum, PrimeField, Residues};

use crate::{Reducer, limbs, reconstruct};

/// The most primes in a leaf, whose table grows with their square.
const LEAF: usize = 768;
/// The numbers that are scaled at once, a multiple of the kernel's lanes.
const BATCH: usize = 8 * LIMB_LANES;

enum Branches {
    /// The limbs of each `M / p_i`, then those of `-M` in two's complement, `width` to a row.
    Leaf {
        table: Vec<u64>,
        width: usize,
    },
    Fork(Box<[Node; 2]>),
}

struct Node {
    primes: Range<usize>,
    product: UBig,
    branches: Branches,
}

impl Node {
    fn new(fields: &[PrimeField], primes: Range<usize>) -> Self {
        if primes.len() > LEAF {
            let middle = primes.start + primes.len() / 2;
            let halves = [Node::new(fields, primes.start..middle), Node::new(fields, middle..primes.end)];
            return Self {
                primes,
                product: &halves[0].product * &halves[1].product,
                branches: Branches::Fork(halves.into()),
            };
        }
        let product = fields[primes.clone()].iter().fold(UBig::ONE, |product, field| product * field.p());
        let width = limbs::count(product.bit_len() + 1);
        let negated = (UBig::ONE << (width * LIMB_BITS as usize)) - &product;
        let mut table = Vec::with_capacity((primes.len() + 1) * width);
        for row in fields[primes.clone()].iter().map(|field| &product / field.p()).chain([negated]) {
            table.extend((0..width).map(|index| limbs::limb(row.as_words(), index)));
        }
        Self { primes, product, branches: Branches::Leaf { table, width } }
    }

    /// Appends `(M / p_i)^-1` for each prime, given the product of the primes outside this node.
    fn weights(&self, fields: &[PrimeField], outside: &UBig, weights: &mut Vec<u64>) {
        match &self.branches {
            Branches::Fork(halves) => {
                for (half, other) in [(&halves[0], &halves[1]), (&halves[1], &halves[0])] {
                    half.weights(fields, &(outside * &other.product % &half.product), weights);
                }
            }
            Branches::Leaf { .. } => {
                // The sum of all `M / p_j` is `M / p_i` modulo `p_i`.
                let own = &fields[self.primes.clone()];
                let step = |(product, sum): (UBig, UBig), field: &PrimeField| {
                    (&product * field.p(), sum * field.p() + product)
                };
                let cofactors = own.iter().fold((UBig::ONE, UBig::ZERO), step).1 * outside % &self.product;
                weights.extend(own.iter().map(|field| field.inv(Reducer::new(*field).natural(&cofactors))));
            }
        }
    }
}

/// Distinct primes below 2^50, prepared for Chinese remaindering.
pub struct Moduli {
    pub(crate) isa: Isa,
    pub(crate) fields: Vec<PrimeField>,
    weights: Vec<u64>,
    root: Node,
}

/// Buffers for one thread.
#[derive(Default)]
pub(crate) struct Scratch {
    /// For each prime, the `c_i` of a batch.
    pub scaled: Vec<u64>,
    /// How many those are.
    pub width: usize,
    inputs: Vec<[u64; LIMB_LANES]>,
    sums: Vec<LimbSum>,
    limbs: Vec<[u64; LIMB_LANES]>,
    words: Vec<u64>,
}

/// The same stretch of each of some lists of residues, in the form that [`Moduli`] takes.
pub struct Window {
    values: Vec<u64>,
    len: usize,
}

impl Window {
    /// The residues of `range`, which is not empty.
    pub fn new<'a>(lists: impl ExactSizeIterator<Item = &'a Residues>, range: Range<usize>) -> Self {
        let mut values = Vec::with_capacity(lists.len() * range.len());
        lists.for_each(|list| list.append_to(range.clone(), &mut values));
        Self { values, len: range.len() }
    }

    /// One slice for each list.
    pub fn slices(&self) -> Vec<&[u64]> {
        self.values.chunks(self.len).collect()
    }
}

impl Moduli {
    /// Prepares at least one prime.
    pub fn new(primes: &[u64], isa: Isa) -> Self {
        let fields: Vec<PrimeField> = primes.iter().map(|&p| PrimeField::new(p)).collect();
        let (root, mut weights) = (Node::new(&fields, 0..fields.len()), Vec::new());
        root.weights(&fields, &UBig::ONE, &mut weights);
        Self { isa, fields, weights, root }
    }

    /// The field of each prime.
    pub fn fields(&self) -> &[PrimeField] {
        &self.fields
    }

    /// The product of the primes.
    pub fn product(&self) -> &UBig {
        &self.root.product
    }

    /// The fraction with one residue for each prime, after multiplication by the factor behind `scale`.
    pub fn fraction(&self, residues: &[u64], scale: &[u64]) -> Option<(IBig, UBig)> {
        reconstruct(&self.integers(&residues.chunks(1).collect::<Vec<_>>(), scale)[0], self.product())
    }

    /// What [`Moduli::integers`] takes in order to multiply its results by `factor`.
    pub fn scale(&self, factor: &UBig) -> Vec<u64> {
        self.fields
            .iter()
            .zip(&self.weights)
            .map(|(&field, &weight)| field.mul(weight, Reducer::new(field).natural(factor)))
            .collect()
    }

    /// The two's complement limbs of the sixteen numbers of a leaf from `first` on.
    fn leaf(&self, primes: &Range<usize>, table: &[u64], width: usize, first: usize, scratch: &mut Scratch) {
        let mut quotients = [0.5; LIMB_LANES];
        scratch.inputs.clear();
        for prime in primes.clone() {
            let input: [u64; LIMB_LANES] =
                std::array::from_fn(|lane| scratch.scaled[prime * scratch.width + first + lane]);
            let inverse = 1.0 / self.fields[prime].p() as f64;
            // Setting an exponent converts a number below 2^52 in a way that vectorises anywhere.
            let float = |x: u64| f64::from_bits(x | 0x433 << 52) - (1u64 << 52) as f64;
            quotients.iter_mut().zip(input).for_each(|(quotient, x)| *quotient += float(x) * inverse);
            scratch.inputs.push(input);
        }
        scratch.inputs.push(quotients.map(|quotient| quotient as u64));
        scratch.sums.resize(width, LimbSum::default());
        self.isa.limb_product(&scratch.inputs, table, width, &mut scratch.sums);
        LimbSum::carry(&scratch.sums, &mut scratch.limbs);
    }

    fn numbers(&self, node: &Node, lanes: Range<usize>, scratch: &mut Scratch) -> Vec<IBig> {
        match &node.branches {
            Branches::Leaf { table, width } => {
                self.leaf(&node.primes, table, *width, lanes.start, scratch);
                let number = |lane| {
                    let mask = limbs::sign_mask(&scratch.limbs, lane);
                    let size = IBig::from(limbs::number(
                        scratch.limbs.iter().map(|limb| limb[lane] ^ mask),
                        &mut scratch.words,
                    ));
                    if mask == 0 { size } else { -(size + 1u8) }
                };
                (0..lanes.len()).map(number).collect()
            }
            Branches::Fork(halves) => {
                let [left, right] = [0, 1].map(|half| self.numbers(&halves[half], lanes.clone(), scratch));
                let half = &node.product >> 1;
                let join = |(left, right): (IBig, IBig)| {
                    let sum = left * &halves[1].product + right * &halves[0].product;
                    if (&sum).unsigned_abs() > half { &sum - sum.signum() * &node.product } else { sum }
                };
                left.into_iter().zip(right).map(join).collect()
            }
        }
    }

    /// Scales the residues a batch at a time, and calls `each` for every sixteen of a batch.
    pub(crate) fn batches(
        &self,
        residues: &[&[u64]],
        scale: &[u64],
        mut each: impl FnMut(Range<usize>, &mut Scratch),
    ) {
        let (mut scratch, count) = (Scratch::default(), residues[0].len());
        for start in (0..count).step_by(BATCH) {
            scratch.width = BATCH.min(count.next_multiple_of(LIMB_LANES));
            scratch.scaled.clear();
            scratch.scaled.resize(self.fields.len() * scratch.width, 0);
            for (prime, scaled) in scratch.scaled.chunks_mut(scratch.width).enumerate() {
                Arithmetic { field: self.fields[prime], isa: self.isa }.add_scaled(
                    scaled,
                    scale[prime],
                    &residues[prime][start..],
                );
            }
            let len = BATCH.min(count - start);
            (0..len)
                .step_by(LIMB_LANES)
                .for_each(|first| each(first..len.min(first + LIMB_LANES), &mut scratch));
        }
    }

    /// Integers of about the least size with the given residues, one slice for each prime,
    /// multiplied by the factor behind `scale`.
    pub fn integers(&self, residues: &[&[u64]], scale: &[u64]) -> Vec<IBig> {
        let mut result = Vec::with_capacity(residues[0].len());
        self.batches(residues, scale, |lanes, scratch| {
            result.extend(self.numbers(&self.root, lanes, scratch))
        });
        result
    }

    /// For each of [`Moduli::integers`], a `b` such that its size is at most `2^b`.
    pub fn sizes(&self, residues: &[&[u64]], scale: &[u64]) -> Vec<usize> {
        let Branches::Leaf { table, width } = &self.root.branches else {
            return self.integers(residues, scale).iter().map(BitTest::bit_len).collect();
        };
        let mut result = Vec::with_capacity(residues[0].len());
        self.batches(residues, scale, |lanes, scratch| {
            self.leaf(&self.root.primes, table, *width, lanes.start, scratch);
            result.extend_from_slice(&limbs::sizes(&scratch.limbs)[..lanes.len()]);
        });
        result
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use escalier_matrix::Random;

    use super::*;
    use crate::Primes;

    pub fn random_integer(random: &mut Random, bits: usize) -> IBig {
        let words: Vec<u64> = (0..bits.div_ceil(64)).map(|_| random.word()).collect();
        IBig::from(UBig::from_words(&words) >> (64 * words.len() - bits)) * (1 - 2 * random.below(2) as i8)
    }

    #[test]
    fn residues_lift_back_to_their_integers() {
        let mut random = Random::new(5);
        for isa in Isa::available() {
            for (count, bits) in [(1, 31), (7, 50), (60, 31), (2 * LEAF + 5, 50)] {
                let mut stream = Primes::new(random.fork(1), bits, Vec::new());
                let primes: Vec<u64> = (0..count).map(|_| stream.draw()).collect();
                let moduli = Moduli::new(&primes, isa);
                let room = moduli.product().bit_len() - 5;
                let mut numbers: Vec<IBig> =
                    (0..150).map(|i| random_integer(&mut random, room * i / 149)).collect();
                numbers.extend([IBig::NEG_ONE, -(IBig::ONE << (room - 1))]);
                let reduce =
                    |&p: &u64| numbers.iter().map(|n| Reducer::new(PrimeField::new(p)).integer(n)).collect();
                let residues: Vec<Vec<u64>> = primes.iter().map(reduce).collect();
                let slices: Vec<&[u64]> = residues.iter().map(Vec::as_slice).collect();
                let scale = moduli.scale(&3u8.into());
                let tripled: Vec<IBig> = numbers.iter().map(|n| n * 3).collect();
                assert_eq!(moduli.integers(&slices, &scale), tripled);
                for (size, n) in moduli.sizes(&slices, &scale).into_iter().zip(tripled) {
                    assert!(size <= n.bit_len() && n.unsigned_abs() <= UBig::ONE << size);
                }
            }
        }
    }
}
