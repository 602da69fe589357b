//! Symbolic preprocessing: from pairs and targets to the pattern of a Macaulay matrix.
//!
//! The work goes in rounds. Each finds reducers for the monomials that are new, and then multiplies
//! out the *groups* that those reducers need: all rows with one multiplier and one panel share a
//! list of columns, so a product is hashed once for the group.

use escalier_matrix::{Group, Matrix, NO_LEAD, Row, Workers};

use super::pairs::Pair;
use super::store::{Columns, Store};
use crate::monomial::{Divisors, Query, Table};
use crate::{Context, Error, Result};

/// The products that are inserted between two looks at the room in the table.
const PIECE: usize = Table::BATCH;
/// The products, or monomials, that a thread takes at once.
const JOB: usize = 8192;
/// The counted work of hashing a product, and of finding a row and sorting its column, for each
/// word of a monomial and one more.
const PRODUCT_WORK: usize = 2;
const ROW_WORK: usize = 80;
const NONE: u32 = u32::MAX;

/// What a matrix is built for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Request<'a> {
    pub pairs: &'a [Pair],
    /// Elements that are targets as they stand.
    pub whole: &'a [u32],
    /// Elements whose tails are targets. They come last, in this sequence.
    pub tails: &'a [u32],
}

/// The elements that may serve as pivots, best first, and the index of their leads.
#[derive(Clone, Copy)]
pub(crate) struct Reducers<'a> {
    pub elements: &'a [u32],
    pub index: &'a Divisors,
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

/// A stretch of a group whose columns are still to be found.
struct Stretch {
    group: u32,
    done: u32,
}

struct Builder<'a> {
    store: &'a Store,
    workers: Workers<'a>,
    monomials: Table,
    /// Multiplier and panel of the groups that several rows can share, and their groups.
    keys: Table,
    group_of_key: Vec<u32>,
    multipliers: Vec<u64>,
    /// For each group, how many of its columns are known, or `NONE` while it waits for more.
    known: Vec<u32>,
    waiting: Vec<Stretch>,
    matrix: Matrix,
    /// For each monomial, its pivot and that pivot's element.
    pivots: Vec<Option<(Row, u32)>>,
    targets: Vec<(Row, u32)>,
}

impl Builder<'_> {
    /// Writes the multiplier that takes `element` to monomial `lead`, and then its panel.
    #[inline]
    fn key(&self, lead: u32, element: u32, key: &mut Vec<u64>) {
        key.clear();
        if lead == NO_LEAD {
            key.resize(self.store.layout.words, 0);
        } else {
            key.extend(self.monomials.get(lead).zip(self.store.packed_lead(element)).map(|(a, b)| a - b));
        }
        key.push(self.store.elements[element as usize].panel.into());
    }

    /// The number of the key of a row, if its group can be shared. There must be room for it.
    #[inline]
    fn shared_key(&self, lead: u32, element: u32, key: &mut Vec<u64>) -> u32 {
        if !self.store.panels[self.store.elements[element as usize].panel as usize].shared {
            return NONE;
        }
        self.key(lead, element, key);
        self.keys.insert(key)
    }

    fn row(&mut self, lead: u32, element: u32, shared_key: u32, key: &mut Vec<u64>) -> (Row, u32) {
        let stored = self.store.elements[element as usize];
        self.group_of_key.resize(self.keys.len(), NONE);
        let mut group = self.group_of_key.get(shared_key as usize).copied().unwrap_or(NONE);
        if group == NONE {
            group = self.matrix.groups.len() as u32;
            self.group_of_key.get_mut(shared_key as usize).into_iter().for_each(|entry| *entry = group);
            self.key(lead, element, key);
            self.multipliers.extend_from_slice(&key[..self.store.layout.words]);
            self.matrix.groups.push(Group { start: 0, len: 0, panel: stored.panel });
            self.known.push(0);
        }
        let len = &mut self.matrix.groups[group as usize].len;
        if stored.len > *len {
            *len = stored.len;
            let done = std::mem::replace(&mut self.known[group as usize], NONE);
            if done != NONE {
                self.waiting.push(Stretch { group, done });
            }
        }
        (Row { lead, group, offset: stored.offset, len: stored.len }, element)
    }

    /// Adds the rows of the request. Of the rows with one lcm, the shortest is the pivot.
    fn seed(&mut self, request: Request) -> Result<(), Failure> {
        let (store, mut key) = (self.store, vec![0; self.store.layout.words]);
        let lcms =
            self.workers.for_work(60 * request.pairs.len()).map(request.pairs.chunks(1024), |pairs| {
                let mut packed = Vec::new();
                pairs.iter().all(|pair| store.layout.push(&pair.lcm(store), &mut packed)).then_some(packed)
            })?;
        let lcms = lcms.into_iter().collect::<Option<Vec<_>>>().ok_or(Failure::Overflow)?;
        let mut rows = Vec::with_capacity(2 * request.pairs.len());
        for (pair, lcm) in
            request.pairs.iter().zip(lcms.iter().flat_map(|packed| packed.chunks_exact(store.layout.words)))
        {
            let lead = self.monomials.add(lcm);
            rows.extend(
                [pair.older, pair.newer].map(|element| (lead, store.elements[element as usize].len, element)),
            );
        }
        rows.sort_unstable();
        rows.dedup();
        self.keys.reserve(rows.len() + request.whole.len() + request.tails.len());
        self.pivots.resize(self.monomials.len(), None);
        let mut add = |this: &mut Self, lead: u32, element: u32| {
            this.row(lead, element, this.shared_key(lead, element, &mut key), &mut key)
        };
        for (lead, _, element) in rows {
            let row = add(self, lead, element);
            match &mut self.pivots[lead as usize] {
                Some(_) => self.targets.push(row),
                vacant => *vacant = Some(row),
            }
        }
        for (element, whole) in
            request.whole.iter().map(|&e| (e, true)).chain(request.tails.iter().map(|&e| (e, false)))
        {
            let lead = if whole { self.monomials.add(store.packed_lead(element)) } else { NO_LEAD };
            let row = add(self, lead, element);
            self.targets.push(row);
        }
        Ok(())
    }

    /// Gives a pivot to each monomial that is new and reducible.
    fn find_pivots(&mut self, reducers: Reducers) -> Result<(), Failure> {
        let (layout, new) = (&self.store.layout, self.pivots.len()..self.monomials.len());
        self.keys.reserve(new.len());
        let scratch = || (Query::default(), Vec::new());
        let found = self.workers.for_work(100 * new.len()).map_with(
            new.clone().step_by(JOB / 8),
            scratch,
            |(query, key), first| {
                let find = |lead: usize| {
                    key.clear();
                    key.extend(self.monomials.get(lead as u32));
                    if key.iter().zip(&layout.guard).any(|(word, guard)| word & guard != 0) {
                        return None;
                    }
                    reducers.index.prepare_packed(query, layout, key);
                    let element =
                        reducers.index.search(query, 0, |_| true).map(|place| reducers.elements[place]);
                    Some(element.map_or((NONE, NONE), |element| {
                        (element, self.shared_key(lead as u32, element, key))
                    }))
                };
                (first..new.end.min(first + JOB / 8)).map(find).collect::<Option<Vec<_>>>()
            },
        )?;
        let found = found.into_iter().collect::<Option<Vec<_>>>().ok_or(Failure::Overflow)?;
        let mut key = Vec::new();
        for ((element, shared_key), lead) in found.into_iter().flatten().zip(new.start as u32..) {
            let pivot = (element != NONE).then(|| self.row(lead, element, shared_key, &mut key));
            self.pivots.push(pivot);
        }
        Ok(())
    }

    /// Finds the columns of the groups that wait. A group that has grown moves to the end.
    fn multiply(&mut self, cx: Context) -> Result<()> {
        let Matrix { indices, groups, .. } = &mut self.matrix;
        let (first, total) = (
            indices.len(),
            self.waiting.iter().map(|stretch| groups[stretch.group as usize].len as usize).sum::<usize>(),
        );
        cx.spend((PRODUCT_WORK * total + ROW_WORK * self.waiting.len()) * (self.store.layout.words + 1))?;
        cx.reserve(4 * total)?;
        indices.resize(first + total, 0);
        let mut start = first;
        for stretch in &self.waiting {
            let group = &mut groups[stretch.group as usize];
            indices.copy_within(group.start..group.start + stretch.done as usize, start);
            (group.start, self.known[stretch.group as usize]) = (start, group.len);
            start += group.len as usize;
        }

        let (mut jobs, mut stretches, mut rest) = (Vec::new(), &mut self.waiting[..], &mut indices[first..]);
        while !stretches.is_empty() {
            let (mut count, mut len) = (0, 0);
            while count < stretches.len() && len < JOB {
                len += groups[stretches[count].group as usize].len as usize;
                count += 1;
            }
            jobs.extend(stretches.split_off_mut(..count).zip(rest.split_off_mut(..len)));
        }
        let (workers, words) = (self.workers.for_work(3 * total), self.store.layout.words);
        let slack = PIECE.min(total) * workers.threads;
        while !jobs.is_empty() {
            if self.monomials.len() + slack >= 1 << 31 {
                return Err(Error::limit("a matrix would pass the limit of 2^31 columns"));
            }
            self.monomials.reserve(slack);
            workers.each(jobs.iter_mut(), |(stretches, indices)| {
                let mut allowance = 0;
                while let Some(stretch) = stretches.first_mut() {
                    let group = groups[stretch.group as usize];
                    let multiplier = &self.multipliers[stretch.group as usize * words..][..words];
                    while stretch.done < group.len {
                        // Every insertion writes the count, so other threads make it costly to read.
                        if allowance == 0 {
                            if self.monomials.room() < slack {
                                return;
                            }
                            allowance = PIECE;
                        }
                        let piece = stretch.done as usize
                            ..(group.len as usize).min(stretch.done as usize + allowance);
                        allowance -= piece.len();
                        let support = &self.store.panels[group.panel as usize].support
                            [piece.start * words..piece.end * words];
                        stretch.done = piece.end as u32;
                        self.monomials.insert_products(multiplier, support, &mut indices[piece]);
                    }
                    stretches.split_off_first_mut();
                    *indices = &mut std::mem::take(indices)[group.len as usize..];
                }
            })?;
            jobs.retain(|job| !job.0.is_empty());
        }
        self.waiting.clear();
        Ok(())
    }

    /// Sorts the monomials into columns. The targets of pairs come by increasing lead.
    fn finish(self, unsorted_targets: usize) -> Result<Macaulay> {
        let Self { store, workers, monomials, mut matrix, pivots, mut targets, .. } = self;
        let packed = monomials.into_words();
        let order = store.layout.sort(&packed, workers.for_work(20 * pivots.len()).threads > 1);
        let columns = Columns { packed, order, words: store.layout.words };
        let ranks = columns.ranks();
        workers.for_work(matrix.indices.len()).each(matrix.indices.chunks_mut(4 * JOB), |indices| {
            indices.iter_mut().for_each(|index| *index = ranks[*index as usize]);
        })?;
        let renumber = |(row, element): (Row, u32)| {
            (Row { lead: ranks.get(row.lead as usize).copied().unwrap_or(NO_LEAD), ..row }, element)
        };
        targets.iter_mut().for_each(|target| *target = renumber(*target));
        let sorted = targets.len() - unsorted_targets;
        targets[..sorted].sort_by_key(|target| target.0.lead);
        let (pivot_elements, target_elements);
        let in_order = columns.order.iter().zip(0..).filter_map(|(&index, lead)| {
            pivots[index as usize].map(|(row, element)| (Row { lead, ..row }, element))
        });
        (matrix.pivots, pivot_elements) = in_order.unzip();
        (matrix.targets, target_elements) = targets.into_iter().unzip();
        matrix.columns = ranks.len();
        Ok(Macaulay { matrix, columns, pivot_elements, target_elements })
    }
}

fn attempt(cx: Context, store: &Store, reducers: Reducers, request: Request) -> Result<Macaulay, Failure> {
    let mut builder = Builder {
        store,
        workers: cx.workers(),
        monomials: Table::new(store.layout.words),
        keys: Table::new(store.layout.words + 1),
        group_of_key: Vec::new(),
        multipliers: Vec::new(),
        known: Vec::new(),
        waiting: Vec::new(),
        matrix: Matrix::default(),
        pivots: Vec::new(),
        targets: Vec::new(),
    };
    builder.seed(request)?;
    loop {
        builder.multiply(cx)?;
        if builder.pivots.len() == builder.monomials.len() {
            return Ok(builder.finish(request.whole.len() + request.tails.len())?);
        }
        builder.find_pivots(reducers)?;
    }
}

/// The Macaulay matrix of a request. The store is widened if its exponents overflow.
pub(crate) fn preprocess(
    cx: Context,
    store: &mut Store,
    reducers: Reducers,
    request: Request,
) -> Result<Macaulay> {
    loop {
        match attempt(cx, store, reducers, request) {
            Ok(macaulay) => return Ok(macaulay),
            Err(Failure::Overflow) => store.widen()?,
            Err(Failure::Error(error)) => return Err(error),
        }
    }
}

/// The matrices of several requests, side by side.
pub(crate) fn preprocess_each(
    cx: Context,
    store: &mut Store,
    reducers: Reducers,
    requests: &[Request],
) -> Result<Vec<Macaulay>> {
    let own = if requests.len() > 1 { cx.serial() } else { cx };
    loop {
        let attempts =
            cx.workers().map(requests.iter(), |&request| attempt(own, store, reducers, request))?;
        match attempts.into_iter().collect() {
            Ok(matrices) => return Ok(matrices),
            Err(Failure::Overflow) => store.widen()?,
            Err(Failure::Error(error)) => return Err(error),
        }
    }
}
