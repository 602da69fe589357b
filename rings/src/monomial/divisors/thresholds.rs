//! An index of sets of bits, which finds the divisors and the multiples of a monomial among many.
//!
//! Each exponent with which a variable occurs is a *threshold*, and each threshold has a set of
//! bits: the monomials that reach it. A monomial is divided by those outside the sets of the
//! thresholds just above its own exponents. That is a few operations for 256 candidates.
//!
//! With many variables most are absent from a monomial. Their sets are joined beforehand, for each
//! subset of a few neighbouring variables, so that a search looks at fewer sets.

use crate::monomial::{Layout, Power};

/// The words of a block of candidates.
pub const BLOCK: usize = 4;
/// One bit for each of 256 monomials.
pub type Bits = [u64; BLOCK];

/// From so many variables on, the sets of absent ones are joined, in groups of this size.
const LEAST_JOINED: usize = 24;
const GROUP: usize = 4;
/// Looking at a power of a packed monomial costs as much as looking up so many variables in it.
const COLUMNS_PER_POWER: usize = 4;
/// The powers that are remembered while the distinct ones are sought.
const RECENT: usize = 1024;

/// The thresholds of one variable.
struct Column {
    variable: u32,
    /// The number of its first threshold.
    first: u32,
    /// Increasing.
    exponents: Vec<u32>,
    /// Whether they are 1, 2, 3 and so on.
    consecutive: bool,
}

impl Column {
    /// How many thresholds `exponent` reaches.
    #[inline]
    fn reached(&self, exponent: u32) -> u32 {
        if self.consecutive {
            exponent.min(self.exponents.len() as u32)
        } else {
            self.exponents.partition_point(|&threshold| threshold <= exponent) as u32
        }
    }
}

/// The index of a list of monomials.
pub struct Thresholds {
    columns: Vec<Column>,
    thresholds: usize,
    len: usize,
    /// With many variables, the column of each; otherwise empty.
    places: Vec<u32>,
    /// The sets of a block: that of each threshold, and then the joined ones.
    stride: usize,
    /// Block by block.
    sets: Vec<Bits>,
}

impl Thresholds {
    /// Indexes the monomials; searches report them in this order.
    pub fn new<'a>(monomials: impl ExactSizeIterator<Item = &'a [Power]> + Clone) -> Self {
        // Most powers come again and again. Those that a small cache remembers are not sorted.
        let mut recent =
            vec![Power { variable: 0, exponent: 0 }; (4 * monomials.len()).next_power_of_two().min(RECENT)];
        let is_fresh = |power: &Power| {
            let place =
                (power.variable as usize).wrapping_add(61 * power.exponent as usize) & (recent.len() - 1);
            std::mem::replace(&mut recent[place], *power) != *power
        };
        let mut powers: Vec<Power> = monomials.clone().flatten().copied().filter(is_fresh).collect();
        powers.sort_unstable_by_key(|power| u64::from(power.variable) << 32 | u64::from(power.exponent));
        powers.dedup();
        let mut index = Self {
            columns: Vec::new(),
            thresholds: 0,
            len: monomials.len(),
            places: Vec::new(),
            stride: 0,
            sets: Vec::new(),
        };
        for powers in powers.chunk_by(|a, b| a.variable == b.variable) {
            let mut exponents: Vec<u32> = powers.iter().map(|power| power.exponent).collect();
            let top = exponents[exponents.len() - 1];
            let consecutive = top as usize <= 2 * exponents.len() + 4;
            if consecutive {
                exponents = (1..=top).collect();
            }
            let first = index.thresholds as u32;
            index.thresholds += exponents.len();
            index.columns.push(Column { variable: powers[0].variable, first, exponents, consecutive });
        }
        index.stride = index.thresholds + (index.groups() << GROUP);
        let mut sets = vec![[0; BLOCK]; index.blocks() * index.stride];
        for (place, monomial) in monomials.enumerate() {
            let block = &mut sets[place / (64 * BLOCK) * index.stride..];
            index
                .reached(monomial)
                .for_each(|threshold| block[threshold][place / 64 % BLOCK] |= 1 << (place % 64));
        }
        if index.groups() > 0 {
            sets.chunks_exact_mut(index.stride).for_each(|block| index.join_absent(block));
            index.places = vec![u32::MAX; index.columns[index.columns.len() - 1].variable as usize + 1];
            for (column, place) in index.columns.iter().zip(0..) {
                index.places[column.variable as usize] = place;
            }
        }
        Self { sets, ..index }
    }

    fn groups(&self) -> usize {
        if self.columns.len() < LEAST_JOINED { 0 } else { self.columns.len().div_ceil(GROUP) }
    }

    /// For each group and each subset of it, joins the first sets of the variables outside the subset.
    fn join_absent(&self, block: &mut [Bits]) {
        let (sets, joined) = block.split_at_mut(self.thresholds);
        for (columns, joined) in self.columns.chunks(GROUP).zip(joined.chunks_exact_mut(1 << GROUP)) {
            for present in (0..(1usize << columns.len()) - 1).rev() {
                let absent = present.trailing_ones() as usize;
                let (others, own) = (joined[present | 1 << absent], sets[columns[absent].first as usize]);
                joined[present] = std::array::from_fn(|word| others[word] | own[word]);
            }
        }
    }

    /// Like [`Thresholds::prepare`], for a packed monomial.
    #[inline]
    pub fn prepare_packed(&self, query: &mut Vec<u32>, layout: &Layout, packed: &[u64]) {
        // Going through the powers that occur takes branches that are hard to predict.
        if self.places.is_empty()
            || layout.first_field(packed) >= (self.columns.len() / COLUMNS_PER_POWER) as u64
        {
            return match layout.bytes(packed) {
                Some(bytes) => self.prepare(query, |variable| bytes.exponent(variable)),
                None => self.prepare(query, |variable| layout.exponent(packed, variable)),
            };
        }
        query.clear();
        query.extend((0..self.groups()).map(|group| (self.thresholds + (group << GROUP)) as u32));
        layout.each_power(packed, |power| {
            let Some(&place) = self.places.get(power.variable as usize).filter(|&&place| place != u32::MAX)
            else {
                return;
            };
            let (place, column) = (place as usize, &self.columns[place as usize]);
            query[place / GROUP] += 1 << (place % GROUP);
            let reached = column.reached(power.exponent);
            if (reached as usize) < column.exponents.len() {
                query.push(column.first + reached);
            }
        });
    }

    /// The number of blocks in each set of bits.
    pub fn blocks(&self) -> usize {
        self.len.div_ceil(64 * BLOCK)
    }

    /// The number of sets of bits.
    pub fn thresholds(&self) -> usize {
        self.thresholds
    }

    /// The thresholds that one of the indexed monomials reaches.
    pub fn reached<'a>(&'a self, monomial: &'a [Power]) -> impl Iterator<Item = usize> + 'a {
        monomial.iter().flat_map(|power| {
            let column =
                &self.columns[self.columns.partition_point(|column| column.variable < power.variable)];
            column.first as usize..(column.first + column.reached(power.exponent)) as usize
        })
    }

    /// The monomials of a block that reach all of `thresholds`.
    #[inline]
    pub fn reaching(&self, block: usize, thresholds: &[usize]) -> Bits {
        let sets = &self.sets[block * self.stride..][..self.thresholds];
        thresholds
            .iter()
            .fold([u64::MAX; BLOCK], |bits, &threshold| std::array::from_fn(|i| bits[i] & sets[threshold][i]))
    }

    /// The monomials of a block that reach one of `thresholds`.
    #[inline]
    pub fn reaching_any(&self, block: usize, thresholds: impl Iterator<Item = usize>) -> Bits {
        let sets = &self.sets[block * self.stride..][..self.thresholds];
        thresholds.fold([0; BLOCK], |bits, threshold| std::array::from_fn(|i| bits[i] | sets[threshold][i]))
    }

    /// Lists the sets that no divisor of the monomial with the given exponents lies in.
    #[inline]
    pub fn prepare(&self, query: &mut Vec<u32>, exponent: impl Fn(usize) -> u32) {
        query.resize(self.columns.len() + self.groups(), 0);
        let mut len = self.groups();
        let mut visit = |column: &Column, least: u32| {
            let reached = column.reached(exponent(column.variable as usize));
            query[len] = column.first + reached;
            len += usize::from((least..column.exponents.len() as u32).contains(&reached));
            reached > 0
        };
        if self.groups() == 0 {
            self.columns.iter().for_each(|column| _ = visit(column, 0));
        } else {
            let mut joined = smallvec::SmallVec::<[u32; 64]>::new();
            for (group, columns) in self.columns.chunks(GROUP).enumerate() {
                let present: usize = columns
                    .iter()
                    .enumerate()
                    .map(|(place, column)| usize::from(visit(column, 1)) << place)
                    .sum();
                joined.push((self.thresholds + (group << GROUP) + present) as u32);
            }
            query[..joined.len()].copy_from_slice(&joined);
        }
        query.truncate(len);
    }

    /// The first position from `start` on that holds a divisor and that `accept` takes.
    #[inline]
    pub fn search(
        &self,
        query: &[u32],
        start: usize,
        mut accept: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        for block in start / (64 * BLOCK)..self.blocks() {
            let sets = &self.sets[block * self.stride..][..self.stride];
            let mut excluded = [0; BLOCK];
            for &threshold in query {
                excluded.iter_mut().zip(sets[threshold as usize]).for_each(|(word, set)| *word |= set);
            }
            for (excluded, word) in excluded.into_iter().zip(block * BLOCK..) {
                let mut left = !excluded;
                while left != 0 {
                    let position = 64 * word + left.trailing_zeros() as usize;
                    if position >= self.len {
                        return None;
                    } else if position >= start && accept(position) {
                        return Some(position);
                    }
                    left &= left - 1;
                }
            }
        }
        None
    }
}
