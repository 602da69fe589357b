//! A text with some parts replaced, whose messages still point into the text as it was given.

use std::ops::Range;

use super::source::{Origin, Source};

/// One replacement: where it stands in the new text, and what it took the place of.
struct Edit {
    new: Range<usize>,
    old: Range<usize>,
}

pub(super) struct Rewriting<'a> {
    original: Source<'a>,
    text: String,
    edits: Vec<Edit>,
}

impl<'a> Rewriting<'a> {
    pub fn new(original: Source<'a>) -> Self {
        Self { original, text: String::new(), edits: Vec::new() }
    }

    /// How much of the original has been dealt with.
    pub fn done(&self) -> usize {
        self.edits.last().map_or(0, |edit| edit.old.end)
    }

    /// Puts `text` in the place of `old`, which must not start before the last replacement ends.
    pub fn replace(&mut self, old: Range<usize>, text: &str) {
        self.text.push_str(&self.original.text[self.done()..old.start]);
        let start = self.text.len();
        self.text.push_str(text);
        self.edits.push(Edit { new: start..self.text.len(), old });
    }

    /// Ends the replacements.
    pub fn finish(mut self) -> Rewritten<'a> {
        if !self.edits.is_empty() {
            self.text.push_str(&self.original.text[self.done()..]);
        }
        Rewritten(self)
    }
}

pub(super) struct Rewritten<'a>(Rewriting<'a>);

impl Rewritten<'_> {
    pub fn source(&self) -> Source<'_> {
        let Rewriting { original, text, edits } = &self.0;
        if edits.is_empty() { *original } else { Source { text, origin: Some(self) } }
    }
}

impl Origin for Rewritten<'_> {
    fn original(&self) -> Source<'_> {
        self.0.original
    }

    fn trace(&self, at: usize) -> usize {
        let edits = &self.0.edits;
        match edits[..edits.partition_point(|edit| edit.new.start <= at)].last() {
            None => at,
            Some(edit) if at < edit.new.end => edit.old.start,
            Some(edit) => edit.old.end + (at - edit.new.end),
        }
    }
}
