//! The values that interpolation has taken, in a checkpoint. `docs/formats.md` has the format.
//!
//! The points follow from the seed and the problem, so a run that resumes asks for the same ones again.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use ahash::AHashMap;
use dashu_int::UBig;
use escalier_base::{AtPrime, Checkpoint, Digest, Fingerprint, Result, lock};
use escalier_rings::{Element, Hashing, Scalars};

const VERSION: u64 = 1;
/// New samples are written once they have waited so long.
const PATIENCE: Duration = Duration::from_secs(1);

/// The samples that are still to be written.
struct Pending {
    words: Vec<u64>,
    since: Instant,
    /// The number of their file.
    number: u64,
}

/// The samples of one computation.
pub(super) struct Samples<'a> {
    checkpoint: &'a Checkpoint,
    key: u128,
    /// The coordinates of the values of each saved sample, by its name.
    saved: AHashMap<u128, Vec<u64>>,
    pending: Mutex<Pending>,
}

/// The words of one coordinate.
fn width(k: Scalars) -> usize {
    k.field.characteristic().as_words().len()
}

fn encoded(k: Scalars, values: &[Element]) -> Vec<u64> {
    let (width, mut words) = (width(k), Vec::new());
    for value in values {
        let end = words.len() + width * k.field.degree();
        for coordinate in k.field.coordinates(value) {
            let start = words.len();
            words.extend(coordinate.number().numerator().as_sign_words().1);
            words.resize(start + width, 0);
        }
        words.resize(end, 0);
    }
    words
}

fn decoded(k: Scalars, words: &[u64]) -> Vec<Element> {
    let width = width(k);
    let coordinate = |words: &[u64]| k.base().whole(&UBig::from_words(words).into());
    let value = |words: &[u64]| k.field.with_coordinates(words.chunks(width).map(coordinate).collect());
    words.chunks(width * k.field.degree()).map(value).collect()
}

impl<'a> Samples<'a> {
    /// Reads what the checkpoint holds for a problem.
    pub fn load(checkpoint: &'a Checkpoint, problem: Digest) -> Result<Self> {
        let (key, mut saved, mut number) = (problem.name, AHashMap::new(), 0);
        while let Some(payload) = checkpoint.load_samples(key, number) {
            let Some((&VERSION, mut rest)) = payload.split_first() else {
                return Err(checkpoint.refusal("was written by a later release"));
            };
            while let Some((&[low, high, len], after)) = rest.split_first_chunk()
                && let Some((words, after)) = after.split_at_checked(len as usize)
            {
                saved.insert(u128::from(high) << 64 | u128::from(low), words.to_vec());
                rest = after;
            }
            number += 1;
        }
        Ok(Self {
            checkpoint,
            key,
            saved,
            pending: Mutex::new(Pending { words: Vec::new(), since: Instant::now(), number }),
        })
    }

    /// So many values at a point, as they were saved, or else from `take`. `plan` is a hash of the monomials that they
    /// belong to.
    pub fn at(
        &self,
        k: Scalars,
        (plan, count): (Digest, usize),
        point: &[Element],
        take: impl FnOnce() -> Result<AtPrime<Vec<Element>>>,
    ) -> Result<AtPrime<Vec<Element>>> {
        let hash =
            Fingerprint::new("sample").hash(plan).text(&k.field.characteristic().to_string()).field(k.field);
        let name = hash.words(encoded(k, point).into_iter()).finish().name;
        if let Some(values) =
            self.saved.get(&name).map(|words| decoded(k, words)).filter(|values| values.len() == count)
        {
            return Ok(AtPrime::Fits(values));
        }
        let values = take()?;
        if let AtPrime::Fits(values) = &values {
            let (words, pending) = (encoded(k, values), &mut *lock(&self.pending));
            pending
                .words
                .extend([name as u64, (name >> 64) as u64, words.len() as u64].into_iter().chain(words));
            if pending.since.elapsed() >= PATIENCE {
                self.write(pending)?;
            }
        }
        Ok(values)
    }

    fn write(&self, pending: &mut Pending) -> Result<()> {
        if !pending.words.is_empty() {
            self.checkpoint.save_samples(
                self.key,
                pending.number,
                &[&[VERSION], &pending.words[..]].concat(),
            )?;
            *pending = Pending { words: Vec::new(), since: Instant::now(), number: pending.number + 1 };
        }
        Ok(())
    }

    /// Writes what is left.
    pub fn flush(&self) -> Result<()> {
        self.write(&mut lock(&self.pending))
    }
}
