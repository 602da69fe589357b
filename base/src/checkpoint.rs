//! A directory of images modulo primes, steps of F4 or samples of an interpolation, from which a run resumes.
//! `docs/formats.md` has the format.

use std::fs;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use escalier_matrix::is_prime;
use twox_hash::XxHash3_128;

use crate::{Error, ErrorKind, Observer, Progress, Result, lock};

const MAGIC: &[u8; 8] = b"escalier";
const VERSION: u64 = 1;
/// The start of the name of the file that ties the directory to its problem.
const PROBLEM: &str = "problem-";
/// The end of the name of a file that is being written.
const PARTIAL: &str = ".partial";
/// After a sync, files go without one for so many times as long as it took.
const SYNC_PAUSE: u32 = 10;

/// The magic bytes, the version, the words and a checksum of all that.
pub fn encode_record(words: impl Iterator<Item = u64>) -> Vec<u8> {
    let mut bytes = MAGIC.to_vec();
    bytes.reserve(8 * words.size_hint().0 + 24);
    std::iter::once(VERSION).chain(words).for_each(|word| bytes.extend(word.to_le_bytes()));
    let checksum = XxHash3_128::oneshot(&bytes);
    bytes.extend(checksum.to_le_bytes());
    bytes
}

/// The version and the words of a record, unless it is damaged.
pub fn decode_record(bytes: &[u8]) -> Option<(u64, Vec<u64>)> {
    let (body, checksum) = bytes.split_last_chunk::<16>()?;
    let (words, rest) = body.strip_prefix(MAGIC)?.as_chunks::<8>();
    let mut words = words.iter().map(|&word| u64::from_le_bytes(word));
    let intact = rest.is_empty() && XxHash3_128::oneshot(body) == u128::from_le_bytes(*checksum);
    intact.then_some(())?;
    Some((words.next()?, words.collect()))
}

/// An open checkpoint directory.
pub struct Checkpoint {
    directory: PathBuf,
    /// Is warned of damaged files.
    observer: Option<Observer>,
    writes: AtomicU64,
    next_sync: Mutex<Instant>,
}

fn header(key: u128, number: u64) -> [u64; 3] {
    [key as u64, (key >> 64) as u64, number]
}

fn verified_name(key: u128, first_row: usize) -> String {
    if first_row == 0 { format!("verified-{key:032x}") } else { format!("verified-{key:032x}-{first_row}") }
}

impl Checkpoint {
    /// Opens or starts the checkpoint of the problem with the given hash. A directory that holds
    /// anything else is refused and left as it is.
    pub fn open(directory: &Path, problem: u128, observer: Option<Observer>) -> Result<Self> {
        let checkpoint = Self {
            directory: directory.to_owned(),
            observer,
            writes: AtomicU64::new(0),
            next_sync: Mutex::new(Instant::now()),
        };
        fs::create_dir_all(directory).map_err(|error| checkpoint.failure("create", &error))?;
        let (names, own) = (checkpoint.names()?, format!("{PROBLEM}{problem:032x}"));
        let refuse = |why: &str| Err(checkpoint.refusal(why));
        if !names.contains(&own) {
            if names.iter().any(|name| name.starts_with(PROBLEM)) {
                return refuse("belongs to another input or order");
            } else if !names.is_empty() {
                return refuse("is not empty and holds no checkpoint");
            }
        } else if fs::read(directory.join(&own))
            .ok()
            .and_then(|bytes| decode_record(&bytes))
            .is_some_and(|record| record.0 > VERSION)
        {
            return refuse("was written by a later release");
        } else if checkpoint.load(&own, header(problem, 0)).is_some() {
            return Ok(checkpoint);
        }
        checkpoint.save(&own, header(problem, 0), &[]).map(|()| checkpoint)
    }

    /// The error for a directory that cannot be used.
    pub fn refusal(&self, why: &str) -> Error {
        Error::input(format!(
            "the checkpoint directory {} {why}; choose another one",
            self.directory.display()
        ))
    }

    fn failure(&self, action: &str, error: &io::Error) -> Error {
        Error::new(
            ErrorKind::Io,
            format!("cannot {action} the checkpoint in {}: {error}", self.directory.display()),
        )
    }

    /// The names of the finished files.
    fn names(&self) -> Result<Vec<String>> {
        let entries = fs::read_dir(&self.directory).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let names = entries
            .map_err(|error| self.failure("read", &error))?
            .into_iter()
            .map(|entry| entry.file_name().to_string_lossy().into_owned());
        Ok(names.filter(|name| !name.ends_with(PARTIAL)).collect())
    }

    /// Writes a file and syncs it, unless its work took little longer than a sync does. If a power cut
    /// leaves such a file short, it fails its checksum.
    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let mut file = fs::File::create(path)?;
        file.write_all(bytes)?;
        let start = Instant::now();
        if start < *lock(&self.next_sync) {
            return Ok(());
        }
        let synced = file.sync_data();
        *lock(&self.next_sync) = start + start.elapsed() * (1 + SYNC_PAUSE);
        match synced {
            Err(error)
                if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) =>
            {
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// Writes under another name and renames.
    fn save(&self, name: &str, header: [u64; 3], words: &[u64]) -> Result<()> {
        // Jobs on different machines can have the same process number.
        let time = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_nanos();
        let unique = format!("{}-{time}-{}", std::process::id(), self.writes.fetch_add(1, Ordering::Relaxed));
        let partial = self.directory.join(format!("{name}.{unique}{PARTIAL}"));
        let written = self.write(&partial, &encode_record(header.iter().chain(words).copied()));
        written.and_then(|()| fs::rename(&partial, self.directory.join(name))).map_err(|error| {
            // The first error is the one to report.
            let _ = fs::remove_file(&partial);
            self.failure("write", &error)
        })
    }

    /// The words of a file. One that is damaged is removed, with a warning.
    fn load(&self, name: &str, header: [u64; 3]) -> Option<Vec<u64>> {
        let path = self.directory.join(name);
        let record = decode_record(&fs::read(&path).ok()?)
            .filter(|(version, words)| *version == VERSION && words.starts_with(&header));
        if record.is_none() {
            if let Some(observer) = &self.observer {
                let warning =
                    format!("the checkpoint file {} is damaged; its work is done again", path.display());
                observer(&Progress::Warning(warning));
            }
            // If it stays, it is only reported once more.
            let _ = fs::remove_file(&path);
        }
        Some(record?.1.split_off(header.len()))
    }

    /// The primes that have an image under `key`.
    pub fn primes(&self, key: u128) -> Result<Vec<u64>> {
        let prefix = format!("image-{key:032x}-");
        let mut primes: Vec<u64> =
            self.names()?.iter().filter_map(|name| name.strip_prefix(&prefix)?.parse().ok()).collect();
        primes.retain(|&prime| prime < 1 << 50 && is_prime(prime));
        primes.sort_unstable();
        Ok(primes)
    }

    /// Saves the image at a prime.
    pub fn save_image(&self, key: u128, prime: u64, image: &[u64]) -> Result<()> {
        self.save(&format!("image-{key:032x}-{prime}"), header(key, prime), image)
    }

    /// The image at a prime, if it is there and whole.
    pub fn load_image(&self, key: u128, prime: u64) -> Option<Vec<u64>> {
        self.load(&format!("image-{key:032x}-{prime}"), header(key, prime))
    }

    /// Saves steps of F4.
    pub fn save_steps(&self, key: u128, words: &[u64]) -> Result<()> {
        self.save(&format!("steps-{key:032x}"), header(key, 0), words)
    }

    /// The steps under `key`, if they are there and whole.
    pub fn load_steps(&self, key: u128) -> Option<Vec<u64>> {
        self.load(&format!("steps-{key:032x}"), header(key, 0))
    }

    /// Saves a numbered batch of the samples of an interpolation.
    pub fn save_samples(&self, key: u128, number: u64, words: &[u64]) -> Result<()> {
        self.save(&format!("samples-{key:032x}-{number}"), header(key, number), words)
    }

    /// That batch, if it is there and whole.
    pub fn load_samples(&self, key: u128, number: u64) -> Option<Vec<u64>> {
        self.load(&format!("samples-{key:032x}-{number}"), header(key, number))
    }

    /// Records that some rows of the exact check with this key have passed.
    pub fn save_verified(&self, key: u128, rows: Range<usize>) -> Result<()> {
        self.save(&verified_name(key, rows.start), header(key, rows.start as u64), &[rows.end as u64])
    }

    /// The stretches of rows that have passed.
    pub fn load_verified(&self, key: u128) -> Result<Vec<Range<usize>>> {
        let prefix = format!("verified-{key:032x}-");
        let names = self.names()?;
        let starts = names.iter().filter_map(|name| name.strip_prefix(&prefix)?.parse().ok());
        let stretch = |start: usize| {
            let words = self.load(&verified_name(key, start), header(key, start as u64))?;
            Some(start..*words.first()? as usize)
        };
        Ok([0].into_iter().chain(starts).filter_map(stretch).filter(|rows| !rows.is_empty()).collect())
    }
}
