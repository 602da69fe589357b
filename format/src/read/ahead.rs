//! Reading the coming entries of a long list on all threads, before the parser gets to them.
//!
//! The text is cut at every comma that ends a line. A piece counts only if it is a plain sum and the parser
//! finds an entry to start where it does, so a comma inside brackets or a comment misleads nobody.

use std::collections::VecDeque;
use std::ops::Range;

use escalier_base::{Context, Result};
use escalier_rings::{Polynomial, Ring};

use super::expanded::plain_sum;
use super::names::Names;

/// A shorter text is left to the parser.
const LEAST_BYTES: usize = 1 << 16;
/// The bytes that a thread takes at once, and how many such shares are read for each thread.
const SHARE: usize = 1 << 15;
const SHARES_PER_THREAD: usize = 16;
/// Longer pieces go to the parser, which looks at the limits on its way.
const LONGEST_PIECE: usize = 1 << 23;

/// An entry and its place in the text.
pub(super) struct Entry {
    pub place: Range<usize>,
    pub polynomial: Polynomial,
}

pub(super) struct Ahead<'a> {
    text: &'a str,
    names: Names<'a>,
    ring: &'a Ring,
    /// Where the text that has been looked at ends.
    reach: usize,
    entries: VecDeque<Entry>,
}

impl<'a> Ahead<'a> {
    /// For a list that ends with `text`.
    pub fn new(text: &'a str, names: &'a [String], ring: &'a Ring) -> Self {
        let reach = if text.len() < LEAST_BYTES { usize::MAX } else { 0 };
        Self { text, names: Names::new(names), ring, reach, entries: VecDeque::new() }
    }

    /// The piece from `reach` to the next comma that ends a line, which `reach` moves past.
    fn next_piece(&mut self) -> Option<Range<usize>> {
        let rest = self.text.get(self.reach..)?;
        let start = self.text.len() - rest.trim_ascii_start().len();
        let mut commas = rest.match_indices(',').map(|(at, _)| self.reach + at);
        let end = commas.find(|&at| self.text[at + 1..].starts_with(['\n', '\r']));
        self.reach = end.map_or(usize::MAX, |end| end + 1);
        Some(start..end?)
    }

    /// Some pieces that are together about [`SHARE`] long.
    fn next_share(&mut self) -> Vec<Range<usize>> {
        let start = self.reach;
        let mut pieces = Vec::new();
        while self.reach - start < SHARE
            && let Some(piece) = self.next_piece()
        {
            pieces.push(piece);
        }
        pieces
    }

    fn read(&self, cx: Context, place: Range<usize>) -> Option<Entry> {
        if place.len() > LONGEST_PIECE {
            return None;
        }
        let sum = plain_sum(&self.text[place.clone()], &self.names, self.ring.scalars(cx))?;
        let polynomial = self.ring.store_terms(&sum.into_terms()).ok()?;
        Some(Entry { place, polynomial })
    }

    /// The entry that starts at `at`, if it is a plain one.
    pub fn take(&mut self, cx: Context, at: usize) -> Result<Option<Entry>> {
        if at >= self.reach {
            self.reach = at;
            let shares: Vec<_> = (0..SHARES_PER_THREAD * cx.threads).map(|_| self.next_share()).collect();
            let read = |pieces: Vec<Range<usize>>| -> Vec<Entry> {
                pieces.into_iter().filter_map(|place| self.read(cx, place)).collect()
            };
            self.entries = cx.workers().map(shares.into_iter(), read)?.into_iter().flatten().collect();
        }
        while self.entries.front().is_some_and(|entry| entry.place.start <= at) {
            if let Some(entry) = self.entries.pop_front().filter(|entry| entry.place.start == at) {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }
}
