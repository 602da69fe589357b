//! Saving the steps of a run over GF(p), and taking them up again.
//!
//! Each file holds the steps since the one before, and is named after a hash of all earlier files. So
//! nothing is written twice, and whatever prefix of the chain survives is a state that the run had.

use std::time::{Duration, Instant};

use escalier_base::{Checkpoint, Error, Fingerprint, MatrixStatistics, Phase, Progress, Result};
use escalier_rings::{Hashing, Ring};

use super::saved::{SavedStep, write_step};
use super::store::{BasisElement, Panel, Size};
use super::{F4, Mode};

/// The first word of each file.
const VERSION: u64 = 1;
/// Steps are held back until they have taken this long, or fill so many words.
const HELD_TIME: Duration = Duration::from_millis(20);
const HELD_WORDS: usize = 1 << 16;

pub(super) struct Journal<'a> {
    checkpoint: &'a Checkpoint,
    /// Names the next file.
    key: u128,
    /// The next file so far.
    words: Vec<u64>,
    written: Instant,
}

impl<'a> Journal<'a> {
    /// The journal of a run on the input with this name. A run without random combinations has its own.
    pub fn new(checkpoint: &'a Checkpoint, ring: &Ring, input: u128, mode: Mode, is_certain: bool) -> Self {
        let variations = [
            mode.selection as u64,
            mode.series.is_some().into(),
            mode.most_degree.unwrap_or(u64::MAX),
            mode.marker.map_or(u64::MAX, |marker| marker as u64),
            is_certain.into(),
        ];
        let weights = (0..ring.variables).map(|variable| mode.weights.of(variable).into());
        let key =
            Fingerprint::new("steps").ring(ring).name(input).words(variations.into_iter()).words(weights);
        Self { checkpoint, key: key.finish().name, words: vec![VERSION], written: Instant::now() }
    }

    /// Goes on after the file that holds `words`.
    fn pass(&mut self, words: &[u64]) {
        self.key =
            Fingerprint::new("steps").name(self.key).hash(Fingerprint::of_residues(words)).finish().name;
    }

    /// Writes the steps that were held back.
    pub fn flush(&mut self) -> Result<()> {
        if self.words.len() > 1 {
            let words = std::mem::replace(&mut self.words, vec![VERSION]);
            self.checkpoint.save_steps(self.key, &words)?;
            self.pass(&words);
            self.written = Instant::now();
        }
        Ok(())
    }
}

impl F4<'_> {
    /// Saves the step that has added to the store since it had the size `before`.
    pub(super) fn save(&mut self, step: &MatrixStatistics, before: Size) -> Result<()> {
        let Some(journal) = &mut self.journal else { return Ok(()) };
        self.cx.timed(Phase::Storing, |_| {
            write_step(&mut journal.words, step, &self.store, &self.values, before);
            let is_due = journal.words.len() >= HELD_WORDS || journal.written.elapsed() >= HELD_TIME;
            if is_due { journal.flush() } else { Ok(()) }
        })
    }

    /// Takes up the steps that an earlier run has saved.
    pub(super) fn resume(&mut self) -> Result<()> {
        let Some(mut journal) = self.journal.take() else { return Ok(()) };
        let mut steps = 0;
        while let Some(words) = journal.checkpoint.load_steps(journal.key) {
            let Some((&VERSION, mut rest)) = words.split_first() else {
                return Err(journal.checkpoint.refusal("was written by a later release"));
            };
            let unsound = || -> Error { journal.checkpoint.refusal("holds steps that no run has written") };
            while !rest.is_empty() {
                self.cx.check()?;
                let step = SavedStep::read(&mut rest, self.field, self.variables).ok_or_else(unsound)?;
                let packed = self.store.pack(&step.monomials)?;
                if !step.is_sound(&self.store.layout, &packed, self.field.spacing().digits) {
                    return Err(unsound());
                }
                self.restore(step, &packed)?;
                steps += 1;
            }
            journal.pass(&words);
        }
        if steps > 0 {
            self.cx.report(Progress::resumed(steps));
            self.random = self.random.take().map(|random| random.fork(steps as u64));
        }
        self.journal = Some(journal);
        Ok(())
    }

    /// Does what the step did, without its matrix. `packed` holds its monomials.
    fn restore(&mut self, step: SavedStep, packed: &[u64]) -> Result<()> {
        let (before, width) = (self.store.size(), self.store.layout.words);
        let monomial = |number: u32| &packed[number as usize * width..][..width];
        let mut rows = vec![0usize; step.panels.len()];
        for (lead, element) in step.elements {
            rows[element.panel as usize] += 1;
            self.store.push(
                monomial(lead),
                BasisElement { panel: element.panel + before.panels as u32, ..element },
            );
        }
        for (panel, rows) in step.panels.into_iter().zip(rows) {
            let support = panel.support.iter().flat_map(|&number| monomial(number)).copied().collect();
            self.store.panels.push(Panel { support, shared: rows > 1 });
            self.values.push(panel.values);
        }
        let MatrixStatistics { degree, rank, pairs, .. } = step.statistics;
        self.pairs.skip_to(degree.saturating_add(1));
        self.input.retain(|waiting| waiting.degree > degree);
        self.forecast.record(rank, pairs.max(rank).max(1));
        self.conclude(step.statistics, before)
    }
}
