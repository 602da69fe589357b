//! The start of a text, in a form that is easy to search for the marks of a notation.

use super::lines::Lines;
use super::source::Source;
use super::span::{Span, first_word, is_word_character};

/// The bytes that are looked at, apart from comments. A notation shows itself long before.
const SIZE: usize = 1 << 20;

pub(super) struct Sample<'a> {
    pub source: Source<'a>,
    pub lines: Vec<Span<'a>>,
    /// Each line and statement between line feeds, with blanks only between two words.
    squeezed: String,
    /// The variables that were declared, which are no marks of anything.
    declared: &'a [String],
}

/// What is left of `text` after any word and then `part`.
fn after_word_and<'t>(text: &'t str, part: &str) -> Option<&'t str> {
    let word = first_word(text);
    text[word.len()..].strip_prefix(part).filter(|_| !word.is_empty())
}

impl<'a> Sample<'a> {
    pub fn new(source: Source<'a>, start: usize, declared: &'a [String]) -> Self {
        let mut sample = Self { source, lines: Vec::new(), squeezed: "\n".to_owned(), declared };
        for line in Lines::new(source, start) {
            for word in line.text().split_whitespace() {
                if sample.squeezed.len() > SIZE {
                    return sample;
                } else if sample.squeezed.ends_with(is_word_character) && word.starts_with(is_word_character)
                {
                    sample.squeezed.push(' ');
                }
                sample.squeezed.extend(word.chars().take(SIZE).map(|c| if c == ';' { '\n' } else { c }));
            }
            sample.squeezed.push('\n');
            sample.lines.push(line);
        }
        sample
    }

    /// Whether the text has `mark`, apart from blanks. In a mark, a line feed stands for the start or
    /// the end of a statement, and `?` for any word. Its first word must be a whole one.
    pub fn has(&self, mark: &str) -> bool {
        let (head, tail) = mark.split_once('?').map_or((mark, None), |(head, tail)| (head, Some(tail)));
        // This is much faster than a search for places.
        if !self.squeezed.contains(head) {
            return false;
        }
        let word = first_word(mark.trim_start_matches(|c| !is_word_character(c)));
        if !word.is_empty() && self.declared.iter().any(|name| first_word(name) == word) {
            return false;
        }
        self.squeezed.match_indices(head).any(|(at, _)| {
            let rest = &self.squeezed[at + head.len()..];
            let is_inside_word =
                head.starts_with(is_word_character) && self.squeezed[..at].ends_with(is_word_character);
            let ends_well = match tail {
                Some(tail) => tail.split('?').try_fold(rest, after_word_and).is_some(),
                None => first_word(rest).is_empty() || !head.ends_with(is_word_character),
            };
            !is_inside_word && ends_well
        })
    }
}
