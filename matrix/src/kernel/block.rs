//! The safe face of the block kernels: buffers of cells and factors, and checked updates.

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::sync::Arc;

use super::Arithmetic;
use super::lanes::Lanes;
use super::prefetch::prefetch;
use super::scheme::{Geometry, Kernel, MAX_TERMS, Target, UpdateRow};
use crate::{PrimeField, Residues};

/// The size of a cache line, to which items are aligned.
const LINE: usize = 64;

/// Aligned items of one size. The storage only grows, so that reuse costs no page fault. It comes
/// zeroed from the allocator, so a page that is never written takes no memory.
#[derive(Default)]
struct Buffer {
    storage: Vec<u8>,
    /// The first aligned byte.
    start: usize,
    stride: usize,
    len: usize,
}

impl Buffer {
    fn resize(&mut self, stride: usize, len: usize) {
        self.stride = stride;
        self.len = len;
        if self.storage.len() < stride * len + LINE {
            self.storage = vec![0; stride * len + LINE];
            self.start = self.storage.as_ptr().addr().wrapping_neg() % LINE;
        }
    }

    #[inline]
    fn bytes(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..][..self.stride * self.len]
    }

    /// Item `index`, which must have `stride` bytes.
    #[inline]
    fn item(&self, index: usize, stride: usize) -> *const u8 {
        assert!(index < self.len && stride == self.stride);
        self.storage.as_ptr().wrapping_add(self.start + index * stride)
    }
}

/// The unreduced sums of consecutive columns.
#[derive(Default)]
pub(crate) struct Cells(Buffer);

impl Cells {
    pub fn len(&self) -> usize {
        self.0.len
    }

    pub fn clear(&mut self, index: usize) {
        let stride = self.0.stride;
        self.0.bytes()[index * stride..][..stride].fill(0);
    }

    /// Copies cell `from` of `source` to cell `to`.
    pub fn copy(&mut self, to: usize, source: &mut Cells, from: usize) {
        let stride = self.0.stride;
        self.0.bytes()[to * stride..][..stride].copy_from_slice(&source.0.bytes()[from * stride..][..stride]);
    }
}

/// Multipliers, ready for the kernel.
#[derive(Default)]
pub(crate) struct Factors(Buffer);

impl Factors {
    /// The bytes of the storage.
    pub fn capacity(&self) -> usize {
        self.0.storage.len()
    }

    #[inline]
    pub fn prefetch(&self, index: usize) {
        prefetch(&self.0.storage[self.0.start + index * self.0.stride..], self.0.stride);
    }
}

/// A kernel and a width of block.
#[derive(Clone)]
pub(crate) struct Block {
    kernel: Arc<dyn Kernel>,
    geometry: Geometry,
    vectors: usize,
    pub field: PrimeField,
}

impl Block {
    /// The widest block.
    pub fn new(arithmetic: Arithmetic) -> Self {
        let kernel: Arc<dyn Kernel> = arithmetic.kernel().into();
        let geometry = kernel.geometry();
        Self { kernel, geometry, vectors: geometry.block_vectors, field: arithmetic.field }
    }

    /// The narrowest block with room for `lanes` vectors, or else the widest.
    pub fn fitting(&self, lanes: usize) -> Self {
        let vectors = lanes.saturating_add(self.geometry.spare_lanes).div_ceil(self.geometry.lanes);
        Self { vectors: vectors.clamp(1, self.geometry.block_vectors), ..self.clone() }
    }

    pub fn lanes(&self) -> usize {
        self.vectors * self.geometry.lanes - self.geometry.spare_lanes
    }

    #[inline]
    pub fn cell_bytes(&self) -> usize {
        self.vectors * self.geometry.cell_bytes
    }

    #[inline]
    fn factor_bytes(&self) -> usize {
        self.vectors * self.geometry.factor_bytes
    }

    /// Makes `cells` hold `len` zeros.
    pub fn reset(&self, cells: &mut Cells, len: usize) {
        cells.0.resize(self.cell_bytes(), len);
        // New pages are written too: one that is read first would fault twice.
        cells.0.bytes().fill(0);
    }

    pub fn cells(&self, len: usize) -> Cells {
        let mut cells = Cells::default();
        self.reset(&mut cells, len);
        cells
    }

    /// Room for `len` factors of no particular value, in the storage of `recycled`.
    pub fn factors(&self, mut recycled: Factors, len: usize) -> Factors {
        recycled.0.resize(self.factor_bytes(), len);
        recycled
    }

    /// Reads a cell, negated on request, and tells whether any lane is not zero.
    #[inline]
    pub fn read(&self, cells: &Cells, index: usize, negate: bool, lanes: &mut Lanes) -> bool {
        // SAFETY: the kernel came from an `Isa`, and `item` checked the index and the size.
        unsafe { self.kernel.decode(self.vectors, cells.0.item(index, self.cell_bytes()), negate, lanes) }
    }

    #[inline]
    pub fn write(&self, lanes: &Lanes, factors: &mut Factors, index: usize) {
        let size = self.factor_bytes();
        assert_eq!(size, factors.0.stride);
        let factor = factors.0.bytes()[index * size..][..size].as_mut_ptr();
        // SAFETY: the kernel came from an `Isa`, and the factor is aligned and has this block's size.
        unsafe { self.kernel.encode(self.vectors, lanes, factor) }
    }

    /// Adds the rows that `rows` pushes to the cells of `columns`. Cell 0 is column `first`.
    #[inline]
    pub fn update<'a>(
        &'a self,
        cells: &mut Cells,
        first: u32,
        columns: &'a [u32],
        rows: impl FnOnce(&mut Update<'a>),
    ) {
        assert_eq!(cells.0.stride, self.cell_bytes());
        let target = Target { cells: cells.0.bytes().as_mut_ptr(), first, count: cells.len() };
        let terms = [MaybeUninit::uninit(); MAX_TERMS];
        let mut update = Update { block: self, target, columns, terms, len: 0, rows: PhantomData };
        rows(&mut update);
        update.flush();
    }
}

/// An update whose rows are being gathered.
pub(crate) struct Update<'a> {
    block: &'a Block,
    target: Target,
    columns: &'a [u32],
    terms: [MaybeUninit<UpdateRow>; MAX_TERMS],
    len: usize,
    rows: PhantomData<&'a Factors>,
}

impl<'a> Update<'a> {
    /// Adds factor `index` times the coefficients from `start` on, one for each column.
    #[inline]
    pub fn push(&mut self, coefficients: &'a Residues, start: usize, factors: &'a Factors, index: usize) {
        let words = coefficients.words(start, self.columns.len());
        assert_eq!(words.len(), self.columns.len() << usize::from(self.block.field.is_wide()));
        let factor = factors.0.item(index, self.block.factor_bytes());
        self.terms[self.len].write(UpdateRow { coefficients: words.as_ptr(), factor });
        self.len += 1;
        if self.len == MAX_TERMS {
            self.flush();
        }
    }

    #[inline]
    fn flush(&mut self) {
        if self.len > 0 {
            // SAFETY: `push` wrote the first `len` terms and checked their sizes, and what they point
            // to is borrowed for 'a. `Block::update` holds the cells; the kernel checks each column.
            unsafe {
                let terms = std::slice::from_raw_parts(self.terms.as_ptr().cast(), self.len);
                self.block.kernel.update(self.block.vectors, self.target, self.columns, terms);
            }
            self.len = 0;
        }
    }
}
