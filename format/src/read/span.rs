//! A stretch of text that can be taken apart at the signs outside its brackets and strings.

use std::ops::Range;

use escalier_base::Error;

use super::source::{Source, brief, is_line_end};

/// Has no blanks at its ends.
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    pub source: Source<'a>,
    pub start: usize,
    pub end: usize,
}

pub(super) fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The letters, digits and underscores that start `text`.
pub(super) fn first_word(text: &str) -> &str {
    &text[..text.find(|c| !is_word_character(c)).unwrap_or(text.len())]
}

/// The length of the string in quotation marks that starts `text`, if it ends on its line.
pub(super) fn string_length(text: &str) -> Option<usize> {
    let quote = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let inside = text[1..].find(|c| c == quote || is_line_end(c))?;
    text[1 + inside..].starts_with(quote).then_some(inside + 2)
}

/// The places in a text that lie outside brackets and strings, with those where one of these starts.
pub(super) struct Outer<'a> {
    text: &'a str,
    at: usize,
}

/// The length of the bracket that starts `text`, with all that it holds, if it is closed.
pub(super) fn bracket_length(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        at += string_length(&text[at..]).unwrap_or(c.len_utf8());
        match c {
            '(' | '[' | '{' | '⟨' => depth += 1,
            ')' | ']' | '}' | '⟩' if depth == 1 => return Some(at),
            ')' | ']' | '}' | '⟩' if depth > 1 => depth -= 1,
            _ if depth == 0 => return None,
            _ => {}
        }
    }
    None
}

impl Iterator for Outer<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let at = self.at;
        let rest = &self.text[at..];
        self.at += match rest.chars().next()? {
            '(' | '[' | '{' | '⟨' => bracket_length(rest).unwrap_or(rest.len()),
            c => string_length(rest).unwrap_or(c.len_utf8()),
        };
        Some(at)
    }
}

/// A name and what stands in brackets after it.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub head: Span<'a>,
    pub inside: Span<'a>,
}

impl<'a> Span<'a> {
    pub fn new(source: Source<'a>, range: Range<usize>) -> Self {
        let text = source.text[range.clone()].trim_start();
        let start = range.end - text.len();
        Self { source, start, end: start + text.trim_end().len() }
    }

    pub fn text(self) -> &'a str {
        &self.source.text[self.start..self.end]
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn is_word(self) -> bool {
        !self.is_empty() && self.text().chars().all(is_word_character)
    }

    /// The first `length` bytes.
    pub fn before(self, length: usize) -> Self {
        Self::new(self.source, self.start..self.start + length)
    }

    /// All but the first `length` bytes.
    pub fn after(self, length: usize) -> Self {
        Self::new(self.source, self.start + length..self.end)
    }

    pub fn strip_prefix(self, prefix: &str) -> Option<Self> {
        self.text().starts_with(prefix).then(|| self.after(prefix.len()))
    }

    pub fn strip_suffix(self, suffix: &str) -> Option<Self> {
        self.text().strip_suffix(suffix).map(|rest| self.before(rest.len()))
    }

    /// What follows the first word, if that is `word`.
    pub fn strip_word(self, word: &str) -> Option<Self> {
        (first_word(self.text()) == word).then(|| self.after(word.len()))
    }

    /// Offsets from the start.
    pub fn outer(self) -> Outer<'a> {
        Outer { text: self.text(), at: 0 }
    }

    pub fn split_once(self, sign: &str) -> Option<(Self, Self)> {
        let text = self.text();
        let at = self.outer().find(|&at| text[at..].starts_with(sign))?;
        Some((self.before(at), self.after(at + sign.len())))
    }

    /// The parts between the signs that are not empty.
    pub fn split(self, sign: &str) -> Vec<Self> {
        let mut parts = Vec::new();
        let mut rest = self;
        while let Some((part, after)) = rest.split_once(sign) {
            parts.push(part);
            rest = after;
        }
        parts.push(rest);
        parts.retain(|part| !part.is_empty());
        parts
    }

    /// The arguments of a call, which Julia also separates by a semicolon.
    pub fn arguments(self) -> Vec<Self> {
        self.split(";").iter().flat_map(|part| part.split(",")).collect()
    }

    /// What a bracket holds, if the span is one bracket.
    pub fn inside(self) -> Option<Self> {
        let text = self.text();
        if bracket_length(text)? != text.len() {
            return None;
        }
        let pairs = [("(", ")"), ("[", "]"), ("{", "}"), ("⟨", "⟩")];
        pairs.iter().find_map(|(open, close)| self.strip_prefix(open)?.strip_suffix(close))
    }

    /// The parts between commas, inside a bracket that encloses them or without one.
    pub fn items(self) -> Vec<Self> {
        self.inside().unwrap_or(self).split(",")
    }

    /// What a string holds, if the span is one string.
    pub fn unquoted(self) -> Option<Self> {
        let length = self.end - self.start;
        (string_length(self.text())? == length).then(|| self.before(length - 1).after(1))
    }

    /// The last bracket and all before it, if the span ends in a bracket and is more than that.
    pub fn call(self) -> Option<Call<'a>> {
        let at = self.outer().last().filter(|&at| at > 0)?;
        Some(Call { head: self.before(at), inside: self.after(at).inside()? })
    }

    /// What stands in brackets after one of `names`, if the span is no more than that.
    pub fn call_of(self, names: &[&str]) -> Option<Self> {
        self.call().filter(|call| names.contains(&call.head.text())).map(|call| call.inside)
    }

    /// The start of the text, on one line, for a message.
    pub fn quoted(self) -> String {
        format!("`{}`", brief(self.text()).replace(is_line_end, " "))
    }

    /// An input error whose cause is that this text `predicate`.
    pub fn error(self, predicate: &str, advice: &str) -> Error {
        self.source.error(self.start, format!("{} {predicate}", self.quoted()), advice)
    }
}
