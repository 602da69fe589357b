//! Ending a run without its last large matrices.
//!
//! The last steps often have few pairs, the largest matrices and rank 0. When that is expected, random
//! combinations of the pairs of the next few degrees are reduced one degree at a time. Each stage needs
//! the pivots of that degree alone, and only for the monomials that are still there. If nothing is
//! left, the pairs reduce to zero as surely as at the end of a step. Otherwise the steps are taken.

use escalier_base::{Phase, Progress, Result, Strategy};
use escalier_matrix::{PanelShape, Random, SparseRow};

use super::F4;
use super::eliminate::reducing;
use super::forecast::elimination_work;
use super::pairs::Pair;
use super::reducers::Reducers;
use super::step::StepCounts;
use super::store::Columns;
use super::symbolic::{Request, preprocess};

/// The degrees above the least that a probe takes too. If it fails, later elements may make their
/// pairs needless, so they must not cost far more.
const REACH: u64 = 2;
/// A probe has at most about so many stages.
const STAGES: u64 = 24;

/// What a probe reduces.
struct Probe {
    pairs: Vec<Pair>,
    /// The highest degree of a pair.
    degree: u64,
    reducers: Reducers,
    random: Random,
    tally: StepCounts,
}

impl F4<'_> {
    /// Whether the next step is likely to be large, and to bring nothing from its `pairs` pairs.
    fn expects_nothing(&self, pairs: usize) -> bool {
        let is_plain = self.input.is_empty()
            && self.guide.is_none()
            && self.mode.most_degree.is_none()
            && self.escort.is_none();
        let is_large = self.forecast.indices >= self.mode.least_probed;
        is_plain && is_large && self.is_graded && self.forecast.is_dwindling(pairs)
    }

    /// Takes away the pairs of the next few degrees, if a probe shows that they reduce to zero.
    pub(super) fn probe(&mut self) -> Result<()> {
        let Some(least) = self.pairs.degree() else { return Ok(()) };
        if !self.expects_nothing(self.pairs.count(least)) {
            return Ok(());
        }
        let Some(random) = self.random.as_mut().map(|random| Random::new(random.word())) else {
            return Ok(());
        };
        let start = std::time::Instant::now();
        let reducers = Reducers::new(&self.store, &self.pairs);
        let (mut pairs, mut degree) = (Vec::new(), least);
        for own in self.pairs.degrees_up_to(least + REACH) {
            pairs.extend(self.pairs.needed(&self.store, own, self.cx.workers())?);
            degree = own;
        }
        if pairs.is_empty() {
            return Ok(());
        }
        let mut probe = Probe {
            tally: StepCounts::new(start, degree, pairs.len(), Strategy::Pairs),
            pairs,
            degree,
            reducers,
            random,
        };
        self.precedent = None;
        let size = self.store.size();
        let vanishes = self.vanishes(&mut probe)?;
        self.store.truncate(size);
        self.values.truncate(size.panels);
        if vanishes {
            self.pairs.skip_to(degree + 1);
            let statistics = probe.tally.finish();
            self.save(&statistics, size)?;
            self.cx.report(Progress::Matrix(statistics));
        }
        self.forecast.indices = 0;
        Ok(())
    }

    /// Whether nothing is left of the combinations. What each stage leaves is added to the store.
    fn vanishes(&mut self, probe: &mut Probe) -> Result<bool> {
        let cx = self.cx;
        let stride = probe.degree.div_ceil(STAGES).max(1);
        let mut floor = probe.degree + 1;
        let mut pairs = &probe.pairs[..];
        let mut tails = Vec::new();
        while !(pairs.is_empty() && tails.is_empty()) {
            floor = floor.saturating_sub(stride);
            let request = Request { pairs, tails: &tails, floor, ..Request::default() };
            let reducers = probe.reducers.leads(&self.pairs);
            let macaulay = cx
                .timed(Phase::Preprocessing, |cx| preprocess(cx, &mut self.store, reducers, request, None))?;
            let (matrix, plan) = (&macaulay.matrix, self.plan());
            cx.spend(elimination_work(matrix, 0))?;
            cx.report(reducing(probe.degree, matrix, 0));
            let left = cx.timed(Phase::Elimination, |_| match pairs {
                [] => self.eliminator.normal_forms(matrix, &plan, &self.values),
                _ => self.eliminator.combinations(matrix, &plan, &self.values, &probe.random),
            })?;
            probe.tally.add_stage(matrix);
            // No later stage could cancel a monomial above the floor.
            let is_stuck =
                |&column: &u32| self.store.layout.first_field(macaulay.columns.get(column)) >= floor;
            if left.iter().filter_map(|vector| vector.columns.last()).any(is_stuck) {
                return Ok(false);
            }
            pairs = &[];
            tails = self.store_tails(&macaulay.columns, left)?;
        }
        Ok(true)
    }

    /// Stores the vectors that are not zero as elements without a lead, on one panel.
    fn store_tails(&mut self, columns: &Columns, mut vectors: Vec<SparseRow>) -> Result<Vec<u32>> {
        vectors.retain(|vector| !vector.columns.is_empty());
        let shape = PanelShape::union(&vectors, columns.len());
        self.values.push(shape.fill(self.field.spacing(), &vectors).unwrap_or_default());
        let first = self.store.elements.len() as u32;
        for element in self.store.add_panels(columns, &[shape], self.cx.workers())? {
            self.store.push(&vec![0; columns.words], element);
        }
        Ok((first..self.store.elements.len() as u32).collect())
    }
}
