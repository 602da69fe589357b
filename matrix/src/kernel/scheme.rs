//! The block update, written once for every way of multiplying.
#![allow(unsafe_op_in_unsafe_fn, reason = "each function states one contract that covers its body")]

use std::array::from_fn;

use super::lanes::{Lanes, MAX_LANES};
use super::prefetch::prefetch_line;
use crate::PrimeField;

/// The most rows in one update. Every scheme derives its overflow bound from this.
pub(super) const MAX_TERMS: usize = 64;

/// The rows of an update are too many streams for the hardware to follow, so each is asked for this
/// many bytes ahead.
const COEFFICIENTS_AHEAD: usize = 128;

/// The cells are asked for this many columns ahead.
const CELLS_AHEAD: usize = 4;

/// One row of an update: its coefficients, and the factor that multiplies them.
#[derive(Clone, Copy)]
pub(super) struct UpdateRow {
    pub coefficients: *const u32,
    pub factor: *const u8,
}

/// Sizes in a scheme's blocks, for one vector.
#[derive(Clone, Copy)]
pub(super) struct Geometry {
    pub lanes: usize,
    pub spare_lanes: usize,
    pub block_vectors: usize,
    pub cell_bytes: usize,
    pub factor_bytes: usize,
}

/// A way to multiply residues and to keep their sums from overflowing.
///
/// # Safety
/// The methods need the scheme's instruction set. `Cell` and `Factor` are plain data, aligned to
/// at most 64 bytes, and all zero bits stand for zero.
pub(super) unsafe trait Scheme: Copy + Send + Sync {
    /// The residues in one vector.
    const LANES: usize;
    /// The vectors in a full block.
    const BLOCK_VECTORS: usize;
    /// How many sums fit in the registers beside the operands: 4, 8 or 16.
    const SUMS: usize;
    /// The most vectors of a register tile: 2 or 4. The other sums go to more columns.
    const TILE_VECTORS: usize = 4;
    /// The 32-bit words of a stored coefficient.
    const WORDS: usize;
    /// Whether `add_two` uses Winograd's identity
    /// `a0 y0 + a1 y1 = (a0 + y1)(a1 + y0) - y0 y1 - a0 a1`, which halves the multiplications.
    /// The offset cancels `y0 y1`. The last lane of a block has zero factors, so it collects the
    /// `a0 a1`, which decoding subtracts from the others.
    const WINOGRAD: bool = false;

    type Cell: Copy;
    type Factor: Copy;
    /// A coefficient, broadcast.
    type Scalar: Copy;
    /// A cell in registers during an update.
    type Sum: Copy;
    /// What an update adds to every cell besides the products.
    type Offset: Copy;

    fn field(self) -> PrimeField;
    unsafe fn scalar(self, coefficient: *const u32) -> Self::Scalar;
    /// The offset for an update whose paired factors are `pair(0)` to `pair(pairs - 1)`.
    unsafe fn offset(self, pairs: usize, pair: impl Fn(usize) -> [*const Self::Factor; 2]) -> Self::Offset;
    unsafe fn open(self, cell: Self::Cell, offset: Self::Offset) -> Self::Sum;
    /// Called at most once between `open` and `close`, after every `add_two`.
    unsafe fn add_one(self, sum: Self::Sum, a: Self::Scalar, y: Self::Factor) -> Self::Sum;
    unsafe fn add_two(self, sum: Self::Sum, a: [Self::Scalar; 2], y: [Self::Factor; 2]) -> Self::Sum;
    unsafe fn close(self, sum: Self::Sum) -> Self::Cell;
    /// Writes the `LANES` residues of a cell.
    unsafe fn decode(self, cell: *const Self::Cell, residues: *mut u64);
    /// Makes a factor of `LANES` residues.
    unsafe fn encode(self, residues: *const u64, factor: *mut Self::Factor);
}

/// A scheme compiled for its instruction set, with its types erased.
///
/// All pointers are to `vectors` consecutive cells or factors, properly aligned.
pub(super) trait Kernel: Send + Sync {
    fn geometry(&self) -> Geometry;
    /// Adds the terms to the cells of `columns`; column `first + i` is cell `i` of `count`.
    /// Each term has a coefficient for every column, and there are at most [`MAX_TERMS`].
    unsafe fn update(&self, vectors: usize, cells: Target, columns: &[u32], terms: &[UpdateRow]);
    /// Reads a cell, negated on request, and tells whether any lane is not zero.
    unsafe fn decode(&self, vectors: usize, cell: *const u8, negate: bool, lanes: &mut Lanes) -> bool;
    unsafe fn encode(&self, vectors: usize, lanes: &Lanes, factor: *mut u8);
}

/// The cells of `count` consecutive columns, from `first` on.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub cells: *mut u8,
    pub first: u32,
    pub count: usize,
}

/// The part of an update that concerns `V` of the block's vectors.
struct Slice<'a, S: Scheme, const V: usize> {
    scheme: S,
    target: Target,
    vectors: usize,
    first_vector: usize,
    terms: &'a [UpdateRow],
}

impl<S: Scheme, const V: usize> Slice<'_, S, V> {
    #[inline(always)]
    unsafe fn factor(&self, term: &UpdateRow) -> *const S::Factor {
        term.factor.cast::<S::Factor>().add(self.first_vector)
    }

    /// Updates the `C` columns from `at` on, holding their sums in registers.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "closures would not inherit the target features")]
    unsafe fn tile<const C: usize>(&self, columns: &[u32], at: usize, offsets: &[S::Offset; V]) {
        let scheme = self.scheme;
        let cells: [*mut S::Cell; C] = from_fn(|c| {
            let index = columns.get_unchecked(at + c).wrapping_sub(self.target.first) as usize;
            assert!(index < self.target.count, "a column lies outside its cells");
            self.target.cells.cast::<S::Cell>().add(index * self.vectors + self.first_vector)
        });
        prefetch_line(columns.as_ptr().add(at).cast::<u8>().wrapping_add(COEFFICIENTS_AHEAD));
        for &column in columns.get(at + CELLS_AHEAD..at + CELLS_AHEAD + C).unwrap_or_default() {
            let cell = column.wrapping_sub(self.target.first) as usize * self.vectors + self.first_vector;
            let cell = self.target.cells.cast::<S::Cell>().wrapping_add(cell).cast::<u8>();
            for line in 0..(V * size_of::<S::Cell>()).div_ceil(64) {
                prefetch_line(cell.wrapping_add(64 * line));
            }
        }
        let mut sums = [[scheme.open(*cells[0], offsets[0]); V]; C];
        for c in 0..C {
            for v in 0..V {
                sums[c][v] = scheme.open(*cells[c].add(v), offsets[v]);
            }
        }
        let pairs = self.terms.chunks_exact(2);
        let last = pairs.remainder().first();
        for pair in pairs {
            let (y0, y1) = (self.factor(&pair[0]), self.factor(&pair[1]));
            for term in pair {
                prefetch_line(
                    term.coefficients.add(at * S::WORDS).cast::<u8>().wrapping_add(COEFFICIENTS_AHEAD),
                );
            }
            for c in 0..C {
                let word = (at + c) * S::WORDS;
                let a0 = scheme.scalar(pair[0].coefficients.add(word));
                let a1 = scheme.scalar(pair[1].coefficients.add(word));
                for v in 0..V {
                    sums[c][v] = scheme.add_two(sums[c][v], [a0, a1], [*y0.add(v), *y1.add(v)]);
                }
            }
        }
        if let Some(term) = last {
            let y = self.factor(term);
            for c in 0..C {
                let a = scheme.scalar(term.coefficients.add((at + c) * S::WORDS));
                for v in 0..V {
                    sums[c][v] = scheme.add_one(sums[c][v], a, *y.add(v));
                }
            }
        }
        for c in 0..C {
            for v in 0..V {
                *cells[c].add(v) = scheme.close(sums[c][v]);
            }
        }
    }

    #[inline(always)]
    unsafe fn run(&self, columns: &[u32]) {
        let factor = |term: usize, v: usize| self.factor(self.terms.get_unchecked(term)).add(v);
        let mut offsets = [self.scheme.offset(0, |_| [std::ptr::null(); 2]); V];
        for (v, offset) in offsets.iter_mut().enumerate() {
            *offset = self.scheme.offset(self.terms.len() / 2, |k| [factor(2 * k, v), factor(2 * k + 1, v)]);
        }
        let mut at = 0;
        // Narrow blocks leave registers for more columns, which hides the multiplier's latency.
        if 4 * V <= S::SUMS {
            while at + 4 <= columns.len() {
                self.tile::<4>(columns, at, &offsets);
                at += 4;
            }
        } else if 2 * V <= S::SUMS {
            while at + 2 <= columns.len() {
                self.tile::<2>(columns, at, &offsets);
                at += 2;
            }
        }
        while at < columns.len() {
            self.tile::<1>(columns, at, &offsets);
            at += 1;
        }
    }
}

/// See [`Kernel::update`].
#[inline(always)]
pub(super) unsafe fn update<S: Scheme>(
    scheme: S,
    vectors: usize,
    target: Target,
    columns: &[u32],
    terms: &[UpdateRow],
) {
    for first_vector in (0..vectors).step_by(S::TILE_VECTORS) {
        match (vectors - first_vector).min(S::TILE_VECTORS) {
            1 => Slice::<S, 1> { scheme, target, vectors, first_vector, terms }.run(columns),
            2 => Slice::<S, 2> { scheme, target, vectors, first_vector, terms }.run(columns),
            3 => Slice::<S, 3> { scheme, target, vectors, first_vector, terms }.run(columns),
            _ => Slice::<S, 4> { scheme, target, vectors, first_vector, terms }.run(columns),
        }
    }
}

/// See [`Kernel::decode`].
#[inline(always)]
pub(super) unsafe fn decode<S: Scheme>(
    scheme: S,
    vectors: usize,
    cell: *const S::Cell,
    negate: bool,
    lanes: &mut Lanes,
) -> bool {
    const { assert!(S::LANES * S::BLOCK_VECTORS <= MAX_LANES) };
    // Most cells of a sparse block were never touched.
    let blank = |v: usize| {
        std::slice::from_raw_parts(cell.add(v).cast::<u64>(), size_of::<S::Cell>() / 8)
            .iter()
            .fold(0, |any, word| any | word)
            == 0
    };
    if (0..vectors).all(blank) {
        lanes.0.chunks_exact_mut(S::LANES).take(vectors).for_each(|vector| vector.fill(0));
        return false;
    }
    for v in 0..vectors {
        scheme.decode(cell.add(v), lanes.0.as_mut_ptr().add(v * S::LANES));
    }
    let (field, mut any) = (scheme.field(), 0);
    let excess = if S::WINOGRAD { lanes.0[vectors * S::LANES - 1] } else { 0 };
    for vector in lanes.0.chunks_exact_mut(S::LANES).take(vectors) {
        for lane in vector {
            *lane = if negate { field.sub(excess, *lane) } else { field.sub(*lane, excess) };
            any |= *lane;
        }
    }
    any != 0
}

/// Implements [`Kernel`] for a scheme, with the given target features switched on.
macro_rules! compile {
    ($scheme:ty $(, $features:literal)?) => {
        #[allow(unsafe_op_in_unsafe_fn, reason = "the callers' contract is passed on unchanged")]
        const _: () = {
            use $crate::kernel::Lanes;
            use $crate::kernel::scheme::{self, Geometry, Kernel, Scheme, Target, UpdateRow};

            impl Kernel for $scheme {
                fn geometry(&self) -> Geometry {
                    Geometry {
                        lanes: Self::LANES,
                        spare_lanes: Self::WINOGRAD.into(),
                        block_vectors: Self::BLOCK_VECTORS,
                        cell_bytes: size_of::<<Self as Scheme>::Cell>(),
                        factor_bytes: size_of::<<Self as Scheme>::Factor>(),
                    }
                }

                $(#[target_feature(enable = $features)])?
                unsafe fn update(&self, vectors: usize, cells: Target, columns: &[u32], terms: &[UpdateRow]) {
                    scheme::update(*self, vectors, cells, columns, terms);
                }

                $(#[target_feature(enable = $features)])?
                unsafe fn decode(&self, vectors: usize, cell: *const u8, negate: bool, lanes: &mut Lanes) -> bool {
                    scheme::decode(*self, vectors, cell.cast(), negate, lanes)
                }

                $(#[target_feature(enable = $features)])?
                unsafe fn encode(&self, vectors: usize, lanes: &Lanes, factor: *mut u8) {
                    let factor = factor.cast::<<Self as Scheme>::Factor>();
                    for v in 0..vectors {
                        Scheme::encode(*self, lanes.0.as_ptr().add(v * Self::LANES), factor.add(v));
                    }
                }
            }
        };
    };
}
pub(super) use compile;
