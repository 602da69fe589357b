//! Symbolic preprocessing: from pairs and targets to the pattern of a Macaulay matrix.
//!
//! The work goes in rounds. Each finds reducers for the monomials that are new, and then multiplies
//! out the *groups* that those reducers need: all rows with one multiplier and one panel share a
//! list of columns, so a product is hashed once for the group. Monomials are numbered as threads meet
//! them and sorted at the end, so the matrix does not depend on timing.

mod builder;
mod columns;
mod precedent;
mod products;

use escalier_base::{Context, Error, Result, Tally};
use escalier_matrix::Matrix;
use escalier_rings::monomial::Monomial;

use super::pairs::Pair;
use super::store::{Columns, Leads, Store};
use builder::Builder;
pub(crate) use precedent::Precedent;

/// A test of a packed monomial, and of an element whose lead divides it.
pub(crate) type Admission<'a> = &'a (dyn Fn(&[u64], u32) -> bool + Sync);

/// What a matrix is built for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Request<'a> {
    pub pairs: &'a [Pair],
    /// Targets that are multiples of elements, each with its lead. They come after those of the pairs.
    pub multiples: &'a [(Monomial, u32)],
    /// Elements that are targets as they stand.
    pub whole: &'a [u32],
    /// Elements whose tails are targets. They come last, in this sequence.
    pub tails: &'a [u32],
    /// No reducer is sought for a monomial whose first field is less than this.
    pub floor: u64,
    /// A guess at the columns, which only affects the time.
    pub expected_columns: usize,
    /// If the first reducer of a monomial fails this test, the monomial gets no pivot.
    pub admits: Option<Admission<'a>>,
}

impl Request<'_> {
    /// The number of targets that come from no pair.
    fn single_rows(&self) -> usize {
        self.multiples.len() + self.whole.len() + self.tails.len()
    }
}

pub(crate) struct Macaulay {
    pub matrix: Matrix,
    pub columns: Columns,
    /// The element of each pivot and of each target.
    pub pivot_elements: Vec<u32>,
    pub target_elements: Vec<u32>,
}

/// Why a matrix was not built.
enum Failure {
    /// A monomial does not fit the layout.
    Overflow,
    Error(Error),
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

fn attempt(
    cx: Context,
    store: &Store,
    reducers: &Leads,
    request: Request,
    precedent: Option<Precedent>,
) -> Result<Macaulay, Failure> {
    let mut builder = Builder::new(store, cx.workers(), precedent)?;
    builder.expect(request.expected_columns)?;
    builder.seed(request)?;
    loop {
        builder.multiply(cx)?;
        let new = builder.take_new_monomials();
        if new.is_empty() {
            return Ok(builder.finish(request.single_rows())?);
        }
        builder.find_pivots(&new, reducers, request)?;
    }
}

/// The Macaulay matrix of a request, with the first of `reducers` that fits for each pivot. The store is widened
/// if its exponents overflow. A precedent, from the same store in its present layout, only saves time.
pub(crate) fn preprocess(
    cx: Context,
    store: &mut Store,
    reducers: &Leads,
    request: Request,
    mut precedent: Option<Precedent>,
) -> Result<Macaulay> {
    loop {
        match attempt(cx, store, reducers, request, precedent.take()) {
            Ok(macaulay) => return Ok(macaulay),
            Err(Failure::Overflow) => store.widen()?,
            Err(Failure::Error(error)) => return Err(error),
        }
    }
}

/// The matrices of several requests, one to a thread.
pub(crate) fn preprocess_each(
    cx: Context,
    store: &mut Store,
    reducers: &Leads,
    requests: &[Request],
) -> Result<Vec<Macaulay>> {
    loop {
        // Threads would announce their work in a sequence of their own, so it is added up first.
        let tally = Tally::held(cx);
        let build = |&request: &Request| attempt(tally.context().serial(), store, reducers, request, None);
        let matrices = cx.workers().map(requests.iter(), build)?.into_iter().collect();
        cx.spend(tally.total())?;
        match matrices {
            Ok(matrices) => return Ok(matrices),
            Err(Failure::Overflow) => store.widen()?,
            Err(Failure::Error(error)) => return Err(error),
        }
    }
}
